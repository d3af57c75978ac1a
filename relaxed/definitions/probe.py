"""The equations of a system with a symbol for every term that is not found yet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relaxed.definitions.symbols import Symbolic, Symbols, is_linear
from relaxed.definitions.system import Heads, System
from relaxed.errors import LimitError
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
        self.first: list[Condition | None] = []
        """What `conditions` gave the first time."""
        self.cursors = [0] * count
        self.doubts: set[tuple[int, Exponent]] = set()
        """The equations and orders that were passed as balls that hold zero."""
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
        self.first = self.first or found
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
            if not self.ring.may_vanish(value):
                return Condition(order, value)
            if not self.ring.is_zero(value):
                self.doubts.add((i, order))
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

    @property
    def is_linear(self) -> bool:
        """Whether the first telling order of every equation is linear in the terms."""
        return all(is_linear(condition.value) for condition in self.first if condition)
