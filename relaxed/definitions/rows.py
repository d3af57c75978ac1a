"""Rows: linear relations between streams that hold at every index from some point on.

A row says that the sum of factor(t) * stream[index + t] over its entries is zero for all t >= 0.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.stream import Stream
from relaxed.streams.weights import Weight

Factor: TypeAlias = list[tuple[Element, Weight]]
"""The sum of q^t weight(t), over distinct q and non-zero weights."""

Entry: TypeAlias = tuple[Stream, int]


class Row:
    def __init__(self, ring: Ring, entries: Iterable[tuple[Entry, Factor]], reach: dict[int, int]) -> None:
        self.ring = ring
        self.reach = reach
        """The last index, at t = 0, that the row takes from each of the truncated equations behind it."""
        self.entries: dict[Entry, Factor] = {}
        self.include(entries)

    def include(self, entries: Iterable[tuple[Entry, Factor]]) -> None:
        for entry, factor in entries:
            if total := gathered(self.ring, [*self.entries.pop(entry, ()), *factor]):
                self.entries[entry] = total

    def times(self, factor: Factor) -> Row:
        entries = ((entry, product(self.ring, own, factor)) for entry, own in self.entries.items())
        return Row(self.ring, entries, self.reach)

    def advanced(self, step: int) -> Row:
        """The same relation, from t = step on."""
        entries = (
            ((s, index + step), advanced(self.ring, f, step)) for (s, index), f in self.entries.items()
        )
        return Row(self.ring, entries, {i: index + step for i, index in self.reach.items()})

    def without(self, entry: Entry, pivot: Row) -> Row:
        """The combination with another row in which a shared entry cancels."""
        ring, own, other = self.ring, self.entries[entry], pivot.entries[entry]
        if ring.is_field and len(own) == len(other) == 1 and _proportional(ring, own[0], other[0]):
            own, other = (
                polynomial(ring, (ring.div(own[0][1][-1], other[0][1][-1]),)),
                polynomial(ring, (ring.one,)),
            )
        result = self.times(other)
        result.include(pivot.times([(q, weights.negate(ring, w)) for q, w in own]).entries.items())
        result.entries.pop(entry, None)
        result.reach = {
            i: max(row.reach[i] for row in (self, pivot) if i in row.reach) for i in self.reach | pivot.reach
        }
        return result


def polynomial(ring: Ring, w: Weight) -> Factor:
    return gathered(ring, [(ring.one, weights.trimmed(ring, w))])


def gathered(ring: Ring, terms: Iterable[tuple[Element, Weight]]) -> Factor:
    result: Factor = []
    for q, w in terms:
        for i, (other, total) in enumerate(result):
            if other == q:
                result[i] = q, weights.add(ring, total, w)
                break
        else:
            result.append((q, w))
    return [(q, w) for q, w in result if w]


def product(ring: Ring, a: Factor, b: Factor) -> Factor:
    return gathered(ring, ((ring.mul(p, q), weights.multiply(ring, v, w)) for p, v in a for q, w in b))


def advanced(ring: Ring, factor: Factor, step: int) -> Factor:
    """t -> factor(t + step), for step >= 0."""
    terms = (
        (q, weights.multiply(ring, (ring.power(q, step),), weights.translate(ring, w, step)))
        for q, w in factor
    )
    return gathered(ring, terms)


def at_zero(ring: Ring, factor: Factor) -> Element:
    return ring.dot([w[0] for _, w in factor], [ring.one] * len(factor))


def _proportional(ring: Ring, a: tuple[Element, Weight], b: tuple[Element, Weight]) -> bool:
    (p, v), (q, w) = a, b
    return bool(p == q) and weights.multiply(ring, v, w[-1:]) == weights.multiply(ring, w, v[-1:])
