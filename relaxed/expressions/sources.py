"""Nodes with no arguments."""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm
from typing import Any, TypeAlias

from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Node
from relaxed.rings import Element, Ring
from relaxed.streams.leaves import Dense, FromFunction

Support: TypeAlias = dict[Exponent, Element]
_Pairs: TypeAlias = Iterable[tuple[Exponent, Element]]


class Polynomial(Node):
    """data: the pairs (exponent, non-zero coefficient), by rising exponent. Any rational exponent will do."""

    @property
    def is_atom(self) -> bool:
        return len(self.data) <= forms.SPARSE_FACTOR

    def lower(self, ring: Ring) -> Form:
        ram = lcm(*(e.denominator for e, _ in self.data))
        return forms.polynomial(ring, {int(e * ram): c for e, c in self.data}, ram)


class Vector(Node):
    """data: (the coefficients of a long polynomial, from x^0,)."""

    def lower(self, ring: Ring) -> Form:
        (terms,) = self.data
        zeros = next((n for n, c in enumerate(terms) if not self.ring.is_zero(c)), 0)
        # A few zeros cost less to search past than the terms do to copy.
        return (
            Form(Dense(ring, terms[zeros:]), zeros)
            if zeros > forms.SPARSE_FACTOR
            else Form(Dense(ring, terms))
        )


class FunctionSource(Node):
    """data: (a function of n,)."""

    is_pure = False

    def lower(self, ring: Ring) -> Form:
        return Form(FromFunction(ring, self.data[0]))


def polynomial(ring: Ring, support: Support) -> Polynomial:
    terms = [(forms.exponent(e), c) for e in sorted(support) if not ring.is_zero(c := support[e])]
    return Polynomial(ring, (), tuple(terms))


def sparse_product(ring: Ring, a: _Pairs, b: _Pairs) -> Support:
    """The schoolbook's product of two polynomials. Terms that cancel stay, as zeros."""
    support: Support = {}
    for e, c in a:
        for f, d in b:
            term = ring.mul(c, d)
            support[e + f] = ring.add(support[e + f], term) if e + f in support else term
    return support


def constant(ring: Ring, value: Element) -> Polynomial:
    return Polynomial(ring, (), () if ring.is_zero(value) else ((0, value),))


def from_vector(ring: Ring, terms: Any) -> Node:
    """The polynomial with these coefficients, which are elements of the ring. The node keeps the vector."""
    support: Support = {}
    for index, c in enumerate(terms):
        if not ring.is_zero(c):
            if len(support) == forms.SPARSE_FACTOR:
                return Vector(ring, (), (terms,))
            support[index] = c
    return polynomial(ring, support)
