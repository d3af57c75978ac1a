"""A quick proof that an algebraic series has integer terms, where its equation shows that."""

from __future__ import annotations

from contextlib import suppress
from math import comb
from operator import add, mul

from relaxed import schemes
from relaxed.expressions import reading
from relaxed.expressions.node import Node
from relaxed.relations.algebraic import Elimination
from relaxed.relations.proofs import GIVING_UP
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Meter, Polynomial, polynomial

TERMS = 32
ALLOWANCE = 1e7


def is_plainly_integral(node: Node) -> bool:
    """For a node over ZZ, with the equation P(A) = 0 and dP/dA = c x^v + ...

    Let T be A up to x^v, and A modulo c for some terms more. If c^2 divides P(T + c x^v B), the quotient by
    c^2 x^2v is B plus terms that read only earlier ones, with no division. So it is for sqrt(1 - 2x - 3x^2).
    """
    with suppress(*GIVING_UP):
        form = reading.form_of(node)
        if form.ram > 1 or form.shift < 0:
            return False
        equation = Elimination(0, Meter(ALLOWANCE)).minimal(node)
        terms = reading.coefficients(node, range(TERMS))
        slope = univariate.coefficients(_taylor(equation, 1, polynomial(0, terms)).truncate(TERMS // 2))
        if any(slope):
            v, c = next((n, c) for n, c in enumerate(slope) if c)
            start = polynomial(0, [a if n <= v else a % c for n, a in enumerate(terms)])
            return all(_taylor(equation, j, start).content() * c**j % c**2 == 0 for j in (0, 1))
    return False


def _taylor(equation: list[Polynomial], j: int, point: Polynomial) -> Polynomial:
    """The coefficient of h^j in P(point + h)."""
    return schemes.horner(add, mul, [equation[i] * comb(i, j) for i in range(j, len(equation))], point)
