"""Series from the objects of SymPy and python-flint."""

from __future__ import annotations

from typing import Any

from relaxed.optional import require
from relaxed.power_series.type import Series
from relaxed.power_series.vectors import from_vector
from relaxed.rings import Ring
from relaxed.rings.adapter import flint_exchange


def from_flint(polynomial: Any) -> Series:
    """A python-flint polynomial as a series, over ZZ, QQ, Zmod(n) or GF(p, k) as its type says."""
    return from_vector(*flint_exchange.from_polynomial(polynomial), None)


def from_sympy(expr: Any, symbol: Any, *, at: Any = 0, ring: Ring | None = None) -> Series:
    """The lazy expansion of a SymPy expression in symbol - at, or in 1/symbol if `at` is infinite.

    By default the ring is the first that will do of: QQ; the rational functions in the other symbols; RR or
    CC, if there are floats; the exact constants. In a given ring, symbols are the generators of their names.
    """
    require("sympy")
    from relaxed.interop.request import expansion  # noqa: PLC0415

    return expansion(expr, symbol, at, ring)
