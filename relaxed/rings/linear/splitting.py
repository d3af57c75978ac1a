"""Far terms of a recurrence over the integers or the rationals, by binary splitting.

With v(n) = (a(n), ..., a(n - r + 1)), the recurrence reads q(n) v(n) = M(n) v(n - 1). A run of steps is one product
of integer matrices, taken as a balanced tree. Each run is about as long in bits as the terms, and is divided out
before the next, so memory stays near the size of the terms, and n steps cost O(r^3 M(n log n) log n).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from relaxed.limits import MAX_BITS
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial, TooLargeError

LEAF_DEGREE = 32
"""So many steps of degree 1 are multiplied once as polynomials, and then only evaluated."""

SHORTEST_RUN = 1 << 13
"""In bits."""

TELLING_STEPS = 1 << 12
"""After so many steps, the size of a term tells that of a later one."""


class State(NamedTuple):
    """The terms just before `stop`, the last first, over one denominator."""

    stop: int
    values: Sequence[Any]
    denominator: Any


class InexactError(ArithmeticError):
    def __init__(self, index: int) -> None:
        self.index = index


class _Run(NamedTuple):
    start: int
    matrix: Any
    divisor: Any
    halves: tuple[_Run, _Run] | None = None


class Splitting:
    """For a recurrence in which the sum of weights[j](n) a(n - j) is 0. Its order is at least 1."""

    def __init__(self, weights: Sequence[Polynomial]) -> None:
        self.lead, *others = weights
        self.others, self.order = [-w for w in others], len(others)
        self.degree = max(w.degree() for w in weights)
        self.height = max(w.height_bits() for w in weights)
        self.leaf = max(LEAF_DEGREE // max(self.degree, 1), 1)
        rows = [[univariate.polynomial(0, [i == j]) for j in range(self.order)] for i in range(self.order)]
        self.divisor = univariate.polynomial(0, [1])
        for k in range(self.leaf):
            lead, *factors = (univariate.translated(0, w, k) for w in (self.lead, *self.others))
            first = [sum(f * row[j] for f, row in zip(factors, rows, strict=True)) for j in range(self.order)]
            rows, self.divisor = [first, *([lead * c for c in row] for row in rows[:-1])], self.divisor * lead
        self.entries = [c for row in rows for c in row]

    def advance(self, state: State, stop: int, is_checked: bool = False) -> State:
        """The state at `stop`, where the first weight has no root on the way.

        If `is_checked`, the first term that is no integer raises `InexactError`. `TooLargeError` comes as soon as
        the last term is seen to be past the limit.
        """
        n, values, denominator = (
            state.stop,
            list(map(flint.fmpz, state.values)),
            flint.fmpz(state.denominator),
        )
        while n < stop:
            bits = max(c.bit_length() for c in (denominator, *values))
            if n >= TELLING_STEPS and bits * (stop / n) > MAX_BITS:
                raise TooLargeError
            step = self.degree * n.bit_length() + self.height
            leaves = min((stop - n) // self.leaf, max(bits, SHORTEST_RUN) // (step * self.leaf) + 1)
            if leaves:
                run = self._product(n, leaves, is_checked)
                if is_checked:
                    self._check(run, values)
                values, divisor, n = self._applied(run, values), run.divisor, n + leaves * self.leaf
            else:
                divisor = self.lead(n)
                if is_checked and self._next(n, values) % divisor:
                    raise InexactError(n)
                values, n = [self._next(n, values), *(c * divisor for c in values[:-1])], n + 1
            values, divisor = _cancelled(values, divisor)
            denominator *= divisor
        return State(stop, values, denominator)

    def _next(self, n: int, values: Sequence[Any]) -> Any:
        return sum(w(n) * c for w, c in zip(self.others, values, strict=True))

    def _applied(self, run: _Run, values: Sequence[Any]) -> list[Any]:
        return list((run.matrix * flint.fmpz_mat(self.order, 1, list(values))).entries())

    def _product(self, start: int, leaves: int, keeps_parts: bool) -> _Run:
        if leaves == 1:
            n = flint.fmpz(start)
            return _Run(
                start, flint.fmpz_mat(self.order, self.order, [c(n) for c in self.entries]), self.divisor(n)
            )
        half = leaves // 2
        left = self._product(start, half, keeps_parts)
        right = self._product(start + half * self.leaf, leaves - half, keeps_parts)
        parts = (left, right) if keeps_parts else None
        return _Run(start, right.matrix * left.matrix, left.divisor * right.divisor, parts)

    def _check(self, run: _Run, values: Sequence[Any]) -> None:
        """Whether each division of a run is exact depends only on the terms before it modulo all its divisors.

        So the terms are reduced on the way down the tree, and are small at its leaves: a remainder tree.
        """
        values = [c % run.divisor for c in values]
        if run.halves:
            left, right = run.halves
            self._check(left, values)
            self._check(right, [c // left.divisor for c in self._applied(left, values)])
            return
        for n in range(run.start, run.start + self.leaf):
            term, remainder = divmod(self._next(n, values), self.lead(n))
            if remainder:
                raise InexactError(n)
            values = [term, *values[:-1]]


def _cancelled(values: Sequence[Any], divisor: Any) -> tuple[list[Any], Any]:
    quotients, remainders = zip(*(divmod(c, divisor) for c in values), strict=True)
    if not any(remainders):
        return list(quotients), 1
    common = reduce(lambda a, b: a.gcd(b), remainders, divisor)
    return [c // common for c in values], divisor // common
