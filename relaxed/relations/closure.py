"""The linear differential equation of an expression, from those of its parts. Nothing in it is guessed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import lcm

from relaxed.combinatorics.divisors import Zeta
from relaxed.equations.holonomic import Hypergeometric
from relaxed.expressions import algebra, sources
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Borel, Convert, Hadamard, Laplace
from relaxed.relations import dependence, is_supported
from relaxed.relations.algebraic import composed, inner
from relaxed.relations.fields import Fields
from relaxed.relations.operators import Operator
from relaxed.relations.recurrences import Recurrence
from relaxed.relations.systems import LinearSystem
from relaxed.relations.termwise import of_termwise
from relaxed.relations.values import NoEquationError
from relaxed.rings import QQ, ZZ, Element
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Meter, Ratio, translated

_ROTATIONS = {"sin": -1, "cos": -1, "sinh": 1, "cosh": 1}
"""s for a function with y'' = s y."""


class Closure:
    """The equations of the nodes of one characteristic."""

    def __init__(self, p: int, meter: Meter) -> None:
        self.p, self.meter = p, meter
        self.algebraic = Fields(p, meter)
        self.field = self.algebraic.field
        self._operators: dict[Node, Operator | None] = {}

    def operator(self, node: Node) -> Operator:
        """Else `NoEquationError`, or `TooLargeError`."""
        if node not in self._operators:
            # A node that is met again on the way stands in a cycle that is not linear.
            self._operators[node] = None
            with self.algebraic.deeper(), suppress(NoEquationError, ZeroDivisionError):
                self._operators[node] = self._derive(node)
        if (operator := self._operators[node]) is None:
            raise NoEquationError
        return operator

    def _derive(self, node: Node) -> Operator:
        if not is_supported(node.ring):
            raise NoEquationError
        if same := inner(node):
            return self.operator(same)
        if isinstance(node, Convert) and node.args[0].ring in (ZZ, QQ):
            return Closure(0, self.meter).operator(node.args[0]).modulo(self.p)
        variables = self.algebraic.variables_of(node)
        # Unrelated roots have far smaller equations apart than their common field has.
        if variables is None or (variables and not self._are_linked(variables)):
            try:
                return self._by_structure(node)
            except NoEquationError:
                if variables is None:
                    raise
        field, element = self.algebraic.in_field(node)
        return field.annihilator({-1: element}, {})

    def _are_linked(self, variables: set[int]) -> bool:
        return any(variables <= self.algebraic.linked({i}) for i in variables)

    def _by_structure(self, node: Node) -> Operator:
        field = self.field
        if isinstance(node, Product | Quotient | Power | Function) and (
            growth := self.algebraic.growth(node)
        ):
            extension, rate = self.algebraic.in_field(_times_x(growth))
            return extension.annihilator({0: [field.one]}, {0: {0: rate}})
        if pair := composed(node):
            return self._composition(self.operator(pair[0]), pair[1])
        match node:
            case Function(data=(name,)) if name in _ROTATIONS and (
                slope := self.algebraic.slope(node.args[0])
            ):
                extension, rate = self.algebraic.in_field(_times_x(slope))
                back = [c * field(_ROTATIONS[name]) for c in rate]
                return extension.annihilator({0: [field.one]}, {0: {1: rate}, 1: {0: back}})
            case Function() if slope := self.algebraic.slope(node):
                extension, rate = self.algebraic.in_field(_times_x(slope))
                return extension.annihilator({0: [field.one]}, {0: {-1: rate}})
            case Product() if not self.algebraic.rational_factor(node):
                return dependence.of_product(field, *map(self.operator, node.args))
            case Quotient() if not self.algebraic.rational_factor(node):
                return self.operator(
                    Product(node.ring, (node.args[0], Power(node.ring, node.args[1:], (-1,))))
                )
            case Power(data=(int(k),)) if k > 1:
                halves = (algebra.power(node.args[0], e) for e in (k // 2, k - k // 2))
                return dependence.of_product(field, *map(self.operator, halves))
            case Hypergeometric(data=(rise, fall, _)):
                return self._given((node.ring.one,), [fall, [node.ring.neg(c) for c in rise]])
            case Recurrence(data=(head, rows)):
                return self._given(head, rows)
            case Zeta(data=(1, b)) if abs(b) <= dependence.MAX_ORDER:
                # A polylogarithm, whose term n is n^b.
                late, early = (univariate.polynomial(self.p, [-k, 1]) ** abs(b) for k in (b >= 0, b < 0))
                return Operator.of_recurrence(self.p, [late, -early], [0, 1])
            case Hadamard() | Laplace() | Borel():
                return of_termwise(field, node, list(map(self.operator, node.args)))
        return LinearSystem(self.algebraic, self.operator).solve(node)

    def _composition(self, outer: Operator, g: Node) -> Operator:
        """With Y_i = (θ^i f)(g), the chain rule reads θY_i = (θg / g) Y_(i+1)."""
        field, point = self.algebraic.in_field(g)
        rate = field.quotient(field.theta(point), point)

        def reduced(i: int) -> dict[int, list[Ratio]]:
            return {j: field.at(c, point) for j, c in dependence.reduced(self.field, outer, i).items()}

        rules = {
            i: {j: field.product(rate, c) for j, c in reduced(i + 1).items()} for i in range(outer.order)
        }
        return field.annihilator(reduced(0), rules)

    def _given(self, head: Sequence[Element], rows: Sequence[Sequence[Element]]) -> Operator:
        """After `head`, the sum of rows[j](n - j) a(n - j) is 0."""
        self.meter.spend(2000 * (len(head) + 10) * sum(map(len, rows)))
        scale = lcm(*(int(c.denominator) for row in rows for c in row))
        weights = (univariate.polynomial(self.p, (c * scale for c in row)) for row in rows)
        return Operator.of_recurrence(
            self.p, [translated(self.p, w, -j) for j, w in enumerate(weights)], head
        )


def _times_x(node: Node) -> Node:
    return Product(node.ring, (sources.polynomial(node.ring, {1: node.ring.one}), node))
