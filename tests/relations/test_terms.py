"""Terms from a recurrence have the values and the errors of the direct way."""

import pickle
from fractions import Fraction
from functools import partial
from itertools import product
from math import comb

import gmpy2
import pytest

from relaxed import (
    GF,
    QQ,
    ZZ,
    DomainError,
    LimitError,
    NotInvertibleError,
    SeriesError,
    borel,
    exp,
    fix,
    gen,
    hadamard,
    hypergeometric,
    laplace,
    linear_ode,
    log,
    recurrence,
    revert,
    sin,
    solve,
    sqrt,
)
from relaxed.relations.terms.integrality import is_plainly_integral

WORD, SMALL = GF(998244353), GF(503)
HALF = Fraction(1, 2)
HOW = "steps", "jumps"


def motzkin(x):
    return fix(lambda M: 1 + x * M + x**2 * M**2)


def ternary(x):
    return fix(lambda T: 1 + x * T**3)


def apery(x):
    return recurrence(
        lambda n: [n**3, -(2 * n - 1) * (17 * n**2 - 17 * n + 5), (n - 1) ** 3], [1], ring=x.ring
    )


INTEGRAL = {
    "motzkin": motzkin,
    "apery": apery,
    "closed form": lambda x: (1 - sqrt(1 - 4 * x)) / (2 * x),
    "odd": lambda x: revert(x - x**3),
    "pole": lambda x: ternary(x) / x**3,
    "late term": lambda x: motzkin(x) + x**90,
    "hadamard": lambda x: hadamard(motzkin(x), laplace(1 / (1 - x - x**2))),
    "implicit": lambda x: solve(lambda y: (1 - 4 * x) * y.derivative() - 2 * y, [1]),
    "fractional exponents": lambda x: fix(lambda A: 1 + x**HALF * A**2),
    "polynomial": lambda x: hadamard(motzkin(x), 1 + x**5),
    "constant": lambda x: hadamard(1 / (1 - x**2 - x**4), x**2 / (1 - 3 * x**2) ** 2),
    "converted": lambda x: motzkin(gen(ZZ)).change_ring(x.ring),
}
FRACTIONAL = {
    "exp": lambda x: exp(x + x**2 / 2),
    "mixed": lambda x: sin(x) + log(1 - x),
    "borel": lambda x: borel(motzkin(x)),
    "airy": lambda x: linear_ode([-x, 0, 1], [1, 2]),
    "resonance": lambda x: solve(lambda y: x * y.derivative() - (50 + x) * y, {50: 1}),
    "converted fractions": lambda x: exp(gen(QQ) / 3).change_ring(x.ring),
}


def reads(f):
    return f[301], f[302], f[299], f[430:437:3], f[400:404], pickle.loads(pickle.dumps(f))[450]


@pytest.mark.parametrize(
    ("name", "ring"),
    [(name, ring) for name in INTEGRAL for ring in (ZZ, WORD)]
    + [(name, ring) for name in FRACTIONAL for ring in (QQ, WORD)]
    + [("exp", GF(2**89 - 1))],
    ids=str,
)
def test_values(name, ring, by_recurrence):
    build = (INTEGRAL | FRACTIONAL)[name]
    direct = build(gen(ring))
    expected, _ = by_recurrence(lambda: reads(direct))
    for how in HOW:
        found, is_served = by_recurrence(lambda: reads(build(gen(ring))), how)
        assert is_served and repr(found) == repr(expected) and type(found[0]) is type(ring.zero)
    terms, is_served = by_recurrence(lambda: build(gen(ring))[:300], "steps")
    assert terms == direct[:300] and (is_served or name == "converted fractions")


def outcome(read):
    try:
        return read()
    except SeriesError as error:
        return type(error), error.index, str(error)


@pytest.mark.parametrize(
    ("ring", "build"),
    [
        (ZZ, lambda x: sqrt(1 + 4 * x + 2 * x**70)),
        (ZZ, lambda x: 2 * sqrt(1 + 2**200 * x**2 + x**41)),
        (ZZ, lambda x: 2 * ((motzkin(x) * 2 + x**100) / 2)),
        (ZZ, lambda x: recurrence(lambda n: [2 * n, -n], [2**150], ring=ZZ)),
        # Only term 101 is no integer.
        (
            ZZ,
            lambda x: recurrence(
                lambda n: [(n - 101) ** 2 * 2 + 2, -((n - 102) ** 2 * 2 + 2)], [1] * 3, ring=ZZ
            ),
        ),
        (ZZ, lambda x: recurrence(lambda n: [n + 1, 0, -4 * n], [1, 2**40 * 3**30], ring=ZZ)),
        (QQ, lambda x: recurrence(lambda n: [n - 120, 1], [1]) * motzkin(x)),
        (QQ, lambda x: solve(lambda y: x * y.derivative() - (100 + x) * y) + motzkin(x)),
        (QQ, lambda x: hypergeometric([HALF], [-130], x)),
        (GF(397), lambda x: exp(x) * motzkin(x)),
        (GF(401), lambda x: exp(x).derivative(2)),
        (GF(397), lambda x: laplace(borel(motzkin(x)))),
        (GF(601), lambda x: recurrence(lambda n: [2 * n + 1, -2 * n - 1], [1], ring=x.ring)),
        (GF(601), lambda x: recurrence(lambda n: [2 * n + 1, -n], [1]).change_ring(x.ring)),
    ],
)
def test_errors(ring, build, by_recurrence):
    for key, hows in ((400, HOW), (slice(401), ["steps"])):
        read = partial(outcome, lambda key=key: build(gen(ring))[key])
        expected, _ = by_recurrence(read)
        assert isinstance(expected, tuple)
        for how in hows:
            assert by_recurrence(read, how)[0] == expected


@pytest.mark.parametrize("build", [ternary, motzkin, lambda x: ternary(gen(ZZ)).change_ring(x.ring)])
def test_past_a_multiple_of_p_in_the_recurrence(build, by_recurrence):
    indices = [251, 340, 501, 503, 1010]
    expected, _ = by_recurrence(lambda: build(gen(SMALL))[:1011])
    for n, how in product(indices, HOW):
        assert by_recurrence(lambda n=n: build(gen(SMALL))[n], how) == (expected[n], True)


@pytest.mark.parametrize(
    ("build", "is_proved"),
    [
        (lambda x: sqrt(1 - 2 * x - 3 * x**2), True),
        (lambda x: (1 - x - sqrt(1 - 2 * x - 3 * x**2)) / (2 * x**2), True),
        (lambda x: (1 - 9 * x) ** Fraction(1, 3), True),
        (lambda x: sqrt(1 + 4 * x + 2 * x**70), False),
        (lambda x: (2 * motzkin(x) + x**100) / 2, False),
    ],
)
def test_integers_by_the_equation_alone(build, is_proved):
    assert is_plainly_integral(build(gen(ZZ))._node) == is_proved


def test_terms_too_far_for_any_other_way():
    p = 2**26 + 15
    x = gen(GF(p))
    assert exp(x)[p - 1] == p - 1
    # By Lucas's theorem, and by the congruence of Apéry numbers a(p - 1 - n) = a(n).
    assert ternary(x)[p + 2] == comb(3, 1) * comb(6, 2) * pow(5, -1, p) % p
    assert apery(x)[p - 4] == 1445
    n = 100_000
    assert fix(lambda C: 1 + gen(ZZ) * C**2)[n] * (n + 1) == gmpy2.comb(2 * n, n)
    with pytest.raises(LimitError):
        motzkin(gen(ZZ))[10**12]
    with pytest.raises(NotInvertibleError) as caught:
        sqrt(1 + 4 * gen(ZZ) + 2 * gen(ZZ) ** 50)[10**6]
    assert caught.value.index == 100


def test_recurrence():
    assert recurrence(lambda n: [n + 1, 2 - 4 * n], [1], ring=ZZ)[:6] == [1, 1, 2, 5, 14, 42]
    assert recurrence(lambda n: [n / 2, -1], [1], ring=ZZ)[:3] == [1, 2, 2]
    assert recurrence(lambda n: [1, -1, -1], [0, 1], ring=WORD)[10**18] == 23849548
    assert recurrence(lambda n: [n - 2, -1], [1, 1, 7]).ring is QQ
    assert recurrence(lambda n: [1, n], [], ring=ZZ)[:3] == [0, 0, 0]


@pytest.mark.parametrize(
    ("error", "coefficients"),
    [
        (TypeError, [1, -1]),
        (TypeError, lambda n: n + 1),
        (DomainError, lambda n: []),
        (DomainError, lambda n: [0, n]),
        (DomainError, lambda n: [1, 1 / (n + 1)]),
        (DomainError, lambda n: [1, 2**n]),
        (DomainError, lambda n: [1, gen(QQ)]),
    ],
)
def test_a_bad_recurrence(error, coefficients):
    with pytest.raises(error):
        recurrence(coefficients, [1], ring=QQ)
