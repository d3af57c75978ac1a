"""Simplifying the parts of a `Linear` step, so that a linear operator lowers to one step: its recurrence."""

from __future__ import annotations

from collections.abc import Iterable

from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.leaves import Sparse
from relaxed.streams.steps import Linear, Part
from relaxed.streams.stream import Stream
from relaxed.streams.weights import Weight

INLINE_PARTS = 8
"""A sum of at most this many parts, with weights of at most this degree, is merged into a sum that reads it."""

MERGED_TERMS = 256
"""Polynomials of at most this many terms are added up when they meet in a sum."""


def _inlined(ring: Ring, part: Part) -> Iterable[Part]:
    """A part in terms of its source's own parts, where that source is a small plain sum."""
    source, offset, outer = part
    if (
        type(source) is not Linear
        or source.is_open
        or source.first
        or source.recursive
        or len(source.parts) > INLINE_PARTS
        or not weights.is_one(ring, source.divisor)
        or not all(
            len(inner.weight) + len(outer) <= INLINE_PARTS and _drops_nothing(ring, inner)
            for inner in source.parts
        )
    ):
        return (part,)
    return (
        Part(s, offset + step, weights.multiply(ring, weights.translate(ring, outer, step), inner))
        for s, step, inner in source.parts
    )


def _drops_nothing(ring: Ring, part: Part) -> bool:
    dropped = -part.offset
    return dropped <= 0 or (
        dropped < len(part.weight)
        and all(ring.is_zero(weights.value(ring, part.weight, index)) for index in range(dropped))
    )


def collect(ring: Ring, parts: Iterable[Part]) -> list[Part]:
    """The same sum in few parts: small sums inlined, like parts added, polynomials merged."""
    gathered: dict[tuple[Stream, int], Weight] = {}
    support: dict[int, Element] = {}
    for part in parts:
        for source, offset, w in _inlined(ring, part):
            if isinstance(source, Sparse) and len(source.support) <= MERGED_TERMS:
                for index, c in source.support.items():
                    term = ring.mul(weights.value(ring, w, index), c)
                    position = index + offset
                    support[position] = ring.add(support[position], term) if position in support else term
            elif (source, offset) in gathered:
                gathered[source, offset] = weights.add(ring, gathered[source, offset], w)
            else:
                gathered[source, offset] = w
    result = [Part(source, offset, w) for (source, offset), w in gathered.items() if w]
    if support := {position: c for position, c in support.items() if not ring.is_zero(c)}:
        shift = min(support)
        merged = Sparse(ring, {position - shift: c for position, c in support.items()})
        result.append(Part(merged, shift, (ring.one,)))
    return result
