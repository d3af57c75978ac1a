"""The way to far terms of a rational function, in a number of products that is logarithmic in the index."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from math import log2
from typing import NamedTuple

from relaxed.errors import LimitError
from relaxed.expressions import forms, rational
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Support
from relaxed.limits import MAX_BITS, byte_limit, too_large
from relaxed.rings import Element, Ring
from relaxed.rings.base import keeps_doubling
from relaxed.streams.planning.ways import Request, Way
from relaxed.streams.tasks import Task, done

FAR = 64
"""A read is far if it starts at this many times the number of its terms, and the degree of the function."""

MAX_DEGREE = 1 << 20

WORK_PER_TERM = 2
"""About how many words of coefficients may go into finding the function, for each term that it would skip."""

PRODUCT_COST, TERM_COST = 4000, 200
"""The nanoseconds of a product, and of each of its terms."""


class _Fraction(NamedTuple):
    """A stream as top / bottom, by index."""

    top: Support
    bottom: Support

    @property
    def degree(self) -> int:
        if len(self.bottom) == 1 or not self.top:
            return 0
        return int(max(max(self.top) - min(self.top), max(self.bottom)))


def _fraction(node: Node, work: int) -> _Fraction | None:
    assert node.form
    if not node.ring.is_exact or (ratio := rational.as_ratio(node, work=work)) is None:
        return None
    top, bottom = (
        {forms.exponent(e * node.form.ram - shift): c for e, c in part.items()}
        for part, shift in zip(ratio, (node.form.shift, 0), strict=True)
    )
    return None if any(e.denominator > 1 for e in (*top, *bottom)) else _Fraction(top, bottom)


class FarTerms(Way):
    needs_node = True

    def __init__(self) -> None:
        self.fraction: _Fraction | None = None
        self.work = 0
        """How much has been allowed for finding it. That grows with the index, as the cost of the other ways does."""

    def cost(self, request: Request) -> Task[float | None]:
        start, count = request.indices.start, len(request.indices)
        if not request.is_pick or start < FAR * count + 2 * len(request.stream.terms):
            return done(None)
        work = min(WORK_PER_TERM << start.bit_length(), rational.WORK_LIMIT)
        if self.fraction is None and work > self.work:
            self.fraction, self.work = _fraction(request.node, work), work
        if (fraction := self.fraction) is None or fraction.degree > min(MAX_DEGREE, start // FAR):
            return done(None)
        return done(min(_costs(fraction.degree, request.indices)) if fraction.degree else count * TERM_COST)

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        ring, indices, fraction = request.stream.ring, request.indices, self.fraction
        assert fraction
        if not fraction.degree:
            return done([fraction.top.get(n, ring.zero) for n in indices])
        top, bottom, order = *(rational.dense(ring, part) for part in fraction), int(min(fraction.top))
        singly, together = _costs(fraction.degree, indices)
        if singly <= together:
            return done(
                [far_term(ring, top, bottom, n - order) if n >= order else ring.zero for n in indices]
            )
        return done(
            far_slice(ring, top, bottom, indices.start - order, request.length - order)[:: indices.step]
        )


def _costs(degree: int, indices: range) -> tuple[float, float]:
    """Of a jump to each term, and of one to the whole run."""
    jump = 2 * log2(indices[-1]) * (PRODUCT_COST + degree * TERM_COST)
    return len(indices) * jump, 2 * jump + min(indices[-1] - indices.start, 1 << 62) * TERM_COST


def _halvings(ring: Ring, denominator: Sequence[Element], n: int) -> Iterator[Sequence[Element]]:
    """Q(-x), as far as terms up to n need it; then the same for V and n // 2, where V(x^2) = Q(x) Q(-x)."""
    size = 0
    while n:
        mirrored = [ring.neg(c) if i % 2 else c for i, c in enumerate(denominator)]
        yield array("Q", mirrored) if ring.word_modulus else mirrored
        if n := n // 2:
            denominator = ring.multiply(denominator, mirrored, 0, min(2 * n + 1, 2 * len(mirrored) - 1))[::2]
            before, size = size, max(map(ring.size, denominator))
            if keeps_doubling(before, size) and 8 * size * n > MAX_BITS:
                raise LimitError(f"that term would take more than {MAX_BITS} bits; work modulo a prime")


def far_term(ring: Ring, numerator: Sequence[Element], denominator: Sequence[Element], n: int) -> Element:
    """Term n of P / Q with Q(0) = 1, in 2 log2(n) products of their length (Bostan and Mori, 2021).

    P(x) / Q(x) = P(x) Q(-x) / V(x^2), so the terms of n's parity are again a rational function.
    """
    for mirrored in _halvings(ring, denominator, n):
        length = min(n + 1, len(numerator) + len(mirrored) - 1)
        numerator, n = ring.multiply(numerator, mirrored, 0, length)[n % 2 :: 2], n // 2
        if not numerator:
            return ring.zero
    return numerator[0]


def far_slice(
    ring: Ring, numerator: Sequence[Element], denominator: Sequence[Element], start: int, stop: int
) -> list[Element]:
    """Terms start, ..., stop - 1 of P / Q with Q(0) = 1, for the cost of one far term and two products of that length.

    1 / Q(x) = Q(-x) / V(x^2), so a run of terms of 1 / Q comes from a run of 1 / V that is half as far and as long.
    """
    if stop <= 0:
        return [ring.zero] * (stop - start)
    factors = list(_halvings(ring, denominator, stop - 1))
    runs = [(max(0, start - len(numerator) + 1), stop)]
    for factor in factors:
        runs.append((max(0, runs[-1][0] - len(factor) + 1) // 2, (runs[-1][1] + 1) // 2))
    terms, first = [ring.one], 0
    for factor, (low, high) in zip(reversed(factors), reversed(runs[:-1]), strict=True):
        if (stop - start) * max(map(ring.size, terms[-len(denominator) :])) > byte_limit():
            raise too_large(f"this needs {stop - start} terms that are each very long")
        spread = [ring.zero] * (2 * len(terms))
        spread[::2] = terms
        terms, first = ring.multiply(spread, factor, low - 2 * first, high - 2 * first), low
    return [ring.zero] * max(0, -start) + ring.multiply(terms, numerator, max(start, 0) - first, stop - first)
