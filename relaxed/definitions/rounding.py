"""Telling zero from rounding error, for equations over RR, CC and balls. In an exact ring these are plain tests."""

from __future__ import annotations

from relaxed.rings import Element, PolynomialRing, Ring
from relaxed.rings.adapter.lazy_flint import is_ball
from relaxed.rings.scalars import magnitude

SLACK_BITS = 12
"""How many of the last bits of a value may be rounding error."""


def is_lost_beside(ring: Ring, small: Element, large: Element) -> bool:
    if ring.is_exact or is_ball(small):
        return ring.is_zero(small)
    if isinstance(ring, PolynomialRing):  # Each monomial has its own scale.
        scales = dict(large.terms())
        return all(is_lost_beside(ring.base, c, scales.get(e, ring.base.zero)) for e, c in small.terms())
    if not hasattr(small, "__abs__"):
        return ring.is_zero(small)
    bits = getattr(ring, "bits", 53)
    return bool(magnitude(ring.mul(ring(1 << max(bits - SLACK_BITS, bits // 2)), small)) <= magnitude(large))


def agree(ring: Ring, a: Element, b: Element) -> bool:
    gap = ring.sub(a, b)
    return may_vanish(ring, gap) or is_lost_beside(ring, gap, a)


def has_balls(ring: Ring) -> bool:
    return is_ball(getattr(ring, "_ground", ring).zero)


def may_vanish(ring: Ring, a: Element) -> bool:
    """Whether a is zero, or balls that hold zero. That is all that a check of an equation can ask of them."""
    if isinstance(ring, PolynomialRing) and not ring.is_exact:
        return all(may_vanish(ring.base, c) for _, c in a.terms())
    return bool(a.contains(ring.zero)) if is_ball(a) else ring.is_zero(a)


def holds(ring: Ring, outer: Element, inner: Element) -> bool:
    """Whether two elements are equal, or the first is a ball that contains the second."""
    if isinstance(ring, PolynomialRing) and not ring.is_exact:
        left, right, zero = dict(outer.terms()), dict(inner.terms()), ring.base.zero
        return all(holds(ring.base, left.get(e, zero), right.get(e, zero)) for e in left | right)
    return bool(outer.contains(inner)) if is_ball(outer) else ring.is_zero(ring.sub(outer, inner))
