"""Products and compositions of polynomials modulo a number."""

from __future__ import annotations

from relaxed.kernel.extension import Vector, Words, native
from relaxed.kernel.programs import Program, Terms

MAX_NATURAL_LIMBS = 1 << 25


def multiply(modulus: int, a: Vector, b: Vector, start: int, stop: int, longest: int | None = None) -> Words:
    """Coefficients start, ..., stop - 1 of a b, zeros included, for 2 <= modulus < 2^63.

    The cost is O(n log n) for n the larger of the shorter factor's length and stop - start; `a is b` is a
    cheaper square. `longest` lowers the limit on a transform's length, past which the factors are cut up.
    """
    product: Words = native.multiply(modulus, a, b, start, stop, longest)
    return product


def multiply_wide(modulus: int, a: Vector, b: Vector, start: int, stop: int) -> list[int]:
    """The same for any modulus of a program, as an online product whose factors are known ahead."""
    left, product = Terms(modulus), Terms(modulus)
    right = left if a is b else Terms(modulus)
    # With a whole number of the longest blocks, no term is left to the shorter ones.
    length = stop + -stop % (1 << (stop.bit_length() - 1))
    for terms, values in (left, a), (right, b):
        terms.extend(values[len(terms) :])
        terms.extend([0] * (length - len(terms)))
    product.extend([0] * start)
    Program(modulus, [("product", product, 0, left, right)]).run([stop])
    return product[start:stop]


def compose(modulus: int, f: Vector, g: Vector, length: int) -> Words:
    """The first `length` terms of f(g), for g[0] = 0, in O(n log^2 n) and with no division."""
    composite: Words = native.compose(modulus, f, g, length)
    return composite


def multiply_naturals(a: bytes, b: bytes, start: int, stop: int) -> bytes:
    """Limbs start, ..., stop - 1 of a b, without the carry from the columns below `start`.

    Numbers are little-endian, in limbs of 4 bytes. The shorter has at most `MAX_NATURAL_LIMBS` of them, so
    the carry left out is below 2^57. `a is b` is a cheaper square.
    """
    limbs: bytes = native.multiply_naturals(a, b, start, stop)
    return limbs
