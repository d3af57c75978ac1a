"""The inner loop of guessing. rings/linear/order_bases.py holds its Python counterpart."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.kernel.extension import Vector, native


def has_dependence(prime: int, rows: Sequence[Vector], length: int, limit: int, by_index: bool) -> bool:
    """Whether `least_dependence` would find one, modulo a prime below 2^63. A short row goes on with zeros."""
    return bool(native.has_dependence(prime, rows, length, limit, int(by_index)))
