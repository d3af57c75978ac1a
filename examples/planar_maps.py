"""Equations with a catalytic variable u, which hold the unknown at u = 1 too."""

from relaxed import ZZ, PolynomialRing, fix, gen

t = gen(ZZ, "t")
(u,) = PolynomialRing(ZZ, "u").gens

EQUATIONS = {
    "planar maps": lambda M: 1 + t * u**2 * M**2 + t * u * (u * M - M(u=1)) / (u - 1),
    "bipartite planar maps": lambda B: 1 + t * u * B**2 + t * u / (u - 1) * (B - B(u=1)),
    "two-stack sortable permutations": lambda F: t * u * (1 + F) * (1 + (F - F(u=1)) / (u - 1)),
}

for name, equation in EQUATIONS.items():
    print(f"{name}:", *fix(equation)(u=1)[1:10])

maps = fix(EQUATIONS["planar maps"])
mean = maps.derivative(u)(u=1)[50] / maps(u=1)[50]
print(f"the outer face of a map with 50 edges has degree {mean:.3f} on average")
