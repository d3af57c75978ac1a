"""f(x + c) for a long polynomial f."""

from __future__ import annotations

from relaxed.rings import Element, Ring
from relaxed.streams.schedule import Leaf
from relaxed.streams.tasks import Task, done
from relaxed.truncated import newton, vectors
from relaxed.truncated.composition import multiply
from relaxed.truncated.vectors import Vector


class TaylorShift(Leaf):
    """f(x + c), over an exact ring. It is found again at growing lengths, since all its terms may be huge."""

    def __init__(self, ring: Ring, f: Vector, c: Element) -> None:
        super().__init__(ring)
        self.f, self.c, self.degree = f, c, len(f) - 1

    def extend(self, length: int) -> Task[None]:
        ring, f, known = self.ring, self.f, len(self.terms)
        if known < len(f):
            if ring.characteristic and newton.first_non_unit(ring, len(f)) is None:
                terms = _by_factorials(ring, f, self.c)
            else:
                terms = _by_halves(ring, f, self.c, min(len(f), max(length, 4 * known)))
            self.terms.extend(terms[known:])
        self.pad(length)
        return done(None)


def _by_factorials(ring: Ring, f: Vector, c: Element) -> Vector:
    """k! times term k is the sum of n! f[n] c^(n - k) / (n - k)!: one product, if the degree's factorial is a unit."""
    size = len(f)
    rising = vectors.factorials(ring, size)
    descent = vectors.running_products(ring, vectors.integers(ring, 1, size)[::-1])
    reciprocals = vectors.times(ring, descent[::-1], ring.div(ring.one, rising[-1]))
    exponential = vectors.scale(ring, vectors.progression(ring, ring.one, c, ring.zero, size), reciprocals)
    sums = multiply(ring, vectors.scale(ring, f, rising)[::-1], exponential, size)
    return vectors.scale(ring, sums[::-1], reciprocals)


def _by_halves(ring: Ring, f: Vector, c: Element, length: int) -> Vector:
    """The first terms, from low(x + c) + (x + c)^h high(x + c) for h = 1, 2, 4, ..., with no division.

    The blocks of one size lie side by side, with room for their products, so each size takes one product.
    """
    blocks, power, width = f, vectors.vector(ring, [c, ring.one]), 1
    while len(blocks) > width:
        blocks = blocks + vectors.zeros(ring, -len(blocks) % (2 * width))
        gap, kept = vectors.zeros(ring, width), min(2 * width, length)
        lows, highs = blocks[:0], blocks[:0]
        for start in range(0, len(blocks), 2 * width):
            lows += blocks[start : start + width] + gap
            highs += blocks[start + width : start + 2 * width] + gap
        blocks = vectors.add(ring, lows, multiply(ring, highs, power, len(highs)))
        if kept < 2 * width:
            starts = range(0, len(blocks), 2 * width)
            blocks = vectors.vector(ring, (a for start in starts for a in blocks[start : start + kept]))
        if len(blocks) > kept:
            power = multiply(ring, power, power, min(2 * len(power) - 1, length))
        width = kept
    return blocks[:length]
