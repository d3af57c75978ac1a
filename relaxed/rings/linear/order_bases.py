"""How small a linear relation with polynomial coefficients among some series over GF(p) can be."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring


def least_dependence(field: Ring, series: Sequence[Sequence[Element]], order: int, limit: int) -> int | None:
    """How many of g_0, ..., g_(r-1), x g_0, ..., x g_(r-1), x^2 g_0, ... it takes to be dependent mod x^order.

    None if it takes more than `limit`. This is Beckermann and Labahn's order basis, of which only the residuals
    and the sizes are kept: at each power of x, the smallest row cancels the others and is multiplied by x.
    O(r * limit) operations on vectors of `order` terms.
    """
    p = field.characteristic
    context = None if field.word_modulus else flint.fmpz_mod_poly_ctx(p)
    rows = {
        size: context(list(g[:order])) if context else flint.nmod_poly(list(g[:order]), p)
        for size, g in enumerate(series[:limit], 1)
    }
    for n in range(order):
        if live := sorted(size for size, row in rows.items() if row[n] != 0):
            pivot = rows.pop(live[0])
            inverse = 1 / pivot[n]
            for size in live[1:]:
                rows[size] -= pivot * (rows[size][n] * inverse)
            # A row past the limit never acts on one within it.
            if live[0] + len(series) <= limit:
                rows[live[0] + len(series)] = pivot.left_shift(1).truncate(order)
    return min(rows, default=None)
