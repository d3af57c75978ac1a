"""One more term of each unknown by undetermined coefficients: slow, but it asks nothing of the equations."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from relaxed.definitions import approximation, enclosures, recursion, rounding, verdicts
from relaxed.definitions.elimination import Assignment, Eliminator
from relaxed.definitions.probe import ORDERS, Condition, Probe
from relaxed.definitions.symbols import FIRST_OPAQUE, MissingValueError, Symbolic, symbols_of
from relaxed.definitions.system import Heads, OffGridError, System, attempt
from relaxed.errors import (
    DomainError,
    LimitError,
    NoSolutionError,
    NotInvertibleError,
    SeriesError,
    UnderdeterminedError,
)
from relaxed.expressions.forms import Exponent
from relaxed.rings import Element
from relaxed.streams.tasks import Task

LEADING_ZEROS = 32
"""How many zero terms in a row are tried to cancel a pole that a non-zero one would cause."""


class NextTerms:
    """Finds the term after the heads, for every unknown, or says why there is no single one."""

    def __init__(self, system: System, heads: Heads) -> None:
        self.system, self.heads = system, heads
        self.exponent = system.grid.exponent(len(heads[0]))
        self.failure: SeriesError | None = None
        self.missing: MissingValueError | None = None
        """Why a term that the equations ask for could not be put into them."""
        self.is_guessed = False
        """Whether the terms are special values that passed a check."""

    @cached_property
    def probe(self) -> Probe:
        return Probe(self.system, self.heads)

    def telling_orders(self) -> Task[list[Exponent] | None]:
        """The first telling order of each equation, if all have one."""
        probe = self.probe
        if not probe.first and not self.failure:
            try:
                yield from probe.conditions()
            except (DomainError, NotInvertibleError, LimitError) as error:
                # It may hold for a symbol only, as when exp(A / x) has a pole unless A(0) = 0.
                self.failure = error
        return [c.order for c in probe.first if c] if probe.first and all(probe.first) else None

    def find(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        """The terms, with those that the user has given checked."""
        yield from self.telling_orders()
        try:
            values = yield from self._exactly(given)
        except MissingValueError as error:
            raise DomainError(str(error), error.index) from None
        except (NoSolutionError, UnderdeterminedError):
            if (near := (yield from self._near(given))) is None:
                raise
            return near
        return (yield from self._proved(values, given)) if rounding.has_balls(self.system.ring) else values

    def _proved(self, values: list[Element], given: Sequence[Element | None]) -> Task[list[Element]]:
        """A ball that was not solved for may pass the check of its equation, and just miss the root."""
        bounds = [c.order if c else None for c in self.probe.first]
        if not self.is_guessed and all(c is None for c in given):
            return values
        probe = Probe(self.system, [[*head, value] for head, value in zip(self.heads, values, strict=True)])
        yield from attempt(probe.conditions(bounds))
        if not probe.doubts & {*enumerate(bounds)}:
            return values
        if root := (yield from self._enclosed(values)):
            return root
        if any(c is not None and not c == c for c in given):  # noqa: SIM201
            return values  # Only an exact ball equals itself. Another is taken at its word.
        raise verdicts.unproved(self.system, self.exponent)

    def _enclosed(self, guess: Sequence[Element]) -> Task[list[Element] | None]:
        orders = [c.order for c in self.probe.first if c]
        if len(orders) < len(guess) or not self.system.ring.is_field:
            return None
        return (yield from enclosures.Residuals(self.system, self.heads, orders).root_near(guess))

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
        """Over RR, CC and balls, the root beside some given terms, where the equations are not linear in them."""
        system, ring = self.system, self.system.ring
        has_balls = rounding.has_balls(ring)
        if not (has_balls or approximation.is_float_field(ring)) or all(c is None for c in guess):
            return None
        conditions = [c for c in self.probe.first if c]
        if len(conditions) < len(guess) or self.probe.is_linear:
            return None

        def residuals(point: Sequence[Element]) -> Task[list[Element]]:
            return system.trial_with(self.heads, point).residuals_at([c.order for c in conditions])

        start = [ring.zero if c is None else c for c in guess]
        root = yield from (
            self._enclosed(start) if has_balls else approximation.simple_root(ring, residuals, start)
        )
        if root is None or not (yield from self._fits(root)):
            return None
        pairs = [(c, r) for c, r in zip(guess, root, strict=True) if c is not None]
        gap = approximation.distance(ring, *zip(*pairs, strict=True))
        if gap + gap <= approximation.norm([c for pair in pairs for c in pair]):
            return root
        raise verdicts.far_from_root(system, self.exponent, root)

    def _exactly(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        zeros = [self.system.ring.zero if value is None else value for value in given]
        if all(value is not None for value in given):
            if (yield from self._fits(zeros)):
                return zeros
            self._check_grid(self.probe.first)
            raise verdicts.wrong_initial(self.system, self.exponent)
        if self.system.is_circular:
            raise verdicts.circular(self.system, self.exponent)
        try:
            if self.failure:
                raise self.failure
            return (yield from self._search(given))
        except (NoSolutionError, DomainError, NotInvertibleError):
            for values in self._special_values(zeros):
                if (yield from attempt(self._fits(values))):
                    self.is_guessed = True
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
        bounds, failure = [c.order if c else None for c in self.probe.first], None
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
            heads = [
                [*head, given.get(index, zero)] for head, given in zip(heads, self.system.given, strict=True)
            ]
        if failure:
            raise failure
        return False

    def _search(self, given: Sequence[Element | None]) -> Task[list[Element]]:
        probe, ring, fresh = self.probe, self.probe.ring, self.probe.first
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
                raise self.missing or verdicts.no_value(probe, self._blamed(fresh, is_first=order == 0))
            complete = [[c[s] for s in probe.wanted] for c in candidates if len(c) == len(probe.wanted)]
            if len(candidates) == 1 and complete:
                return complete[0]
            is_opaque = any(symbol >= FIRST_OPAQUE for e in conditions for symbol in symbols_of(e))
            if order == 0 and self.system.explicit and (complete or is_opaque or eliminator.is_stuck):
                values = yield from attempt(recursion.iterate(self.system, self.heads, given))
                if values and (yield from attempt(self._fits(values))):
                    return values
            if order == 0 and ring.consequences:
                values = yield from attempt(self._only_solution(equations + ring.consequences(conditions)))
                if values and (yield from attempt(self._fits(values))):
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
        raise verdicts.undetermined(probe, candidates, equations)

    def _later_terms(self, start: int) -> list[Element]:
        """Equations for the terms that the user gave from an index on. A later one may be what fixes this one."""
        ring, count = self.probe.ring, len(self.heads)
        return [
            ring.sub(ring.symbol(index * count + u), value)
            for u, given in enumerate(self.system.given)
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
