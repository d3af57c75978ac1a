"""Fast products of floating-point polynomials that keep each term as accurate as the schoolbook product.

A floating FFT spreads the error of the largest term over all the others. Here the window is cut into pieces
on which the Newton polygon of the product is nearly straight. For each piece, x is scaled to make the polygon
level, the terms that still matter are rounded to integers, and those are multiplied exactly. A coefficient
is kept only once its error bound is seen to be far below the sum of the |a_i b_j| that make it up.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil, inf
from typing import Any, Protocol

import gmpy2
from gmpy2 import get_exp, mpfr, mpz

from relaxed.rings.products.integers import integer_product
from relaxed.rings.products.windows import schoolbook, windowed

CUTOFF = 24
"""The number of terms up to which dot products are used."""

SLACK = 128
"""How many bits a coefficient may lie below the scale of its piece before the piece is done again, wider."""

_GUARD_BITS = 8
_WIDENING = 4
_MAX_SLACK_A_TERM = 8
"""Past this many bits of slack for each term of the shorter factor, dot products are cheaper."""
_ZERO = mpz(0)


class Floats(Protocol):
    """What the product needs of RR or CC."""

    bits: int

    @property
    def zero(self) -> Any: ...
    def dot(self, left: Sequence[Any], right: Sequence[Any]) -> Any: ...
    def _parts(self, terms: Sequence[Any]) -> list[Sequence[Any]]: ...
    def _from_parts(self, parts: Sequence[Any]) -> Any: ...


def float_product(
    ring: Floats,
    a: Sequence[Any],
    b: Sequence[Any],
    start: int,
    stop: int,
    cutoff: int = CUTOFF,
    slack: int = SLACK,
) -> list[Any]:
    """A window of a b. Quasi-linear where the sizes of the terms vary smoothly, and at worst quadratic."""
    if min(len(a), len(b), stop - start) <= cutoff:
        return schoolbook(ring.dot, a, b, start, stop)
    left, right = _Factor(ring._parts(a)), _Factor(ring._parts(b))
    if not (left.finite and right.finite):
        return schoolbook(ring.dot, a, b, start, stop)
    pairs = windowed(integer_product, left.support, right.support, start, stop, _ZERO)
    wanted = [n for n, count in enumerate(pairs, start) if count]
    terms = [ring.zero] * (stop - start)
    # The polygon of a product has the edges of both factors, from the steepest rise to the steepest fall.
    polygon = [0.0] * (left.first + right.first)
    polygon += accumulate(sorted(left.slopes + right.slopes, reverse=True), initial=0.0)
    jobs = [(wanted, slack)]
    while jobs:
        indices, room = jobs.pop()
        if len(indices) <= cutoff // _WIDENING + 1 or room > slack + _MAX_SLACK_A_TERM * min(len(a), len(b)):
            for n in indices:
                terms[n - start] = schoolbook(ring.dot, a, b, n, n + 1)[0]
            continue
        low, high = indices[0], indices[-1]
        slope, middle = (polygon[high] - polygon[low]) / (high - low), (low + high) // 2
        if polygon[middle] - polygon[low] - slope * (middle - low) > room / _WIDENING:
            jobs += [(indices[: len(indices) // 2], room), (indices[len(indices) // 2 :], room)]
            continue
        found = _level_product(ring, left, right, range(low, high + 1), slope, room)
        for n in indices:
            terms[n - start] = found[n - low]
        jobs.append(([n for n in indices if found[n - low] is None], _WIDENING * room))
    return terms


class _Factor:
    """One side of a product, with the binary exponents of its terms and their upper convex hull."""

    def __init__(self, parts: list[Sequence[Any]]) -> None:
        self.parts = parts
        self.finite = all(all(map(gmpy2.is_finite, part)) for part in parts)
        exponents = ([get_exp(c) if c and self.finite else -inf for c in part] for part in parts)
        self.exponents = list(map(max, zip(*exponents, strict=True)))
        self.support = [int(e > -inf) for e in self.exponents]
        hull: list[tuple[int, float]] = []
        for k, e in enumerate(self.exponents):
            if e > -inf:
                while len(hull) > 1 and _sags(hull[-2], hull[-1], (k, e)):
                    hull.pop()
                hull.append((k, e))
        self.hull = hull
        self.first = hull[0][0] if hull else 0
        self.slopes = [slope for (i, d), (j, e) in pairwise(hull) for slope in [(e - d) / (j - i)] * (j - i)]

    def integers(self, slope: float, width: int, context: Any) -> tuple[int, int, list[list[Any]]]:
        """(first, shift, parts): terms first + k, times 2^(shift - slope k), as integers below 2^width."""
        top = max(e - slope * k for k, e in self.hull)
        kept = [k for k, e in enumerate(self.exponents) if e - slope * k >= top - width - 1]
        first, stop = kept[0], kept[-1] + 1
        shift = width - ceil(top + slope * first) - 1
        scales = _powers(context, shift, -slope, stop - first)
        return (
            first,
            shift,
            [list(map(mpz, map(context.mul, part[first:stop], scales))) for part in self.parts],
        )


def _sags(p: tuple[int, float], q: tuple[int, float], r: tuple[int, float]) -> bool:
    return (q[1] - p[1]) * (r[0] - p[0]) <= (r[1] - p[1]) * (q[0] - p[0])


def _powers(context: Any, shift: int, slope: float, count: int, first: int = 0) -> list[Any]:
    """2^(shift + slope k) for `count` values of k from `first`."""
    step = mpfr(slope, 53, context)
    initial = context.exp2(context.add(context.mul(step, first), shift))
    return list(accumulate([context.exp2(step)] * (count - 1), context.mul, initial=initial))


def _level_product(
    ring: Floats, left: _Factor, right: _Factor, window: range, slope: float, room: int
) -> list[Any]:
    """A window of the product, with None for each term that `room` spare bits do not settle."""
    length_bits = (len(left.support) + len(right.support)).bit_length()
    accuracy = ring.bits + _GUARD_BITS
    width = accuracy + length_bits + room
    context = gmpy2.context(precision=width + length_bits + 64)
    (first_a, shift_a, a), (first_b, shift_b, b) = (
        side.integers(slope, width, context) for side in (left, right)
    )
    start = window.start - first_a - first_b

    def times(u: Sequence[Any], v: Sequence[Any]) -> list[Any]:
        return windowed(integer_product, u, v, start, start + len(window), _ZERO)

    parts = [times(a[0], b[0])]
    if len(a) == 2:
        both = times(a[1], b[1])
        imaginary = [p + q for p, q in zip(times(a[0], b[1]), times(a[1], b[0]), strict=True)]
        parts = [[p - q for p, q in zip(parts[0], both, strict=True)], imaginary]
    # Each integer is off by less than 1, so each sum by less than 2^noise.
    noise = width + length_bits + 1
    sizes = _magnitudes(parts)
    if min(sizes).bit_length() <= noise + accuracy:
        sizes = times(_magnitudes(a), _magnitudes(b))
    scales = _powers(context, -shift_a - shift_b, slope, len(window), start)
    floats = (
        [context.mul(s, c if c.bit_length() > noise else 0) for s, c in zip(scales, p, strict=True)]
        for p in parts
    )
    return [
        ring._from_parts(term) if size.bit_length() > noise + accuracy else None
        for size, *term in zip(sizes, *floats, strict=True)
    ]


def _magnitudes(parts: list[list[Any]]) -> list[Any]:
    return [max(map(abs, term)) for term in zip(*parts, strict=True)]
