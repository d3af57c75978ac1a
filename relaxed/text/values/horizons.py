"""The order of all late members of an infinite sum or product at once, by an estimate with a `Trend` as the index."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from contextlib import suppress
from math import factorial, prod
from typing import Any

from gmpy2 import mpq

from relaxed.errors import SeriesError
from relaxed.text.syntax.tree import Tree
from relaxed.text.values.leading import CONSTANT, Lead, inf, lead
from relaxed.text.values.numbers import OPERATORS
from relaxed.text.values.scope import Scope
from relaxed.text.values.trends import Trend, degree

MAX_HORIZON, MAX_DEGREE = 10_000, 24

RISING = frozenset(
    "factorial binomial floor ceiling round prime primepi min max fibonacci lucas pell catalan motzkin bell "  # noqa: SIM905
    "numbpart".split()
)
"""The functions that are taken to rise with their arguments."""

_OPAQUE = ("apply", "let", "fraction", "match", "require", "compare")

_Indices = Mapping[str, Any]


class Horizon:
    """Past member `first`, every comparison in the estimate of member j goes one way, and no exponent turns.

    The order is then the polynomial `formula`, if that is not None. `is_sure` is false if an exponent is no polynomial
    and may fall, if the order falls for ever, or if `first` would be past the limit.
    """

    def __init__(self, estimate: Scope, tree: Tree, start: int, step: int) -> None:
        self.estimate, self.j = estimate, Trend([0, 1], self._settle)
        self.first, self.is_sure, self.is_exact = 0, True, True
        try:
            member = self._start(tree.inner[0], {tree.data.letter: start + step * self.j})
            order = self._straight((member - 1 if tree.data.kind == "prod" else member).order)
        except RecursionError:
            order, self.is_sure = 0, False
        is_polynomial = isinstance(order, Trend)
        self.is_sure &= not is_polynomial or order.coefficients[-1] > 0
        self.formula: Trend | None = order if is_polynomial and self.is_sure and self.is_exact else None

    def _settle(self, p: Trend) -> None:
        if not p.keeps_sign(self.first):
            first = bisect_left(range(MAX_HORIZON), True, self.first, key=p.keeps_sign)
            self.is_sure &= first < MAX_HORIZON
            self.first = first if first < MAX_HORIZON else self.first

    def _straight(self, p: Any) -> Any:
        """Go on to where p turns no more."""
        if degree(p) > MAX_DEGREE:
            self.is_sure = False
            return self.j
        if degree(p) > 1:
            self._settle(p.shifted(1) - p)
        return p

    def _start(self, tree: Tree, indices: _Indices) -> Lead:
        return lead(_unknown(self._value(tree, indices)))

    def _value(self, tree: Tree, indices: _Indices) -> Any:
        """A number, a `Trend` or a `Lead`."""
        operation = tree.operation
        if tree.names.isdisjoint(indices):
            return outcome(self.estimate, tree)
        if operation == "name":
            return indices[tree.data]
        values = [self._value(operand, indices) for operand in tree.operands]
        if operation == "repeated":
            return self._repeated(tree, values, indices)
        if operation == "apply" and (found := self._formula_of(tree.data, values)):
            return self._value(*found)
        if any(map(degree, values)) and (p := _polynomial(tree, values)) is not None:
            return p
        if operation not in _OPAQUE:
            with suppress(SeriesError):
                return self._combined(tree, values, indices)
        self.is_exact = False
        return Lead()

    def _combined(self, tree: Tree, values: list[Any], indices: _Indices) -> Any:
        operation, starts = tree.operation, list(map(_unknown, values))
        if (
            operation in ("^", "call")
            and all(map(_is_constant, starts))
            and any(type(v) is Lead for v in starts)
        ):
            return CONSTANT
        if operation == "^":
            return self._power(lead(starts[0]), values[1], tree.operands[1], indices)
        if operation == "/":
            self._divides(lead(starts[1]))
        if operation in OPERATORS:
            return self.estimate.combine(operation, *starts)
        return getattr(self.estimate, operation)(tree, *starts)

    def _power(self, base: Lead, exponent: Any, tree: Tree, indices: _Indices) -> Lead:
        """An exponent that is no polynomial counts as j."""
        if base.order != 0 and not isinstance(exponent, mpq | Trend):
            self.is_sure &= self._rises(tree, indices)
            self.is_exact, exponent = False, self.j
        if not isinstance(exponent, mpq | Trend) or (base.first is None and exponent < 0):
            self._divides(base)
        result = base ** (self._straight(exponent) if base.order != 0 else exponent)
        return result if degree(result.order) <= MAX_DEGREE else Lead(None, self._straight(result.order), inf)

    def _divides(self, divisor: Lead) -> None:
        """In some member a first coefficient that is not known may be 0, and the quotient lower."""
        self.is_exact &= divisor.first is not None or divisor.rest == inf

    def _formula_of(self, name: str, arguments: list[Any]) -> tuple[Tree, _Indices] | None:
        """That of a helper which is nothing more, with the values of its letters."""
        helper = self.estimate.world.helpers.get(name)
        if helper is None or helper.table or len(helper.rules) > 1:
            return None
        rule = helper.rules[0]
        if (
            rule.guards
            or rule.is_implicit
            or rule.body.holds("apply")
            or len(rule.patterns) != len(arguments)
        ):
            return None
        bound = rule.binding(arguments)
        return None if bound is None else (rule.body, bound)

    def _repeated(self, tree: Tree, bounds: list[Any], indices: _Indices) -> Lead:
        """An inner sum or product is judged by its members at the ends.

        That is exact for a product whose factors are free of the outer indices, and end up with the order 0.
        """
        kind, letter, domain = tree.data
        ends = [end if isinstance(end, mpq | Trend) else self.j for end in bounds] or [mpq(0)]
        if domain == "divisors":
            ends.insert(0, mpq(1))
        starts = [self._start(tree.inner[0], {**indices, letter: end}) for end in ends]
        if kind == "sum" or len(ends) < 2:
            self.is_exact = False
            return Lead(None, order := min(start.order for start in starts), order)
        (low, high), (a, b) = ends, starts
        is_free = all((part.names - {letter}).isdisjoint(indices) for part in tree.inner)
        is_growing = domain == "range" and isinstance(bounds[0], mpq) and high is bounds[1] and high > low
        self.is_exact &= is_free and is_growing and a.order == b.order == 0
        order = (
            0
            if inf in (a.order, b.order)
            else self._straight((a.order + b.order) * (high - low + 1) * mpq(1, 2))
        )
        return (
            Lead(a.first, 0, min(a.rest, b.rest))
            if a.first == b.first == 1 and not order
            else Lead(None, order, order)
        )

    def _rises(self, tree: Tree, indices: _Indices) -> bool:
        if isinstance(value := self._value(tree, indices), mpq | Trend):
            return bool(self._straight(value) >= 0)
        operation, operands = tree.operation, tree.operands
        if operation in ("-", "/"):
            return isinstance(self._value(operands[1], indices), mpq) and self._rises(operands[0], indices)
        is_rising = operation in ("+", "*", "^", "bracket") or (operation == "call" and tree.data in RISING)
        return is_rising and all(self._rises(operand, indices) for operand in operands)


def outcome(estimate: Scope, tree: Tree) -> Any:
    """The value, of which nothing is known after an error."""
    try:
        return estimate.run(tree)
    except SeriesError:
        return Lead()


def _unknown(value: Any) -> Any:
    """As a coefficient, a polynomial in j is just some number."""
    return CONSTANT if isinstance(value, Trend) else value


def _is_constant(value: Any) -> bool:
    return isinstance(value, mpq) or (isinstance(value, Lead) and value.rest == inf and value.order == 0)


def _polynomial(tree: Tree, values: list[Any]) -> Any:
    """The result of an operation on polynomials and numbers, if it is one."""
    if not all(isinstance(value, mpq | Trend) for value in values):
        return None
    match tree.data if tree.operation == "call" else tree.operation, values:
        case "negative", [p]:
            return -p
        case "floor" | "ceiling", [p] if all(c.denominator == 1 for c in p.coefficients):
            return p
        case "abs", [p]:
            return max(p, -p)
        case "+" | "-" | "*" as sign, [p, q] if degree(p) + degree(q) * (sign == "*") <= MAX_DEGREE:
            return OPERATORS[sign](p, q)
        case "/", [p, mpq() as c] if c:
            return p * (1 / c)
        case "^", [p, mpq() as c] if c in range(MAX_DEGREE // degree(p) + 1):
            return prod([p] * int(c), start=mpq(1))
        case "binomial", [p, mpq() as c] if c in range(MAX_DEGREE // degree(p) + 1):
            return prod((p - i for i in range(int(c))), start=mpq(1, factorial(int(c))))
    return None
