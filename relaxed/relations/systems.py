"""The equation of a series that is linear in others."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain

from relaxed.expressions.arithmetic import Product, Quotient, Sum
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Derivative, Integral
from relaxed.relations import dependence
from relaxed.relations.algebraic import inner
from relaxed.relations.dependence import ONE, Combination
from relaxed.relations.fields import Fields
from relaxed.relations.operators import Operator
from relaxed.relations.values import NoEquationError
from relaxed.rings.linear import univariate


class LinearSystem:
    """Sums, rational multiples, derivatives, integrals and unknowns, as linear equations between a few series."""

    def __init__(self, algebraic: Fields, operator: Callable[[Node], Operator]) -> None:
        self.algebraic, self.operator, self.field = algebraic, operator, algebraic.field
        self.x = self.field.of(univariate.polynomial(algebraic.p, [0, 1]))
        self.known: dict[Node, Combination] = {}
        self.rows: list[Combination] = []
        self.count = 1

    def solve(self, node: Node) -> Operator:
        self._require(self._combination(node, is_root=True), {(1, 0): self.field.one})
        if (operator := dependence.eliminated(self.field, self.rows, 1)) is None:
            raise NoEquationError
        return operator

    def _require(self, left: Combination, right: Combination) -> None:
        self.rows.append(dependence.total(chain(left.items(), dependence.scaled(-self.field.one, right))))

    def _theta(self, f: Combination) -> Combination:
        return dependence.theta(f, lambda symbol: {(symbol[0], symbol[1] + 1): self.field.one})

    def _series(self, node: Node) -> Combination:
        self.count += 1
        self.known[node] = {(self.count, 0): self.field.one}
        return self.known[node]

    def _combination(self, node: Node, is_root: bool = False) -> Combination:
        if node not in self.known:
            with self.algebraic.deeper():
                self.known[node] = self._expanded(node, is_root)
        return self.known[node]

    def _expanded(self, node: Node, is_root: bool) -> Combination:
        algebraic, field, scaled = self.algebraic, self.field, dependence.scaled
        if (value := algebraic.rational(node)) is not None:
            return dependence.total([(ONE, value)])
        if same := inner(node):
            return self._combination(same)
        if node.is_unknown and algebraic.variables_of(node) is None:
            y = self._series(node)
            self._require(self._combination(node.args[0]), y if node.data[0] else {})
            return y
        match node:
            case Sum():
                pairs = zip(node.data, node.args, strict=True)
                return dependence.total(
                    t for c, f in pairs if c for t in scaled(field(c), self._combination(f))
                )
            case Product() | Quotient() if split := algebraic.rational_factor(node):
                return dependence.total(scaled(split[0], self._combination(split[1])))
            case Derivative(args=(f,)):
                return dependence.total(scaled(field.one / self.x, self._theta(self._combination(f))))
            case Integral(args=(f,)):
                y = self._series(node)
                self._require(self._theta(y), dependence.total(scaled(self.x, self._combination(f))))
                return y
        if is_root:
            raise NoEquationError
        operator, y = self.operator(node), self._series(node)
        left = dependence.total(((self.count, i), field.of(c)) for i, c in enumerate(operator.by_theta))
        self._require(left, dependence.total([(ONE, field.of(operator.rest))]))
        return y
