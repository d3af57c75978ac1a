"""Where rings meet, and what converts."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpc, mpfr, mpq, mpz

from relaxed import fix, gen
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
    is_scalar,
    modular,
    rational_value,
    ring_with,
)

P = PolynomialRing
K = NumberField([-2, 0, 1], "a")
L = NumberField([-3, 0, 1], "b", K)
F = FractionField(QQ, "s")
KF = NumberField([-2, 0, 1], "a", F)
(u,), (a,), (s,) = P(ZZ, "u").gens, K.gens, F.gens


class Strict(Ring):
    """The integers modulo 7, from a `convert` that takes nothing but `int`."""

    characteristic = 7

    def convert(self, value):
        if type(value) is not int:
            raise TypeError(value)
        return value % 7

    def div(self, a, b):
        return a * pow(b, -1, 7) % 7


@pytest.mark.parametrize(
    ("first", "second", "both"),
    [
        (P(ZZ, "u"), QQ, P(QQ, "u")),
        (P(ZZ, "u"), GF(7), P(GF(7), "u")),
        (P(ZZ, "u v"), P(QQ, "v"), P(QQ, "u v")),
        (P(P(ZZ, "u"), "v"), P(QQ, "u"), P(P(QQ, "u"), "v")),
        (P(ZZ, "u"), K, P(K, "u")),
        (P(ZZ, "u"), RR(), P(RR(), "u")),
        (P(ZZ, "s"), F, F),
        (P(ZZ, "s"), KF, KF),
        (P(ZZ, "s u"), F, P(F, "u")),
        (F, FractionField(QQ, "t s"), FractionField(QQ, "t s")),
        (K, F, KF),
        (K, KF, KF),
        (K, L, L),
        (L, KF, NumberField([-3, 0, 1], "b", KF)),
        (QQ, L, L),
        (QQ, RR(80), RR(80)),
        (RR(80), CC(60), CC(80)),
        (GF(7), GF(7, 2), GF(49)),
        (Zmod(7), GF(7), GF(7)),
    ],
    ids=repr,
)
def test_related_rings(first, second, both):
    assert common_ring(first, second) == common_ring(second, first) == both
    for ring in (first, second):
        for name, g in generators(ring).items():
            element = 3 * g**2 - g + 1
            assert both(g) == generators(both)[name]
            assert both(element) == element
            assert both.characteristic or hash(both(element)) == hash(element)
            assert both.characteristic or not both.is_exact or ring(both(element)) == element


@pytest.mark.parametrize(
    "rings",
    [
        (QQ, GF(7)),
        (GF(5), GF(7)),
        (Zmod(4), GF(4)),
        (P(ZZ, "u"), P(ZZ, "v")),
        (P(QQ, "u"), GF(7)),
        (P(ZZ, "a"), K),
        (FractionField(QQ, "a"), K),
        (K, NumberField([-3, 0, 1], "a")),
        (K, NumberField([-3, 0, 1], "b")),
        (K, RR()),
        (F, FractionField(GF(5), "s")),
        (GF(4), GF(8)),
        (QQ, Strict()),
        (QQ, "QQ"),
    ],
    ids=repr,
)
def test_unrelated_rings(rings):
    for order in (rings, rings[::-1]):
        with pytest.raises(TypeError):
            common_ring(*order)


@pytest.mark.parametrize(
    ("ring", "value", "expected"),
    [
        (None, 2, ZZ),
        (None, np.int32(2), ZZ),
        (None, mpq(2), QQ),
        (None, 0.5, RR()),
        (None, mpfr(1, 100), RR(100)),
        (None, 1j, CC()),
        (None, a, K),
        (ZZ, mpz(2), ZZ),
        (ZZ, Fraction(1, 2), QQ),
        (GF(7), Fraction(1, 2), GF(7)),
        (Strict(), Fraction(1, 2), Strict()),
        (QQ, u, P(QQ, "u")),
        (RR(30), 0.5, RR(30)),
        (RR(30), mpc(1j), CC(30)),
        (P(RR(), "u"), np.complex64(1j), P(CC(), "u")),
    ],
)
def test_a_ring_meets_a_scalar(ring, value, expected):
    assert is_scalar(value)
    assert ring_with(ring, value) == expected
    assert ring_with(expected, expected(value)) == expected


@pytest.mark.parametrize(("ring", "value"), [(QQ, 0.5), (ZZ, mpfr(1)), (None, "1"), (QQ, [1]), (GF(7), a)])
def test_what_is_no_scalar_of_a_ring(ring, value):
    with pytest.raises(TypeError):
        ring_with(ring, value)


def test_downward_conversion():
    assert ZZ(mpq(4, 2)) == ZZ(u - u + 2) == ZZ(a * a) == QQ(2 * s / s) == RR()(CC()(2)) == 2
    assert GF(7)(Fraction(1, 2)) == GF(7)(1 / a**2) == Strict()(mpq(1, 2)) == 4
    assert rational_value(L, L(a) ** -2) == Fraction(1, 2)
    assert rational_value(K, a) is rational_value(GF(7), 1) is None
    for ring, value in [(ZZ, u), (QQ, a), (K, L.gens[0]), (RR(), 1j), (NumberField([-3, 0, 1], "a"), a)]:
        with pytest.raises(DomainError):
            ring(value)
    for ring, value in [(ZZ, 1 / a**2), (GF(7), Fraction(1, 7)), (P(QQ, "s"), 1 / s)]:
        with pytest.raises(NotInvertibleError):
            ring(value)
    with pytest.raises(TypeError):
        ZZ(GF(4).one)


def test_operators_leave_unknown_types_to_the_other_side():
    class Other:
        def __rmul__(self, left):
            return "reached"

    assert u * Other() == a * Other() == s * Other() == "reached"
    with pytest.raises(TypeError):
        u * 0.5
    assert u != 0.5
    assert a != GF(4).gens[0]


def test_a_vast_modulus_is_not_tested_for_primality_without_need(monkeypatch):
    monkeypatch.delattr(modular, "_is_prime")
    x = gen(Zmod(2**216091 - 1))
    assert fix(lambda A: 1 + x * A * A / Fraction(1, 2))[:4] == [1, 2, 8, 40]
    assert repr(x.ring).startswith("Zmod(")


def test_moduli():
    assert GF(4) == GF(2, 2)
    assert GF(3**12, 2) == GF(3, 24)
    assert GF(np.int64(7)) == GF(7, 1) == Zmod(mpz(7))
    assert not Zmod(2**5000).is_field
    assert GF(2**521 - 1).word_modulus is None
    for bad in (
        lambda: GF(6),
        lambda: GF(36),
        lambda: GF(1),
        lambda: GF(-8),
        lambda: GF(2, 0),
        lambda: Zmod(0),
    ):
        with pytest.raises(DomainError):
            bad()
    with pytest.raises(LimitError):
        GF(2**5000)
    with pytest.raises(TypeError):
        GF(7.0)
