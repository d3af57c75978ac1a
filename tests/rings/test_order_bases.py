"""The size of the least relation, against the ranks of ever wider matrices."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import GF
from relaxed.rings.linear import matrices
from relaxed.rings.linear.order_bases import least_dependence

ORDER = 7


@pytest.mark.parametrize("field", [GF(3), GF(2**127 - 1)], ids=repr)
@given(
    st.lists(st.lists(st.integers(0, 2), min_size=ORDER, max_size=ORDER), min_size=1, max_size=4),
    st.integers(1, ORDER + 2),
)
def test_against_ranks(field, series, limit):
    count = len(series)
    rows = [([0] * (j // count) + series[j % count])[:ORDER] for j in range(limit)]
    dependent = (n for n in range(1, limit + 1) if len(matrices.row_reduce(field, rows[:n])[1]) < n)
    assert least_dependence(field, series, ORDER, limit) == next(dependent, None)
