"""Where the direct way could fail. A recurrence may give a term only if the direct way would reach it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from relaxed.expressions.node import Node, walk
from relaxed.rings import QQ, ZZ, Ring
from relaxed.rings.linear import univariate
from relaxed.rings.rationals import clear_denominators
from relaxed.streams.composition import Composition
from relaxed.streams.given.taylor_shift import TaylorShift
from relaxed.streams.leaves import Converted, Prefix
from relaxed.streams.steps import Dilation, Linear, Product, Termwise
from relaxed.streams.stream import Edge, Stream

MAX_VISITS = 1 << 16


class Obstacles(NamedTuple):
    clearance: int
    """Once the root has this many terms, the divisions by zero that are in sight have been dealt with. Else 0."""
    inexact: dict[Stream, int]
    """The streams that divide in ZZ or take fractions to another ring, with how many terms each needs."""


def obstacles(root: Stream, length: int) -> Obstacles | None:
    """None if some stream has a rule whose failures are not known here."""
    if (lengths := _lengths(root, length)) is None:
        return None
    clearance, inexact = 0, dict[Stream, int]()
    for stream, needed in lengths.items():
        if needed <= len(stream.terms) or stream.delegate():
            continue
        ring = stream.ring
        if isinstance(stream, Linear):
            zeros = [n for n in _zeros(ring, stream, len(stream.terms)) if n < needed]
            clearance = max([clearance, *(n + 1 + max(0, length - needed) for n in zeros)])
            is_exact = stream.is_integral or (len(stream.divisor) == 1 and ring.is_unit(stream.divisor[0]))
            if ring is ZZ and not is_exact:
                inexact[stream] = needed
        elif isinstance(stream, Termwise) and (place := stream.division):
            if place.operation != "borel" or 0 < ring.characteristic < needed + place.shift:
                return None
            if ring is ZZ:
                inexact[stream] = needed
        elif isinstance(stream, Converted):
            if stream.source.ring is QQ:
                inexact[stream] = needed
        elif not (
            stream.is_given
            or isinstance(stream, Product | Termwise | Dilation | Composition | Prefix | TaylorShift)
        ):
            return None
    return Obstacles(clearance, inexact)


def _lengths(root: Stream, length: int) -> dict[Stream, int] | None:
    lengths, work = {root: length}, [root]
    for visits, stream in enumerate(work):
        if visits > MAX_VISITS or (isinstance(stream, Linear) and stream.is_open):
            return None
        if (needed := lengths[stream]) > len(stream.terms):
            needed = min(needed, stream.stop) if isinstance(stream, Prefix) else needed
            for edge in [Edge(*delegate)] if (delegate := stream.delegate()) else stream.edges:
                if edge.reach(needed) > lengths.get(edge.source, 0):
                    lengths[edge.source] = edge.reach(needed)
                    work.append(edge.source)
    return lengths


def _zeros(ring: Ring, stream: Linear, start: int) -> Iterator[int]:
    """The indices from `start` on where the divisor is zero; modulo p, the first of each class."""
    p, divisor = ring.characteristic, stream.divisor
    if not divisor:
        yield start
    elif len(divisor) > 1:
        for root in univariate.rational_roots(
            p, univariate.polynomial(p, divisor if p else clear_denominators(divisor)[0])
        ):
            if p or (root.denominator == 1 and root >= start):
                yield start + (int(root) - start) % p if p else int(root)


def owners(root: Node) -> dict[Stream, tuple[Node, int]]:
    """For a stream that holds the terms of a node: that node, and how many more terms the node's own stream has."""
    found: dict[Stream, tuple[Node, int]] = {}
    for node in walk(root):
        link, lead = node.form and (node.form.stream, 0), 0
        while link:
            lead += link[1]
            found.setdefault(link[0], (node, lead))
            link = link[0].delegate()
    return found
