"""Running the members of a family, and the unknowns that they read, on one schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from relaxed.streams.lifting.survey import Survey
from relaxed.streams.schedule import Schedule, Step, find_lags
from relaxed.streams.steps import Linear, Part, Product, Rule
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


class Creeper:
    """Gets one more term of a step that is on no cycle, without the upkeep of a schedule for each step under it."""

    def __init__(self) -> None:
        self._rules: dict[Step, tuple[object, Rule]] = {}
        """With the edges that each was made for."""

    def require(self, root: Stream, length: int) -> Task[None]:
        work = [(root, length)]
        while work:
            step, stop = work[-1]
            n = len(step.terms)
            if n >= stop:
                work.pop()
            elif n + 1 < stop or not isinstance(step, Step) or not _is_light(step):
                yield from step.require(stop)
            elif missing := [
                (source, needed)
                for source, offset, stride in step.edges
                if (needed := (n - offset) // stride + 1) > len(source.terms)
            ]:
                work += missing
            else:
                edges, rule = self._rules.get(step, (None, None))
                if rule is None or edges is not step.edges:
                    edges, rule = self._rules[step] = step.edges, step.rule()
                step.terms.append(rule(n))


def _is_light(step: Step) -> bool:
    """Whether it is alone on its schedule, and its Python rule as quick as a call of the kernel."""
    is_quick = isinstance(step, Linear) or (isinstance(step, Product) and not step.native)
    return is_quick and not step.is_open and (step.schedule is None or len(step.schedule.lags) == 1)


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
