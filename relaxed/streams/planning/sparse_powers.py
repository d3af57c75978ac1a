"""The way to get powers and quotients of series over ZZ that turn out to have few terms, all of them small."""

from __future__ import annotations

from collections import Counter
from itertools import compress, count
from math import isqrt

from relaxed import kernel
from relaxed.errors import SeriesError
from relaxed.kernel.integers import MAX_WEIGHT
from relaxed.rings import QQ, ZZ, Element
from relaxed.streams.given.thetas import ThetaProduct
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.planning import planner
from relaxed.streams.planning.ways import Request, Way
from relaxed.streams.steps import Linear, Product
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task, done
from relaxed.truncated.sparse import Factor, power_product

DENSITY = 4
"""A sparse series has at most this many times sqrt(n) terms below x^n."""

FEWEST = 32
"""With no more terms than this, a series is a sum of shifts already."""

SAMPLE = 256
MAX_STREAMS = 64

TERM_COST = 100
"""Nanoseconds for a term, at the very least."""


def _bases(root: Stream) -> Counter[Stream] | None:
    """A stream as a product of powers of given series and infinite sums, if it is built so."""
    work, bases = Counter({root: 1}), Counter[Stream]()
    for _ in range(MAX_STREAMS):
        if not work:
            return None if root in bases else bases
        stream = max(work, key=lambda stream: stream.serial)
        exponent = work.pop(stream)
        if factors := ((stream.a, 1), (stream.b, 1)) if type(stream) is Product else stream.powers_of:
            for factor, e in factors:
                work[factor] += e * exponent
        elif _is_source(stream):
            bases[stream] += exponent
        else:
            break
    return None


def _is_source(stream: Stream) -> bool:
    """Whether a stream is given, an infinite sum, or a plain sum of those."""
    sources = [stream]
    if type(stream) is Linear and not stream.is_open and not stream.recursive:
        sources = [part.source for part in stream.parts]
    return all(isinstance(s, Sparse | Dense | ThetaProduct) or s.is_family for s in sources)


def _support(stream: Stream, length: int) -> Task[dict[int, int] | None]:
    """The terms below x^length, if they are few and small integers, and the first is ±1."""
    for stop in (min(SAMPLE, length), length):
        yield from planner.fill(stream, stop)
        terms = stream.terms[:stop]
        indices = list(compress(count(), terms))
        if abs(terms[0]) != 1 or len(indices) > DENSITY * isqrt(stop):
            return None
        if (
            any(terms[i].denominator != 1 for i in indices)
            or sum(abs(terms[i]) for i in indices) >= MAX_WEIGHT
        ):
            return None
    return {i: int(terms[i]) for i in indices}


class SparsePowers(Way):
    """n terms cost O(s n) operations on words for a base of s terms, or a few products for a high power."""

    is_dense = False

    def cost(self, request: Request) -> Task[float | None]:
        stream = request.stream
        applies = kernel.available and (stream.ring is ZZ or stream.ring is QQ) and not self.is_dense
        return done(TERM_COST * request.length if applies and _bases(stream) else None)

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        ring, indices, sign = request.stream.ring, request.indices, 1
        factors: list[Factor] = []
        for base, exponent in (_bases(request.stream) or {}).items():
            try:
                support = yield from _support(base, request.length)
            except SeriesError:
                return None
            if support is None:
                self.is_dense = True
                return None
            first = support.pop(0)
            sign *= first if exponent % 2 else 1
            factors.append(({i: first * c for i, c in support.items()}, exponent))
        if all(len(support) <= FEWEST for support, _ in factors):
            return None
        terms = power_product([f for f in factors if f[0]], indices.start, request.length)[:: indices.step]
        return terms if ring is ZZ and sign == 1 else [ring(sign * c) for c in terms]
