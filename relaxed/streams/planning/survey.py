"""The part of a graph that some terms of one stream depend on."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import takewhile
from math import inf

from relaxed.limits import term_limit
from relaxed.streams.composition import Composition
from relaxed.streams.marks import Marked
from relaxed.streams.planning.ways import Request
from relaxed.streams.schedule import Step
from relaxed.streams.steps import Dilation, DivisorSum, Linear, Product, Termwise
from relaxed.streams.stream import Edge, Stream

_WITH_RULES = Linear, Product, Dilation, DivisorSum, Composition, Marked


class Survey:
    """How many terms each stream must have. Those that have them are data; the rest are `computed` anew.

    It `is_closed` if the kernel has a rule for each computed stream, so that no other code has to run. A leaf
    has the rule of its delegate, or of its members as far as they are `unrolled`.
    The `others` are wanted to the same length as the root. The survey is cut short at `most` computed streams.
    """

    def __init__(self, root: Stream, length: int, others: Sequence[Stream] = (), most: float = inf) -> None:
        self.root, self.wanted = root, [root, *others]
        self.lengths = dict.fromkeys(self.wanted, length)
        self.computed: dict[Stream, list[Edge]] = {}
        self.is_closed = True
        self._limit = term_limit()
        work, lengths = sorted(_in_turn(stream, length) for stream in self.wanted), self.lengths
        while work and len(self.computed) < most:
            _, negated, _, stream = heappop(work)
            if (length := lengths[stream]) == -negated:
                for source, offset, stride in self._edges(stream, length):
                    needed = (length - 1 - offset) // stride + 1
                    if needed > lengths.get(source, 0):
                        lengths[source] = needed
                        heappush(work, _in_turn(source, needed))
        self.is_closed &= not work

    def _edges(self, stream: Stream, length: int) -> list[Edge]:
        if length <= len(stream.terms) or (stream.is_given and length <= self._limit):
            return []
        edges: list[Edge] = []
        if length > self._limit:
            self.is_closed = False
        elif isinstance(stream, Step):
            ring = self.root.ring
            self.is_closed &= (stream.ring is ring or stream.ring == ring) and _has_rule(stream)
            edges = list(stream.edges)
        elif delegate := stream.delegate():
            edges = [Edge(*delegate)]
        elif (unrolled := stream.unrolled(length)) is not None:
            edges = [Edge(unrolled)]
        else:
            self.is_closed = False
        self.computed[stream] = edges
        return edges


def _in_turn(stream: Stream, length: int) -> tuple[int, int, int, Stream]:
    """Few streams are visited twice if the newest go first, as readers mostly are, and within a cycle the longest."""
    schedule = stream.schedule if isinstance(stream, Step) else None
    return -(next(iter(schedule.lags)) if schedule else stream).serial, -length, -stream.serial, stream


def survey_of(request: Request) -> Survey:
    """One serves all who weigh a request. Terms that are found meanwhile only make it ask for more than it needs."""
    if "survey" not in request.notes:
        request.notes["survey"] = Survey(request.stream, request.length)
    survey: Survey = request.notes["survey"]
    return survey


def _has_rule(stream: Step) -> bool:
    """A termwise quotient has none: it would take a lower bound on the divisor's terms."""
    if isinstance(stream, Termwise):
        return stream.division is None
    return isinstance(stream, _WITH_RULES) and not stream.is_open


def head_length(stream: Stream) -> int:
    """How many terms may have been put there in advance, and not by the stream's rule."""
    if not stream.terms or not isinstance(stream, Linear | DivisorSum):
        return 0
    zeros = sum(1 for _ in takewhile(stream.ring.is_zero, stream.terms))
    return max(zeros, stream.first) if isinstance(stream, Linear) else zeros
