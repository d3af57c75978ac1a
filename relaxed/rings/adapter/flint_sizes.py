"""Looking before FLINT leaps: it aborts the process when a result does not fit in memory."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from random import Random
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
_TEST_PRIME = (1 << 62) - 57
_TEST_FIELD_BITS = 24


def check_degree(degree: int) -> None:
    if degree > MAX_DENSE_DEGREE:
        raise LimitError(
            f"this needs every power of a variable, and the degree is above {MAX_DENSE_DEGREE}; "
            "if the exponents share a factor k, give u**k a name of its own"
        )


def check_room(terms: int, bits: int) -> None:
    """Refuse a polynomial of this many terms, each of this many bits, if it would not fit in memory."""
    if terms * (_TERM_BYTES + bits // 8) > byte_limit():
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


def may_divide(f: Any, g: Any, characteristic: int) -> bool:
    """False only if g does not divide f. FLINT finds that out last, after a quotient that may be vast.

    A large case is first tried over a finite field, with all variables but one at a random point.
    """
    degrees = list(zip(map(int, f.degrees()), map(int, g.degrees()), strict=True))
    if any(top < bottom for top, bottom in degrees):
        return not f
    check_degree(f.total_degree())
    moving = [i for i, (_, bottom) in enumerate(degrees) if bottom]
    spans = [degrees[i][0] + 1 for i in moving]
    if prod(spans) * (64 + sum(spans) * height(g)) <= HARMLESS:
        return True
    prime = characteristic or _TEST_PRIME
    field = flint.fq_default_ctx(prime, -(-_TEST_FIELD_BITS // (prime.bit_length() - 1)), check_prime=False)
    random = Random(0)
    point = [field([random.randrange(prime) for _ in range(field.degree())]) for _ in degrees]
    try:
        top, bottom = (_on_line(h.terms(), field, point, moving[0]) for h in (f, g))
    except ZeroDivisionError:  # The prime divides a denominator.
        return True
    if bottom.is_zero():
        return True
    quotient, remainder = divmod(top, bottom)
    if remainder.is_zero():
        check_room(sum(not c.is_zero() for c in quotient.coeffs()), height(f) // 2)
    return bool(remainder.is_zero())


def _on_line(terms: Iterable[tuple[Any, Any]], field: Any, point: Sequence[Any], free: int) -> Any:
    """A polynomial over the field, in the one variable that the point does not fix."""
    totals: dict[int, Any] = {}
    zero = field.zero()
    for exponents, c in terms:
        value = field(int(c.p)) / field(int(c.q)) if isinstance(c, flint.fmpq) else field(int(c))
        for i, e in enumerate(exponents):
            if e and i != free:
                value *= point[i] ** int(e)
        totals[int(exponents[free])] = totals.get(int(exponents[free]), zero) + value
    return flint.fq_default_poly_ctx(field)([totals.get(k, zero) for k in range(max(totals) + 1)])
