"""A recurrence on the indices of a stream."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import Any, NamedTuple

from relaxed.expressions.forms import Form
from relaxed.relations.operators import Operator
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial, polynomial, translated

CHECKED_TERMS = 32


class Stepping(NamedTuple):
    """The sum of weights[j](i) a(i - j stride) is 0 from i = `first` on, but perhaps at the `singular` indices.

    Modulo p, those stand for their classes. At any other index the first weight is not zero.
    """

    p: int
    weights: Sequence[Polynomial]
    stride: int
    first: int
    singular: Sequence[int]

    @classmethod
    def of(cls, operator: Operator, form: Form) -> Stepping:
        """Index i has the exponent (i + shift) / ram."""
        p, (weights, end) = operator.p, operator.recurrence()
        degree = max(w.degree() for w in weights)
        stride = gcd(*(j for j, w in enumerate(weights) if w)) or 1
        scaled = (
            polynomial(p, (c * form.ram ** (degree - k) for k, c in enumerate(univariate.coefficients(w))))
            for w in weights[::stride]
        )
        weights = [translated(p, w, form.shift) for w in scaled]
        roots = univariate.rational_roots(p, weights[0])
        singular = [int(root) for root in roots if root.denominator == 1 and root >= 0]
        first = max(0, end * form.ram - form.shift + 1)
        return cls(p, univariate.primitive(weights), stride * form.ram, first, singular)

    @property
    def order(self) -> int:
        return len(self.weights) - 1

    @property
    def degree(self) -> int:
        return int(max(w.degree() for w in self.weights))

    def start(self, known: int, length: int, latest: int) -> int | None:
        """From where it gives the terms below `length`; None if that lies past both `known` and `latest`."""
        p = self.p
        last = (e + (length - 1 - e) // p * p if p else e for e in self.singular if e < length)
        start = max(known, self.first, max(last, default=-1) + 1)
        return start if start <= max(known, latest) else None

    def fits(self, terms: Sequence[Any]) -> bool:
        """Whether it holds on the first few known terms that it speaks of."""
        stop = min(len(terms), self.first + CHECKED_TERMS)
        for i in range(self.first, stop):
            indices = range(i, -1, -self.stride)
            total = sum(int(w(i)) * terms[k] for w, k in zip(self.weights, indices, strict=False))
            if (total % self.p if self.p else total) and (i % self.p if self.p else i) not in self.singular:
                return False
        return True

    def of_class(self, residue: int) -> list[Polynomial]:
        """The weights for the terms a(residue + m stride), as polynomials in m."""
        return [translated(self.p, w, residue, self.stride) for w in self.weights]

    def before(self, terms: Sequence[Any], residue: int, start: int) -> tuple[int, list[Any]]:
        """The first m of a class from index `start` on, and the terms before it, the last first."""
        m = -((residue - start) // self.stride)
        indices = (residue + (m - j) * self.stride for j in range(1, self.order + 1))
        return m, [terms[i] if i >= 0 else 0 for i in indices]
