from itertools import accumulate
from operator import mul

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import kernel
from relaxed.errors import NotInvertibleError
from relaxed.rings import QQ, Zmod
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix

SHAPES = [(1, 1, 1), (1, 1, 3), (3, 3, 1), (2, 4, 5)]


@pytest.mark.parametrize("shape", SHAPES)
def test_windows_of_a_product(field, sample, shape):
    rows, inner, columns = shape
    for left, right in [(0, 3), (1, 9), (5, 2), (40, 25)]:
        a, b = sample.matrix(field, rows, inner, left), sample.matrix(field, inner, columns, right)
        whole = sample.product(a, b, left + right)
        for _ in range(5):
            start, stop = sorted(sample.sample(range(-2, left + right + 3), 2))
            assert sample.agree(a.times(b, stop, start), whole.window(start, stop), stop - start + 1)


@pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")
@pytest.mark.parametrize("modulus", [2, 12, 257, 998244353, 2**32 - 5, 2**63 - 1])
@pytest.mark.parametrize("shape", [*SHAPES, (3, 18, 3)])
def test_the_kernel_agrees_with_flint(sample, modulus, shape):
    ring, (rows, inner, columns) = Zmod(modulus), shape
    for left, right in [(128, 65), (30, 600)]:
        a, b = sample.matrix(ring, rows, inner, left), sample.matrix(ring, inner, columns, right)
        a.data[:: a.width + (a.width == 1)] = vectors.zeros(ring, len(a.data[:: a.width + (a.width == 1)]))
        u, v = (
            [[flint.nmod_poly(list(f.data), modulus) for f in row] for row in m.entries()] for m in (a, b)
        )
        sums = [[sum(map(mul, row, column)) for column in zip(*v, strict=True)] for row in u]
        entries = [[PolyMatrix.scalar(ring, map(int, f.coeffs())) for f in row] for row in sums]
        whole = PolyMatrix.from_entries(entries).padded(left + right - 1)
        for start, stop in [(0, len(whole)), (0, left), (right - 1, left + 60), (0, left)]:
            for longest in (None, 64):
                expected = whole.window(start, stop).data
                assert a.image(modulus).times(b.image(modulus), start, stop, longest) == expected


@given(st.sampled_from([6, 101, 2**32 - 5, 2**63 - 25]), st.lists(st.integers(0, 2**64), max_size=30))
def test_termwise_loops(modulus, numbers):
    ring = Zmod(modulus)
    a = vectors.vector(ring, map(ring, numbers))
    b, pairs = a[::-1], list(zip(a, reversed(a), strict=True))
    assert list(vectors.add(ring, a, b)) == [(u + v) % modulus for u, v in pairs]
    assert list(vectors.subtract(ring, a, b)) == [(u - v) % modulus for u, v in pairs]
    assert list(vectors.scale(ring, a, b, 3)) == [u * b[i // 3] % modulus for i, u in enumerate(a)]
    assert list(vectors.running_products(ring, a)) == list(accumulate(a, ring.mul, initial=1))
    assert list(vectors.progression(ring, 1, 2, 1, len(a))) == [ring(2 ** (i + 1) - 1) for i in range(len(a))]
    assert vectors.support(ring, a) == max((i + 1 for i, u in enumerate(a) if u), default=0)
    bad = [i for i, v in enumerate(b) if not ring.is_unit(v)]
    if bad:
        with pytest.raises(NotInvertibleError) as caught:
            vectors.divide(ring, a, b, 1, 10)
        assert caught.value.index == 10 + bad[0]
    else:
        assert vectors.scale(ring, vectors.divide(ring, a, b, 1, 0), b) == a


def test_products_of_fractions(sample):
    a, b = (sample.matrix(QQ, 3, 3, 7) for _ in range(2))
    for matrix in (a, b):
        matrix.data[:] = [c / sample.randint(1, 12) for c in matrix.data]
    a.data[1::9] = [QQ.zero] * 7
    assert sample.agree(a.times(b, 11, 2), sample.product(a, b, 11).window(2, 11), 9)
