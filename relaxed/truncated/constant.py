"""Constant coefficients. The Laplace transform (term i times i!) makes the solutions rational."""

from __future__ import annotations

from relaxed.rings import Zmod
from relaxed.rings.linear import matrices
from relaxed.truncated import newton, vectors
from relaxed.truncated.approximants import pade
from relaxed.truncated.linear import Equation, System
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.triangular import Substitution, Term

RECURRENCE_DEGREE = 64
"""The largest degree of a denominator for which its recurrence beats expansion by blocks."""


def solve_system(system: System) -> PolyMatrix:
    """The transform is (1 - x A)^-1 (initial + x Laplace(b)). Each entry costs O(M(r) prec / r)."""
    ring, prec = system.a.ring, system.prec
    source = PolyMatrix.constant(ring, system.initial)
    if len(system.b):
        forcing = source.extended(1, _laplace(system.b))
        numerator, denominator = _resolvent(system.a, PolyMatrix.identity(ring, system.a.rows))
        numerator = numerator.times(forcing, prec)
    else:
        numerator, denominator = _resolvent(system.a, source)
    return _borel_of_fraction(numerator, denominator, prec)


def solve_equation(equation: Equation) -> PolyMatrix:
    """The transform z satisfies the sum of a_j z_(i+j) = i! rhs_i. Each solution costs O(M(r) prec / r)."""
    ring, order = equation.rhs.ring, equation.order
    denominator = PolyMatrix.scalar(ring, [c.constant_term for c in reversed(equation.coefficients)])
    numerator = denominator.times(equation.derivatives, order).extended(order, _laplace(equation.rhs))
    return _borel_of_fraction(numerator, denominator, equation.prec)


def _laplace(f: PolyMatrix) -> PolyMatrix:
    return f.weighted(vectors.factorials(f.ring, len(f)))


def _borel_of_fraction(numerator: PolyMatrix, denominator: PolyMatrix, prec: int) -> PolyMatrix:
    ring = numerator.ring
    flat = PolyMatrix(ring, 1, numerator.width, numerator.data)
    # Outside the kernel a step of the recurrence is dear, and terms that cannot grow are cheap to multiply.
    if len(denominator) > RECURRENCE_DEGREE or (isinstance(ring, Zmod) and not vectors.kernel_modulus(ring)):
        expansion = newton.quotient(flat, denominator, prec)
    else:
        recurrence = Substitution([Term(denominator, vectors.filled(ring, ring.one, prec))], prec, prec)
        expansion = recurrence.solve(flat, flat.window(0, 0))
    return numerator.like(expansion.data).divided(vectors.factorials(ring, prec))


def _resolvent(a: PolyMatrix, v: PolyMatrix) -> tuple[PolyMatrix, PolyMatrix]:
    """(1 - x a)^-1 v as a matrix of degree < r over one polynomial of degree <= r."""
    ring, size = a.ring, a.rows
    krylov = _krylov(a, v, 2 * size)
    flat = PolyMatrix(ring, 1, v.width, krylov.data)
    if ring.is_field and ring.is_exact:
        # What the denominator so far leaves of an entry is again a fraction, and mostly a polynomial.
        denominator = PolyMatrix.identity(ring)
        for j in range(flat.columns):
            rest = denominator.times(flat.entry(0, j), 2 * size)
            if len(rest.trimmed()) > size:
                denominator @= pade(rest, size - 1, size)[1]
    else:
        denominator = PolyMatrix.scalar(
            ring, matrices.characteristic_polynomial(ring, a.coefficient(0))[::-1]
        )
    return v.like(denominator.times(flat, size).data), denominator


def _krylov(a: PolyMatrix, v: PolyMatrix, count: int) -> PolyMatrix:
    """The sum of a^i v x^i over i < count, in O(log count) products by a, a^2, a^4, ... (Keller-Gehrig)."""
    known = 1
    while known < count:
        v, a, known = v.extended(known, a.times(v, count - known)), a @ a, 2 * known
    return v
