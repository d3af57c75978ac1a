"""The engine of a system, a closed cycle of streams that computes all later terms, and the ways to find one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import cast

from relaxed.definitions import recursion
from relaxed.definitions.linearisation import ResonanceError, linearised_forms
from relaxed.definitions.system import Heads, System, attempt
from relaxed.errors import IllFoundedError, NoSolutionError, UnderdeterminedError
from relaxed.expressions.forms import Exponent, Form
from relaxed.rings import Element
from relaxed.streams import sizes
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf, Step, dependents
from relaxed.streams.tasks import Task

LARGE = 16
SINGLE_RUNS = 2
"""In a system of more than LARGE unknowns, this many may be run on their own. Outside the kernel it is LARGE."""


class Engine:
    """A form for each unknown. Lengths count the terms of a solution, leading zeros included."""

    def __init__(self, system: System, forms: Sequence[Form], is_linearised: bool) -> None:
        self.forms, self.is_linearised = forms, is_linearised
        self.streams = [form.stream for form in forms]
        self.zeros = [form.shift - system.grid.base for form in forms]
        """How many terms of each solution come before its stream starts."""
        self._may_run_ahead = system.pure or is_linearised
        self._read: set[int] = set()
        self._length = 0
        """The unknowns that have had runs of their own, to about this length."""
        self.joint_runs = 0

    def lengths(self) -> list[int]:
        return [zeros + len(stream.terms) for zeros, stream in zip(self.zeros, self.streams, strict=True)]

    def companions(self, column: int) -> Sequence[int]:
        """The unknowns that advance with one. A linearised row holds only while all the others do."""
        return range(len(self.forms)) if self.is_linearised else [column]

    def run(self, columns: Iterable[int], length: int) -> Task[bool]:
        """Whether some unknowns got to a length. If not, the engine has met an index that it cannot handle."""
        try:
            for column in columns:
                stream, count = self.streams[column], length - self.zeros[column]
                if len(stream.terms) < count and self._is_crowded(column, length):
                    yield from attempt(self._run_together(length))
                # In the kernel, all that the planner would add is its check of the memory for a long run.
                yield from (
                    stream.require(count) if stream.native and count <= sizes.LARGE else fill(stream, count)
                )
        except (NoSolutionError, UnderdeterminedError):
            raise
        except ResonanceError:
            return False
        except IllFoundedError:
            if self._has_leaf:
                return False
            raise
        return True

    def _run_together(self, length: int) -> Task[None]:
        """Take all the unknowns to a length in one run, where a run for each would plan the whole cycle anew."""
        steps = cast(list[Step], self.streams)
        assert steps[0].schedule
        yield from steps[0].schedule.extend_all(
            {s: length - z for s, z in zip(steps, self.zeros, strict=True)}
        )
        self.joint_runs += 1

    def _is_crowded(self, column: int, length: int) -> bool:
        """Whether so many unknowns of a large system have had runs of their own that the rest will be read too."""
        if length > 2 * self._length:
            self._read, self._length = set(), length
        self._read.add(column)
        patience = SINGLE_RUNS if self.streams[0].native else LARGE
        return self._may_run_ahead and len(self.forms) > LARGE and len(self._read) > patience

    def run_out(self) -> Task[int]:
        """After a stall, bring every unknown as near the furthest as it goes; the length below which terms hold."""
        furthest = max(self.lengths())
        for column in range(len(self.forms)):
            yield from attempt(self.run([column], furthest))
        return min(self.lengths()) if self.is_linearised else furthest

    @cached_property
    def _has_leaf(self) -> bool:
        """Only a leaf can find, as it runs, that a term needs itself. Else such an error is an input's."""
        return any(isinstance(stream, Leaf) for stream in dependents((), self.streams))


def as_written(system: System, heads: Heads) -> Task[Engine | None]:
    """The equations A = phi(A) themselves, if they are recursive after the heads."""
    forms = yield from attempt(recursion.recursive_forms(system, heads))
    return Engine(system, forms, is_linearised=False) if forms else None


def after_iteration(system: System, given: Sequence[Element | None]) -> Task[Engine | None]:
    """The same, after the constant terms that iteration finds."""
    values = yield from attempt(recursion.iterate(system, [[] for _ in given], given))
    return (yield from as_written(system, [[value] for value in values])) if values else None


def linearised(system: System, heads: Heads, orders: Sequence[Exponent]) -> Task[Engine | None]:
    """The equations solved for their newest terms, if they are linear in those from `orders` on."""
    forms = yield from attempt(linearised_forms(system, heads, orders))
    return Engine(system, forms, is_linearised=True) if forms else None
