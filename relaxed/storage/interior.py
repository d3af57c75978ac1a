"""The streams inside a series, such as the products of its equation, named so that another process finds them again."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import Any

from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.schedule import Step
from relaxed.streams.steps import Linear
from relaxed.streams.stream import Stream

SAMPLE = 32
"""So many terms of a series are found before its streams are named, so that its unknowns have their rules."""


def interior(root: Stream) -> dict[str, Stream]:
    """The steps under a stream. A name holds a digest of all the rules, so it stands for the same terms anywhere.

    If some stream has a rule that cannot be stated here, there are none.
    """
    positions, streams, digest = {root: 0}, [root], hashlib.sha256()
    for stream in streams:
        delegate = stream.delegate()
        if not (delegate or isinstance(stream, Step | Sparse | Dense)):
            return {}
        edges = [delegate] if delegate else stream.edges
        for source, *_ in edges:
            if source not in positions:
                positions[source] = len(streams)
                streams.append(source)
        links = [(positions[source], *rest) for source, *rest in edges]
        digest.update(repr((links, [] if delegate else list(_rule(stream)))).encode())
    graph = digest.hexdigest()[:32]
    return {f"{graph}/{i}": stream for i, stream in enumerate(streams) if isinstance(stream, Step)}


def _rule(stream: Stream) -> Iterator[Any]:
    """What fixes the terms of a stream, beside its edges and the definition of the series."""
    yield type(stream).__name__
    text = stream.ring.format
    if isinstance(stream, Sparse):
        yield sorted((index, text(c)) for index, c in stream.support.items())
    elif isinstance(stream, Dense):
        yield stream.degree, [text(c) for c in stream.terms[: min(stream.degree, SAMPLE)]]
    elif isinstance(stream, Linear):
        for elements in stream.terms[: stream.first], stream.divisor, *(part.weight for part in stream.parts):
            yield list(map(text, elements))
