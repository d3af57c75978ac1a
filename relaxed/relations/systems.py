"""The equation of a series that is linear in others."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain

from relaxed.expressions.arithmetic import Product, Quotient, Sum
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Derivative, Integral
from relaxed.relations import dependence
from relaxed.relations.algebraic import inner
from relaxed.relations.dependence import ONE, Combination, scaled, total
from relaxed.relations.fields import Fields
from relaxed.relations.operators import Operator
from relaxed.relations.values import NoEquationError
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import TooLargeError

TARGET = 1
"""The number of the series whose equation is sought. The symbol (v, i) is θ^i of series v."""


def _order(row: Combination, v: int) -> int:
    return max((i for u, i in row if u == v), default=-1)


def _holding(rows: Iterable[Combination], v: int) -> list[Combination]:
    """The rows that hold series v, by rising order in it."""
    return sorted((row for row in rows if _order(row, v) >= 0), key=lambda row: _order(row, v))


class LinearSystem:
    """Sums, rational multiples, derivatives, integrals and unknowns, as linear equations between a few series."""

    def __init__(self, algebraic: Fields, operator: Callable[[Node], Operator]) -> None:
        self.algebraic, self.operator, self.field = algebraic, operator, algebraic.field
        self.x = self.field.of(univariate.polynomial(algebraic.p, [0, 1]))
        self.known: dict[Node, Combination] = {}
        self.rows: list[Combination] = []
        self.count = TARGET

    def solve(self, node: Node) -> Operator:
        """Euclid's algorithm on the operators in one series leaves it in a single row, which is then dropped."""
        self._require(self._combination(node, is_root=True), {(TARGET, 0): self.field.one})
        rows, zero = self.rows, self.field.zero
        for v in range(self.count, TARGET - 1, -1):
            while len(holding := _holding(rows, v)) > 1:
                rows = [row for row in rows if _order(row, v) < 0]
                rows += [holding[0], *(self._remainder(row, holding[0], v) for row in holding[1:])]
            rows = [row for row in rows if _order(row, v) < 0]
        if not holding:
            raise NoEquationError
        [row] = holding
        parts = (row.get((TARGET, i), zero) for i in range(_order(row, TARGET) + 1))
        return dependence.operator_of(self.field, [-row.get(ONE, zero), *parts])

    def _remainder(self, row: Combination, pivot: Combination, v: int) -> Combination:
        """The row less multiples of derivatives of the pivot, down to a lower order in series v than the pivot's."""
        low, high = _order(pivot, v), _order(row, v)
        if high > dependence.MAX_ORDER:
            raise TooLargeError
        multiples = {low: pivot}
        for i in range(low, high):
            multiples[i + 1] = self._theta(multiples[i])
        for i, multiple in reversed(multiples.items()):
            if (v, i) in row:
                row = total(chain(row.items(), scaled(-row[v, i] / multiple[v, i], multiple)))
        return total(scaled(self.field.one / row[max(row)], row)) if row else row

    def _require(self, left: Combination, right: Combination) -> None:
        self.rows.append(total(chain(left.items(), scaled(-self.field.one, right))))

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
        algebraic, field = self.algebraic, self.field
        if (value := algebraic.rational(node)) is not None:
            return total([(ONE, value)])
        if same := inner(node):
            return self._combination(same)
        if node.is_unknown and algebraic.variables_of(node) is None:
            y = self._series(node)
            self._require(self._combination(node.args[0]), y if node.data[0] else {})
            return y
        match node:
            case Sum():
                pairs = zip(node.data, node.args, strict=True)
                return total(t for c, f in pairs if c for t in scaled(field(c), self._combination(f)))
            case Product() | Quotient() if split := algebraic.rational_factor(node):
                return total(scaled(split[0], self._combination(split[1])))
            case Derivative(args=(f,)):
                return total(scaled(field.one / self.x, self._theta(self._combination(f))))
            case Integral(args=(f,)):
                y = self._series(node)
                self._require(self._theta(y), total(scaled(self.x, self._combination(f))))
                return y
        if is_root:
            raise NoEquationError
        operator, y = self.operator(node), self._series(node)
        left = total(((self.count, i), field.of(c)) for i, c in enumerate(operator.by_theta))
        self._require(left, total([(ONE, field.of(operator.rest))]))
        return y
