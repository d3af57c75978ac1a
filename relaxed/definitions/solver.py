"""The solver of a system: it finds terms the slow way until the equations are recursive, then runs them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from operator import attrgetter
from typing import Any

from relaxed.definitions import recursion, rounding
from relaxed.definitions.linearisation import ResonanceError, linearised_forms
from relaxed.definitions.system import Heads, OffGridError, System
from relaxed.definitions.undetermined import NextTerms
from relaxed.errors import (
    DomainError,
    IllFoundedError,
    LimitError,
    NoSolutionError,
    PrecisionError,
    SeriesError,
    UnderdeterminedError,
)
from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Group, Lowering, Node
from relaxed.limits import MAX_TERMS
from relaxed.rings import Element, Ring
from relaxed.streams.evaluator import fill
from relaxed.streams.schedule import Leaf, TermUnavailableError, dependents
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

EARLY_TERMS = 16
"""How many terms may be found before the first read, to learn the solution's poles and ramification."""

REGRIDS = 8
"""How often that may prove the grid too small."""


class Unknown(Node):
    """args: the equation's body, once defined; then perhaps a guide, a slower expression for the same series.

    data: (whether the equation is A = body rather than body = 0, the given pairs (exponent, coefficient)).
    """

    is_unknown = True
    label: object = None
    """What an error calls it."""
    _serials = itertools.count()

    def __init__(self, ring: Ring, args: tuple[Node, ...] = (), data: tuple[Any, ...] = ()) -> None:
        super().__init__(ring, args, data)
        self.serial = next(self._serials)

    def expand(self, context: Lowering) -> Task[Form]:
        assert self.group
        if self.group.solver is None:
            # In the order of declaration, whichever of them is read first.
            self.group.unknowns.sort(key=attrgetter("serial"))
            self.group.solver = Solver(self.group)
        solver: Solver = self.group.solver
        return solver.form(self)


class Solution(Leaf):
    """An unknown, as the rest of the graph sees it."""

    def __init__(self, solver: Solver, column: int) -> None:
        super().__init__(solver.system.ring)
        self.solver, self.column = solver, column

    def extend(self, length: int) -> Task[None]:
        return self.solver.extend(self.column, length)

    def delegate(self) -> tuple[Stream, int] | None:
        solver = self.solver
        if not solver.engine or (solver.is_linearised and len(solver.engine) > 1):
            return None
        form = solver.engine[self.column]
        # Given terms that the engine has not reached are checked only as they are copied.
        is_checked = all(index < len(self.terms) for index in solver.given[self.column])
        return (form.stream, solver.zeros(form)) if is_checked else None


class Solver:
    """Extends the solutions of one system.

    The engine is a closed cycle of streams that computes all later terms. Where there is none yet, or it
    meets an index that it cannot handle, one term is found by undetermined coefficients and a new engine is
    sought. So a solution exists as a stream before anything is known about it, and fails only at its bad term.
    """

    def __init__(self, group: Group) -> None:
        self.system, self.pure, self.truncated = System(group), group.pure, group.truncated
        self.columns = {unknown: column for column, unknown in enumerate(group.unknowns)}
        self.is_prepared = self.is_preparing = self.is_exposed = self.is_advancing = False
        self._start()

    def _start(self) -> None:
        self.engine: Sequence[Form] | None = None
        self.is_linearised = False
        self.tried = -1
        """The length of the heads on which an engine was last sought."""
        self.chosen = 0
        """How many terms were found before an engine took over. Other solutions can part only among those."""
        self.failure: tuple[int, SeriesError] | None = None
        """Why the term after so many cannot be found. Else every system above would ask again, several times."""
        self.precisions: Sequence[Exponent | None] = [None] * len(self.columns)
        self.solutions = [Solution(self, column) for column in self.columns.values()]
        grid = self.system.grid
        self.given = [{grid.index_of(e): value for e, value in unknown.data[1]} for unknown in self.columns]

    def form(self, unknown: Node) -> Task[Form]:
        if not self.is_prepared and not self.is_preparing:
            try:
                self.is_preparing = True
                yield from self._prepare()
                self._resume()
                self.is_prepared, self.is_preparing = True, False
            except BaseException:
                self.is_preparing = False
                raise
        self.is_exposed = True
        column = self.columns[unknown]
        return Form(self.solutions[column], *self.system.grid, self.precisions[column])

    def _prepare(self) -> Task[None]:
        """Settle the grid and the precision. An error is left for the read that meets it."""
        for _ in range(REGRIDS):
            try:
                # A user's code is not called ahead of need, unless the precision depends on it.
                rounds = EARLY_TERMS if self.pure else 1
                while self.engine is None and (rounds > 0 or self.truncated):
                    yield from self._advance()
                    rounds -= 1
                if self.truncated and self.pure:
                    yield from self._settle_precision()
            except OffGridError as error:
                if self.is_exposed:
                    return
                self.system.grid = self.system.grid.holding(error.exponent)
                self._start()
                continue
            except PrecisionError:
                self.precisions = [self.system.grid.exponent(self._known())] * len(self.columns)
                return
            except SeriesError:
                pass
            if self.engine:
                self.precisions = [form.prec for form in self.engine]
            return
        raise DomainError("the exponents of the solution have no common denominator, or no lower bound")

    def _settle_precision(self) -> Task[None]:
        """An engine loses less precision once it knows more leading zeros, and may not last to its own end."""
        for _ in range(REGRIDS):
            before = self._limit()
            yield from self._extend_all(self._known() + 2 * EARLY_TERMS)
            if self.tried < self._known() and (engine := (yield from self._seek())[0]):
                self._adopt(engine)
            if self._limit() <= before:
                break
        if self.is_linearised:
            yield from self._extend_all(MAX_TERMS)

    def _extend_all(self, length: int) -> Task[None]:
        while self.engine is None or self._known() < min(length, self._limit()):
            column = min(self.columns.values(), key=lambda column: len(self.solutions[column].terms))
            yield from self._stride(column, min(length, self._limit()))

    def _limit(self) -> int:
        """How many terms of every unknown the engine determines; 0 if no truncated series bears on them."""
        precisions = [form.prec for form in self.engine or () if form.prec is not None]
        return Form(self.solutions[0], *self.system.grid).count(min(precisions)) if precisions else 0

    def _resume(self) -> None:
        """Adopt the terms of an earlier life. The engine takes them as its own, so it is found on short heads."""
        for unknown, column in self.columns.items():
            if unknown.saved and unknown.saved[:2] == self.system.grid:
                self.solutions[column].restore(unknown.saved[2])
                if self.engine:
                    form = self.engine[column]
                    form.stream.restore(unknown.saved[2][self.zeros(form) :])

    def _known(self) -> int:
        return min(len(solution.terms) for solution in self.solutions)

    def extend(self, column: int, length: int) -> Task[None]:
        try:
            while len(self.solutions[column].terms) < length:
                yield from self._stride(column, length)
        except OffGridError as error:
            raise DomainError(
                f"the solution has a term at exponent {error.exponent}, off the grid of its first terms; "
                "name such an exponent in `initial`, as a dict, or use puiseux",
                error.exponent,
            ) from None

    def _stride(self, column: int, length: int) -> Task[None]:
        """Run the engine to `length`; or as far as it goes, and then get past that index."""
        if engine := self.engine:
            try:
                # Else how far one unknown can be read would depend on whether another had stalled yet.
                columns = self.columns.values() if self.is_linearised else [column]
                for other in columns:
                    yield from self._run(engine, other, length)
                for other in columns:
                    self._publish(engine, other, length)
                return
            except (ResonanceError, IllFoundedError) as error:
                if not _is_stall(engine, error):
                    raise
            reached = max(self._lengths(engine))
            for other in self.columns.values():
                with suppress(ResonanceError, IllFoundedError):
                    yield from self._run(engine, other, reached)
            if self.is_linearised:
                reached = min(self._lengths(engine))
            for other in self.columns.values():
                self._publish(engine, other, reached)
        yield from self._advance()

    def zeros(self, form: Form) -> int:
        """How many terms of a solution come before the stream of its engine starts."""
        return form.shift - self.system.grid.base

    def _lengths(self, engine: Sequence[Form]) -> list[int]:
        """How many terms of each solution an engine has found."""
        return [self.zeros(form) + len(form.stream.terms) for form in engine]

    def _run(self, engine: Sequence[Form], column: int, length: int) -> Task[None]:
        yield from fill(engine[column].stream, length - self.zeros(engine[column]))

    def _publish(self, engine: Sequence[Form], column: int, length: int) -> None:
        """Copy the engine's terms below `length` to the solution, as far as they agree with the given ones."""
        solution, stream = self.solutions[column], engine[column].stream
        zeros, ring = self.zeros(engine[column]), self.system.ring
        stop = min(length, zeros + len(stream.terms))
        wrong = [
            index
            for index, value in self.given[column].items()
            if len(solution.terms) <= index < stop
            and not rounding.agree(ring, stream.terms[index - zeros] if index >= zeros else ring.zero, value)
        ]
        stop = min(wrong, default=stop)
        solution.pad(min(zeros, stop))
        if stop > len(solution.terms):
            solution.terms.extend(stream.vector(len(solution.terms) - zeros, stop - zeros))
        if wrong:
            exponent = self.system.grid.exponent(stop)
            raise NoSolutionError(
                f"the initial coefficient of exponent {exponent} does not satisfy the equation; correct it or omit it",
                exponent,
            )

    def _advance(self) -> Task[None]:
        if self.is_advancing:
            raise IllFoundedError(
                f"the coefficient of exponent {self.system.grid.exponent(self._known())} is needed to compute itself",
                self.system.grid.exponent(self._known()),
            )
        if self.failure and self.failure[0] == self._known():
            raise copy(self.failure[1])
        try:
            self.is_advancing = True
            yield from self._next()
            self.is_advancing = False
        except BaseException as error:
            self.is_advancing = False
            if isinstance(error, SeriesError) and self._is_final(error):
                self.failure = self._known(), copy(error)
            raise

    def _is_final(self, error: SeriesError) -> bool:
        """Whether asking again must fail alike. A user's code may do better next time, and a limit may be raised."""
        is_verdict = isinstance(error, NoSolutionError | UnderdeterminedError)
        return is_verdict or (self.pure and not isinstance(error, LimitError))

    def _next(self) -> Task[None]:
        """Find a new engine, or else one more term."""
        engine, step = yield from self._seek()
        if engine:
            self._adopt(engine)
            return
        known = self._known()
        values = yield from step.find((yield from self._given(known)))
        for solution, value in zip(self.solutions, values, strict=True):
            if len(solution.terms) == known:
                solution.terms.append(value)
        self.engine, self.tried, self.chosen = None, known, known + 1

    def _seek(self) -> Task[tuple[Sequence[Form] | None, NextTerms]]:
        """An engine on the present heads, unless they were tried before; and the slow step, ready if there is none."""
        system, known = self.system, self._known()
        heads = [solution.vector(0, known) for solution in self.solutions]
        is_new, step = self.tried < known, NextTerms(system, heads, self.given)
        if is_new and system.explicit and (engine := (yield from self._recursive(heads))):
            self.is_linearised = False
            return engine, step
        orders = yield from step.survey()
        if is_new and orders:
            with suppress(TermUnavailableError, SeriesError):
                engine = yield from linearised_forms(system, heads, orders)
                self.is_linearised = True
                return engine, step
        return None, step

    def _adopt(self, engine: Sequence[Form]) -> None:
        self.engine, self.tried = engine, self._known()
        reached = min(self._lengths(engine))
        self.chosen = max(self.chosen, reached)
        for column in self.columns.values():
            with suppress(NoSolutionError):
                self._publish(engine, column, reached)

    def _recursive(self, heads: Heads) -> Task[Sequence[Form] | None]:
        """An engine that runs the equations as they stand, on the constant terms that iteration finds if need be."""
        with suppress(TermUnavailableError, SeriesError):
            return (yield from recursion.recursive_forms(self.system, heads, self.truncated))
        with suppress(TermUnavailableError, SeriesError):
            if not heads[0] and (
                values := (yield from recursion.iterate(self.system, heads, (yield from self._given(0))))
            ):
                return (
                    yield from recursion.recursive_forms(self.system, [[v] for v in values], self.truncated)
                )
        return None

    def _given(self, index: int) -> Task[list[Element | None]]:
        """For each unknown, its term at this index if the user or its guide supplies it."""
        values = [given.get(index) for given in self.given]
        for column, unknown in enumerate(self.columns):
            for guide in unknown.args[1:]:
                form = yield from SHARED.form(guide)
                values[column] = yield from forms.coefficient(
                    self.system.ring, form, self.system.grid.exponent(index)
                )
        return values


def _is_stall(engine: Sequence[Form], error: SeriesError) -> bool:
    """Whether an error is the engine's own, so that the slow step may get past it, and not that of an input."""
    if isinstance(error, NoSolutionError | UnderdeterminedError):
        return False
    cycle = dependents((), [form.stream for form in engine])
    return isinstance(error, ResonanceError) or any(isinstance(stream, Leaf) for stream in cycle)
