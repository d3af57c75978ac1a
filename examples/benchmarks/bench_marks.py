"""Marks, catalytic equations and several variables. U is one `mul_low` of length 2^20 modulo a word."""

from harness import NTT_PRIME, best_time, mul_low_time, report

from relaxed import GF, MSET, ZZ, PolynomialRing, diagonal, fix, gen, gens, revert

x = gen(ZZ)


def narayana(ring, rows):
    (u,) = PolynomialRing(ring, "u").gens
    return fix(lambda A: x * (1 + A) * (u + A))[:rows]


def unordered_trees():
    (u,) = PolynomialRing(ZZ, "u").gens
    return fix(lambda T: x * u + x * MSET(T, min_size=1))[:300]


def planar_maps():
    (u,) = PolynomialRing(ZZ, "u").gens
    return fix(lambda M: 1 + x * u**2 * M**2 + x * u * (u * M - M(u=1)) / (u - 1))(u=1)[:300]


def gessel_walks():
    a, b = PolynomialRing(ZZ, "a b").gens

    def steps(Q):
        return (a + a * b) * Q + (Q - Q(a=0)) / a + (Q - Q(a=0) - Q(b=0) + Q(a=0, b=0)) / (a * b)

    return fix(lambda Q: 1 + x * steps(Q))(a=0, b=0)[:161]


def reversion():
    a, b = PolynomialRing(ZZ, "a b").gens
    return revert(x / ((1 + a * x) * (1 + b * x)))[120]


def path_length():
    (d,) = PolynomialRing(ZZ, "d", prec=3).gens
    return fix(lambda B: 1 + x * B((1 + d) * x) ** 2)[2000]


def rational_diagonal():
    a, b, c = gens("a b c", ZZ)
    return diagonal(1 / (1 - a - a * b - a * c - b * c + a * b * c))[:100]


JOBS = [
    ("A = x (1 + A)(u + A), 500 rows over ZZ[u]", lambda: narayana(ZZ, 500), 2),
    ("A = x (1 + A)(u + A), 1000 rows over GF(p)[u]", lambda: narayana(GF(NTT_PRIME), 1000), 2),
    ("T = x u + x MSET(T, min_size=1), 300 rows", unordered_trees, 0.8),
    ("planar maps, 300 terms of M(u=1)", planar_maps, 2),
    ("Gessel's walks, to length 160", gessel_walks, 2),
    ("term 120 of revert(x/((1 + ax)(1 + bx)))", reversion, 1),
    ("path length of binary trees, term 2000, modulo d^3", path_length, 1),
    ("100 terms of a diagonal in three variables", rational_diagonal, 5),
]


def main():
    unit = mul_low_time(1 << 20, NTT_PRIME)
    for name, job, target in JOBS:
        report(name, best_time(job), unit, "U", target)


if __name__ == "__main__":
    main()
