"""What dividing one of FLINT's sparse polynomials by another would give, seen without doing it.

FLINT finds out last that a division is inexact, and its quotient may be vast. But a factor that holds v shows in v
alone, once the other variables have random values in a large finite field. That takes time close to the degrees.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import prod
from operator import sub
from random import Random
from typing import Any

from gmpy2 import next_prime

from relaxed.rings.adapter.flint_sizes import HARMLESS, check_degree, check_room, fits, height
from relaxed.rings.adapter.lazy_flint import flint

HARMLESS_DEGREE = 64
"""A quotient is taken to fit in memory if the total degree is below this."""

_DENSE_SLOTS = 64
"""So it is if the box of exponents has at most this many slots for each term."""

_PRIME_BITS, _QUICK_BITS = 60, 24


def are_coprime(f: Any, g: Any, characteristic: int) -> bool:
    """A power of a variable does not count as a factor. It is wrong about once in 2^60 / degree^2."""
    lines = _on_lines(f, g, characteristic, range(len(f.degrees())), _PRIME_BITS)
    return all(top.gcd(bottom).degree() == 0 for top, bottom in lines)


def may_divide(f: Any, g: Any, characteristic: int) -> bool:
    """False only if g does not divide f; `LimitError` if the quotient would not fit in memory."""
    degrees = list(zip(map(int, f.degrees()), map(int, g.degrees()), strict=True))
    if any(top < bottom for top, bottom in degrees):
        return not f
    check_degree(f.total_degree())
    moving = [i for i, (_, bottom) in enumerate(degrees) if bottom]
    spans = [degrees[i][0] + 1 for i in moving]
    if prod(spans) * (64 + sum(spans) * height(g)) > HARMLESS:
        [(top, bottom)] = _on_lines(f, g, characteristic, moving[:1], _QUICK_BITS)
        if not (bottom.is_zero() or (top % bottom).is_zero()):
            return False
    if f.total_degree() >= HARMLESS_DEGREE:
        check_cofactor(f, g, characteristic)
    return True


def check_cofactor(f: Any, g: Any, characteristic: int) -> None:
    """Refuse f / gcd(f, g) if it would not fit in memory, as for (1 - u^n) (1 - v^n) and (1 - u) (1 - v).

    Dividing fills the gaps between the exponents, in as many directions as the terms of the divisor span. So the
    terms are estimated to multiply by what the powers of that many variables do.
    """
    sides = [int(degree) + 1 for degree in f.degrees()]
    if (box := prod(sides)) <= _DENSE_SLOTS * len(f) or fits(box, bits := height(f) // 2):
        return
    held = [len(set(column)) for column in zip(*f.monoms(), strict=True)]

    def gains(counts: Iterable[int]) -> list[int]:
        return sorted((max(1, count // n) for count, n in zip(counts, held, strict=True)), reverse=True)

    if fits(len(f) * prod(gains(sides)), bits):
        return
    lines = _on_lines(f, g, characteristic, range(len(held)), _QUICK_BITS)
    counts = (sum(not c.is_zero() for c in (top // top.gcd(bottom)).coeffs()) for top, bottom in lines)
    check_room(len(f) * prod(gains(counts)[: min(_directions(f), _directions(g))]), bits)


def _directions(f: Any) -> int:
    """The dimension of the Newton polytope."""
    monomials = f.monoms()
    return int(flint.fmpz_mat([list(map(sub, m, monomials[0])) for m in monomials]).rank())


def _on_lines(
    f: Any, g: Any, characteristic: int, variables: Iterable[int], bits: int
) -> Iterator[tuple[Any, Any]]:
    """f and g in each variable alone, without a factor that is a power of it, over a field of 2^bits or more."""
    random = Random()
    p = characteristic or int(next_prime((1 << _PRIME_BITS) + random.getrandbits(_PRIME_BITS)))
    field = flint.fq_default_ctx(p, -(-bits // (p.bit_length() - 1)), check_prime=False)
    point = [field([random.randrange(p) for _ in range(field.degree())]) for _ in f.degrees()]

    def value(exponents: tuple[Any, ...], c: Any) -> Any:
        scalar = field(int(c.p)) / field(int(c.q)) if isinstance(c, flint.fmpq) else field(int(c))
        return prod((r ** int(e) for r, e in zip(point, exponents, strict=True) if e), start=scalar)

    def image(terms: list[tuple[Any, Any]], variable: int) -> Any:
        low, high = (int(end(exponents[variable] for exponents, _ in terms)) for end in (min, max))
        check_degree(high - low)
        coefficients = [field.zero()] * (high - low + 1)
        for exponents, c in terms:
            coefficients[int(exponents[variable]) - low] += c
        return flint.fq_default_poly_ctx(field)(coefficients)

    top, bottom = ([(exponents, value(exponents, c)) for exponents, c in h.terms()] for h in (f, g))
    return ((image(top, variable), image(bottom, variable)) for variable in variables)
