"""Polynomials in the number j of a member of a sum, which compare as they do for all large j."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import total_ordering
from itertools import zip_longest
from math import inf
from operator import add, mul
from typing import Any

from gmpy2 import mpq

from relaxed.schemes import horner


@total_ordering
class Trend:
    """One that is not constant. A comparison tells `settle` of the difference, whose sign it has relied on."""

    def __init__(self, coefficients: Sequence[Any], settle: Callable[[Trend], None]) -> None:
        self.coefficients, self.settle = coefficients, settle

    def of(self, coefficients: Sequence[Any]) -> Any:
        """Another, or a number."""
        kept = [int(c) if c.denominator == 1 else c for c in coefficients]
        while len(kept) > 1 and not kept[-1]:
            kept.pop()
        return Trend(kept, self.settle) if len(kept) > 1 else mpq(kept[0])

    def __call__(self, j: Any) -> Any:
        return horner(add, mul, self.coefficients, j)

    def shifted(self, by: int) -> Any:
        return self(self.of([by, 1]))

    def keeps_sign(self, j: int) -> bool:
        """It has no root past j if the coefficients of p(j + t) have one sign."""
        return all(c * self.coefficients[-1] >= 0 for c in self.shifted(j).coefficients)

    def __add__(self, other: Any) -> Any:
        if (theirs := _coefficients(other)) is None:
            return other if other == inf else NotImplemented
        return self.of([a + b for a, b in zip_longest(self.coefficients, theirs, fillvalue=0)])

    def __mul__(self, other: Any) -> Any:
        """An infinite order is only ever multiplied by a positive one."""
        if (theirs := _coefficients(other)) is None:
            return other if other == inf else NotImplemented
        product = [0] * (len(self.coefficients) + len(theirs) - 1)
        for i, a in enumerate(self.coefficients):
            for k, b in enumerate(theirs, i):
                product[k] += a * b
        return self.of(product)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def _excess(self, other: Any) -> Any:
        """A number with the sign of the difference."""
        if _coefficients(other) is None:
            return -other
        if not isinstance(difference := self - other, Trend):
            return difference
        self.settle(difference)
        return difference.coefficients[-1]

    def __eq__(self, other: object) -> bool:
        return not self._excess(other)

    def __lt__(self, other: Any) -> bool:
        return bool(self._excess(other) < 0)

    def __bool__(self) -> bool:
        return self != 0

    __hash__ = None  # type: ignore[assignment]


def _coefficients(value: Any) -> Sequence[Any] | None:
    if isinstance(value, Trend):
        return value.coefficients
    return [mpq(value)] if isinstance(value, int | mpq | Fraction) else None


def degree(value: Any) -> int:
    return len(value.coefficients) - 1 if isinstance(value, Trend) else 0
