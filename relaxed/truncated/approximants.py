"""Padé approximants over a field."""

from __future__ import annotations

from relaxed.errors import DomainError
from relaxed.rings.linear import matrices
from relaxed.truncated.polynomials import PolyMatrix


def pade(f: PolyMatrix, m: int, n: int) -> tuple[PolyMatrix, PolyMatrix]:
    """The coprime P and Q with P / Q = f mod x^(m+n+1), deg P <= m, deg Q <= n and Q(0) = 1.

    (Q, P) is the least row of a basis of the solutions of Q f - P = 0. O(M(m + n) log(m + n)).
    """
    ring, order = f.ring, m + n + 1
    excess = [-n, -m]
    column = PolyMatrix.from_entries([[f.window(0, order)], [-PolyMatrix.identity(ring)]])
    basis = _order_basis(column, order, excess)
    denominator, numerator = basis.entries()[excess.index(min(excess))]
    if ring.is_zero(denominator.data[0]):
        raise DomainError(
            f"no fraction of degrees at most {m} and {n} matches the first {order} terms; try other degrees"
        )
    scale = ring.div(ring.one, denominator.data[0])
    return numerator.trimmed().scaled(scale), denominator.trimmed().scaled(scale)


def _order_basis(column: PolyMatrix, order: int, excess: list[int]) -> PolyMatrix:
    """A reduced basis of the rows that annihilate a column of two series mod x^order (Beckermann and Labahn).

    `excess` tracks how far the degrees of each row exceed their bounds.
    """
    ring = column.ring
    if order > 1:
        half = order // 2
        low = _order_basis(column.window(0, half), half, excess)
        return (_order_basis(low.times(column, order, half), order - half, excess) @ low).trimmed()
    residual = column.padded(1).data
    live = [i for i in (0, 1) if not ring.is_zero(residual[i])]
    if not live:
        return PolyMatrix.identity(ring, 2)
    # The lower row cancels the other's residual, and is then multiplied by x.
    pivot = min(live, key=excess.__getitem__)
    excess[pivot] += 1
    constant, linear = matrices.identity(ring, 2), [[ring.zero] * 2] * 2
    constant[1 - pivot][pivot] = ring.neg(ring.div(residual[1 - pivot], residual[pivot]))
    constant[pivot], linear[pivot] = linear[pivot], constant[pivot]
    return PolyMatrix.constant(ring, constant).extended(1, PolyMatrix.constant(ring, linear))
