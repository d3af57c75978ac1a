"""Keeping polynomials apart as factors, over a ring that rounds.

Rounding the coefficients of an expanded product moves its multiple roots far apart, and with them the terms of its
inverse. So each factor is applied on its own.
"""

from __future__ import annotations

from typing import NamedTuple

from relaxed.expressions.arithmetic import Power, Product, Sum
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Polynomial, Vector, constant

MOST_FACTORS = 1 << 16
"""A product that is written with more nodes than this is left whole."""


class Factors(NamedTuple):
    """Nodes with positive exponents."""

    polynomials: list[tuple[Node, int]]
    """Those with several terms."""
    monomials: list[tuple[Node, int]]
    others: list[tuple[Node, int]]


def is_polynomial(node: Node) -> bool:
    """Whether it is given as a polynomial with several terms."""
    return type(node) is Vector or (type(node) is Polynomial and len(node.data) > 1)


def factored(node: Node) -> Factors | None:
    """The factors of a product over a ring that rounds, if more than one of them is a polynomial."""
    if node.ring.is_exact:
        return None
    found, work = Factors([], [], []), [(node, 1)]
    for _ in range(MOST_FACTORS):
        if not work:
            return found if sum(k for _, k in found.polynomials) > 1 else None
        node, k = work.pop()
        if type(node) is Product:
            work += [(arg, k) for arg in reversed(node.args)]
        elif type(node) is Power and type(node.data[0]) is int and node.data[0] > 0:
            work.append((node.args[0], k * node.data[0]))
        elif type(node) is Sum and len(node.args) == 1:
            work += [(node.args[0], k), (constant(node.ring, node.data[0]), k)]
        elif is_polynomial(node):
            found.polynomials.append((node, k))
        else:
            (found.monomials if type(node) is Polynomial else found.others).append((node, k))
    return None
