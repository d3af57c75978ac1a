import cmath
from fractions import Fraction as F

import pytest
import schoolbook
import sympy
from hypothesis import given
from schoolbook import fields, lists

import relaxed
from relaxed import CC, QQ, DomainError, exp, gen, lambertw, log, series

NAMES = [
    "exp",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "atan",
    "asinh",
    "atanh",
    "log",
    "lambertw",
]
N = 10


@pytest.fixture(scope="module", params=NAMES)
def function(request):
    """A function of the library that vanishes or is 1 at 0, and its expansion by SymPy."""
    t, name = sympy.Symbol("t"), request.param
    offset = int(name == "log")
    expansion = sympy.series(getattr(sympy, name.replace("lambertw", "LambertW"))(offset + t), t, 0, N)
    return lambda f: getattr(relaxed, name)(offset + f), [F(str(expansion.coeff(t, n))) for n in range(N)]


@given(fields, lists())
def test_against_the_taylor_series(function, ring, tail):
    apply, taylor = function
    g = schoolbook.padded(ring, [0, *tail], N)
    expected = schoolbook.compose(ring, [ring(c) for c in taylor], g)
    assert apply(series(g, ring))[:N] == apply(series(iter(g), ring))[:N] == expected


@pytest.mark.parametrize("name", NAMES[:-1])
def test_constant_terms_with_rounding(name):
    f = getattr(relaxed, name)(0.5 + gen(CC()))
    assert abs(sum(complex(c) * 0.05**n for n, c in enumerate(f[:20])) - getattr(cmath, name)(0.55)) < 1e-13


def test_lambert_with_a_constant_term():
    f = 1 + gen(CC())
    assert all(abs(c) < 1e-13 for c in (lambertw(f) * exp(lambertw(f)) - f)[:9])


def test_domain_errors():
    x = gen(QQ)
    for f in (
        log(2 + x),
        log(x),
        exp(1 + x),
        exp(1 / x),
        relaxed.laplace(1 / x),
        relaxed.asin(1 + gen(CC())),
    ):
        with pytest.raises(DomainError):
            f[0]
    assert exp(relaxed.sin(x) / x - 1)[:3] == [1, 0, F(-1, 6)]


def test_inverse_sines_on_a_branch_cut():
    t = gen(CC())
    for f, point in ((relaxed.sin(relaxed.asin(2 + t)), 2), (relaxed.sinh(relaxed.asinh(t - 2j)), -2j)):
        assert all(abs(c) < 1e-13 for c in (f - point - t)[:5])


def test_a_power_with_no_logarithm_says_so():
    x = gen(QQ)
    with pytest.raises(DomainError, match=r"f\*\*g"):
        (x**x)[0]


@pytest.mark.parametrize("name", ["sec", "csc", "cot", "sech", "csch", "coth"])
def test_reciprocal_functions(name):
    x, t = gen(QQ), sympy.Symbol("x")
    expected = sympy.series(getattr(sympy, name)(t), t, 0, 6).removeO()
    assert getattr(relaxed, name)(x).to_sympy(6).removeO() == expected


@pytest.mark.parametrize("c", [0, 0.5, -0.5, 2, -2, 1j, -1 - 2j])
def test_inverse_cosines(c):
    f = c + gen(CC()) / 3
    for inverse, function in ((relaxed.acos, relaxed.cos), (relaxed.acosh, relaxed.cosh)):
        assert cmath.isclose(inverse(f)[0], getattr(cmath, inverse.__name__)(c))
        assert all(abs(d) < 1e-12 for d in (function(inverse(f)) - f)[:N])


def test_inverse_cosines_at_their_branch_point():
    x = gen(QQ)
    assert relaxed.acos(relaxed.cos(x))[:N] == relaxed.acosh(relaxed.cosh(x))[:N] == x[:N]
    assert relaxed.acos(1 - 2 * x).terms(2) == [(F(1, 2), 2), (F(3, 2), F(1, 3))]
    assert relaxed.acos(relaxed.cos(x).truncate(8)).prec == 7
    with pytest.raises(DomainError, match="acos"):
        relaxed.acos(x)[0]
