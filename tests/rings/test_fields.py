"""Factoring, towers, roots and the guards on FLINT."""

import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

from relaxed import gen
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
    Zmod,
    adjoin_parameters,
    adjoin_root,
    dense,
    factor,
    generators,
    parameters,
    specializations,
    substitute,
)

K = NumberField([-2, 0, 1], "a")
L = NumberField([-3, 0, 1], "b", K)
F = FractionField(QQ, "s t")
(a,), (b,), (s, t) = K.gens, L.gens, F.gens
W = NumberField([-1 / s, 0, 1], "w", F)
(w,) = W.gens


@pytest.mark.parametrize(
    ("field", "irreducibles"),
    [
        (QQ, [[mpq(1, 2), 1], [-2, 0, 1], [1, 1, 0, 1]]),
        (GF(2), [[0, 1], [1, 1], [1, 1, 1]]),
        (GF(2**127 - 1), [[3, 1], [1, 0, 1]]),
        (GF(4), [[GF(4).gens[0], 1], [1, 1, 0, 1]]),
        (F, [[s / t, 1], [-s, 0, 1], [1, 1 / (s + t), 1]]),
        (FractionField(GF(2), "s"), [[1, 1], [FractionField(GF(2), "s").gens[0], 0, 1]]),
        (K, [[a, 1], [-a, 1], [-3, 0, 1], [1, a, 1], [1, -a, 1]]),
        (L, [[a + b, 1], [a - b, 1], [-a * b, 1], [-5, 0, 1]]),
        (W, [[w, 1], [-w, 1], [-t, 0, 1]]),
        (NumberField([-w, 0, 1], "v", W), [[w, 1], [-t * w, 0, 1]]),
    ],
    ids=lambda value: "" if isinstance(value, list) else repr(value),
)
def test_planted_factors_are_found(field, irreducibles):
    rng = random.Random(1)
    planted = {tuple(map(field, f)): rng.randint(1, 3) for f in irreducibles}
    polynomial = [field(3)]
    for f, multiplicity in planted.items():
        for _ in range(multiplicity):
            polynomial = dense.product(field, polynomial, f)
    assert {tuple(f): multiplicity for f, multiplicity in factor(field, polynomial)} == planted


@pytest.mark.parametrize("ring", [ZZ, Zmod(8), RR(), PolynomialRing(QQ, "u")], ids=repr)
def test_factoring_needs_an_exact_field(ring):
    with pytest.raises(DomainError):
        factor(ring, [1, 0, 1])


def test_bad_fields_are_refused():
    for build in (
        lambda: NumberField([-1, 0, 1]),
        lambda: NumberField([0, 0, 1]),
        lambda: NumberField([-8, 0, 1], "c", K),
        lambda: NumberField([5, 0]),
        lambda: NumberField([-3, 0, 1], "a", K),
        lambda: NumberField([1, 1, 1], "c", GF(2)),
        lambda: FractionField(Zmod(4), "s"),
        lambda: FractionField(K, "s"),
        lambda: PolynomialRing(ZZ, ""),
        lambda: PolynomialRing(ZZ, "u u"),
        lambda: PolynomialRing(ZZ, "u+v"),
        lambda: RR(1),
    ):
        with pytest.raises(DomainError):
            build()


def test_chosen_roots():
    assert QQ.root(mpq(-8, 27), 3) == mpq(-2, 3)
    assert K.root(K(2), 2) == a
    assert K.root(K(4), 2) == 2
    assert L.root(L(6), 2) == a * b
    assert (s**2 / (1 - t) ** 2) ** Fraction(1, 2) == s / (1 - t)
    assert GF(13).root(3, 2) == 4
    assert GF(101).power(GF(101).root(2, 10**18 + 1), 10**18 + 1) == 2
    assert Zmod(15).root(4, 2) == 2
    assert Zmod(8).roots([7, 0, 1]) == [1, 3, 5, 7]
    assert ZZ.roots([-1, 1, 2]) == [-1]
    assert RR().root(RR()(-8), 3) == -2
    assert CC().root(CC().mul(CC()(2), CC()(-2)), 2) == 2j
    assert RR().roots([0, 0, -4, 0, 1]) == [-2, 0, 2]
    assert CC().roots([1, 0, 1]) == [-1j, 1j]
    assert CC().roots([-1, -2j, 1]) == [1j]
    for ring, value, degree in [
        (QQ, 2, 2),
        (ZZ, -4, 2),
        (ZZ, 2, 10**30),
        (GF(7), 3, 2),
        (K, 3, 2),
        (RR(), -1, 2),
    ]:
        with pytest.raises(DomainError, match="no root"):
            ring.root(ring(value), degree)


def test_floating_functions():
    real, complex_ = RR(100), CC(100)
    for ring, point in [(real, 1), (real, Fraction(-1, 3)), (complex_, -2), (complex_, 1e-9j)]:
        value = ring.function("lambertw", ring(point))
        assert abs(ring.sub(ring.mul(value, ring.function("exp", value)), ring(point))) < 2**-96
    for name, point in [("log", -1), ("asin", 2), ("atanh", 1), ("lambertw", -1), ("exp", 1e300)]:
        with pytest.raises(DomainError):
            real.function(name, real(point))
    with pytest.raises(DomainError):
        real(float("nan"))


def test_what_would_abort_flint_raises():
    with pytest.raises(DomainError):
        Zmod(2**70).roots([1, 0, 1])
    with pytest.raises(DomainError):
        GF(7).roots([7, 14])
    (u,) = PolynomialRing(Zmod(4), "u").gens
    with pytest.raises(NotInvertibleError):
        (2 * u) / (2 * u)
    with pytest.raises(DomainError):
        u.ring.root(u * u, 2)
    (v,) = PolynomialRing(ZZ, "v").gens
    for job in (
        lambda: (v**10**18 - 1) / (v - 1),
        lambda: (s**10**18 - 1) / (s - 1),
        lambda: (v**10**18).coefficients(),
        lambda: (v**10**18)(2),
        lambda: (1 + v) ** 10**9,
        lambda: (1 + a) ** 10**18,
        lambda: K.root(a, 10**9),
    ):
        with pytest.raises(LimitError):
            job()


def test_adjoining():
    field = adjoin_parameters(L, ["c"])
    c = generators(field)["c"]
    larger, root = adjoin_root(field, [-c * a, field.zero, field.one], "r")
    largest = adjoin_parameters(larger, ["d"])
    assert parameters(largest) == ("c", "d")
    assert largest(root * b) ** 4 == 18 * c**2
    assert adjoin_root(K, [a, K.one], "r") == (K, -a)


def test_specializing():
    def values(field, element, **given):
        return [substitute(element, *way) for way in specializations(field, given)]

    assert set(values(W, w + t, s=4)) == {t + Fraction(1, 2), t - Fraction(1, 2)}
    assert [v * v for v in values(W, w, s=2, t=0)] == [Fraction(1, 2)]
    assert set(values(W, w, s=W(t) ** 2)) == {1 / t, -1 / t}
    assert values(F, s * t, s=a) == [a * t]
    field = adjoin_parameters(K, ["c"])
    assert values(field, generators(field)["c"] * a, c=a) == [2]
    assert values(field, generators(field)["c"] * a, c=field(a)) == [2]
    with pytest.raises(NotInvertibleError):
        values(W, w, s=0)
    for bad in ({"z": 1}, {"s": s + 1}):
        with pytest.raises(DomainError):
            specializations(W, bad)


def test_a_minimal_polynomial_is_a_list():
    (u,) = PolynomialRing(QQ, "u").gens
    for polynomial in ("a^2 - 2", u**2 - 2, gen(QQ) ** 2 - 2):
        with pytest.raises(TypeError, match="coefficients"):
            NumberField(polynomial)


def test_functions_and_powers_give_no_negative_zero():
    ring = CC(100)
    values = [ring.function(name, ring(a)) for name in ("cos", "sin", "cosh") for a in (0, 3, -3, 3j)]
    values += [ring.power(ring(a), n) for a in (-1, 1j, -1j) for n in range(-3, 4)]
    zeros = [part for c in values for part in (c.real, c.imag) if part == 0]
    assert zeros and not any(part.is_signed() for part in zeros)
