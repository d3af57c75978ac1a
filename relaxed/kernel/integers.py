"""Loops on integers that stay in words: products of sparse series, and of Dirichlet series."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import Any, Self

from gmpy2 import mpz

from relaxed.kernel.extension import native

MAX_WEIGHT = 1 << 30
"""The terms of a sparse factor add up, in size, to less than this."""


class IntegerSeries:
    """A truncated series over ZZ, at first 1. truncated/sparse.py holds its Python counterpart."""

    def __init__(self, length: int) -> None:
        self._series = native.IntegerSeries(length)

    def apply(self, support: Mapping[int, int], exponent: int) -> None:
        """Multiply by a power of 1 + the terms in `support`, in O(|exponent| len(support)) a word."""
        indices = sorted(support)
        native.apply_sparse(self._series, indices, [support[i] for i in indices], exponent)

    def multiply(self, other: Self) -> None:
        """It raises `MemoryError` if the product takes more than 2^25 words."""
        native.multiply_series(self._series, other._series)

    def terms(self, start: int) -> list[Any]:
        terms: list[Any] = native.series_terms(self._series, start, mpz)
        return terms


def dirichlet_product(
    modulus: int, a: Sequence[Any], b: Sequence[Any], start: int, stop: int
) -> Sequence[int] | None:
    """For start <= n < stop, the sum of a[d] b[e] over d e = n. With modulus 0, None if a word is too short."""
    try:
        left, right = (array("Q" if modulus else "q", side) for side in (a, b))
    except OverflowError:
        return None
    words: array[int] | None = native.dirichlet_product(modulus, left, right, start, stop)
    return words if modulus or words is None else array("q", words.tobytes())
