"""Equations as results: those that a series is found or guessed to satisfy."""

from relaxed.rings import QQ, ZZ, Ring, Zmod


def is_supported(ring: Ring) -> bool:
    """Whether equations are sought over a ring: ZZ, QQ or GF(p)."""
    return ring is ZZ or ring is QQ or (isinstance(ring, Zmod) and ring.is_field)
