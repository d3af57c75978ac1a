import random
from array import array
from concurrent.futures import ThreadPoolExecutor

import flint
import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schoolbook import residues

from relaxed import kernel

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")

# Each side of every size at which the arithmetic changes, primes with few or many roots, and composites that
# look as if they had roots (2^20 + 1, and the Carmichael number 1729).
MODULI = [2, 3, 4, 257, 1729, 65537, 2**20 + 1, 998244353, 985661441, 10**9 + 7, 2**30 - 35, 2**30, 2**31 - 1]
MODULI += [2**31, 2013265921, 2**32 - 1, 2**32, 2**32 + 1, 10**13, 2**61 - 1, 2**62, 2**63 - 25, 2**63 - 1]


def expected(modulus, a, b, start, stop):
    product = flint.fmpz_poly(list(a)) * flint.fmpz_poly(list(b))
    return [int(product[n]) % modulus for n in range(start, stop)]


@settings(max_examples=300)
@given(st.sampled_from(MODULI), st.integers(0, 2**32), st.sampled_from([None, 64, 256]))
def test_any_range_of_any_product(modulus, seed, longest):
    rng = random.Random(seed)
    a, b = (residues(rng, modulus, rng.randrange(rng.choice([3, 40, 300, 1500]))) for _ in range(2))
    b = rng.choice([a, b, b])
    start, stop = sorted(rng.randrange(len(a) + len(b) + 5) for _ in range(2))
    start = rng.choice([0, start])
    assert list(kernel.multiply(modulus, a, b, start, stop, longest)) == expected(modulus, a, b, start, stop)


@pytest.mark.parametrize("modulus", MODULI)
@pytest.mark.parametrize("longest", [None, 256])
def test_largest_residues_do_not_overflow(modulus, longest):
    length = 1 << 14
    a = array("Q", [modulus - 1]) * length
    product = kernel.multiply(modulus, a, a[:], 0, 2 * length, longest)
    assert list(product) == [min(n + 1, 2 * length - 1 - n) % modulus for n in range(2 * length)]


@given(st.integers(0, 2**32))
def test_naturals(seed):
    rng = random.Random(seed)
    sizes = [4 * rng.randrange(rng.choice([3, 100, 4000])) for _ in range(2)]
    a, b = (rng.choice([rng.randbytes(size), b"\xff" * size]) for size in sizes)
    b = rng.choice([a, b, b])
    product, limbs = int.from_bytes(a, "little") * int.from_bytes(b, "little"), (len(a) + len(b)) // 4 + 1
    assert kernel.multiply_naturals(a, b, 0, limbs) == product.to_bytes(4 * limbs, "little")
    start, stop = sorted(rng.randint(0, limbs) for _ in range(2))
    window = int.from_bytes(kernel.multiply_naturals(a, b, start, stop), "little")
    assert ((product >> 32 * start) - window) % 2 ** (32 * (stop - start)) < 2**57


def test_naturals_fill_whole_limbs():
    with pytest.raises(ValueError):
        kernel.multiply_naturals(b"123", b"1234", 0, 2)


def test_threads_share_growing_tables():
    def check(seed):
        rng = random.Random(seed)
        modulus = rng.choice([7340033, 167772161, 2**61 - 1])
        a, b = (residues(rng, modulus, 500 * seed + 1) for _ in range(2))
        return list(kernel.multiply(modulus, a, b, 0, len(a))) == expected(modulus, a, b, 0, len(a))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(check, range(16)))


def test_vectors_may_be_any_buffer_of_words():
    words = numpy.arange(1, 7, dtype=numpy.uint64)
    assert kernel.multiply(101, words[:2], words[::2], 0, 5) == array("Q", [1, 5, 11, 10, 0])
    assert kernel.multiply(101, (1, 2), array("Q"), 0, 2) == array("Q", [0, 0])
    assert kernel.multiply(101, [1], [1], 3, 1) == array("Q")


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((1, [0], [0], 0, 1), ValueError),
        ((2**63, [0], [0], 0, 1), OverflowError),
        ((7, [7], [0], 0, 1), ValueError),
        ((7, [-1], [0], 0, 1), ValueError),
        ((7, array("Q", [2**64 - 1]), [0], 0, 1), ValueError),
        ((7, [1.0], [0], 0, 1), TypeError),
        ((7, b"12345678", [0], 0, 1), TypeError),
        ((7, None, [0], 0, 1), TypeError),
        ((7, [1], [1], -1, 1), ValueError),
        ((7, [1], [1], 0, 2**61), MemoryError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error):
        kernel.multiply(*arguments)
