"""Reading the terms of an expression: precision, limits, look-ahead and far terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from math import ceil

from relaxed.errors import PrecisionError, SeriesError
from relaxed.expressions import forms, rational
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Node, analyse
from relaxed.rings import Element
from relaxed.streams import sizes
from relaxed.streams.evaluator import fill, pick, stretch, warm_up
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.stream import Stream, check_length
from relaxed.streams.tasks import Task, run
from relaxed.streams.turns import turn

FAR = 1 << 12
"""A term this far past twice the known ones is taken from the rational function, if the series is one."""

FAR_DEGREE = 1 << 20
"""The largest degree of a rational function for which that is done."""

FAR_COST = 128
"""One far term costs about as much as this many consecutive ones."""

SCANNED_PART = 8
"""A scan fills a stream of growing terms only to one part in this many of the length that memory allows."""

CHUNK = 1 << 12
"""How many terms an iterator turns into Python objects at a time."""


def form_of(node: Node) -> Form:
    if node.form is None:
        # An atom keeps a form only for its own readers.
        node.form = run(SHARED.form(node))
    return node.form


def precision(node: Node) -> Exponent | None:
    return form_of(node).prec if run(analyse(node)).truncated else None


def _check_precision(form: Form, exponent: Exponent) -> None:
    if form.prec is not None and exponent >= form.prec:
        raise PrecisionError(
            f"the coefficient of exponent {exponent} is unknown: the series is known below exponent {form.prec} "
            "only; build it with a larger precision",
            exponent,
        )


def reach(node: Node, form: Form, length: int) -> Task[None]:
    """Fill the stream. A reader that creeps forward gets a stretch more, if no user's code would notice."""
    stream = form.stream
    if length <= len(stream.terms):
        return
    yield from prepare(node, stream, length)
    ahead = len(stream.terms) + stretch(stream)
    if form.prec is not None:
        ahead = min(ahead, form.count(form.prec))
    if length < ahead and _is_pure(node):
        with suppress(Exception):
            yield from fill(stream, ahead)
    yield from fill(stream, length)


def _is_pure(node: Node) -> bool:
    return bool(node.group and node.group.pure)


def prepare(node: Node, stream: Stream, length: int) -> Task[None]:
    """Before a long request, find the first terms, and refuse it if all would not fit in memory."""
    node.enter()
    if _is_pure(node):
        yield from warm_up(stream, length)
    if length > sizes.LARGE and stream.ring.word_modulus is None:
        check_length(length)
        if stream.affordable is None:
            yield from fill(stream, sizes.SAMPLE)
            stream.affordable = sizes.affordable_length(stream)
        sizes.check_size(length, stream.affordable)


def _read(node: Node, form: Form, indices: range) -> Task[list[Element]]:
    """Some terms of the stream. Those in between are skipped if that saves work."""
    stream, stop = form.stream, indices[-1] + 1
    yield from prepare(node, stream, stop)
    if (picked := (yield from pick(stream, indices))) is not None:
        return picked
    yield from reach(node, form, stop)
    return _known(stream, indices)


def _known(stream: Stream, indices: range) -> list[Element]:
    terms: list[Element] = stream.terms[indices.start : indices.stop]
    return terms[:: indices.step] if indices.step > 1 else terms


def coefficient(node: Node, exponent: Exponent) -> Element:
    form = form_of(node)
    _check_precision(form, exponent)
    position, stream = exponent * form.ram, form.stream
    if position.denominator != 1 or position < form.shift:
        return node.ring.zero
    index = int(position) - form.shift
    if index < len(stream.terms):
        return stream.terms[index]
    with turn():
        node.enter()
        if index >= len(stream.terms):
            if isinstance(stream, Sparse):
                return stream.support.get(index, node.ring.zero)
            if isinstance(stream, Dense):
                return node.ring.zero
            if index >= FAR + 2 * len(stream.terms) and (far := _far_terms(node, form, [exponent])):
                return far[0]
            return run(_read(node, form, range(index, index + 1)))[0]
        return stream.terms[index]


def _far_terms(node: Node, form: Form, exponents: Sequence[Exponent]) -> list[Element] | None:
    ring = node.ring
    if not ring.is_exact or (ratio := rational.as_ratio(node)) is None:
        return None
    if len(ratio.denominator) == 1 or not ratio.numerator:
        return [ratio.numerator.get(e, ring.zero) for e in exponents]
    top, bottom = ({forms.exponent(e * form.ram): c for e, c in part.items()} for part in ratio)
    order = min(top)
    degree = max(max(top) - order, max(bottom))
    if degree > min(FAR_DEGREE, min(exponents) * form.ram // 64) or any(
        e.denominator > 1 for e in (*top, *bottom)
    ):
        return None
    form.stream.far_reads += len(exponents)
    if _fill_if_scanned(node, form, form.count(max(exponents)) + 1):
        return None
    numerator, denominator = rational.dense(ring, top), rational.dense(ring, bottom)
    indices = [int(e * form.ram - order) for e in exponents]
    return [rational.far_term(ring, numerator, denominator, n) if n >= 0 else ring.zero for n in indices]


def _fill_if_scanned(node: Node, form: Form, length: int) -> bool:
    """Fill the stream once its far terms have cost as much. If that fails, they are still to be had."""
    stream = form.stream
    if FAR_COST * stream.far_reads >= length - len(stream.terms):
        with suppress(SeriesError):
            run(prepare(node, stream, length))
            if stream.affordable is None or SCANNED_PART * length <= stream.affordable:
                run(reach(node, form, length))
    return length <= len(stream.terms)


def coefficients(node: Node, exponents: range) -> list[Element]:
    """The coefficients of a range of integer exponents."""
    if not exponents:
        return []
    if exponents.step < 0:
        return coefficients(node, exponents[::-1])[::-1]
    form, zero = form_of(node), node.ring.zero
    if form.prec is not None and exponents[-1] >= form.prec:
        _check_precision(form, max(exponents.start, ceil(form.prec)))
    count = (exponents[-1] - exponents.start) // exponents.step + 1
    check_length(count)
    stream, step = form.stream, exponents.step * form.ram
    start, stop = exponents.start * form.ram - form.shift, exponents[-1] * form.ram - form.shift + 1
    padding = min(count, max(0, -(start // step)))
    if padding == count:
        return [zero] * count
    indices = range(start + padding * step, stop, step)
    with turn():
        node.enter()
        if stop > len(stream.terms):
            if stop >= FAR * count + 2 * len(stream.terms):
                if isinstance(stream, Sparse | Dense):
                    return [coefficient(node, e) for e in exponents]
                if far := _far_terms(node, form, exponents):
                    return far
            terms = run(_read(node, form, indices))
        else:
            terms = _known(stream, indices)
    if padding:
        terms[:0] = [zero] * padding
    return terms


def vector(node: Node, length: int) -> Sequence[Element]:
    """Terms 0, ..., length - 1 of a series with integer exponents, in the ring's most compact container."""
    form = form_of(node)
    _check_precision(form, length - 1)
    assert form.ram == 1
    with turn():
        node.enter()
        run(reach(node, form, length - form.shift))
        stream = forms.rebase(node.ring, form, 0).stream
        run(fill(stream, length))
        return stream.vector(0, length)


def iterate(node: Node) -> Iterator[Element]:
    """The coefficients of x^0, x^1, ..., to the precision if there is one."""
    return chain.from_iterable(_Chunks(node))


class _Chunks:
    """Runs of consecutive coefficients: all that are known, or else the next one."""

    def __init__(self, node: Node) -> None:
        self.node, self.next = node, 0

    def __iter__(self) -> _Chunks:
        return self

    def __next__(self) -> list[Element]:
        form, start = form_of(self.node), self.next
        if form.prec is not None and start >= form.prec:
            raise StopIteration
        with turn():
            self.node.enter()
            if (length := start * form.ram - form.shift + 1) > len(form.stream.terms):
                run(reach(self.node, form, length))
            stop = min(-(-(len(form.stream.terms) + form.shift) // form.ram), start + CHUNK)
        chunk = coefficients(
            self.node, range(start, stop if form.prec is None else min(stop, ceil(form.prec)))
        )
        self.next += len(chunk)
        return chunk


def terms(node: Node, bound: Exponent) -> list[tuple[Exponent, Element]]:
    """The non-zero terms below x^bound."""
    form = form_of(node)
    if form.prec is not None and bound > form.prec:
        _check_precision(form, form.prec)
    stream, count = form.stream, form.count(bound)
    if isinstance(stream, Sparse):
        found = [(index, stream.support[index]) for index in sorted(stream.support) if index < count]
    else:
        with turn():
            node.enter()
            if isinstance(stream, Dense):
                count = min(count, len(stream.terms))
            run(reach(node, form, count))
            found = [(i, c) for i, c in enumerate(stream.terms[:count]) if not node.ring.is_zero(c)]
    return [(forms.exponent(index + form.shift, form.ram), c) for index, c in found]


def first_exponent(node: Node, limit: int) -> Exponent | None:
    """The exponent of the first non-zero term, if there is one among `limit` terms of the stream."""
    form = form_of(node)
    index = run(_search(node, form, limit))
    return None if index is None else forms.exponent(index + form.shift, form.ram)


def _search(node: Node, form: Form, limit: int) -> Task[int | None]:
    node.enter()
    if isinstance(form.stream, Sparse):
        return (yield from forms.first_nonzero(node.ring, form, limit))
    for index in range(limit if form.prec is None else min(limit, form.count(form.prec))):
        if index >= len(form.stream.terms):
            yield from reach(node, form, index + 1)
        if not node.ring.is_zero(form.stream.terms[index]):
            return index
    return None
