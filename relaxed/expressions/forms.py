"""Forms: Laurent and Puiseux series as a stream on a grid of exponents, and their ring operations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import NamedTuple, TypeAlias

from relaxed.expressions.sums import collect
from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.given import thetas
from relaxed.streams.leaves import Sparse
from relaxed.streams.schedule import close_cycle
from relaxed.streams.steps import Dilation, Linear, Part, Place, Product
from relaxed.streams.stream import Stream
from relaxed.streams.weights import Weight

Exponent: TypeAlias = int | Fraction

SPARSE_FACTOR = 32
"""A polynomial with at most this many terms multiplies as a sum of shifts, in linear time."""


def exponent(numerator: Exponent, denominator: int = 1) -> Exponent:
    """A rational exponent, as an `int` where it is one."""
    if denominator == 1 and type(numerator) is int:
        return numerator
    value = Fraction(numerator, denominator)
    return int(value) if value.denominator == 1 else value


def least(*bounds: Exponent | None) -> Exponent | None:
    """The lowest of some bounds, where None is infinite."""
    finite = [bound for bound in bounds if bound is not None]
    return exponent(min(finite)) if finite else None


class Form(NamedTuple):
    """The sum of stream[i] x^((i + shift) / ram), which means nothing from x^prec on.

    i + shift is the position of a term. The shift is a lower bound on the valuation that costs no reading;
    in a cycle it is what delays a term. Operations on forms leave `prec` to their callers.
    """

    stream: Stream
    shift: int = 0
    ram: int = 1
    prec: Exponent | None = None

    @property
    def order(self) -> Exponent:
        """The exponent of the stream's first term."""
        return exponent(self.shift, self.ram)

    @property
    def is_zero(self) -> bool:
        return isinstance(self.stream, Sparse) and not self.stream.support

    def count(self, bound: Exponent) -> int:
        """How many terms of the stream lie below x^bound."""
        return max(0, ceil(bound * self.ram) - self.shift)

    def place(self, operation: str) -> Place:
        return Place(operation, self.shift, self.ram)


def polynomial(ring: Ring, support: dict[int, Element], ram: int = 1) -> Form:
    """The polynomial with these terms by position."""
    support = {position: c for position, c in support.items() if not ring.is_zero(c)}
    shift = min(support, default=0)
    return Form(Sparse(ring, {position - shift: c for position, c in support.items()}), shift, ram)


def constant(ring: Ring, value: Element) -> Form:
    return polynomial(ring, {0: value})


def refine(ring: Ring, form: Form, ram: int) -> Form:
    """The same series on the grid of multiples of 1 / ram, which holds the form's own."""
    factor = ram // form.ram
    if factor == 1:
        return form
    return Form(spread(ring, form.stream, factor), form.shift * factor, ram, form.prec)


def spread(ring: Ring, stream: Stream, k: int) -> Stream:
    """stream(x^k)."""
    if k == 1:
        return stream
    if isinstance(stream, Sparse):
        return Sparse(ring, {index * k: c for index, c in stream.support.items()})
    if type(stream) is Dilation:
        return Dilation(ring, stream.source, k * stream.factor)
    return Dilation(ring, stream, k)


def spacing(ring: Ring, *streams: Stream, within: int = 0) -> tuple[int, Sequence[Stream]]:
    """The largest k that divides `within` and for which streams are built as series in x^k, and those series.

    On a fine grid, this keeps x^(1/24) f(x) as cheap as f.
    """
    k = within
    for stream in streams:
        if isinstance(stream, Sparse):
            k = gcd(k, *stream.support)
        else:
            k = gcd(k, stream.factor if isinstance(stream, Dilation) else 1)
    return (k, [_thinned(ring, stream, k) for stream in streams]) if k > 1 else (1, streams)


def _thinned(ring: Ring, stream: Stream, k: int) -> Stream:
    if isinstance(stream, Sparse):
        return Sparse(ring, {index // k: c for index, c in stream.support.items()})
    assert isinstance(stream, Dilation)
    return spread(ring, stream.source, stream.factor // k)


def _respread(ring: Ring, thin: Form, k: int, shift: int, ram: int) -> Form:
    """x^(shift / ram) times a form with integer exponents, in x^(k / ram)."""
    return Form(spread(ring, thin.stream, k), shift + k * thin.shift, ram)


def coarsest(ring: Ring, form: Form) -> Form:
    """The same series on the coarsest grid that its construction allows."""
    k, (stream,) = spacing(ring, form.stream, within=gcd(form.shift, form.ram))
    return Form(stream, form.shift // k, form.ram // k, form.prec)


def align(ring: Ring, forms: Sequence[Form]) -> list[Form]:
    ram = lcm(*(form.ram for form in forms))
    return [refine(ring, form, ram) for form in forms]


def rebase(ring: Ring, form: Form, shift: int) -> Form:
    """Start the stream at another position, by adding zeros or dropping terms."""
    offset = form.shift - shift
    if offset == 0:
        return form
    stream = form.stream
    if isinstance(stream, Sparse):
        stream = Sparse(
            ring, {index + offset: c for index, c in stream.support.items() if index + offset >= 0}
        )
    elif form.ram > 1 and type(stream) is Dilation and offset % stream.factor == 0:
        thin = rebase(ring, Form(stream.source), -offset // stream.factor)
        stream = spread(ring, thin.stream, stream.factor)
    else:
        stream = Linear(ring).define([Part(stream, offset, (ring.one,))])
    return Form(stream, shift, form.ram, form.prec)


def shifted(form: Form, positions: int) -> Form:
    return Form(form.stream, form.shift + positions, form.ram)


def weighted_sum(ring: Ring, parts: Sequence[Part], ram: int, floor: int) -> Form:
    """The sum of parts whose offsets are positions, known to have no term before position `floor`."""
    parts = collect(ring, parts)
    if not parts:
        return polynomial(ring, {}, ram)
    shift = max(floor, min(part.offset for part in parts))
    if len(parts) == 1 and parts[0].offset == shift and weights.is_one(ring, parts[0].weight):
        return Form(parts[0].source, shift, ram)
    return Form(Linear(ring).define([Part(s, offset - shift, w) for s, offset, w in parts]), shift, ram)


def combine(ring: Ring, terms: Iterable[tuple[Element, Form]]) -> Form:
    """The sum of c * form."""
    terms = [(c, form) for c, form in terms if not form.is_zero and not ring.is_zero(c)]
    if not terms:
        return polynomial(ring, {})
    forms = align(ring, [form for _, form in terms])
    floor, ram = min(form.shift for form in forms), forms[0].ram
    if ram > 1:
        gaps = [form.shift - floor for form in forms]
        k, streams = spacing(ring, *(form.stream for form in forms), within=gcd(*gaps))
        if k > 1:
            parts = [Part(s, gap // k, (c,)) for (c, _), s, gap in zip(terms, streams, gaps, strict=True)]
            return _respread(ring, weighted_sum(ring, parts, 1, 0), k, floor, ram)
    parts = [Part(form.stream, form.shift, (c,)) for (c, _), form in zip(terms, forms, strict=True)]
    return weighted_sum(ring, parts, ram, floor)


def add(ring: Ring, *forms: Form) -> Form:
    return combine(ring, ((ring.one, form) for form in forms))


def subtract(ring: Ring, a: Form, b: Form) -> Form:
    return combine(ring, ((ring.one, a), (ring.neg(ring.one), b)))


def scale(ring: Ring, c: Element, form: Form) -> Form:
    return combine(ring, ((c, form),))


def theta(ring: Ring, form: Form) -> Form:
    """Each term times its position: x d/dx, up to the factor `ram`."""
    part = Part(form.stream, form.shift, weights.weight(ring, form.shift, 1))
    return weighted_sum(ring, [part], form.ram, form.shift + (form.shift == 0))


def multiply(ring: Ring, a: Form, b: Form) -> Form:
    if a.is_zero or b.is_zero:
        return polynomial(ring, {})
    a, b = align(ring, (a, b))
    shift = a.shift + b.shift
    if a.ram > 1 and (thin := spacing(ring, a.stream, b.stream))[0] > 1:
        return _respread(ring, multiply(ring, *map(Form, thin[1])), thin[0], shift, a.ram)
    if product := thetas.merged(ring, (a.stream, 1), (b.stream, 1)):
        return Form(product, shift, a.ram)
    for factor, other in ((a.stream, b.stream), (b.stream, a.stream)):
        if isinstance(factor, Sparse) and len(factor.support) <= SPARSE_FACTOR:
            parts = [Part(other, shift + index, (c,)) for index, c in factor.support.items()]
            return weighted_sum(ring, parts, a.ram, shift)
    return Form(Product(ring, a.stream, b.stream), shift, a.ram)


def define(
    ring: Ring, unknown: Form, body: Form, divisor: Weight | None = None, place: Place | None = None
) -> None:
    """Give an open stream the rule divisor(n) * unknown[n] = body, past its head. They share a grid."""
    stream = unknown.stream
    assert isinstance(stream, Linear)
    body = refine(ring, body, unknown.ram)
    parts = collect(ring, [Part(body.stream, body.shift - unknown.shift, (ring.one,))])
    stream.recursive = True
    stream.define(parts, divisor, place)


def close(*unknowns: Form) -> None:
    close_cycle([form.stream for form in unknowns if isinstance(form.stream, Linear)])


def divide(ring: Ring, a: Form, b: Form) -> Form:
    """a / b, where b's first term c is known and not zero: q = (a - (b - c) q) / c."""
    if a.is_zero:
        return a._replace(prec=None)
    c = b.stream.terms[0]
    a, b = align(ring, (a, b))
    shift = a.shift - b.shift
    if a.ram > 1 and (thin := spacing(ring, a.stream, b.stream))[0] > 1:
        k, (top, bottom) = thin
        place = Place("a division", Fraction(shift, k), Fraction(a.ram, k))  # type: ignore[arg-type]
        return _respread(ring, _quotient(ring, Form(top), Form(bottom), c, place), k, shift, a.ram)
    return _quotient(ring, a, b, c, Place("a division", shift, a.ram))


def _quotient(ring: Ring, a: Form, b: Form, c: Element, place: Place) -> Form:
    if product := thetas.merged(ring, (a.stream, 1), (b.stream, -1)):
        return Form(product, a.shift - b.shift, a.ram)
    if inverse := thetas.merged(ring, (b.stream, -1)):
        return multiply(ring, a, Form(inverse, -b.shift, a.ram))
    quotient = Form(Linear(ring), a.shift - b.shift, a.ram)
    rest = multiply(ring, rebase(ring, b, b.shift + 1), quotient)
    define(ring, quotient, shifted(subtract(ring, a, rest), -b.shift), (c,), place)
    close(quotient)
    quotient.stream.powers_of = (a.stream, 1), (b.stream, -1)
    return quotient
