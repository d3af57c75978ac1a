"""Theta series, which have about sqrt(n) terms below x^n, and the products of their powers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from math import gcd
from typing import NamedTuple

from relaxed.rings import ZZ, Element, Ring
from relaxed.streams.schedule import Leaf
from relaxed.streams.steps import Dilation, Linear, Part
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task, done
from relaxed.truncated.sparse import Factor, power_product

SHORTEST = 32
"""The fewest terms that are worked out at a time."""

HIGH_POWER = 300
"""A higher power is best taken of one series."""


def exponents(i: int, j: int, stop: int) -> Iterator[tuple[int, int, int]]:
    """(i u + j v, u, v) while it is below `stop`, for u = n(n+1)/2 and v = n(n-1)/2, over all integers n.

    Here i, j >= 0, and they are not both 0.
    """
    for integers in (count(0), count(-1, -1)):
        pairs = ((n * (n + 1) // 2, n * (n - 1) // 2) for n in integers)
        yield from takewhile(lambda term: term[0] < stop, ((i * u + j * v, u, v) for u, v in pairs))


class Theta(NamedTuple):
    """Ramanujan's f(s x^i, t x^j), for 0 < i <= j and signs s and t. Its constant term is 1."""

    i: int
    s: int
    j: int
    t: int

    @staticmethod
    def euler(k: int) -> Theta:
        """The product of 1 - x^(k n), by the pentagonal number theorem."""
        return Theta(k, -1, 2 * k, -1)

    def factors(self, exponent: int, stop: int) -> list[Factor]:
        """A power, below x^stop. The cube of Euler's product is sparser than the product itself (Jacobi)."""
        support: Counter[int] = Counter()
        for index, u, v in exponents(self.i, self.j, stop):
            support[index] += self.s ** (u % 2) * self.t ** (v % 2)
        plain = {index: c for index, c in support.items() if index and c}
        if self != Theta.euler(self.i) or (exponent % 3 and abs(exponent) > HIGH_POWER):
            return [(plain, exponent)]
        triangles = ((self.i * n * (n + 1) // 2, (-1) ** n * (2 * n + 1)) for n in count(1))
        cubes = abs(exponent) // 3 * (1 if exponent > 0 else -1)
        return [
            (dict(takewhile(lambda term: term[0] < stop, triangles)), cubes),
            (plain, exponent - 3 * cubes),
        ]


class ThetaProduct(Leaf):
    """A product of integer powers of theta series, such as an eta quotient.

    It is worked out over ZZ, from the first term each time, so a short step becomes a doubling.
    """

    is_given = True

    def __init__(self, ring: Ring, powers: Mapping[Theta, int]) -> None:
        super().__init__(ring)
        self.powers = powers

    def extend(self, length: int) -> Task[None]:
        known = len(self.terms)
        stop = max(length, known + known // 2, SHORTEST)
        self.terms.extend(self.window(known, stop))
        return done(None)

    def window(self, start: int, stop: int) -> list[Element]:
        ring = self.ring
        factors = [f for theta, e in self.powers.items() for f in theta.factors(e, stop) if f[0] and f[1]]
        if [exponent for _, exponent in factors] == [1]:
            terms = [ring.one] + [ring.zero] * (stop - 1)
            for index, c in factors[0][0].items():
                terms[index] = ring(c)
            return terms[start:]
        terms = power_product(factors, start, stop)
        return terms if ring is ZZ else list(map(ring, terms))


def theta_product(ring: Ring, powers: Mapping[Theta, int]) -> Stream:
    """The stream of a product, which keeps only every k-th term if the others are all zero."""
    powers = {theta: exponent for theta, exponent in powers.items() if exponent}
    k = gcd(*(gcd(theta.i, theta.j) for theta in powers)) or 1
    stream = ThetaProduct(ring, {Theta(i // k, s, j // k, t): e for (i, s, j, t), e in powers.items()})
    return stream if k == 1 else Dilation(ring, stream, k)


def merged(ring: Ring, *factors: tuple[Stream, int]) -> Stream | None:
    """The product of powers of some streams, if each is a multiple of a product of thetas.

    Modulo a word the kernel's own products are quicker, since the integers would grow.
    """
    if ring.characteristic:
        return None
    powers: Counter[Theta] = Counter()
    scales = []
    for stream, exponent in factors:
        k = 1
        while not isinstance(stream, ThetaProduct):
            if type(stream) is Dilation:
                k, stream = k * stream.factor, stream.source
            elif (part := _multiple(stream)) and (exponent > 0 or ring.is_unit(part.weight[0])):
                stream = part.source
                scales.append((part.weight[0], exponent))
            else:
                return None
        powers.update({Theta(i * k, s, j * k, t): e * exponent for (i, s, j, t), e in stream.powers.items()})
    product, scale = theta_product(ring, powers), ring.one
    for c, exponent in scales:
        scale = ring.mul(scale, ring.power(c, exponent))
    return Linear(ring).define([Part(product, 0, (scale,))]) if scales else product


def _multiple(stream: Stream) -> Part | None:
    """The only part of a stream that is a constant times an older one."""
    if type(stream) is not Linear or len(stream.parts) != 1 or stream.first or stream.recursive:
        return None
    (part,) = stream.parts
    is_plain = part.offset == 0 and len(part.weight) == 1 and stream.divisor == (stream.ring.one,)
    return part if is_plain and part.source.serial < stream.serial else None
