"""The terms of a system's unknowns that are found so far, and the way to more."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import TypeVar

from relaxed.definitions import engine as engines
from relaxed.definitions import verdicts
from relaxed.definitions.engine import Engine
from relaxed.definitions.system import Heads, OffGridError, System, attempt
from relaxed.definitions.undetermined import NextTerms
from relaxed.errors import (
    DomainError,
    IllFoundedError,
    LimitError,
    NoSolutionError,
    SeriesError,
    UnderdeterminedError,
)
from relaxed.expressions import first_terms
from relaxed.expressions.forms import Form
from relaxed.expressions.node import SHARED
from relaxed.expressions.resuming import on_grid
from relaxed.rings import Element
from relaxed.streams.schedule import Leaf
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task
from relaxed.streams.turns import current_turn

T = TypeVar("T")


class Guard:
    """Tells whether a task is under way, to a user's function that it calls and that reads the same series."""

    _holder: object = None

    @property
    def is_held(self) -> bool:
        return self._holder is current_turn()

    def holding(self, task: Task[T]) -> Task[T]:
        # Not `finally`, which an interrupt could cut short.
        try:
            self._holder = current_turn()
            result = yield from task
            self._holder = None
        except BaseException:
            self._holder = None
            raise
        return result


class Solution(Leaf):
    """An unknown, as the rest of the graph sees it."""

    is_resumable = True

    def __init__(self, progress: Progress, column: int) -> None:
        super().__init__(progress.system.ring)
        self.progress, self.column = progress, column

    def extend(self, length: int) -> Task[None]:
        try:
            while len(self.terms) < length:
                yield from self.progress.stride(self.column, length)
        except OffGridError as error:
            raise DomainError(
                f"the solution has a term at exponent {error.exponent}, off the grid of its first terms; "
                "name such an exponent in `initial`, as a dict, or use puiseux",
                error.exponent,
            ) from None

    def delegate(self) -> tuple[Stream, int] | None:
        engine, column = self.progress.engine, self.column
        if not engine or len(engine.companions(column)) > 1:
            return None
        # Given terms that the engine has not reached are checked only as they are copied.
        is_checked = all(index < len(self.terms) for index in self.progress.system.given[column])
        return (engine.streams[column], engine.zeros[column]) if is_checked else None

    def behind(self) -> Sequence[Stream]:
        return self.progress.engine.streams if self.progress.engine else ()

    def restore(self, terms: Sequence[Element]) -> None:
        """The engine takes them as its own, so it is found on short heads."""
        super().restore(terms)
        if engine := self.progress.engine:
            engine.streams[self.column].restore(terms[engine.zeros[self.column] :])


class Progress:
    """Extends the solutions of one system, on one grid.

    An engine computes all later terms. Where there is none yet, or it meets an index that it cannot handle,
    one term is found by undetermined coefficients and a new engine is sought. So a solution exists as a stream
    before anything is known about it, and fails only at its bad term.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.solutions = [Solution(self, column) for column in range(len(system.unknowns))]
        self.engine: Engine | None = None
        self.chosen = 0
        """How many terms were found before an engine took over. Other solutions can part only among those."""
        self._tried = -1
        """The length of the heads on which an engine was last sought."""
        self._failure: tuple[int, SeriesError] | None = None
        """Why the term after so many cannot be found. Else every system above would ask again, several times."""
        self._advancing = Guard()

    def known(self) -> int:
        return min(len(solution.terms) for solution in self.solutions)

    def heads(self, length: int) -> Heads:
        return [solution.vector(0, length) for solution in self.solutions]

    def stride(self, column: int, length: int) -> Task[None]:
        """Run the engine to `length`; or as far as it goes, and then get past that index."""
        if engine := self.engine:
            columns, joint_runs = engine.companions(column), engine.joint_runs
            if (yield from engine.run(columns, length)):
                if engine.joint_runs > joint_runs and not engine.is_linearised:
                    # Then reading the others takes no planning.
                    for other in range(len(self.solutions)):
                        self._copy(engine, other, length)
                return self._publish(engine, columns, length)
            self._publish(engine, range(len(self.solutions)), (yield from engine.run_out()))
        yield from self.advance()

    def advance(self) -> Task[None]:
        """Find a new engine, or else one more term."""
        known = self.known()
        if self._advancing.is_held:
            exponent = self.system.grid.exponent(known)
            raise IllFoundedError(
                f"the coefficient of exponent {exponent} is needed to compute itself; "
                "a function may read earlier terms only",
                exponent,
            )
        if self._failure and self._failure[0] == known:
            raise copy(self._failure[1])
        try:
            yield from self._advancing.holding(self._next())
        except SeriesError as error:
            # A user's code may do better next time, and a limit may be raised.
            is_verdict = isinstance(error, NoSolutionError | UnderdeterminedError)
            if is_verdict or (self.system.pure and not isinstance(error, LimitError)):
                self._failure = known, copy(error)
            raise

    def _next(self) -> Task[None]:
        known = self.known()
        step = NextTerms(self.system, self.heads(known))
        if (yield from self.renew_engine(step)):
            return
        values = yield from step.find((yield from self._supplied(known)))
        for solution, value in zip(self.solutions, values, strict=True):
            if len(solution.terms) == known:
                solution.terms.append(value)
        self.engine, self._tried, self.chosen = None, known, known + 1

    def renew_engine(self, step: NextTerms) -> Task[Engine | None]:
        """Seek an engine on the heads of the slow step, unless they were tried before, and take it on."""
        known = len(step.heads[0])
        engine = (yield from self._seek(step)) if self._tried < known else None
        if engine:
            self.engine, self._tried = engine, self.known()
            reached = min(engine.lengths())
            self.chosen = max(self.chosen, reached)
            for column in range(len(self.solutions)):
                self._copy(engine, column, reached)
        return engine

    def _seek(self, step: NextTerms) -> Task[Engine | None]:
        system, heads = self.system, step.heads
        if system.explicit:
            if engine := (yield from engines.as_written(system, heads)):
                return engine
            given = None if heads[0] else (yield from attempt(self._supplied(0)))
            if given and (engine := (yield from engines.after_iteration(system, given))):
                return engine
        orders = None if system.is_circular else (yield from step.telling_orders())
        return (yield from engines.linearised(system, heads, orders)) if orders else None

    def _supplied(self, index: int) -> Task[list[Element | None]]:
        """For each unknown, its term at this index if the user or its guide supplies it."""
        system = self.system
        values = [given.get(index) for given in system.given]
        for column, unknown in enumerate(system.unknowns):
            for guide in unknown.args[1:]:
                form = yield from SHARED.form(guide)
                values[column] = yield from first_terms.coefficient(
                    system.ring, form, system.grid.exponent(index)
                )
        return values

    def _publish(self, engine: Engine, columns: Iterable[int], length: int) -> None:
        for column in columns:
            if (wrong := self._copy(engine, column, length)) is not None:
                raise verdicts.wrong_initial(self.system, self.system.grid.exponent(wrong))

    def _copy(self, engine: Engine, column: int, length: int) -> int | None:
        """Copy the engine's terms below `length` to a solution, up to the index of a wrong given one if any."""
        solution, stream, zeros = self.solutions[column], engine.streams[column], engine.zeros[column]
        system, stop = self.system, min(length, zeros + len(stream.terms))
        wrong = [
            index
            for index, value in system.given[column].items()
            if len(solution.terms) <= index < stop
            and not system.agree(stream.terms[index - zeros] if index >= zeros else system.ring.zero, value)
        ]
        stop = min(wrong, default=stop)
        if zeros > len(solution.terms):
            solution.pad(min(zeros, stop))
        if stop > len(solution.terms):
            solution.terms.extend(stream.vector(len(solution.terms) - zeros, stop - zeros))
        return stop if wrong else None

    def resume(self) -> None:
        """Adopt the terms of an earlier life."""
        for solution, unknown in zip(self.solutions, self.system.unknowns, strict=True):
            if unknown.saved:
                solution.restore(on_grid(Form(solution, *self.system.grid), unknown.saved))
