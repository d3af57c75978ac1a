"""The rough time of the direct path, in nanoseconds, from how the known terms grow."""

from __future__ import annotations

from collections.abc import Callable
from heapq import nlargest
from math import inf, log2
from typing import NamedTuple

from relaxed.limits import term_limit
from relaxed.rings import QQ, ZZ, Element, PolynomialRing
from relaxed.streams.composition import Composition
from relaxed.streams.planning.survey import Survey, survey_of
from relaxed.streams.planning.ways import Request
from relaxed.streams.schedule import Step
from relaxed.streams.steps import DivisorSum, Linear, Product
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task, done

RECENT = 24
"""The size of a stream's terms near an index is that of the largest among this many."""

TELLING = 8
"""A stream with fewer terms is taken to grow like the root."""

MANY_STREAMS = 64
"""All the streams of a larger graph are taken to grow alike."""

MOST_SURVEYED = 512
"""The kernel runs a stream about as fast as it is surveyed, so no more of its streams than these are counted."""

GCD_POWER, SUM_GCD = 1.5, 0.04

STREAM = 30e3
"""Making a stream's schedule and its rule."""

MOST_PRODUCTS = 60
"""A composition costs at most this many online products."""


class Price(NamedTuple):
    """The time of an operation on one term: fixed, for each bit, and for each bit to the power `GCD_POWER`."""

    term: float
    bit: float = 0
    gcd: float = 0


class Prices(NamedTuple):
    part: Price
    product: Price
    online_product: Price


WORDS = Prices(Price(4), Price(40), Price(120))
INTEGERS = Prices(Price(200, 0.01), Price(500, 3), Price(6000, 8))
FRACTIONS = Prices(Price(400, 0.05), Price(1500, 3, 0.02), Price(15000, 20, 0.05))
POLYNOMIALS = Prices(Price(2000, 0.08), Price(5000, 4), Price(30000, 25))
OTHERS = Prices(Price(500, 1), Price(2000, 8), Price(15000, 60))


class Growth(NamedTuple):
    """A size that is taken to go on growing as the same power of n as it has up to `known` terms."""

    known: int
    bits: int
    power: float

    @staticmethod
    def of(stream: Stream, size: Callable[[Element], int], most: float = 2) -> Growth:
        known = len(stream.terms)
        ends = [stream.terms[max(0, stop - RECENT) : stop] for stop in (known, known // 2)]
        late, early = (max(map(size, terms), default=1) for terms in ends)
        return Growth(max(known, 1), late, min(max(log2(late / early), 0), most))

    def at(self, n: int) -> float:
        return float(self.bits * (n / self.known) ** self.power)

    def total(self, start: int, stop: int, exponent: float) -> float:
        """The sum of size^exponent over some terms."""
        difference = stop * self.at(stop) ** exponent - start * self.at(start) ** exponent
        return float(difference / (self.power * exponent + 1))


class _Profile(NamedTuple):
    prices: Prices
    growth: Growth = Growth(1, 0, 0)
    needs_gcds: bool = False

    @staticmethod
    def of(stream: Stream) -> _Profile:
        ring = stream.ring
        if stream.native:
            return _Profile(WORDS)
        if ring is ZZ or ring is QQ:
            bottoms = {c.denominator for c in stream.terms[-RECENT:]} - {1}
            # GMP cancels powers of two at once.
            needs_gcds = any(bottom.bit_count() > 1 for bottom in bottoms)
            return _Profile(FRACTIONS if bottoms else INTEGERS, Growth.of(stream, _bits), needs_gcds)
        is_sparse = isinstance(ring, PolynomialRing)
        overhead = ring.size(ring.zero) if is_sparse else 0
        growth = Growth.of(stream, lambda c: 8 * max(ring.size(c) - overhead, 1), most=5)
        return _Profile(POLYNOMIALS if is_sparse and not ring.base.gens else OTHERS, growth)  # type: ignore[attr-defined]

    def time(self, stream: Stream, length: int) -> float:
        price, count = self.prices.part, float(len(stream.edges) or 1)
        if isinstance(stream, Composition):
            price, count = self.prices.online_product, min(stream.products(length), MOST_PRODUCTS)
        elif isinstance(stream, Product):
            is_alone = stream.schedule is not None and len(stream.schedule.lags) == 1
            price, count = self.prices.product if is_alone else self.prices.online_product, 1
        elif isinstance(stream, DivisorSum):
            count = log2(length + 1)
        known = min(len(stream.terms), length)
        time = price.term * (length - known) + price.bit * self.growth.total(known, length, 1)
        if self.needs_gcds and price.gcd:
            time += price.gcd * self.growth.total(known, length, GCD_POWER)
        return STREAM * isinstance(stream, Step) + count * time


def _bits(c: Element) -> int:
    return int(c.numerator.bit_length() + c.denominator.bit_length())


def _shorter_half(c: Element) -> int:
    return int(min(c.numerator.bit_length(), c.denominator.bit_length())) + 1


def _model(survey: Survey) -> Stream:
    """What a large graph is taken to grow like: its root, unless that is a sum of far longer terms, which cancel."""
    root, count = survey.root, len(survey.root.terms) // 2
    if root.native or count < TELLING:
        return root
    sampled = [s for s in survey.computed if s.ring is root.ring and len(s.terms) >= count]

    def size(stream: Stream) -> int:
        return root.ring.size(stream.terms[count - 1]) - root.ring.size(root.ring.zero)

    longest = max(sampled, key=size, default=root)
    return longest if size(longest) > 2 * size(root) else root


def _time_of_steps(survey: Survey) -> float:
    """The time of the direct path, but for the gcds of its sums."""
    has_few = len(survey.computed) <= MANY_STREAMS
    root = _Profile.of(survey.root if has_few else _model(survey))
    time = 0.0
    for stream in survey.computed:
        is_like_root = stream.ring is survey.root.ring and not (has_few and len(stream.terms) >= TELLING)
        time += (root if is_like_root else _Profile.of(stream)).time(stream, survey.lengths[stream])
    return time


def gcds_of_sums(survey: Survey) -> float:
    """A sum takes a long gcd only if two of its parts are long both above and below the line."""
    time = 0.0
    for stream in survey.computed:
        is_sum = isinstance(stream, Linear) and stream.ring is QQ and len(stream.parts) > 1
        if (
            is_sum
            and len(stream.terms) >= min(TELLING, len(survey.root.terms))
            and _Profile.of(stream).needs_gcds
        ):
            halves = (Growth.of(edge.source, _shorter_half) for edge in stream.edges)
            known, length = len(stream.terms), survey.lengths[stream]
            time += SUM_GCD * max(
                nlargest(2, (half.total(known, length, GCD_POWER) for half in halves))[-1], 0
            )
    return time


def time_for(survey: Survey) -> float:
    return _time_of_steps(survey) + gcds_of_sums(survey)


def time_of(request: Request) -> float:
    if "direct" not in request.notes:
        stream = request.stream
        survey = Survey(stream, request.length, most=MOST_SURVEYED) if stream.native else survey_of(request)
        request.notes["direct"] = time_for(survey)
    return float(request.notes["direct"])


def direct_cost(request: Request) -> Task[float]:
    """The time that the direct way would take, over any ring."""
    return done(time_of(request) if request.length <= term_limit() else inf)
