"""Infinite sums, products and continued fractions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from math import ceil, lcm
from typing import Any, NamedTuple, Self

from relaxed.errors import IllFoundedError, LimitError
from relaxed.expressions import algebra, forms, powers
from relaxed.expressions.arithmetic import with_precision
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Lowering, Node, walk
from relaxed.families.accumulators import (
    CONSTANT_FREE,
    MAX_STALL,
    POLE_FREE,
    Plan,
    Products,
    Remainders,
    Slopes,
    Sums,
)
from relaxed.families.members import Family, Member, ring_of
from relaxed.limits import MAX_TERMS
from relaxed.power_series.operands import as_ring, shared_name
from relaxed.power_series.tracing import PENDING
from relaxed.power_series.type import Series
from relaxed.rings import QQ, ZZ, Element, Ring, Zmod, is_scalar
from relaxed.streams import weights
from relaxed.streams.leaves import Converted
from relaxed.streams.steps import Linear
from relaxed.streams.tasks import Task

SAMPLES = 2
"""How many of the first members that are series settle the ring and the variable."""

MAX_SCALARS = 64
"""How many members are tried in search of those."""

GRID_ORDERS = 12
"""How many of the first orders settle the denominator of the exponents."""


def infinite_sum(
    term: Callable[[int], Any],
    start: int = 0,
    *,
    order: Callable[[int], int | Fraction] | None = None,
    ring: Ring | None = None,
) -> Series:
    """term(start) + term(start + 1) + ..., where term(k) is O(x^order(k)), by default O(x^k).

    The order must not decrease, and is checked on every term that is used. Terms may hold an unknown.
    """
    return _accumulate(_Sum, algebra.add, Family(term, "term"), start, order, ring)


def infinite_product(
    factor: Callable[[int], Any],
    start: int = 1,
    *,
    order: Callable[[int], int | Fraction] | None = None,
    ring: Ring | None = None,
) -> Series:
    """factor(start) factor(start + 1) ..., where factor(k) - 1 is O(x^order(k)), by default O(x^k).

    The order must not decrease, and is checked on every factor that is used. Factors may hold an unknown.
    """
    return _accumulate(_Product, algebra.multiply, Family(factor, "factor"), start, order, ring)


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


def _sample_end(family: Family, start: int) -> int:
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


def _accumulate(
    kind: type[_Unending],
    combine: Callable[[Node, Node], Node],
    family: Family,
    start: int,
    order: Any,
    ring: Ring | None,
) -> Series:
    """Members whose order is not positive are finitely many, and enter as ordinary operands.

    So do the next ones if they hold an unknown: a solver then sees them, and they may hold its newest term.
    """
    plan = Plan(family, None if order is None else Family(order, "order"), operator.index(start))
    rest = plan.start
    while plan.order_of(rest) <= 0:
        if rest - plan.start == MAX_STALL:
            raise LimitError(f"order(k) must grow past 0 within {MAX_STALL} steps of `start`")
        family(rest)
        rest += 1
    stop = _sample_end(family, rest)
    ring, name = _setting([family(k) for k in range(plan.start, stop)], ring)
    sampled = range(rest, stop)
    lent = sampled if any(_holds_unknown(family(k)) for k in sampled) else range(0)
    tail: Node = kind.over(ring, name, sampled, plan._replace(start=rest, lent=lent))
    operands = (family.node(k, ring, name) for k in (*range(plan.start, rest), *lent))
    return Series(reduce(combine, operands, tail), name)


def _holds_unknown(member: Any) -> bool:
    """Whether it holds an unknown that is still to be defined."""
    return isinstance(member, Series) and any(
        node.is_unknown and not node.args for node in walk(member._node)
    )


class _Contents(NamedTuple):
    truncation: bool
    unknown: bool


class _Unending(Node):
    """data: (the variable's name, the k whose members were sampled, then what the stream needs).

    The members are no arguments of the node: they come in while it is read.
    """

    is_pure = False

    @classmethod
    def over(cls, ring: Ring, *data: Any) -> Self:
        node = cls(ring, (), data)
        _ = node.contents
        return node

    def samples(self) -> Iterator[tuple[str, Node, Exponent, str]]:
        """For each sampled member: its label, its node, the exponent it may not lie below, and why."""
        name, sampled, plan = self.data
        for k in sampled:
            yield *plan.small_part(k, self.ring, name), plan.order_of(k), plan.promise(k)

    def grid(self) -> int:
        plan = self.data[2]
        return lcm(*(plan.order_of(plan.start + i).denominator for i in range(GRID_ORDERS)))

    def build(self, ram: int) -> Form:
        raise NotImplementedError

    def expand(self, context: Lowering) -> Task[Form]:
        """The samples that do not hold this very series are checked at once, and refine the grid."""
        ram, precisions = self.grid(), []
        for label, node, bound, promise in self.samples():
            if not self._is_under(node):
                form = yield from SHARED.form(node)
                ram = lcm(ram, form.ram)
                member = Member(label, node, form._replace(prec=None), ram)
                yield from member.vanishes_below(
                    bound if form.prec is None else min(bound, form.prec), promise
                )
                precisions.append(form.prec)
        return with_precision(self.build(ram), *precisions)

    @cached_property
    def contents(self) -> _Contents:
        """What the samples hold. It is first asked as the node is built, so that nesting costs no depth."""
        found = [
            node.contents if isinstance(node, _Unending) else _Contents(node.truncates, node.is_unknown)
            for node in walk(*(sample for _, sample, _, _ in self.samples()))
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
                if isinstance(node, _Unending) and node not in seen:
                    seen.add(node)
                    work += [sample for _, sample, _, _ in node.samples()]
        return False


class _Sum(_Unending):
    def build(self, ram: int) -> Form:
        name, _, plan = self.data
        shift = ceil(plan.order_of(plan.start) * ram)
        return Form(Sums(self.ring, ram, name, plan, shift), shift, ram)


class _Product(_Unending):
    def build(self, ram: int) -> Form:
        """Factors built from polynomials go through θP = P (θP / P), a sum of sparse fractions.

        That divides by the index, so residues modulo a small or composite number are lifted to ZZ for it.
        """
        (name, _, plan), ring = self.data, self.ring
        is_direct = ring.is_exact and powers.divides_by_indices(ring) and _can_divide(ring)
        others = Products(ring, ram, name, plan, is_partial=is_direct or isinstance(ring, Zmod))
        if not others.is_partial:
            return Form(others, 0, ram)
        work, half = ring if is_direct else ZZ, ring.characteristic // 2

        def lift(c: Element) -> Element:
            return c if is_direct else ZZ(c - ring.characteristic if c > half else c)

        stream = Linear(work, [work.one])
        stream.is_integral = True
        product = Form(stream, 0, ram)
        body = forms.multiply(work, Form(Slopes(work, lift, others), 1, ram), product)
        forms.define(work, product, body, weights.weight(work, 0, 1))
        forms.close(product)
        if not is_direct:
            product = Form(Converted(ring, product.stream, lambda _, c: ring(c)), 0, ram)
        return forms.multiply(ring, product, Form(others, 0, ram))


def _can_divide(ring: Ring) -> bool:
    """A user's ring need not have a `div`."""
    try:
        ring.div(ring(2), ring(2))
    except ZeroDivisionError:
        return False
    return True


class _Fraction(_Unending):
    def samples(self) -> Iterator[tuple[str, Node, Exponent, str]]:
        name, sampled, a, b = self.data
        for k in sampled:
            yield f"a({k})", a.node(k, self.ring, name), Fraction(1, MAX_TERMS), CONSTANT_FREE
            yield f"b({k})", b.node(k, self.ring, name), 0, POLE_FREE

    def grid(self) -> int:
        return 1

    def build(self, ram: int) -> Form:
        name, _, a, b = self.data
        return Form(Remainders(self.ring, ram, name, a, b), 1, ram)
