"""Arithmetic on series held as a constant and a rest, so that 1 + O(x^k) stays in sight without any reading.

The k-th member of a family is mostly of that shape. Its products are then shorter by k or 2k terms, and those
that differ only in a power of x are one stream.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import ceil

from relaxed.expressions import forms, powers
from relaxed.expressions.forms import Exponent, Form
from relaxed.families.sparse import binomials
from relaxed.rings import Element, Ring
from relaxed.streams.leaves import Sparse
from relaxed.streams.steps import Dilation, Linear, Place
from relaxed.streams.stream import Stream

FEW_FACTORS = 4
"""A power past this of a series that has no other is found by its differential equation."""


class Split:
    """c + rest, where the rest is O(x^order). Either the rest or the whole is given, and the other made on demand."""

    def __init__(
        self, ring: Ring, c: Element, rest: Form | None, whole: Form | None = None, order: Exponent = 1
    ) -> None:
        self.ring, self.c, self._rest, self._whole = ring, c, rest, whole
        self.has_constant = not ring.is_zero(c)
        self.is_polynomial = rest is not None and isinstance(rest.stream, Sparse)
        self.is_constant = rest is not None and rest.is_zero
        self.order = order if rest is None or self.is_constant else rest.order
        self.is_truncated = rest is not None and rest.prec is not None
        self.powers: dict[int, Split] = {}
        self.highest = 0
        self.inverse: Split | None = None

    @staticmethod
    def of(ring: Ring, form: Form) -> Split:
        """A form of which nothing is known but its shift, or all its terms."""
        stream = form.stream
        if form.prec is not None or not isinstance(stream, Sparse) or -form.shift not in stream.support:
            return Split(ring, ring.zero, form)
        rest = {index + form.shift: c for index, c in stream.support.items()}
        return Split(ring, rest.pop(0), forms.polynomial(ring, rest, form.ram), form)

    @property
    def rest(self) -> Form:
        if self._rest is None:
            whole = self.whole
            self._rest = forms.rebase(self.ring, whole, max(whole.shift, ceil(self.order * whole.ram)))
        return self._rest

    @property
    def whole(self) -> Form:
        if self._whole is None:
            rest, ring = self.rest, self.ring
            self._whole = forms.add(ring, forms.constant(ring, self.c), rest) if self.has_constant else rest
        return self._whole

    @property
    def is_regular(self) -> bool:
        """Whether c is the constant term, and there is no pole."""
        return self.order > 0 and not self.is_truncated


def combine(ring: Ring, terms: Iterable[tuple[Element, Split]]) -> Split:
    """The sum of c * series."""
    terms = [(c, f) for c, f in terms if f.has_constant or not f.is_constant]
    if len(terms) == 1 and terms[0][0] == ring.one:
        return terms[0][1]
    constant = ring.zero
    for c, f in terms:
        constant = ring.add(constant, ring.mul(c, f.c)) if f.has_constant else constant
    return Split(ring, constant, forms.combine(ring, [(c, f.rest) for c, f in terms]))


def divide(a: Split, b: Split) -> Split | None:
    """a / b, if the first term of b is known to be a unit."""
    ring = a.ring
    if b.is_polynomial and not b.is_truncated and not (b.has_constant and b.is_regular):
        if (whole := b.whole).is_zero:
            return None
        assert isinstance(whole.stream, Sparse)
        first = min(whole.stream.support)
        quotient = divide(a, Split.of(ring, forms.rebase(ring, Form(whole.stream, -first, whole.ram), 0)))
        if quotient is None:
            return None
        monomial = forms.polynomial(ring, {-first - whole.shift: ring.one}, whole.ram)
        return Split.of(ring, forms.multiply(ring, monomial, quotient.whole))
    if not (b.is_regular and b.has_constant and ring.is_unit(b.c)):
        return None
    if b.is_constant:
        return combine(ring, [(ring.div(ring.one, b.c), a)])
    if factors := _binomials(b):
        for factor in factors:
            a = divide(a, factor) or a
        return a
    if not (a.is_regular and a.has_constant):
        return Split(ring, ring.zero, _quotient(ring, a.whole, b))
    c, order = ring.div(a.c, b.c), b.order if a.is_constant else min(a.order, b.order)
    if order <= 1:
        return Split(ring, c, None, _quotient(ring, a.whole, b), order)
    return Split(
        ring, c, _quotient(ring, forms.combine(ring, [(ring.one, a.rest), (ring.neg(c), b.rest)]), b)
    )


def _binomials(f: Split) -> list[Split]:
    """A quotient by these factors has a sharp bound on its terms. By their product, it would grow exponentially."""
    ring, stream = f.ring, f.rest.stream if f.is_polynomial else None
    if not isinstance(stream, Sparse) or len(stream.support) < 2:
        return []
    found = binomials(ring, {0: f.c} | {f.rest.shift + index: c for index, c in stream.support.items()})
    return [Split(ring, ring.one, forms.polynomial(ring, {k: c}, f.rest.ram)) for k, c in found]


def _quotient(ring: Ring, a: Form, b: Split) -> Form:
    """q = (a - rest q) / c. A quotient of series in x^k is worked out in x."""
    if a.is_zero:
        return a
    a, rest = forms.align(ring, (a, b.rest))
    k, (top, bottom) = _spacing(ring, a.stream, rest.stream, rest.shift)
    quotient = Form(Linear(ring))
    body = forms.subtract(ring, Form(top), forms.multiply(ring, Form(bottom, rest.shift // k), quotient))
    forms.define(ring, quotient, body, (b.c,))
    forms.close(quotient)
    return Form(forms.spread(ring, quotient.stream, k), a.shift, a.ram)


def _spacing(ring: Ring, a: Stream, b: Stream, within: int = 0) -> tuple[int, Sequence[Stream]]:
    return forms.spacing(ring, a, b, within=within) if Dilation in (type(a), type(b)) else (1, (a, b))


class Multiplier:
    """Products and powers. It remembers them, so that A^k comes from A^(k-1) by one product."""

    def __init__(self) -> None:
        self._products: dict[tuple[Stream, Stream], Form] = {}

    def product(self, ring: Ring, a: Form, b: Form) -> Form:
        if a.ram != b.ram or isinstance(a.stream, Sparse) or isinstance(b.stream, Sparse):
            return forms.multiply(ring, a, b)
        k, (left, right) = _spacing(ring, a.stream, b.stream)
        key = (left, right) if left.serial < right.serial else (right, left)
        if key not in self._products:
            self._products[key] = forms.multiply(ring, Form(key[0]), Form(key[1]))
        found = self._products[key]
        return Form(forms.spread(ring, found.stream, k), k * found.shift + a.shift + b.shift, a.ram)

    def multiply(self, a: Split, b: Split) -> Split:
        ring = a.ring
        if b.is_constant or (
            not a.is_constant and a.has_constant and (b.is_polynomial or not b.has_constant)
        ):
            a, b = b, a
        if a.is_constant:
            return combine(ring, [(a.c, b)])
        if not a.has_constant:
            return Split.of(ring, self.product(ring, a.rest, b.whole))
        c, order = ring.mul(a.c, b.c), min(a.order, b.order)
        if a.is_polynomial:
            terms = [(ring.one, self.product(ring, a.rest, b.whole)), (a.c, b.rest)]
        elif 0 < order <= 1:
            return Split(ring, c, None, self.product(ring, a.whole, b.whole), order)
        else:
            terms = [(ring.one, self.product(ring, a.rest, b.rest)), (a.c, b.rest), (b.c, a.rest)]
        return Split(ring, c, forms.combine(ring, terms))

    def power(self, f: Split, exponent: int) -> Split | None:
        """f^exponent for an exponent other than 0; None where `divide` gives that."""
        ring = f.ring
        if exponent == 1:
            return f
        if exponent in f.powers:
            return f.powers[exponent]
        result: Split | None
        is_alone = f.is_polynomial or not (f.powers or f.inverse)
        if is_alone and abs(exponent) > FEW_FACTORS and _has_equation(f, exponent):
            c = ring.power(f.c, exponent)
            whole = powers.by_parts(ring, f.c, f.rest, ring(exponent), ring.one, c, Place("a power"))
            assert isinstance(whole.stream, Linear)
            whole.stream.is_integral = True
            result = Split(ring, c, None, whole, f.order)
        elif exponent < 0:
            f.inverse = f.inverse or divide(Split.of(ring, forms.constant(ring, ring.one)), f)
            return f.inverse and self.power(f.inverse, -exponent)
        else:
            below = f.highest if f.highest < exponent else max(e for e in (0, *f.powers) if e < exponent)
            below = max(below, exponent // 2)
            left, right = self.power(f, below), self.power(f, exponent - below)
            assert left
            assert right
            result = self.multiply(left, right)
        f.powers[exponent], f.highest = result, max(f.highest, exponent)
        return result


def _has_equation(f: Split, exponent: int) -> bool:
    ring = f.ring
    is_dividing = ring.is_exact and powers.divides_by_indices(ring) and (exponent > 0 or ring.is_unit(f.c))
    return is_dividing and f.is_regular and f.has_constant and not f.is_constant
