"""The least relation, against the kernels of ever wider matrices."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import GF, kernel
from relaxed.kernel.order_basis import has_dependence
from relaxed.rings.linear import matrices, order_bases
from relaxed.rings.linear.univariate import polynomial

LENGTH = 7


@given(
    st.lists(st.lists(st.integers(0, 2), min_size=LENGTH, max_size=LENGTH), min_size=1, max_size=4),
    st.integers(1, LENGTH + 2),
    st.sampled_from([2, 64]),
)
def test_against_kernels(series, limit, trim):
    for p, by_index in product([3, 2**31 - 1, 2**127 - 1], [False, True]):
        check(p, by_index, series, limit, trim)


def check(p, by_index, series, limit, trim):
    def moved(g, k):
        return [c * n**k % p for n, c in enumerate(g)] if by_index else ([0] * k + g)[:LENGTH]

    def solutions(size, length):
        return matrices.nullspace(GF(p), matrices.transpose(columns[:size])[:length] or [[0] * size])

    columns = [moved(series[j % len(series)], j // len(series)) for j in range(limit)]
    expected = next(filter(None, (solutions(size, LENGTH) for size in range(1, limit + 1))), None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(order_bases, "TRIM", trim)
        found = order_bases.least_dependence(p, [polynomial(p, g) for g in series], LENGTH, limit, by_index)
    assert (found and [found.vector]) == expected
    assert not found or found.needed <= LENGTH
    if kernel.available and p < 2**63:
        assert has_dependence(p, series, LENGTH, limit, by_index) == bool(found)
