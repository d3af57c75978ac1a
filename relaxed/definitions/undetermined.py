"""One more term of each unknown by undetermined coefficients: slow, but it asks nothing of the equations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from relaxed.definitions import approximation, recursion
from relaxed.definitions.elimination import Assignment, Eliminator
from relaxed.definitions.symbols import FIRST_OPAQUE, MissingValueError, Symbolic, Symbols, symbols_of
from relaxed.definitions.system import Heads, OffGridError, System
from relaxed.errors import (
    DomainError,
    IllFoundedError,
    LimitError,
    NoSolutionError,
    NotInvertibleError,
    PrecisionError,
    SeriesError,
    UnderdeterminedError,
)
from relaxed.expressions import forms
from relaxed.expressions.arithmetic import needs_valuation
from relaxed.expressions.forms import Exponent, Form
from relaxed.rings import Element
from relaxed.streams.schedule import Leaf
from relaxed.streams.tasks import Task, done

ORDERS = 8
"""A term is called free once this many telling orders of each equation have failed to fix it."""

PATIENCE = 64
MULTIPLICITY = 8
"""With k terms known, PATIENCE + MULTIPLICITY * k orders that say 0 = 0 are passed in search of a telling one."""

LEADING_ZEROS = 32
"""How many zero terms in a row are tried to cancel a pole that a non-zero one would cause."""


class FreeTermError(UnderdeterminedError, IllFoundedError):
    """A = phi(A) has the term on both sides, and leaves it free."""


class UnsolvableTermError(NoSolutionError, IllFoundedError):
    """A = phi(A) has the term on both sides, and no value satisfies it."""


class Condition(NamedTuple):
    """The coefficient of x^order in an equation, which must vanish."""

    order: Exponent
    value: Element


class _Generic(Leaf):
    """The known terms of an unknown, then a symbol for each later one."""

    def __init__(self, ring: Symbols, known: Sequence[Element], first: int, stride: int) -> None:
        super().__init__(ring)
        self.terms.extend(known)
        self.symbols, self.first, self.stride = ring, first, stride
        self.drawn = 0

    def extend(self, length: int) -> Task[None]:
        while len(self.terms) < length:
            self.terms.append(self.symbols.symbol(self.first + self.drawn * self.stride))
            self.drawn += 1
        return done(None)


class Probe:
    """The equations, with a symbol for every term after the heads. Term j of unknown u is symbol j * r + u."""

    def __init__(self, system: System, heads: Heads) -> None:
        self.system, self.ring = system, Symbols(system.ring)
        count, self.known = len(heads), len(heads[0])
        self.wanted = range(self.known * count, (self.known + 1) * count)
        self.generics: list[_Generic] = []

        def generic(u: int, zeros: int) -> _Generic:
            self.generics.append(_Generic(self.ring, heads[u][zeros:], self.wanted[u], count))
            return self.generics[-1]

        self.trial = system.trial(heads, generic, self.ring)
        self.residuals: list[Form] = []
        self.cursors = [0] * count
        self.ran_out = False
        """Whether an equation was read to the end of its precision."""

    def conditions(self, bounds: Sequence[Exponent | None] | None = None) -> Task[list[Condition | None]]:
        """The next telling coefficient of each equation, if there is one up to its bound."""
        if not self.residuals:
            self.residuals = yield from self.trial.residuals()
            self.system.check_ramification(self.trial.input_ram)
        found = []
        for i in range(len(self.cursors)):
            found.append((yield from self._next(i, bounds[i] if bounds else None)))
        return found

    def _next(self, i: int, bound: Exponent | None) -> Task[Condition | None]:
        form, start = self.residuals[i], self.cursors[i]
        for index in range(start, start + (PATIENCE + MULTIPLICITY * self.known) * form.ram):
            order = forms.exponent(index + form.shift, form.ram)
            if bound is not None and order > bound:
                break
            if form.prec is not None and order >= form.prec:
                self.ran_out = True
                break
            try:
                yield from form.stream.require(index + 1)
                value = self.ring.cleared(form.stream.terms[index])
            except LimitError:
                # Only an identity stays trivial while its terms grow this large.
                if index - start < ORDERS // 2:
                    raise
                break
            self.cursors[i] = index + 1
            if not self.ring.is_zero(value):
                return Condition(order, value)
        return None

    def assumptions(self) -> list[Symbolic]:
        """The first terms of denominators and radicands that are not constant, and were taken to be non-zero."""
        operands = (
            self.trial.forms[node.args[-1]].stream.terms
            for node in self.trial.forms
            if self.trial.is_inside(node) and needs_valuation(node) and node.args[-1] in self.trial.forms
        )
        firsts = (next((c for c in terms[:] if not self.ring.is_zero(c)), None) for terms in operands)
        return [self.ring.cleared(c) for c in firsts if isinstance(c, Symbolic)]

    @property
    def last_read(self) -> Exponent:
        """The exponent of the next term, or of the last one that the equations have read if that is later."""
        return self.system.grid.exponent(
            self.known + max(1, *(generic.drawn for generic in self.generics)) - 1
        )


class NextTerms:
    """Finds the term after the heads, for every unknown, or says why there is no single one."""

    def __init__(self, system: System, heads: Heads, later: Sequence[Mapping[int, Element]]) -> None:
        """`later` holds the terms that the user gave, by index."""
        self.system, self.heads, self.later = system, heads, later
        self.exponent = system.grid.exponent(len(heads[0]))
        self.first: list[Condition | None] = []
        self.failure: SeriesError | None = None
        self.missing: MissingValueError | None = None
        """Why a term that the equations ask for could not be put into them."""

    @cached_property
    def probe(self) -> Probe:
        return Probe(self.system, self.heads)

    def survey(self) -> Task[list[Exponent] | None]:
        """The first telling order of each equation, if all have one."""
        try:
            self.first = yield from self.probe.conditions()
        except (DomainError, NotInvertibleError, LimitError) as error:
            # It may hold for a symbol only, as when exp(A / x) has a pole unless A(0) = 0.
            self.failure = error
            return None
        return [c.order for c in self.first if c] if all(self.first) else None

    def find(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        """The terms, with those that the user has given checked. It follows `survey`."""
        try:
            return (yield from self._exactly(given))
        except MissingValueError as error:
            raise DomainError(str(error), error.index) from None
        except (NoSolutionError, UnderdeterminedError):
            if (values := (yield from self._near(given))) is None:
                raise
            return values

    def candidates(self) -> Task[list[list[Element | None]]]:
        """The terms that the first telling orders allow, with None for one that they leave open."""
        probe, equations = self.probe, self._later_terms(self.probe.known)
        found: list[Assignment] = []
        for _ in range(ORDERS):
            conditions = [condition.value for condition in (yield from probe.conditions()) if condition]
            equations += conditions + self._relations(conditions)
            found = yield from self._solve(Eliminator(probe.ring, probe.wanted), equations)
            if not conditions or all(len(values) == len(probe.wanted) for values in found):
                break
        return [[values.get(symbol) for symbol in probe.wanted] for values in found]

    def _near(self, guess: Sequence[Element | None]) -> Task[list[Element] | None]:
        """Over RR and CC, the root beside some given terms, where the equations are not linear in them."""
        system, ring = self.system, self.system.ring
        if not approximation.is_float_field(ring) or all(c is None for c in guess):
            return None
        conditions = [c for c in self.first if c]
        if len(conditions) < len(guess) or all(_is_linear(c.value) for c in conditions):
            return None

        def residuals(point: Sequence[Element]) -> Task[list[Element]]:
            values = []
            for form, c in zip(
                (yield from system.trial_with(self.heads, point).residuals()), conditions, strict=True
            ):
                values.append((yield from forms.coefficient(ring, form, c.order)))
            return values

        root = yield from approximation.simple_root(
            ring, residuals, [ring.zero if c is None else c for c in guess]
        )
        if root is None or not (yield from self._fits(root)):
            return None
        pairs = [(c, r) for c, r in zip(guess, root, strict=True) if c is not None]
        gap = approximation.distance(ring, *zip(*pairs, strict=True))
        if gap + gap <= approximation.norm([c for pair in pairs for c in pair]):
            return root
        raise self._contradiction(
            f"the initial coefficient of exponent {self.exponent} is too far from a root; "
            f"{self._listed([root])} is one, so give that in `initial`",
            self.exponent,
        )

    def _exactly(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        zeros = [self.system.ring.zero if value is None else value for value in given]
        if all(value is not None for value in given):
            if (yield from self._fits(zeros)):
                return zeros
            self._check_grid(self.first)
            raise self._contradiction(
                f"the initial coefficient of exponent {self.exponent} does not satisfy the equation; "
                "correct it, or omit it",
                self.exponent,
            )
        if self.system.is_circular:
            raise self._circular()
        try:
            if self.failure:
                raise self.failure
            return (yield from self._search(given))
        except (NoSolutionError, DomainError, NotInvertibleError):
            for values in self._special_values(zeros):
                with suppress(SeriesError):
                    if (yield from self._fits(values)):
                        return values
            raise

    def _special_values(self, default: Sequence[Element]) -> list[list[Element]]:
        """Next terms that the probe left out, since a denominator's first term vanishes there or a pole cancels."""
        probe, found = self.probe, [{}] if self.failure else list[Assignment]()
        for assumption in probe.assumptions():
            with suppress(SeriesError):
                found += Eliminator(probe.ring, probe.wanted).solve([assumption])
        return [[values.get(s, c) for s, c in zip(probe.wanted, default, strict=True)] for values in found]

    def _fits(self, values: Sequence[Element]) -> Task[bool]:
        """Whether no equation fails outright, as far as its first telling order, with these next terms.

        A failure that may be due to taking a later term for non-zero is tried again with that term 0, or as given.
        """
        heads = [[*head, value] for head, value in zip(self.heads, values, strict=True)]
        bounds, failure = [c.order if c else None for c in self.first], None
        for index in range(len(heads[0]), len(heads[0]) + LEADING_ZEROS):
            probe = Probe(self.system, heads)
            try:
                conditions = yield from probe.conditions(bounds)
            except DomainError as error:
                failure = failure or error
            else:
                if all(c is None or isinstance(c.value, Symbolic) for c in conditions):
                    return True
                if not probe.assumptions():
                    return False
            zero = self.system.ring.zero
            heads = [[*head, given.get(index, zero)] for head, given in zip(heads, self.later, strict=True)]
        if failure:
            raise failure
        return False

    def _search(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        probe, ring, fresh = self.probe, self.probe.ring, self.first
        equations = [
            ring.sub(ring.symbol(s), v) for s, v in zip(probe.wanted, given, strict=True) if v is not None
        ]
        for order in range(ORDERS):
            self._check_grid(fresh)
            conditions = [condition.value for condition in fresh if condition]
            equations += conditions + self._relations(conditions)
            eliminator = Eliminator(ring, probe.wanted)
            candidates = yield from self._solve(eliminator, equations)
            if not candidates:
                raise self.missing or self._no_value(self._blamed(fresh, is_first=order == 0))
            complete = [[c[s] for s in probe.wanted] for c in candidates if len(c) == len(probe.wanted)]
            if len(candidates) == 1 and complete:
                return complete[0]
            is_opaque = any(symbol >= FIRST_OPAQUE for e in conditions for symbol in symbols_of(e))
            if order == 0 and self.system.explicit and (complete or is_opaque or eliminator.is_stuck):
                with suppress(SeriesError):
                    values = yield from recursion.iterate(self.system, self.heads, given)
                    if values and (yield from self._fits(values)):
                        return values
            try:
                fresh = yield from probe.conditions()
            except (LimitError, NotInvertibleError):
                break
            if not any(fresh):
                break
        pinned = self._later_terms(probe.known + 1)
        if pinned and (values := (yield from self._only_solution([*equations, *pinned]))):
            return values
        raise self._undetermined(candidates, complete)

    def _later_terms(self, start: int) -> list[Element]:
        """Equations for the terms that the user gave from an index on. A later one may be what fixes this one."""
        ring, count = self.probe.ring, len(self.heads)
        return [
            ring.sub(ring.symbol(index * count + u), value)
            for u, given in enumerate(self.later)
            for index, value in given.items()
            if index >= start
        ]

    def _only_solution(self, equations: Sequence[Element]) -> Task[list[Element] | None]:
        wanted = self.probe.wanted
        candidates = yield from self._solve(Eliminator(self.probe.ring, wanted), equations)
        is_fixed = len(candidates) == 1 and len(candidates[0]) == len(wanted)
        return [candidates[0][symbol] for symbol in wanted] if is_fixed else None

    def _blamed(self, conditions: Sequence[Condition | None], is_first: bool) -> Exponent:
        """The exponent of the first term for which the latest conditions leave no value."""
        absurd = [c.order for c in conditions if c and not isinstance(c.value, Symbolic)]
        if is_first and not absurd:
            return self.exponent
        return max(self.exponent, min(absurd)) if absurd and self.system.explicit else self.probe.last_read

    def _solve(self, eliminator: Eliminator, equations: Sequence[Element]) -> Task[list[Assignment]]:
        wanted = self.probe.wanted
        try:
            candidates = eliminator.solve(equations)
        except LimitError:
            eliminator.is_stuck = True
            return [{}]
        except NotInvertibleError as error:
            message = f"solving for the coefficient of exponent {self.exponent} fails: {error}"
            raise NotInvertibleError(message, self.exponent) from None
        if not self.probe.ring.may_mislead:
            return candidates
        kept = []
        for candidate in candidates:
            try:
                if len(candidate) < len(wanted) or (yield from self._fits([candidate[s] for s in wanted])):
                    kept.append(candidate)
            except MissingValueError as error:
                self.missing = error
            except (DomainError, NotInvertibleError):
                pass
        return kept

    def _relations(self, conditions: Sequence[Element]) -> list[Element]:
        """What is known of the opaque symbols in those conditions that bind the wanted terms alone."""
        ring, found = self.probe.ring, []
        for condition in conditions:
            relations, pending, seen = [], symbols_of(condition), set()
            while pending:
                seen.add(symbol := pending.pop())
                for relation in map(ring.cleared, ring.relations.get(symbol, ())):
                    relations.append(relation)
                    pending |= symbols_of(relation) - seen
            if all(symbol in self.probe.wanted or symbol >= FIRST_OPAQUE for symbol in seen):
                found += relations
        return found

    def _check_grid(self, conditions: Sequence[Condition | None]) -> None:
        """A term that nothing can cancel may be one that the unknown's grid lacks."""
        grid = self.system.grid
        for unknown, condition in zip(self.system.unknowns, conditions, strict=False):
            if condition and not isinstance(condition.value, Symbolic):
                self.system.check_ramification(condition.order.denominator)
                if unknown.data[0] and condition.order < grid.exponent(0):
                    raise OffGridError(condition.order)

    def _contradiction(self, message: str, index: Exponent) -> NoSolutionError:
        return (UnsolvableTermError if self.system.explicit else NoSolutionError)(message, index)

    def _no_value(self, index: Exponent) -> NoSolutionError:
        ring, names = self.system.ring, self.system.names(range(len(self.heads)))
        advice = "puiseux finds solutions with poles, fractional exponents or algebraic coefficients"
        if any(len(relations) > 1 for relations in self.probe.ring.relations.values()):
            advice = "for a transcendental coefficient, work over RR or CC and give it roughly in `initial`"
        return self._contradiction(
            f"no coefficient of exponent {index} in {ring} can satisfy the equation{names and ' of ' + names}; "
            f"check it and the initial terms ({advice})",
            index,
        )

    def _circular(self) -> SeriesError:
        count = len(self.heads)
        subject = self.system.names(range(count)) or ("the unknown" if count == 1 else f"{count} unknowns")
        fault = "is defined only as itself" if count == 1 else "are defined only as each other"
        return FreeTermError(f"{subject} {fault}, which fixes no term; correct the definition", self.exponent)

    def _listed(self, choices: Sequence[Sequence[Element]]) -> str:
        shown = (", ".join(map(self.system.ring.format, values)) for values in choices)
        return " or ".join(text if len(self.heads) == 1 else f"({text})" for text in shown)

    def _undetermined(
        self, candidates: Sequence[Assignment], complete: Sequence[Sequence[Element]]
    ) -> SeriesError:
        wanted, ring = self.probe.wanted, self.probe.ring
        is_listed = len(complete) == len(candidates)
        names = self.system.names(
            [u for u, symbol in enumerate(wanted) if is_listed or any(symbol not in c for c in candidates)]
        )
        subject = f"the coefficient of exponent {self.exponent}{names and ' of ' + names}"
        if is_listed:
            return UnderdeterminedError(
                f"{subject} can be {self._listed(complete)}; choose with `initial`", self.exponent
            )
        if self.probe.ran_out:
            return PrecisionError(
                f"{subject} needs more terms of a truncated series in the equation", self.exponent
            )
        message = f"the equation does not fix {subject}; give it in `initial`"
        if ring.is_blind:
            message = (
                f"{subject} stands under a map whose function does more than + - * / and **, so it cannot be "
                "solved for; write the equation so that map reads only earlier terms"
            )
        elif not ring.is_exact and not all(_is_linear(c.value) for c in self.first if c):
            message = f"no value was found for {subject}; give it in `initial`, where a rough one will do"
        return (FreeTermError if self.system.explicit else UnderdeterminedError)(message, self.exponent)


def _is_linear(a: Element) -> bool:
    return not isinstance(a, Symbolic) or all(
        not monomial or (len(monomial) == 1 and monomial[0][1] == 1 and monomial[0][0] < FIRST_OPAQUE)
        for monomial in a.terms
    )
