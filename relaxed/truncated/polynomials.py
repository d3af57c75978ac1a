"""Matrices of polynomials. A single polynomial is the case of one row and one column."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from relaxed.rings import Element, Ring
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix, Rows
from relaxed.truncated import vectors
from relaxed.truncated.products import Factor, matrix_product
from relaxed.truncated.vectors import Vector


@dataclass(eq=False)
class PolyMatrix(Factor):
    """An immutable matrix of polynomials. Its `len` counts stored coefficients; those beyond are zero."""

    @classmethod
    def scalar(cls, ring: Ring, coefficients: Iterable[Element]) -> PolyMatrix:
        return cls(ring, 1, 1, vectors.vector(ring, coefficients))

    @classmethod
    def constant(cls, ring: Ring, rows: Rows) -> PolyMatrix:
        return cls(ring, len(rows), len(rows[0]), vectors.vector(ring, (c for row in rows for c in row)))

    @classmethod
    def zero(cls, ring: Ring, rows: int = 1, columns: int = 1) -> PolyMatrix:
        return cls(ring, rows, columns, vectors.zeros(ring, 0))

    @classmethod
    def identity(cls, ring: Ring, size: int = 1) -> PolyMatrix:
        return cls.constant(ring, matrices.identity(ring, size))

    @classmethod
    def from_entries(cls, entries: Sequence[Sequence[PolyMatrix]]) -> PolyMatrix:
        flat = [entry for row in entries for entry in row]
        ring, count = flat[0].ring, len(flat)
        data = vectors.zeros(ring, count * max(map(len, flat)))
        for position, entry in enumerate(flat):
            data[position : count * len(entry) : count] = entry.data
        return cls(ring, len(entries), len(entries[0]), data)

    @classmethod
    def from_columns(cls, ring: Ring, rows: int, columns: Sequence[Vector]) -> PolyMatrix:
        """From the data of one-column matrices of one length."""
        data = vectors.zeros(ring, len(columns) * len(columns[0]))
        for j, column in enumerate(columns):
            data[j :: len(columns)] = column
        return cls(ring, rows, len(columns), data)

    @classmethod
    def companion(cls, above: PolyMatrix, last_row: list[PolyMatrix]) -> PolyMatrix:
        """The square matrix with this last row, and `above` just above the diagonal."""
        zero, size = cls.zero(above.ring), len(last_row)
        shifts = [[above if j == i + 1 else zero for j in range(size)] for i in range(size - 1)]
        return cls.from_entries([*shifts, last_row])

    def like(self, data: Vector) -> PolyMatrix:
        """The matrix of the same shape with other coefficients."""
        return PolyMatrix(self.ring, self.rows, self.columns, data)

    def entry(self, i: int, j: int) -> PolyMatrix:
        return PolyMatrix(self.ring, 1, 1, self.entry_data(i, j))

    def entries(self) -> list[list[PolyMatrix]]:
        return [[self.entry(i, j) for j in range(self.columns)] for i in range(self.rows)]

    def row(self, i: int) -> PolyMatrix:
        return PolyMatrix.from_entries([[self.entry(i, j) for j in range(self.columns)]])

    def column(self, j: int) -> PolyMatrix:
        return PolyMatrix(self.ring, self.rows, 1, self.data[j :: self.columns])

    @property
    def constant_term(self) -> Element:
        """Of a single polynomial."""
        return self.data[0] if len(self) else self.ring.zero

    @property
    def valuation(self) -> int:
        """The exponent of the first non-zero coefficient, or the length if there is none."""
        return vectors.leading_zeros(self.ring, self.data) // self.width

    def coefficient(self, index: int) -> Matrix:
        flat = self.window(index, index + 1).padded(1).data
        return [list(flat[i : i + self.columns]) for i in range(0, self.width, self.columns)]

    def window(self, start: int, stop: int) -> PolyMatrix:
        """The coefficients from x^start to below x^stop, moved to x^0. A negative start multiplies."""
        if start == 0 and stop >= len(self):
            return self
        data = self.data[max(start, 0) * self.width : max(stop, 0) * self.width]
        if start < 0 and len(data):
            data = vectors.zeros(self.ring, -start * self.width) + data
        return self.like(data)

    def padded(self, length: int) -> PolyMatrix:
        """Cut, or filled with zeros, to exactly `length` coefficients."""
        if length <= len(self):
            return self.window(0, length)
        return self.like(self.data + vectors.zeros(self.ring, (length - len(self)) * self.width))

    def trimmed(self) -> PolyMatrix:
        return self.window(0, -(-vectors.support(self.ring, self.data) // self.width))

    def extended(self, length: int, high: PolyMatrix) -> PolyMatrix:
        """(self mod x^length) + x^length high."""
        return self.like(self.padded(length).data + high.data) if len(high) else self.window(0, length)

    def _termwise(self, operation: Callable[[Ring, Vector, Vector], Vector], other: PolyMatrix) -> PolyMatrix:
        if not len(other):
            return self
        length = max(len(self), len(other))
        return self.like(operation(self.ring, self.padded(length).data, other.padded(length).data))

    def __add__(self, other: PolyMatrix) -> PolyMatrix:
        return self._termwise(vectors.add, other)

    def __sub__(self, other: PolyMatrix) -> PolyMatrix:
        return self._termwise(vectors.subtract, other)

    def __neg__(self) -> PolyMatrix:
        return self.scaled(self.ring.neg(self.ring.one))

    def scaled(self, factor: Element) -> PolyMatrix:
        return self if factor == self.ring.one else self.like(vectors.times(self.ring, self.data, factor))

    def weighted(self, weights: Vector) -> PolyMatrix:
        """Coefficient i times weights[i]."""
        return self.like(vectors.scale(self.ring, self.data, weights, self.width))

    def divided(self, divisors: Vector, first: int = 0) -> PolyMatrix:
        """Coefficient i over divisors[i]; an error calls it coefficient `first` + i."""
        return self.like(vectors.divide(self.ring, self.data, divisors, self.width, first))

    def derivative(self) -> PolyMatrix:
        return self.window(1, len(self)).weighted(vectors.integers(self.ring, 1, len(self)))

    def integrated(self, first: int) -> PolyMatrix:
        """The u such that x^first u is the integral of x^(first - 1) self."""
        return self.divided(vectors.integers(self.ring, first, first + len(self)), first)

    def times(self, other: PolyMatrix, stop: int, start: int = 0) -> PolyMatrix:
        """The window of the matrix product from x^start to below x^stop, moved to x^0."""
        low, high = max(start, 0), min(stop, len(self) + len(other) - 1)
        if low >= high or not len(self) or not len(other):
            return PolyMatrix.zero(self.ring, self.rows, other.columns)
        product = PolyMatrix(self.ring, self.rows, other.columns, matrix_product(self, other, low, high))
        return product.window(start - low, high - low)

    def __matmul__(self, other: PolyMatrix) -> PolyMatrix:
        return self.times(other, len(self) + len(other))
