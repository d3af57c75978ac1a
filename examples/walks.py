"""Walks in the quarter plane, with a and b marking the end point."""

from relaxed import ZZ, PolynomialRing, fix, gen

t = gen(ZZ, "t")
a, b = PolynomialRing(ZZ, "a b", laurent=True).gens


def walks(steps):
    """Add any step, then take away those that leave the quadrant."""
    west = sum(b**j / a for i, j in steps if i < 0)
    south = sum(a**i / b for i, j in steps if j < 0)
    corner = 1 / (a * b) if (-1, -1) in steps else 0
    step = sum(a**i * b**j for i, j in steps)
    return fix(lambda Q: 1 + t * (step * Q - west * Q(a=0) - south * Q(b=0) + corner * Q(a=0, b=0)))


for name, steps in [
    ("simple", [(1, 0), (-1, 0), (0, 1), (0, -1)]),
    ("Kreweras", [(-1, 0), (0, -1), (1, 1)]),
    ("Gessel", [(1, 0), (1, 1), (-1, 0), (-1, -1)]),
]:
    Q = walks(steps)
    print(f"{name} walks:", *Q(a=1, b=1)[:10])
    print("  that return to the origin:", *Q(a=0, b=0)[:13])
