"""Linear algebra over the rational functions, from which differential equations and recurrences come.

A `Combination` is a sum of rational functions times some symbols, which stand for series. Once the derivative of
each symbol is a combination, so are all derivatives of a combination, and they must become dependent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice, product
from typing import TypeAlias

from relaxed import schemes
from relaxed.relations.operators import Operator
from relaxed.rings import dense
from relaxed.rings.linear.univariate import Polynomial, Ratio, RationalFunctions, TooLargeError

Symbol: TypeAlias = tuple[int, int]
Combination: TypeAlias = dict[Symbol, Ratio]
Rule: TypeAlias = Callable[[Symbol], Combination]

ONE: Symbol = 0, -1
"""The series 1."""

MAX_ORDER = 64


def total(terms: Iterable[tuple[Symbol, Ratio]]) -> Combination:
    result: Combination = {}
    for symbol, c in terms:
        result[symbol] = result[symbol] + c if symbol in result else c
    return {symbol: c for symbol, c in result.items() if c}


def scaled(factor: Ratio, f: Combination) -> Iterator[tuple[Symbol, Ratio]]:
    return ((symbol, factor * c) for symbol, c in f.items())


def theta(f: Combination, rule: Rule) -> Combination:
    """x d/dx of a combination, given that of each symbol."""
    moved = (term for symbol, c in f.items() if symbol != ONE for term in scaled(c, rule(symbol)))
    return total(chain(((symbol, c.theta()) for symbol, c in f.items()), moved))


def first_dependence(
    field: RationalFunctions, f: Combination, step: Callable[[Combination], Combination]
) -> list[Ratio]:
    """r, c_0, ..., c_k for the least k such that the sum of c_i step^i(f) is the rational function r."""
    echelon: list[tuple[Symbol, Combination]] = []
    for k in range(MAX_ORDER + 1):
        # The symbols (-1, i) record how the row was made.
        row = {**f, (-1, k): field.one}
        for pivot, known in echelon:
            if pivot in row:
                row = total(chain(row.items(), scaled(-row[pivot] / known[pivot], known)))
        if not (left := [symbol for symbol in row if symbol[0] >= 0 and symbol != ONE]):
            return [row.get(symbol, field.zero) for symbol in (ONE, *((-1, i) for i in range(k + 1)))]
        echelon.append((min(left, key=lambda symbol: len(row[symbol].top) + len(row[symbol].bottom)), row))
        f = step(f)
    raise TooLargeError


def _operator(field: RationalFunctions, ratios: Sequence[Ratio]) -> Operator:
    rest, *by_theta = field.cleared(ratios)
    return Operator.of(field.characteristic, by_theta, rest)


def annihilator(field: RationalFunctions, f: Combination, rule: Rule) -> Operator:
    rule = cache(rule)
    return _operator(field, first_dependence(field, f, lambda g: theta(g, rule)))


def reduced(field: RationalFunctions, operator: Operator, i: int) -> dict[int, Ratio]:
    """θ^i f for i up to the order, by the θ^j f below the order. j = -1 stands for the series 1."""
    if i < operator.order:
        return {i: field.one}
    *lower, lead = operator.by_theta
    return {j: field.of(c, lead) for j, c in enumerate([operator.rest, *(-c for c in lower)], -1) if c}


def of_product(field: RationalFunctions, left: Operator, right: Operator) -> Operator:
    """The symbol (i + 1, j) is θ^i f times θ^j g."""

    def rule(symbol: Symbol) -> Combination:
        i, j = symbol[0] - 1, symbol[1]
        first = reduced(field, left, i + 1) if i >= 0 else {}
        second = reduced(field, right, j + 1) if j >= 0 else {}
        return total(
            [*(((k + 1, j), c) for k, c in first.items()), *(((i + 1, k), c) for k, c in second.items())]
        )

    pairs = product(reduced(field, left, 0).items(), reduced(field, right, 0).items())
    return annihilator(field, {(i + 1, j): a * b for (i, a), (j, b) in pairs}, rule)


def of_termwise_product(field: RationalFunctions, *recurrences: Sequence[Polynomial]) -> list[Ratio]:
    """The c_k(n) with the sum of c_k(n) a(n + k) b(n + k) zero. The symbol (i, j) is a(n + i) b(n + j).

    Each recurrence is given by its q_j, with the sum of q_j(n) a(n + j) zero.
    """
    ends = [{j: field.of(-c, lead) for j, c in enumerate(lower) if c} for *lower, lead in recurrences]

    def following(which: int, i: int) -> dict[int, Ratio]:
        return {i + 1: field.one} if i + 2 < len(recurrences[which]) else ends[which]

    def step(f: Combination) -> Combination:
        moved = ((c.shifted(), following(0, i), following(1, j)) for (i, j), c in f.items())
        return total(((i, j), c * a * b) for c, u, v in moved for i, a in u.items() for j, b in v.items())

    return first_dependence(field, {(0, 0): field.one} if all(ends) else {}, step)[1:]


def eliminated(field: RationalFunctions, rows: list[Combination], target: int) -> Operator | None:
    """The equation of one series, from combinations that vanish. The symbol (v, i) is θ^i of series v >= 1.

    Euclid's algorithm on the operators in one series leaves it in a single row, which is then dropped.
    """

    def order(row: Combination, v: int) -> int:
        return max((i for u, i in row if u == v), default=-1)

    def derivatives(row: Combination) -> Iterator[Combination]:
        while True:
            yield row
            row = theta(row, lambda symbol: {(symbol[0], symbol[1] + 1): field.one})

    def remainder(row: Combination, pivot: Combination, v: int) -> Combination:
        low = order(pivot, v)
        if order(row, v) > MAX_ORDER:
            raise TooLargeError
        for i, multiple in reversed(
            list(enumerate(islice(derivatives(pivot), order(row, v) - low + 1), low))
        ):
            if (v, i) in row:
                row = total(chain(row.items(), scaled(-row[v, i] / multiple[v, i], multiple)))
        return total(scaled(field.one / row[max(row)], row)) if row else row

    holding: list[Combination] = []
    for v in [*sorted({u for row in rows for u, _ in row} - {0, target}, reverse=True), target]:
        while (
            len(holding := sorted((row for row in rows if order(row, v) >= 0), key=lambda r: order(r, v))) > 1
        ):
            rows = [row for row in rows if order(row, v) < 0]
            rows += [holding[0], *(remainder(row, holding[0], v) for row in holding[1:])]
        rows = [row for row in rows if order(row, v) < 0]
    if not holding:
        return None
    [row] = holding
    parts = (row.get((target, i), field.zero) for i in range(order(row, target) + 1))
    return _operator(field, [-row.get(ONE, field.zero), *parts])


class FunctionField:
    """The rational functions of x and y, where P(x, y) = 0 is irreducible. An element is a list by powers of y."""

    def __init__(self, base: RationalFunctions, equation: Sequence[Polynomial]) -> None:
        self.base, self.modulus = base, [base.of(c, equation[-1]) for c in equation]
        self.y = self.reduced([base.zero, base.one])
        along_x = self.reduced([-c.theta() for c in self.modulus])
        self.slope = self.quotient(along_x, dense.derivative(base, self.modulus))
        """θy."""

    def reduced(self, f: Sequence[Ratio]) -> list[Ratio]:
        return dense.divide(self.base, f, self.modulus)[1]

    def product(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        return self.reduced(dense.product(self.base, f, g))

    def quotient(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        if not g:
            raise ZeroDivisionError
        return self.product(f, dense.inverse_modulo(self.base, g, self.modulus))

    def theta(self, f: Sequence[Ratio]) -> list[Ratio]:
        moved = self.product(dense.derivative(self.base, f), self.slope)
        return self._sum([c.theta() for c in f], moved)

    def _sum(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        return dense.trim(
            self.base, [*(a + b for a, b in zip(f, g, strict=False)), *f[len(g) :], *g[len(f) :]]
        )

    def at(self, f: Ratio, g: Sequence[Ratio]) -> list[Ratio]:
        """f(g)."""
        parts = ([[self.base(int(c))] for c in part.coeffs()] for part in (f.top, f.bottom))
        return self.quotient(*(schemes.horner(self._sum, self.product, [*part, []], g) for part in parts))

    def annihilator(
        self, start: Mapping[int, Sequence[Ratio]], rules: Mapping[int, Mapping[int, Sequence[Ratio]]]
    ) -> Operator:
        """Of the sum of start[j] Y_j, where θY_i is the sum of rules[i][j] Y_j, and Y_-1 = 1.

        The symbol (k, j) is y^k Y_j.
        """

        def spread(parts: Iterable[tuple[int, Sequence[Ratio]]]) -> Combination:
            return total(((k, j), c) for j, element in parts for k, c in enumerate(element))

        def rule(symbol: Symbol) -> Combination:
            k, i = symbol
            power = [self.base.zero] * k + [self.base.one]
            moved = ((j, self.product(power, c)) for j, c in rules.get(i, {}).items())
            return spread([(i, self.theta(power)), *moved])

        return annihilator(self.base, spread(start.items()), rule)
