"""Differential equations and hypergeometric functions away from 0."""

import pickle
from fractions import Fraction as F
from math import inf

import mpmath
import pytest
import sympy

from relaxed import (
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    exp,
    fix,
    gen,
    hypergeometric,
    linear_ode,
    local_basis,
    log,
    ode,
    series,
    sin,
    solve,
    sqrt,
)

x, X = gen(QQ), gen(RR())


@pytest.mark.parametrize("ring", [QQ, GF(998244353)], ids=str)
@pytest.mark.parametrize("options", [{}, {"prec": 20, "method": "newton"}, {"prec": 20, "method": "dac"}])
def test_a_point_is_a_change_of_variable(ring, options):
    t = gen(ring)

    def rhs(x):
        return lambda y, dy: y * y / x + x**2 * dy + sin(x - 2)

    def coefficients(x):
        return [-x, 1 / x, x**2 + sqrt(x - 1)]

    assert ode(rhs(t), [1, 3], at=2, **options)[:20] == ode(rhs(t + 2), [1, 3])[:20]
    moved = linear_ode(coefficients(t), [1, 3], t**3, at=2, **options)
    assert moved[:20] == linear_ode(coefficients(t + 2), [1, 3], (t + 2) ** 3)[:20]


def test_the_point_widens_the_ring():
    z = gen(ZZ)
    assert linear_ode([-1, z], [F(1, 2)], at=F(1, 2))[:3] == [F(1, 2), 1, 0]
    assert [y[:3] for y in linear_ode([0, 1, x], at=1)] == [[1, 0, 0], log(1 + x)[:3]]
    y = ode(lambda y: exp(X), [2.718281828459045], at=1)
    assert y[:8] == pytest.approx(exp(1 + X)[:8], 1e-15)


def test_at_infinity():
    assert ode(lambda y: -y / x**2, [1], at=inf)[:9] == linear_ode([1, x**2], [1], at=inf)[:9] == exp(x)[:9]
    assert linear_ode([1, 2 * x**3, x**4], [0, 1], at=inf)[:9] == sin(x)[:9]
    assert ode(lambda y, dy: -2 * dy / x - y / x**4, [0, 1], at=inf)[:9] == sin(x)[:9]
    assert ode(lambda s, c: (-c / x**2, s / x**2), [0, 1], at=inf)[0][:9] == sin(x)[:9]


def test_what_cannot_be_moved():
    with pytest.raises(DomainError, match="singular"):
        linear_ode([1, x - 1], [1], at=1)
    with pytest.raises(DomainError, match="singular"):
        linear_ode([1, 1], [1], at=inf)
    for rhs in (lambda y: y(x**2), lambda y: y * series(lambda n: n, QQ), lambda y: y(sin(x))):
        with pytest.raises(DomainError, match="formula"):
            ode(rhs, [1], at=1)
    with pytest.raises(TypeError, match="at"):
        ode(lambda y: y, [1], at="1")


@pytest.mark.parametrize(
    ("a", "b", "point"),
    [
        ([2], [3], -1),
        ([0.5, 0.25], [1.5], 0.125),
        ([0.5, 0.25], [1.5], -7),
        ([1, 2, 3], [4, 5], 0.5),
        ([], [1], 2 + 1j),
        ([0.5, 0.25], [1.5], 3 + 0j),
    ],
)
def test_hypergeometric_about_a_constant(a, b, point):
    f = hypergeometric(a, b, point + gen(CC() if isinstance(point, complex) else RR()))
    f[2]
    copy = pickle.loads(pickle.dumps(f))
    for n in (0, 1, 2, 7, 60):
        with mpmath.workdps(30):
            rising = mpmath.fprod(mpmath.rf(c, n) for c in a) / mpmath.fprod(mpmath.rf(c, n) for c in [*b, 1])
            expected = complex(rising * mpmath.hyper([c + n for c in a], [c + n for c in b], point))
        assert complex(f[n]) == pytest.approx(expected, rel=1e-13, abs=0) and copy[n] == f[n]


def test_hypergeometric_of_any_series():
    assert hypergeometric([2], [3], X - 1)[:3] == pytest.approx([0.528482, 0.321206, 0.113929], 1e-5)
    assert hypergeometric([], [], 1 + sin(X))[:9] == pytest.approx(exp(1 + sin(X))[:9], abs=1e-14)
    assert hypergeometric([2], [1], X - 1)[0] == 0
    a = fix(lambda a: X + hypergeometric([], [], a) / 4)
    assert a[:6] == pytest.approx(fix(lambda a: X + exp(a) / 4)[:6], 1e-12)
    assert solve(lambda a: hypergeometric([], [], a) - 2 - X, [0.7])[:4] == pytest.approx(log(2 + X)[:4])
    for upper, point, advice in (
        ([1, 1], 2, "use CC"),
        ([1, 1], 1, "no Taylor"),
        ([1, 1, 1], 0.5, "no Taylor"),
    ):
        with pytest.raises(DomainError, match=advice):
            hypergeometric(upper, [2.5], point + X)[0]


@pytest.mark.parametrize(("at", "t"), [(0, "x"), (1, "x - 1"), (inf, "1/x")])
def test_local_solutions_in_sympy(at, t):
    s, near = sympy.Symbol("x"), sympy.solve(sympy.sympify(t) - sympy.Rational(1, 1000))[0]
    for solution in local_basis([x, 1 - x, x * (1 - x)] if at != inf else [-x, 1, x], at=at):
        found = solution.to_sympy(8)
        y = found.replace(sympy.Order, lambda *_: 0)
        a, b, c = (s, 1 - s, s * (1 - s)) if at != inf else (-s, 1, s)
        assert found.has(sympy.Order) and y.free_symbols == {s}
        assert abs(((a * y + b * y.diff(s) + c * y.diff(s, 2)) / y).subs(s, near).n(40)) < 1e-15
