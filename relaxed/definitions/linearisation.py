"""From implicit equations to recursive ones.

Once enough terms are known, the next coefficient of an equation is linear in the next terms of the unknowns.
Each coefficient is unfolded by the rules of the streams under it, until all that is left is a term of an
unknown or can be computed from earlier ones. A product unfolds as

    (a b)[n] = a[0] b[n] + b[0] a[n] + (tail(a) tail(b))[n - 2].

The resulting rows are made triangular in their newest terms, shifting a row whose newest terms all cancel
(Abramov's elimination), and each is then the rule of one unknown. Every step is an identity, so the rules
hold for any solution, and the solution costs about twice the products of the equation.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from relaxed.definitions import rounding, rows
from relaxed.definitions.recursion import open_trial
from relaxed.definitions.rows import Entry, Factor, Row
from relaxed.definitions.symbols import Symbols
from relaxed.definitions.system import Heads, System
from relaxed.errors import NotInvertibleError
from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.rings import Element
from relaxed.streams import weights
from relaxed.streams.composition import Composition
from relaxed.streams.schedule import TermUnavailableError, dependents
from relaxed.streams.steps import Linear, Part, Place, Product, Progression, Termwise
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

MAX_DEGREE = 256
"""Elimination is given up when a row's dependence on n passes this degree."""

SHIFTS = 16
"""And when it has shifted rows this many times for each unknown."""

LONG_ROW = 24
"""The most entries that elimination lets gather in a row, beside those with new terms."""


class ResonanceError(NotInvertibleError):
    """The factor of a new term is no unit at this index. The solver takes a closer look."""


def linearised_forms(system: System, heads: Heads, orders: Sequence[Exponent]) -> Task[list[Form]]:
    """The solution that starts with `heads`, given that the equations hold below `orders`.

    It raises `TermUnavailableError` where the equations are not yet linear in the next terms.
    """
    trial = open_trial(system, heads)
    residuals = yield from trial.residuals()
    for residual in residuals:
        system.check_ramification(residual.ram)
    residuals = [forms.refine(system.ring, residual, system.grid.ram) for residual in residuals]
    unfolder = _Unfolder(
        system, [form.stream for form in trial.unknowns], [form.stream for form in residuals]
    )
    one, start = rows.polynomial(system.ring, (system.ring.one,)), []
    # Constants in a ring of symbols cancel exactly, where rounding would leave a trace.
    row_ring = system.ring if system.ring.is_exact else Symbols(system.ring)
    for i, (residual, order) in enumerate(zip(residuals, orders, strict=True)):
        index = residual.count(order)
        start.append(
            Row(row_ring, [((residual.stream, index), one)], {i: index} if residual.prec is not None else {})
        )
    pivots = yield from unfolder.triangular(start)
    spare = [
        residuals[i].count(prec) - index
        for row in pivots
        for i, index in row.reach.items()
        if (prec := residuals[i].prec) is not None
    ]
    for form, row in zip(trial.unknowns, pivots, strict=True):
        _define(system, form, row)
    forms.close(*trial.unknowns)
    prec = system.grid.exponent(len(heads[0]) + max(0, min(spare))) if spare else None
    return [form._replace(prec=prec) for form in trial.unknowns]


class _Unfolder:
    def __init__(self, system: System, unknowns: Sequence[Stream], residuals: Sequence[Stream]) -> None:
        self.system, self.ring = system, system.ring
        self.columns = {stream: column for column, stream in enumerate(unknowns)}
        self.tails: dict[Stream, Stream] = {}
        self.remainders: dict[tuple[Stream, int], Stream] = {}
        self.horizons: dict[Stream, float] = {stream: len(stream.terms) - 1 for stream in unknowns}
        """The last index of each stream that needs no new term; it moves on at least as fast as the unknowns do."""
        readers, work = dependents(residuals, unknowns), list(unknowns)
        while work:
            for reader in readers[work.pop()]:
                if (horizon := self._horizon(reader)) < self.horizons.get(reader, inf):
                    self.horizons[reader] = horizon
                    work.append(reader)

    def _horizon(self, stream: Stream) -> float:
        horizons = self.horizons
        return min(
            ((horizons.get(s, inf) + 1) * stride - 1 + offset for s, offset, stride in stream.edges),
            default=inf,
        )

    def _added(self, stream: Stream) -> Stream:
        self.horizons[stream] = self._horizon(stream)
        return stream

    def _excess(self, entry: Entry) -> float:
        return entry[1] - self.horizons.get(entry[0], inf)

    def _known(self, stream: Stream, index: int) -> Task[Element]:
        if self._excess((stream, index)) > 0:
            raise TermUnavailableError
        yield from stream.require(index + 1)
        return stream.terms[index] if index >= 0 else self.ring.zero

    def triangular(self, work: list[Row]) -> Task[list[Row]]:
        """For each unknown, a row whose newest entry is that unknown's next term."""
        pivots: dict[Stream, tuple[int, Row]] = {}
        shifts = SHIFTS * len(work)
        while work:
            row = yield from self._unfolded(work.pop())
            new = [entry for entry in row.entries if self._excess(entry) > 0]
            if not new:
                values = []
                for entry in row.entries:
                    values.append((yield from self._known(*entry)))
                value = row.ring.dot(values, [rows.at_zero(self.ring, f) for f in row.entries.values()])
                if (shifts := shifts - 1) < 0 or not rounding.may_vanish(self.ring, value):
                    raise TermUnavailableError
                work.append(row.advanced(1))
                continue
            stream, index = max(new, key=lambda entry: (self._excess(entry), self.columns[entry[0]]))
            if stream not in pivots:
                pivots[stream] = index, row
                continue
            pivots[stream], (index, row) = sorted((pivots[stream], (index, row)), key=lambda pair: pair[0])
            pivot = yield from self._unfolded(pivots[stream][1].advanced(index - pivots[stream][0]))
            work.append(self._packed(row.without((stream, index), pivot)))
        for stream, (index, row) in pivots.items():
            if index != len(stream.terms) or self.ring.is_zero(
                rows.at_zero(self.ring, row.entries[stream, index])
            ):
                raise TermUnavailableError
            # A dilation delays its source only from its second term on, so it must be under way.
            for entry in row.entries:
                if self._excess(entry) <= 0:
                    yield from self._known(*entry)
        return [pivots[stream][1] for stream in self.columns]

    def _packed(self, row: Row) -> Row:
        """A long row with its entries that need no new term summed in one stream, so that rows stay sparse."""
        old = {entry: factor for entry, factor in row.entries.items() if self._excess(entry) <= 0}
        if len(old) <= LONG_ROW or not all(q == self.ring.one for f in old.values() for q, _ in f):
            return row
        parts = [Part(s, -i, weights.translate(self.ring, f[0][1], -i)) for (s, i), f in old.items()]
        total = (
            (self._added(Linear(self.ring).define(parts)), 0),
            rows.polynomial(self.ring, (self.ring.one,)),
        )
        return Row(
            row.ring, [total, *(item for item in row.entries.items() if item[0] not in old)], row.reach
        )

    def _unfolded(self, row: Row) -> Task[Row]:
        """The same relation between terms of the unknowns and entries that need no new term."""
        while pending := [e for e in row.entries if e[0] not in self.columns and self._excess(e) > 0]:
            entry = max(pending, key=lambda e: (self._excess(e), e[0].serial))
            factor = row.entries.pop(entry)
            if any(len(w) > MAX_DEGREE for _, w in factor) or len(factor) > MAX_DEGREE:
                raise TermUnavailableError
            divisor, terms = yield from self._rule(*entry)
            if divisor is not None:
                row = row.times(divisor)
            row.include((e, rows.product(self.ring, factor, f)) for e, f in terms)
        return row

    def _rule(self, stream: Stream, index: int) -> Task[tuple[Factor | None, list[tuple[Entry, Factor]]]]:
        """A divisor and terms with divisor(t) * stream[index + t] = their sum."""
        ring = self.ring

        def weight(w: weights.Weight, start: int = 0) -> Factor:
            return rows.polynomial(ring, weights.translate(ring, w, start))

        match stream:
            case Linear() if index >= stream.first or (not stream.first and _starts_late(stream)):
                divisor = None if weights.is_one(ring, stream.divisor) else weight(stream.divisor, index)
                return divisor, [
                    ((s, index - offset), weight(w, index - offset)) for s, offset, w in stream.parts
                ]
            case Product() if index >= 0:
                return None, (yield from self._peeled(stream, index))
            case Termwise(a=a, b=Progression() as b) if index >= 0:
                numerator, denominator = self._closed_form(b, index)
                if stream.division:
                    numerator, denominator = denominator, numerator
                return denominator, [((a, index), numerator)]
            case Composition(f=f, g=g, order=order, newest=True) if index >= 2 * order:
                if (stream, 1) not in self.remainders:
                    self.remainders[stream, 1] = self._added(Composition(ring, f, g, order, newest=False))
                terms = [((self.remainders[stream, 1], index), weight((ring.one,)))]
                terms.append(((g, index), weight(((yield from self._known(f, 1)),))))
                if order == 1:
                    powers = [((yield from self._known(g, 1)), (ring.one,))]
                    terms.append(((f, index), rows.advanced(ring, powers, index)))
                return None, terms
        raise TermUnavailableError

    def _peeled(self, product: Product, index: int) -> Task[list[tuple[Entry, Factor]]]:
        """A product without the first term of each factor, or of the one factor whose first term is known."""
        ring, factors = self.ring, [product.a, product.b]
        sides = [side for side in (0, 1) if self._excess((factors[side], 0)) <= 0][: index + 1]
        if not sides:
            raise TermUnavailableError
        terms = []
        for side in sides:
            first = yield from self._known(factors[side], 0)
            terms.append(((factors[1 - side], index), rows.polynomial(ring, (first,))))
        key = product, len(sides)
        if key not in self.remainders:
            rests = (self._tail(factor) if side in sides else factor for side, factor in enumerate(factors))
            self.remainders[key] = self._added(Product(ring, *rests))
        return [*terms, ((self.remainders[key], index - len(sides)), rows.polynomial(ring, (ring.one,)))]

    def _tail(self, stream: Stream) -> Stream:
        if stream not in self.tails:
            self.tails[stream] = self._added(forms.rebase(self.ring, Form(stream), 1).stream)
        return self.tails[stream]

    def _closed_form(self, progression: Progression, index: int) -> tuple[Factor, Factor]:
        """Numerator and denominator of progression[index + t]."""
        ring, first, q, step = self.ring, progression.terms[0], progression.ratio, progression.increment
        gap = ring.one if ring.is_zero(step) or q == ring.one else ring.sub(q, ring.one)
        if q == ring.one:
            numerator = rows.polynomial(ring, (first, step))
        else:
            parts = (q, (ring.add(ring.mul(gap, first), step),)), (ring.one, (ring.neg(step),))
            numerator = rows.gathered(ring, ((ratio, weights.trimmed(ring, w)) for ratio, w in parts))
        return rows.advanced(ring, numerator, index), rows.polynomial(ring, (gap,))


def _starts_late(stream: Linear) -> bool:
    """Whether a rule also gives the zeros at negative indices."""
    return all(part.offset >= 0 for part in stream.parts)


def _define(system: System, unknown: Form, row: Row) -> None:
    """Give an unknown's stream the rule that a row states for its next terms."""
    ring, stream = system.ring, unknown.stream
    assert isinstance(stream, Linear)
    start = len(stream.terms)
    lead = [(q, weights.negate(ring, w)) for q, w in row.entries.pop((stream, start))]
    place = Place("solving the equation", unknown.shift, unknown.ram, ResonanceError)
    stream.recursive = True
    if all(q == ring.one for factor in (lead, *row.entries.values()) for q, _ in factor):
        parts = [
            Part(s, start - i, weights.translate(ring, f[0][1], -i)) for (s, i), f in row.entries.items()
        ]
        stream.define(parts, weights.translate(ring, lead[0][1], -start), place)
    else:
        ones = Progression(ring, ring.one, ring.one, ring.zero)
        total, divisor = _sum_stream(system, row.entries), _sum_stream(system, {(ones, 0): lead})
        quotient = Termwise(ring, total, divisor, place._replace(shift=unknown.shift + start))
        stream.define([Part(quotient, start, (ring.one,))])


def _sum_stream(system: System, entries: dict[Entry, Factor]) -> Stream:
    """The stream whose term t is the sum of the entries."""
    ring, sums = system.ring, []
    for (source, index), factor in entries.items():
        for q, w in factor:
            term: Stream = Linear(ring).define([Part(source, -index, weights.translate(ring, w, -index))])
            if not ring._is_one(q):
                term = Termwise(ring, term, Progression(ring, ring.one, q, ring.zero))
            sums.append(Part(term, 0, (ring.one,)))
    return Linear(ring).define(sums)
