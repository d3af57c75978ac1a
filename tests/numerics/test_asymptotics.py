from fractions import Fraction as F
from math import comb

import gmpy2
import pytest
from gmpy2 import mpfr
from planted_growth import KINDS, fault

from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    ZZ,
    Balls,
    DomainError,
    UndecidedError,
    asymptotics,
    atan,
    exp,
    fix,
    gen,
    laplace,
    log,
    sqrt,
    tan,
)

x, z = gen(QQ), gen(ZZ)


@pytest.fixture(autouse=True)
def many_bits():
    with gmpy2.context(precision=300):
        yield


def is_near(found, expected, digits=15):
    return abs(found / expected - 1) < mpfr(10) ** -digits


def test_rooted_trees():
    found = asymptotics(fix(lambda t: z * MSET(t)), digits=20)
    assert is_near(found.growth, mpfr("2.95576528565199497471481752412319458837549230466"), 20)
    assert is_near(found.constant, mpfr("0.43992401257102530404090339143454476479808540794"), 20)
    assert (found.exponent, found.factorial, found.period) == (F(-3, 2), 0, 1)
    assert isinstance(found.exponent, F) and isinstance(found.growth, mpfr)


def test_apery_numbers():
    terms = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(70)]
    found = asymptotics(terms)
    assert is_near(found.growth, (1 + gmpy2.sqrt(2)) ** 4) and found.exponent == F(-3, 2)
    assert is_near(found(69), terms[69], 1)


def test_tangent_numbers():
    found, pi = asymptotics(laplace(tan(x))), gmpy2.const_pi()
    assert (found.factorial, found.exponent, found.period, found.residue) == (1, 0, 2, 1)
    assert is_near(found.growth, 2 / pi) and is_near(found.constant, 4 / pi) and found(4) == 0
    assert "f[n] ~ 1.27323954473516 * n! * 0.636619772367581^n for n = 1 mod 2  (an estimate" in str(found)
    assert r"0.636619772367581^{n}" in found._repr_latex_() and "estimate" in found._repr_latex_()


def test_signs():
    assert asymptotics(log(1 + 2 * x)[:40]).growth == -2
    found = asymptotics(atan(x)[:80])
    assert found.growth == 1j and is_near(found(7), mpfr(-1) / 7)


def test_rational_functions():
    found, root = asymptotics(x / (1 - x - x**2), digits=60), gmpy2.sqrt(5)
    assert is_near(found.growth, (1 + root) / 2, 60) and is_near(found.constant, 1 / root, 60)
    found = asymptotics(1 / ((1 - z) * (1 - z**2) * (1 - z**5)))
    assert (found.growth, found.exponent, found.period) == (1, 2, 1) and is_near(found.constant, mpfr(1) / 20)
    found = asymptotics(x / (1 + 8 * x**3) ** 2)
    assert (found.growth, found.period, found.residue) == (-2, 3, 1) and is_near(found.constant, mpfr(-1) / 6)
    assert asymptotics((1 - 3 * x) * (1 + x) ** 40 / ((1 - 3 * x) * (1 - 2 * x))).growth == 2


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        (lambda: MSET(z / (1 - z))[:300], r"exp\(2.5\d sqrt\(n\)\)"),
        (lambda: 1 / (1 - x + 2 * x**2), "oscillate"),
        (lambda: (1 / (1 - x + 2 * x**2))[:200], "oscillate"),
        (lambda: 2 / (1 - x) + 1 / (1 + x), "oscillate"),
        (lambda: [(3 + (-1) ** n) * n for n in range(60)], "modulo 2"),
        (lambda: laplace(exp(exp(x) - 1))[:90], "Bell"),
        (lambda: (log(1 - x) / (1 - x))[:90], "logarithm"),
        (lambda: [1, 2, 3], "more terms"),
        (lambda: [1] + [0] * 50, "zero"),
        (lambda: sqrt(1 - x) + x**10**6 / (1 - 2 * x), "starts only"),
    ],
)
def test_refusals(terms, reason):
    with pytest.raises(UndecidedError, match=reason):
        asymptotics(terms())


@pytest.mark.parametrize("ring", [RR(), Balls(80)], ids=str)
def test_the_digits_that_an_error_offers_can_be_had(ring):
    terms = (1 / sqrt(1 - gen(ring) / 2)).truncate(200)
    with pytest.raises(UndecidedError, match="digits=") as raised:
        asymptotics(terms, digits=30)
    digits = int(str(raised.value).partition("digits=")[2].partition(";")[0])
    assert is_near(asymptotics(terms, digits=digits).constant, gmpy2.rec_sqrt(gmpy2.const_pi()), digits)


def test_bad_input():
    for f, advice in ((1 + x, "list"), (1 / (1 - gen(GF(7))), "no size"), (sqrt(x) / (1 - x), r"x\*\*2")):
        with pytest.raises(DomainError, match=advice):
            asymptotics(f)
    with pytest.raises(DomainError, match="digits"):
        asymptotics(exp(x), digits=0)
    with pytest.raises(TypeError, match="list"):
        asymptotics(5)


def test_no_context_has_an_effect():
    terms = [comb(2 * n, n) for n in range(60)]
    with gmpy2.context(gmpy2.ieee(32), round=gmpy2.RoundUp):
        found = asymptotics(terms)
        text = str(found)
    assert found == asymptotics(terms) and text == str(found)


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 6, 7, 8, 12, 13, 14, 17], ids=lambda seed: KINDS[seed].__name__)
def test_planted(seed):
    assert fault(seed) in ("", "refused")
