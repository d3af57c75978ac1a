"""Rational functions of x and of some variables that stand for algebraic series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relaxed import schemes
from relaxed.rings import Element
from relaxed.rings.linear import univariate
from relaxed.rings.linear.resultants import Multivariate, Polynomials
from relaxed.rings.linear.univariate import Meter, Polynomial


class NoEquationError(Exception):
    """The way that an expression is built proves no equation of the kind sought."""


class Value(NamedTuple):
    """A quotient of polynomials in x and the variables. The denominator is not the zero series."""

    top: Multivariate
    bottom: Multivariate


class Arithmetic:
    """On values of one characteristic, at a metered cost."""

    def __init__(self, p: int, meter: Meter) -> None:
        self.p, self.meter, self.ring = p, meter, Polynomials(p, meter)

    def _constant(self, c: Element) -> Value:
        return Value(self.ring.in_x({0: c}), self.ring.one)

    def _sum(self, f: Value, g: Value) -> Value:
        times = self.ring.product
        top = times(f.top, g.bottom) + times(g.top, f.bottom)
        return Value(*self.ring.lowest_terms(top, times(f.bottom, g.bottom)))

    def _difference(self, f: Value, g: Value | None) -> Multivariate:
        """The numerator of f - g."""
        return f.top if g is None else self._sum(f, Value(-g.top, g.bottom)).top

    def _product(self, f: Value, g: Value) -> Value:
        return Value(*self.ring.lowest_terms(*map(self.ring.product, f, g)))

    def _power(self, f: Value, k: int) -> Value:
        if k < 0 and f.top.is_zero():
            raise NoEquationError
        if k < 0:
            f = Value(f.bottom, f.top)
        if k == 0:
            return Value(self.ring.one, self.ring.one)
        return schemes.power(lambda a, b: Value(*map(self.ring.product, a, b)), f, abs(k))

    def _at(self, equation: Sequence[Polynomial], x: Value, y: Value) -> Value:
        """P(x, y), where P is listed by powers of y."""
        values = []
        for c in equation:
            terms = {e: a for e, a in enumerate(univariate.coefficients(c)) if a}
            if x == (self.ring.x, self.ring.one):
                value = Value(self.ring.in_x(terms), self.ring.one)
            else:
                value = self._constant(0)
                for e, a in terms.items():
                    value = self._sum(value, self._product(self._constant(a), self._power(x, e)))
            values.append(value)
        return schemes.horner(self._sum, self._product, [*values, self._constant(0)], y)
