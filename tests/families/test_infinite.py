"""Infinite sums, products and continued fractions, against finite ones."""

import random
import sys
from fractions import Fraction
from math import prod

import pytest

from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    ZZ,
    DomainError,
    IllFoundedError,
    LimitError,
    PolynomialRing,
    PrecisionError,
    Zmod,
    continued_fraction,
    exp,
    fix,
    gen,
    infinite_product,
    infinite_sum,
    series,
    solve,
    tan,
)

x, t = gen(ZZ), gen(QQ)
N = 40
RINGS = [ZZ, QQ, GF(2), Zmod(12), GF(998244353), GF(3, 2), PolynomialRing(ZZ, "u"), RR(200)]
SMALL = {
    "monomial": lambda z, k: k * z**k,
    "lambert": lambda z, k: z**k / (1 - z**k),
    "square": lambda z, k: -(z**k + z ** (2 * k + 1)) / (1 + z) ** 2,
    "dense": lambda z, k: z**k * series(lambda n: (n + k) % 3, z.ring),
    "dilated": lambda z, k: 3 * series(lambda n: n, z.ring)(z**k) * z ** (k % 2),
    "mixed": lambda z, k: [0, z**k, z ** (k + 3) * series([1] * 50, z.ring)][k % 3],
}


@pytest.mark.parametrize("ring", RINGS, ids=repr)
@pytest.mark.parametrize("name", SMALL)
def test_sums_and_products(ring, name):
    z = gen(ring)
    parts = [SMALL[name](z, k) for k in range(1, N)]
    assert infinite_sum(lambda k: SMALL[name](z, k), 1)[:N] == sum(parts)[:N]
    found = infinite_product(lambda k: 1 + SMALL[name](z, k))
    assert [found[n] for n in range(N)] == prod(1 + part for part in parts)[:N]


@pytest.mark.parametrize("ring", RINGS[:5], ids=repr)
@pytest.mark.parametrize("name", SMALL)
def test_continued_fractions(ring, name):
    z, count = gen(ring), 24

    def a(k):
        return 2 + z if k == 1 else z * (k % 2) + SMALL[name](z, k)

    def b(k):
        return (-1) ** k + SMALL[name](z, 1 + k % 2)

    finite = 0
    for k in range(count + 1, 0, -1):
        finite = a(k) / (b(k) + finite)
    assert continued_fraction(a, b)[:count] == finite[:count]


def test_known_expansions():
    assert infinite_product(lambda k: (1 - x**k) ** -k)[:9] == [1, 1, 3, 6, 13, 24, 48, 86, 160]
    assert infinite_product(lambda k: 1 / (1 - gen(GF(5)) ** k))[4:500:5] == [0] * 100
    assert infinite_product(lambda k: 1 + x ** (2**k), 0, order=lambda k: 2**k)[:300] == [1] * 300
    assert infinite_product(lambda k: exp(t**k / k))[:20] == [1] * 20
    assert continued_fraction(lambda k: t if k == 1 else -(t**2), lambda k: 2 * k - 1)[:30] == tan(t)[:30]
    assert continued_fraction(-x, 1)[:6] == [0, -1, -1, -2, -5, -14]
    assert continued_fraction(lambda k: x if k < 3 else 0, 1)[:4] == [0, 1, -1, 1]
    ratio = MSET((x**2 + x**3) / (1 - x**5)) / MSET((x + x**4) / (1 - x**5))
    assert continued_fraction(lambda k: x ** (k - 1), 1)[:200] == ratio[:200]


def test_unusual_orders():
    assert infinite_sum(lambda k: x**k, -2)[-3:2] == [0, 1, 1, 1, 1]
    assert infinite_product(lambda k: 1 + x**k, 0)[:5] == [2, 2, 2, 4, 4]
    assert infinite_sum(lambda k: x ** (k // 3), order=lambda k: k // 3)[:3] == [3, 3, 3]
    halves = infinite_sum(lambda k: k * x ** Fraction(k, 2), order=lambda k: Fraction(k, 2))
    assert halves[Fraction(7, 2)] == 7
    assert infinite_product(lambda k: 1)[:3] == [1, 0, 0]
    assert infinite_sum(lambda k: 5 if k == 0 else 0)[:3] == [5, 0, 0]
    assert infinite_sum(lambda k: infinite_sum(lambda j: x ** (j * k), 1), 1)[:7] == [0, 1, 2, 2, 3, 2, 4]


@pytest.mark.parametrize("ring", [ZZ, GF(998244353)], ids=repr)
def test_members_may_hold_the_unknown(ring):
    z = gen(ring)
    assert fix(lambda A: infinite_product(lambda k: 1 + z**k * A))[:8] == [1, 1, 2, 5, 12, 30, 77, 201]
    assert fix(lambda A: z + infinite_sum(lambda k: A**k, 2))[:8] == [0, 1, 1, 3, 11, 45, 197, 903]
    assert fix(lambda A: z * infinite_sum(lambda k: A**k))[:7] == [0, 1, 1, 2, 5, 14, 42]
    cayley = fix(lambda A: z * infinite_product(lambda k: (1 - z**k) ** -A[k], ring=ring))
    assert cayley[:20] == fix(lambda A: z * MSET(A))[:20]
    assert fix(lambda A: 1 + z + infinite_sum(lambda k: (A - 1) ** k, 2))[:6] == [1, 1, 1, 3, 11, 45]
    for phi in (
        lambda A: 1 + continued_fraction(lambda k: z * A**k, lambda k: 1 + z * A),
        lambda A: A * z + infinite_product(lambda k: 1 / (1 - z**k * A(z**k))),
        lambda A: z + infinite_sum(lambda k: infinite_sum(lambda j: A ** (j * k), 1), 2),
    ):
        terms = fix(phi)[:14]
        assert phi(series(terms, ring))[:14] == terms


def test_a_term_that_needs_itself():
    with pytest.raises(IllFoundedError):
        fix(lambda A: x + infinite_sum(lambda k: A**k, 1))[3]
    with pytest.raises(IllFoundedError, match=r"term\(3\).*outside"):
        fix(lambda A: t + infinite_sum(lambda k: A / 2**k if k < 4 else 0, 1, order=lambda k: max(1, k - 2)))[
            3
        ]


def test_the_first_members_may_hold_the_newest_term():
    reduced = fix(lambda A: t + exp(infinite_sum(lambda k: A(t**k) / k, 1)) - 1 - A)
    assert reduced[:60] == fix(lambda A: t + MSET(A, min_size=2))[:60]
    moebius = solve(lambda A: infinite_sum(lambda k: A(x**k), 1) - x)
    assert moebius[:11] == [0, 1, -1, -1, 0, -1, 1, -1, 0, 0, 1]
    found = solve(lambda A: infinite_product(lambda k: 1 + A(x**k)) - 1 / (1 - x), [0])[:30]
    assert prod(1 + series(found, ZZ)(x**k) for k in range(1, 30))[:30] == [1] * 30
    with pytest.raises(DomainError, match=r"term\(2\)"):
        fix(lambda A: x + infinite_sum(lambda k: x**k * A if k > 2 else x * (1 + A), 2))[:5]


@pytest.mark.parametrize(
    ("build", "culprit"),
    [
        (lambda: infinite_sum(lambda k: x ** (k - 1), 1), r"term\(1\)"),
        (lambda: infinite_sum(lambda k: x), r"term\(2\)"),
        (lambda: infinite_sum(lambda k: 1), r"term\(1\)"),
        (lambda: infinite_sum(lambda k: exp(t) * t ** min(k, 6)), r"term\(7\)"),
        (lambda: infinite_product(lambda k: 1 / (1 - x ** min(k, 4))), r"factor\(5\)"),
        (lambda: infinite_product(lambda k: 2 + x**k), r"factor\(1\)"),
        (lambda: infinite_sum(lambda k: x**k, order=lambda k: k % 5), r"order\(5\)"),
        (lambda: infinite_sum(lambda k: x**k if k < 5 else x ** (k + Fraction(1, 2))), r"term\(5\)"),
        (lambda: continued_fraction(lambda k: x if k < 5 else 1, 1), r"a\(5\)"),
        (lambda: continued_fraction(1, 1), r"a\(2\)"),
        (lambda: continued_fraction(x, lambda k: 1 if k < 4 else x), r"b\(4\)"),
    ],
)
def test_a_broken_promise_names_k(build, culprit):
    with pytest.raises(DomainError, match=culprit):
        build()[:10]


def test_deep_nesting():
    f = 1 + x
    for _ in range(1200):
        f = 1 + infinite_sum(lambda k, f=f: x**k * f, 1)
    assert f[:4] == [1, 1, 2, 4]


def test_bad_families():
    with pytest.raises(LimitError, match="grow"):
        infinite_sum(lambda k: x, order=lambda k: 1)[1]
    with pytest.raises(LimitError, match="grow"):
        infinite_sum(lambda k: 0, order=lambda k: 2 - Fraction(1, 2) ** (k > 99))[2]
    with pytest.raises(LimitError, match="grow"):
        infinite_sum(lambda k: 0, -(10**9))
    with pytest.raises(TypeError, match="function of k"):
        infinite_sum(x)
    with pytest.raises(TypeError, match=r"term\(5\)"):
        infinite_sum(lambda k: x**k if k < 5 else None)[5]
    with pytest.raises(TypeError, match="ring="):
        infinite_sum(lambda k: x**k if k < 5 else t**k / 2)[5]
    assert infinite_sum(lambda k: x**k if k < 5 else t**k / 2, ring=QQ)[5] == Fraction(1, 2)


def test_truncated_members():
    assert infinite_sum(lambda k: x**k * series([1, 1], ZZ, prec=3)).prec == 3
    late = infinite_product(lambda k: (1 + x**k).truncate(6) if k == 4 else 1 + x**k)
    assert late[:6] == [1, 1, 1, 2, 2, 3]
    with pytest.raises(PrecisionError, match=r"factor\(4\)"):
        late[6]


@pytest.mark.parametrize("build", [infinite_sum, infinite_product, lambda f: continued_fraction(f, 1)])
def test_each_member_is_made_once_and_a_failure_loses_nothing(build):
    def member(k):
        small = x**k * (series([1] * 40, ZZ) if k % 2 else 1)
        return 1 + small if build is infinite_product else small

    calls = []

    def fragile(k):
        calls.append(k)
        if calls.count(k) == 1 and k == 5:
            raise KeyboardInterrupt
        return member(k)

    f = build(fragile)
    with pytest.raises(KeyboardInterrupt):
        f[30]
    assert f[:31] == build(member)[:31]
    calls.remove(5)
    assert calls == list(range(calls[0], calls[-1] + 1))
    assert calls[-1] <= 30


@pytest.mark.parametrize(
    "build",
    [
        lambda: infinite_sum(lambda k: SMALL["mixed"](x, k) + (k % 3 == 1) * SMALL["lambert"](x, k), 1),
        lambda: infinite_sum(lambda k: SMALL["lambert"](x, k), 1),
        lambda: infinite_product(lambda k: 1 + SMALL["dense" if k % 2 else "lambert"](x, k)),
        lambda: continued_fraction(lambda k: x / (1 - k * x), lambda k: 1 + x),
    ],
)
def test_an_interrupt_at_any_line_loses_nothing(build):
    expected, rng = build()[:10], random.Random(0)

    def trace(frame, event, _):
        if not frame.f_globals["__name__"].startswith("relaxed.families"):
            return None
        if event == "line" and rng.random() < 0.002:
            raise KeyboardInterrupt
        return trace

    for _ in range(15):
        f, found, before = build(), None, sys.gettrace()
        while found is None:
            try:
                sys.settrace(trace)
                found = f[:10]
            except KeyboardInterrupt:
                continue
            finally:
                sys.settrace(before)
        assert found == expected
