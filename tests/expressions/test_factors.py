from fractions import Fraction
from math import prod

import pytest

from relaxed import CC, QQ, RR, ZZ, PolynomialRing, exp, gen, series

BUILDS = {
    "a power below": lambda x: 1 / (1 - x) ** 10,
    "a high power below": lambda x: 1 / (1 - x) ** 50,
    "scaled": lambda x: Fraction(3, 10) ** 20 / (1 - x * 7 / 10) ** 20,
    "written out": lambda x: x / (3 * x * (1 - x) * prod([1 - x] * 9)),
    "partitions": lambda x: 1 / prod(1 - x**k for k in range(1, 60)),
    "a negative power": lambda x: ((1 - x) ** 4 * (1 - x**2) ** 3) ** -2,
    "a root": lambda x: (4 * (x - 1) ** 20) ** Fraction(-1, 2),
    "beside a series": lambda x: 1 / (exp(-x) * (1 - x) ** 10),
    "a quotient of products": lambda x: (1 + x) ** 5 * (2 + x) / (1 - x) ** 12 * (1 + x) ** 3,
    "a long factor": lambda x: 1 / series([1, -1] + [Fraction(-1, 2**20)] * 40, x.ring) ** 8,
}


@pytest.mark.parametrize("ring", [RR(), CC()], ids=str)
@pytest.mark.parametrize("name", BUILDS)
def test_polynomials_are_applied_factor_by_factor(name, ring):
    exact, rounded = (BUILDS[name](gen(r))[400] for r in (QQ, ring))
    assert abs(rounded / exact - 1) < 1e-11


def test_a_product_still_prints_as_a_polynomial():
    x = gen(RR())
    assert str((1 + x) ** 2 * (1 - x)) == "1.0 + 1.0*x - 1.0*x^2 - 1.0*x^3"


def test_a_divisor_with_marks_stays_out_of_a_rational_function():
    x, (u,) = gen(ZZ), PolynomialRing(ZZ, "u").gens
    f, g = (1 / (1 - x * sum((k + u + u * u) * x**k for k in range(6 + j))) for j in (0, 1))
    assert (g / (u - 1) * f - g * f(u=1) / (u - 1))[:6] == (g * ((f - f(u=1)) / (u - 1)))[:6]
