"""Looking before FLINT leaps: it aborts the process when a result does not fit in memory."""

from __future__ import annotations

from math import prod
from typing import Any

from relaxed.errors import LimitError
from relaxed.limits import byte_limit, too_large
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import check_bits

MAX_DENSE_DEGREE = 1 << 20
"""The largest degree in work that may fill in every power of a variable: quotients, gcds and factors."""

HARMLESS = 1 << 26
"""A result of at most this many terms or bits needs no second look."""

_TERM_BYTES = 16


def check_degree(degree: int) -> None:
    if degree > MAX_DENSE_DEGREE:
        raise LimitError(
            f"this needs every power of a variable, and the degree is above {MAX_DENSE_DEGREE}; "
            "if the exponents share a factor k, give u**k a name of its own"
        )


def fits(terms: int, bits: int) -> bool:
    """Whether memory holds a polynomial of this many terms, each of this many bits."""
    return terms * (_TERM_BYTES + bits // 8) <= byte_limit()


def check_room(terms: int, bits: int) -> None:
    if not fits(terms, bits):
        raise too_large(f"this may need a polynomial of {terms} terms", "give some variables values first")


def height(f: Any) -> int:
    """The bits of the largest coefficient, or 0 for residues, which do not grow."""
    if isinstance(f, flint.fmpq_mpoly):
        return max((int(c.height_bits()) for c in f.coeffs()), default=0)
    return max((int(c.bit_length()) for c in f.coeffs()), default=0) if isinstance(f, flint.fmpz_mpoly) else 0


def check_product(f: Any, g: Any) -> None:
    """The product lies in a box of exponents, and in a band of total degrees."""
    columns = [[*zip(*h.monoms(), strict=True), list(map(sum, h.monoms()))] for h in (f, g)]
    sides = [int(max(u) - min(u) + max(v) - min(v)) + 1 for u, v in zip(*columns, strict=True)]
    check_room(min(len(f) * len(g), prod(sides) // max(sides)), height(f) + height(g))


def check_composition(f: Any, values: dict[int, Any]) -> None:
    """A power of a value has large coefficients unless that is 0 or a monomial, and many terms if it is a sum."""
    degrees = f.degrees()
    for i, value in values.items():
        degree = max(0, int(degrees[i]))
        bits = degree * (height(value) - 1 + (len(value) > 1)) if height(value) else 0
        check_bits(bits)
        if len(value) > 1:
            check_degree(degree)
            check_room(degree, bits)
