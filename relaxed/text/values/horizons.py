"""How far to look for a low member of an infinite sum or product, from the polynomials in its exponents."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import zip_longest
from math import factorial, inf
from typing import Any

from gmpy2 import mpq

from relaxed import schemes
from relaxed.text.syntax.tree import Tree

MAX_HORIZON, MAX_DEGREE = 10_000, 24

RISING = frozenset(
    "factorial binomial floor ceiling round prime primepi min max fibonacci lucas pell catalan motzkin bell "  # noqa: SIM905
    "numbpart".split()
)
"""The functions that are taken to rise with their arguments."""

_Polynomial = list[Any]
"""In the number j of a member: the coefficients from the constant on, of which the last is not 0."""

_Indices = Mapping[str, _Polynomial]


def _plus(p: _Polynomial, q: _Polynomial, factor: Any = 1) -> _Polynomial:
    total = [a + factor * b for a, b in zip_longest(p, q, fillvalue=0)]
    while total and not total[-1]:
        total.pop()
    return total


def _times(p: _Polynomial, q: _Polynomial) -> _Polynomial:
    return reduce(lambda total, c: _plus([0, *total], q, c), reversed(p), _Polynomial())


def _shifted(p: _Polynomial, by: int) -> _Polynomial:
    return schemes.horner(_plus, _times, [*([c] for c in p), []], [by, 1])


class Horizon:
    """From member `first` on, the order of each part of a member is one polynomial in j that turns no more.

    A polynomial keeps its sign from J on if the coefficients of p(J + j) have one sign. That settles which side of a
    sum is the lower, and, applied to p(j + 1) - p(j), which way an order goes. `is_sure` is false if an exponent is
    no polynomial and may fall, if the order falls for ever, or if `first` would be past the limit.
    """

    def __init__(
        self, tree: Tree, start: int, step: int, value: Callable[[Tree], Any], order: Callable[[Tree], Any]
    ) -> None:
        """`value` and `order` are for the parts that are free of the index; a series has the value None."""
        self.value, self.order = value, order
        self.first, self.is_sure = 0, True
        try:
            found = self._order(tree.inner[0], {tree.data.letter: [start, step]})
        except RecursionError:
            self.is_sure = False
        else:
            self.is_sure &= len(found) < 2 or found[-1] > 0

    def _settle(self, p: _Polynomial) -> None:
        """Go on to where p keeps its sign."""

        def keeps_sign(j: int) -> bool:
            return all(c * p[-1] >= 0 for c in _shifted(p, j))

        if len(p) > 1 and not keeps_sign(self.first):
            first = bisect_left(range(MAX_HORIZON), True, self.first, key=keeps_sign)
            self.is_sure &= first < MAX_HORIZON
            self.first = first if first < MAX_HORIZON else self.first

    def _straight(self, p: _Polynomial) -> _Polynomial:
        if len(p) > MAX_DEGREE:
            self.is_sure = False
            return [0, 1]
        if len(p) > 2:
            self._settle(_plus(_shifted(p, 1), p, -1))
        return p

    def _lower(self, p: _Polynomial, q: _Polynomial) -> _Polynomial:
        self._settle(difference := _plus(p, q, -1))
        return q if difference and difference[-1] > 0 else p

    def _order(self, tree: Tree, indices: _Indices) -> _Polynomial:
        if tree.names.isdisjoint(indices):
            return [] if (order := self.order(tree)) in (0, inf) else [mpq(order)]
        if tree.operation == "repeated":
            return self._repeated(tree, indices)
        if tree.operation == "^":
            base = self._order(tree.operands[0], indices)
            return base and self._straight(_times(base, self._exponent(tree.operands[1], indices)))
        parts = [self._order(operand, indices) for operand in tree.operands]
        match tree.operation, parts:
            case "+" | "-", [p, q]:
                return self._lower(p, q)
            case "*" | "/" as sign, [p, q]:
                return self._straight(_plus(p, q, 1 if sign == "*" else -1))
            case "compose", [p, q]:
                return self._straight(_times(p, q))
            case "call", [p] if tree.data == "sqrt":
                return _plus([], p, mpq(1, 2))
            case "call", [p] if tree.data in ("sin", "tan", "sinh", "tanh", "asin", "atan", "lambertw"):
                return p
            case "negative" | "noted" | "bracket" | "derivative" | "integral", [p]:
                return p
        return []

    def _repeated(self, tree: Tree, indices: _Indices) -> _Polynomial:
        """An inner sum or product is judged by its members at the ends."""
        ends = [self._polynomial(end, indices) for end in tree.operands] or [[]]
        if tree.data.domain == "divisors":
            ends.insert(0, [1])
        ends = [[0, 1] if end is None else end for end in ends]
        orders = [self._order(tree.inner[0], {**indices, tree.data.letter: end or []}) for end in ends]
        if tree.data.kind == "sum" or len(ends) < 2:
            return reduce(self._lower, orders)
        count = _plus(_plus(ends[1] or [], ends[0] or [], -1), [1])
        return self._straight(_times(_plus([], _plus(*orders), mpq(1, 2)), count))

    def _exponent(self, tree: Tree, indices: _Indices) -> _Polynomial:
        """One that is no polynomial counts as j."""
        if (found := self._polynomial(tree, indices)) is None:
            self.is_sure &= self._rises(tree, indices)
            return [0, 1]
        return self._straight(found)

    def _rises(self, tree: Tree, indices: _Indices) -> bool:
        if (found := self._polynomial(tree, indices)) is not None:
            self._settle(self._straight(found))
            return not found or found[-1] > 0
        operation, operands = tree.operation, tree.operands
        if operation in ("-", "/"):
            divisor = self._polynomial(operands[1], indices)
            return divisor is not None and len(divisor) < 2 and self._rises(operands[0], indices)
        is_rising = operation in ("+", "*", "^", "bracket") or (operation == "call" and tree.data in RISING)
        return is_rising and all(self._rises(operand, indices) for operand in operands)

    def _polynomial(self, tree: Tree, indices: _Indices) -> _Polynomial | None:
        if tree.names.isdisjoint(indices):
            return None if (value := self.value(tree)) is None else _plus([], [value])
        match tree.operation, [self._polynomial(operand, indices) for operand in tree.operands]:
            case "name", _:
                return indices[tree.data]
            case "negative", [list(p)]:
                return _plus([], p, -1)
            case "+" | "-" as sign, [list(p), list(q)]:
                return _plus(p, q, 1 if sign == "+" else -1)
            case "*", [list(p), list(q)] if len(p) + len(q) <= MAX_DEGREE:
                return _times(p, q)
            case "/", [list(p), [c]]:
                return _plus([], p, 1 / mpq(c))
            case "^", [list(p), [c]] if c in range(MAX_DEGREE // max(len(p) - 1, 1)):
                return reduce(_times, [p] * int(c), [1])
            case "call", [list(p), [c]] if tree.data == "binomial" and c in range(
                MAX_DEGREE // (len(p) or 1)
            ):
                factors = (_plus(p, [-i]) for i in range(int(c)))
                return reduce(_times, factors, [mpq(1, factorial(int(c)))])
            case "call", [list(p)] if tree.data == "abs":
                self._settle(p)
                return _plus([], p, -1) if p and p[-1] < 0 else p
        return None
