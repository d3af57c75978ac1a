"""Refusing a request that would not fit in memory, from how fast the first terms grow."""

from __future__ import annotations

from math import log2

from relaxed.limits import byte_limit, too_large
from relaxed.streams.stream import Stream

SAMPLE = 256
"""How many terms the estimate rests on."""

LARGE = 1 << 11
"""A request for more terms than this, over a ring whose elements can grow, has its size estimated first."""

NOISE_BYTES = 16
"""Terms that differ in size by less than this tell only whether their size doubles with n."""


def affordable_length(stream: Stream) -> float:
    """How many terms fit in the limit, if their size goes on growing as the same power of n."""
    sizes = [stream.ring.size(c) for c in stream.terms[:SAMPLE]]
    overhead = min(sizes)
    early, late = max(sizes[: SAMPLE // 2]) - overhead, max(sizes) - overhead
    if early >= NOISE_BYTES:
        power = 1 + log2(late / early)
    elif late >= max(NOISE_BYTES // 4, 2 * early - 1) and early:
        power = 2
    else:
        return byte_limit() / max(sizes)
    return float(SAMPLE * (byte_limit() * power / (late * SAMPLE)) ** (1 / power))


def check_size(length: int, affordable: float) -> None:
    if length > affordable:
        raise too_large(
            f"only about {affordable:.0f} terms of this series fit, and the read needs {length}",
            "ask for fewer, work modulo a prime",
        )
