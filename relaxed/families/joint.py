"""Running the members of a family, and the unknowns that they read, on one schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from time import monotonic

from relaxed.expressions import sums
from relaxed.rings import Ring
from relaxed.streams.journal import current_journal
from relaxed.streams.planning.survey import Survey
from relaxed.streams.schedule import Schedule, Step, find_lags
from relaxed.streams.steps import Linear, Part, Product, Rule
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task
from relaxed.streams.weights import Weight

LEAP = 16
"""From this many terms on, one schedule for all the members repays its making."""

SLICES = 64
"""That schedule is run in up to so many parts, if there is a checkpoint to write between them."""

SUBTOTAL = 32
"""How many streams a subtotal reads."""


class Growing(Linear):
    """A sum that gains parts, none of which reaches a term that it has. Its cycles are on no schedule."""

    def redefine(self, parts: Sequence[Part], divisor: Weight | None = None) -> None:
        self.recursive = True
        self.define(parts, divisor)
        self.schedule = None


class Subtotal(Linear):
    """The sum of a run of members. Once it has its terms, a checkpoint needs none of theirs."""


class Total(Growing):
    """The sum of the members."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.log: list[tuple[str, list[Stream]]] = []
        """The streams of each member and subtotal, under a label, in the order of their coming."""

    def extend(self, length: int) -> Task[None]:
        if length - len(self.terms) >= LEAP:
            survey, journal = Survey(self, length), current_journal()
            yield from _run_jointly(survey)
            if len(self.terms) >= length or not any(isinstance(e.source, Subtotal) for e in self.edges):
                journal.keep(survey.lengths)
            elif journal.is_kept:  # To write all the members would cost more than to run them.
                journal.wants_strides = True
                yield from self._run_in_turn(self, length, length)
        if len(self.terms) < length:
            yield from super().extend(length)

    def _run_in_turn(self, step: Linear, length: int, goal: int) -> Task[None]:
        """Run the parts of a sum as its schedule would, with a pause after each."""
        for edge in step.edges:
            if len((source := edge.source).terms) < (needed := edge.reach(length)):
                if isinstance(source, Subtotal):
                    yield from self._run_in_turn(source, needed, goal)
                yield from source.require(needed)
                current_journal().pause(self, goal)


class Summands:
    """The parts that the members add to a total. Over an exact ring, the older ones are gathered in subtotals."""

    def __init__(self, total: Total) -> None:
        self.total = total
        self._state: tuple[list[Part], int, dict[int, list[Part]], set[Stream]] = [], -1, {}, set()
        """The subtotals, the last member in them, the later members, and their streams. It changes all at once."""

    def add(self, i: int, parts: list[Part]) -> None:
        ring, (subtotals, last, recent, streams) = self.total.ring, self._state
        if i <= last:
            return
        recent[i], own = parts, [part.source for part in parts if not part.source.is_given]
        self.total.log.append((f"member {i}", own))
        streams.update(own)
        if ring.is_exact and len(streams) >= SUBTOTAL:
            parts = sums.collect(ring, chain.from_iterable(recent.values()))
            start = min((part.offset for part in parts), default=0)
            subtotal = Subtotal(ring).define([Part(s, offset - start, w) for s, offset, w in parts])
            self.total.log.append((f"subtotal {i}", [subtotal]))
            self._state = [*subtotals, Part(subtotal, start, (ring.one,))], i, {}, set()

    def __iter__(self) -> Iterator[Part]:
        subtotals, _, recent, _ = self._state
        return chain(subtotals, *recent.values())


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
    targets, journal = {step: survey.lengths[member] for member, step in steps.items()}, current_journal()
    if journal.is_kept:
        journal.wants_strides = True  # Making the schedule costs more than a short stretch.
        for lengths in _slices(targets, schedule.lags, journal.interval):
            schedule.run(lengths)
            journal.keep(survey.lengths)
            journal.pause(root, survey.lengths[root])
    schedule.run(targets)


def _slices(targets: dict[Step, int], lags: dict[Step, int], seconds: float) -> Iterator[dict[Step, int]]:
    """The lengths at some ticks on the way to the targets. Slices double while they are well within the seconds."""
    tick = min(len(step.terms) + lag for step, lag in lags.items())
    last = max(targets[step] + lag for step, lag in lags.items())
    gap = max(LEAP, (last - tick) // SLICES)
    while (tick := tick + gap) < last:
        start = monotonic()
        yield {step: max(0, min(length, tick - lags[step])) for step, length in targets.items()}
        if monotonic() - start < seconds / 4:
            gap *= 2


def _copy(leaf: Stream, source: Stream, offset: int) -> Step:
    step = Linear(leaf.ring).define([Part(source, offset, (leaf.ring.one,))])
    step.terms = leaf.terms
    return step
