"""Where rings, and a ring and a scalar, meet."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from relaxed.rings.adapter.lazy_flint import is_ball
from relaxed.rings.base import Element, Ring, float_error
from relaxed.rings.builtin import BuiltinRing, Member
from relaxed.rings.floats import CC, MIN_PRECISION, float_field
from relaxed.rings.rationals import QQ, ZZ
from relaxed.rings.scalars import as_ratio, is_complex, is_float


def join(first: Ring, second: Ring) -> Ring | None:
    """The natural ring that holds both, if there is one."""
    if first is second or second is ZZ or first == second:
        return first
    if first is ZZ:
        return second
    for ring, other in ((first, second), (second, first)):
        if isinstance(ring, BuiltinRing) and (joined := ring._join(other)) is not None:
            return joined
    return None


def common_ring(*rings: Ring) -> Ring:
    """The natural ring that holds all of `rings`, else `TypeError`."""
    result: Ring = ZZ
    for ring in rings:
        if not isinstance(ring, Ring):
            raise TypeError(f"expected a ring, such as QQ or GF(7), not {ring!r}")
        joined = join(result, ring)
        if joined is None:
            raise TypeError(f"{result} and {ring} are unrelated rings; convert one side with change_ring")
        result = joined
    return result


def is_scalar(value: Any) -> bool:
    """Whether a value is a number or an element of a built-in ring."""
    return isinstance(value, Member) or as_ratio(value) is not None or is_float(value) or is_ball(value)


def ring_with(ring: Ring | None, value: Any) -> Ring:
    """The ring in which a series over `ring` meets the scalar `value`; with None, the value's own ring."""
    if type(value) is int:
        return ring or ZZ
    if isinstance(value, Member):
        return common_ring(ring or ZZ, value.ring)
    if (ratio := as_ratio(value)) is not None:
        ring = ring or ZZ
        is_integer = ratio[1] == 1 and hasattr(value, "__index__")
        return ring if is_integer else join(ring, QQ) or ring
    if is_ball(value) or (is_float(value) and is_ball(getattr(ring, "_ground", ring or ZZ).zero)):
        from relaxed.rings.balls import ring_beside  # noqa: PLC0415

        return common_ring(ring or ZZ, ring_beside(ring, value))
    if is_float(value) and ring is None:
        return float_field(value)
    if ring is None:
        raise TypeError(f"a {type(value).__name__} is not a number or an element of a known ring; pass ring=")
    if is_float(value) and ring.is_exact:
        raise float_error(ring, value)
    if is_float(value) and is_complex(value) and isinstance(ring, BuiltinRing):
        return common_ring(ring, CC(MIN_PRECISION))
    try:
        ring(value)
    except (ValueError, AttributeError) as error:
        raise TypeError(f"cannot convert a {type(value).__name__} to an element of {ring}") from error
    return ring


def rational_value(ring: Ring, element: Element) -> Fraction | None:
    """The rational number that an element of a ring of characteristic 0 is, if it is one."""
    if ring.characteristic:
        return None
    while isinstance(element, Member):
        element = element.ring._constant(element)
    ratio = as_ratio(element)
    return None if ratio is None else Fraction(int(ratio[0]), int(ratio[1]))
