"""The streams of an infinite sum, product or continued fraction. Each takes in members as it reaches them.

They go a term at a time and read members on demand, so a member may hold a series that is built on them.
After an interrupt a term is started again, so every change of state can be made twice.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import ceil
from typing import NamedTuple

from relaxed.errors import DomainError, LimitError
from relaxed.expressions import algebra, forms, sources
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.families.members import Family, Member, MemberLowering, Multiplier
from relaxed.families.sparse import SparseSum, Support, as_fraction, as_powers
from relaxed.power_series.operands import as_exponent
from relaxed.rings import Element, Ring
from relaxed.streams.leaves import Computed
from relaxed.streams.steps import Place
from relaxed.streams.tasks import Task, done

MAX_STALL = 1 << 14
"""The order must grow by 1 in this many members."""

CONSTANT_FREE = "a(k) must have no constant term or pole from k = 2 on"
POLE_FREE = "b(k) must have no pole from k = 2 on"


class Plan(NamedTuple):
    """The members from k = `start` on, each with the order that is promised for it."""

    family: Family
    order: Family | None
    start: int
    lent: range = range(0)
    """The members that are checked here but enter elsewhere, as ordinary operands."""

    def order_of(self, k: int) -> Exponent:
        if self.order is None:
            return k
        order = as_exponent(self.order(k))
        if k > self.start and order < as_exponent(self.order(k - 1)):
            raise DomainError(f"order({k}) is below order({k - 1}); give a bound that never decreases")
        if k - self.start >= MAX_STALL and order < as_exponent(self.order(k - MAX_STALL)) + 1:
            raise LimitError(f"order(k) is only {order} at k = {k}; it must grow by 1 in {MAX_STALL} steps")
        return order

    def small_part(self, k: int, ring: Ring, name: str | None) -> tuple[str, Node]:
        """What the order bounds, and its name: a term, or a factor less 1."""
        node, label = self.family.node(k, ring, name), f"{self.family.label}({k})"
        if self.family.label == "term":
            return label, node
        return f"{label} - 1", algebra.subtract(node, sources.constant(ring, ring.one))

    def promise(self, k: int) -> str:
        return f"must be O(x^{self.order_of(k)}) at k = {k}; pass an order= that holds"


class _Intake:
    """Hands out the members of a plan in order, each until it has been dealt with."""

    def __init__(self, plan: Plan, ram: int) -> None:
        self.plan, self.ram, self.next = plan, ram, plan.start

    def due(self, n: int) -> Iterator[tuple[int, int]]:
        """Each new k whose order is at position n or before, and that position."""
        while (position := ceil(self.plan.order_of(k := self.next) * self.ram)) <= n:
            yield k, position
            self.next = k + 1


class _Accumulator(Computed):
    def __init__(self, ring: Ring, ram: int, name: str | None) -> None:
        super().__init__(ring)
        self.ram, self.name = ram, name
        self.lowering = MemberLowering()
        self.goal = 0
        """How many terms the reader wants."""

    def extend(self, length: int) -> Task[None]:
        self.goal = max(self.goal, length)
        return super().extend(length)

    def checked_member(self, plan: Plan, k: int, n: int) -> Task[Member]:
        member = yield from self.lowering.member(*plan.small_part(k, self.ring, self.name), n, self.ram)
        yield from member.vanishes_below(plan.order_of(k), plan.promise(k))
        return member


class Sums(_Accumulator):
    """The sum of the members, from position `shift` on."""

    def __init__(self, ring: Ring, ram: int, name: str | None, plan: Plan, shift: int) -> None:
        super().__init__(ring, ram, name)
        self.plan, self.shift, self.intake = plan, shift, _Intake(plan, ram)
        self.fractions = SparseSum(ring)
        self.agenda: dict[int, dict[int, tuple[Member, int]]] = defaultdict(dict)
        """The other members and their strides, by the next position at which they may have a term."""

    def term(self, n: int) -> Task[Element]:
        ring, n = self.ring, n + self.shift
        for k, start in self.intake.due(n):
            if k in self.plan.lent:
                yield from self.checked_member(self.plan, k, n)
            elif fraction := as_fraction(self.plan.family.node(k, ring, self.name), self.ram, start):
                self.fractions.include(k, *fraction)
            else:
                member = yield from self.checked_member(self.plan, k, n)
                stride = member.stride()
                first = n if stride == 1 else member.start + (member.origin - member.start) % stride
                self.agenda[first][k] = member, stride
        total = self.fractions.term(n)
        self.agenda.pop(n - 1, None)
        for k, (member, stride) in self.agenda.get(n, {}).items():
            total = ring.add(total, (yield from member.read(n, self.shift + self.goal)))
            self.agenda[n + stride][k] = member, stride
        return total


class Slopes(Computed):
    """θP / P, for P the product of those factors that are built from powers of polynomials.

    `lift` takes their coefficients to this stream's ring, which can divide by an index.
    """

    def __init__(self, ring: Ring, lift: Callable[[Element], Element], others: Products) -> None:
        super().__init__(ring)
        self.lift, self.others = lift, others
        self.intake, self.fractions = _Intake(others.plan, others.ram), SparseSum(ring)

    def term(self, n: int) -> Task[Element]:
        ring, others = self.ring, self.others
        for k, start in self.intake.due(n + 1):
            for i, (support, exponent) in enumerate(others.sparse_factors(k, start) or ()):
                lifted = {position: self.lift(c) for position, c in support.items()}
                slope = {e: ring.mul(ring(exponent * e), c) for e, c in lifted.items() if e}
                self.fractions.include((k, i), slope, lifted)
        return done(self.fractions.term(n + 1))


class Products(_Accumulator):
    """The product of the factors, but for those that `Slopes` takes if `is_partial`. It never divides."""

    def __init__(self, ring: Ring, ram: int, name: str | None, plan: Plan, is_partial: bool) -> None:
        super().__init__(ring, ram, name)
        self.plan, self.is_partial, self.intake = plan, is_partial, _Intake(plan, ram)
        self.links: dict[int, Multiplier] = {}
        """For each factor 1 + g, g times the product of the factors before it."""

    def sparse_factors(self, k: int, start: int) -> list[tuple[Support, int]] | None:
        """Factor k as powers of polynomials, if `Slopes` takes it."""
        if not self.is_partial or k in self.plan.lent:
            return None
        return as_powers(self.plan.family.node(k, self.ring, self.name), self.ram, start)

    def term(self, n: int) -> Task[Element]:
        ring = self.ring
        for k, start in self.intake.due(n):
            if self.sparse_factors(k, start):
                continue
            member = yield from self.checked_member(self.plan, k, n)
            if member.support() != [] and k not in self.plan.lent:
                start = member.start if member.form.prec is None else start
                self.links[k] = Multiplier(member, start, list(self.terms[:n]))
        value = ring.zero if n else ring.one
        for link in self.links.values():
            link.row[n:] = [value]
            if link.is_lazy:
                yield from link.prepare(n - link.start, self.goal)
            value = ring.add(value, link.term(n - link.start))
        return value


class _Level(NamedTuple):
    """One remainder of a continued fraction, from position `start` on."""

    start: int
    row: list[Element]
    numerator: Multiplier
    constant: Element
    denominator: Multiplier


class Remainders(_Accumulator):
    """S_2 = a(2) / (b(2) + a(3) / (b(3) + ...)), from position 1 on.

    With S_1 = 1 and b(k) S_k = a(k) S_(k-1) - S_(k+1), each S_k starts later than the one before, so a
    term of S_2 takes one term of each S_k that has started: O(n) operations if a and b are polynomials.
    """

    def __init__(self, ring: Ring, ram: int, name: str | None, a: Family, b: Family) -> None:
        super().__init__(ring, ram, name)
        self.a, self.b = a, b
        self.levels: list[_Level] = []
        self.unit = [ring.one]
        self.waiting: tuple[int, Member] | None = None
        """The next k, and its a(k), until its level starts."""

    def term(self, n: int) -> Task[Element]:
        ring, n = self.ring, n + 1
        self.unit[n:] = [ring.zero]
        yield from self._deepen(n)
        value = ring.zero
        for start, row, numerator, constant, denominator in reversed(self.levels):
            index = n - start
            if numerator.is_lazy:
                yield from numerator.prepare(index, self.goal)
            if denominator.is_lazy:
                yield from denominator.prepare(index - 1, self.goal)
            if denominator.support != []:
                value = ring.add(value, denominator.term(index - 1))
            value = ring.sub(numerator.term(index), value)
            if constant != ring.one:
                value = Place("the continued fraction", 0, self.ram).divide(ring, value, constant, n)
            row[index:] = [value]
        return value

    def _deepen(self, n: int) -> Task[None]:
        """Add the level that starts at position n, if there is one."""
        k = len(self.levels) + 2
        reached, above = self.levels[-1][:2] if self.levels else (0, self.unit)
        if reached == n:
            return
        if self.waiting is None or self.waiting[0] != k:
            a = yield from self._member(self.a, k, n)
            yield from a.vanishes_below(forms.exponent(1, self.ram), CONSTANT_FREE)
            self.waiting = k, a
        a = self.waiting[1]
        delay = a.start if a.form.prec is None else 1
        if a.support() == [] or reached + delay > n:
            return
        b = yield from self._member(self.b, k, n)
        yield from b.vanishes_below(0, POLE_FREE)
        constant = yield from b.read(0, 0)
        if self.ring.is_zero(constant):
            raise DomainError(f"b({k}) has no constant term, which b(k) needs from k = 2 on")
        row: list[Element] = []
        self.levels.append(_Level(n, row, Multiplier(a, delay, above), constant, Multiplier(b, 1, row)))

    def _member(self, family: Family, k: int, n: int) -> Task[Member]:
        return self.lowering.member(f"{family.label}({k})", family.node(k, self.ring, self.name), n, self.ram)
