"""The nodes behind Dirichlet series. The sum of a(n) n^-s is held as the power series of a(n) x^n.

Term n of a product reads its factors at divisors of n. So the terms from m to 2m of a quotient need its own
terms below m only, and every stream here grows by such windows, in O(n log n) operations in all.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import partial
from itertools import repeat
from math import isqrt
from operator import floordiv
from typing import Any

from gmpy2 import mpz

from relaxed.combinatorics.convolution import convolve
from relaxed.errors import DomainError, NotInvertibleError, SeriesError
from relaxed.expressions import calculus, forms
from relaxed.expressions.arithmetic import with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.limits import MAX_TERMS
from relaxed.rings import ZZ, Element, Ring
from relaxed.schemes import primes_below
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

SMALL_POWER = 64
"""A power of an index below this one needs no check against the limit on sizes."""


def _least_factors(start: int, stop: int) -> Sequence[int]:
    """The least prime factor of each number in a window past 1."""
    factors = array("q", range(start, stop))
    for p in reversed(primes_below(isqrt(stop - 1) + 1)):
        places = slice(-start % p, None, p)
        factors[places] = array("q", [p]) * len(factors[places])
    return factors


class _Windows(Leaf):
    """It has the terms of its sources before it needs them. A window that fails is halved, down to the bad term."""

    def __init__(self, ring: Ring, *sources: Stream) -> None:
        super().__init__(ring)
        self.sources = sources
        self.pad(1)

    def window(self, start: int, stop: int) -> Sequence[Element]:
        """Some more terms, at most as many as are known."""
        raise NotImplementedError

    def extend(self, length: int) -> Task[None]:
        for source in self.sources:
            yield from fill(source, length)
        most = length
        while (start := len(self.terms)) < length:
            stop = min(length, 2 * start, start + most)
            try:
                terms = self.window(start, stop)
                self.terms.extend(terms[len(self.terms) - start :])
            except SeriesError as error:
                most = (stop - start) // 2
                if not most:
                    raise type(error)(f"term {start} of a Dirichlet series: {error}", start) from None

    def over(self, terms: Sequence[Element], c: Element) -> Sequence[Element]:
        return terms if c == self.ring.one else list(map(self.ring.div, terms, repeat(c)))


class _Zeta(_Windows):
    def __init__(self, ring: Ring, a: int, b: int) -> None:
        super().__init__(ring)
        self.a, self.b = a, b

    def window(self, start: int, stop: int) -> Sequence[Element]:
        ring, a, b = self.ring, min(self.a, stop.bit_length()), self.b
        if a == 1:
            return self._powers(range(start, stop))
        roots = [n for n in range(1, isqrt(stop) + 1) if start <= n**a < stop]
        terms = [ring.zero] * (stop - start)
        for n, c in zip(roots, self._powers(roots) if b else repeat(ring.one), strict=False):
            terms[n**a - start] = c
        return terms

    def _powers(self, numbers: Sequence[int]) -> list[Element]:
        ring, b = self.ring, self.b
        if not b:
            return [ring.one] * len(numbers)
        if ring is ZZ and 0 < b < SMALL_POWER:
            return list(map(pow, map(mpz, numbers), repeat(b)))
        return [ring.power(ring(n), b) for n in numbers]


class _Product(_Windows):
    def window(self, start: int, stop: int) -> Sequence[Element]:
        return convolve(self.ring, self.sources[0].terms, self.sources[1].terms, start, stop)


class _Quotient(_Windows):
    def window(self, start: int, stop: int) -> Sequence[Element]:
        a, b = (source.terms for source in self.sources)
        if self.ring.is_zero(b[1]):
            raise NotInvertibleError("the first term of the divisor is 0")
        return self.over(convolve(self.ring, b, self.terms, start, stop, a[start:stop]), b[1])


class _Derived(_Windows):
    """A function g of f, by its differential equation. `first` gives g's first term from f's.

    Multiplying term n by the number Ω(n) of prime factors of n is a derivation D, since Ω is additive. Then
    Dg = g Df for the exponential, f Dg = Df for the logarithm, and b f Dg = a g Df for the power a/b.
    """

    def __init__(
        self, ring: Ring, f: Stream, name: str, first: Callable[[Element], Element], *ratio: Element
    ) -> None:
        super().__init__(ring, f)
        self.name, self.first, self.ratio = name, first, ratio
        self.counts = [0, 0]
        self.df, self.dg = [ring.zero] * 2, [ring.zero] * 2

    def window(self, start: int, stop: int) -> Sequence[Element]:
        ring, f, g = self.ring, self.sources[0].terms, self.terms
        if start == 1:
            if self.name != "exp" and ring.is_zero(f[1]):
                raise DomainError(f"a {self.name} needs a first term that is not 0")
            return [self.first(f[1])]
        counts, df, dg = self.counts, self.df, self.dg
        for n in map(floordiv, range(len(counts), stop), _least_factors(len(counts), stop)):
            counts.append(counts[n] + 1)
        factors = [ring(k) for k in range(stop.bit_length() + 1)]
        for derived, terms, end in ((df, f, stop), (dg, g, start)):
            known = len(derived)
            derived += list(map(ring.mul, map(factors.__getitem__, counts[known:end]), terms[known:end]))
        slope: Sequence[Element] = (
            df[start:stop] if self.name == "log" else convolve(ring, df, g, start, stop)
        )
        if self.ratio:
            slope = self.over(list(map(ring.mul, repeat(self.ratio[0]), slope)), self.ratio[1])
        if self.name != "exp":
            slope = self.over(convolve(ring, f, dg, start, stop, slope), f[1])
        return list(map(ring.div, slope, map(factors.__getitem__, counts[start:stop])))


class _Multiplicative(_Windows):
    def __init__(self, ring: Ring, local: Callable[[int], Callable[[int], Element]]) -> None:
        super().__init__(ring)
        self.local = local
        self.factors: dict[int, Callable[[int], Element]] = {}

    def extend(self, length: int) -> Task[None]:
        """A term at a time, so that the user's function is called once for each prime."""
        ring, terms = self.ring, self.terms
        yield from super().extend(min(length, 2))
        start = len(terms)
        for n, p in enumerate(_least_factors(start, length), start):
            rest, exponent = n // p, 1
            while rest % p == 0:
                rest, exponent = rest // p, exponent + 1
            if rest > 1:
                c = ring.mul(terms[rest], terms[n // rest])
            else:
                factor = self.factors.get(p) or self.local(p)
                if p * p < MAX_TERMS:
                    self.factors[p] = factor
                c = factor(exponent)
            if len(terms) == n:
                terms.append(c)

    def window(self, start: int, stop: int) -> Sequence[Element]:
        return [self.ring.one]


class Zeta(Node):
    """ζ(a s - b): n^b at the index n^a. data: (a, b)."""

    def lower(self, ring: Ring, *_: Any) -> Form:
        return Form(_Zeta(ring, *self.data))


class EulerProduct(Node):
    """data: (a function from a prime to the function from e >= 1 to the term at its e-th power,)."""

    is_pure = False

    def lower(self, ring: Ring, *_: Any) -> Form:
        return Form(_Multiplicative(ring, self.data[0]))


class _OnTerms(Node):
    """An operation on Dirichlet series, whose terms are known as far as those of its arguments are."""

    def stream(self, ring: Ring, *sources: Stream) -> Stream:
        raise NotImplementedError

    def lower(self, ring: Ring, *arguments: Any) -> Form:
        whole = (calculus.on_integers(ring, f, "a Dirichlet series") for f in arguments)
        stream = self.stream(ring, *(forms.rebase(ring, f, 0).stream for f in whole))
        return with_precision(Form(stream), *(f.prec for f in arguments))


class DirichletProduct(_OnTerms):
    def stream(self, ring: Ring, *sources: Stream) -> Stream:
        return _Product(ring, *sources)


class DirichletQuotient(_OnTerms):
    def stream(self, ring: Ring, *sources: Stream) -> Stream:
        return _Quotient(ring, *sources)


class DirichletFunction(_OnTerms):
    """data: ("exp" or "log",)."""

    def stream(self, ring: Ring, *sources: Stream) -> Stream:
        return _Derived(ring, sources[0], self.data[0], partial(ring.function, self.data[0]))


class DirichletPower(_OnTerms):
    """data: (a rational exponent,)."""

    def stream(self, ring: Ring, *sources: Stream) -> Stream:
        a, b = self.data[0].numerator, self.data[0].denominator

        def first(c: Element) -> Element:
            return ring.power(c if b == 1 else ring.root(c, b), a)

        return _Derived(ring, sources[0], "power", first, ring(a), ring(b))
