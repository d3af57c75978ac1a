"""How a series starts, worked out from its formula without building it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gmpy2 import mpfr, mpq

from relaxed.errors import SeriesError
from relaxed.power_series.type import Series
from relaxed.rings import QQ
from relaxed.text.values.numbers import as_exponent, rational
from relaxed.text.values.trends import Trend

inf = mpfr("inf")
"""Unlike the float, it can be added to an order of any length."""

DEPTH = 12
"""How many powers of the variable are read to see how a series starts."""

_NUMBERS = (mpq, int, Fraction)

MAX_POWER = 1 << 10
"""A first coefficient is not followed through a higher power, unless it is 1 or -1."""


@dataclass(slots=True, unsafe_hash=True)
class Lead:
    """first * x^order + O(x^rest). A `first` of None is not known: it may be 0, except in a divisor.

    The exponents may be `Trend`s, and then it stands for all the late members of a sum.
    """

    first: Any = None
    order: Any = 0
    rest: Any = 0

    def __add__(self, other: Any) -> Lead:
        a, b = self, lead(other)
        if a.order != b.order:
            a, b = (a, b) if a.order < b.order else (b, a)
            return Lead(a.first, a.order, min(a.rest, b.order))
        rest = min(a.rest, b.rest)
        if a.first is None or b.first is None:
            return Lead(None, a.order, rest)
        return Lead(a.first + b.first, a.order, rest) if a.first + b.first else Lead(None, rest, rest)

    def __mul__(self, other: Any) -> Lead:
        """A factor 0 leaves the order as it is, since the next member of a sum may have another factor."""
        a, b = self, lead(other) if other else Lead(None, 0, inf)
        first = None if a.first is None or b.first is None else a.first * b.first
        return Lead(first, a.order + b.order, min(a.rest + b.order, a.order + b.rest))

    def __pow__(self, exponent: Any) -> Lead:
        if not isinstance(exponent, (*_NUMBERS, Trend)):
            gain = (lead(exponent) * self.log()).order
            return Lead(mpq(1), 0, gain) if gain > 0 else Lead()
        if self.order == inf:
            return self if exponent > 0 else Lead()
        if self.first in (None, 1) and self.order == 0:
            return self
        exponent, first = exponent if isinstance(exponent, Trend) else as_exponent(exponent), self.first
        if first not in (None, 1):
            is_cheap = isinstance(exponent, int) and (first == -1 or abs(exponent) <= MAX_POWER)
            first = QQ.power(first, exponent) if is_cheap else None
        order = self.order * exponent
        return Lead(first, order, inf if self.rest == inf else order + self.rest - self.order)

    def __neg__(self) -> Lead:
        return self * -1

    def __sub__(self, other: Any) -> Lead:
        return self + -lead(other)

    def __rsub__(self, other: Any) -> Lead:
        return lead(other) - self

    def __truediv__(self, other: Any) -> Lead:
        return self * lead(other).__pow__(-1)

    def __rtruediv__(self, other: Any) -> Lead:
        return lead(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __call__(self, g: Lead) -> Lead:
        if g.order <= 0 or self.order == inf:
            return Lead()
        if g.order == inf:
            return Lead(self.first, 0, inf) if self.order == 0 else g
        first = Lead(self.first, 0, inf) * (g**self.order if self.order else 1)
        return first + Lead(None, self.rest * g.order, self.rest * g.order)

    def log(self) -> Lead:
        return Lead(None, self.rest, self.rest) if (self.first, self.order) == (1, 0) else Lead()

    def derivative(self, count: int) -> Lead:
        order = self.order - count
        if order < 0 <= self.order and not self.order % 1:
            order = 0
        return Lead(None, order, order)

    def integral(self) -> Lead:
        return Lead(None, self.order + 1, self.rest + 1)


CONSTANT = Lead(None, 0, inf)


def lead(value: Any) -> Lead:
    """Of a number, or of a series. One that cannot be read yet is taken to have no pole."""
    if isinstance(value, Lead):
        return value
    if isinstance(value, _NUMBERS):
        return Lead(mpq(value), 0, inf) if value else Lead(None, inf, inf)
    if isinstance(value, Series):
        with suppress(SeriesError):
            depth = DEPTH if value.prec is None else min(DEPTH, value.prec)
            (order, first), (rest, _), *_ = *value.terms(depth), (depth, None), (depth, None)
            number = None if first is None else rational(value, first)
            return Lead(number, order, rest)
    return Lead()
