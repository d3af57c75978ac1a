"""A parameter and its mean: the leaves of plane trees, and of unordered ones."""

from relaxed import MSET, QQ, SEQ, ZZ, PolynomialRing, fix, gen

x = gen(ZZ)
(u,) = PolynomialRing(ZZ, "u").gens

for name, children in [("plane", SEQ), ("unordered", MSET)]:
    trees = fix(lambda T, children=children: u * x + x * children(T, min_size=1))
    print(f"{name} trees, by nodes and leaves")
    for n in range(2, 8):
        print(*trees[n].coefficients()[1:])
    mean = QQ(trees.derivative(u)(u=1)[60]) / trees(u=1)[60]
    print(f"a tree of 60 nodes has {float(mean):.3f} leaves on average\n")

# With u = 1 + d modulo d^3, a coefficient holds just what a mean and a variance need.
(d,) = PolynomialRing(ZZ, "d", prec=3).gens
count, first, second = fix(lambda T: (1 + d) * x + x * SEQ(T, min_size=1))[500].coefficients()
mean = QQ(first) / count
print(
    f"a plane tree of 500 nodes: mean {mean}, variance {float(QQ(2 * second) / count + mean - mean**2):.3f}"
)
