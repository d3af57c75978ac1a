"""f(g) from a linear differential equation of f, which may be singular at 0.

Let θ = t d/dt and ϑ = x d/dx. With u = g / ϑg, the chain rule says (θf)(g) = u ϑ(f(g)), and u is a power
series with u(0) = 1/v, where v is the valuation of g. So f(g) satisfies an equation with series coefficients.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from relaxed import schemes
from relaxed.errors import DomainError
from relaxed.truncated import newton, vectors
from relaxed.truncated.gauge import continue_by_gauge
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.singular import SingularSystem
from relaxed.truncated.triangular import Substitution, Term
from relaxed.truncated.vectors import Vector


@dataclass(frozen=True)
class ChainRule:
    """f(g) mod x^prec, where the sum of p_j θ^j f is 0, and some p_j(0) is not.

    `operator` holds the p_j(g), and `unit` is g / x^v; v unit(0) must be invertible. `head(n)` is f(g) mod x^n
    by other means, for the terms up to the last one that the equation leaves free.
    """

    operator: list[PolyMatrix]
    unit: PolyMatrix
    valuation: int
    head: Callable[[int], PolyMatrix]
    prec: int

    def substitute(self, block: int | None = None) -> PolyMatrix:
        """By `Substitution` on the scalar equation: O(r M(prec) log prec + r^2 M(prec)) at order r."""
        ring, prec = self.unit.ring, self.prec
        u = newton.quotient(self.unit, self._slope, prec)
        zero = PolyMatrix.zero(ring)
        total, power = self.operator[:1], [PolyMatrix.identity(ring)]
        for p in self.operator[1:]:
            # Operators are lists by powers of ϑ, and ϑ e = e ϑ + ϑ(e).
            raised = zip([zero, *power], [*power, zero], strict=True)
            power = [u.times(lower + e.weighted(self._exponents), prec) for lower, e in raised]
            total = [c + p.times(e, prec) for c, e in zip([*total, zero], power, strict=True)]
        terms, weights = [], vectors.filled(ring, ring.one, prec)
        for c in total:
            terms.append(Term(c, weights))
            weights = vectors.scale(ring, weights, self._exponents)
        return Substitution(terms, prec, block).solve(zero, self._start)

    def newton(self) -> PolyMatrix:
        """By a gauge transformation of the system of the (θ^j f)(g): O(MM(r, prec) + r^3 prec)."""
        ring, prec, start = self.unit.ring, self.prec, [self._start]
        *lower, leading = self.operator
        if not ring.is_unit(leading.constant_term):
            raise DomainError('method "newton" needs 0 to be at worst a regular singular point; use "dac"')
        known = len(self._start)
        u = newton.quotient(self.unit, self._slope, known)
        for _ in lower[1:]:
            start.append(u.times(start[-1].weighted(self._exponents), known))
        h = newton.quotient(self._slope, self.unit, prec)
        scale = newton.quotient(h, leading, prec)
        a = PolyMatrix.companion(h, [-scale.times(p, prec) for p in lower])
        system = SingularSystem(a, PolyMatrix.zero(ring, a.rows), 1, ring.one, prec)
        return continue_by_gauge(system, PolyMatrix.from_entries([[f] for f in start]).padded(known)).row(0)

    @cached_property
    def _exponents(self) -> Vector:
        return vectors.integers(self.unit.ring, 0, self.prec)

    @cached_property
    def _slope(self) -> PolyMatrix:
        """ϑg / x^v."""
        v = self.valuation
        return self.unit.weighted(vectors.integers(self.unit.ring, v, v + len(self.unit)))

    @cached_property
    def _start(self) -> PolyMatrix:
        """The terms up to the last n that makes the pivot, the sum of p_j(0) (n/v)^j, singular."""
        ring = self.unit.ring
        points = vectors.times(ring, self._exponents, ring.div(ring.one, ring(self.valuation)))
        constants = [vectors.filled(ring, p.constant_term, self.prec) for p in self.operator]
        pivots = schemes.horner(partial(vectors.add, ring), partial(vectors.scale, ring), constants, points)
        known = max(1, vectors.singular_reach(ring, pivots))
        return self.head(known).padded(known)
