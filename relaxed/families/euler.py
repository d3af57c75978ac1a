"""Products of many powers of polynomials, through one sum of logarithmic derivatives. θ is x d/dx."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, count, repeat
from operator import add, mul
from typing import Any

from relaxed.combinatorics.convolution import convolve
from relaxed.expressions import forms, powers
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.families.sparse import Fractions, Geometric, Ratio, as_powers, binomials
from relaxed.rings import QQ, ZZ, Element, PolynomialRing, Ring, Zmod
from relaxed.streams import weights
from relaxed.streams.given.thetas import Theta, ThetaProduct
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf
from relaxed.streams.steps import Linear
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

FEW_ETAS = 12
"""The most dilations of Euler's product that a product is sought to be made of."""

SHORTEST_SEARCH = 256
"""That is tried on this many terms first, and not at all for fewer."""


class SparseProduct(Leaf):
    """The product P of the factors that are built from polynomials. θP / P is a sum of sparse fractions.

    θP = P (θP / P) divides by the index, so residues modulo a small or composite number go through ZZ.
    """

    def __init__(self, ring: Ring, ram: int) -> None:
        super().__init__(ring)
        self.ram, self.is_direct = ram, _divides(ring)
        work = self.work = ring if self.is_direct else ZZ
        self.slopes, stream = Fractions(work), Linear(work, [work.one])
        stream.is_integral = True
        self.product = product = Form(stream)
        body = forms.multiply(work, forms.rebase(work, Form(self.slopes), 1), product)
        forms.define(work, product, body, weights.weight(work, 0, 1))
        forms.close(product)

    def include(self, i: int, node: Node, start: int) -> bool:
        """Take the i-th factor, if it is a product of powers of polynomials 1 + O(position `start`)."""
        ring, work = self.ring, self.work
        if not (self.is_direct or isinstance(ring, Zmod)) or (factors := as_powers(node, self.ram)) is None:
            return False
        slopes: list[Ratio | Geometric] = []
        for support, exponent in factors:
            if not ring._is_one(support.pop(0, ring.zero)) or min(support, default=start) < start:
                return False
            if type(exponent) is not int and (ring.characteristic or not ring.is_unit(ring(2))):
                return False
            if not self.is_direct:
                half = ring.characteristic // 2
                support.update(
                    {n: ZZ(c - ring.characteristic if c > half else c) for n, c in support.items()}
                )
            if pairs := support.items() if len(support) < 2 else binomials(work, {0: work.one} | support):
                slopes += [(k, k, work.mul(self._times(k, exponent), c), work.neg(c)) for k, c in pairs]
            elif support:
                numerator = {k: work.mul(self._times(k, exponent), c) for k, c in support.items()}
                slopes.append(Ratio(numerator, {0: work.one} | support))
        self.slopes.members[i] = tuple(slopes)
        return True

    def behind(self) -> Sequence[Stream]:
        return [self.product.stream]

    def _times(self, k: int, exponent: Any) -> Element:
        work = self.work
        if type(exponent) is list:
            return work.mul(work(k), exponent[0])
        return k * exponent if work is ZZ else work(k * exponent)

    def extend(self, length: int) -> Task[None]:
        known, stream = len(self.terms), self.product.stream
        if not self.slopes.members:
            self.terms.extend([self.ring.one][known:])
            self.pad(length)
            return
        yield from self.slopes.require(length)
        is_long = self.work in (ZZ, QQ) and length >= max(SHORTEST_SEARCH, known + known // 8)
        terms: Sequence[Element]
        slopes = self.slopes.terms
        if (
            is_long
            and _etas(slopes[:SHORTEST_SEARCH]) is not None
            and (etas := _etas(slopes[:length])) is not None
        ):
            terms = ThetaProduct(self.work, etas).window(known, length)
        else:
            yield from fill(stream, length)
            terms = stream.vector(known, length)
        self.terms.extend(terms if self.is_direct else list(map(self.ring, terms)))


def takes_polynomials(ring: Ring) -> bool:
    """Whether a product of polynomials over a ring costs one online product in all."""
    return isinstance(ring, Zmod) or _divides(ring)


def _divides(ring: Ring) -> bool:
    """Whether a ring can divide a multiple of an index by it. A user's ring need not have a `div`."""
    if isinstance(ring, PolynomialRing):  # Modulo a degree it is no domain, but divides term by term.
        return _divides(ring.base)
    try:
        return ring.is_exact and powers.divides_by_indices(ring) and ring.div(ring(2), ring(2)) is not None
    except ZeroDivisionError:
        return False


def _etas(slopes: list[Element]) -> dict[Theta, int] | None:
    """A few powers of Euler's E(x^m) whose product has these first terms of θP / P, if there are such.

    That of E(x^m) is minus the sum of m σ(n) x^(m n), so the first term that is left gives the next power.
    """
    length = len(slopes)
    sigma = convolve(ZZ, list(map(type(ZZ.one), range(length))), [ZZ.one] * length, 1, length)
    found: dict[Theta, int] = {}
    while (m := next(compress(count(), slopes), None)) is not None:
        if len(found) == FEW_ETAS or slopes[m] % m:
            return None
        found[Theta.euler(m)] = -int(slopes[m] // m)
        slopes[m::m] = map(add, slopes[m::m], map(mul, repeat(-slopes[m]), sigma))
    return found
