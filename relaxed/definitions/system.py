"""A system of equations, and its lowering with trial forms in place of the unknowns."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, MutableMapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, lcm
from typing import Any, NamedTuple, TypeAlias, TypeVar

from relaxed.definitions import rounding
from relaxed.errors import DomainError, SeriesError
from relaxed.expressions import first_terms, forms
from relaxed.expressions.arithmetic import with_precision
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Group, Lowering, Node, analyse
from relaxed.expressions.sources import Polynomial
from relaxed.rings import Element, Ring
from relaxed.streams.schedule import TermUnavailableError
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

T = TypeVar("T")
Heads: TypeAlias = Sequence[Sequence[Element]]
"""The first terms of each unknown, equally many."""


class Grid(NamedTuple):
    """Term j of an unknown has the exponent (base + j) / ram."""

    base: int = 0
    ram: int = 1

    def exponent(self, index: int) -> Exponent:
        return forms.exponent(self.base + index, self.ram)

    def index_of(self, exponent: Exponent) -> int:
        return int(exponent * self.ram) - self.base

    def count(self, bound: Exponent) -> int:
        """How many terms lie below x^bound."""
        return max(0, ceil(bound * self.ram) - self.base)

    def holding(self, exponent: Exponent) -> Grid:
        """The coarsest grid that holds this one and an exponent."""
        ram = lcm(self.ram, exponent.denominator)
        return Grid(min(self.base * (ram // self.ram), int(exponent * ram)), ram)


class OffGridError(Exception):
    """The solution needs a pole or a fractional exponent that the grid lacks. The solver starts over."""

    def __init__(self, exponent: Exponent) -> None:
        self.exponent = exponent


class System:
    """Unknowns that depend on one another, each with one equation: A = body if explicit, else body = 0."""

    def __init__(self, group: Group, grid: Grid | None = None) -> None:
        self.unknowns, self.level = group.unknowns, group.level
        self.pure, self.truncated = group.pure, group.truncated
        self.ring = self.unknowns[0].ring
        if any(unknown.ring != self.ring for unknown in self.unknowns):
            raise DomainError("unknowns that depend on one another must share a ring")
        self.explicit = all(unknown.data[0] for unknown in self.unknowns)
        members = set(self.unknowns)
        self.is_circular = self.explicit and all(unknown.args[0] in members for unknown in members)
        """Whether each unknown is defined as just another of them."""
        self.grid = grid or Grid()
        for unknown in self.unknowns:
            for exponent, _ in unknown.data[1]:
                self.grid = self.grid.holding(exponent)
        self.given = [{self.grid.index_of(e): c for e, c in unknown.data[1]} for unknown in self.unknowns]
        """The terms that the user gave for each unknown, by index."""

    def trial(self, heads: Heads, stream: Callable[[int, int], Stream], ring: Ring | None = None) -> Trial:
        """Bind unknown u to stream(u, zeros), which holds its terms from the first non-zero one of its head."""
        bound = []
        for u, head in enumerate(heads):
            zeros = next((j for j, c in enumerate(head) if not self.ring.is_zero(c)), len(head))
            bound.append(Form(stream(u, zeros), self.grid.base + zeros, self.grid.ram))
        return Trial(self, bound, ring or self.ring)

    def trial_with(self, heads: Heads, values: Sequence[Element]) -> Trial:
        """Bind each unknown to a polynomial: its head, and one more term."""
        longer = [[*head, value] for head, value in zip(heads, values, strict=True)]
        return self.trial(
            longer, lambda u, zeros: forms.polynomial(self.ring, dict(enumerate(longer[u][zeros:]))).stream
        )

    def agree(self, a: Element, b: Element) -> bool:
        return rounding.agree(self.ring, a, b)

    def check_ramification(self, ram: int) -> None:
        if self.grid.ram % ram:
            raise OffGridError(Fraction(1, ram))


class Trial(Lowering):
    """A private lowering of whatever depends on a system's unknowns. Equal subexpressions are shared."""

    def __init__(self, system: System, unknowns: Sequence[Form], ring: Ring) -> None:
        self.system, self.unknowns, self.working_ring = system, unknowns, ring
        self.forms: MutableMapping[Node, Form] = dict(zip(system.unknowns, unknowns, strict=False))
        self.twins: dict[Any, Form] = {}
        self.input_ram = 1
        """The ramification of the series that the equations take from outside."""

    @staticmethod
    def over(system: System, bound: dict[Node, Form]) -> Trial:
        """One for lowering a few nodes, which is made in constant time."""
        trial = Trial(system, (), system.ring)
        trial.forms = ChainMap({}, bound)
        return trial

    def form(self, node: Node) -> Task[Form]:
        if node not in self.forms:
            yield from analyse(node)
            if node.is_unknown or not self.is_inside(node):
                self.forms[node] = yield from SHARED.form(node)
                self.input_ram = lcm(self.input_ram, self.forms[node].ram)
            else:
                self.forms[node] = self._shared(node, (yield node.expand(self)))
        return self.forms[node]

    def _shared(self, node: Node, form: Form) -> Form:
        arguments = tuple(
            arg.data if type(arg) is Polynomial else self.forms.get(arg, arg) for arg in node.args
        )
        with suppress(TypeError, ValueError):  # Balls are not hashable, and a user's elements need not be.
            return self.twins.setdefault((type(node), node.ring, node.data, arguments), form)
        return form

    def ring(self, node: Node) -> Ring:
        if self.working_ring is self.system.ring:
            return node.ring
        if node.ring != self.system.ring:
            raise DomainError("an implicit equation cannot take its unknown through another ring")
        return self.working_ring

    def is_inside(self, node: Node) -> bool:
        return node.group is not None and node.group.level >= self.system.level

    def bodies(self) -> Task[list[Form]]:
        result = []
        for unknown in self.system.unknowns:
            result.append((yield from self.form(unknown.args[0])))
        return result

    def residuals(self) -> Task[list[Form]]:
        """The series that the equations say are zero."""
        bodies = yield from self.bodies()
        return [
            with_precision(forms.subtract(self.working_ring, form, body), body.prec)
            if unknown.data[0]
            else body
            for unknown, form, body in zip(self.system.unknowns, self.unknowns, bodies, strict=True)
        ]

    def residuals_at(self, orders: Sequence[Exponent]) -> Task[list[Element]]:
        """One coefficient of each."""
        values = []
        for form, order in zip((yield from self.residuals()), orders, strict=True):
            values.append((yield from first_terms.coefficient(self.working_ring, form, order)))
        return values


def attempt(task: Task[T]) -> Task[T | None]:
    """The result of a task, or None if it needs a term that is not found yet, or fails.

    No error is lost: one that the equations really have comes again when the term is found the slow way.
    """
    try:
        return (yield from task)
    except (TermUnavailableError, SeriesError):
        return None
