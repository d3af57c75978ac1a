"""Laurent polynomials and polynomials modulo a degree, against plain ones."""

import pickle
from fractions import Fraction
from random import Random

import pytest

from relaxed import GF, QQ, ZZ, DomainError, NotInvertibleError, PolynomialRing, PrecisionError, Zmod
from relaxed.rings import common_ring

BASES = [ZZ, QQ, GF(101), Zmod(100)]


def drawn(ring, random):
    monomials = [tuple(random.randrange(4) for _ in ring.names) for _ in range(5)]
    return ring._import({e: ring.base(random.randint(-9, 9)) for e in monomials})


@pytest.mark.parametrize("base", BASES, ids=repr)
@pytest.mark.parametrize("names", ["u", "u v"])
def test_laurent_arithmetic(base, names):
    plain, ring, random = PolynomialRing(base, names), PolynomialRing(base, names, laurent=True), Random(0)
    m = ring.gens[0] ** 2 * ring.gens[-1]
    rows = [drawn(plain, random) for _ in range(8)]
    p, q = rows[:2]
    assert (p / m * (q / m) + p / m) * m**2 == p * q + p * m and hash(p / m * m) == hash(p)
    assert (p / m * (1 + m)) / (1 / m + 1) == p and (m * m**-1).ring._constant(m * m**-1) == 1
    assert (p / m).derivative("u") * m**2 == p.derivative("u") * m - p * m.derivative("u")
    assert ring.adams(p / m, 2) == plain.adams(p, 2) / m**2
    shifted = [c / m**n for n, c in enumerate(rows)]
    products = ring.multiply(shifted, shifted, 2, 9)
    assert [c * m**n for n, c in enumerate(products, 2)] == plain.multiply(rows, rows, 2, 9)


def test_a_laurent_polynomial():
    (w,) = PolynomialRing(ZZ, "w", laurent=True).gens
    p = (w - 1 / w) ** 2
    assert (str(p), p[-2], p[-3], p.degree(), p(Fraction(2))) == ("w^-2 - 2 + w^2", 1, 0, 2, Fraction(9, 4))
    assert (p ** Fraction(1, 2)) ** 2 == p and pickle.loads(pickle.dumps(p)) == p
    for bad in (p.coefficients, lambda: PolynomialRing(ZZ, "w")(p)):
        with pytest.raises(DomainError):
            bad()


@pytest.mark.parametrize("base", BASES, ids=repr)
@pytest.mark.parametrize("names", ["u", "u v"])
@pytest.mark.parametrize("prec", [1, 2, 5])
def test_arithmetic_modulo_a_degree(base, names, prec):
    plain, ring, random = PolynomialRing(base, names), PolynomialRing(base, names, prec=prec), Random(0)
    rows = [drawn(plain, random) for _ in range(8)]
    cut = list(map(ring, rows))
    assert cut[0].terms() == [term for term in rows[0].terms() if sum(term[0]) < prec]
    assert ring.multiply(cut, cut, 2, 9) == list(map(ring, plain.multiply(rows, rows, 2, 9)))
    assert ring.dot(cut, cut) == ring(plain.dot(rows, rows)) and ring.adams(cut[0], 2) == ring(
        plain.adams(rows[0], 2)
    )
    for first in (1, 3):
        divisor = first + cut[1] * ring.gens[0]
        assert cut[0] * divisor / divisor == cut[0]
    with pytest.raises(NotInvertibleError):
        ring.gens[0] / ring.gens[0]


def test_roots_and_functions_modulo_a_degree():
    ring = PolynomialRing(QQ, "d e", prec=4)
    d, e = ring.gens
    p = 4 + d - e * d
    assert (p ** Fraction(1, 2)) ** 2 == p and sorted(r[0, 0] for r in ring.roots([-p, 0, 1])) == [-2, 2]
    assert ring.function("log", ring.function("exp", d + e)) == d + e
    assert ring.function("sin", d) == d - d**3 / 6 and ring.function("cosh", d) == 1 + d**2 / 2
    with pytest.raises(DomainError):
        (d * d) ** Fraction(1, 2)
    with pytest.raises(PrecisionError):
        p[2, 2]
    with pytest.raises(DomainError, match="dropped"):
        p(1, 1)


def test_where_the_kinds_meet():
    def ring(names, **options):
        return PolynomialRing(ZZ, names, **options)

    for first, second, expected in [
        (ring("u"), ring("u", laurent=True), "ZZ[u, 1/u]"),
        (ring("u", prec=3), ring("u", prec=2), "ZZ[u]/u^2"),
        (ring("u v", prec=3), ring("u"), "ZZ[u, v]/(u, v)^3"),
        (ring("u v"), ring("u", prec=3), "ZZ[u]/u^3[v]"),
        (ring("u", prec=3), QQ, "QQ[u]/u^3"),
    ]:
        assert repr(common_ring(first, second)) == repr(common_ring(second, first)) == expected
    with pytest.raises(TypeError):
        common_ring(ring("u", prec=3), ring("u", laurent=True))
    for options in ({"prec": 0}, {"prec": 2, "laurent": True}):
        with pytest.raises(DomainError):
            ring("u", **options)
