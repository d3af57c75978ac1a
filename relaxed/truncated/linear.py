"""Linear differential systems and equations at an ordinary point, with series or polynomial coefficients."""

from __future__ import annotations

from dataclasses import dataclass

from relaxed.rings import Ring
from relaxed.rings.linear.matrices import Rows
from relaxed.truncated import newton, vectors
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.triangular import Substitution, Term


@dataclass(frozen=True)
class System:
    """Y' = a Y + b and Y(0) = initial, mod x^prec. Y has one column for each solution wanted.

    With a `valuation` v, the unknown is x^v Y, the last term is x^(v-1) b, and `initial` is not used.
    """

    a: PolyMatrix
    b: PolyMatrix
    initial: Rows
    prec: int
    valuation: int = 0

    @property
    def ring(self) -> Ring:
        return self.a.ring

    @property
    def length(self) -> int:
        """How many terms the coefficients have."""
        return len(self.a)

    def substitute(self, block: int | None = None) -> PolyMatrix:
        """Solve x Y' - x a Y = x b by `Substitution`."""
        ring, prec = self.ring, self.prec
        exponents = vectors.integers(ring, self.valuation, self.valuation + prec)
        terms = [
            Term(PolyMatrix.identity(ring, self.a.rows), exponents),
            Term(self.a, vectors.filled(ring, ring.neg(ring.one), prec), 1),
        ]
        solver = Substitution(terms, prec, block, self.valuation)
        if self.valuation:
            return solver.solve(self.b, self.b.window(0, 0))
        return solver.solve(self.b.window(-1, prec), PolyMatrix.constant(ring, self.initial))

    def newton(self) -> PolyMatrix:
        """Y = W (initial + ∫ W^-1 b), for the fundamental matrix W: SolveInhomDiffSys, O(MM(r, prec)).

        W(0) = 1, so `initial` need not be invertible. At order 1, W is exp ∫ a.
        """
        ring, prec = self.ring, self.prec
        w, inverse = newton.fundamental_matrix(self.a, prec)
        length = prec if self.valuation else prec - 1
        factor = self.b
        if len(factor):
            factor = inverse.lift(w, length).times(factor, length).integrated(self.valuation or 1)
        if not self.valuation:
            factor = PolyMatrix.constant(ring, self.initial).extended(1, factor)
        return w.times(factor, prec)


@dataclass(frozen=True)
class Equation:
    """The sum of coefficients[j] y^(j) is rhs, mod x^prec, and y^(j)(0) = initial[j].

    y, rhs and each initial[j] are rows, with one entry for each solution wanted.
    """

    coefficients: list[PolyMatrix]
    rhs: PolyMatrix
    initial: Rows
    prec: int

    @property
    def ring(self) -> Ring:
        return self.rhs.ring

    @property
    def length(self) -> int:
        """How many terms the coefficients have."""
        return max(map(len, self.coefficients))

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def derivatives(self) -> PolyMatrix:
        """The row of polynomials whose coefficient j is y^(j)(0)."""
        values = (c for row in self.initial[: self.prec] for c in row)
        return self.rhs.like(vectors.vector(self.ring, values))

    def substitute(self, block: int | None = None) -> PolyMatrix:
        """Solve x^r times the equation by `Substitution`.

        x^j y^(j) weights coefficient i by i (i - 1) ... (i - j + 1), so the companion form costs r products a
        step, not r^2, and no coefficient is divided by another.
        """
        ring, prec, order = self.ring, self.prec, self.order
        terms, falling = [], vectors.filled(ring, ring.one, prec)
        for j, coefficient in enumerate(self.coefficients):
            terms.append(Term(coefficient, falling, order - j))
            falling = vectors.scale(ring, falling, vectors.integers(ring, -j, prec - j))
        start = self.derivatives.divided(vectors.factorials(ring, order))
        return Substitution(terms, prec, block).solve(self.rhs.window(-order, prec - order), start)

    def companion(self) -> System:
        """The system whose unknown is (y, y', ..., y^(r-1))."""
        ring, order, length = self.ring, self.order, max(self.prec - self.order, 0)
        *lower, leading = self.coefficients
        reciprocal = newton.inverse(leading, length)
        a = PolyMatrix.companion(PolyMatrix.identity(ring), [-reciprocal.times(c, length) for c in lower])
        unforced = PolyMatrix.zero(ring, order, self.rhs.columns).entries()[1:]
        b = PolyMatrix.from_entries(unforced + reciprocal.times(self.rhs, length).entries())
        return System(a, b, self.initial, self.prec)

    def newton(self) -> PolyMatrix:
        return self.companion().newton().row(0)
