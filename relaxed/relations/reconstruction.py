"""Small fractions from their residues."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import isqrt, mpz


def small_fraction(residue: Any, modulus: Any) -> tuple[Any, Any] | None:
    """The numerator and denominator, both below the root of half the modulus, that give a residue (Wang)."""
    bound = isqrt(modulus // 2)
    (previous, top), (before, bottom) = (modulus, residue % modulus), (0, 1)
    while top > bound:
        quotient, remainder = divmod(previous, top)
        previous, top, before, bottom = top, remainder, bottom, before - quotient * bottom
    return None if abs(bottom) > bound else (top, bottom) if bottom > 0 else (-top, -bottom)


def small_integers(residues: Sequence[Any], modulus: Any) -> list[Any] | None:
    """Small integers in the proportion of some residues."""
    scale = mpz(1)
    for c in residues:
        if (
            not (fraction := small_fraction(c * scale, modulus))
            or (scale := scale * fraction[1]) ** 2 > modulus
        ):
            return None
    return [(c * scale + modulus // 2) % modulus - modulus // 2 for c in residues]
