"""Each input here makes python-flint abort, overflow or answer wrongly unless the library guards it."""

from fractions import Fraction
from math import prod
from random import Random

import flint
import pytest
from gmpy2 import mpz

from relaxed import exp, gen, log, series, set_memory_limit, sqrt
from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.rings import GF, QQ, ZZ, FractionField, PolynomialRing, Zmod, factor

LARGE_FIELDS = [GF(2**61 - 1), GF(2**127 - 1)]


@pytest.mark.parametrize("base", [ZZ, QQ, GF(2), GF(998244353), GF(2**127 - 1)], ids=repr)
def test_an_inexact_sparse_division_is_refused_before_its_quotient(base):
    a, b = PolynomialRing(base, "a b").gens
    with pytest.raises(NotInvertibleError):
        (a**30000 + b**30000 + 1) / (a + b + 3)
    assert ((a**1500 - b**1500) / (a - b))[700, 799] == 1


@pytest.fixture
def small_memory():
    set_memory_limit(1 << 24)
    yield
    set_memory_limit(None)


def test_an_inexact_division_with_long_coefficients_is_refused():
    (a,) = PolynomialRing(ZZ, "a").gens
    with pytest.raises(NotInvertibleError):
        (a**300000 + 1) / (a + 3)


@pytest.mark.parametrize("ring", [PolynomialRing(ZZ, "a b c"), FractionField(QQ, "a b c")], ids=repr)
def test_a_result_too_large_for_memory_is_refused(ring, small_memory):
    a, b, c = ring.gens
    f, g = prod(1 + a**2**k for k in range(14)), prod(1 + b**2**k for k in range(13))
    for vast in (
        lambda: (a**30000 - mpz(3) ** 30000) / (a - 3),
        lambda: (1 - a**1000) * (1 - b**1000) * (1 - c**1000) / ((1 - a) * (1 - b) * (1 - c)),
        lambda: (a**3000 - b**3000) * (1 - c**3000) / ((a - b) * (1 - c)),
        lambda: f * g,
        lambda: ring.dot([a, f], [b, g]),
        lambda: (1 + a + b) ** 10**9,
    ):
        with pytest.raises(LimitError):
            vast()


@pytest.mark.parametrize("kind", [PolynomialRing, FractionField])
@pytest.mark.parametrize("base", [QQ, GF(2)], ids=repr)
def test_a_small_quotient_in_a_vast_box_is_found(kind, base, small_memory):
    a, b, c, d = kind(base, "a b c d").gens
    random = Random(0)
    scattered = sum(prod(v ** random.randrange(500) for v in (a, b, c, d)) for _ in range(60))
    assert scattered * (a * b + c + d**7 + 1) / (a * b + c + d**7 + 1) == scattered
    band = sum(a**k * b ** (149 - k) for k in range(150)) * sum(c**k for k in range(150))
    assert (a**150 - b**150) * (1 - c**150) / ((a - b) * (1 - c)) == band


def test_roots_with_large_coefficients():
    (a,) = PolynomialRing(ZZ, "a").gens
    assert sqrt((2**31 * a) ** 2 * (1 + 4 * gen(ZZ)))[:3] == [2**31 * a, 2**32 * a, -(2**32) * a]
    for base in LARGE_FIELDS:
        (b,) = FractionField(base, "b").gens
        assert sqrt(b * b + gen(b.ring))[:2] == [b, 1 / (2 * b)]


@pytest.mark.parametrize("base", [QQ, *LARGE_FIELDS], ids=repr)
@pytest.mark.parametrize("seed", range(3))
def test_factors_with_large_coefficients(base, seed):
    field, random = FractionField(base, "a b"), Random(seed)
    a, b = field.gens

    def large():
        return random.randrange(2**40, 2**60)

    planted = [([large() * a + b, field.one], 1) for _ in range(2)]
    planted += [([large() * a / (1 + b), field.zero, field.one], 1), ([large() * b, field.one], 2)]
    whole = prod(series(f, field) ** k for f, k in planted)[:7]
    assert sorted(map(str, factor(field, whole))) == sorted(map(str, planted))


@pytest.mark.parametrize("ring", [GF(5), Zmod(6), GF(2**127 - 1)], ids=repr)
def test_series_operations_that_would_abort(ring):
    x = gen(ring)
    with pytest.raises(NotInvertibleError):
        1 / (x - x)
    assert (1 / (x + x**2))[-1:1] == [1, ring(-1)]
    assert sqrt(x - x)[:2] == [0, 0]
    with pytest.raises(DomainError):
        sqrt(ring(2 if ring.characteristic < 7 else -1) + x)[0]
    with pytest.raises(DomainError, match="zero polynomial"):
        ring.roots([0, 0])


def test_an_integral_past_the_characteristic():
    x = gen(GF(5))
    for f in (exp(x), log(1 + x), (1 / (1 - x)).integral()):
        with pytest.raises(NotInvertibleError):
            f[:200]


def test_a_composite_modulus():
    ring = Zmod(12)
    (a,) = PolynomialRing(ring, "a").gens
    assert ring.roots([-1, 0, 1]) == [1, 5, 7, 11] and (a * a - 1) / (a + 1) == a - 1
    with pytest.raises(NotInvertibleError):
        (a * a) / (2 * a + 2)
    for refused in (
        lambda: factor(ring, [1, 0, 1]),
        lambda: FractionField(ring, "a"),
        lambda: (a * a) ** Fraction(1, 2),
    ):
        with pytest.raises(DomainError):
            refused()


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2**127 - 1), PolynomialRing(ZZ, "a")], ids=repr)
def test_a_window_of_negative_length(ring):
    terms = [ring(n) for n in range(300)]
    assert ring.multiply(terms, terms, -5, -2) == [0] * 3 and ring.multiply(terms, terms, 0, -2) == []


def test_the_series_cap_is_not_used():
    assert exp(gen(QQ))[flint.ctx.cap + 5] != 0


def test_flint_numbers_are_converted():
    field = GF(9)
    assert not field.zero and not field.zero / field.gens[0] and field.roots([0, 1]) == [0]
    assert QQ(flint.fmpq(1, 3)) == Fraction(1, 3) and ZZ(flint.fmpz(3)) == mpz(3)
    (a,) = PolynomialRing(QQ, "a").gens
    assert (a * mpz(3) + flint.fmpq(1, 3)).coefficients() == [Fraction(1, 3), mpz(3)]
