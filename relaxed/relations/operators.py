"""Linear differential equations with polynomial coefficients, written in θ = x d/dx, and their recurrences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from operator import add, mul
from typing import Any, NamedTuple

from relaxed import schemes
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial, polynomial


def transposed(p: int, polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """A polynomial in two variables, by powers of the other one."""
    columns = list(map(univariate.coefficients, polynomials))
    return [
        polynomial(p, (c[j] if j < len(c) else 0 for c in columns)) for j in range(max(map(len, columns)))
    ]


def residual(p: int, recurrence: Sequence[Polynomial], term: Callable[[Any], Any], n: Any) -> Any:
    """The sum of p_j(n) a(n - j): a `Fraction`, or a residue."""
    total = Fraction(0)
    for j, weight in enumerate(recurrence):
        if weight and (a := term(n - j)):
            value = sum(c * n**k for k, c in enumerate(univariate.coefficients(weight)))
            total += value * Fraction(int(a.numerator), int(a.denominator))
    return total.numerator * pow(total.denominator, -1, p) % p if p else total


class Operator(NamedTuple):
    """The sum of by_theta[i] θ^i f is `rest`, over QQ if p is 0 and else over GF(p). All are polynomials in x.

    The same equation is a recurrence: the sum of p_j(n) a(n - j) is the coefficient of x^n in `rest`.
    """

    p: int
    by_theta: Sequence[Polynomial]
    rest: Polynomial

    @classmethod
    def of(cls, p: int, by_theta: Iterable[Polynomial], rest: Polynomial) -> Operator:
        """Without a common factor, nor zeros at the end."""
        rest, *parts = univariate.primitive([rest, *by_theta])
        while not parts[-1]:
            parts.pop()
        return cls(p, parts, rest)

    @classmethod
    def of_recurrence(cls, p: int, recurrence: Sequence[Polynomial], terms: Sequence[Any]) -> Operator:
        """For a power series whose recurrence holds past some first terms."""
        rest = [residual(p, recurrence, lambda n: terms[n] if n >= 0 else 0, n) for n in range(len(terms))]
        scale = lcm(*(c.denominator for c in rest))
        rows = [univariate.translated(p, weight, j) * scale for j, weight in enumerate(recurrence)]
        return cls.of(p, transposed(p, rows), polynomial(p, (c * scale for c in rest)))

    @property
    def order(self) -> int:
        return len(self.by_theta) - 1

    def recurrence(self) -> tuple[list[Polynomial], int]:
        """The p_j, of which the first is not zero; and the last n at which their sum may not vanish, or -1.

        That n is negative where the series has a pole.
        """
        rows = transposed(self.p, self.by_theta)
        skipped = next(j for j, row in enumerate(rows) if row)
        weights = [univariate.translated(self.p, row, -j) for j, row in enumerate(rows[skipped:])]
        return weights, max(-1, self.rest.degree() - skipped)

    def modulo(self, p: int) -> Operator:
        rest, *parts = (polynomial(p, univariate.coefficients(f)) for f in (self.rest, *self.by_theta))
        if not any(parts):
            raise ZeroDivisionError
        return Operator.of(p, parts, rest)

    def homogeneous(self) -> Operator:
        """With no `rest`: L f = R gives (R θ - θR) L f = 0."""
        if not self.rest:
            return self
        rest, zero = self.rest, self.rest * 0
        pairs = zip([*self.by_theta, zero], [zero, *self.by_theta], strict=True)
        slope = univariate.theta(rest)
        return Operator.of(
            self.p, (rest * (univariate.theta(c) + below) - slope * c for c, below in pairs), zero
        )

    def by_derivatives(self) -> list[Polynomial]:
        """The coprime c_i for which the sum of c_i f^(i) is 0."""
        found = schemes.by_derivatives(add, mul, self.homogeneous().by_theta)
        return univariate.primitive([c.left_shift(i) for i, c in enumerate(found)])
