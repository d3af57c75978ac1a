"""A run of terms of a `Linear` step over RR or CC, as a chain of iterators that runs no Python code.

It rounds exactly as the step's rule does, so that a value does not depend on the way it was read.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, count, islice, pairwise, repeat
from typing import Any

from relaxed.rings import CC, RR, Element
from relaxed.streams import weights
from relaxed.streams.stream import Stream
from relaxed.streams.weights import Weight


def linear_run(
    ring: Any, parts: Sequence[tuple[Stream, int, Weight]], divisor: Weight, run: range, is_dot: bool
) -> Iterator[Element] | None:
    """The terms at some indices, each found when it is drawn. None if a part starts later, or a division fails.

    With `is_dot`, the parts are added up as by the ring's `dot`.
    """
    if not isinstance(ring, RR | CC) or any(offset > run.start for _, offset, _ in parts):
        return None
    context = ring._wide if is_dot else ring._context
    total: Iterator[Element] | None = repeat(ring.zero) if is_dot else None
    may_be_signed = False
    for source, offset, weight in parts:
        indices = range(run.start - offset, run.stop - offset)
        if source.is_given and source.terms[indices.start : indices.stop] == [ring.zero] * len(run):
            continue
        terms = iter(source.terms)
        terms.__setstate__(indices.start)  # It sees the terms that are appended meanwhile.
        if is_dot and isinstance(ring, RR):  # The products are exact there.
            total = map(context.fma, _values(ring, weight, indices), terms, total or ())
            continue
        if not weights.is_one(ring, weight):
            terms, may_be_signed = map(context.mul, _values(ring, weight, indices), terms), True
        total = terms if total is None else map(context.add, total, terms)
    total = total or repeat(ring.zero)
    if is_dot:
        total = map(ring._context.plus, total)
    if not weights.is_one(ring, divisor):
        divisors = list(_values(ring, divisor, run))
        if not divisor or 0 in divisors:
            return None
        total = map(ring._context.div, total, divisors)
        may_be_signed = may_be_signed or isinstance(ring, CC) or min(divisors) < 0
    return map(ring._context.add, total, repeat(ring.zero)) if may_be_signed else total


def _values(ring: Any, weight: Weight, indices: range) -> Iterable[Any]:
    """A weight by Horner's rule; or, if none of its steps would round, in Python's integers by differences."""
    if len(weight) < 2:
        return repeat(weight[0] if weight else ring.zero, len(indices))
    top = 1 << ring.bits
    if isinstance(ring, RR) and all(c.is_integer() and -top < c < top for c in weight):
        whole = list(enumerate(map(int, weight)))
        if sum(abs(c) * indices.stop**k for k, c in whole) < top:
            row = [sum(c * (indices.start + i) ** k for k, c in whole) for i in range(len(whole))]
            return islice(_from_differences(row), len(indices))
    plus, times = ring._context.add, ring._context.mul
    points = list(map(plus, repeat(ring.zero), indices))
    values: Iterable[Any] = repeat(weight[-1])
    for c in weight[-2::-1]:
        values = map(plus, map(times, values, points), repeat(c))
    return values


def _from_differences(row: Sequence[int]) -> Iterator[int]:
    """The values at 0, 1, 2, ... of the polynomial of least degree, at least 1, that starts with these."""
    if len(row) == 2:
        return count(row[0], row[1] - row[0])
    return accumulate(_from_differences([b - a for a, b in pairwise(row)]), initial=row[0])
