"""Composition through an equation, against Horner's rule."""

import pickle
from fractions import Fraction as F
from math import factorial, prod

import pytest

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    FractionField,
    compose_ode,
    exp,
    fix,
    gen,
    hypergeometric,
    log,
    series,
    sin,
    solve,
    sqrt,
)
from relaxed.errors import DomainError, NoSolutionError, NotInvertibleError, UnderdeterminedError

METHODS = ["auto", "relaxed", "naive", "newton", "dac"]
RINGS = [QQ, GF(998244353), GF(2**128 - 159)]
PREC = 14
PARAMETERS = {
    "gauss": ([F(1, 3), F(1, 5)], [F(1, 7)]),
    "resonant": ([1, 1], [2]),
    "free term at valuation 2": ([F(1, 3), 2], [F(-3, 2)]),
    "exponential": ([], []),
    "0F1": ([], [1]),
    "3F2": ([1, F(1, 2), 3], [F(5, 3), 4]),
    "terminating before a pole": ([-2, 1], [-5]),
    "terminating late": ([-(10**9), 1], [2]),
    "divergent": ([1, 1], []),
    "3F0": ([1, F(1, 2), 3], []),
}

x = gen()


def terms(a, b, count):
    rise = [prod((c + k for c in a for k in range(n)), start=F(1)) for n in range(count)]
    return [r and r / (prod(c + k for c in b for k in range(n)) * factorial(n)) for n, r in enumerate(rise)]


def horner(coefficients, g):
    total = 0 * g
    for c in reversed(coefficients):
        total = total * g + c
    return total


def inner_series(ring):
    t = gen(ring)
    return [t, 3 * t - t**2, exp(t) - 1, t * sin(2 * t), t**3 / (1 - t), t**PREC, 0 * t]


@pytest.mark.parametrize("ring", RINGS, ids=str)
@pytest.mark.parametrize("name", PARAMETERS)
def test_hypergeometric(ring, name):
    a, b = PARAMETERS[name]
    for g in inner_series(ring):
        expected = horner(terms(a, b, PREC), g)[:PREC]
        assert hypergeometric(a, b, g)[:PREC] == expected
        for method in METHODS:
            if method == "newton" and len(a) > len(b) + 1 and any(g[:PREC]):
                with pytest.raises(DomainError, match="regular singular"):
                    hypergeometric(a, b, g, prec=PREC, method=method)
            else:
                for prec in (0, 2, PREC):
                    found = hypergeometric(a, b, g, prec=prec, method=method)
                    assert (found.prec, found[:]) == (prec, expected[:prec])


def equations(t):
    apery = [t - 5, 1 - 112 * t + 7 * t**2, 3 * t * (1 - 51 * t + 2 * t**2), t**2 * (1 - 34 * t + t**2)]
    return [
        ([1, 0, 1], [0, 1], sin(t)),
        (
            [t**2 - 4, t, t**2],
            {2: F(1, 8)},
            series(
                [
                    0,
                    0,
                    *(
                        F(n % 2 == 0, 8) * terms([], [3], 9)[n // 2] * F(-1, 4) ** (n // 2)
                        for n in range(PREC)
                    ),
                ],
                t.ring,
            ),
        ),
        (apery, [1], series([1, 5, 73, 1445, 33001, 819005, 21460825], t.ring, prec=7)),
        ([-exp(t), 1], [1], exp(exp(t) - 1)),
        ([-(1 + t + t**2 + t**3 + t**4), 1], [1], exp((1 + t + t**2 + t**3 + t**4).integral())),
        ([-3 / t - 1, 1], [0, 0, 0, 2], 2 * t**3 * exp(t)),
        ([-2, t], {2: 5}, 5 * t**2),
    ]


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_compose_ode(ring):
    for coeffs, initial, f in equations(gen(ring, "t")):
        prec = f.prec or PREC
        for g in inner_series(ring):
            expected = horner(f[:prec], g)[:prec]
            for method in METHODS:
                assert compose_ode(coeffs, initial, g, prec=prec, method=method)[:] == expected, method


@pytest.mark.parametrize("method", METHODS)
def test_long_and_other_rings(method):
    z = gen(GF(998244353))
    g = sin(z) ** 2
    assert (g * hypergeometric([1, 1], [2], g, prec=1100, method=method)).agrees(-log(1 - g), 1100)
    assert hypergeometric([2], [], 2 * gen(ZZ) ** 2, prec=7, method=method)[:] == [1, 0, 4, 0, 12, 0, 32]
    (a,) = FractionField(QQ, "a").gens
    assert hypergeometric([a], [], x + x**2, prec=5, method=method).agrees((1 - x - x**2) ** -a, 5)
    found = hypergeometric([1], [], gen(RR()) / 2, prec=4, method=method)
    assert list(map(float, found)) == pytest.approx([1, 1 / 2, 1 / 4, 1 / 8])


@pytest.mark.parametrize("valuation", [1, 2, 5])
@pytest.mark.parametrize("name", ["gauss", "free term at valuation 2", "divergent"])
def test_online_in_g(valuation, name):
    asked = []
    g = series(lambda n: asked.append(n) or int(n >= valuation))
    found = hypergeometric(*PARAMETERS[name], g)
    assert not asked
    for n, expected in enumerate(horner(terms(*PARAMETERS[name], PREC), x**valuation / (1 - x))[:PREC]):
        assert found[n] == expected
        assert asked == list(range(len(asked))) and len(asked) <= n + 1


@pytest.mark.parametrize("ring", [QQ, GF(998244353)], ids=str)
@pytest.mark.parametrize("name", ["gauss", "free term at valuation 2", "divergent"])
def test_g_may_hold_an_unknown(ring, name):
    t, (a, b) = gen(ring), PARAMETERS[name]
    for solver, equation in [
        (fix, lambda f: lambda y: t * f(y)),
        (fix, lambda f: lambda y: t**2 * f(y)),
        (fix, lambda f: lambda y: f(t * y)),
        (fix, lambda f: lambda y: t * y * f(y)),
        (lambda e: solve(e, [0]), lambda f: lambda y: f(y) - 1 - t),
    ]:
        expected = solver(equation(lambda g: horner(terms(a, b, PREC), g)))[:PREC]
        assert solver(equation(lambda g: hypergeometric(a, b, g)))[:PREC] == expected
    assert fix(lambda y: t * compose_ode([-1, 1], [1], y))[:9] == fix(lambda y: t * exp(y))[:9]


def test_inner_series_of_every_kind():
    a, b = PARAMETERS["gauss"]
    root = sqrt(x) + x
    assert hypergeometric(a, b, root).terms(4) == horner(terms(a, b, 8), root).terms(4)
    assert hypergeometric(a, b, sin(x).truncate(5)).prec == 5
    assert hypergeometric([-2], [], 3 + x) == (2 + x) ** 2
    found = hypergeometric(a, b, sin(x))
    assert found[:4] == pickle.loads(pickle.dumps(found))[:9][:4]


def test_a_valuation_that_the_characteristic_divides():
    g = gen(GF(7)) ** 7 / (1 - gen(GF(7)))
    assert hypergeometric([], [], g)[:49] == horner(terms([], [], 7), g)[:49]
    with pytest.raises(DomainError, match="relaxed"):
        hypergeometric([], [], g, prec=20, method="dac")


@pytest.mark.parametrize("method", METHODS)
def test_faults_of_the_outer_series(method):
    g = x**2 + x**3
    for error, index, call in [
        (UnderdeterminedError, 1, lambda: compose_ode([1, 0, 1], [0], g, prec=9, method=method)),
        (UnderdeterminedError, 3, lambda: compose_ode([-3, x], [0], g, prec=9, method=method)),
        (NoSolutionError, 1, lambda: compose_ode([-1, 1], [1, 2], g, prec=9, method=method)),
        (NotInvertibleError, 3, lambda: hypergeometric([1], [-2], g, prec=9, method=method)),
        (NotInvertibleError, 3, lambda: hypergeometric([-7], [-2], g, prec=9, method=method)),
        (NotInvertibleError, 5, lambda: hypergeometric([], [], gen(GF(5)), prec=9, method=method)),
        (DomainError, 0, lambda: hypergeometric([1], [2], 1 + x, prec=9, method=method)),
    ]:
        with pytest.raises(error) as caught:
            call()
        assert caught.value.index == index
    assert hypergeometric([1], [-2], g, prec=6, method=method)[2] == F(-1, 2)


@pytest.mark.parametrize("method", ["auto", "relaxed", "naive", "dac", "newton"])
def test_an_integral_composition_of_a_series_that_is_not(method):
    root = compose_ode([-1, 2 + 2 * gen(ZZ)], [1], 4 * gen(ZZ), prec=6, method=method)
    assert root.ring is ZZ
    assert root[:] == [1, 2, -2, 4, -10, 28]


def test_an_unknown_over_zz_stays_in_its_ring():
    z = gen(ZZ)
    assert fix(lambda t: z * hypergeometric([1], [], t))[:6] == [0, 1, 1, 2, 5, 14]


def test_a_last_coefficient_that_is_zero():
    with pytest.raises(DomainError, match="leave it out"):
        compose_ode([-1, 1, 0], [1], gen())
