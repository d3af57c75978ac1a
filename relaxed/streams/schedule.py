"""Schedules: the order in which the streams of a cycle take turns."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

from relaxed import kernel
from relaxed.errors import IllFoundedError
from relaxed.rings import Element
from relaxed.streams import sizes
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task
from relaxed.streams.turns import unforkable

STRETCH = 1 << 10
SHORT_STRETCH = 32
"""In Python, ticks are run this many at a time, and by the steps' rules if there are fewer than the second."""


class TermUnavailableError(Exception):
    """A term was asked of a cycle that is not closed yet. It never reaches a user."""


class Step(Stream):
    """A stream whose rule reads only along its edges and calls no code of a user's."""

    UNREACHABLE = 1 << 61
    """No stream is this long, so a larger offset need not fit in the kernel's words."""

    is_resumable = True
    is_open = False
    schedule: Schedule | None = None

    def rule(self) -> Callable[[int], Element]:
        """A function from n to term n, for when the edges' sources are known far enough."""
        raise NotImplementedError

    def instruction(self, lag: int) -> tuple[Any, ...]:
        """The same rule, as the kernel takes it."""
        raise NotImplementedError

    def leap(self, length: int) -> None:
        """Get to `length` at once, if that beats the rule. The sources are known far enough."""

    def pipeline(self, run: range) -> Iterator[Element] | None:
        """The terms that the rule gives at some indices, if an iterator that runs no Python code can find them."""
        return None

    def extend(self, length: int) -> Task[None]:
        if self.is_open:
            raise TermUnavailableError
        if self.schedule is None:
            self.schedule = Schedule({self: 0})
        return self.schedule.extend(self, length)


class Leaf(Stream):
    """A stream that runs its own code. Inside a cycle it goes a term at a time and asks for what it needs."""

    in_cycle = False


class Schedule:
    """Steps that advance together: at tick t, each in turn computes its term t - lag."""

    lifts: Any = None
    """What `lifting.sharing` remembers of the lifts that ran through it."""

    def __init__(self, lags: dict[Step, int], unknowns: Sequence[Step] = ()) -> None:
        self.lags, self.unknowns = lags, unknowns
        self._program: Any = None
        self._rules: dict[Step, Callable[[int], Element]] = {}

    def extend(self, step: Step, length: int) -> Task[None]:
        return self.extend_all({step: length})

    def extend_all(self, wanted: Mapping[Step, int]) -> Task[None]:
        """Get several members to their lengths in one run."""
        step = max(wanted, key=wanted.__getitem__)
        if wanted[step] > sizes.LARGE and step.ring.word_modulus is None:
            yield from step.require(sizes.SAMPLE)
            sizes.check_size(wanted[step], *(s for s in self.lags if len(s.terms) >= sizes.SAMPLE // 2))
        targets, inputs = self._demand(wanted)
        for source, needed in inputs.items():
            yield from source.require(needed)
        self.run(targets)

    def demand(self, step: Step, length: int) -> tuple[dict[Step, int], dict[Stream, int]]:
        """The lengths that the members, and the streams that they read, must reach: no term more."""
        return self._demand({step: length})

    def _demand(self, wanted: Mapping[Step, int]) -> tuple[dict[Step, int], dict[Stream, int]]:
        """No source ends at a later tick than its reader, so the latest to end is settled, as for Dijkstra."""
        lags: Mapping[Any, int] = self.lags
        targets: dict[Any, int] = dict(wanted)
        inputs: dict[Stream, int] = {}
        work = sorted((-length - lags[step], step.serial, length, step) for step, length in wanted.items())
        while work:
            _, _, length, reader = heappop(work)
            for edge in reader.edges if length == targets[reader] else ():
                source, needed = edge.source, edge.reach(length)
                if needed <= len(source.terms):
                    continue
                if source not in lags:
                    inputs[source] = max(needed, inputs.get(source, 0))
                elif needed > targets.get(source, 0):
                    targets[source] = needed
                    heappush(work, (-needed - lags[source], source.serial, needed, source))  # type: ignore[misc]
        return targets, inputs

    def run(self, targets: dict[Step, int]) -> None:
        """Take members to their lengths. What they read from outside is known far enough."""
        if next(iter(self.lags)).native:
            self._run_in_kernel(targets)
        else:
            self._run_in_python(targets)

    def _run_in_kernel(self, targets: dict[Step, int]) -> None:
        steps = list(self.lags)
        if self._program is None:
            instructions = [step.instruction(lag) for step, lag in self.lags.items()]
            self._program = kernel.Program(steps[0].ring.characteristic, instructions)
        lengths = [targets.get(step, 0) for step in steps]
        while True:
            with unforkable():
                if (stuck := self._program.run(lengths)) < 0:
                    return
            terms = steps[stuck].terms
            terms.append(steps[stuck].rule()(len(terms)))

    def _run_in_python(self, targets: dict[Step, int]) -> None:
        if not self._rules:
            self._rules = {step: step.rule() for step in self.lags}
        for step, length in targets.items():
            can_leap = type(step).leap is not Step.leap
            if can_leap and all(edge.reach(length) <= len(edge.source.terms) for edge in step.edges):
                step.leap(length)
        if len(self.lags) == 1:
            ((step, length),) = targets.items()
            if length - len(step.terms) < SHORT_STRETCH:
                terms, rule = step.terms, self._rules[step]
                for n in range(len(terms), length):
                    terms.append(rule(n))
                return
        turns = [
            _Turn(step.terms, self._rules[step], lag, targets[step], step)
            for step, lag in self.lags.items()
            if step in targets
        ]
        while turns := [turn for turn in turns if len(turn.terms) < turn.length]:
            first = min(len(turn.terms) + turn.lag for turn in turns)
            ticks = range(first, min(first + STRETCH, *(turn.length + turn.lag for turn in turns)))
            if len(ticks) < SHORT_STRETCH or not _run_piped(turns, ticks):
                for tick in ticks:
                    for terms, rule, lag, _, _ in turns:
                        if len(terms) == tick - lag:
                            terms.append(rule(tick - lag))


class _Turn(NamedTuple):
    terms: list[Element]
    rule: Callable[[int], Element]
    lag: int
    length: int
    step: Step


def _run_piped(turns: Sequence[_Turn], ticks: range) -> bool:
    """Run some ticks with no Python code between the terms, if every step is under way and has a pipeline."""
    pipes = []
    for terms, _, lag, _, step in turns:
        run = range(ticks.start - lag, ticks.stop - lag)
        if len(terms) != run.start or (pipeline := step.pipeline(run)) is None:
            return False
        pipes.append(map(terms.append, pipeline))
    deque(zip(ticks, *pipes, strict=False), maxlen=0)
    return True


def dependents(roots: Iterable[Stream], unknowns: Sequence[Stream]) -> dict[Stream, list[Stream]]:
    """The streams under `roots` that depend on an unknown, each with those of them that read it."""
    oldest = min(unknown.serial for unknown in unknowns)
    readers: dict[Stream, list[Stream]] = {root: [] for root in (*roots, *unknowns)}
    work = list(readers)
    while work:
        reader = work.pop()
        for source, _, _ in reader.edges:
            if source.serial >= oldest:
                if source not in readers:
                    readers[source] = []
                    work.append(source)
                readers[source].append(reader)
    found = {unknown: readers[unknown] for unknown in unknowns}
    work = list(unknowns)
    while work:
        for reader in readers[work.pop()]:
            if reader not in found:
                found[reader] = readers[reader]
                work.append(reader)
    return found


def close_cycle(unknowns: Sequence[Step]) -> None:
    """Put the cycles through some newly defined steps on one schedule, or raise `IllFoundedError`."""
    members = sorted(dependents((), unknowns), key=attrgetter("serial"))
    lags = find_lags({member: member.edges for member in members})
    schedule = Schedule({member: lag for member, lag in lags.items() if isinstance(member, Step)}, unknowns)
    for member in members:
        if isinstance(member, Step):
            member.schedule = schedule
        elif isinstance(member, Leaf):
            member.in_cycle = True


def find_lags(edges: Mapping[Stream, Sequence[Edge]]) -> dict[Stream, int]:
    """The lag of each of some streams, in the order in which they run within a tick; else `IllFoundedError`.

    An edge delays its source by d if, from the reader's next term on, term n reads no further than n - d.
    Lags with lag(source) <= lag(reader) + d exist, with no cycle of equalities, exactly when every cycle
    has a positive total delay. Goldberg and Radzik's method finds them in a few passes over the edges: each
    lowers the lags in the order of the edges that have no slack, and a cycle of those has no delay.
    """
    delays = {}
    for reader, own in edges.items():
        length = len(reader.terms) + 1
        delays[reader] = [(edge.source, length - edge.reach(length)) for edge in own if edge.source in edges]
    lags = dict.fromkeys(edges, 0)
    while True:
        order = _readers_first(
            {r: [s for s, delay in own if lags[r] + delay <= lags[s]] for r, own in delays.items()}
        )
        before = dict(lags)
        for reader in order:
            for source, delay in delays[reader]:
                if lags[reader] + delay < lags[source]:
                    lags[source] = lags[reader] + delay
        if lags == before:
            return {stream: lags[stream] for stream in reversed(order)}


def _readers_first(sources: dict[Stream, list[Stream]]) -> list[Stream]:
    waiting = dict.fromkeys(sources, 0)
    for source in chain.from_iterable(sources.values()):
        waiting[source] += 1
    order, ready = [], [stream for stream, count in waiting.items() if not count]
    while ready:
        order.append(reader := ready.pop())
        for source in sources[reader]:
            waiting[source] -= 1
            if not waiting[source]:
                ready.append(source)
    if len(order) < len(sources):
        raise IllFoundedError("a definition needs a term to get that same term; use solve")
    return order
