"""The reading that lowering does: a form's constant term, its pole, its first term that is not zero."""

from __future__ import annotations

from relaxed.errors import DomainError, NotInvertibleError, PrecisionError, UndecidedError
from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.limits import SEARCH_TERMS
from relaxed.rings import Element, Ring
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task


def coefficient(ring: Ring, form: Form, power: Exponent) -> Task[Element]:
    index = power * form.ram - form.shift
    if index < 0 or index.denominator != 1:
        return ring.zero
    yield from form.stream.require(int(index) + 1)
    return form.stream.terms[int(index)]


def split(ring: Ring, form: Form, position: int) -> Task[tuple[dict[int, Element], Form]]:
    """The known non-zero terms before a position, and the rest of the series."""
    count = position - form.shift
    if count <= 0:
        return {}, form
    known = count if form.prec is None else min(count, form.count(form.prec))
    stream = form.stream
    if isinstance(stream, Sparse):
        terms = [(index, c) for index, c in stream.support.items() if index < known]
    else:
        yield from stream.require(known)
        terms = [(index, c) for index, c in enumerate(stream.terms[:known]) if not ring.is_zero(c)]
    return {index + form.shift: c for index, c in terms}, forms.rebase(ring, form, position)


def without_pole(ring: Ring, form: Form, operation: str) -> Task[Form]:
    """The same series from position 0 on, which an operation needs to have nothing before."""
    pole, rest = yield from split(ring, form, 0)
    if pole:
        order = forms.exponent(min(pole), form.ram)
        raise DomainError(
            f"{operation} needs a series with no pole, and this one starts at exponent {order}", order
        )
    return rest


def first_nonzero(ring: Ring, form: Form, limit: int) -> Task[int | None]:
    """The index of the first non-zero term among `limit` of the stream, reading no further than that term."""
    stream = form.stream
    if form.prec is not None:
        limit = min(limit, form.count(form.prec))
    if isinstance(stream, Sparse):
        index = min(stream.support, default=None)
        return None if index is None or (form.prec is not None and index >= form.count(form.prec)) else index
    for index in range(limit):
        yield from stream.require(index + 1)
        if not ring.is_zero(stream.terms[index]):
            return index
    return None


def _given_length(root: Stream) -> int:
    """The length of the longest list of terms under a stream. A search that stays within it is sure to end."""
    seen, work = {root}, [root]
    while work:
        sources = {edge.source for edge in work.pop().edges} - seen
        seen |= sources
        work += sources
    return max((stream.degree for stream in seen if isinstance(stream, Dense)), default=0)


def leading(ring: Ring, form: Form, role: str) -> Task[Form]:
    """The same series with a stream whose first term is known and not zero. `role` names it in an error."""
    limit = SEARCH_TERMS if form.prec is None else form.count(form.prec)
    index = yield from first_nonzero(ring, form, limit)
    if index is None and form.prec is None and (given := _given_length(form.stream)):
        limit += given
        index = yield from first_nonzero(ring, form, limit)
    if index is None:
        if form.prec is not None:
            raise PrecisionError(f"{role} is O(x^{form.prec}), so its first term is unknown; give more terms")
        if form.is_zero:
            raise NotInvertibleError(f"{role} is zero")
        end = forms.exponent(form.shift + limit, form.ram)
        raise UndecidedError(
            f"{role} has no non-zero term below exponent {end} and may be zero; "
            "if it is not, call its valuation(limit=...) with a larger limit and divide that power out"
        )
    form = forms.rebase(ring, form, form.shift + index)
    yield from form.stream.require(1)
    ring._check_nonzero(form.stream.terms[0])
    return form
