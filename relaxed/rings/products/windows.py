"""A window of the coefficients of a polynomial product."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

Product: TypeAlias = Callable[[Sequence[Any], Sequence[Any], int, int], list[Any]]


def windowed(
    product: Product, a: Sequence[Any], b: Sequence[Any], start: int, stop: int, zero: Any
) -> list[Any]:
    """Coefficients start, ..., stop - 1 of a b, for any window and any lengths.

    `product(a, b, start, stop)` sees only the terms that reach the window, and only the case
    0 <= start < stop <= len(a) + len(b) - 1. A square keeps `a is b`.
    """
    low, high = max(start, 0), min(stop, len(a) + len(b) - 1)
    if low >= high or not len(a) or not len(b):
        return [zero] * (stop - start)
    skip_a, skip_b = max(0, low - len(b) + 1), max(0, low - len(a) + 1)
    left = a[skip_a:high]
    right = left if a is b else b[skip_b:high]
    terms = product(left, right, low - skip_a - skip_b, high - skip_a - skip_b)
    return [zero] * (low - start) + terms + [zero] * (stop - high)


def schoolbook(
    dot: Callable[[Sequence[Any], Sequence[Any]], Any],
    a: Sequence[Any],
    b: Sequence[Any],
    start: int,
    stop: int,
) -> list[Any]:
    """The window as one dot product a coefficient."""
    mirror, last = b[::-1], len(b) - 1
    return [
        dot(a[max(0, n - last) : n + 1], mirror[max(0, last - n) : last - n + len(a)])
        for n in range(start, stop)
    ]
