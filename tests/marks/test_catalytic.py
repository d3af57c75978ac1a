"""Equations with catalytic variables, written as papers print them, against counts found another way."""

from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import comb, factorial

import pytest

from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    ZZ,
    DomainError,
    FractionField,
    NotInvertibleError,
    NumberField,
    PolynomialRing,
    Zmod,
    fix,
    gen,
    infinite_sum,
    series,
    solve,
    unknown,
)

t = gen(ZZ, "t")
(u,) = PolynomialRing(ZZ, "u").gens
MAPS = [2 * 3**n * factorial(2 * n) // (factorial(n) * factorial(n + 2)) for n in range(24)]


def walks(steps, length):
    """For each length, how many walks in the quadrant end at each point."""
    counts = [Counter({(0, 0): 1})]
    for _ in range(length - 1):
        counts.append(Counter())
        for (i, j), c in counts[-2].items():
            counts[-1].update({(i + p, j + q): c for p, q in steps if i + p >= 0 <= j + q})
    return [sorted(row.items()) for row in counts]


@pytest.mark.parametrize(
    "removal",
    [
        lambda M: t * u * (u * M - M(u=1)) / (u - 1),
        lambda M: t * u / (u - 1) * (u * M - M(u=1)),
        lambda M: u / (u - 1) * t * (u * M - M(u=1)),
        lambda M: (u - 1) ** -1 * (u * M - M(u=1)) * u * t,
        lambda M: (M(u=1) - u * M) * (1 / (1 - u)) * u * t,
        lambda M: t * u**2 * M / (u - 1) - t * u * M(u=1) / (u - 1),
        lambda M: t * u * (u * M / (u - 1) + M(u=1) / (1 - u)),
        lambda M: t * u * (u + 1) / (u**2 - 1) * u * M - (t * (u - 1)) ** -1 * t**2 * u * M(u=1),
        lambda M: t * u * (1 - t) / ((u - 1) * (1 - t)) * (u * M - M(u=1)),
    ],
)
def test_planar_maps_in_any_order_of_factors(removal):
    M = fix(lambda M: 1 + t * u**2 * M**2 + removal(M))
    assert M(u=1)[:24] == MAPS and M(u=1).ring is ZZ
    assert solve(lambda M: 1 + t * u**2 * M**2 + removal(M) - M)(u=1)[:10] == MAPS[:10]


def test_planar_maps_multiplied_through_and_declared():
    M = solve(lambda M: (u - 1) * (1 + t * u**2 * M**2 - M) + t * u * (u * M - M(u=1)))
    N = unknown(u.ring)
    N.define(1 + t * u**2 * N**2 + t * u / (u - 1) * (u * N - N(u=1)))
    assert M(u=1)[:24] == N(u=1)[:24] == MAPS
    assert M.agrees(1 + t * u**2 * M**2 + t * u * u * M / (u - 1) - t * u * M(u=1) / (u - 1), 12)


@pytest.mark.parametrize(
    "ring",
    [
        *(PolynomialRing(base, "u") for base in (QQ, GF(101), GF(2**127 - 1), Zmod(100), GF(9))),
        PolynomialRing(NumberField([-2, 0, 1]), "u"),
        PolynomialRing(ZZ, "u", laurent=True),
        PolynomialRing(PolynomialRing(ZZ, "d", prec=2), "u"),
        PolynomialRing(PolynomialRing(ZZ, "u"), "v"),
        FractionField(QQ, "u"),
    ],
    ids=repr,
)
def test_planar_maps_in_each_ring(ring):
    v = ring(u)
    counts = fix(lambda M: 1 + t * v**2 * M**2 + t * v / (v - 1) * (v * M - M(u=1)))(u=1)
    assert counts[:9] == list(map(counts.ring, MAPS[:9]))


def test_planar_maps_with_rounding():
    v, x = PolynomialRing(RR(), "u").gens[0], 0.1 * gen(RR())
    counts = fix(lambda M: 1 + x * v**2 * M**2 + x * v / (v - 1) * (v * M - M(u=1)))(u=1)
    assert float(counts[14]) == pytest.approx(MAPS[14] / 10**14, rel=1e-10)
    with pytest.raises(NotInvertibleError):
        (v * v - 1.0001) / (v - 1)


def test_two_stack_sortable_permutations():
    expected = [0, 1, 2, 6, 22, 91, 408]
    assert fix(lambda F: t * u * (1 + F) * (1 + (F - F(u=1)) / (u - 1)))(u=1)[:7] == expected
    zeilberger = fix(lambda P: 1 / (1 - t * u) + t * u / (1 - u) ** 2 * (P(u=1) - u * P) * (P(u=1) - P))
    assert zeilberger(u=1)[1:7] == expected[1:]


def test_gessel_walks():
    a, b = PolynomialRing(ZZ, "a b").gens
    Q = fix(
        lambda Q: 1 + t * ((a + a * b) * Q + (Q - Q(a=0)) / a + (Q - Q(a=0) - Q(b=0) + Q(a=0, b=0)) / (a * b))
    )
    assert Q(a=0, b=0)[:9] == [1, 0, 2, 0, 11, 0, 85, 0, 782]
    assert [c.terms() for c in Q[:14]] == walks([(1, 0), (1, 1), (-1, 0), (-1, -1)], 14)


@pytest.mark.parametrize("laurent", [False, True])
def test_kreweras_walks_by_their_kernel(laurent):
    a, b = PolynomialRing(ZZ, "a b", laurent=laurent).gens
    for Q in (
        fix(lambda Q: 1 + t * (1 / a + 1 / b + a * b) * Q - t / a * Q(a=0) - t / b * Q(b=0)),
        fix(lambda Q: (1 - t / a * Q(a=0) - t / b * Q(b=0)) / (1 - t * (1 / a + 1 / b + a * b))),
        solve(lambda Q: (a * b - t * (a + b + a**2 * b**2)) * Q - a * b + t * a * Q(b=0) + t * b * Q(a=0)),
    ):
        assert [c.terms() for c in Q[:10]] == walks([(-1, 0), (0, -1), (1, 1)], 10)


def test_baxter_permutations():
    u, v = PolynomialRing(ZZ, "u v").gens
    F = fix(lambda F: t * u * v + t * u * v / (1 - u) * (F(u=1) - F) + t * u * v / (1 - v) * (F(v=1) - F))
    assert F(u=1, v=1)[:8] == [0, 1, 2, 6, 22, 92, 422, 2074]


def test_substitutions_that_mix_marks():
    u, v = PolynomialRing(ZZ, "u v", laurent=True).gens
    F = fix(lambda F: u * v + t * F(u=u * v) + 2 * t * F(v=v / u))
    row = Counter({(1, 1): 1})
    for n in range(7):
        assert F[n].terms() == sorted(row.items())
        row, earlier = Counter(), row
        for (i, j), c in earlier.items():
            row.update({(i, i + j): c})
            row.update({(i - j, j): 2 * c})


def test_adding_a_slice():
    """Partitions: the next part is no larger than the last, which u marks."""
    F = fix(lambda F: t * u / (1 - t * u) + t * u / (1 - t * u) * (F(u=1) - F(u=t * u)))
    assert F(u=1)[:10] == [0, 1, 2, 3, 5, 7, 11, 15, 22, 30]


def test_a_derivative_in_an_equation():
    A = fix(lambda A: 1 + t * (A + u * (1 - u) * A.derivative(u) + u * t * A.derivative()))
    for n in range(1, 7):
        descents = Counter(sum(p[i] > p[i + 1] for i in range(n - 1)) for p in permutations(range(n)))
        assert A[n].coefficients() == [descents[k] for k in range(n)]


def test_a_coefficient_in_an_equation():
    F = fix(lambda F: 1 + t * u * F + t * (F - F.coefficient(u=0)) / u)
    assert F.coefficient(u=0)[:9] == [1, 0, 1, 0, 2, 0, 5, 0, 14]


def test_the_newest_term_at_values_of_the_marks():
    a, b = PolynomialRing(QQ, "a b").gens
    for side, initial in [
        (lambda F: F + F(a=1) - 2 / (1 - t * a) - t * F**2, None),
        (lambda F: F * F(a=1, b=1) - 1 - t * a * b * F, [1]),
        (lambda F: 2 * F + F(a=b, b=a) - 1 / (1 - t * a), None),
        (lambda F: F + 2 * F(a=0) + 3 * F(b=0) - 1 / (1 - t * (a + b)), None),
    ]:
        F = solve(side, initial)
        assert side(F)[:5] == [0] * 5 and F[4]


def test_an_equation_with_marks_is_online():
    asked = []
    weights = series(lambda n: asked.append(n) or 1, ZZ)
    M = fix(lambda M: 1 + t * weights * u**2 * M(u=u * t) * M + t * u * (u * M - M(u=1)) / (u - 1))
    assert M(u=1)[6] and max(asked) == 5


def test_path_length_by_a_mark_modulo_a_degree():
    (d,) = PolynomialRing(ZZ, "d", prec=2).gens
    B = fix(lambda B: 1 + t * B((1 + d) * t) ** 2)
    assert B.coefficient(d=1)[:80] == [4**n - (3 * n + 1) * comb(2 * n, n) // (n + 1) for n in range(80)]


def test_a_variance_modulo_a_degree_is_that_of_the_whole_polynomial():
    (d,) = PolynomialRing(QQ, "d", prec=3).gens
    whole, cut = (fix(lambda A, v=v: t * (1 + A) * (v + A)) for v in (u, 1 + d))
    assert cut[:30] == whole(u=1 + d)[:30]
    assert cut.coefficient(d=2)[:30] == (whole.derivative(u).derivative(u)(u=1) * Fraction(1, 2))[:30]


def test_marks_under_a_multiset():
    T = fix(lambda T: t * u + t * MSET(T, min_size=1))
    assert T(u=1)[:8] == [0, 1, 1, 2, 4, 9, 20, 48] and T.coefficient(u=2)[:8] == [0, 0, 0, 1, 2, 4, 6, 9]


def test_a_theta_function_with_a_laurent_mark():
    (w,) = PolynomialRing(ZZ, "w", laurent=True).gens
    theta = 1 + infinite_sum(lambda n: (w ** (2 * n) + w ** (-2 * n)) * t ** (n * n), 1)
    assert theta[:5] == [1, w**2 + w**-2, 0, 0, w**4 + w**-4]
    assert theta(w=1)[:5] == [1, 2, 0, 0, 2] and theta(w=1 / w)[:10] == theta[:10]


def test_errors_name_the_term():
    wrong = fix(lambda M: 1 + t * u**2 * M**2 + t * u * (u * M - M(u=2)) / (u - 1))
    with pytest.raises(NotInvertibleError, match=r"exponent 2: cannot divide .* by -1 \+ u") as caught:
        wrong[5]
    assert caught.value.index == 2 and wrong[1] == u + u**2
    with pytest.raises(DomainError, match=r"v is no mark of a series over ZZ\[u\]; use u"):
        fix(lambda M: 1 + t * u * M(v=1))
    with pytest.raises(DomainError, match="does not converge"):
        fix(lambda M: 1 + t * u * M(u=1 / t))[3]
    (d,) = PolynomialRing(ZZ, "d", prec=3).gens
    with pytest.raises(DomainError, match="fewer degrees"):
        fix(lambda B: 1 + t * d * B.derivative(d))
