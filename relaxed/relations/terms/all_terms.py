"""All terms by a recurrence, in O(r d) operations each, at order r and degree d."""

from __future__ import annotations

from math import log2
from typing import Any

from relaxed.errors import NotInvertibleError
from relaxed.relations.recurrences import recurrent_stream
from relaxed.relations.terms.stepping import Stepping
from relaxed.rings import Element
from relaxed.rings.linear import univariate
from relaxed.rings.linear.splitting import InexactError
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task
from relaxed.streams.weights import Weight

SAMPLE = 24
WINDOW = 1 << 10


def cost(stepping: Stepping, stream: Stream, length: int) -> float:
    """The terms are taken to grow like n, or like n log n if they have denominators."""
    known, parts, degree = len(stream.terms), sum(map(bool, stepping.weights)), stepping.degree
    if stream.native:
        return 1e5 + (length - known) * (15 + 2.0 * parts * (degree + 1))
    each = 300.0 * parts * (2 + degree / 3)
    if not stepping.p and known:
        recent = stream.terms[-SAMPLE:]
        top, bottom = (
            max(int(part).bit_length() for part in parts) for parts in zip(*map(_halves, recent), strict=True)
        )
        words = 1 + (degree * log2(length + 1) + max(w.height_bits() for w in stepping.weights)) / 64
        growth = (1 + length / known) / 2
        each += 0.02 * parts * words * (top + bottom) * growth
        if bottom > 1:
            # Each sum of two fractions takes a gcd, which lanes avoid.
            each += (
                0.5 * max(parts - 2, 0) * (min(top, bottom) * growth * log2(length) / log2(known + 1)) ** 1.5
            )
    return 1e5 + (length - known) * each


def _halves(c: Element) -> tuple[Element, Element]:
    return c.numerator, c.denominator


def terms(stepping: Stepping, stream: Stream, indices: range) -> Task[Any]:
    """Those at some indices past the known ones, with no singular index on the way, or else `InexactError`.

    The terms before them are found a window at a time, and dropped.
    """
    ring, stride, reach = stream.ring, stepping.stride, stepping.order * stepping.stride
    source, offset, length = stream, 0, indices[-1] + 1
    found: Any = stream.vector(0, 0)
    while (known := offset + len(source.terms)) < length:
        head = source.vector(max(0, len(source.terms) - reach), len(source.terms))
        offset, rows = known - len(head), list[Weight]([()] * (reach + 1))
        for j, w in enumerate(stepping.weights):
            moved = univariate.translated(stepping.p, w, offset + j * stride)
            rows[j * stride] = tuple(map(ring, univariate.coefficients(moved)))
        source = recurrent_stream(ring, head, rows)
        is_kept = indices.step == 1 and known >= indices.start
        stop = length if is_kept else min(length, known + WINDOW * (1 + 255 * stream.native))
        try:
            yield from source.require(stop - offset)
        except NotInvertibleError:
            raise InexactError(offset + len(source.terms)) from None
        if part := range(indices.start, stop, indices.step)[len(found) :]:
            found += source.vector(part.start - offset, stop - offset)[:: indices.step]
    return found
