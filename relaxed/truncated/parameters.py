"""Substitution through singular pivots, which finds every solution."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.errors import NoSolutionError
from relaxed.rings import Element, Ring
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix
from relaxed.truncated import vectors
from relaxed.truncated.triangular import Column, Substitution, Term
from relaxed.truncated.vectors import Vector


class ParametricSubstitution(Substitution):
    """Column 0 is a particular solution, and each further one is the factor of a free parameter.

    A singular pivot brings new parameters, and conditions on the old ones. Bostan, Chowdhury, Lebreton, Salvy
    and Schost solve all conditions at the end. Solving each at once keeps no more columns than the
    solutions so far have dimensions, and finds the first contradiction.

    Every pivot may be singular. A parameter is then soon fixed, so its column is touched only where it can be
    non-zero, and used again afterwards: a step costs nothing in proportion to the precision.
    """

    def __init__(self, terms: Sequence[Term], prec: int, block: int | None = None) -> None:
        super().__init__(terms, prec, block)
        self._spans = [range(prec)]
        """For each column, the indices that it may have reached, apart from those stepped over since."""
        self._blank: list[Column] = []

    def carry(self, low: int, middle: int, high: int) -> None:
        super().carry(low, middle, high)
        self._spans = [range(span.start, max(span.stop, high)) for span in self._spans]

    def singular_step(self, index: int, pivot: Matrix, rests: Matrix, error: ZeroDivisionError) -> None:
        ring, size = self.ring, self.size
        # The unknowns are F_index, then minus the factor of each column, the newest first. So a column is
        # only ever added to older ones, whose spans hold its own.
        old = list(zip(self.columns, self._spans, strict=True))[::-1]
        equations = [[*row, *rest] for row, rest in zip(pivot, matrices.transpose(rests[::-1]), strict=True)]
        try:
            rows, bound = matrices.row_reduce(ring, equations)
        except ZeroDivisionError as reason:
            raise vectors.division_error(index, reason) from None
        if size + len(old) - 1 in bound:
            raise NoSolutionError(
                f"the system has no solution: it contradicts itself at coefficient {index}; "
                f"solutions exist only up to prec={index}",
                index,
            ) from None
        self.columns, self._spans = [], []
        for free in reversed(range(size + len(old))):
            if free in bound:
                continue
            value = [ring.zero] * size
            if free < size:
                column, span = self._blank_column(), range(index, index)
                value[free] = ring.one
            else:
                column, span = old[free - size]
            for row, unknown in zip(rows, bound, strict=True):
                if unknown < size:
                    value[unknown] = ring.neg(row[free]) if free < size else row[free]
                elif not ring.is_zero(row[free]):
                    self._subtract(column, row[free], *old[unknown - size], index)
            self.store(column, index, value)
            self.columns.append(column)
            self._spans.append(span)
        for unknown in bound:
            if unknown >= size:
                self._release(*old[unknown - size], index)

    def _blank_column(self) -> Column:
        if self._blank:
            return self._blank.pop()
        return self.column(vectors.zeros(self.ring, self.size * self.prec), 0)

    def _release(self, column: Column, span: range, index: int) -> None:
        part = self._positions(span, index)
        for vector in (column.data, *column.weighted):
            vector[part] = vectors.zeros(self.ring, part.stop - part.start)
        self._blank.append(column)

    def _subtract(self, column: Column, factor: Element, other: Column, span: range, index: int) -> None:
        part = self._positions(span, index)
        for a, b in zip((column.data, *column.weighted), (other.data, *other.weighted), strict=True):
            a[part] = _less_multiple(self.ring, a[part], factor, b[part])

    def _positions(self, span: range, index: int) -> slice:
        return slice(span.start * self.size, max(span.stop, index) * self.size)


def echelon_form(ring: Ring, particular: Vector, basis: Sequence[Vector]) -> list[Vector]:
    """The same affine space over a field, in a form that does not depend on how it was found.

    Each basis vector starts with a 1, where all the other vectors have 0, and they start in increasing order.
    """
    reduced: dict[int, Vector] = {}

    def remainder(vector: Vector) -> Vector:
        for position, other in reduced.items():
            vector = _less_multiple(ring, vector, vector[position], other)
        return vector

    for vector in map(remainder, basis):
        start = vectors.leading_zeros(ring, vector)
        monic = vectors.times(ring, vector, ring.div(ring.one, vector[start]))
        for position, other in reduced.items():
            reduced[position] = _less_multiple(ring, other, other[start], monic)
        reduced[start] = monic
    return [remainder(particular), *(reduced[position] for position in sorted(reduced))]


def _less_multiple(ring: Ring, a: Vector, factor: Element, b: Vector) -> Vector:
    return a if ring.is_zero(factor) else vectors.subtract(ring, a, vectors.times(ring, b, factor))
