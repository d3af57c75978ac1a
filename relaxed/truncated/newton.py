"""Newton iterations: inverses, roots, and the fundamental matrix of Y' = A Y, of which exp is a case.

M(n) is the cost of a product of length n, and MM(r, n) that of r-by-r matrices of such polynomials.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from relaxed import schemes
from relaxed.rings import Ring
from relaxed.rings.linear import matrices
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix

QUOTIENT_BLOCK = 512
"""The shortest block of a quotient: shorter ones spend their time in the interpreter."""

BINARY_POWER_BITS = 6
"""The longest exponent for which repeated squaring beats exp(e log f)."""


def doublings(known: int, prec: int, loss: int = 0) -> Iterator[tuple[int, int]]:
    """Steps (m, n) from `known` up to `prec`, with n <= 2m - loss. Halving down makes the last one exact."""
    if prec > known:
        half = max(known, (prec + loss + 1) // 2)
        yield from doublings(known, half, loss)
        yield half, prec


class Inverse:
    """The inverse of a matrix of series whose own terms are still being found."""

    def __init__(self, a: PolyMatrix) -> None:
        self._value = PolyMatrix.constant(a.ring, matrices.inverse(a.ring, a.coefficient(0)))
        self._known = 1

    def lift(self, a: PolyMatrix, prec: int) -> PolyMatrix:
        """1/a to at least `prec` terms, by Schulz's Z <- Z + Z (1 - a Z). a keeps the terms used before."""
        for m, n in doublings(self._known, prec):
            z = self._value
            self._value, self._known = z.extended(m, -z.times(a.times(z, n, m), n - m)), n
        return self._value


def inverse(a: PolyMatrix, prec: int) -> PolyMatrix:
    """1/a mod x^prec, for a(0) invertible, in O(MM(r, prec))."""
    return Inverse(a).lift(a, prec).window(0, prec)


def quotient(f: PolyMatrix, a: PolyMatrix, prec: int) -> PolyMatrix:
    """a^-1 f mod x^prec, for a(0) invertible.

    Each block of the answer is 1/a times what the block before leaves of f. Blocks are as long as a, so the
    cost is O(M(d) prec / d) if a has degree d, and 1/a is never needed past prec / 2 (Karp and Markstein).
    """
    size = min(max(len(a), QUOTIENT_BLOCK), (prec + 1) // 2) or 1
    reciprocal = inverse(a, size)
    block = f.window(0, 0)
    data = block.data[:0]
    for start in range(0, prec, size):
        length = min(size, prec - start)
        rest = f.window(start, start + length) - a.times(block, size + length, size)
        block = reciprocal.times(rest, length)
        data += block.padded(length).data
    return f.like(data)


def log(f: PolyMatrix, prec: int) -> PolyMatrix:
    """log(f / f(0)), the integral of f'/f, for f(0) a unit, in O(M(prec))."""
    return quotient(f.window(0, prec).derivative(), f, prec - 1).integrated(1).window(-1, prec - 1)


def fundamental_matrix(a: PolyMatrix, prec: int) -> tuple[PolyMatrix, Inverse]:
    """The Y with Y' = a Y and Y(0) = 1, mod x^prec, and its inverse as far as that was needed.

    Y <- Y + Y ∫ Y^-1 (a Y - Y') doubles the precision (SolveHomDiffSys of Bostan, Chyzak, Ollivier, Salvy,
    Schost and Sedoglavic). It divides by 1, ..., prec - 1, and costs O(MM(r, prec)).
    """
    y = PolyMatrix.identity(a.ring, a.rows)
    z = Inverse(y)
    for m, n in doublings(1, prec):
        residual = a.times(y, n - 1, m - 1)
        y = y.extended(m, y.times(z.lift(y, n - m).times(residual, n - m).integrated(m), n - m))
    return y.window(0, prec), z


def exp(f: PolyMatrix, prec: int) -> PolyMatrix:
    """exp(f - f(0)), the solution of y' = f' y, in O(M(prec))."""
    return fundamental_matrix(f.window(0, prec).derivative(), prec)[0]


def root(f: PolyMatrix, degree: int, prec: int) -> PolyMatrix:
    """The g with g^degree = f, by g <- g + (f - g^degree) / (degree g^(degree - 1)).

    It divides by `degree` and g(0) only, so it serves in small characteristic. O(M(prec) log degree).
    """
    ring = f.ring
    g = PolyMatrix.scalar(ring, [ring.root(f.data[0], degree)])
    z = Inverse(binary_power(g, degree - 1, 1))
    for m, n in doublings(1, prec):
        cofactor = binary_power(g, degree - 1, n)
        step = z.lift(cofactor, n - m).times(f.window(m, n) - cofactor.times(g, n, m), n - m)
        g = g.extended(m, step.divided(vectors.filled(ring, ring(degree), len(step)), m))
    return g.window(0, prec)


def binary_power(f: PolyMatrix, exponent: int, prec: int) -> PolyMatrix:
    """f^exponent for exponent >= 0, with no division."""
    if not exponent:
        return PolyMatrix.identity(f.ring).window(0, prec)
    return schemes.power(lambda a, b: a.times(b, prec), f, exponent).window(0, prec)


def power(f: PolyMatrix, exponent: Fraction, prec: int) -> PolyMatrix:
    """f^exponent, where f(0) is a unit unless the exponent is a natural number.

    O(M(prec)) as exp(exponent log f); a factor log(exponent) more where the ring cannot divide by 2, 3, ...
    """
    ring, top, bottom = f.ring, exponent.numerator, exponent.denominator
    is_long = top.bit_length() + 3 * (bottom - 1).bit_length() > BINARY_POWER_BITS
    # This also refuses a power that would not fit in memory.
    leading = ring.power(ring.root(f.constant_term, bottom), top)
    if is_long and ring.is_field and first_non_unit(ring, prec) is None:
        return exp(log(f, prec).scaled(ring(exponent)), prec).scaled(leading)
    if bottom > 1:
        f = root(f, bottom, prec)
    return binary_power(inverse(f, prec) if top < 0 else f, abs(top), prec)


def first_non_unit(ring: Ring, stop: int) -> int | None:
    """The least of 2, ..., stop - 1 that shares a factor with a positive characteristic."""
    p = ring.characteristic
    if ring.is_domain or not p:
        return p if 0 < p < stop else None
    return next((n for n in range(2, min(stop, p + 1)) if gcd(n, p) > 1), None)
