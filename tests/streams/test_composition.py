import random
from fractions import Fraction
from itertools import count
from math import comb

import flint
import pytest
import schoolbook
from hypothesis import given
from hypothesis import strategies as st

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    NotInvertibleError,
    NumberField,
    PrecisionError,
    Zmod,
    acos,
    acosh,
    cos,
    exp,
    fix,
    gen,
    log,
    ode,
    revert,
    series,
    sin,
    solve,
    sqrt,
    tan,
)
from relaxed.streams import composition

x = gen(QQ)
rings = st.sampled_from([ZZ, QQ, GF(2), Zmod(12), GF(998244353), GF(2**89 - 1)])


def recorded(terms, ring, calls):
    return series(lambda n: calls.append(n) or terms[n], ring)


@given(rings, st.integers(1, 3), st.sampled_from([1, 2, 16]), st.randoms(use_true_random=False))
def test_online_composition(ring, order, block, rng):
    n = 45
    f, unit = ([ring(rng.randint(-3, 3)) for _ in range(n)] for _ in range(2))
    expected = schoolbook.compose(ring, f, ([ring.zero] * order + unit)[:n])
    f_calls, g_calls = [], []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(composition, "BLOCK", block)
        h = recorded(f, ring, f_calls)(gen(ring) ** order * recorded(unit, ring, g_calls))
        for i in range(n):
            assert h[i] == expected[i]
            assert len(f_calls) <= i // order + 1 and len(g_calls) <= max(0, i - order + 1)
    assert series(f, ring)(gen(ring) ** order * series(unit, ring))[:n] == expected


@given(rings, schoolbook.lists(0, 40), st.booleans())
def test_reversion(ring, tail, online):
    terms = schoolbook.padded(ring, [0, -1, *tail], 40)
    g = revert(series(terms.__getitem__ if online else terms, ring))
    assert schoolbook.compose(ring, terms, g[:40]) == schoolbook.padded(ring, [0, 1], 40)


def test_known_reversions():
    lacunary = series(lambda n: int(n > 0 and n & (n - 1) == 0))
    assert revert(lacunary)[:8] == [0, 1, -1, 2, -6, 20, -70, 256]
    z = gen(GF(5))
    assert revert(z + z**2)[1:201] == [(-1) ** n * (comb(2 * n, n) // (n + 1)) % 5 for n in range(200)]
    assert revert(sin(x).truncate(6)).prec == 6


@pytest.mark.parametrize(
    ("f", "error"),
    [
        (1 + x, DomainError),
        (0 * x, DomainError),
        (x - sin(x), DomainError),
        (2 * gen(ZZ), NotInvertibleError),
        (x.truncate(1), PrecisionError),
    ],
)
def test_reversion_refuses(f, error):
    with pytest.raises(error):
        revert(f)[1]


@pytest.mark.parametrize(
    "f",
    [
        lambda x: x**2 - x**3,
        lambda x: 48 * (x - sin(x)),
        lambda x: cos(x) ** 2 / x,
        lambda x: 4 / x**2 + exp(x),
        lambda x: 2 * sqrt(x) + x,
        lambda x: x + x ** Fraction(3, 2),
        lambda x: x ** Fraction(2, 3) * exp(x),
    ],
)
def test_reversion_of_any_valuation(f):
    f = f(x)
    assert f(revert(f)).agrees(x if f.valuation() > 0 else 1 / x, 5)
    short = revert(f.truncate(6))
    assert short.agrees(revert(f), short.prec) and short.prec > short.valuation()
    assert revert(f + x**6)[short.prec] != revert(f)[short.prec]


def test_reversion_takes_a_root_of_the_first_coefficient():
    expected = [(Fraction(1, 3), 1), (1, Fraction(1, 60)), (Fraction(5, 3), Fraction(1, 1400))]
    assert revert(6 * (x - sin(x))).terms(2) == expected
    field = NumberField([-6, 0, 0, 1])
    (a,), t, r = field.gens, gen(field), gen(RR())
    assert revert(t - sin(t)).terms(2) == [(e, c * a ** int(3 * e)) for e, c in expected]
    assert abs(revert(r - sin(r))[1] - 0.1) < 1e-14


def test_reversion_on_a_grid_finer_than_its_terms():
    z = gen(GF(2))
    assert revert((sqrt(z) ** 2 + 0 * sqrt(z + z**3)) / (1 + z))[:5] == [0, 1, 1, 1, 1]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), Zmod(12), GF(998244353)], ids=str)
def test_reversion_by_a_definition(ring):
    z = gen(ring)
    cases = [z, z - z**2 - z**40, z / (1 + z + 5 * z**3), z**2 / (z - z**2), z * (1 - z) ** 50]
    if ring is QQ:
        cases += [z * exp(-z), 3 * tan(z), log(1 + z) / sqrt(1 - z), exp(z**2).integral()]
    for f in cases:
        assert revert(f)[:50] == revert(series(f[:50], ring))[:50]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(43), Zmod(12), GF(998244353), GF(2**89 - 1)], ids=str)
@pytest.mark.parametrize("length", [34, 64, 131])
def test_a_long_polynomial_away_from_zero(ring, length):
    rng, z = random.Random(length), gen(ring)
    terms = [rng.choice([1, -1, 7]) for _ in range(length)]
    for inner in [5, 1], [-1, 5], [1, 0, 1], [1, 1, -1]:
        whole = flint.fmpz_poly(terms)(flint.fmpz_poly(inner))
        expected = [ring(int(whole[n])) for n in range(2 * length)]
        for f in series(terms, ring), z**0 * series(dict(enumerate(terms)), ring):
            moved = f(series(inner, ring))
            assert moved[:3] == expected[:3] and moved[: 2 * length] == expected
    assert series(terms, ring)(1 + 1 / z)[1 - length] == ring(terms[-1])


def test_first_terms_of_a_very_long_polynomial_away_from_zero():
    n = 3000
    assert series([1] * n, ZZ)(1 + gen(ZZ))[:3] == [n, comb(n, 2), comb(n, 3)]


DEFINED = {
    "elementary": lambda: exp(sin(x)) * log(1 + x) / cos(x),
    "removable": lambda: sin(x) / x,
    "root": lambda: sqrt(x**2 + x**3),
    "acos at 1": lambda: acos(1 - 2 * x**2 + x**3),
    "acosh at 1": lambda: acosh(1 + 2 * x**2 + x**3),
    "ode": lambda: ode(lambda y, dy: x * y - dy**2, [1, 2]),
    "fix": lambda: fix(lambda c: 1 + x * c**2),
    "solve": lambda: solve(lambda a: a**3 + a - 2 - x, [1]),
    "singular": lambda: solve(lambda y: x * y.derivative(2) + 2 * y.derivative() + x * y**5, [1]),
    "dilated": lambda: fix(lambda a: x + x * a(x**2)),
    "integral": lambda: tan(x).derivative().integral(3),
    "rational": lambda: (1 + x) / (1 - x - x**2),
}
INNER = {
    "dense": lambda: 1 - exp(x),
    "square": lambda: x**2 * exp(x),
    "hidden order": lambda: cos(x) - 1,
    "function": lambda: series(lambda n: -n),
    "polynomial": lambda: x**3 - 2 * x,
}


@pytest.mark.parametrize("outer", DEFINED)
@pytest.mark.parametrize("inner", INNER)
def test_substitution_into_a_definition(outer, inner):
    f, g = DEFINED[outer](), INNER[inner]()
    assert f(g)[:14] == schoolbook.compose(QQ, f[:14], g[:14])


@pytest.mark.parametrize("outer", DEFINED)
def test_composition_is_online_in_g(outer):
    calls = []
    h = DEFINED[outer]()(recorded(range(99), QQ, calls))
    for n in range(1, 10):
        h[n]
        assert len(calls) <= n + 1


@pytest.mark.parametrize("outer", DEFINED)
def test_composition_with_the_unknown_inside(outer):
    f = DEFINED[outer]()
    a = fix(lambda a: x + x * f(a))[:12]
    assert a[2:] == schoolbook.compose(QQ, f[:11], a[:11])[1:]


def test_floats_stay_accurate_in_a_derivative_where_the_slope_of_g_has_a_small_zero():
    def terms(x):
        return (1 / (1 - x - x**2)).derivative()(x / 7 + 5 * x**2 / 7 + x**3 / 3)[:60]

    assert list(map(float, terms(gen(RR())))) == pytest.approx(list(map(float, terms(gen(QQ)))), rel=1e-12)


def test_floats_round_alike_whether_or_not_f_was_read_before():
    x = gen(RR())
    fresh, read = (ode(lambda y: 1 + y**2, [0], ring=x.ring) for _ in range(2))
    read[:5]
    assert fresh(x / 7 + x**2 / 3)[:30] == read(x / 7 + x**2 / 3)[:30]


def test_a_fraction_with_a_common_power_at_a_g_that_has_no_inverse():
    x = gen(Zmod(360))
    g = 2 * x + x**2
    assert ((x + 3 * x**2) / (x - x**3))(g)[:9] == ((1 + 3 * g) / (1 - g**2))[:9]


def test_poles_and_fractional_exponents():
    g = x + x**2
    assert (exp(x) / x**2)(g).agrees(exp(g) / g**2, 10)
    assert series(count(1)).map(abs)(sqrt(x) + x).agrees(1 / (1 - sqrt(x) - x) ** 2, 6)
    assert exp(sqrt(x))(g).agrees(exp(sqrt(g)), 6)
    assert (exp(x**3) / x**2).integral()(g).agrees(series((exp(x**3) / x**2).integral()[:12])(g) - 1 / g, 9)


def test_polynomials_take_anything():
    assert (1 + x + x**2)(2) == 7 and ((1 + x) ** 100)(1) == 2**100 and exp(x)(0) == 1
    assert ((1 + x) ** 50)(1 + x).agrees((2 + x) ** 50, 60)
    assert (1 + x**2)(1 / x).terms(3) == [(-2, 1), (0, 1)]
    for call in (lambda: exp(x)(1 + x)[0], lambda: exp(x)(1 / x)[0], lambda: exp(x)(1)):
        with pytest.raises(DomainError):
            call()


def test_precision():
    assert x.truncate(-1)(series(lambda n: int(n == 3))).prec == -3
    assert exp(x)(x.truncate(1)).prec == 1
    assert exp(x).truncate(5)(x**2 + x**3).prec == 10
    assert exp(x)(sin(x).truncate(5)).prec == 5
    assert cos(x)(sin(x).truncate(5)).prec == 6


def test_self_composition():
    assert fix(lambda a: x + x * a(a))[:9] == [0, 1, 1, 2, 6, 23, 104, 531, 2982]
    half = solve(lambda a: a(a) - (exp(x) - 1), [0, 1])[:40]
    assert schoolbook.compose(QQ, half, half) == (exp(x) - 1)[:40]
    a = fix(lambda a: x + x * revert(a))
    assert a[2:30] == revert(series(a[:30]))[1:29]
