"""Reading the terms of an expression: from exponents to the indices of a stream, within its precision."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from math import ceil, inf
from typing import Any

from relaxed.errors import PrecisionError
from relaxed.expressions import first_terms, forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Node, analyse
from relaxed.rings import Element
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.planning import planner
from relaxed.streams.steps import Dilation
from relaxed.streams.stream import Stream, check_length
from relaxed.streams.tasks import Task, run
from relaxed.streams.turns import turn

CHUNK = 1 << 12
"""How many terms an iterator turns into Python objects at a time, at the most."""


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


def if_pure(node: Node) -> Node | None:
    """The node, as the planner takes it: only if it calls no code of a user's."""
    return node if node.group and node.group.pure else None


def _end(form: Form) -> float:
    return inf if form.prec is None else form.count(form.prec)


def reach(node: Node, form: Form, length: int) -> Task[None]:
    """Fill the stream, and perhaps a stretch more."""
    node.enter()
    yield from planner.reach(form.stream, length, if_pure(node), _end(form))


def _spaced(node: Node, form: Form) -> tuple[Stream, int]:
    """A stream and k such that the form's own is that one in x^k. The zeros between offset terms are not stored."""
    stream = form.stream
    is_spaced = node.group and node.group.has_offset
    return (stream.source, stream.factor) if is_spaced and type(stream) is Dilation else (stream, 1)


def _read(node: Node, form: Form, indices: range) -> Task[list[Element]]:
    """Some terms of the form's stream."""
    node.enter()
    (stream, k), zero = _spaced(node, form), node.ring.zero
    if k > 1:
        yield from planner.reach(stream, indices[-1] // k + 1, if_pure(node), _end(form) / k)
        return [zero if n % k else stream.terms[n // k] for n in indices]
    if type(stream) is Sparse:
        return [stream.support.get(n, zero) for n in indices]
    if isinstance(stream, Dense):
        given: list[Element] = stream.terms[indices.start : indices.stop][:: indices.step]
        return given + [zero] * (len(indices) - len(given))
    return (yield from planner.read(stream, indices, if_pure(node), _end(form)))


def coefficient(node: Node, exponent: Exponent) -> Element:
    form = form_of(node)
    _check_precision(form, exponent)
    position, terms = exponent * form.ram, form.stream.terms
    if position.denominator != 1 or position < form.shift:
        return node.ring.zero
    index = int(position) - form.shift
    return terms[index] if index < len(terms) else run(_read(node, form, range(index, index + 1)))[0]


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
    step = exponents.step * form.ram
    start, stop = exponents.start * form.ram - form.shift, exponents[-1] * form.ram - form.shift + 1
    padding = min(count, max(0, -(start // step)))
    if padding == count:
        return [zero] * count
    terms = run(_read(node, form, range(start + padding * step, stop, step)))
    if padding:
        terms[:0] = [zero] * padding
    return terms


def vector(node: Node, length: int, room: Callable[[int], Any] | None = None) -> Sequence[Element]:
    """Terms 0, ..., length - 1 of a series with integer exponents, in the ring's most compact container.

    Words from the kernel go straight into `room(length)`, if that is given.
    """
    form = form_of(node)
    _check_precision(form, length - 1)
    assert form.ram == 1
    with turn():
        run(reach(node, form, length - form.shift))
        stream = forms.rebase(node.ring, form, 0).stream
        run(planner.fill(stream, length))
        return stream.vector(0, length, room)


def iterate(node: Node) -> Iterator[Element]:
    """The coefficients of x^0, x^1, ..., to the precision if there is one."""
    return chain.from_iterable(_Chunks(node))


class _Chunks:
    """Ever longer runs of consecutive coefficients: the next one, and those that are known after it."""

    def __init__(self, node: Node) -> None:
        self.node, self.next = node, 0

    def __iter__(self) -> _Chunks:
        return self

    def __next__(self) -> list[Element]:
        form, start = form_of(self.node), self.next
        if form.prec is not None and start >= form.prec:
            raise StopIteration
        chunk = [coefficient(self.node, start)]
        stream, k = _spaced(self.node, form)
        stop = start + min(start + 1, CHUNK)
        if not isinstance(stream, Sparse | Dense):
            stop = min(stop, -(-(k * len(stream.terms) + form.shift) // form.ram))
        if form.prec is not None:
            stop = min(stop, ceil(form.prec))
        chunk += coefficients(self.node, range(start + 1, stop))
        self.next += len(chunk)
        return chunk


def terms(node: Node, bound: Exponent) -> list[tuple[Exponent, Element]]:
    """The non-zero terms below x^bound."""
    form = form_of(node)
    if form.prec is not None and bound > form.prec:
        _check_precision(form, form.prec)
    stream, k = _spaced(node, form)
    count = -(-form.count(bound) // k)
    if isinstance(stream, Sparse):
        found = [(index, stream.support[index]) for index in sorted(stream.support) if index < count]
    else:
        with turn():
            node.enter()
            if isinstance(stream, Dense):
                count = min(count, len(stream.terms))
            run(planner.reach(stream, count, if_pure(node), _end(form) / k))
            found = [(i, c) for i, c in enumerate(stream.terms[:count]) if not node.ring.is_zero(c)]
    return [(forms.exponent(k * index + form.shift, form.ram), c) for index, c in found]


def first_exponent(node: Node, limit: int) -> Exponent | None:
    """The exponent of the first non-zero term, if there is one among `limit` terms of the stream."""
    form = form_of(node)
    index = run(_search(node, form, limit))
    if index is None:
        return None
    stream = form.stream
    node.ring._check_nonzero(stream.support[index] if isinstance(stream, Sparse) else stream.terms[index])
    return forms.exponent(index + form.shift, form.ram)


def _search(node: Node, form: Form, limit: int) -> Task[int | None]:
    node.enter()
    if isinstance(form.stream, Sparse):
        return (yield from first_terms.first_nonzero(node.ring, form, limit))
    for index in range(int(min(limit, _end(form)))):
        if index >= len(form.stream.terms):
            yield from planner.read(form.stream, range(index, index + 1), if_pure(node), _end(form))
        if not node.ring.is_zero(form.stream.terms[index]):
            return index
    return None
