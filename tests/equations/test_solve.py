from fractions import Fraction as F
from math import comb, pi

import pytest
from hypothesis import given
from hypothesis import strategies as st
from schoolbook import fields, lists

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    FractionField,
    NoSolutionError,
    NotInvertibleError,
    UnderdeterminedError,
    exp,
    fix,
    gen,
    lambertw,
    laplace,
    log,
    series,
    sin,
    solve,
    sqrt,
)

x = gen(QQ)


def is_fast(f):
    """Whether the equation has been made recursive, and is not being solved a term at a time."""
    return f._node.group.solver.progress.engine is not None


def apery(t, a):
    d = a.derivative
    return (
        t**2 * (1 - 34 * t + t**2) * d(3)
        + 3 * t * (1 - 51 * t + 2 * t**2) * d(2)
        + (1 - 112 * t + 7 * t**2) * d()
        + (t - 5) * a
    )


EQUATIONS = {
    "quintic": (lambda t, a: a**5 + a - 2 - t / (1 - t), [1]),
    "apery": (apery, [1]),
    "lane-emden": (lambda t, y: t * y.derivative(2) + 2 * y.derivative() + t * y**5, [1]),
    "node": (lambda t, a: a**2 - t**2 - t**3, [0, -1]),
    "late split": (lambda t, a: (a - exp(t)) ** 2 - t**8 * (1 + a - exp(t)), {4: F(25, 24)}),
    "exp": (lambda t, a: exp(a) - 1 - 2 * a + (exp(t) - 1) * exp(a), [0]),
    "no initial": (lambda t, a: a * exp(a) - t, None),
    "one live root": (lambda t, a: a**2 * (a - 1) - t, None),
    "quotient": (lambda t, a: (1 + t) / (2 - a) - 1 - t * a, None),
    "root": (lambda t, a: sqrt(a) + a - 2 - t, [1]),
    "q-difference": (lambda t, a: a(2 * t) * a - a(4 * t) - t, [1]),
    "q-derivative": (lambda t, a: a.q_derivative(3) - a**2, [1]),
    "dilation": (lambda t, a: a**3 - a(t**2) - t, [1]),
    "dilation and derivative": (lambda t, a: a.derivative() * a - a(t**3).derivative() - 1, [1]),
    "iterate": (lambda t, a: a(a) - sin(t), [0, 1]),
    "implicit ode": (lambda t, a: a.derivative() ** 2 + a**2 - 1, [0, 1]),
    "trigonometric": (lambda t, a: sin(a) ** 2 - t**2 * (1 + a), [0, 1]),
    "high order": (lambda t, a: t**30 * (a**2 - 1 - t), [1]),
}


@pytest.mark.parametrize("ring", [QQ, GF(998244353)], ids=str)
@pytest.mark.parametrize("name", EQUATIONS)
def test_residual(name, ring):
    (equation, initial), t = EQUATIONS[name], gen(ring)
    a = solve(lambda a: equation(t, a), initial)
    assert equation(t, series(a[:45], ring)).agrees(0, 42) and is_fast(a)


@given(fields, lists(1, 6), lists(), lists(), st.integers(1, 5))
def test_a_planted_root_is_found(ring, terms, p, q, gap):
    t, root = gen(ring), series(terms, ring) / series([1, 1], ring)
    other = root + t**gap * series([1, *p], ring)
    a = solve(lambda a: (a - root) * (a - other) * (1 + t * a * series(q, ring)), root[: gap + 1])
    assert a[:30] == root[:30] and is_fast(a)


def test_known_answers():
    assert solve(lambda a: apery(gen(ZZ), a), [1])[:40] == [
        sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(40)
    ]
    assert laplace(fix(lambda f: exp(f) - 1 - f + (exp(x) - 1) * exp(f), [0]))[:6] == [0, 1, 4, 32, 416, 7552]
    assert solve(lambda w: w * exp(w) - x)[:9] == lambertw(x)[:9]


@pytest.mark.parametrize("initial", [[[1], [1]], None])
def test_a_system(initial):
    a, b = solve(lambda a, b: (a**2 + b**2 - 2 - x * b, 2 * a**3 + b**3 - 3 - x * (a + b)), initial)
    assert a[:4] == [1, F(1, 6), F(-7, 72), F(-125, 1296)] and b[:4] == [1, F(1, 3), F(7, 36), F(47, 324)]
    assert is_fast(a)


@pytest.mark.parametrize(
    ("equations", "initial"),
    [
        (lambda a, b: (a + b - 2 - x, a + b - 2 - x + x**2 * (a - b**2)), [[1], [1]]),
        (lambda a, b: (a.derivative() - b, a**2 + b**2 - 1), [[0], [1]]),
        (lambda a, b: (b - x, a - b**2), None),
        (lambda a, b: (x * a.derivative() + a * b - x, a(2 * x) + b - 1), [[0], [1]]),
    ],
)
def test_systems_with_a_singular_jacobian(equations, initial):
    a, b = solve(equations, initial)
    assert all(residual.agrees(0, 25) for residual in equations(series(a[:30]), series(b[:30]))) and is_fast(
        a
    )


def raised(error, f, n=5):
    with pytest.raises(error) as info:
        f[n]
    return info.value


def test_free_terms():
    def equation(f):
        return f(2 * x) - (1 + exp(x) + exp(2 * x)) * f - exp(3 * x) * f(-x)

    assert solve(equation, [0, 1, 0])[3:6] == [F(-1, 3), F(-1, 4), F(-7, 60)]
    f = solve(equation, [0])
    assert raised(UnderdeterminedError, f).index == 1 and f[0] == 0
    assert raised(UnderdeterminedError, solve(lambda y: y.derivative() - sin(y))).index == 0
    assert raised(UnderdeterminedError, solve(lambda y: y.derivative(2) + y, [1])).index == 1


def test_a_factor_that_vanishes_late():
    def equation(y):
        return x * y.derivative() - 200 * y

    y = solve(equation)
    assert raised(UnderdeterminedError, y, 300).index == 200 and y[:200] == [0] * 200
    assert solve(equation, {200: 7}).terms(400) == [(200, 7)]
    assert raised(NoSolutionError, solve(lambda y: equation(y) - exp(x)), 300).index == 200
    assert raised(UnderdeterminedError, solve(lambda y: y.derivative(), [1], ring=GF(101)), 200).index == 101


def test_contradictions():
    assert raised(NoSolutionError, solve(lambda y: x * y.derivative() - y - x)).index == 1
    assert raised(NoSolutionError, solve(lambda a: a**2 - 2 - x)).index == 0
    assert raised(NoSolutionError, solve(lambda a: a**2 - x)).index == 1
    assert raised(NoSolutionError, solve(lambda a: (a - 1) ** 2 - x**2, [1, 2]), 1).index == 1
    assert raised(NotInvertibleError, solve(lambda a: a**2 - 1 - 2 * gen(ZZ), [1])).index == 2


def test_several_first_terms_are_listed():
    error = raised(UnderdeterminedError, solve(lambda a: a**2 - 5 * a + 6 - x))
    assert error.index == 0 and all(word in str(error) for word in ("2", "3", "initial"))


def test_a_repeated_root():
    assert solve(lambda a: (a - 1 / (1 - x)) ** 2)[:25] == [1] * 25


def test_poles_and_roots_of_x_by_initial():
    assert solve(lambda a: a**2 - x - x**2, {F(1, 2): 1}).agrees(sqrt(x + x**2), 9)
    assert solve(lambda a: x * a**2 - a - 1, {-1: 1}).agrees((1 + sqrt(1 + 4 * x)) / (2 * x), 9)


def test_truncated_input():
    a = solve(lambda a: a**2 - series([0, 0, 1, 1], prec=6), [0, 1])
    assert a.prec == 5 and a.agrees(x * sqrt(1 + x), 5)


def test_other_rings():
    (c,) = FractionField(QQ, "c").gens
    assert solve(lambda a: c * a - a**2 - x, [0])[:3] == [0, 1 / c, 1 / c**3]
    t = gen(RR())
    assert abs(solve(lambda a: a**2 - 2 - t, [2**0.5])[1] - 2**-1.5) < 1e-15
    t = gen(GF(2))
    assert solve(lambda a: a**2 + a + t, [0]).terms(300) == [(2**k, 1) for k in range(9)]


@pytest.mark.parametrize(
    ("equation", "initial", "expected"),
    [
        (lambda a: x**2 / a - 1, [0, 0, 1], [0, 0, 1, 0]),
        (lambda a: x / a - 2, None, [0, F(1, 2), 0, 0]),
        (lambda a: x / (a - 3) - 2, None, [3, F(1, 2), 0, 0]),
        (lambda a: x / a + a - 1, [0], [0, 1, 1, 2]),
        (lambda a: x * a.derivative() / a - 1 - x, [0, 1], [0, 1, 1, F(1, 2)]),
        (lambda a: a - x**3 * exp(a / x**2), None, [0, 0, 0, 1, 1, F(3, 2)]),
        (lambda a: log(a / x**2) - a, [0, 0, 1], [0, 0, 1, 0, 1]),
    ],
)
def test_leading_zeros_under_a_division(equation, initial, expected):
    assert solve(equation, initial)[: len(expected)] == expected


def test_a_stalled_unknown_stops_its_system_whatever_was_read():
    for first in (0, 1):
        solutions = solve(lambda a, b: (b(2 * x) - 8 * b - x, a - 1 / (1 - x)))
        assert raised(UnderdeterminedError, solutions[first]).index == 3
        assert raised(UnderdeterminedError, solutions[1 - first]).index == 3 and solutions[0][:3] == [1, 1, 1]


def test_an_identity_fixes_nothing():
    assert raised(UnderdeterminedError, solve(lambda a: exp(a) * exp(-a) - 1, [0])).index == 1


def test_rounding_is_judged_beside_what_cancelled():
    t = gen(RR())
    assert abs(solve(lambda a: a * a - 7000 - t, [7000**0.5])[1] * 2 * 7000**0.5 - 1) < 1e-12
    assert raised(NoSolutionError, solve(lambda a: a * a - 1e-14 * (1 + t), [3e-7])).index == 0
    assert raised(UnderdeterminedError, solve(lambda a: sin(a) - 1 + t * t / 2, [pi / 2])).index == 1
    double = solve(lambda a: a**3 - 0.03 * a + 0.002 - t * t, [0.1, 0.3**-0.5])
    assert all(abs(c) < 1e-6 for c in (double**3 - 0.03 * double + 0.002 - t * t)[:6])


def test_precision_follows_the_valuation_and_the_resonances():
    assert fix(lambda a: x**5 + a**2 * exp(x).truncate(3)).prec == 13
    f = solve(lambda a: a(-x) + a - 2 + x * x * a.derivative() - x * x * exp(x).truncate(5))
    assert len(f[:]) == f.prec


def test_a_later_term_can_fix_the_first():
    assert solve(lambda a: a.derivative() - a, {3: 1})[:5] == [6, 6, 3, 1, F(1, 4)]
    assert solve(lambda a: a**2 - 1 - x, {1: F(-1, 2)})[0] == -1
