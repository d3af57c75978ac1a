"""Products of integer polynomials, by whichever of three algorithms suits the sizes."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import Any

from gmpy2 import f_mod_2exp, mpz, pack, unpack

from relaxed import kernel
from relaxed.limits import byte_limit, too_large
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.products.windows import schoolbook

_ZERO = mpz(0)

_LIMB_BITS = 64
_CALL_COST = 100
"""One product and sum in Python, in units of one limb product."""
_PACKED_BIT_COST = 1 if kernel.available else 2
"""One bit of the operands of a fast product, in the same unit."""
_FLINT_WIDTH = 800
_FLINT_LENGTH = 32
"""From this width in bits and this length, FLINT's transform repays the conversions to and from it."""
_KERNEL_BITS = 1 << 15
"""From this length, the kernel multiplies integers faster than GMP."""
_KERNEL_LIMB_BITS = 32
_GUARD_LIMBS = 3
"""The kernel drops a carry of under two limbs from below its window."""


def integer_dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum(map(mul, left, right), _ZERO)


def integer_product(a: Sequence[Any], b: Sequence[Any], start: int, stop: int) -> list[Any]:
    """A window of a b. Fast products pad both sides to one width, which can cost more than they save."""
    bits_a, bits_b = (max(max(side), -min(side)).bit_length() for side in (a, b))
    length = min(len(a), len(b))
    width = bits_a + bits_b + length.bit_length() + 2
    packed_bits = width * (len(a) + len(b))
    if packed_bits > 8 * byte_limit():
        raise too_large(
            f"a product needs {packed_bits // 8} bytes", "ask for fewer terms, work modulo a prime"
        )
    pairs = min((stop - start) * length, len(a) * len(b))
    limb_products = (bits_a // _LIMB_BITS + 1) * (bits_b // _LIMB_BITS + 1)
    if pairs * (_CALL_COST + limb_products) < _PACKED_BIT_COST * packed_bits:
        return schoolbook(integer_dot, a, b, start, stop)
    if width >= _FLINT_WIDTH and length >= _FLINT_LENGTH and not kernel.available:
        return flint_product(a, b, start, stop)
    return kronecker_product(a, b, start, stop, width)


def flint_product(a: Sequence[Any], b: Sequence[Any], start: int, stop: int) -> list[Any]:
    left = flint.fmpz_poly(list(map(int, a)))
    product = left.mul_low(left if a is b else flint.fmpz_poly(list(map(int, b))), stop)
    return [mpz(int(product[n])) for n in range(start, stop)]


def kronecker_product(
    a: Sequence[Any], b: Sequence[Any], start: int, stop: int, width: int, kernel_bits: int = _KERNEL_BITS
) -> list[Any]:
    """The digits of a(2^width) b(2^width), where `width` holds any coefficient with two bits to spare."""
    signed = min(a) < 0 or min(b) < 0
    left = _evaluate(a, width, signed)
    right = left if a is b else _evaluate(b, width, signed)
    # The digits below the window add up to about a quarter of its unit at most, so rounding removes them.
    product = (_upper_part(left, right, start * width - 1, stop * width, kernel_bits) + 1) >> 1
    count = stop - start
    if not signed:
        return _digits(product, width, count)
    bias = mpz(1) << (width - 1)
    return [digit - bias for digit in _digits(product + pack([bias] * count, width), width, count)]


def _upper_part(left: Any, right: Any, low: int, high: int, kernel_bits: int) -> Any:
    """left * right / 2^low, rounded down, but for a multiple of 2^(high - low) and an error far below 1."""
    shorter = min(left.bit_length(), right.bit_length())
    if not (kernel.available and kernel_bits <= shorter <= _KERNEL_LIMB_BITS * kernel.MAX_NATURAL_LIMBS):
        product = left * right
    else:
        first = max(0, low // _KERNEL_LIMB_BITS - _GUARD_LIMBS)
        limbs = _limbs(left)
        window = kernel.multiply_naturals(
            limbs, limbs if left is right else _limbs(right), first, high // _KERNEL_LIMB_BITS + 1
        )
        product = mpz.from_bytes(window, "little")
        product, low = product if (left < 0) == (right < 0) else -product, low - first * _KERNEL_LIMB_BITS
    return product >> low if low >= 0 else product << -low


def _limbs(number: Any) -> bytes:
    count = number.bit_length() // _KERNEL_LIMB_BITS + 1
    return bytes(abs(number).to_bytes(count * _KERNEL_LIMB_BITS // 8, "little"))


def _evaluate(terms: Sequence[Any], width: int, signed: bool) -> Any:
    if not signed:
        return pack(list(terms), width)
    return pack([c if c > 0 else _ZERO for c in terms], width) - pack(
        [-c if c < 0 else _ZERO for c in terms], width
    )


def _digits(number: Any, width: int, count: int) -> list[Any]:
    digits: list[Any] = unpack(f_mod_2exp(number, width * count), width)
    return digits + [_ZERO] * (count - len(digits))
