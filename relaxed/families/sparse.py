"""Sums of many sparse rational functions, at a cost that follows their non-zero terms."""

from __future__ import annotations

from collections import defaultdict
from math import gcd
from typing import TypeAlias

from relaxed.expressions.arithmetic import Power, Product, Quotient
from relaxed.expressions.forms import SPARSE_FACTOR
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Polynomial
from relaxed.rings import Element, Ring

Support: TypeAlias = dict[int, Element]
"""The non-zero terms of a polynomial, by position."""


class _Expansion:
    """numerator / denominator, where the denominator starts with 1."""

    def __init__(self, ring: Ring, numerator: Support, denominator: Support) -> None:
        self.numerator = numerator
        self.recurrence = [(gap, ring.neg(c)) for gap, c in denominator.items() if gap]
        self.memory = max(denominator) + gcd(*denominator)
        self.values: Support = {}


class SparseSum:
    """Each fraction is visited only where it may have a term: N/k times for 1/(1 - x^k), N log N in all.

    Positions are asked for in order. Asking again for the last one, after an interrupt, is harmless.
    """

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.agenda: dict[int, dict[object, _Expansion]] = defaultdict(dict)

    def include(self, key: object, numerator: Support, denominator: Support) -> None:
        """Add a fraction that starts at a position still to come. One with the same key is replaced."""
        expansion = _Expansion(self.ring, numerator, denominator)
        for position in numerator:
            self.agenda[position][key] = expansion

    def term(self, n: int) -> Element:
        ring, agenda, total = self.ring, self.agenda, self.ring.zero
        agenda.pop(n - 1, None)
        for key, expansion in agenda.get(n, {}).items():
            values, value = expansion.values, expansion.numerator.get(n, ring.zero)
            for gap, c in expansion.recurrence:
                if n - gap in values:
                    value = ring.add(value, ring.mul(c, values[n - gap]))
            values.pop(n - expansion.memory, None)
            if not ring.is_zero(value):
                total = ring.add(total, value)
                for gap, _ in expansion.recurrence:
                    values[n] = value
                    agenda[n + gap][key] = expansion
        return total


def _support(node: Node, ram: int) -> Support | None:
    if type(node) is not Polynomial or any(ram % e.denominator for e, _ in node.data):
        return None
    return {int(e * ram): c for e, c in node.data}


def as_fraction(node: Node, ram: int, start: int) -> tuple[Support, Support] | None:
    """A node as a numerator from position `start` on and a short denominator that starts with 1, if it is one."""
    ring, (top, *bottom) = node.ring, node.args if type(node) is Quotient else (node,)
    numerator, denominator = _support(top, ram), _support(bottom[0], ram) if bottom else {0: ring.one}
    if numerator is None or not denominator or len(denominator) > SPARSE_FACTOR:
        return None
    shift = min(denominator)
    if not ring.is_unit(denominator[shift]) or any(n - shift < start for n in numerator):
        return None
    numerator, denominator = (
        {n - shift: ring.div(c, denominator[shift]) for n, c in part.items()}
        for part in (numerator, denominator)
    )
    return numerator, denominator


def as_powers(node: Node, ram: int, start: int) -> list[tuple[Support, int]] | None:
    """A node as a product of integer powers of polynomials 1 + O(position `start`), if it is built as one."""
    found, work = [], [(node, 1)]
    for _ in range(SPARSE_FACTOR):
        node, exponent = work.pop()
        if type(node) is Product or type(node) is Quotient:
            work += [
                (node.args[0], exponent),
                (node.args[1], exponent if type(node) is Product else -exponent),
            ]
        elif type(node) is Power and type(node.data[0]) is int:
            work.append((node.args[0], exponent * node.data[0]))
        else:
            support = _support(node, ram)
            if not support or support.get(0) != node.ring.one or any(n and n < start for n in support):
                return None
            found.append((support, exponent))
        if not work:
            return found
    return None
