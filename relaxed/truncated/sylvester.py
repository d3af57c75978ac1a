"""The equation x^k δ(U) = B σ(U) - U B + Γ, which is a Sylvester equation in each coefficient of U."""

from __future__ import annotations

from itertools import pairwise

from relaxed.errors import DomainError
from relaxed.kernel import recurrences
from relaxed.rings import Element, Ring, dense
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix, Rows
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.singular import SingularSystem


def krylov_basis(ring: Ring, a: Rows) -> tuple[Matrix, list[int]]:
    """A basis made of chains v, a v, a^2 v, ..., as columns, and the bounds of the chains.

    In that basis a is block triangular, with a companion matrix for each chain on the diagonal.
    """
    basis: Matrix = []
    bounds = [0]
    for seed in matrices.identity(ring, len(a)):
        chain = [seed]
        while len(basis) + len(chain) < len(a):
            chain.append([ring.dot(row, chain[-1]) for row in a])
        rank = len(matrices.row_reduce(ring, basis + chain)[1])
        if rank > len(basis):
            basis += chain[: rank - len(basis)]
            bounds.append(rank)
        if rank == len(a):
            break
    return matrices.transpose(basis), bounds


class Sylvester:
    """Solves the equation for a polynomial B whose constant term has the form that `krylov_basis` gives.

    Coefficient i reads U_i B_0 - Y U_i = C, with Y = q^i B_0 - γ_i if k = 1, and Y = q^i B_0 otherwise.
    Along a chain, each column of U_i is Y times the one before, plus a column of C. The chain's last column
    then gives χ(Y) times its first, where χ is the chain's polynomial. That is O(n^3) for each chain.
    """

    def __init__(self, system: SingularSystem, b: PolyMatrix, bounds: list[int]) -> None:
        self._system, self._bounds, self._ring = system, bounds, b.ring
        self._b = b.padded(len(b) or 1)
        self._b0 = b.coefficient(0)
        constant, power = b.padded(1), PolyMatrix.identity(b.ring, b.rows)
        self._powers = power
        for exponent in range(1, 1 + max(high - low for low, high in pairwise(bounds))):
            power @= constant
            self._powers = self._powers.extended(exponent, power)

    def solve(self, gamma: PolyMatrix, start: int, stop: int) -> PolyMatrix:
        """U / x^start from Γ / x^start, below x^stop."""
        system, b = self._system, self._b
        u = b.like(gamma.padded(stop - start).data[:])
        if modulus := vectors.kernel_modulus(b.ring):
            operator = system.k, b.data, self._powers.data, self._bounds, system.powers, system.gammas
            reached = recurrences.solve_sylvester(modulus, *operator, u.data, range(start, stop))
            if reached < stop:
                raise resonance_error(system, reached)
            return u
        for index in range(start, stop):
            offset = index - start
            reach = min(offset, max(len(b), system.k) - 1)
            past = b.like(u.data[(offset - reach) * b.width : offset * b.width])
            moved = b.times(past.weighted(system.powers[index - reach : index]), reach + 1, reach)
            rest = u.window(offset, offset + 1) + moved - past.times(b, reach + 1, reach)
            if 0 < (lag := system.k - 1) <= reach:
                rest -= past.window(reach - lag, reach - lag + 1).scaled(system.gammas[index - lag])
            value = PolyMatrix.constant(self._ring, self._step(index, rest.coefficient(0)))
            u.data[offset * b.width : (offset + 1) * b.width] = value.data
        return u

    def _step(self, index: int, rest: Matrix) -> Matrix:
        ring, system, size = self._ring, self._system, len(rest)
        ratio = system.powers[index]
        shift = ring.neg(system.gammas[index]) if system.k == 1 else ring.zero
        y = self._polynomial([ring.zero, ring.one], ratio, shift)
        sources = matrices.transpose(rest)
        columns: Matrix = []
        for low, high in pairwise(self._bounds):
            closing = [ring.neg(row[high - 1]) for row in self._b0[:high]]
            *trial, beyond = self._chain(y, [ring.zero] * size, sources[low:high])
            gap = [
                [ring.neg(ring.add(row[-1], ring.dot(row[:-1], closing)))]
                for row in zip(*columns, *trial, beyond, strict=True)
            ]
            try:
                first = matrices.solve(ring, self._polynomial([*closing[low:], ring.one], ratio, shift), gap)
            except ZeroDivisionError:
                raise resonance_error(system, index) from None
            columns += self._chain(y, [c for (c,) in first], sources[low : high - 1])
        return matrices.transpose(columns)

    def _chain(self, y: Rows, first: list[Element], sources: Rows) -> Matrix:
        ring, columns = self._ring, [first]
        for source in sources:
            columns.append(
                [ring.add(c, ring.dot(row, columns[-1])) for c, row in zip(source, y, strict=True)]
            )
        return columns

    def _polynomial(self, chi: list[Element], ratio: Element, shift: Element) -> Matrix:
        """χ(ratio B_0 + shift), from the powers of B_0."""
        ring = self._ring
        scales = vectors.progression(ring, ring.one, ratio, ring.zero, len(chi))
        composed = list(map(ring.mul, dense.translate(ring, chi, shift), scales))
        size, powers = self._b.rows, self._powers.window(0, len(chi))
        return [[ring.dot(composed, powers.entry_data(i, j)) for j in range(size)] for i in range(size)]


def resonance_error(system: SingularSystem, index: int) -> DomainError:
    image = f"q^{index} μ" + (f" - γ_{index}" if system.k == 1 else "")
    if system.q == system.a.ring.one:
        image = f"μ - {index}"
    return spectrum_error(f"at index {index}, two eigenvalues of A(0) satisfy λ = {image}", index)


def spectrum_error(reason: str, index: int | None = None) -> DomainError:
    return DomainError(f'method "newton" needs a good spectrum, but {reason}; use method="dac"', index)
