"""One suite that every ring passes."""

import json
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.rings import (
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    FractionField,
    NumberField,
    PolynomialRing,
    Ring,
    Zmod,
    common_ring,
    generators,
    rational_value,
    ring_with,
)
from relaxed.rings.balls import Balls
from relaxed.rings.constants import CONSTANTS
from relaxed.rings.encoding import decode_element, decode_ring, encode_element, encode_ring


class Plain(Ring):
    """The least that a user can write."""

    def convert(self, value):
        return int(value)


ROOT2 = NumberField([-2, 0, 1], "a")
FUNCTIONS = FractionField(QQ, "s")
BUILT_IN = [
    ZZ,
    QQ,
    GF(2),
    GF(998244353),
    GF(2**61 - 1),
    GF(2**127 - 1),
    Zmod(12),
    Zmod(2**63 - 1),
    Zmod(10**30),
    GF(2, 8),
    GF(7, 2),
    GF(2**89 - 1, 3),
    PolynomialRing(ZZ, "u"),
    PolynomialRing(QQ, "u v"),
    PolynomialRing(GF(7), "u v"),
    PolynomialRing(GF(2**127 - 1), "u"),
    PolynomialRing(Zmod(12), "u"),
    PolynomialRing(ROOT2, "u"),
    PolynomialRing(PolynomialRing(ZZ, "u"), "v"),
    PolynomialRing(RR(200), "u"),
    FUNCTIONS,
    FractionField(QQ, "s t"),
    FractionField(GF(5), "s"),
    ROOT2,
    NumberField([1, 2], "h"),
    NumberField([-2, 0, 0, 0, 0, 0, 0, 0, 3], "r"),
    NumberField([-ROOT2.gens[0], 0, 0, 1], "b", ROOT2),
    NumberField([-FUNCTIONS.gens[0], 0, 1], "w", FUNCTIONS),
    PolynomialRing(ZZ, "w", laurent=True),
    PolynomialRing(QQ, "d e", prec=3),
    CONSTANTS,
    PolynomialRing(CONSTANTS, "u"),
    Balls(200),
    Balls(200, complex=True),
    RR(200),
    CC(200),
]
every_ring = pytest.mark.parametrize("ring", [*BUILT_IN, Plain()], ids=repr)
built_in = pytest.mark.parametrize("ring", BUILT_IN, ids=repr)
exact_domains = pytest.mark.parametrize(
    "ring",
    [
        r
        for r in BUILT_IN
        if r.is_exact and (r.is_field or getattr(r, "base", ZZ) in (ZZ, QQ, GF(7))) and r.is_domain
    ],
    ids=repr,
)


def is_complex(ring):
    return isinstance(ring, CC) or getattr(ring, "complex", False)


def elements(ring, count, seed=0):
    """Random elements, small enough that RR(200) computes with them exactly."""
    rng = random.Random(seed)
    atoms = [ring.one, *generators(ring).values(), *([ring(1j)] if is_complex(ring) else [])]
    if ring is CONSTANTS:
        atoms += [ring.special("pi"), ring.root(ring(2), 2)]

    def element():
        total = ring.zero
        for _ in range(rng.randrange(4)):
            monomial = ring.power(rng.choice(atoms), rng.randrange(getattr(ring, "degree", 3) + 1))
            total = ring.add(total, ring.mul(ring(rng.randint(-9, 9)), monomial))
        divisor = ring.add(rng.choice(atoms), ring(rng.randrange(2)))
        return ring.div(total, divisor) if ring.is_field and ring.is_exact and divisor else total

    return [element() for _ in range(count)]


def triples(ring):
    return zip(*(elements(ring, 8, seed) for seed in range(3)), strict=True)


@every_ring
def test_axioms(ring):
    add, mul = ring.add, ring.mul
    for a, b, c in triples(ring):
        assert add(add(a, b), c) == add(a, add(c, b))
        assert mul(mul(a, b), c) == mul(a, mul(c, b))
        assert mul(a, add(b, c)) == add(mul(a, b), mul(a, c))
        assert ring.sub(a, b) == add(a, ring.neg(b))
        assert mul(a, ring.one) == add(a, ring.zero) == ring(a) == a
        assert ring.is_zero(ring.sub(a, a))
        assert ring.power(a, 3) == mul(a, mul(a, a))
        assert ring.power(a, 0) == ring.one
        assert ring.size(a) > 0
    assert ring.is_zero(ring(ring.characteristic))


@built_in
def test_division_is_unique_or_raises(ring):
    for a, b, _ in triples(ring):
        if ring.is_unit(b) or (ring.is_domain and not ring.is_zero(b)):
            quotient = ring.div(ring.mul(a, b), b)
            assert quotient.contains(a) if isinstance(ring, Balls) else quotient == a
        elif ring.is_zero(b) or isinstance(ring, Zmod):
            with pytest.raises(NotInvertibleError):
                ring.div(ring.mul(a, b), b)
        if ring.is_unit(b) and ring.is_exact:
            assert ring.mul(ring.power(b, -2), ring.mul(b, b)) == 1
    with pytest.raises(NotInvertibleError):
        ring.power(ring.zero, -1)


@every_ring
@pytest.mark.parametrize(("m", "n"), [(0, 3), (1, 1), (2, 9), (11, 20), (27, 27)])
def test_products_match_the_definition(ring, m, n):
    a = elements(ring, m, 1)
    b = a if m == n else elements(ring, n, 2)
    expected = [ring.zero] * (m + n + 3)
    for i, u in enumerate(a):
        for j, v in enumerate(b):
            expected[i + j] = ring.add(expected[i + j], ring.mul(u, v))
    for start, stop in [(0, m + n + 3), (m, n + 1), (n, n), (m + n, m + n + 2)]:
        found = ring.multiply(a, b, start, stop)
        assert type(found) is list
        assert found == expected[start:stop]
        assert all(type(c) is type(ring.zero) for c in found)
    assert ring.dot(a, b[:m][::-1]) == expected[m - 1]


@every_ring
def test_conversion(ring):
    for five in (mpz(5), Fraction(5), mpq(10, 2), np.int64(5), np.uint8(5)):
        assert ring(five) == ring(5)
        assert type(ring(five)) is type(ring.zero)
    if ring.is_unit(ring(2)):
        assert ring.mul(ring(Fraction(1, 2)), ring(2)) == ring.one
    else:
        with pytest.raises(NotInvertibleError):
            ring(Fraction(1, 2))
    with pytest.raises(TypeError):
        ring(None)
    if ring.is_exact:
        with pytest.raises(TypeError, match="floating"):
            ring(2.0)
    assert common_ring(ZZ, ring) is common_ring(ring, ZZ) is ring_with(ring, 3) is ring
    if not ring.characteristic and ring.is_exact:
        assert rational_value(ring, ring(-3)) == -3


@built_in
def test_elements_behave_as_numbers(ring):
    one = ring.one
    assert one == 1
    assert one
    if not isinstance(ring, Balls):  # python-flint's balls know no numbers but Python's and their own.
        assert one == Fraction(1) == one == mpz(1) == one == mpq(1) == one
        assert hash(one) == hash(1)
        assert isinstance(ring, CC) or not ring.zero
        assert 2 * one - one * mpz(3) + Fraction(1) == 0
    assert one != "1"
    assert ring.function("exp", ring.zero) == ring.root(one, 5) == ring.adams(one, 3) == 1
    assert ring.function("log", one) == 0
    with pytest.raises(DomainError):
        ring.function("log", ring.zero)


@built_in
def test_pickling_and_encoding(ring):
    decoded = decode_ring(json.loads(json.dumps(encode_ring(ring))))
    for copy in (pickle.loads(pickle.dumps(ring)), decoded):
        assert copy == ring
        assert hash(copy) == hash(ring)
    for a in elements(ring, 6):
        data = json.loads(json.dumps(encode_element(ring, a)))
        for copy in (pickle.loads(pickle.dumps(a)), decode_element(decoded, data)):
            assert copy == a
            assert isinstance(ring, Balls) or hash(copy) == hash(a)
            assert ring.format(copy) == ring.format(a)
            assert ring.is_zero(ring.sub(copy, a))


@exact_domains
def test_roots(ring):
    a, b = elements(ring, 2, seed=5)
    polynomial = [ring.one]
    for r in (a, b, a):
        polynomial = ring.multiply(polynomial, [ring.neg(r), ring.one], 0, len(polynomial) + 1)
    found = ring.roots(polynomial)
    assert len(found) == len({a, b})
    assert set(found) == {a, b}
    assert ring.roots([ring.one, ring.zero]) == []
    for degree in (2, 3):
        power = ring.power(a, degree)
        assert ring.power(ring.root(power, degree), degree) == power
    with pytest.raises(DomainError, match="zero polynomial"):
        ring.roots([ring.zero, ring.zero])


@every_ring
def test_huge_powers_are_answered_or_refused(ring):
    assert ring.power(ring.neg(ring.one), 10**30) == ring.one
    if ring.characteristic:
        assert ring.power(ring(3), 10**30) == ring(pow(3, 10**30, ring.characteristic))
    else:
        with pytest.raises(LimitError):
            ring.power(ring(3), 10**30)


@built_in
def test_long_numbers_print(ring):
    assert ring.format(ring(10**5000 + 1))
