"""The least linear relation with polynomial coefficients among some sequences over GF(p)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial

TRIM = 64
"""After this many steps, the terms that have been dealt with are cut off."""


class Dependence(NamedTuple):
    vector: list[int]
    """Its coefficients, up to the last that is not zero, which is 1."""
    needed: int
    """How many terms it was found from. It fits the others of itself."""


def least_dependence(
    p: int, rows: Sequence[Polynomial], length: int, limit: int, by_index: bool = False
) -> Dependence | None:
    """The shortest dependence of g_0, ..., g_(r-1), T g_0, ..., T g_(r-1), T^2 g_0, ... on `length` terms.

    T multiplies a series by x; or, `by_index`, its term n by n. None if it takes more than `limit` of them.
    This is Beckermann and Labahn's order basis: at each term the smallest row cancels the others, and then
    T, less its value there, cancels that row. The steps are replayed on the coefficients only if a row is
    left. O(r * limit) operations on vectors of `length` terms.
    """
    count = len(rows)
    live = {size: g.truncate(length) for size, g in enumerate(rows[:limit], 1)}
    steps, base = [], 0
    for n in range(length):
        if n - base == TRIM:
            live, base = {size: row.right_shift(TRIM) for size, row in live.items()}, n
        i = n - base
        if hits := sorted([(size, c) for size, row in live.items() if (c := row[i]) != 0]):
            (least, first), *others = hits
            pivot, inverse = live.pop(least), 1 / first
            factors = [(size, c * inverse) for size, c in others]
            for size, factor in factors:
                live[size] -= pivot * factor
            steps.append((n, least, factors))
            # A row past the limit never acts on one within it.
            if least + count <= limit:
                moved = univariate.theta(pivot) - pivot * i if by_index else pivot.left_shift(1)
                live[least + count] = moved.truncate(length - base)
            elif not live:
                return None
    if not live:
        return None
    one = univariate.polynomial(p, [1])
    basis = {size: (one.left_shift(size - 1), 0) for size in range(1, min(count, limit) + 1)}
    for n, least, factors in steps:
        pivot, _ = basis.pop(least)
        for size, factor in factors:
            basis[size] = basis[size][0] - pivot * factor, n + 1
        basis[least + count] = pivot.left_shift(count) - pivot * (n * by_index), n + 1
    vector, needed = basis[min(live)]
    return Dependence(univariate.coefficients(vector), needed)
