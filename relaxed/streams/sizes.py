"""Refusing a request that would not fit in memory, from how fast the first terms grow.

The planner checks the terms that are read, which every way must hold, and `workspace` all that the direct way holds.
A schedule checks its own members too, since a short read may need many terms of a stream under it.
"""

from __future__ import annotations

from math import log2
from typing import NamedTuple

from relaxed.limits import byte_limit, too_large
from relaxed.streams.stream import Stream

SAMPLE = 256
"""How many terms the estimate rests on."""

LARGE = 1 << 11
"""A request for more terms than this, over a ring whose elements can grow, has its size estimated first."""

NOISE_BYTES = 16
"""Terms that differ in size by less than this tell only whether their size doubles with n."""


class Growth(NamedTuple):
    """The first n terms take about scale n^power bytes."""

    scale: float
    power: float

    def bytes(self, length: int) -> float:
        return float(self.scale * length**self.power)


def growth(stream: Stream) -> Growth:
    """It takes the size of the terms to go on growing as the same power of n."""
    sizes = [stream.ring.size(c) for c in stream.terms[:SAMPLE]]
    overhead, count = min(sizes), len(sizes)
    early, late = max(sizes[: count // 2 or 1]) - overhead, max(sizes) - overhead
    if early >= NOISE_BYTES:
        power = 1 + log2(late / early)
    elif late >= max(NOISE_BYTES // 4, 2 * early - 1) and early:
        power = 2
    else:
        return Growth(max(sizes), 1)
    return Growth(late * count / power / count**power, power)


def affordable_length(stream: Stream) -> float:
    """How many terms fit in the limit as it is now."""
    scale, power = stream.growth or growth(stream)
    if len(stream.terms) >= SAMPLE:
        stream.growth = scale, power
    return float((byte_limit() / scale) ** (1 / power))


def check_size(length: int, *streams: Stream) -> None:
    """Refuse so many terms if they would not fit for one of some streams."""
    if length > (affordable := min(map(affordable_length, streams))):
        raise too_large(
            f"only about {affordable:.0f} terms of this series fit, and the read needs {length}",
            "ask for fewer, work modulo a prime",
        )
