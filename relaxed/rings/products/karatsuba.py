"""The sub-quadratic product that every ring gets by default."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from relaxed.rings.products.windows import schoolbook

CUTOFF = 8
"""The length up to which the schoolbook product is used."""


class Arithmetic(Protocol):
    """What the product needs of a ring."""

    is_exact: bool

    def add(self, a: Any, b: Any) -> Any: ...
    def sub(self, a: Any, b: Any) -> Any: ...
    def dot(self, left: Sequence[Any], right: Sequence[Any]) -> Any: ...


def karatsuba(
    ring: Arithmetic, a: Sequence[Any], b: Sequence[Any], start: int, stop: int, cutoff: int = CUTOFF
) -> list[Any]:
    """A window of a b in O(n^1.59) operations.

    (a0 + a1 X)(b0 + b1 X) = a0 b0 + ((a0 + a1)(b0 + b1) - a0 b0 - a1 b1) X + a1 b1 X^2. The subtraction would
    wipe out the small terms of a ring that rounds, so such a ring gets the schoolbook product.
    """
    if len(a) < len(b):
        a, b = b, a
    if min(len(b), stop - start) <= cutoff or not ring.is_exact:
        return schoolbook(ring.dot, a, b, start, stop)

    def full(u: Sequence[Any], v: Sequence[Any]) -> list[Any]:
        return karatsuba(ring, u, v, 0, len(u) + len(v) - 1, cutoff)

    def overlay(u: Sequence[Any], v: Sequence[Any], shift: int = 0) -> list[Any]:
        """u + x^shift v, where shift <= len(u)."""
        both = list(map(ring.add, u[shift:], v))
        return [*u[:shift], *both, *u[shift + len(both) :], *v[len(both) :]]

    half = (len(a) + 1) // 2
    a0, a1, b0, b1 = a[:half], a[half:], b[:half], b[half:]
    low = full(a0, b0)
    if not len(b1):
        return overlay(low, full(a1, b0), half)[start:stop]
    high = full(a1, b1)
    middle = list(map(ring.sub, full(overlay(a0, a1), overlay(b0, b1)), overlay(low, high)))
    return overlay(overlay(low, middle, half), high, 2 * half)[start:stop]
