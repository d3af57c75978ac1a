"""Steps: the primitives that a schedule runs, in Python or in the kernel.

Each states its rule for one term in Python, which is also the specification of the kernel's instruction.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple, TypeAlias

from relaxed import kernel
from relaxed.errors import NotInvertibleError, SeriesError
from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.float_runs import linear_run
from relaxed.streams.online_product import OnlineProduct
from relaxed.streams.schedule import Step
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task
from relaxed.streams.turns import unforkable
from relaxed.streams.weights import Weight

Rule: TypeAlias = Callable[[int], Element]

MANY_PARTS = 4
"""From here on a sum is one `dot`, which reduces a fraction or a residue once."""

SHORTEST_SOLVED, SOLVED_GROWTH = 1 << 12, 4
"""A cycle of the first order is solved by blocks from this length on, if it grows by this factor at once."""


class Place(NamedTuple):
    """What a failed division reports: the operation, and the exponent (n + shift) / ramification of term n."""

    operation: str = "a division"
    shift: int = 0
    ramification: int = 1
    error: type[NotInvertibleError] = NotInvertibleError

    def divide(self, ring: Ring, a: Element, b: Element, n: int) -> Element:
        try:
            return ring.div(a, b)
        except ZeroDivisionError as error:
            advice = ""
            if ring.characteristic and ring.is_zero(b):
                advice = f"; in characteristic {ring.characteristic}, stop before this term or work over QQ"
            raise self.failure(self.error, f"{error}{advice}", n) from None

    def failure(self, kind: type[SeriesError], reason: object, n: int) -> SeriesError:
        """An error that names the exponent of term n."""
        exponent = Fraction(n + self.shift, self.ramification)
        return kind(
            f"{self.operation} fails at the coefficient of exponent {exponent}: {reason}",
            int(exponent) if exponent.denominator == 1 else exponent,
        )


class Part(NamedTuple):
    """Adds weight(i) * source[i] to term i + offset."""

    source: Stream
    offset: int
    weight: Weight


class Linear(Step):
    """A sum of parts, over divisor(n): sums, shifts, sparse factors, derivatives, integrals, recurrences.

    It starts with the terms `head`, and has no rule until `define` gives it one, so it can close a cycle.
    """

    is_integral = False
    """Whether a theorem says that its division is exact whenever the sources are integers."""

    def __init__(self, ring: Ring, head: Sequence[Element] = ()) -> None:
        super().__init__(ring)
        self.terms.extend(head)
        self.first = len(head)
        self.parts: Sequence[Part] = ()
        self.divisor: Weight = (ring.one,)
        self.place = Place()
        self.is_open = True
        self.recursive = False

    def define(
        self, parts: Sequence[Part], divisor: Weight | None = None, place: Place | None = None
    ) -> Linear:
        self.parts, self.place = parts, place or self.place
        self.divisor = self.divisor if divisor is None else divisor
        self.edges = [Edge(part.source, part.offset) for part in parts]
        self.is_open = False
        return self

    def extend(self, length: int) -> Task[None]:
        if (
            length >= max(SHORTEST_SOLVED, SOLVED_GROWTH * len(self.terms))
            and self.ring.word_modulus
            and self.native
        ):
            return self._by_blocks(length)
        return super().extend(length)

    def _by_blocks(self, length: int) -> Task[None]:
        """A quotient or an exponential of known series needs no online product, and leaves that behind."""
        members = self.schedule.lags if self.schedule else {}
        inner = [part for part in self.parts if part.source in members]
        match inner:
            case [Part(Product(a=a, b=b), delay, (weight,))] if (
                len(members) == 2
                and (a is self) != (b is self)
                and len(self.divisor) <= 2
                and 0 < delay < length
            ):
                factor, outer = b if a is self else a, [part for part in self.parts if part is not inner[0]]
                rest = Linear(self.ring).define(outer)
                if factor not in members:
                    ends = (part.offset + part.source.degree + 1 for part in outer)
                    yield from rest.require(min(length, max(ends, default=0)))
                    yield from factor.require(min(length - delay, factor.degree + 1))
                    step = (
                        "first order",
                        self.terms,
                        0,
                        rest.terms,
                        (factor.terms, delay, (weight,)),
                        self.divisor,
                    )
                    with unforkable():
                        kernel.Program(self.ring.characteristic, [step]).run([length])
        if len(self.terms) < length:
            yield from super().extend(length)

    def rule(self) -> Rule:
        ring, place, add, mul = self.ring, self.place, self.ring.add, self.ring.mul

        def evaluator(w: Weight) -> Rule | None:
            return None if weights.is_one(ring, w) else weights.evaluator(ring, w)

        parts = [(source.terms, offset, evaluator(w)) for source, offset, w in self.parts]
        divisor = evaluator(self.divisor)

        def term(n: int) -> Element:
            total = None
            for terms, offset, weight in parts:
                if (i := n - offset) >= 0:
                    a = terms[i] if weight is None else mul(weight(i), terms[i])
                    total = a if total is None else add(total, a)
            if total is None:
                total = ring.zero
            return total if divisor is None else place.divide(ring, total, divisor(n), n)

        def term_of_many(n: int) -> Element:
            live = [(terms, n - offset, weight) for terms, offset, weight in parts if n >= offset]
            factors = [ring.one if weight is None else weight(i) for _, i, weight in live]
            total = ring.dot(factors, [terms[i] for terms, i, _ in live])
            return total if divisor is None else place.divide(ring, total, divisor(n), n)

        return term if len(parts) < MANY_PARTS else term_of_many

    def pipeline(self, run: range) -> Iterator[Element] | None:
        return linear_run(self.ring, self.parts, self.divisor, run, len(self.parts) >= MANY_PARTS)

    def instruction(self, lag: int) -> tuple[Any, ...]:
        parts = [
            (source.terms, offset, weights.translate(self.ring, w, -offset))
            for source, offset, w in self.parts
            if abs(offset) < self.UNREACHABLE
        ]
        return "linear", self.terms, lag, parts, self.divisor or (0,)


class Progression(Linear):
    """u[0] = first and u[n + 1] = ratio * u[n] + increment: the powers of q, or the q-integers."""

    def __init__(self, ring: Ring, first: Element, ratio: Element, increment: Element) -> None:
        super().__init__(ring, [first])
        self.ratio, self.increment = ratio, increment
        parts = [Part(self, 1, (ratio,))]
        if not ring.is_zero(increment):
            parts.append(Part(Progression(ring, increment, ring.one, ring.zero), 0, (ring.one,)))
        self.define(parts)


class Factorials(Linear):
    """0!, 1!, 2!, ..."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring, [ring.one])
        self.define([Part(self, 1, weights.weight(ring, 1, 1))])


class Product(Step):
    """The online product."""

    def __init__(self, ring: Ring, a: Stream, b: Stream) -> None:
        super().__init__(ring)
        self.a, self.b = a, b
        self.edges = Edge(a), Edge(b)

    def rule(self) -> Rule:
        return OnlineProduct(self.ring, self.a.terms, self.b.terms).term

    def leap(self, length: int) -> None:
        known, ring = len(self.terms), self.ring
        if ring.is_exact and length - known >= max(ring.block_cutoff, known // 2):
            a = self.a.terms[:length]
            self.terms.extend(
                ring.multiply(a, a if self.a is self.b else self.b.terms[:length], known, length)
            )

    def instruction(self, lag: int) -> tuple[Any, ...]:
        return "product", self.terms, lag, self.a.terms, self.b.terms


class Termwise(Step):
    """a[n] * b[n]; or a[n] / b[n], given the place to report if that fails."""

    def __init__(self, ring: Ring, a: Stream, b: Stream, division: Place | None = None) -> None:
        super().__init__(ring)
        self.a, self.b, self.division = a, b, division
        self.edges = Edge(a), Edge(b)

    def rule(self) -> Rule:
        ring, a, b, division = self.ring, self.a.terms, self.b.terms, self.division
        if division is None:
            return lambda n: ring.mul(a[n], b[n])
        return lambda n: division.divide(ring, a[n], b[n], n)

    def instruction(self, lag: int) -> tuple[Any, ...]:
        return "termwise", self.terms, lag, self.a.terms, self.b.terms, self.division is not None


class Dilation(Step):
    """source(x^factor)."""

    def __init__(self, ring: Ring, source: Stream, factor: int) -> None:
        super().__init__(ring)
        self.source, self.factor = source, factor
        self.edges = (Edge(source, 0, factor),)

    def rule(self) -> Rule:
        terms, factor, zero = self.source.terms, self.factor, self.ring.zero
        return lambda n: zero if n % factor else terms[n // factor]

    def instruction(self, lag: int) -> tuple[Any, ...]:
        return "dilate", self.terms, lag, self.source.terms, min(self.factor, self.UNREACHABLE)


class DivisorSum(Step):
    """The sum over k >= 2 of factors[k] * source(x^k), without source[0], and with marks raised to the k-th."""

    def __init__(self, ring: Ring, source: Stream, factors: Stream) -> None:
        super().__init__(ring)
        self.source, self.factors = source, factors
        self.edges = Edge(source, 0, 2), Edge(factors)

    def rule(self) -> Rule:
        ring, source, factors = self.ring, self.source.terms, self.factors.terms
        sieve = _Sieve()

        def term(n: int) -> Element:
            divisors = sieve.divisors(n)
            return ring.dot([factors[k] for k in divisors], [ring.adams(source[n // k], k) for k in divisors])

        return term

    def instruction(self, lag: int) -> tuple[Any, ...]:
        return "divisors", self.terms, lag, self.source.terms, self.factors.terms


class _Sieve:
    """The divisors above 1 of consecutive numbers, sieved a window of about sqrt(n) numbers at a time."""

    def __init__(self) -> None:
        self.window: tuple[int, list[list[int]]] = (0, [[], []])

    def divisors(self, n: int) -> list[int]:
        start, table = self.window
        if not start <= n < start + len(table):
            start, stop = n, n + 8 * isqrt(n) + 1
            table = [[m] if m > 1 else [] for m in range(start, stop)]
            for k in range(2, isqrt(stop) + 1):
                for m in range(max(k * k, -(-start // k) * k), stop, k):
                    table[m - start] += {k, m // k}
            self.window = start, table
        return table[n - start]
