"""Composition and reversion of truncated series, in any characteristic: neither divides by an integer."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

from gmpy2 import mpq

from relaxed import kernel
from relaxed.errors import DomainError
from relaxed.rings import QQ, ZZ, Element, Ring, dense
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Matrix, Rows
from relaxed.rings.rationals import clear_denominators
from relaxed.truncated import newton, vectors
from relaxed.truncated.vectors import Vector

GRAEFFE_CUTOFF = 256
"""The length of f from which Kinoshita and Li's algorithm beats Brent and Kung's outside the kernel."""


def compose(
    ring: Ring, f: Sequence[Element], g: Sequence[Element], n: int, cutoff: int = GRAEFFE_CUTOFF
) -> Vector:
    """The first n terms of f(g), for g[0] = 0, in O(M(n) log n). f and g have any length."""
    if len(g) and not ring.is_zero(g[0]):
        raise DomainError("f(g) needs a g with no constant term, unless f is a polynomial", 0)
    if modulus := vectors.kernel_modulus(ring):
        return kernel.compose(modulus, f, g, n)
    g = dense.trim(ring, g[:n])
    valuation = next((k for k, c in enumerate(g) if not ring.is_zero(c)), max(n, 1))
    f = dense.trim(ring, f[: -(-n // valuation)])
    if len(f) <= 1:
        return vectors.vector(ring, _padded(ring, f, n))
    if ring is QQ and all(c.denominator == 1 for c in g):
        # Then no fraction need be reduced before the end.
        numerators, denominator = clear_denominators(f)
        return [mpq(c, denominator) for c in compose(ZZ, numerators, [c.numerator for c in g], n, cutoff)]
    # Graeffe's steps cancel heavily, which rounding cannot bear.
    if len(f) >= cutoff and ring.is_exact:
        return vectors.vector(ring, _kinoshita_li(ring, f, [g], n)[0])
    return vectors.vector(ring, _brent_kung(ring, f, g[valuation:], valuation, n))


def revert(
    ring: Ring, f: Sequence[Element], n: int, cutoff: int = GRAEFFE_CUTOFF, head: Sequence[Element] = ()
) -> Vector:
    """The first n terms of the g with f(g) = x, for f[0] = 0 and f[1] a unit, in O(M(n) log n).

    Newton's step is g <- g - (f(g) - x) / f'(g), and 1 / f'(g) = g' to nearly the precision of g.
    It starts from `head`, if that holds the first terms of g.
    """
    if len(f) and not ring.is_zero(f[0]):
        raise DomainError("only a series with no constant term can be reverted", 0)
    try:
        g = vectors.vector(ring, [ring.zero, ring.div(ring.one, f[1] if len(f) > 1 else ring.zero)])
    except ZeroDivisionError as error:
        raise vectors.division_error(1, error) from None
    if len(head) > 2:
        g = vectors.vector(ring, head)
    for known, length in newton.doublings(len(g), n, loss=1):
        residual = compose(ring, f[:length], g, length, cutoff)[known:]
        slope = vectors.scale(ring, g[1:], vectors.integers(ring, 1, known))
        step = multiply(ring, residual, slope, length - known)
        g += vectors.subtract(ring, vectors.zeros(ring, len(step)), step)
    return g[:n]


def multiply(ring: Ring, a: Vector, b: Vector, stop: int) -> Vector:
    """a b mod x^stop."""
    if modulus := vectors.kernel_modulus(ring):
        return kernel.multiply(modulus, a, b, 0, stop)
    return vectors.vector(ring, ring.multiply(a, b, 0, stop))


def _padded(ring: Ring, a: list[Element], length: int) -> list[Element]:
    return a + [ring.zero] * (length - len(a))


def _brent_kung(ring: Ring, f: list[Element], unit: list[Element], valuation: int, n: int) -> list[Element]:
    """f(g) for g = x^valuation unit, with 2 sqrt(len f) products and one product of matrices.

    f is cut into pieces of k terms. The matrices give each piece at g, and Horner's rule in g^k joins them.
    """
    k = isqrt(len(f) // 2) + 1
    powers = [[ring.one], unit]
    for i in range(2, k + 1):
        a, b = powers[i // 2], powers[i - i // 2]
        powers.append(ring.multiply(a, b, 0, max(0, min(n - i * valuation, len(a) + len(b) - 1))))
    giant, shift = powers.pop(), k * valuation
    width = min(n, (k - 1) * valuation + len(powers[-1]))
    babies = [_padded(ring, [ring.zero] * (i * valuation) + p, width) for i, p in enumerate(powers)]
    pieces = matrices.product(ring, [_padded(ring, f[i : i + k], k) for i in range(0, len(f), k)], babies)
    total: list[Element] = []
    for j in reversed(range(len(pieces))):
        length = n - j * shift
        piece = _padded(ring, pieces[j][:length], length)
        if total:
            piece[shift:] = map(ring.add, piece[shift:], ring.multiply(total, giant, 0, length - shift))
        total = piece
    return total


def _kinoshita_li(ring: Ring, f: list[Element], q: Matrix, n: int) -> Matrix:
    """The coefficients of y^-j in f(1/y) / (1 - y q) mod x^n, for j from len(q) - 1 down to 0.

    q has a row for each power of y, and q(0, y) = 0. For q = g, the one coefficient is f(g). Write
    q = e(x^2) + x o(x^2). Then 1 / (1 - y q) = (1 - y q(-x)) / (1 - y r(x^2)) for r = 2 e - y e^2 + x y o^2.
    So each step halves n and doubles the degree in y (Kinoshita and Li, 2024).
    """
    if n == 1:
        return [[c] for c in reversed(f[: len(q)])]
    half, rows = (n + 1) // 2, min(2 * len(q), len(f))
    width = min(half, len(q[0]))
    even, odd = [row[::2] for row in q], [row[1::2] for row in q]
    even_square = _shifted_product(ring, even, even, 0, rows, width)
    odd_square = _shifted_product(ring, odd, odd, 0, rows, width - 1)
    r = [[ring.zero, *map(ring.sub, o, e[1:])] for e, o in zip(even_square, odd_square, strict=True)]
    for row, e in zip(r, even, strict=False):
        row[: len(e)] = map(ring.add, row, map(ring.add, e, e))
    w = _kinoshita_li(ring, f, r, half)
    first = rows - len(q)
    evens = _shifted_product(ring, even, w, first, rows, half)
    odds = _shifted_product(ring, odd, w, first, rows, n // 2)
    result = [[ring.zero] * n for _ in q]
    for row, base, e, o in zip(result, w[first:], evens, odds, strict=True):
        row[::2], row[1::2] = map(ring.sub, base, e), o
    return result


def _shifted_product(ring: Ring, a: Rows, b: Rows, first: int, stop: int, width: int) -> Matrix:
    """Rows first, ..., stop - 1 of y a b mod x^width, by Kronecker's substitution."""
    stride = max(len(a[0]) + len(b[0]) - 1, width, 1)

    def packed(rows: Rows) -> list[Element]:
        return [c for row in rows for c in _padded(ring, list(row), stride)]

    left = packed(a)
    flat = ring.multiply(left, left if a is b else packed(b), max(first - 1, 0) * stride, (stop - 1) * stride)
    flat = flat if first else [ring.zero] * stride + flat
    return [flat[i : i + width] for i in range(0, len(flat), stride)]
