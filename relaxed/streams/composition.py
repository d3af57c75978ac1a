"""Online composition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import sqrt
from typing import Any

from relaxed.rings import Element, Ring
from relaxed.schemes import power
from relaxed.streams.online_product import HalfOnlineProduct
from relaxed.streams.schedule import Step
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task
from relaxed.truncated import newton
from relaxed.truncated.composition import compose
from relaxed.truncated.polynomials import PolyMatrix

BLOCK = 16
"""The power of two below which terms of f are multiplied into the result one at a time."""


class Composition(Step):
    """f(g), where g has no term below x^order and order >= 1.

    n terms take O(M(n) log^2 n) operations, or O(M(n) log n) if f is known ahead. With `newest` false, term n
    leaves out what it owes to g[n], and to f[n]: that is f[1] g[n] + f[n] g[1]^n, from n = 2 on. It then reads
    neither, so an equation can be solved for them.
    """

    def __init__(self, ring: Ring, f: Stream, g: Stream, order: int, newest: bool = True) -> None:
        super().__init__(ring)
        self.f, self.g, self.order, self.newest = f, g, order, newest
        delay = 0 if newest else 1
        self.edges = Edge(f, delay if order == 1 else 0, order), Edge(g, delay)
        self._epoch: _Epoch | None = None

    def count(self, length: int) -> int:
        """How many terms of f may count for so many of f(g)."""
        return min(-(-length // self.order), self.f.degree + 1)

    def products(self, length: int) -> float:
        """How many online products of this length a lift takes."""
        return 1.5 * sqrt(self.count(length))

    def extend(self, length: int) -> Task[None]:
        # Past one word, the kernel leaves each term to the rule, so the leap is taken here.
        if self.native and not self.ring.word_modulus and not (self.schedule and len(self.schedule.lags) > 1):
            for edge in self.edges:
                yield from edge.source.require(edge.reach(length))
            self.leap(length)
        yield from super().extend(length)

    def rule(self) -> Callable[[int], Element]:
        return self._term

    def leap(self, length: int) -> None:
        known = len(self.terms)
        if self.newest and self.ring.is_exact and length - known >= max(BLOCK, known // 16):
            f = self.f.vector(0, self.count(length))
            self.terms.extend(compose(self.ring, f, self.g.vector(0, length), length)[known:])

    def instruction(self, lag: int) -> tuple[Any, ...]:
        order = min(self.order, self.UNREACHABLE)
        return "compose", self.terms, lag, self.f.terms, self.g.terms, order, self.newest

    def _term(self, n: int) -> Element:
        ring, f, g, order = self.ring, self.f.terms, self.g.terms, self.order
        if n < order:
            return f[0] if n == 0 and self.newest else ring.zero
        if n < 2 * order:
            return ring.mul(f[1], g[n]) if self.newest else ring.zero
        if self._epoch is None or not self._epoch.start <= n < self._epoch.end:
            self._epoch = self._enter(n)
        value, (k, rest) = self._epoch.term(n), divmod(n, order)
        has_diagonal = self.newest or order > 1
        if not rest and has_diagonal == (k >= self._epoch.outer):
            value = (ring.add if has_diagonal else ring.sub)(value, ring.mul(f[k], ring.power(g[order], k)))
        return ring.add(value, ring.mul(f[1], g[n])) if self.newest else value

    def _enter(self, n: int) -> _Epoch:
        ring, f, g, order = self.ring, self.f.terms, self.g.terms, self.order
        if not ring.is_exact:
            # Rounding must not depend on where a read began, or on how far ahead f happens to be.
            start = 2 * order
            while 2 * start - order <= n:
                start = 2 * start - order
            return _Epoch(ring, f, g, order, start, 2 * start - order, -(-start // order))
        # An f that is far ahead shows where the read will end, and epochs that halve down from there waste nothing.
        longest, ahead = 2 * n - order, len(f) * order + self.edges[0].offset
        end = ahead if ahead > n + n // 2 else longest
        while end > longest:
            end = (end + order + 1) // 2
        return _Epoch(ring, f, g, order, n, end, min(len(f), -(-end // order)))


class _Epoch:
    """Terms start <= n < end <= 2 start - order of f(g), but for f[1] g[n].

    Let G be g mod x^start, and F the first `outer` terms of f, with all that count below x^start. By Taylor's
    formula

        f(g) = F(G) + F'(G) (g - G) + sum of f[k] G^k over the later k.

    The first part is one composition and the second a product with one side known. In the third, once the
    terms of f that start in a block of B outputs are known, one composition of length 2B gives their share
    of the next B outputs. Term n leaves out the later k that starts there.
    """

    def __init__(
        self,
        ring: Ring,
        f: Sequence[Element],
        g: Sequence[Element],
        order: int,
        start: int,
        end: int,
        outer: int,
    ) -> None:
        self.ring, self.f, self.order, self.start, self.end, self.outer = ring, f, order, start, end, outer
        self.length = end - start
        self.inner, head = g[:start], f[:outer]
        base = compose(ring, head, self.inner, end)
        self.base = base[start:]
        self.correction = HalfOnlineProduct(ring, g, start, [*self._slope(head, base)[1:], ring.zero])
        self.pending: dict[int, tuple[int, Sequence[Element]]] = {}
        self.powers: tuple[int, list[Sequence[Element]]] = (-1, [])

    def term(self, n: int) -> Element:
        ring, j = self.ring, n - self.start
        value = self.base[j]
        if self._first(j) > self.outer:
            block = j - j % BLOCK
            ks = range(self._first(block), self._first(j))
            shares = [self._power(block, k - ks.start)[n - k * self.order] for k in ks]
            value = ring.add(value, ring.dot(self.f[ks.start : ks.stop], shares))
            if block:
                value = ring.add(value, self._earlier(block)[j - block])
        return ring.add(value, self.correction.term(j - 1)) if j else value

    def _slope(self, outer: Sequence[Element], base: Sequence[Element]) -> Sequence[Element]:
        """F'(G) mod x^length. Where G' can be divided by, it is F(G)' / G', which spares a composition."""
        ring, order, length = self.ring, self.order, self.length

        def derivative(f: Sequence[Element], first: int) -> list[Element]:
            return [ring.mul(ring(k), c) for k, c in enumerate(f[first : first + length], first)]

        if (
            ring.is_exact
            and length > 2 * BLOCK
            and ring.is_unit((bottom := derivative(self.inner, order))[0])
        ):
            top, divisor = (PolyMatrix.scalar(ring, f) for f in (derivative(base, order), bottom))
            return list(newton.quotient(top, divisor, length).padded(length).data)
        return list(compose(ring, derivative(outer, 1), self.inner, length))

    def _first(self, j: int) -> int:
        """The least later k whose G^k starts at output j or after it."""
        return max(self.outer, -(-(self.start + j) // self.order))

    def _unit_power(self, k: int, length: int) -> Sequence[Element]:
        """(G / x^order)^k mod x^length."""
        unit = self.inner[self.order : self.order + length]
        return power(lambda a, b: self.ring.multiply(a, b, 0, length), unit, k)

    def _power(self, block: int, step: int) -> Sequence[Element]:
        if self.powers[0] != block:
            self.powers = block, [self._unit_power(self._first(block), BLOCK)]
        table = self.powers[1]
        while len(table) <= step:
            table.append(self.ring.multiply(table[-1], self.inner[self.order : self.order + BLOCK], 0, BLOCK))
        return table[step]

    def _earlier(self, j: int) -> Sequence[Element]:
        """What the later k that start before output j give to the B outputs from j on; B is j's lowest bit."""
        ring, size = self.ring, j & -j
        position, block = self.pending.get(size, (0, ()))
        if position != j:
            low, high = self._first(j - size), self._first(j)
            skip = self.start + j - low * self.order
            count = min(size, self.length - j)
            block = [ring.zero] * count
            if low < high:
                share = compose(ring, self.f[low:high], self.inner[: skip + count], skip + count)
                block = ring.multiply(share, self._unit_power(low, skip + count), skip, skip + count)
            if j > size:
                block = list(map(ring.add, block, self._earlier(j - size)[size:]))
            self.pending[size] = j, block
        return block
