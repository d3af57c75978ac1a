"""The Rogers-Ramanujan identities: two sums, two products and a continued fraction."""

from relaxed import ZZ, continued_fraction, gen, infinite_sum
from relaxed.special import euler_exponents, qpochhammer

q = gen(ZZ, "q")


def sum_side(a):
    return infinite_sum(lambda k: q ** (k * (k + a)) / qpochhammer(q, q, k), order=lambda k: k * k)


def product_side(a):
    return 1 / (qpochhammer(q ** (1 + a), q**5) * qpochhammer(q ** (4 - a), q**5))


G, H = sum_side(0), sum_side(1)
print("G =", G)
print("H =", H)
print("G counts the partitions into", [n for n, _ in euler_exponents(G).terms(20)], "...")
print("sums equal products:", G.agrees(product_side(0), 300) and H.agrees(product_side(1), 300))
print("H/G = 1/(1 + q/(1 + q^2/...)):", (H / G).agrees(continued_fraction(lambda k: q ** (k - 1), 1), 300))
