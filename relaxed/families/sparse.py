"""Sums of many sparse members, at a cost that follows their non-zero terms: n/k for x^k / (1 - x^k)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import accumulate, chain, islice, repeat
from math import gcd
from operator import add, mul
from typing import Any, NamedTuple, TypeAlias

from relaxed.combinatorics.convolution import convolve
from relaxed.expressions.arithmetic import Power, Product, Quotient, ScalarPower
from relaxed.expressions.forms import SPARSE_FACTOR
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Polynomial
from relaxed.rings import QQ, ZZ, Element, Ring
from relaxed.rings.encoding import decode_element, encode_element
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf, Step
from relaxed.streams.steps import Dilation, Part
from relaxed.streams.tasks import Task, done

Support: TypeAlias = dict[int, Element]
"""The non-zero terms of a polynomial, by position."""

FEW_POLYNOMIALS = 8
"""A member is multiplied out only if it is a product of this many polynomials or their inverses."""

MANY_FRACTIONS = 16

PEELED_DEGREE = 64
"""Up to this degree, a product of binomials that was multiplied out is taken apart again."""

Geometric: TypeAlias = tuple[int, int, Element, Element]
"""(i, k, c, r), for c x^i / (1 - r x^k)."""


class Ratio(NamedTuple):
    """Two polynomials, of which the denominator starts with 1."""

    numerator: Support
    denominator: Support

    @property
    def stride(self) -> int:
        return gcd(*self.denominator)

    def pieces(self, ring: Ring) -> Sequence[Ratio | Geometric]:
        """The same fraction, as geometric series if it is a sum of those."""
        if len(self.denominator) != 2:
            return (self,)
        k = max(self.denominator)
        return tuple((i, k, c, ring.neg(self.denominator[k])) for i, c in self.numerator.items())


def _operations(ring: Ring) -> tuple[Callable[..., Element], Callable[..., Element]]:
    return (add, mul) if ring is ZZ or ring is QQ else (ring.add, ring.mul)


class Fractions(Leaf):
    """The sum of some fractions. A new member must start past the terms that have been read."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.members: dict[int, Sequence[Ratio | Geometric]] = {}
        self._table: tuple[list[Element], int] = [], 0
        """The sum of the first so many members, somewhat past the terms."""

    def extend(self, length: int) -> Task[None]:
        table, count = self._table
        if len(table) < length:
            table, count = [self.ring.zero] * max(length, len(table) + len(table) // 2), 0
        self._table = [], 0  # An interrupt would leave a member half added.
        end, one, (plus, times) = len(table), self.ring.one, _operations(self.ring)
        new = list(islice(reversed(self.members.values()), len(self.members) - count))
        inverses: list[tuple[Support, list[Element]]] = []
        fractions = list(chain.from_iterable(reversed(new)))
        fits_words = self.ring in (ZZ, QQ) or self.ring.word_modulus
        if fits_words and len(fractions) >= max(MANY_FRACTIONS, end // 8):
            fractions = self._add_lambert(table, fractions)
        for fraction in fractions:
            if isinstance(fraction, Ratio):
                self._add(table, fraction, inverses)
                continue
            i, k, c, ratio = fraction
            if i + k < end:
                terms = repeat(c) if ratio == one else accumulate(repeat(ratio), times, initial=c)
                table[i::k] = map(plus, table[i::k], terms)
            elif i < end:
                table[i] = plus(table[i], c)
        self._table = table, len(self.members)
        self.terms.extend(table[len(self.terms) : length])
        return done(None)

    def encoded(self, places: range) -> list[Any]:
        """Some members, as data for JSON, which takes no long integers. Positions out of reach are all alike."""
        write, near = partial(encode_element, self.ring), partial(min, Step.UNREACHABLE)

        def piece(f: Ratio | Geometric) -> list[Any]:
            if isinstance(f, Ratio):
                return [[[near(n), write(c)] for n, c in side.items()] for side in f]
            return [near(f[0]), near(f[1]), write(f[2]), write(f[3])]

        return [list(map(piece, self.members[i])) for i in places]

    def decode(self, places: range, members: list[Any]) -> None:
        """Take in what `encoded` gave."""
        decode = partial(decode_element, self.ring)
        number = cache(decode)  # Most members have the same few coefficients.

        def read(data: Any) -> Element:
            return number(data) if type(data) is str else decode(data)

        def piece(f: list[Any]) -> Ratio | Geometric:
            if len(f) == 2:
                return Ratio(*({n: read(c) for n, c in side} for side in f))
            return f[0], f[1], read(f[2]), read(f[3])

        self.members.update((i, tuple(map(piece, own))) for i, own in zip(places, members, strict=True))

    def _add_lambert(
        self, table: list[Element], fractions: list[Ratio | Geometric]
    ) -> list[Ratio | Geometric]:
        """Add all the c x^k / (1 - x^k) as one sum over divisors, and return the other fractions."""
        ring, end, (plus, _) = self.ring, len(table), _operations(self.ring)
        weights, others, one = [ring.zero] * end, [], ring.one
        for fraction in fractions:
            if isinstance(fraction, Ratio) or not (fraction[0] == fraction[1] < end and fraction[3] == one):
                others.append(fraction)
            else:
                weights[fraction[0]] = plus(weights[fraction[0]], fraction[2])
        if len(others) < len(fractions):
            table[1:] = map(plus, table[1:], convolve(ring, weights, [one] * end, 1, end))
        return others

    def _add(
        self, table: list[Element], fraction: Ratio, inverses: list[tuple[Support, list[Element]]]
    ) -> None:
        """`inverses` holds the last denominator as a series in x^k, and its inverse: the next is often the same."""
        (plus, times), length = _operations(self.ring), len(table)
        numerator = {i: c for i, c in fraction.numerator.items() if i < length}
        k = min(fraction.stride or length, length)
        count = (length - min(numerator, default=length)) // k + 1
        thin = {gap // k: c for gap, c in fraction.denominator.items() if gap < length}
        if not inverses or len(inverses[0][1]) < count or inverses[0][0] != thin:
            inverses[:] = [(thin, _inverse(self.ring, thin, count))]
        for i, c in numerator.items():
            table[i::k] = map(plus, table[i::k], map(times, repeat(c), inverses[0][1]))


def _inverse(ring: Ring, polynomial: Support, length: int) -> list[Element]:
    gaps = [-gap for gap in polynomial if 0 < gap < length]
    factors, padding = [ring.neg(polynomial[-gap]) for gap in gaps], -min(gaps, default=0)
    terms = [ring.zero] * padding + [ring.one]
    for _ in range(length - 1):
        terms.append(ring.dot(factors, [terms[gap] for gap in gaps]))
    return terms[padding:]


class Dilations(Leaf):
    """The sum of some parts c x^j f(x^k). It reads each f to a k-th of its own length."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.members: dict[int, list[Part]] = {}

    def extend(self, length: int) -> Task[None]:
        runs = []
        for parts in list(self.members.values()):
            for dilation, offset, (c,) in parts:
                assert isinstance(dilation, Dilation)
                source, k = dilation.source, dilation.factor
                stop = -((offset - length) // k)
                if len(source.terms) < stop:
                    yield from fill(source, stop)
                runs.append((source.terms, k, offset, c, stop))
        start, (plus, times) = len(self.terms), _operations(self.ring)
        table = [self.ring.zero] * (length - start)
        for terms, k, offset, c, stop in runs:
            if (first := max(0, -((offset - start) // k))) < stop:
                places = slice(offset + k * first - start, None, min(k, length))
                table[places] = map(plus, table[places], map(times, repeat(c), terms[first:stop]))
        self.terms.extend(table)


def binomials(ring: Ring, support: Support) -> list[tuple[int, Element]]:
    """The (k, c) for which a short rational polynomial is the product of the 1 + c x^k, with c = ±1; else none."""
    step, degree = gcd(*support), max(support)
    if (ring is not ZZ and ring is not QQ) or support[0] != 1 or not 0 < degree <= PEELED_DEGREE * step:
        return []
    terms: list[Element] = [support.get(n, ring.zero) for n in range(0, degree + 1, step)]
    found = []
    while any(terms[1:]):
        k = next(n for n, c in enumerate(terms) if n and c)
        sign = ring.one if terms[k] > 0 else -ring.one
        for n in range(k, len(terms)):
            terms[n] -= sign * terms[n - k]
        if any(terms[-k:]):
            return []
        del terms[-k:]
        found.append((k * step, sign))
    return found


def as_powers(node: Node, ram: int) -> list[tuple[Support, Any]] | None:
    """A node as a product of powers of polynomials, if it is built as one from a few.

    An exponent is an `int`, a `Fraction`, or in a list of one item an element of the ring.
    """
    found: list[tuple[Support, Any]] = []
    work: list[tuple[Node, Any]] = [(node, 1)]
    for _ in range(SPARSE_FACTOR):
        node, exponent = work.pop()
        kind = type(node)
        if kind is Polynomial:
            if ram == 1 and type(sum(support := dict(node.data))) is int:
                found.append((support, exponent))
            elif not any(ram % e.denominator for e, _ in node.data):
                found.append(({int(e * ram): c for e, c in node.data}, exponent))
            else:
                return None
        elif kind is Product or kind is Quotient:
            work += (node.args[0], exponent), (node.args[1], exponent if kind is Product else -exponent)
        elif kind is Power and (type(node.data[0]) is int or type(node.args[0]) is Polynomial):
            work.append((node.args[0], exponent * node.data[0]))
        elif kind is ScalarPower and type(node.args[0]) is Polynomial:
            work.append((node.args[0], [node.ring.mul(node.ring(exponent), node.data[0])]))
        else:
            return None
        if not work:
            return found
    return None


def as_fraction(node: Node, ram: int, start: int) -> Ratio | None:
    """A node as a fraction with a short denominator, if it is one that starts at position `start` or later.

    Where arithmetic rounds, a product of polynomials is not multiplied out.
    """
    ring, factors = node.ring, as_powers(node, ram)
    if factors is None or any(type(e) is not int for _, e in factors):
        return None
    if sum(abs(e) for _, e in factors) > FEW_POLYNOMIALS:
        return None
    sides: list[Support] = []
    for sign in (1, -1):
        first, *others = [f for f, e in factors for _ in range(sign * e)] or [{0: ring.one}]
        for other in others:
            if not ring.is_exact or len(first) * len(other) > SPARSE_FACTOR**2:
                return None
            first = _times(ring, first, other)
        sides.append(first)
    numerator, denominator = sides
    if not denominator or len(denominator) > SPARSE_FACTOR:
        return None
    shift = min(denominator)
    lead = denominator[shift]
    if min(numerator, default=start + shift) - shift < start:
        return None
    if not shift and lead == ring.one:
        return Ratio(numerator, denominator)
    if not ring.is_unit(lead):
        return None
    return Ratio(*({n - shift: ring.div(c, lead) for n, c in side.items()} for side in sides))


def _times(ring: Ring, a: Support, b: Support) -> Support:
    product: Support = {}
    for i, c in a.items():
        for j, d in b.items():
            product[i + j] = ring.add(product.get(i + j, ring.zero), ring.mul(c, d))
    return {n: c for n, c in product.items() if not ring.is_zero(c)}
