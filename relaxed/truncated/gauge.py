"""Newton iteration for a singular system (Bostan, Chowdhury, Lebreton, Salvy and Schost, 2012).

If x^k δ(W) = A σ(W) - W B, then F = W Y turns the system into x^k δ(Y) = B σ(Y) + W^-1 C. With B a
polynomial, that one is solved in linear time, and W is lifted in O(MM(n, N) + n^3 N).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate
from operator import matmul
from typing import NamedTuple

from relaxed.errors import DomainError
from relaxed.rings import Element, Ring
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix, Rows
from relaxed.rings.scalars import magnitude
from relaxed.truncated import vectors
from relaxed.truncated.newton import Inverse, doublings, first_non_unit
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.singular import SingularSystem
from relaxed.truncated.sylvester import Sylvester, krylov_basis, spectrum_error
from relaxed.truncated.triangular import Substitution


class Seed(NamedTuple):
    """W and B, right mod x^depth, and the solver of x^k δ(U) = B σ(U) - U B + Γ.

    That takes Γ / x^m, m and a precision, and returns U / x^(m - loss).
    """

    w: PolyMatrix
    b: PolyMatrix
    depth: int
    correction: Callable[[PolyMatrix, int, int], PolyMatrix]
    loss: int = 0


def solve_by_gauge(system: SingularSystem) -> PolyMatrix:
    """Every solution, if A(0) has a good spectrum; else `DomainError`."""
    ring = system.a.ring
    _require_field(ring)
    if system.k > 1 and ring.is_zero(matrices.determinant(ring, system.a.coefficient(0))):
        raise spectrum_error("k > 1 and A(0) has the eigenvalue 0")
    if system.k > 1 and system.q == ring.one:
        seed = _split(system)
    else:
        seed = _truncate(system, min(system.k, system.prec))
        # The iteration starts at index k, and so would not notice a resonance below it.
        seed.correction(seed.b.window(0, 0), 1, seed.depth)
    w, inverse = _lift(system, seed)
    c = inverse.lift(w, system.prec).times(system.c, system.prec) if len(system.c) else system.c
    return w.times(replace(system, a=seed.b, c=c).substitute(system.prec), system.prec)


def continue_by_gauge(system: SingularSystem, start: PolyMatrix) -> PolyMatrix:
    """The solution that begins with `start`, for k = 1 and C = 0, whatever the spectrum.

    B keeps the terms of A up to the last resonance, so that the iteration meets none.
    """
    _require_field(system.a.ring)
    depth = 1
    while True:
        seed = _truncate(system, depth)
        try:
            w, inverse = _lift(system, seed)
        except DomainError as resonance:
            depth = max(int(resonance.index or 0) + 1, 2 * depth)
        else:
            known = len(start)
            head = inverse.lift(w, known).times(start, known).padded(known)
            return w.times(replace(system, a=seed.b).continued(head, system.prec), system.prec)


def _require_field(ring: Ring) -> None:
    if not ring.is_field:
        raise DomainError(f'method "newton" needs a field at a singular point, not {ring}; use method="dac"')


def _lift(system: SingularSystem, seed: Seed) -> tuple[PolyMatrix, Inverse]:
    """If W leaves the residual R, then W (1 + U) with Γ = -W^-1 R leaves R σ(U): NewtonAE."""
    w, inverse, lag = seed.w, Inverse(seed.w), system.k - 1
    for m, n in doublings(seed.depth, system.prec, seed.loss):
        residual = (
            system.a.times(w.weighted(system.powers), n, m)
            - w.times(seed.b, n, m)
            - w.window(m - lag, n - lag).weighted(system.gammas[m - lag :])
        )
        u = seed.correction(inverse.lift(w, n - m).times(residual, n - m), m, n)
        valuation = m - seed.loss
        w = w.extended(valuation, w.window(valuation, n) + w.times(u, n - valuation))
    return w, inverse


def _conjugate(a: PolyMatrix, basis: Rows) -> PolyMatrix:
    ring = a.ring
    return PolyMatrix.constant(ring, matrices.inverse(ring, basis)) @ a @ PolyMatrix.constant(ring, basis)


def _truncate(system: SingularSystem, depth: int) -> Seed:
    """B is A mod x^depth, in the constant basis W that suits the Sylvester equations."""
    ring = system.a.ring
    basis, bounds = krylov_basis(ring, system.a.coefficient(0))
    b = _conjugate(system.a.window(0, depth), basis)
    return Seed(PolyMatrix.constant(ring, basis), b, depth, Sylvester(system, b, bounds).solve)


def _split(system: SingularSystem) -> Seed:
    """The splitting lemma, for q = 1 and k > 1: a diagonal B with A W = W B mod x^k."""
    ring, size, depth = system.a.ring, system.a.rows, min(system.k, system.prec)
    if (index := first_non_unit(ring, system.prec - system.k + 1)) is not None:
        raise spectrum_error(f"γ_{index} = {index} vanishes in {ring}", index)
    basis = _eigenvectors(ring, system.a.coefficient(0))
    a = _conjugate(system.a.window(0, depth), basis)
    w, b = PolyMatrix.identity(ring, size), a.window(0, 1)
    eigenvalues = b.data[:: size + 1]
    for index in range(1, depth):
        gap = (a.times(w, index + 1, index) - w.times(b, index + 1, index)).coefficient(0)
        diagonal = [[c if i == j else ring.zero for j, c in enumerate(row)] for i, row in enumerate(gap)]
        rest = [
            [
                ring.zero if i == j else ring.div(c, ring.sub(eigenvalues[j], eigenvalues[i]))
                for j, c in enumerate(row)
            ]
            for i, row in enumerate(gap)
        ]
        b = b.extended(index, PolyMatrix.constant(ring, diagonal))
        w = w.extended(index, PolyMatrix.constant(ring, rest))
    correction = partial(_diagonal_correction, system, b)
    return Seed(PolyMatrix.constant(ring, basis) @ w, b, depth, correction, system.k - 1)


def _eigenvectors(ring: Ring, a: Rows) -> Matrix:
    """As columns, if the eigenvalues are distinct and lie in the ring."""
    polynomial = matrices.characteristic_polynomial(ring, a)
    eigenvalues = ring.roots(polynomial)
    slope = PolyMatrix.scalar(ring, polynomial).derivative().data
    for value in eigenvalues:
        if ring.is_zero(ring.dot(slope, vectors.progression(ring, ring.one, value, ring.zero, len(a)))):
            raise spectrum_error(f"the eigenvalue {ring.format(value)} of A(0) is repeated")
    if len(eigenvalues) < len(a):
        raise spectrum_error(f"{len(a) - len(eigenvalues)} eigenvalues of A(0) lie outside {ring}")
    # The product of the a - μ over the other eigenvalues maps onto the eigenvector. Unlike a null space, it
    # survives rounding.
    unit, matrix = PolyMatrix.identity(ring, len(a)), PolyMatrix.constant(ring, a)
    factors = [matrix - unit.scaled(value) for value in eigenvalues]
    before, after = (list(accumulate(part, matmul, initial=unit)) for part in (factors[:-1], factors[:0:-1]))
    images = ((left @ right).coefficient(0) for left, right in zip(before, after[::-1], strict=True))
    return matrices.transpose([_largest_column(ring, image) for image in images])


def _largest_column(ring: Ring, a: Rows) -> list[Element]:
    """In an exact ring, any that is not zero."""
    return max(
        matrices.transpose(a),
        key=lambda column: max(not ring.is_zero(c) if ring.is_exact else magnitude(c) for c in column),
    )


def _diagonal_correction(
    system: SingularSystem, b: PolyMatrix, gamma: PolyMatrix, m: int, n: int
) -> PolyMatrix:
    """Entry (i, j) satisfies x^k u' = (b_i - b_j) u + Γ: a recurrence, or an integral if i = j."""
    lag = system.k - 1

    def entry(i: int, j: int) -> PolyMatrix:
        source = gamma.entry(i, j)
        if i == j:
            return source.integrated(m - lag)
        terms = system.terms(b.entry(i, i) - b.entry(j, j), m)
        return Substitution(terms, n - m, n - m).solve(source, source.window(0, 0)).window(-lag, n - m)

    return PolyMatrix.from_entries([[entry(i, j) for j in range(b.rows)] for i in range(b.rows)])
