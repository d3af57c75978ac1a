"""Running the members of a family, and the unknowns that they read, on one schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from relaxed.streams.lifting.survey import Survey
from relaxed.streams.schedule import Schedule, Step, find_lags
from relaxed.streams.steps import Linear, Part
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task
from relaxed.streams.weights import Weight

LEAP = 16
"""From this many terms on, one schedule for all the members repays its making."""


class Growing(Linear):
    """A sum that gains parts, none of which reaches a term that it has. Its cycles are on no schedule."""

    def redefine(self, parts: Sequence[Part], divisor: Weight | None = None) -> None:
        self.recursive = True
        self.define(parts, divisor)
        self.schedule = None


class Total(Growing):
    """The sum of the members."""

    def extend(self, length: int) -> Task[None]:
        if length - len(self.terms) >= LEAP:
            yield from _run_jointly(Survey(self, length))
        if len(self.terms) < length:
            yield from super().extend(length)


def _run_jointly(survey: Survey) -> Task[None]:
    """Run what lies on or above a cycle with no schedule. A stream that stands for another becomes its copy."""
    edges, root = survey.computed, survey.root
    leaves = [stream for stream in edges if not isinstance(stream, Step)]
    if any(len(edges[leaf]) != 1 for leaf in leaves) or any(s.ring != root.ring for s in edges):
        return
    readers: dict[Stream, list[Stream]] = defaultdict(list)
    for reader, sources in edges.items():
        for edge in sources:
            readers[edge.source].append(reader)
    work = leaves + [stream for stream in edges if isinstance(stream, Growing) and stream is not root]
    members = dict.fromkeys(work)
    while work:
        for reader in readers[work.pop()]:
            if reader not in members:
                members[reader] = None
                work.append(reader)
    if not members:
        return
    for source in sorted(readers.keys() - members.keys(), key=lambda stream: stream.serial):
        yield from source.require(survey.lengths.get(source, 0))
    lags = find_lags({member: edges[member] for member in members})
    steps = {
        member: member if isinstance(member, Step) else _copy(member, *edges[member][0][:2])
        for member in lags
    }
    schedule = Schedule({steps[member]: lag for member, lag in lags.items()})
    schedule.run({step: survey.lengths[member] for member, step in steps.items()})


def _copy(leaf: Stream, source: Stream, offset: int) -> Step:
    step = Linear(leaf.ring).define([Part(source, offset, (leaf.ring.one,))])
    step.terms = leaf.terms
    return step
