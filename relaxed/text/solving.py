"""From a problem to the series that it means: the ring, the choice among solutions, and what its words ask for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import factorial
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from relaxed.errors import DomainError, SeriesError, UnderdeterminedError
from relaxed.power_series.functions import exp, gen, laplace, series
from relaxed.power_series.type import Series
from relaxed.rings import Ring
from relaxed.text import sequences
from relaxed.text.choices import other_solutions
from relaxed.text.places import InputError, Source
from relaxed.text.problem import Problem
from relaxed.text.solution import Claim, Solution, cause, unchecked
from relaxed.text.syntax.tree import Tree
from relaxed.text.syntax.vocabulary import ENTRY
from relaxed.text.system import PoleError, System, conditions, difference, without_pole
from relaxed.text.values import constants, transforms
from relaxed.text.values.evaluation import Evaluator
from relaxed.text.values.numbers import rational
from relaxed.text.values.scope import World, blaming

T = TypeVar("T")

PROBED = 8
"""How many terms are read to see whether a way to solve the equations works."""

ZEROS = 100
"""A solution that starts with so many is taken for the zero series."""

CANDIDATES = ([1], [0, 1], [0], [0, 0, 1], [0, 0, 0, 1])
"""The first terms that are tried, if a label announces an equation that does not fix them."""


class Request(NamedTuple):
    """What is asked besides the text."""

    shown: Source | None = None
    is_exponential: bool = False
    starts: Sequence[Any] | None = None
    entries: Callable[[str], Any] | None = None
    is_array: bool = False
    """Whether to read a series in two variables by antidiagonals."""


def solution(problem: Problem, ring: Ring, request: Request) -> Solution:
    """If the first terms lack a constant such as exp(1), the ring of all constants is tried."""

    def over(wider: Ring) -> tuple[Solution, list[Any] | SeriesError]:
        found = _Solver(problem, wider, request).solve()
        return found, _probe(found.series)

    found, outcome = with_constants(over, ring)
    if (
        constants.takes_constants(ring)
        and not isinstance(outcome, list)
        and type(cause(outcome)) is DomainError
    ):
        with suppress(SeriesError):
            other, outcome = over(constants.extended(ring, [constants.ANY]))
            return other if isinstance(outcome, list) else found
    return found


def with_constants(compute: Callable[[Ring], T], ring: Ring) -> T:
    """The ring grows by the constants that the text turns out to need."""
    names: set[str] = set()
    while True:
        try:
            return compute(constants.extended(ring, names))
        except SeriesError as error:
            missing = cause(error)
            if not isinstance(missing, constants.MissingConstantError) or not constants.takes_constants(ring):
                raise
            if missing.name in names:
                raise
            names.add(missing.name)


class _Attempt(NamedTuple):
    system: System
    scope: Evaluator
    series: Series


class _Solver:
    def __init__(self, problem: Problem, ring: Ring, request: Request) -> None:
        self.problem, self.line, self.request = problem, problem.line, request
        variable, helpers = problem.roles.variable, problem.helpers
        self.world = World(
            ring, {}, variable, helpers, request.entries, request.is_exponential, request.is_array
        )
        self.world.notes.update(dict.fromkeys(self.line.notes))
        if problem.roles.may_be_terms:
            advice = f'for the terms of a sequence, add "for {variable} >= 0"'
            self.world.notes[f"{variable} is taken as the variable of a series; {advice}"] = None
        self.shown = self._shown()
        unknowns = problem.roles.unknowns
        is_unknown = self.shown is not None and self.shown.operation == "name" and self.shown.data in unknowns
        self.target = self.shown.data if self.shown and is_unknown else next(iter(unknowns), None)
        self.starts = request.starts if request.starts is not None else self.line.starts

    def _shown(self) -> Tree | None:
        """`--show`, else the expression in the text, else the series that a label announces."""
        problem, expressions = self.problem, self.problem.expressions
        if len(expressions) > 1:
            raise InputError(
                "only one expression can be shown; is an equals sign missing?", expressions[-1].place
            )
        is_idle = expressions and problem.definitions and not problem.mentioned(expressions[0].names)
        if is_idle and not self.line.is_labelled:
            raise InputError(
                "this is no equation and uses no unknown; start a title or a label with #",
                expressions[0].place,
            )
        if self.request.shown:
            return problem.expression(self.request.shown)
        if expressions or problem.sequence:
            return expressions[0] if expressions else None
        subject = problem.subject
        if (
            subject
            and subject.operation == "name"
            and subject.data in problem.definitions
            and self.line.is_labelled
            and problem.definitions[subject.data].right.names
        ):
            return subject
        is_claimed = any(claim.left is subject for claim in problem.claims) and not problem.implicit
        is_announced = self.line.is_labelled and not self.line.is_equation
        if subject and is_claimed and (is_announced or not problem.mentioned(subject.names)):
            return subject
        if not problem.roles.unknowns:
            raise InputError(
                "there is no equation", problem.conditions[0].place if problem.conditions else None
            )
        return None

    def solve(self) -> Solution:
        system, scope, f = self._choose()
        found = Solution(self._finished(f), self.world.notes, system.world.radicands, self._identity())
        found.claims = list(self._claims(scope, found.series))
        if system.is_open and not self.problem.sequence:
            found.notes |= dict.fromkeys(other_solutions(f, self.world.variable))
        return found

    def _identity(self) -> tuple[Any, ...]:
        text, (shown, is_exponential, _, entries, is_array) = self.line.source.text, self.request
        terms = []
        for name in sorted(set(ENTRY.findall(f"{text} {shown}"))) if entries else ():
            with suppress(SeriesError):
                terms.append(entries and (entries(name).offset, list(map(str, entries(name).terms))))
        starts = list(map(str, self.starts or ()))
        return text, self.world.variable, shown and shown.text, is_exponential, is_array, starts, terms

    def _attempt(self, starts: Sequence[Any] | None, is_stepwise: bool = False) -> _Attempt:
        problem, system = self.problem, System(self.problem, self.world, self.target)
        is_scaled = self.request.is_exponential and starts is self.starts
        given = {n: mpq(c) / factorial(n) if is_scaled else c for n, c in enumerate(starts or ())}
        if problem.sequence and not self.request.shown:
            scope = system.solve()
            f = sequences.terms(problem.helpers[problem.sequence], scope, list(given.values()))
            return _Attempt(system, scope, f)
        scope = system.solve(given, is_stepwise)
        values, names = scope.world.values, list(problem.roles.unknowns)
        if self.shown is None:
            value = next(
                (values[name] for name in names if not isinstance(values[name], mpq)), values[names[0]]
            )
        elif self.world.variable == "n" and self.line.operations:
            return _Attempt(system, scope, sequences.formula(self.shown, scope, self.line.operations[-1]))
        else:
            value = scope.run(self.shown)
        with blaming(self.shown.place if self.shown else problem.roles.unknowns[names[0]].place):
            return _Attempt(system, scope, self._as_series(scope, value))

    def _as_series(self, scope: Evaluator, value: Any) -> Series:
        line = self.line
        if line.listed:
            return sequences.listed(value, *line.listed, scope)
        if line.operations and line.operations[-1].endswith("riordan"):
            if not isinstance(value, list) or len(value) != 2:
                raise DomainError("a Riordan array is a pair of series")
            first, column = scope.series(value[0]), scope.world.values["y"] * scope.series(value[1])
            return first / (1 - column) if line.operations[-1] == "riordan" else first * exp(column)
        return scope.generating_function(value)

    def _probed(self, starts: Sequence[Any] | None) -> tuple[_Attempt, list[Any] | SeriesError]:
        """An attempt with its first terms, or with the reason why it has none."""
        first = self._attempt(starts)
        outcome = _probe(first.series)
        is_opaque = any(
            side.holds("repeated", "fraction", "apply") for e in self.problem.equations for side in e[:2]
        )
        if not isinstance(outcome, list) and is_opaque and not first.system.has_counter:
            with suppress(SeriesError):
                second = self._attempt(starts, is_stepwise=True)
                later = _probe(second.series)
                if isinstance(later, (list, UnderdeterminedError)):
                    return second, later
        return first, outcome

    def _choose(self) -> _Attempt:
        """After a label, a first term that the equation leaves open is chosen, and the zero series is not meant."""
        if not System(self.problem, self.world, self.target).is_open or self.problem.sequence:
            return self._attempt(self.starts)
        first, outcome = self._probed(self.starts)
        if not self.line.is_labelled or self.starts is not None:
            return first
        if outcome == [] and not first.system.is_stepwise:
            outcome = _probe(first.series, ZEROS)
        if isinstance(outcome, list) and outcome:
            return first
        best = None
        for starts in CANDIDATES:
            with suppress(SeriesError):
                attempt, terms = self._probed(starts)
                if isinstance(terms, list) and terms:
                    score = self._merit(attempt.series, terms)
                    if best is None or score > best[0]:
                        best = score, attempt, starts
                    if all(score):
                        break
        if best is None:
            return first
        self.world.notes[
            f"the text does not say how {self.target} starts; it is taken to start {', '.join(map(str, best[2]))}, "
            "and --starts chooses otherwise"
        ] = None
        return best[1]

    def _merit(self, f: Series, terms: list[Any]) -> tuple[bool, ...]:
        """Whether a solution could count something: it is no constant, and has natural numbers as terms."""
        is_scaled = self.line.kind == "exponential" or self.request.is_exponential
        values = [(rational(f, c) or 0) * (factorial(int(max(e, 0))) if is_scaled else 1) for e, c in terms]
        return terms[-1][0] > 0, all(value % 1 == 0 for value in values), all(value >= 0 for value in values)

    def _finished(self, f: Series) -> Series:
        """What the words and the options ask to be done."""
        line, notes = self.line, self.world.notes
        operations = line.operations[::-1]
        for name in operations:
            f = transforms.OF_SERIES[name](f) if name in transforms.OF_SERIES else f
        if self.request.is_exponential:
            f = laplace(f)
        elif line.kind == "exponential":
            notes[
                "these are the coefficients; for the terms of an e.g.f., which are n! times them, add --egf"
            ] = None
        elif line.kind == "logarithmic":
            f = gen(f.ring, self.world.variable) * f.derivative()
            notes["the terms of an l.g.f. are n times its coefficients"] = None
        for name in operations:
            if name in transforms.FROM_ONE:
                if f[0] and name != "inverse euler":
                    notes[f"the {name} transform takes the terms from index 1 on, without the first"] = None
                f = transforms.FROM_ONE[name](f - f[0])
            elif name in transforms.OF_TERMS:
                f = transforms.OF_TERMS[name](f)
        return f if line.step == 1 else transforms.section(f, line.step)

    def _claims(self, scope: Evaluator, f: Series) -> Iterator[Claim]:
        problem = self.problem
        if starts := self.starts:
            wanted = series(list(starts), f.ring)
            shown = problem.roles.unknowns and (
                self.line.operations or (self.shown and self.shown.operation != "name")
            )
            if not shown:
                yield Claim((f - wanted).__getitem__, None, len(starts))
        for equation in (*problem.claims, *problem.openings):
            try:
                if equation in problem.openings:
                    terms = scope.series(scope.run(equation.right)).terms(PROBED * 100)
                    stop = terms[-1][0] + 1 if terms else 0
                    yield Claim(difference(scope, equation).__getitem__, equation.right.place, stop)
                elif problem.counter(equation):
                    yield Claim(conditions(problem, scope, equation), equation.place)
                else:
                    yield Claim(partial(_has_term, without_pole(difference(scope, equation))), equation.place)
            except SeriesError as error:
                if isinstance(cause(error), constants.MissingConstantError | PoleError):
                    raise
                self.world.notes[unchecked(error)] = None


def _has_term(f: Series, n: int) -> bool:
    """Whether it has one below x^(n + 1), at a fractional exponent too."""
    return bool(f[n] or f.terms(n + 1 if f.prec is None else min(n + 1, f.prec)))


def _probe(f: Series, count: int = PROBED) -> list[Any] | SeriesError:
    try:
        return list(f.terms(count if f.prec is None else min(count, f.prec)))
    except SeriesError as error:
        if isinstance(cause(error), constants.MissingConstantError):
            raise
        return error
