"""How an infinite sum, product or continued fraction takes in a member."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from math import ceil, inf
from typing import Any, NamedTuple

from relaxed.errors import DomainError
from relaxed.expressions import first_terms, forms, sums
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.families.euler import SparseProduct
from relaxed.families.joint import Growing, Summands
from relaxed.families.lowering import MemberLowering
from relaxed.families.members import Family, Plan, Promise
from relaxed.families.sparse import Dilations, Fractions, Ratio, as_fraction
from relaxed.families.splits import Split, divide
from relaxed.families.unrolled import Unrolled, imprecise
from relaxed.limits import MAX_TERMS
from relaxed.rings import Element, Ring
from relaxed.streams.journal import current_journal
from relaxed.streams.schedule import Step
from relaxed.streams.steps import Dilation, Linear, Part, Place
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

WIDE_STRIDE = 4
"""A member with at most one term in so many is added where it has terms, and takes no step."""

RECORDED = 256
"""A checkpoint keeps sparse members in runs of this many."""


class Intake(NamedTuple):
    """The members of a plan from the `first`-th on, as series in the variable `name`."""

    plan: Plan
    first: int
    sampled: range
    """The places in the plan of the members that were made in advance."""
    is_lent: bool
    """Whether those are checked here but enter elsewhere, as ordinary operands."""
    name: str | None


class _Planned(Unrolled):
    fractions: Fractions
    """What stands for the sparse members."""

    def __init__(self, ring: Ring, ram: int, shift: int, lowering: MemberLowering, intake: Intake) -> None:
        super().__init__(ring, ram, shift, lowering)
        self.intake, self.next = intake, intake.first
        self.horizon = ceil(intake.plan[intake.first][1] * ram)
        self.summands = Summands(self.total)

    def include_sparse(self, i: int, node: Node, start: int) -> bool:
        """Take in the i-th member, if it is made of polynomials and plainly starts at position `start`."""
        raise NotImplementedError

    def include(self, i: int, node: Node, form: Form) -> bool:
        """Take in the small part of any other, and say whether the steps read its stream."""
        raise NotImplementedError

    def take(self) -> Task[None]:
        (plan, _, sampled, is_lent, name), i = self.intake, self.next
        if i % RECORDED == 0 and (record := current_journal().get_members(self.total, i)):
            return self._recall(i, record)
        k, order = plan[i]
        is_lent, self.horizon = is_lent and i in sampled, ceil(order * self.ram)
        node = plan.family.node(k, self.ring, name)
        if is_lent or not self.include_sparse(i, node, self.horizon):
            promise = Promise.of(plan.family, k, order)
            form = yield from self.admit(node, promise)
            self.is_stale = True
            if not is_lent and not form.is_zero and self.include(i, node, form):
                self.note(promise.label, node, form)
        following = ceil(plan[i + 1][1] * self.ram)
        self.next = i + 1
        self.horizon = following
        if i not in sampled:
            del plan.family.values[k]
        if (i + 1) % RECORDED == 0 and (journal := current_journal()).is_kept:
            run = range(i + 1 - RECORDED, i + 1)
            if all(map(self.fractions.members.__contains__, run)):
                journal.put_members(self.total, run.start, partial(self._record, run))

    def _record(self, run: range) -> list[Any]:
        """Sparse members are plain data, which is much quicker to read than they are to make."""
        k, order, highest = self.intake.plan.entry(run.stop)
        return [k, str(min(order, Step.UNREACHABLE)), highest, self.fractions.encoded(run)]

    def _recall(self, first: int, record: list[Any]) -> None:
        k, written, highest, members = record
        order, stop = forms.exponent(Fraction(written)), first + RECORDED
        self.is_stale = True
        self.fractions.decode(range(first, stop), members)
        self.intake.plan.skip_to(stop, (k, order, highest))
        self.next = stop
        self.horizon = ceil(order * self.ram)


class Sums(_Planned):
    def __init__(self, ring: Ring, ram: int, lowering: MemberLowering, intake: Intake) -> None:
        super().__init__(ring, ram, ceil(intake.plan[intake.first][1] * ram), lowering, intake)
        self.fractions, self.dilations = Fractions(ring), Dilations(ring)

    def include_sparse(self, i: int, node: Node, start: int) -> bool:
        fraction = as_fraction(node, self.ram, start)
        if fraction is None:
            return False
        # Outside the kernel, a geometric series is quicker to write out than to step through.
        if 0 < fraction.stride < WIDE_STRIDE and (self.native or len(fraction.denominator) > 2):
            return False
        self.is_stale |= not self.fractions.members
        self.fractions.members[i] = fraction.pieces(self.ring)
        return True

    def include(self, i: int, node: Node, form: Form) -> bool:
        parts = sums.collect(self.ring, [Part(form.stream, form.shift, (self.ring.one,))])
        spread = [
            part
            for part in parts
            if type(part.source) is Dilation and part.source.factor >= WIDE_STRIDE and len(part.weight) == 1
        ]
        if spread:
            self.dilations.members[i] = spread
        self.summands.add(i, [part for part in parts if part not in spread])
        return not spread

    def parts(self) -> Iterable[Part]:
        leaves = [
            Part(leaf, 0, (self.ring.one,)) for leaf in (self.fractions, self.dilations) if leaf.members
        ]
        return sums.collect(self.ring, chain(leaves, self.summands))


class Products(_Planned):
    """With P_0 the product of all the sparse factors, each other factor 1 + g adds g P_(k-1) to P_(k-1).

    So the product is a sum, in which P_k is needed to n - k terms only. It divides by no index.
    """

    def __init__(self, ring: Ring, ram: int, lowering: MemberLowering, intake: Intake) -> None:
        super().__init__(ring, ram, 0, lowering, intake)
        self.sparse = SparseProduct(ring, ram)
        self.fractions = self.sparse.slopes
        self.last: tuple[int, Form, Form] = -1, Form(self.sparse), Form(self.sparse, 0, ram)
        """Of the last other factor: its place in the plan, g P_(k-1), and P_k."""

    def behind(self) -> Sequence[Stream]:
        return [self.total, self.sparse]

    def include_sparse(self, i: int, node: Node, start: int) -> bool:
        return self.sparse.include(i, node, start)

    def include(self, i: int, node: Node, form: Form) -> bool:
        ring, (place, link, before), fraction = self.ring, self.last, as_fraction(node, self.ram, 0)
        one = (ring.one,)
        if place < i:
            link = (
                self._times(fraction, form.shift, before) if fraction else forms.multiply(ring, form, before)
            )
            after = Linear(ring).define([Part(before.stream, 0, one), Part(link.stream, link.shift, one)])
            after.recursive = True  # Merged into the next ones, it would only make them longer.
            self.last = i, link, Form(after, 0, self.ram)
        self.summands.add(i, [Part(link.stream, link.shift, one)])
        return not fraction

    def _times(self, factor: Ratio, start: int, before: Form) -> Form:
        """g P for a factor 1 + g = N / D, as (N - D) P / D: linear time. g starts at position `start`."""
        ring, (top, bottom) = self.ring, factor
        rise = {
            n: ring.sub(top.get(n, ring.zero), bottom.get(n, ring.zero)) for n in top | bottom if n >= start
        }
        link = forms.multiply(ring, forms.polynomial(ring, rise, self.ram), before)
        if link.is_zero or len(bottom) == 1:
            return link
        quotient = divide(Split.of(ring, link), Split.of(ring, forms.polynomial(ring, bottom, self.ram)))
        assert quotient
        return quotient.whole

    def parts(self) -> Iterable[Part]:
        return [Part(self.sparse, 0, (self.ring.one,)), *self.summands]


def numerator_promise(k: int) -> Promise:
    bound = forms.exponent(1, MAX_TERMS)
    return Promise(f"a({k})", bound, 0, "a(k) must have no constant term or pole from k = 2 on")


def denominator_promise(k: int) -> Promise:
    return Promise(f"b({k})", 0, 0, "b(k) must have no pole from k = 2 on")


class _Level(NamedTuple):
    """S_k, and its parts but for S_(k+1)."""

    form: Form
    parts: list[Part]


class Remainders(Unrolled):
    """S_2 = a(2) / (b(2) + a(3) / (b(3) + ...)), from position 1 on.

    With S_1 = 1 and b(k) S_k = a(k) S_(k-1) - S_(k+1), each S_k starts later than the one before, so a
    term of S_2 takes one term of each S_k that has started: O(n) operations if a and b are polynomials.
    """

    def __init__(
        self, ring: Ring, ram: int, lowering: MemberLowering, name: str | None, a: Family, b: Family
    ) -> None:
        super().__init__(ring, ram, 1, lowering)
        self.name, self.a, self.b = name, a, b
        self.levels = [_Level(forms.polynomial(ring, {0: ring.one}, ram), [])]
        self.waiting: tuple[int, Form] | None = None
        """The next k, and its a(k), until its level starts."""

    def take(self) -> Task[None]:
        ring, k, above = self.ring, len(self.levels) + 1, self.levels[-1].form
        if self.waiting is None or self.waiting[0] != k:
            node = self.a.node(k, ring, self.name)
            a = yield from self.admit(node, numerator_promise(k), above.shift)
            self.note(f"a({k})", node, a, above.shift)
            self.waiting = k, a
        a = self.waiting[1]
        if a.is_zero or self.horizon < above.shift + a.shift:
            self.horizon = inf if a.is_zero else above.shift + a.shift
            return
        stream = Growing(ring)
        stream.place = Place("the continued fraction", above.shift + a.shift, self.ram)
        level, node = Form(stream, above.shift + a.shift, self.ram), self.b.node(k, ring, self.name)
        b = yield from self.admit(node, denominator_promise(k), level.shift)
        constant = yield from self._constant(b, k)
        rest = forms.rebase(ring, b, max(b.shift, 1))
        self.note(f"b({k})", node, rest, level.shift)
        body = forms.subtract(ring, forms.multiply(ring, a, above), forms.multiply(ring, rest, level))
        parts = sums.collect(ring, [Part(body.stream, body.shift - level.shift, (ring.one,))])
        stream.redefine(parts, (constant,))
        if isinstance(above.stream, Growing):
            above.stream.redefine([*self.levels[-1].parts, Part(stream, a.shift, (ring.neg(ring.one),))])
        self.levels.append(_Level(level, parts))
        self.horizon = level.shift + 1

    def _constant(self, b: Form, k: int) -> Task[Element]:
        if b.prec is not None and b.prec <= 0:
            raise imprecise(f"b({k})", b.prec)
        constant = yield from first_terms.coefficient(self.ring, b, 0)
        if self.ring.is_zero(constant):
            raise DomainError(f"b({k}) has no constant term, which b(k) needs from k = 2 on")
        return constant

    def parts(self) -> Iterable[Part]:
        return [Part(level.form.stream, level.form.shift, (self.ring.one,)) for level in self.levels[1:2]]
