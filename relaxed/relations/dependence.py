"""Linear algebra over the rational functions, from which differential equations and recurrences come.

A `Combination` is a sum of rational functions times some symbols, which stand for series. Once the derivative of
each symbol is a combination, so are all derivatives of a combination, and they must become dependent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, product
from typing import TypeAlias

from relaxed.relations.operators import Operator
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


def operator_of(field: RationalFunctions, ratios: Sequence[Ratio]) -> Operator:
    """From r, c_0, ..., c_k, with the sum of c_i θ^i f equal to r."""
    rest, *by_theta = field.cleared(ratios)
    return Operator.of(field.characteristic, by_theta, rest)


def annihilator(field: RationalFunctions, f: Combination, rule: Rule) -> Operator:
    rule = cache(rule)
    return operator_of(field, first_dependence(field, f, lambda g: theta(g, rule)))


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
