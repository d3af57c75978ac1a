"""Telling zero from rounding error, for equations over RR and CC. In an exact ring these are plain tests."""

from __future__ import annotations

from relaxed.rings import Element, PolynomialRing, Ring
from relaxed.rings.scalars import magnitude

SLACK_BITS = 12
"""How many of the last bits of a value may be rounding error."""


def is_lost_beside(ring: Ring, small: Element, large: Element) -> bool:
    if ring.is_exact:
        return ring.is_zero(small)
    if isinstance(ring, PolynomialRing):  # Each monomial has its own scale.
        scales = dict(large.terms())
        return all(is_lost_beside(ring.base, c, scales.get(e, ring.base.zero)) for e, c in small.terms())
    if not hasattr(small, "__abs__"):
        return ring.is_zero(small)
    bits = getattr(ring, "bits", 53)
    return bool(magnitude(ring.mul(ring(1 << max(bits - SLACK_BITS, bits // 2)), small)) <= magnitude(large))


def agree(ring: Ring, a: Element, b: Element) -> bool:
    return is_lost_beside(ring, ring.sub(a, b), a)
