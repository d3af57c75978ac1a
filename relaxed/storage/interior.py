"""Names for the streams inside a series, such as the products of its equation, by which another process finds them.

A name is a stream's position in a walk, with a digest of the rules that the walk met. An infinite sum grows, so the
first walk stops at its total, and each of its members has a walk of its own, over the streams that are new.
What a leaf stands for follows only from its position and from the definition of the series. So the digest holds the
version of the library, since another might put another leaf there.

The shape of a member also depends on what was read before it came. Two leaves of one kind may so change places
unseen, and then no stream of their walk, or above it, has a name that holds. Only the value of a subtotal is fixed.
"""

from __future__ import annotations

import hashlib
from collections import ChainMap
from collections.abc import Iterator, MutableMapping, Sequence
from functools import cache
from importlib import metadata
from typing import Any

from relaxed.families.joint import Growing, Subtotal, Total
from relaxed.rings.encoding import encode_element
from relaxed.streams.leaves import Continued, Dense, Sparse
from relaxed.streams.marks import Marked
from relaxed.streams.schedule import Step
from relaxed.streams.steps import Linear, Termwise
from relaxed.streams.stream import Stream

SAMPLE = 8
"""So many terms of a long polynomial go into the digest."""

_UNSURE = "?"


class Interior:
    """The names under one stream. `outer` has those that lie outside the members of all infinite sums."""

    def __init__(self, root: Stream) -> None:
        self.root = root
        self.outer: dict[Stream, str] = {}
        self._totals: dict[str, tuple[Total, dict[Stream, str], int]] = {}
        """By name: each total, the names within it, and how much of its log they cover."""

    def look(self) -> None:
        """Name the outer streams anew: an unknown may have got another rule."""
        earlier, self.outer = self.outer, {}
        _walk([self.root], self.outer, _version(), is_member=False)
        if self.outer != earlier:
            self._totals = {name: (s, {}, 0) for s, name in self.outer.items() if isinstance(s, Total)}

    def steps(self) -> Iterator[tuple[str, Step]]:
        """Every step, with its name. One that several sums share has a name in each."""
        self.look()
        scopes, work = [self.outer], list(self._totals)
        for name in work:
            total, own, covered = self._totals[name]
            known = ChainMap(own, self.outer)
            for label, streams in total.log[covered:]:
                for stream in _walk(streams, known, f"{name} {label}"):
                    if isinstance(stream, Total):
                        self._totals[own[stream]] = stream, {}, 0
                        work.append(own[stream])
            self._totals[name] = total, own, len(total.log)
            scopes.append(own)
        named = ((name, s) for names in scopes for s, name in names.items())
        return ((name, s) for name, s in named if isinstance(s, Step) and not name.startswith(_UNSURE))

    def is_nested(self) -> bool:
        """Whether `steps` has met an infinite sum or product inside a member of another."""
        return any(total not in self.outer for total, _, _ in self._totals.values())


@cache
def _version() -> str:
    return next((found.version for found in metadata.distributions(name="relaxed-series")), "")


def _walk(
    starts: Sequence[Stream], names: MutableMapping[Stream, str], label: str, is_member: bool = True
) -> list[Stream]:
    """Name the streams under some others, as far as they are new, and return them."""
    streams: list[Stream] = []
    positions: dict[Stream, int] = {}
    premises = [label]

    def link(stream: Stream) -> int | str:
        while isinstance(stream, Continued):
            stream = stream.source
        if stream not in positions:
            if name := names.get(stream):
                premises.append(name)
                return name
            positions[stream] = len(streams)
            streams.append(stream)
        return positions[stream]

    facts: list[Any] = [label, list(map(link, starts))]
    for stream in streams:
        facts += type(stream).__name__, list(map(link, stream.behind()))
        if not isinstance(stream, Growing):
            facts += (
                [(link(source), hex(offset), hex(stride)) for source, offset, stride in stream.edges],
                _data(stream),
            )
    digest = hashlib.sha256(repr(facts).encode()).hexdigest()[:32]
    kinds = [type(stream) for stream in streams if is_member and _is_opaque(stream)]
    if streams and isinstance(streams[0], Subtotal):
        premises = [label]
    if len(set(kinds)) < len(kinds) or any(premise.startswith(_UNSURE) for premise in premises):
        digest = _UNSURE + digest
    names.update({stream: f"{digest}/{i}" for i, stream in enumerate(streams)})
    return streams


def _is_opaque(stream: Stream) -> bool:
    """Whether its rule holds more than its kind, its edges and its `_data`."""
    return isinstance(stream, Marked | Termwise) or not isinstance(stream, Step | Sparse)


def _data(stream: Stream) -> Any:
    """The numbers in a stream's rule."""
    runs: Sequence[Any] = ()
    ring = stream.ring
    extent: object = None
    if isinstance(stream, Sparse):
        runs, extent = [stream.support.values()], list(map(hex, stream.support))
    elif isinstance(stream, Dense):
        runs, extent = [stream.terms[: min(stream.degree, SAMPLE)]], stream.degree
    elif isinstance(stream, Linear):
        runs = stream.terms[: stream.first], stream.divisor, *(part.weight for part in stream.parts)
    elif delegate := stream.delegate():
        extent = delegate[1]
    return extent, [[encode_element(ring, c) for c in run] for run in runs]
