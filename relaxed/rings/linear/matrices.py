"""Linear algebra over any ring. A matrix is a list of rows; FLINT does the work where it has the type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from relaxed.errors import NotInvertibleError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ
from relaxed.rings.scalars import magnitude

Rows: TypeAlias = Sequence[Sequence[Element]]
Matrix: TypeAlias = list[list[Element]]

FLINT_ROWS = 6
"""The fewest rows for which FLINT repays the conversions."""


def identity(ring: Ring, size: int) -> Matrix:
    return [[ring.one if i == j else ring.zero for j in range(size)] for i in range(size)]


def transpose(a: Rows) -> Matrix:
    return [list(column) for column in zip(*a, strict=True)]


def product(ring: Ring, a: Rows, b: Rows) -> Matrix:
    if len(b[0]) >= FLINT_ROWS and _has_flint_type(ring, a):
        return _from_flint(ring, _to_flint(ring, a) * _to_flint(ring, b))
    columns = transpose(b)
    return [[ring.dot(row, column) for column in columns] for row in a]


def row_reduce(ring: Ring, a: Rows) -> tuple[Matrix, list[int]]:
    """The non-zero rows of the reduced echelon form, and their pivot columns.

    Outside a field, `NotInvertibleError` if some column offers non-zero pivots but no unit.
    """
    if _has_flint_type(ring, a):
        reduced, rank = _to_flint(ring, a).rref()
        rows = _from_flint(ring, reduced)[:rank]
        return rows, [next(j for j, c in enumerate(row) if c) for row in rows]
    rows = [list(row) for row in a]
    pivots: list[int] = []
    for j in range(len(rows[0]) if rows else 0):
        top = len(pivots)
        chosen = _pivot_row(ring, rows, top, j)
        if chosen is None:
            continue
        rows[top], rows[chosen] = rows[chosen], rows[top]
        scale = ring.div(ring.one, rows[top][j])
        tail = rows[top][j:] = [ring.one, *(ring.mul(scale, c) for c in rows[top][j + 1 :])]
        for i, row in enumerate(rows):
            if i != top and not ring.is_zero(factor := row[j]):
                row[j:] = [ring.sub(c, ring.mul(factor, t)) for c, t in zip(row[j:], tail, strict=True)]
        pivots.append(j)
    return rows[: len(pivots)], pivots


def _pivot_row(ring: Ring, rows: Rows, top: int, column: int) -> int | None:
    candidates = [i for i in range(top, len(rows)) if not ring.is_zero(rows[i][column])]
    if not candidates:
        return None
    if not ring.is_exact:
        return max(candidates, key=lambda i: magnitude(rows[i][column]))
    return next((i for i in candidates if ring.is_field or ring.is_unit(rows[i][column])), candidates[0])


def nullspace(ring: Ring, a: Rows) -> Matrix:
    """A basis of the v with a v = 0. Each ends with a 1, at a position where the others have 0."""
    rows, pivots = row_reduce(ring, a)
    width = len(a[0])
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        vector = [ring.zero] * width
        vector[free] = ring.one
        for row, pivot in zip(rows, pivots, strict=True):
            vector[pivot] = ring.neg(row[free])
        basis.append(vector)
    return basis


def solve(ring: Ring, a: Rows, b: Rows) -> Matrix:
    """The only X with a X = b, for a square; else `NotInvertibleError`. Over ZZ, a need not be invertible."""
    size = len(a)
    if size == 1:
        return [[ring.div(c, a[0][0]) for c in b[0]]]
    if not ring.is_field:
        return _solve_by_adjugate(ring, a, b)
    rows, pivots = row_reduce(ring, [[*left, *right] for left, right in zip(a, b, strict=True)])
    if pivots != list(range(size)):
        raise NotInvertibleError("the matrix is singular")
    return [row[size:] for row in rows]


def _solve_by_adjugate(ring: Ring, a: Rows, b: Rows) -> Matrix:
    """By Cayley and Hamilton, a (c_1 + c_2 a + ... + a^(n-1)) = -c_0."""
    constant, *others, _ = characteristic_polynomial(ring, a)
    total = [list(row) for row in b]
    for c in reversed(others):
        total = [
            [ring.add(u, ring.mul(c, v)) for u, v in zip(left, right, strict=True)]
            for left, right in zip(product(ring, a, total), b, strict=True)
        ]
    return [[ring.div(entry, ring.neg(constant)) for entry in row] for row in total]


def inverse(ring: Ring, a: Rows) -> Matrix:
    return solve(ring, a, identity(ring, len(a)))


def determinant(ring: Ring, a: Rows) -> Element:
    constant = characteristic_polynomial(ring, a)[0]
    return ring.neg(constant) if len(a) % 2 else constant


def characteristic_polynomial(ring: Ring, a: Rows) -> list[Element]:
    """det(t - a), constant term first. Berkowitz's algorithm, O(n^4) and free of divisions."""
    if _has_flint_type(ring, a):
        return [_element(ring, c) for c in _to_flint(ring, a).charpoly().coeffs()]
    descending = [ring.one]
    for size in range(len(a)):
        # Bordering M by a row r, a column c and a corner d multiplies by t - d - r (t - M)^-1 c.
        factor = [ring.one, ring.neg(a[size][size])]
        column = [row[size] for row in a[:size]]
        for _ in range(size):
            *column, corner = (ring.dot(row[:size], column) for row in a[: size + 1])
            factor.append(ring.neg(corner))
        descending = ring.multiply(descending, factor, 0, size + 2)
    return descending[::-1]


def _has_flint_type(ring: Ring, a: Rows) -> bool:
    """Composite moduli are left out: FLINT aborts the process at a pivot that is no unit."""
    return len(a) >= FLINT_ROWS and (ring is QQ or (isinstance(ring, Zmod) and ring.is_field))


def _to_flint(ring: Ring, a: Rows) -> Any:
    if ring is QQ:
        return flint.fmpq_mat([[flint.fmpq(int(c.numerator), int(c.denominator)) for c in row] for row in a])
    rows = [list(row) for row in a]
    if ring.word_modulus:
        return flint.nmod_mat(rows, ring.word_modulus)
    return flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(ring.characteristic))


def _from_flint(ring: Ring, a: Any) -> Matrix:
    return [[_element(ring, c) for c in row] for row in a.tolist()]


def _element(ring: Ring, c: Any) -> Element:
    return mpq(int(c.p), int(c.q)) if ring is QQ else int(c)
