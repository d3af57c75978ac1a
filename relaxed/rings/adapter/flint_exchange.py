"""Coefficient lists to and from python-flint's polynomials in one variable, for its users."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.finite_fields import GF, GaloisField
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ, ZZ, clear_denominators


def to_polynomial(ring: Ring, terms: Sequence[Element]) -> Any:
    if ring is ZZ:
        return flint.fmpz_poly(list(map(int, terms)))
    if ring is QQ:
        numerators, denominator = clear_denominators(terms)
        return flint.fmpq_poly(list(map(int, numerators)), int(denominator))
    if ring.word_modulus:
        return flint.nmod_poly(list(terms), ring.word_modulus)
    if isinstance(ring, Zmod):
        return flint.fmpz_mod_poly_ctx(ring.characteristic)(list(terms))
    if isinstance(ring, GaloisField):
        return flint.fq_default_poly_ctx(ring._flint)([ring._flint(c.coefficients()) for c in terms])
    raise DomainError(f"python-flint has polynomials over ZZ, QQ, Zmod(n) and GF(p, k), but not over {ring}")


def from_polynomial(polynomial: Any) -> tuple[Ring, list[Element]]:
    """The ring and the coefficients."""
    ring: Ring
    if isinstance(polynomial, flint.fmpz_poly | flint.fmpq_poly):
        ring = ZZ if isinstance(polynomial, flint.fmpz_poly) else QQ
        return ring, list(map(ring, polynomial.coeffs()))
    if isinstance(polynomial, flint.nmod_poly | flint.fmpz_mod_poly):
        return Zmod(int(polynomial.modulus())), list(map(int, polynomial.coeffs()))
    if not isinstance(polynomial, flint.fq_default_poly):
        raise TypeError(
            "expected an fmpz_poly, fmpq_poly, nmod_poly, fmpz_mod_poly or fq_default_poly, not a "
            + type(polynomial).__name__
        )
    context = polynomial.context().base_field()
    prime = Zmod(int(context.prime()))
    if context.degree() == 1:
        return prime, [int(c.to_list()[0]) for c in polynomial.coeffs()]
    modulus = tuple(map(int, context.modulus().coeffs()))
    field = GF(prime.characteristic, len(modulus) - 1)
    if not isinstance(field, GaloisField) or field.polynomial != modulus:
        field = GaloisField(modulus, "a", prime)
    return field, [field._from_flint(c) for c in polynomial.coeffs()]
