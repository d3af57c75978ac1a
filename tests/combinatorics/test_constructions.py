"""The constructions, against listing the objects."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import (
    CYC,
    GF,
    MSET,
    PSET,
    QQ,
    RR,
    SEQ,
    SET,
    ZZ,
    DomainError,
    NotInvertibleError,
    PolynomialRing,
    fix,
    gen,
    series,
    solve,
    unknown,
)
from relaxed.combinatorics import cycle_indices
from relaxed.combinatorics.polya import DIRECT_BOUNDS

N = 7
x = gen(ZZ)
MARKS = PolynomialRing(ZZ, "u")
(u,) = MARKS.gens


def necklaces(items, j):
    return {min(word[i:] + word[:i] for i in range(j)) for word in product(items, repeat=j) if j}


LISTINGS = {
    SEQ: lambda items, j: product(items, repeat=j),
    MSET: combinations_with_replacement,
    PSET: combinations,
    CYC: necklaces,
}


def listed(construction, atoms, least, most):
    """The first N terms. Each atom is a pair of its size and its number of marks."""
    counts = Counter()
    for j in range(least, (N + 2 if most is None else most) + 1):
        if most is None and construction is not PSET and j >= N:
            break
        for chosen in LISTINGS[construction](range(len(atoms)), j):
            if (size := sum(atoms[i][0] for i in chosen)) < N:
                counts[size, sum(atoms[i][1] for i in chosen)] += 1
    return [sum((c * u**k for (size, k), c in counts.items() if size == n), MARKS.zero) for n in range(N)]


@pytest.mark.parametrize("construction", LISTINGS, ids=lambda c: c.__name__)
@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2)), max_size=3),
    st.integers(0, 4),
    st.none() | st.integers(0, 2),
    st.booleans(),
)
def test_against_listing(construction, atoms, least, extra, is_lazy):
    most = None if extra is None else least + extra
    if most is None and construction is not PSET:
        atoms = [(max(size, 1), marks) for size, marks in atoms]
    expected = listed(construction, atoms, least, most)
    counts = [sum((u**marks for size, marks in atoms if size == n), MARKS.zero) for n in range(N)]
    for ring, value in [(MARKS, lambda c: c), (ZZ, lambda c: c(1)), (GF(101), lambda c: c(1) % 101)]:
        f = series((lambda n, value=value: value(counts[n])) if is_lazy else list(map(value, counts)), ring)
        result = construction(f, min_size=least, max_size=most)
        assert result.ring == ring
        assert result[:N] == list(map(value, expected))


@given(st.lists(st.integers(-2, 2), min_size=1, max_size=3), st.integers(0, 4), st.none() | st.integers(0, 3))
def test_labelled(terms, least, extra):
    most = None if extra is None else least + extra
    f = series([0, *terms] if most is None else terms)
    sizes = range(least, N if most is None else most + 1)
    assert SET(f, min_size=least, max_size=most).agrees(sum((f**j / factorial(j) for j in sizes), 0 * f), N)
    assert CYC(f, labelled=True, min_size=least, max_size=most).agrees(
        sum((f**j / j for j in sizes if j), 0 * f), N
    )


@pytest.mark.parametrize("construction", [SEQ, MSET, PSET, CYC], ids=lambda c: c.__name__)
@pytest.mark.parametrize(
    "bounds", [{}, {"min_size": 2}, {"min_size": 3}, {"size": 3}, {"max_size": 2}], ids=str
)
@pytest.mark.parametrize("ring", [ZZ, GF(998244353), MARKS], ids=repr)
def test_on_an_unknown(construction, bounds, ring):
    z, count = gen(ring), 10 if ring is MARKS else 70
    mark = u if ring is MARKS else 1

    def phi(A):
        inner = construction(A, **bounds)
        return mark * z + (inner if "max_size" not in bounds and bounds else z * inner)

    terms = fix(phi)[:count]
    assert phi(series(terms, ring))[:count] == terms


def test_a_system():
    """Series-parallel networks: each kind is a multiset of the other and of edges."""
    serial, parallel = unknown(ZZ), unknown(ZZ)
    serial.define(MSET(x + parallel, min_size=2))
    parallel.define(MSET(x + serial, min_size=2))
    assert (x + serial + parallel)[:8] == [0, 1, 2, 4, 10, 24, 66, 180]


def test_an_unknown_with_a_constant_term():
    """Alkyl radicals."""
    assert fix(lambda A: 1 + x * MSET(A, size=3))[:9] == [1, 1, 1, 2, 4, 8, 17, 39, 89]


def test_other_series():
    partitions = MSET(x / (1 - x))
    assert MSET(gen(RR()) / (1 - gen(RR())))[100] == partitions[100] == 190569292
    assert PSET(2 + gen(RR()))[:3] == [4, 4, 0]
    root = x ** Fraction(1, 2)
    assert MSET(root / (1 - root))[Fraction(9, 2)] == partitions[9]
    assert MSET((x / (1 - x)).truncate(6)).prec == 6
    assert MSET((x / (1 - x)).truncate(6), min_size=2)[6] == partitions[6] - 1
    assert MSET(x / (1 - x), max_size=30)[40] == partitions[40] - sum(partitions[:10])
    assert SEQ(x, max_size=10**12)[:3] == [1, 1, 1]
    assert SEQ(gen(GF(7)) + gen(GF(7)) ** 2)[16 * 10**17] == 1
    assert pickle.loads(pickle.dumps(partitions))[:200] == partitions[:200]


@pytest.mark.parametrize("construction", [SEQ, MSET, PSET, CYC, SET], ids=lambda c: c.__name__)
def test_reads_no_further_than_needed(construction):
    calls = []
    result = construction(series(lambda n: calls.append(n) or min(n, 1), QQ))
    assert calls == []
    result[40]
    assert calls == list(range(41))


@pytest.mark.parametrize("construction", [SEQ, MSET, CYC, SET], ids=lambda c: c.__name__)
def test_a_constant_term_is_refused(construction):
    for f in (2 + gen(QQ), 1 / (1 - gen(QQ)), u + x):
        with pytest.raises(DomainError, match="constant term"):
            construction(f)[3]
    with pytest.raises(DomainError, match="pole"):
        construction(1 / x)[3]


def test_bad_bounds():
    for bounds in ({"size": 2, "min_size": 1}, {"size": -1}, {"min_size": 3, "max_size": 2}):
        with pytest.raises(DomainError):
            MSET(x, **bounds)
    for bounds in ({"size": 1.5}, {"min_size": 0.0}, {"max_size": float("inf")}):
        with pytest.raises(TypeError, match="number of components"):
            MSET(x, **bounds)
    with pytest.raises(DomainError, match="at most 64"):
        MSET(1 / (1 - x), min_size=4000)[0]
    with pytest.raises(NotInvertibleError, match="change_ring"):
        MSET(gen(GF(5)), size=5)


def labelled_cycles(f, **bounds):
    return CYC(f, labelled=True, **bounds)


@pytest.mark.parametrize("construction", [MSET, PSET, CYC, SET, labelled_cycles], ids=lambda c: c.__name__)
@pytest.mark.parametrize("ring", [ZZ, GF(998244353), MARKS], ids=repr)
def test_large_bounds_agree_with_the_cycle_index(construction, ring, monkeypatch):
    z = gen(ring) if construction in (MSET, PSET, CYC) else gen(ring) * Fraction(1)
    mark = u if ring is MARKS else 2
    f, root = z + mark * z**2 / (1 + z**3), z ** Fraction(3, 2) + z**2

    def samples():
        for bounds in ({"max_size": 3}, {"min_size": 4}, {"size": 4}, {"min_size": 2, "max_size": 5}):
            yield construction(f, **bounds)[:14]
            yield fix(lambda A, b=bounds: mark * z + z * construction(A, **b))[:10]
            # Two bounds take every step that one does.
            if ring is ZZ or len(bounds) == 2:
                yield construction(root, **bounds).terms(10)
                yield construction(f.truncate(7), **bounds)[:7]
                yield solve(lambda A, b=bounds: A + A**2 - z - z * construction(A, **b), [0])[:8]

    expected = list(samples())
    monkeypatch.setattr(cycle_indices, "MAX_POWER", 2)
    for name in ("MSET", "PSET", "CYC", "SET"):
        monkeypatch.setitem(DIRECT_BOUNDS, name, 2)
    assert list(samples()) == expected


def test_a_bound_that_no_term_reaches_costs_nothing():
    trees = fix(lambda T: x * MSET(T))
    assert fix(lambda T: x * MSET(T, max_size=10**18))[:99] == trees[:99]
    assert fix(lambda T: x * MSET(T, max_size=70))[70:73] == [trees[70], trees[71], trees[72] - 1]
    assert CYC(trees, min_size=10**9)[:99] == [0] * 99
    assert pickle.loads(pickle.dumps(MSET(trees, size=70)))[70:72] == [1, 1]


@pytest.mark.parametrize("construction", [MSET, PSET], ids=lambda c: c.__name__)
@pytest.mark.parametrize("bounds", [{}, {"size": 4}, {"max_size": 5}, {"min_size": 3}], ids=str)
@pytest.mark.parametrize(
    "f", [x / (1 - x), x**3 / (1 - x**2), 2 * x + x**2 + 3 * x**5, x - x**2, 0 * x], ids=str
)
def test_closed_forms_agree_with_the_general_rule(construction, bounds, f):
    assert construction(f, **bounds)[:40] == construction(series(f[:40], ZZ, prec=40), **bounds)[:40]


def test_a_large_bound_is_online_and_survives_a_failure():
    calls = []

    def fragile(n):
        calls.append(n)
        if calls.count(n) == 1 and n == 73:
            raise KeyboardInterrupt
        return min(n, 1)

    f = MSET(series(fragile, ZZ), max_size=70)
    with pytest.raises(KeyboardInterrupt):
        f[80]
    assert f[:81] == MSET(x / (1 - x), max_size=70)[:81]
    assert calls == [*range(74), *range(73, 81)]


def test_long_necklaces():
    assert CYC(2 * x, size=2003)[2003] == (2**2003 - 2) // 2003 + 2
    assert SET(gen(QQ), size=2000)[2000] * factorial(2000) == 1


def test_partitions_with_many_parts():
    partitions = MSET(x / (1 - x))
    assert MSET(x / (1 - x), max_size=150)[200] == partitions[200] - sum(partitions[:50])
    z = gen(GF(998244353))
    assert MSET(z + z**2)[10**18] == (10**18 // 2 + 1) % 998244353


def test_small_characteristic_fails_at_its_term():
    f = MSET(SEQ(gen(GF(5)), min_size=1))
    assert f[:5] == [1, 1, 2, 3, 0]
    with pytest.raises(NotInvertibleError) as caught:
        f[5]
    assert caught.value.index == 5
