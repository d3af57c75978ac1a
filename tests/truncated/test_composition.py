import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings import GF, QQ, RR, ZZ, PolynomialRing, Zmod
from relaxed.truncated.composition import compose, revert

WORD_RINGS = [GF(2), Zmod(12), GF(998244353), GF(10**9 + 7), Zmod(2**63 - 1)]
RINGS = [*WORD_RINGS, ZZ, QQ, GF(2**89 - 1), GF(3, 2), PolynomialRing(ZZ, "u")]
SEEDS = st.integers(0, 2**32)
CUTOFFS = st.sampled_from([0, 10, 1000])


def random_terms(ring, rng, length):
    def term():
        if ring is QQ:
            return QQ(rng.randint(-9, 9)) / rng.randint(1, 4)
        c = ring(rng.randrange(ring.characteristic) if ring.characteristic else rng.randint(-3, 3))
        return ring.add(c, ring.gens[0]) if ring.gens and rng.random() < 0.3 else c

    return [term() for _ in range(length)]


def horner(ring, f, g, n):
    total = [ring.zero] * n
    for c in reversed(f[:n]):
        total = [c, *ring.multiply(total, g, 0, n)[1:]]
    return total


@pytest.mark.parametrize("ring", RINGS, ids=str)
@given(SEEDS, CUTOFFS)
def test_compose_agrees_with_horner(ring, seed, cutoff):
    rng = random.Random(seed)
    n = rng.randrange(rng.choice([6, 150 if ring.word_modulus else 20]))
    f, g = (
        random_terms(ring, rng, rng.choice([rng.randrange(5), rng.randint(0, n), n + 2])) for _ in range(2)
    )
    g = [ring.zero] * rng.choice([1, 1, 1, 2, 5]) + g
    assert list(compose(ring, f, g, n, cutoff)) == horner(ring, f, g, n)


@pytest.mark.parametrize("ring", RINGS, ids=str)
@given(SEEDS, CUTOFFS)
def test_revert_undoes_f(ring, seed, cutoff):
    rng = random.Random(seed)
    n = rng.randrange(100 if ring.word_modulus else 14)
    f = [ring.zero, ring(5 if ring.is_unit(ring(5)) else -1), *random_terms(ring, rng, rng.choice([0, 2, n]))]
    g = list(revert(ring, f, n, cutoff))
    assert len(g) == n
    assert horner(ring, f, g, n) == [ring(int(k == 1)) for k in range(n)]


@pytest.mark.parametrize("ring", WORD_RINGS, ids=str)
def test_long_series_in_arrays(ring):
    n, modulus = 700, ring.word_modulus
    f = array("Q", [0, 1, *random_terms(ring, random.Random(1), n)])
    g = revert(ring, f, n)
    assert compose(ring, g, f, n) == array("Q", [0, 1] + [0] * (n - 2))
    geometric = compose(ring, array("Q", [1]) * n, f, n)
    assert ring.multiply(list(geometric), [1] + [-c % modulus for c in f[1:]], 0, n) == [1] + [0] * (n - 1)


def test_floats_keep_small_terms_accurate():
    ring, n = RR(53), 60
    f, g = [QQ(1) / (k + 1) ** 3 for k in range(n)], [QQ(0)] + [QQ(1) / 7**k for k in range(1, n)]
    rounded = compose(ring, list(map(ring, f)), list(map(ring, g)), n, cutoff=0)
    assert all(abs(a / b - 1) < 1e-13 for a, b in zip(rounded, compose(QQ, f, g, n), strict=True))


@pytest.mark.parametrize("ring", [ZZ, Zmod(12)], ids=str)
def test_conditions(ring):
    one, two = ring(1), ring(2)
    with pytest.raises(DomainError):
        compose(ring, [one, one], [one, one], 3)
    with pytest.raises(DomainError):
        revert(ring, [one, one], 3)
    for f in [ring.zero], [ring.zero, two]:
        with pytest.raises(NotInvertibleError) as caught:
            revert(ring, f, 3)
        assert caught.value.index == 1
