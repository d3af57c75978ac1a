"""Guessing finds planted equations, and nothing in noise."""

import pickle
import random
from fractions import Fraction
from math import comb, factorial

import pytest

from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    ZZ,
    DomainError,
    PolynomialRing,
    exp,
    fix,
    gen,
    guess,
    recurrence,
    series,
    sin,
    sqrt,
    tan,
)
from relaxed.relations.conjectures import Search

APERY = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(100)]
PLANTED = [
    ("rational", 8, lambda x: 1 / (1 - x - x**2)),
    ("rational", 12, lambda x: 1 + 2 * x + 3 * x**2),
    ("rational", 6, lambda x: 0 * x),
    ("rational", 60, lambda x: MSET(x + x**2 + x**5 + x**10)),
    ("algebraic", 10, lambda x: fix(lambda C: 1 + x * C**2)),
    ("algebraic", 40, lambda x: fix(lambda C: 1 + x**3 * C**2)),
    ("algebraic", 30, lambda x: 1 + x + x**2 * sqrt(1 + x)),
    ("algebraic", 40, lambda x: fix(lambda A: x + A**5 / 3)),
    ("differential", 10, exp),
    ("differential", 20, sin),
    ("differential", 30, lambda x: series(factorial, x.ring)),
    ("differential", 40, lambda x: series(APERY, x.ring)),
    ("differential", 60, lambda x: x**7 * exp(x / (1 - x)) + x),
]


@pytest.mark.parametrize("ring", [QQ, GF(998244353), GF(2**127 - 1)], ids=repr)
@pytest.mark.parametrize(("kind", "count", "build"), PLANTED)
def test_planted_equations(ring, kind, count, build):
    f = build(gen(ring))
    found = guess(f[:count])
    assert found.kind == kind
    assert "conjecture" in str(found)
    assert found.series[:100] == f[:100]
    assert pickle.loads(pickle.dumps(found)).series[:100] == f[:100]


@pytest.mark.parametrize(
    ("terms", "lines"),
    [
        ([1, 1, 2, 3, 5, 8, 13, 21], ["A = 1/(1 - x - x^2)"]),
        ([comb(2 * n, n) // (n + 1) for n in range(12)], ["x*A^2 - A + 1 = 0"]),
        ([Fraction(1, factorial(n)) for n in range(12)], ["A' - A = 0", "n*a(n) - a(n - 1) = 0"]),
        (
            APERY[:60],
            [
                "(x^2 - 34*x^3 + x^4)*A''' + (3*x - 153*x^2 + 6*x^3)*A'' + (1 - 112*x + 7*x^2)*A' + (-5 + x)*A = 0",
                "n^3*a(n) + (5 - 27*n + 51*n^2 - 34*n^3)*a(n - 1) + (-1 + 3*n - 3*n^2 + n^3)*a(n - 2) = 0",
            ],
        ),
    ],
)
def test_printing(terms, lines):
    assert str(guess(terms)).splitlines()[1:] == lines


def test_a_kind_may_be_asked_for():
    catalan = fix(lambda C: 1 + gen(ZZ) * C**2)
    assert guess(catalan[:30], kind="rational") is None
    assert guess(catalan.truncate(30), kind="differential").series[99] == catalan[99]
    assert guess([1] * 12, kind="algebraic").series[99] == 1


def test_small_characteristic():
    thue_morse = [n.bit_count() % 2 for n in range(500)]
    found = guess(thue_morse[:80], ring=GF(2))
    assert found.kind == "algebraic"
    assert found.series[:500] == thue_morse


@pytest.mark.parametrize(("ring", "bound"), [(QQ, 10**6), (QQ, 3), (GF(2), 2), (GF(101), 101)], ids=repr)
@pytest.mark.parametrize("stride", [1, 5])
def test_noise_gives_none(ring, bound, stride):
    rng = random.Random(stride)
    for count in (18, 25, 40) if stride == 1 else (8, 18):
        terms = [0 if n % stride else rng.randrange(bound) for n in range(count * stride)]
        assert guess(terms, ring=ring) is None


def test_near_misses_give_none():
    x = gen(QQ)
    assert guess([]) is guess([1, 2]) is guess(tan(x)[:50]) is guess(MSET(x / (1 - x))[:50]) is None
    assert guess([int(n.bit_count() == 1) for n in range(60)]) is None
    assert guess([*APERY[:59], APERY[59] + 1]) is None
    assert guess([*APERY[:59], APERY[59] + 2**61 - 1]) is None


def test_too_few_terms_get_advice_that_works():
    with pytest.warns(UserWarning, match="give at least 8"):
        assert guess([1, 1, 2, 3, 5, 8], kind="rational") is None
    assert guess([1, 1, 2, 3, 5, 8, 13, 21], kind="rational").series[8] == 34


def test_bad_input():
    for terms in (gen(QQ), "1, 2, 3", iter([1, 2]), [0.5] * 9, 7, {1: 2}, {1, 2}):
        with pytest.raises(TypeError):
            guess(terms)
    for f in (1 / gen(QQ), gen(QQ) ** Fraction(1, 2)):
        with pytest.raises(DomainError, match="power series"):
            guess((f + exp(gen(QQ))).truncate(20))
    for options in ({"kind": "linear"}, {"ring": RR()}):
        with pytest.raises(DomainError):
            guess([1] * 9, **options)


def test_a_recurrence_of_research_size():
    found = guess([sum(comb(n, k) ** 10 for k in range(n + 1)) for n in range(270)], kind="recurrence")
    assert not found.is_proved and (len(found.recurrence) - 1, max(map(len, found.recurrence)) - 1) == (5, 41)
    assert found.series[300] == sum(comb(300, k) ** 10 for k in range(301))


@pytest.mark.parametrize("ring", [QQ, GF(998244353)], ids=repr)
@pytest.mark.parametrize(("order", "degree"), [(1, 20), (3, 4), (20, 1)])
def test_a_recurrence_that_the_terms_barely_overdetermine(ring, order, degree):
    rng = random.Random(order)
    planted = [[rng.randrange(1, 2**70) for _ in range(degree + 1)] for _ in range(order + 1)]
    initial = [rng.randrange(99) for _ in range(order)]
    f = recurrence(lambda n: [series(p, ring)(n) for p in planted], initial, ring=ring)
    count = order + (order + 1) * (degree + 1) + 2
    found = guess(f[:count], kind="recurrence", confirm=2)
    scale = ring.div(ring(planted[0][0]), ring(found.recurrence[0][0]))
    assert [[ring.mul(ring(c), scale) for c in p] for p in found.recurrence] == [
        list(map(ring, p)) for p in planted
    ]
    assert found.series[count + 9] == f[count + 9]


def test_an_equation_of_high_degree_in_the_series():
    f = fix(lambda A: gen(ZZ) + A**2 + A**25)
    found = guess(f[:70], kind="algebraic")
    assert len(found.coefficients) == 26 and found.series[99] == f[99]


def test_common_factors_go_unless_they_are_needed():
    catalan = [comb(2 * n, n) // (n + 1) for n in range(60)]
    assert guess(catalan, kind="differential").recurrence == [[1, 1], [2, -4]]
    catalan[7] += 1
    lead, other = guess(catalan, kind="recurrence").recurrence
    assert lead == [56, 41, -14, 1] and len(other) == 4


def test_terms_with_marks():
    (u,) = PolynomialRing(ZZ, "u").gens
    f = 1 / (1 - u * gen(ZZ))
    assert guess(f.map(lambda c: c(2))[:9]).coefficients == guess(f(u=2)[:9]).coefficients == [[-1], [1, -2]]
    with pytest.raises(DomainError, match="u=1"):
        guess(f[:9])


def test_what_is_ruled_out():
    search = Search(tan(gen(QQ))[:30], "rational", None, None)
    assert search.run() is None and "degree up to 13" in search.ruled_out()


def test_how_many_terms_confirm():
    with pytest.raises(DomainError, match="confirm"):
        guess([1] * 9, confirm=0)
    assert guess([1, 1, 2, 3, 5, 8], kind="rational", confirm=1).series[6] == 13
