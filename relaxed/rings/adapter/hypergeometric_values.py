"""Values of hypergeometric functions in RR and CC, from FLINT's balls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings.adapter.lazy_flint import at_precision, flint
from relaxed.rings.base import Element
from relaxed.rings.floats import RR

GUARD_BITS = 32
DOUBLINGS = 9
"""How often the precision is doubled, to get past cancellation."""


def hypergeometric_value(
    ring: Any, upper: Sequence[Element], lower: Sequence[Element], shift: int, point: Element
) -> Element:
    """pFq at a point, with `shift` added to each parameter, right to the ring's precision."""
    bits = ring.bits + GUARD_BITS
    for _ in range(DOUBLINGS):
        a, b = (
            [at_precision(bits, flint.acb.__add__, ring._to_ball(c), shift) for c in part]
            for part in (upper, lower)
        )
        value = at_precision(bits, flint.acb.hypgeom, ring._to_ball(point), a, b)
        if value.is_finite() and value.rel_accuracy_bits() > ring.bits:
            if isinstance(ring, RR) and not value.imag.contains(0):
                raise DomainError(f"the hypergeometric function is not real at {ring.format(point)}; use CC")
            return ring._from_ball(flint.acb(value.real) if value.imag.contains(0) else value)
        bits *= 2
    if value.is_finite() and value.contains(0) and value.rad() < flint.arb((1, -bits // 4)):
        return ring.zero
    raise DomainError(
        f"the hypergeometric function cannot be evaluated at {ring.format(point)}; check that no entry of b is "
        "0 or a negative integer, and past 2F1 take a point well inside the unit circle"
    )
