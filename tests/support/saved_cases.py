"""The series in tests/released/format-1. Run under a release, this writes them to the folder that it is given."""

import sys
from fractions import Fraction
from pathlib import Path

import relaxed as r

SAVED_TERMS = 5

RINGS = {
    "ZZ": r.ZZ,
    "QQ": r.QQ,
    "word": r.GF(998244353),
    "composite": r.Zmod(10**6),
    "wide": r.GF(2**127 - 1),
    "two-to-64": r.Zmod(2**64),
    "extension": r.GF(5, 3),
    "RR": r.RR(80),
    "CC": r.CC(),
    "marks": r.PolynomialRing(r.ZZ, "u v"),
    "marks-mod-p": r.PolynomialRing(r.GF(7), "u"),
    "marks-rounded": r.PolynomialRing(r.RR(), "u"),
    "parameters": r.FractionField(r.QQ, "a"),
    "parameters-mod-p": r.FractionField(r.GF(7), "a"),
    "number-field": r.NumberField([-2, 0, 1], "s"),
}


def over(ring):
    c, t = ring.gens[0] if ring.gens else 3, r.gen(ring, "t")
    return r.fix(lambda A: 1 + c * t * A**2)


def ordinary(x):
    A = r.unknown()
    A.define(x + x * r.linear_ode([A, 1 + A], [1]))
    return A


def marked(build):
    ring = r.PolynomialRing(r.QQ, "u")
    return lambda _: build(r.gen(ring), *ring.gens)


HALF = Fraction(1, 2)
FUNCTIONS = "exp sin cos tan sinh cosh tanh asin atan asinh atanh lambertw"
CASES = {
    "polynomial": lambda x: x**-2 + 3 * x**HALF,
    "vector": lambda x: r.series([0] * 40 + list(range(50))) / x**38,
    "sum": lambda x: r.exp(x) - 2 * r.sin(x),
    "product": lambda x: r.exp(x) * r.tan(x),
    "quotient": lambda x: r.cos(x) / r.sin(x),
    "rational": lambda x: 1 / (1 - x - x**2),
    "power": lambda x: r.sin(x) ** Fraction(3, 2),
    "scalar-power": marked(lambda z, u: (1 + z) ** u),
    "log": lambda x: r.log(1 + x + x**2),
    **{name: lambda x, name=name: getattr(r, name)(x + x**2) for name in FUNCTIONS.split()},
    "derivative": lambda x: r.tan(x).derivative(),
    "integral": lambda x: r.tan(x).integral(2),
    "q-derivative": lambda x: r.exp(x).q_derivative(2),
    "q-integral": lambda x: r.exp(x).q_integral(3),
    "rescale": lambda x: r.exp(x)(3 * x),
    "dilate": lambda x: r.exp(x)(x**2),
    "laplace": lambda x: r.laplace(r.tan(x)),
    "borel": lambda x: r.borel(1 / (1 - x - x**2)),
    "hadamard": lambda x: r.hadamard(r.exp(x), r.log(1 + x)),
    "truncate": lambda x: r.exp(x).truncate(30),
    "convert": lambda x: r.exp(x).change_ring(r.GF(101)),
    "compose": lambda x: r.borel(r.exp(x))(r.sin(x)),
    "substitute": lambda x: r.tan(x)(r.sin(x)),
    "revert": lambda x: r.revert(x * r.exp(-x)),
    "fix": lambda x: r.fix(lambda A: x + x * A(A)),
    "system": lambda x: r.fix(lambda A, B: (1 + x * A * B, x + A * A))[1],
    "solve": lambda x: r.solve(lambda A: A**3 + A + 2 - x, [-1]),
    "ode": lambda x: r.ode(lambda y: x + y**2, [1]),
    "linear-ode": lambda x: r.linear_ode([1, x, 1 + x], [1, 0]),
    "ordinary": ordinary,
    "hypergeometric": lambda x: r.hypergeometric([1, HALF], [3], x),
    "hypergeometric-of-sin": lambda x: r.hypergeometric([HALF, HALF], [1], r.sin(x)),
    "hypergeometric-late": lambda x: r.hypergeometric([HALF], [2], r.tan(x) - x),
    "compose-ode": lambda x: r.compose_ode([-1, 1], [1], r.sin(x)),
    "recurrence": lambda x: r.guess(r.laplace(1 / (1 - x))[:13]).series,
    "recursion": lambda _: r.puiseux(lambda x, y, dy: x * dy + y - x - y**2 * x).branches[-1].series,
    "raise-marks": marked(lambda z, u: r.MSET(u * z * r.exp(z), size=2)),
    "trees": lambda x: r.fix(lambda T: x * r.MSET(T)),
    "sets": lambda x: r.PSET(r.exp(x), min_size=2),
    "cycles": lambda x: r.CYC(x / (1 - x)),
    "many": lambda x: r.MSET(r.sin(x), max_size=100),
    **{f"ring-{name}": lambda _, ring=ring: over(ring) for name, ring in RINGS.items()},
}

if __name__ == "__main__":
    for name, build in CASES.items():
        f = build(r.gen())
        f[:SAVED_TERMS]
        r.save(f, Path(sys.argv[1], f"{name}.series"))
