"""The stream of an infinite family. For n terms it takes in the members that reach below n, as ordinary steps.

Those steps may read an unknown that reads this stream. No schedule holds that cycle, since it grows: a long
stride lifts it or runs it on a schedule made for the occasion, and a short one asks each member for a term.
After an interrupt the work is started again, so every change of state can be made twice.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from math import ceil, inf

from relaxed.errors import DomainError, IllFoundedError, LimitError, PrecisionError, SeriesError
from relaxed.expressions import first_terms, forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Node, analyse
from relaxed.families.joint import LEAP, Creeper, Total
from relaxed.families.lowering import MemberLowering
from relaxed.families.members import Promise
from relaxed.limits import byte_limit, too_large
from relaxed.rings import Element, Ring
from relaxed.streams.journal import current_journal
from relaxed.streams.leaves import Computed, Sparse
from relaxed.streams.planning.planner import fill
from relaxed.streams.planning.survey import Survey
from relaxed.streams.schedule import Leaf, Step
from relaxed.streams.steps import Part
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task, run
from relaxed.streams.turns import current_turn

CELL_BYTES = 64
"""The least that a term of a member takes, as an object or on lanes. Modulo a word it is a quarter of that."""


class HiddenTermError(IllFoundedError):
    """A member needs the very term of an unknown that is being computed."""


def _hidden(error: IllFoundedError, label: str) -> IllFoundedError:
    if type(error) is not IllFoundedError:
        return error
    return HiddenTermError(
        f"{error}: {label} reads it from inside an infinite sum, product or fraction, where no solver "
        "looks; write the members up to that one outside, and start after it",
        error.index,
    )


def imprecise(label: str, prec: Exponent) -> PrecisionError:
    return PrecisionError(f"{label} is known below exponent {prec} only; give more of its terms", prec)


def small_part(lowering: MemberLowering, node: Node, promise: Promise) -> Task[Form]:
    """A member less its promised constant, checked as far as it is known, and from the promised bound on."""
    ring, f = node.ring, (yield from lowering.split(node))
    if f.is_truncated or (not ring._is_one(f.c) if promise.constant else f.has_constant):
        constant = forms.constant(ring, ring(promise.constant))
        form = forms.subtract(ring, f.whole, constant)._replace(prec=f.whole.prec)
    else:
        form = f.rest
    if form.ram > 1 and (yield from analyse(node)).has_offset:
        form = forms.coarsest(ring, form)
    count = form.count(promise.bound if form.prec is None else min(promise.bound, form.prec))
    if count and not isinstance(form.stream, Sparse):
        try:
            yield from fill(form.stream, count)
        except IllFoundedError as error:
            raise _hidden(error, promise.label) from None
    index = (yield from first_terms.first_nonzero(ring, form, count)) if count else None
    if index is not None and index < count:
        exponent = forms.exponent(index + form.shift, form.ram)
        raise DomainError(
            f"{promise.label} has a term of exponent {exponent}, but {promise.reason}", exponent
        )
    return forms.rebase(ring, form, form.shift + count)


class _Coarsened(Computed):
    """A member with finer exponents than the family's, from position `shift` on. Those in between must be 0."""

    def __init__(self, ring: Ring, form: Form, ram: int, label: str) -> None:
        super().__init__(ring)
        self.form, self.ram, self.label = form, ram, label
        self.shift = ceil(form.order * ram)

    def term(self, n: int) -> Task[Element]:
        form, ring = self.form, self.ring
        before, own = (forms.exponent(n + self.shift - back, self.ram) for back in (1, 0))
        yield from form.stream.require(form.count(own))
        for index in range(form.count(before), form.count(own)):
            exponent = forms.exponent(index + form.shift, form.ram)
            if exponent != before and not ring.is_zero(form.stream.terms[index]):
                raise DomainError(
                    f"{self.label} has a term of exponent {exponent}, off the grid of the first ones; "
                    f"substitute x**{exponent.denominator} for x",
                    exponent,
                )
        return (yield from first_terms.coefficient(ring, form, own))


class _Member:
    """A member's stream, whose first term bears on position `start` of the family's."""

    def __init__(self, label: str, node: Node, stream: Stream, start: int) -> None:
        self.label, self.node, self.stream, self.start = label, node, stream, start

    @cached_property
    def is_pure(self) -> bool:
        group = run(analyse(self.node))
        return group.pure and not group.truncated


class Unrolled(Leaf):
    """The sum of `parts()`, from position `shift` on. Subclasses add to them in `take`."""

    is_family = is_resumable = True

    def __init__(self, ring: Ring, ram: int, shift: int, lowering: MemberLowering) -> None:
        super().__init__(ring)
        self.ram, self.shift, self.lowering = ram, shift, lowering
        self.horizon: float = shift
        """The members so far determine the terms below this position."""
        self.is_stale = True
        """Whether the parts have changed."""
        self.total, self._creeper = Total(ring), Creeper()
        self._members: dict[str, _Member] = {}
        self._imprecision: tuple[float, str, Exponent] = inf, "", 0
        """The first position that a truncated member leaves unknown, with its label and its precision."""
        self._ceiling = inf
        """Only a request up to this length takes a long stride, so that those inside one shrink quickly."""
        self._taking: object = None
        self._creeping: object = None
        """The turns in which a member is being taken in, and a term computed."""

    def take(self) -> Task[None]:
        """Deal with the next member, and then move the horizon."""
        raise NotImplementedError

    def parts(self) -> Iterable[Part]:
        """Their offsets are positions."""
        raise NotImplementedError

    def admit(self, node: Node, promise: Promise, delay: int = 0) -> Task[Form]:
        """A checked member on this grid. Its term at a position is first needed `delay` positions later."""
        self.lowering.below = forms.exponent(int(self.horizon), self.ram)
        form = yield from small_part(self.lowering, node, promise)
        if form.prec is not None:
            if form.prec < promise.bound:
                raise imprecise(promise.label, form.prec)
            self._imprecision = min(
                self._imprecision, (ceil(form.prec * self.ram) + delay, promise.label, form.prec)
            )
        if self.ram % form.ram and not form.is_zero:
            stream = _Coarsened(self.ring, form, self.ram, promise.label)
            return Form(stream, stream.shift, self.ram, form.prec)
        return forms.refine(self.ring, form._replace(ram=1) if form.is_zero else form, self.ram)

    def note(self, label: str, node: Node, form: Form, delay: int = 0) -> None:
        """Record that the parts read a member."""
        self.is_stale = True
        if not isinstance(form.stream, Sparse):
            self._members[label] = _Member(label, node, form.stream, form.shift + delay)

    def behind(self) -> Sequence[Stream]:
        return [self.total]

    def _reach(self) -> float:
        return min(self.horizon, self._imprecision[0]) - self.shift

    def unrolled(self, length: int) -> Stream | None:
        return self._steps() if length <= self._reach() else None

    def _steps(self) -> Total:
        if self.is_stale:
            self.total.redefine([Part(s, offset - self.shift, w) for s, offset, w in self.parts()])
            self.is_stale = False
        return self.total

    def unroll(self, length: int) -> Task[None]:
        """Take in the members that bear on the first `length` terms."""
        stop = length + self.shift
        if self._taking is current_turn() and self.horizon < stop:
            raise self._circular(int(self.horizon))
        if self.horizon < stop:
            # Not `finally`, which an interrupt could cut short.
            try:
                self._taking = current_turn()
                while self.horizon < stop and self.horizon < self._imprecision[0]:
                    yield from self.take()
                self._taking = None
            except BaseException:
                self._taking = None
                raise
        if stop > self._imprecision[0]:
            raise imprecise(*self._imprecision[1:])

    def _circular(self, position: int) -> IllFoundedError:
        exponent = forms.exponent(position, self.ram)
        return IllFoundedError(
            f"the coefficient of exponent {exponent} is needed to compute itself", exponent
        )

    def extend(self, length: int) -> Task[None]:
        failure = None
        try:
            yield from self.unroll(length)
        except Exception as error:
            failure, length = error, int(min(length, self._reach()))
        while len(self.terms) < length:
            # The first terms come slowly, so that every unknown has its rule.
            if len(self.terms) >= LEAP // 2 and len(self.terms) + LEAP <= length <= self._ceiling:
                yield from self._leap(length)
            yield from self._creep(min(length, len(self.terms) + LEAP // 2))
        if failure:
            raise failure

    def _leap(self, length: int) -> Task[None]:
        """A failure is left for the short steps, which meet it in its turn."""
        ceiling = self._ceiling
        try:
            self._ceiling = 3 * length // 4
            yield from self._close(length)
            yield from fill(self._steps(), length)
            self._ceiling = ceiling
        except BaseException as error:
            self._ceiling = ceiling
            if isinstance(error, LimitError) or not isinstance(error, SeriesError):
                raise
        self.terms.extend(
            self.total.vector(len(self.terms), max(len(self.terms), min(length, len(self.total.terms))))
        )

    def _close(self, length: int) -> Task[None]:
        """Unroll the families under this one, and run the streams that are no steps, so that only steps are left."""
        while True:
            current_journal().restore()
            survey = Survey(self._steps(), length)
            leaves = [s for s, edges in survey.computed.items() if not edges and not isinstance(s, Step)]
            families = [s for s in leaves if isinstance(s, Unrolled) and survey.lengths[s] > s._reach()]
            for family in families:
                yield family.unroll(survey.lengths[family])
            if not families:
                break
        if (cells := sum(survey.lengths.values())) * (CELL_BYTES // (4 if self.native else 1)) > byte_limit():
            raise too_large(f"the members of an infinite sum, product or fraction need {cells} terms in all")
        for leaf in leaves:
            yield from leaf.require(survey.lengths[leaf])

    def _creep(self, length: int) -> Task[None]:
        if LEAP < len(self.terms) < length and (journal := current_journal()).is_kept:
            journal.keep(Survey(self._steps(), length).lengths)
        while (n := len(self.terms)) < length:
            if self._creeping is current_turn():
                raise self._circular(n + self.shift)
            try:
                self._creeping = current_turn()
                for member in list(self._members.values()):
                    if len(member.stream.terms) <= (index := n + self.shift - member.start):
                        yield from self._fetch(member, index + 1)
                yield from self._creeper.require(self._steps(), n + 1)
                self.terms.extend(self.total.vector(len(self.terms), n + 1))
                self._creeping = None
            except BaseException:
                self._creeping = None
                raise

    def _fetch(self, member: _Member, length: int) -> Task[None]:
        if length > LEAP and member.is_pure:
            with suppress(SeriesError):
                yield from member.stream.require(length + length // 4)
        try:
            yield from self._creeper.require(member.stream, length)
        except IllFoundedError as error:
            raise _hidden(error, member.label) from None
