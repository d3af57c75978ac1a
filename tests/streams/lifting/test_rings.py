"""Rings with generators give on lanes the terms and the errors of the direct path."""

import pickle
import random
from fractions import Fraction
from itertools import islice
from math import comb, factorial, prod

import pytest

from relaxed import (
    CYC,
    GF,
    MSET,
    PSET,
    QQ,
    ZZ,
    NumberField,
    PolynomialRing,
    SeriesError,
    Zmod,
    exp,
    fix,
    gen,
    hadamard,
    log,
    series,
    solve,
    sqrt,
)
from relaxed.rings import generators
from relaxed.streams.lifting.primes import lucky_primes

ROOT_TWO = NumberField([-2, 0, 1], "a")
MARKED = {
    "ZZ[u]": PolynomialRing(ZZ, "u"),
    "QQ[u]": PolynomialRing(QQ, "u"),
    "ZZ[u, v]": PolynomialRing(ZZ, "u v"),
    "ZZ[v][u]": PolynomialRing(PolynomialRing(ZZ, "v"), "u"),
    "Laurent": PolynomialRing(ZZ, "u", laurent=True),
    "Laurent in two": PolynomialRing(QQ, "u v", laurent=True),
    "own prime": PolynomialRing(GF(998244353), "u"),
    "small prime": PolynomialRing(GF(5), "u v"),
    "large prime": PolynomialRing(GF(2**63 - 25), "u", laurent=True),
    "over a number field": PolynomialRing(ROOT_TWO, "u"),
    "over GF(9)": PolynomialRing(GF(9), "u"),
}
RINGS = MARKED | {
    "composite": PolynomialRing(Zmod(360), "u"),
    "truncated": PolynomialRing(ZZ, "d", prec=3),
    "truncated in two": PolynomialRing(QQ, "d e", prec=3),
    "truncated residues": PolynomialRing(GF(101), "d", prec=4),
    "truncated residues in two": PolynomialRing(GF(101), "d e", prec=2),
    "truncated over a mark": PolynomialRing(PolynomialRing(ZZ, "u"), "d", prec=2),
    "quadratic field": ROOT_TWO,
    "cubic field": NumberField([Fraction(1, 3), -1, 0, 2], "a"),
    "tower": NumberField([-3, 0, 1], "b", ROOT_TWO),
    "GF(2^8)": GF(2, 8),
    "GF(p^3)": GF(2**61 - 1, 3),
}


def outcome(f, length):
    try:
        return list(f[:length])
    except SeriesError as error:
        return type(error), error.index, str(error)


def agree(lifting, build, length, **cutoffs):
    """Check the first terms by both paths, and return the lifts."""
    with lifting.never():
        expected = outcome(build(), length)
    with lifting.eager(**cutoffs) as lifts:
        assert outcome(build(), length) == expected
        return lifts


def random_series(rng, ring, is_catalytic):
    t, names = gen(ring), generators(ring)
    gens, marks = list(names.values()), [name for name in names if name in "uv"]

    def scalar():
        c = rng.choice(gens) * rng.choice([1, 1, -1, 3, 10**12]) + rng.choice([0, 0, 1, -2])
        return c / gens[-1] ** 2 if getattr(ring, "laurent", False) and rng.random() < 0.3 else c

    def plan(depth):
        if not depth:
            f = series([scalar() for _ in range(rng.choice([2, 3, 40]))], ring)
            return rng.choice([lambda a: a, lambda a: a, lambda a: f])
        f, g, c, k = plan(depth - 1), plan(rng.randrange(depth)), scalar(), rng.randrange(2, 4)
        rules = [
            lambda a: f(a) * g(a) - c,
            lambda a: f(a) ** 2,
            lambda a: c * f(a) + t**k * g(a),
            lambda a: f(a) - g(a)(t**k),
            lambda a: f(a) / (1 - t * g(a)),
            lambda a: t * f(a).derivative(),
            lambda a: hadamard(f(a), 1 / (1 - c * t - t**k)),
            lambda a: sqrt(1 + 4 * t * f(a)),
            lambda a: (2 * f(a) + t ** (3 * k) * g(a)) / 2,
            lambda a: (c * f(a) + t ** (4 * k)) / c,
            lambda a: (MSET, PSET, CYC)[k - depth % 2 - 1](t * f(a)),
            lambda a: exp(t * f(a)),
            lambda a: f(a)(t ** (k - 1) * (1 + t * g(a))),
        ]
        if is_catalytic:
            name, u, v = (name := rng.choice(marks)), names[name], names[rng.choice(marks)]
            value = rng.choice([1, 1, -1, 0, 2, v, -u * v])
            rules = [
                *rng.sample(rules, 3),
                lambda a: (f(a) - f(a)(**{name: value})) / (u - value or 1),
                lambda a: (f(a)(**{name: 1}) - u * f(a) + t ** (4 * k)) / (1 - u),
                lambda a: f(a)(**{name: value}) * g(a),
                lambda a: f(a).derivative(u) + g(a),
                lambda a: f(a).coefficient(**{name: k - 1}) + u * g(a),
            ]
        return rng.choice(rules)

    body, outer, start = plan(rng.randrange(1, 3)), plan(rng.randrange(2)), scalar()
    return lambda: outer(fix(lambda a: start + t * body(a), ring=ring))


def try_seeds(lifting, ring, seeds, is_catalytic, length):
    lifted = 0
    for seed in seeds:
        build = random_series(random.Random(f"{ring} {seed}"), ring, is_catalytic)
        try:
            build()
        except SeriesError:
            continue
        lifted += bool(agree(lifting, build, length))
    return lifted


@pytest.mark.parametrize("name", RINGS)
def test_random_graphs(lifting, name):
    assert try_seeds(lifting, RINGS[name], range(6), False, 10)


@pytest.mark.parametrize("name", MARKED)
def test_random_catalytic_graphs(lifting, name):
    assert try_seeds(lifting, MARKED[name], range(6), True, 10)


def planar_maps(base=ZZ):
    (u,), t = PolynomialRing(base, "u").gens, gen(base)
    return fix(lambda m: 1 + t * u**2 * m**2 + t * u * (u * m - m(u=1)) / (u - 1))


@pytest.mark.parametrize("base", [ZZ, QQ, GF(998244353), GF(10**9 + 7)])
def test_planar_maps(lifting, base):
    with lifting.tuned() as lifts:
        terms = planar_maps(base)(u=1)[:70]
        assert lifts
    assert terms == [base(2 * 3**n * comb(2 * n, n) // ((n + 1) * (n + 2))) for n in range(70)]


@pytest.mark.parametrize("base", [ZZ, GF(2), GF(65537), GF(2**61 - 1)])
def test_narayana_numbers(lifting, base):
    (u,), x, n = PolynomialRing(base, "u").gens, gen(base), 530 if base is not ZZ else 140
    with lifting.tuned() as lifts:
        row = fix(lambda a: x * (1 + a) * (u + a))[n]
        assert lifts
    assert [row[k] for k in range(1, n + 1)] == [
        base(comb(n, k) * comb(n, k - 1) // n) for k in range(1, n + 1)
    ]


def test_a_long_series_over_a_finite_field(lifting):
    field = GF(2, 8)
    (a,), x = field.gens, gen(field)
    with lifting.tuned() as lifts:
        terms = fix(lambda c: 1 + a * x * c**2)[:4200]
        assert lifts
    assert {n: c for n, c in enumerate(terms) if c} == {2**k - 1: a ** (2**k - 1) for k in range(13)}


def test_path_lengths(lifting):
    (d,), t, n = PolynomialRing(ZZ, "d", prec=3).gens, gen(ZZ), 400
    with lifting.tuned() as lifts:
        term = fix(lambda b: 1 + t * b((1 + d) * t) ** 2)[n]
        assert lifts
    assert term[1] == 4**n - (3 * n + 1) * term[0] == 4**n - (3 * n + 1) * comb(2 * n, n) // (n + 1)


def test_homogeneous_terms_take_one_mark_less(lifting):
    (a, b), x = PolynomialRing(ZZ, "a b").gens, gen(ZZ)
    lifts = agree(lifting, lambda: fix(lambda f: x * (1 + a * f) * (1 + b * f)), 30)
    assert 0 < max(lift.points for lift in lifts) <= 30
    assert agree(lifting, lambda: fix(lambda f: x * (1 + a * f) * (1 + b * f) + x**17), 30)


def test_fractions_with_a_mark(lifting):
    (u,), x = PolynomialRing(QQ, "u").gens, gen(QQ)
    assert agree(lifting, lambda: exp(u * log(1 + x * exp(x))), 24)
    with lifting.tuned() as lifts:
        assert exp(u * (exp(x) - 1))[80][2] == Fraction(2**79 - 1, factorial(80))
        assert lifts


@pytest.mark.parametrize("name", ["ZZ[u]", "own prime", "large prime", "truncated", "cubic field", "GF(2^8)"])
def test_compositions(lifting, name):
    c, x = RINGS[name].gens[0], gen(RINGS[name])
    for build in (
        lambda: fix(lambda a: x + c * x * a(a)),
        lambda: fix(lambda a: 1 + c * x + x * a(x**2 * a)),
        lambda: solve(lambda a: a(a) - a - c * x * a**2, [0, 1]),
        lambda: series([c**n + n for n in range(40)], x.ring)(x * fix(lambda a: c + x * a**2)),
    ):
        lifts = agree(lifting, build, 11)
        assert lifts or isinstance(outcome(build(), 11), tuple)


def test_a_fraction_that_only_a_power_shows(lifting):
    """The first terms are integers, but a^2 is not, and the powers of the inner series start with it."""
    field = NumberField([Fraction(-1, 2), 0, 1])
    (a,), x = field.gens, gen(field)
    outer = series([0, 1, 0, 0, 0, 0, 0, 0, *range(1, 41)], field)
    assert agree(lifting, lambda: outer(a * x / (1 - x)), 11, sample=20)


@pytest.mark.parametrize("base", [ZZ, QQ, GF(7)])
@pytest.mark.parametrize(
    "divisor", [lambda u, v: u, lambda u, v: 2 * v * (u - v) * (1 + u * v) * (1 - u) ** 2]
)
def test_a_division_that_fails_late(lifting, base, divisor):
    """The remainder is a multiple of many primes, which do not see it."""
    (u, v), x = PolynomialRing(base, "u v").gens, gen(base)
    hidden = prod(p for order in (16, 256, 512, 1024) for p in islice(lucky_primes(order, ()), 5))

    def build():
        f = fix(lambda a: 1 + x * (u + v * a**2))
        return (f * (divisor(u, v) * f) + hidden * x**13) / divisor(u, v)

    assert agree(lifting, build, 13)
    agree(lifting, build, 14)
    assert lifting.refusals
    assert outcome(build(), 14)[1] == 13


def test_sparse_coefficients_stay_sparse(lifting):
    (u,), many, x = PolynomialRing(ZZ, "u").gens, PolynomialRing(ZZ, "a b c d e f"), gen(ZZ)
    with lifting.tuned() as lifts:
        for mark in u**10**18, many.gens[0] * many.gens[5]:
            assert fix(lambda c: 1 + x * mark * c**2)[60] == comb(120, 60) // 61 * mark**60  # noqa: B023
        assert fix(lambda c: 1 + x * (1 + u**5000) * c**2)[40][5000] == 40 * comb(80, 40) // 41
        assert not lifts


def test_a_series_goes_on_from_lifted_terms(lifting):
    with lifting.never():
        expected = planar_maps()[:30], (planar_maps() ** 2)[:18]
    with lifting.eager():
        m = planar_maps()
        m[:20]
        assert (pickle.loads(pickle.dumps(m))[:30], (m**2)[:18]) == expected
