"""The linear equations that fix one coefficient after another, solved term by term or by halves.

An operator is a sum of terms F -> x^shift A(x) (sum of w_i F_i x^i). With w_i = i a term holds x F', with
w_i = q^i it holds F(qx), and with w_i = i (i - 1) it holds x^2 F''. Coefficient i of the equation reads

    R_i F_i = C_i - (what F_0, ..., F_(i-1) contribute),

where the pivot R_i is the sum of w_i A(0) over the terms with no shift.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

from relaxed.kernel import recurrences, termwise
from relaxed.rings import Element
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.vectors import Vector

KERNEL_BLOCK = 64
"""The least length at which divide-and-conquer turns to term-by-term substitution, in the kernel."""

KERNEL_BLOCK_ENTRIES = 512
"""Small systems take longer blocks there, of this many entries, to spend less time in the interpreter."""


class Term(NamedTuple):
    matrix: PolyMatrix
    weights: Vector
    shift: int = 0


class Band(NamedTuple):
    """How a term ties coefficient i to those from i - far to i - near: `rows` run from far to near."""

    rows: list[Vector]
    near: int
    far: int
    weights: Vector


class Column(NamedTuple):
    """A solution in the making. `data` holds F below the current index, and what is left of C from there on.

    `weighted` holds w_i F_i below that index, for each term.
    """

    data: Vector
    weighted: list[Vector]


class Substitution:
    """Solves for several right-hand sides, in blocks of `block` coefficients (by default, a tuned length).

    One block is the method of undetermined coefficients: O(n^2 N d) for matrices of size n and degree d.
    With more, each solved half updates the next by a middle product: O(n^2 M(N) log N). These are the
    algorithms DivideAndConquer (2007) and RDAC (2012) of Bostan et al. A pivot that is no multiple of the
    identity adds O(n^3) a coefficient.
    """

    def __init__(self, terms: Sequence[Term], prec: int, block: int | None = None, first: int = 0) -> None:
        """An error calls coefficient i of the unknown coefficient `first` + i."""
        self.ring, self.size = terms[0].matrix.ring, terms[0].matrix.rows
        self._modulus = vectors.kernel_modulus(self.ring)
        in_kernel = max(KERNEL_BLOCK, KERNEL_BLOCK_ENTRIES // self.size)
        self.block = block or (in_kernel if self._modulus else self.ring.block_cutoff)
        self.prec, self._first = prec, first
        self.columns: list[Column] = []
        self._known = 0
        self._leading = [(term.matrix.padded(1).data, term.weights) for term in terms if not term.shift]
        self._scalar_pivots = self._find_scalar_pivots()
        self._reciprocals = None
        if self._modulus and self._scalar_pivots is not None:
            self._reciprocals = termwise.reciprocals(self._modulus, self._scalar_pivots)
        self._terms = [
            term
            for term in terms
            if len(term.matrix) and term.shift < prec and term.shift + len(term.matrix) > 1
        ]
        self._bands = [self._band(term) for term in self._terms]

    def solve(self, rhs: PolyMatrix, start: PolyMatrix) -> PolyMatrix:
        """The solution that begins with the stored coefficients of `start`; their equations are skipped."""
        self._known = min(len(start), self.prec)
        whole = start.extended(len(start), rhs.window(len(start), self.prec)).padded(self.prec)
        self.columns = [self.column(whole.column(j).data, self._known) for j in range(whole.columns)]
        self._solve_range(0, self.prec)
        return PolyMatrix.from_columns(self.ring, self.size, [column.data for column in self.columns])

    def column(self, data: Vector, solved: int) -> Column:
        """A column whose first `solved` coefficients are final."""
        head = data[: solved * self.size]
        tail = vectors.zeros(self.ring, len(data) - len(head))
        return Column(
            data, [vectors.scale(self.ring, head, t.weights, self.size) + tail for t in self._terms]
        )

    def store(self, column: Column, index: int, value: Sequence[Element]) -> None:
        mul = self.ring.mul
        for position, c in enumerate(value, index * self.size):
            column.data[position] = c
            for term, weighted in zip(self._terms, column.weighted, strict=True):
                weighted[position] = mul(c, term.weights[index])

    def singular_step(self, index: int, pivot: Matrix, rests: Matrix, error: ZeroDivisionError) -> None:
        """Deal with pivot F_index = rests[j], one for each column, where dividing raised `error`."""
        raise vectors.division_error(self._first + index, error) from None

    def _find_scalar_pivots(self) -> Vector | None:
        """All the pivots, if they are multiples of the identity."""
        ring = self.ring
        unit = PolyMatrix.identity(ring, self.size)
        if any(unit.scaled(matrix[0]).data != matrix for matrix, _ in self._leading):
            return None
        parts = (vectors.times(ring, weights[: self.prec], matrix[0]) for matrix, weights in self._leading)
        return reduce(partial(vectors.add, ring), parts, vectors.zeros(ring, self.prec))

    def _band(self, term: Term) -> Band:
        near = max(term.shift, 1)
        far = max(min(term.shift + len(term.matrix), self.block, self.prec) - 1, near - 1)
        reach = term.matrix.window(near - term.shift, far - term.shift + 1)
        rows = [
            PolyMatrix.from_columns(self.ring, 1, [entry.data[::-1] for entry in row]).data
            for row in reach.entries()
        ]
        return Band(rows, near, far, term.weights)

    def _solve_range(self, low: int, high: int) -> None:
        """Find coefficients low, ..., high - 1, once those below `low` have been accounted for."""
        if high <= self._known:
            return
        if high - low <= self.block:
            index = max(low, self._known)
            while (index := self._steps_in_kernel(low, range(index, high))) < high:
                self._step(low, index)
                index += 1
            return
        # Halves of power-of-two length fill their transforms, and meet the same ones of each matrix again.
        middle = low + (1 << (high - low - 1).bit_length() - 1)
        self._solve_range(low, middle)
        self.carry(low, middle, high)
        self._solve_range(middle, high)

    def carry(self, low: int, middle: int, high: int) -> None:
        """Take what the coefficients from `low` to `middle` contribute out of those from there to `high`."""
        size, first = self.size, max(middle, self._known)
        for column in self.columns:
            for (matrix, _, shift), weighted in zip(self._terms, column.weighted, strict=True):
                solved = PolyMatrix(self.ring, size, 1, weighted[low * size : middle * size])
                part = matrix.times(solved, high - low - shift, first - low - shift).data
                span = slice(first * size, first * size + len(part))
                column.data[span] = vectors.subtract(self.ring, column.data[span], part)

    def _steps_in_kernel(self, low: int, indices: range) -> int:
        """Take the steps that the kernel can, and return the next index."""
        if not self._modulus:
            return indices.start
        operator = self.size, self._bands, self._leading, self._reciprocals
        return recurrences.substitute(self._modulus, *operator, self.columns, low, indices)

    def _step(self, low: int, index: int) -> None:
        ring = self.ring
        rests = [self._rest(column, low, index) for column in self.columns]
        try:
            if self._scalar_pivots is None:
                values = matrices.transpose(
                    matrices.solve(ring, self._pivot(index), matrices.transpose(rests))
                )
            else:
                values = [[ring.div(c, self._scalar_pivots[index]) for c in rest] for rest in rests]
        except ZeroDivisionError as error:
            self.singular_step(index, self._pivot(index), rests, error)
        else:
            for column, value in zip(self.columns, values, strict=True):
                self.store(column, index, value)

    def _rest(self, column: Column, low: int, index: int) -> list[Element]:
        """The right-hand side at `index`, less what the coefficients from `low` on contribute."""
        ring, size = self.ring, self.size
        rest = list(column.data[index * size : (index + 1) * size])
        for (rows, near, far, _), weighted in zip(self._bands, column.weighted, strict=True):
            first = max(low, index - far)
            if first <= index - near:
                past = weighted[first * size : (index - near + 1) * size]
                rest = [
                    ring.sub(c, ring.dot(row[-len(past) :], past)) for c, row in zip(rest, rows, strict=True)
                ]
        return rest

    def _pivot(self, index: int) -> Matrix:
        weights = [weights[index] for _, weights in self._leading]
        return [
            [
                self.ring.dot(weights, [matrix[i * self.size + j] for matrix, _ in self._leading])
                for j in range(self.size)
            ]
            for i in range(self.size)
        ]
