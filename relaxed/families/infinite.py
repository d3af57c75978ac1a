"""Infinite sums, products and continued fractions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from math import inf, lcm
from typing import Any, NamedTuple, Self

from relaxed.errors import IllFoundedError, LimitError
from relaxed.expressions import algebra
from relaxed.expressions.arithmetic import with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Lowering, Node, walk
from relaxed.families.accumulators import (
    Intake,
    Products,
    Remainders,
    Sums,
    denominator_promise,
    numerator_promise,
)
from relaxed.families.lowering import MemberLowering
from relaxed.families.members import MAX_STALL, Family, Plan, Promise, ring_of
from relaxed.families.unrolled import Unrolled, small_part
from relaxed.power_series.operands import as_ring, shared_name
from relaxed.power_series.tracing import PENDING
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring, is_scalar
from relaxed.streams.tasks import Task

SAMPLES = 2
"""How many of the first members that are series settle the ring and the variable."""

MAX_SCALARS = 64
"""How many members are tried in search of those."""

GRID_ORDERS = 12
"""How many of the first orders settle the denominator of the exponents."""


def infinite_sum(
    term: Callable[[int], Any],
    start: int | float = 0,
    *,
    order: Callable[[int], int | Fraction] | None = None,
    ring: Ring | None = None,
) -> Series:
    """term(start) + term(start + 1) + ..., where term(k) is O(x^order(k)), by default O(x^k).

    The order must not decrease, and is checked on every term that is used. Terms may hold an unknown.
    With `start=-math.inf` the sum is over all integers, and the order, by default |k|, grows both ways from 0.
    """
    return accumulate(_plan(Family(term, "term"), start, order), ring)


def infinite_product(
    factor: Callable[[int], Any],
    start: int | float = 1,
    *,
    order: Callable[[int], int | Fraction] | None = None,
    ring: Ring | None = None,
) -> Series:
    """factor(start) factor(start + 1) ..., where factor(k) - 1 is O(x^order(k)), by default O(x^k).

    The order must not decrease, and is checked on every factor that is used. Factors may hold an unknown.
    """
    return accumulate(_plan(Family(factor, "factor"), start, order), ring)


def continued_fraction(a: Any, b: Any, *, ring: Ring | None = None) -> Series:
    """a(1) / (b(1) + a(2) / (b(2) + ...)). From k = 2 on, a(k) has no constant term and b(k) has one.

    Each of a and b is a function of k, or one series or scalar for every k. They may hold an unknown.
    """
    numerators, denominators = _family(a, "a"), _family(b, "b")
    first = [numerators(1), denominators(1)]
    sampled = range(2, _sample_end(numerators, 2))
    ring, name = _setting(first + [family(k) for k in sampled for family in (numerators, denominators)], ring)
    tail = _Fraction.over(ring, name, sampled, numerators, denominators)
    top, bottom = (family.node(1, ring, name) for family in (numerators, denominators))
    return Series(algebra.divide(top, algebra.add(bottom, tail)), name)


def _family(source: Any, label: str) -> Family:
    is_constant = isinstance(source, Series) or is_scalar(source) or not callable(source)
    return Family((lambda _: source) if is_constant else source, label)


def _plan(family: Family, start: Any, order: Any) -> Plan:
    try:
        first = None if isinstance(start, float) and start == -inf else operator.index(start)
    except TypeError:
        raise TypeError(f"`start` is an integer, or -math.inf for all integers, not {start!r}") from None
    return Plan(family, None if order is None else Family(order, "order"), first)


def _sample_end(family: Callable[[int], Any], start: int) -> int:
    """One past the k at which enough members have been seen to be series."""
    seen = 0
    for k in range(start, start + MAX_SCALARS):
        try:
            seen += isinstance(family(k), Series)
        except IllFoundedError:  # The member reads terms of an unknown that is still being defined.
            return k
        if seen == SAMPLES:
            break
    return k + 1


def _setting(values: Sequence[Any], ring: Ring | None) -> tuple[Ring, str | None]:
    """The ring and the variable's name, from some members."""
    found = [value for value in values if isinstance(value, Series)]
    if ring is None:
        ring = ring_of(values, PENDING if found else QQ)
    return as_ring(ring), shared_name(*(value._name for value in found))


def accumulate(plan: Plan, ring: Ring | None, lends: bool = False) -> Series:
    """Members whose order is not positive are finitely many, and enter as ordinary operands.

    So do the next ones if they hold an unknown: a solver then sees them, and they may hold its newest term.
    """
    family, first = plan.family, 0

    def member(i: int) -> Any:
        return family(plan[i][0])

    while plan[first][1] <= 0:
        if first == MAX_STALL:
            raise LimitError(f"order(k) must grow past 0 within {MAX_STALL} steps of `start`")
        member(first)
        first += 1
    sampled = range(first, _sample_end(member, first))
    ring, name = _setting(list(map(member, range(sampled.stop))), ring)
    lends = lends or any(_holds_unknown(member(i)) for i in sampled)
    tail: Node = _Accumulation.over(ring, Intake(plan, first, sampled, lends, name))
    operands = (family.node(plan[i][0], ring, name) for i in range(sampled.stop if lends else first))
    return Series(reduce(algebra.add if family.label == "term" else algebra.multiply, operands, tail), name)


def _holds_unknown(member: Any) -> bool:
    """Whether it holds an unknown that is still to be defined."""
    return isinstance(member, Series) and any(
        node.is_unknown and not node.args for node in walk(member._node)
    )


class _Contents(NamedTuple):
    truncation: bool
    unknown: bool


class Defined(Node):
    """A node of plain data that is lowered through a family, which is made once."""

    definition: Node | None = None

    def hidden(self) -> list[Node]:
        """What it reads besides its arguments."""
        return [self.definition] if self.definition else []


class _Unending(Node):
    """The members are no arguments of the node: they come in while it is read."""

    is_pure = False

    lowering: MemberLowering | None = None
    """That of the family in whose member it stands."""

    @classmethod
    def over(cls, ring: Ring, *data: Any) -> Self:
        node = cls(ring, (), data)
        _ = node.contents
        return node

    def samples(self) -> Iterator[tuple[Node, Promise]]:
        """The members that were made in advance."""
        raise NotImplementedError

    def hidden(self) -> list[Node]:
        return [sample for sample, _ in self.samples()]

    def grid(self) -> int:
        return 1

    def build(self, ram: int, lowering: MemberLowering) -> Unrolled:
        raise NotImplementedError

    def expand(self, context: Lowering) -> Task[Form]:
        """The samples that do not hold this very series are checked at once, and refine the grid."""
        ram, precisions, lowering = self.grid(), [], self.lowering or MemberLowering()
        for node, promise in self.samples():
            if not self._is_under(node):
                lowering.below = max(lowering.below, promise.bound)
                form = yield from small_part(lowering, node, promise)
                ram = lcm(ram, form.ram)
                precisions.append(form.prec)
        stream = self.build(ram, lowering)
        return with_precision(Form(stream, stream.shift, ram), *precisions)

    @cached_property
    def contents(self) -> _Contents:
        """What the samples hold. It is first asked as the node is built, so that nesting costs no depth."""
        found = [
            node.contents if isinstance(node, _Unending) else _Contents(node.truncates, node.is_unknown)
            for node in walk(*self.hidden())
            if node is not self
        ]
        return _Contents(any(c.truncation for c in found), any(c.unknown for c in found))

    @property
    def truncates(self) -> bool:  # type: ignore[override]
        return self.contents.truncation

    def _is_under(self, root: Node) -> bool:
        seen, work = set(), [root]
        while work and self.contents.unknown:
            for node in walk(work.pop()):
                if node is self:
                    return True
                if isinstance(node, _Unending | Defined) and node not in seen:
                    seen.add(node)
                    work += node.hidden()
        return False


class _Accumulation(_Unending):
    """A sum of terms or a product of factors. data: (its `Intake`,)."""

    def samples(self) -> Iterator[tuple[Node, Promise]]:
        plan, _, sampled, _, name = self.data[0]
        for k, order in map(plan.__getitem__, sampled):
            yield plan.family.node(k, self.ring, name), Promise.of(plan.family, k, order)

    def grid(self) -> int:
        plan, first, *_ = self.data[0]
        return lcm(*(plan[first + i][1].denominator for i in range(GRID_ORDERS)))

    def build(self, ram: int, lowering: MemberLowering) -> Unrolled:
        (intake,) = self.data
        return (Sums if intake.plan.family.label == "term" else Products)(self.ring, ram, lowering, intake)


class _Fraction(_Unending):
    """data: (the variable's name, the k whose members were made in advance, a, b)."""

    def samples(self) -> Iterator[tuple[Node, Promise]]:
        name, sampled, a, b = self.data
        for k in sampled:
            yield a.node(k, self.ring, name), numerator_promise(k)
            yield b.node(k, self.ring, name), denominator_promise(k)

    def build(self, ram: int, lowering: MemberLowering) -> Unrolled:
        name, _, a, b = self.data
        return Remainders(self.ring, ram, lowering, name, a, b)
