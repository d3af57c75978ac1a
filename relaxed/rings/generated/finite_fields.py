"""Finite fields."""

from __future__ import annotations

import operator
from functools import cached_property, lru_cache
from typing import Any

from gmpy2 import iroot, is_power, mpz, next_prime

from relaxed.errors import DomainError, LimitError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring
from relaxed.rings.builtin import Factors
from relaxed.rings.generated.extensions import Algebraic, Extension
from relaxed.rings.modular import Zmod, finite_field_root
from relaxed.rings.scalars import brief

MAX_DEGREE = 1 << 9
"""The largest k in GF(p, k)."""


class GaloisField(Extension):
    """A proper extension of GF(p)."""

    base: Zmod

    def __repr__(self) -> str:
        return f"GF({mpz(self.characteristic)}, {self.degree})"

    @cached_property
    def _order(self) -> int:
        return int(self.characteristic**self.degree)

    @cached_property
    def _flint(self) -> Any:
        return flint.fq_default_ctx(
            modulus=self.base._polynomials(list(self.polynomial)), fq_type="FQ", check_prime=False
        )

    def _from_flint(self, value: Any) -> Element:
        return Algebraic(self, tuple(map(int, value.to_list())))

    def _factor(self, polynomial: list[Element]) -> Factors:
        polynomials: Any = flint.fq_default_poly_ctx(self._flint)
        _, factors = polynomials([self._flint(list(c._data)) for c in polynomial]).factor()
        return [([self._from_flint(c) for c in f.coeffs()], multiplicity) for f, multiplicity in factors]

    def div(self, a: Element, b: Element) -> Element:
        self._check_divisor(b)
        return self._from_flint(self._flint(list(a._data)) / self._flint(list(b._data)))

    def root(self, a: Element, degree: int) -> Element:
        return a if a in (self.zero, self.one) else finite_field_root(self, self._order, a, degree)


def GF(p: int, k: int = 1, name: str = "a") -> Ring:
    """The field of p^k elements, where p is a prime or a power of one. For k > 1, `name` is its generator."""
    prime, k = operator.index(p), operator.index(k)
    if k < 1:
        raise DomainError(f"the degree of a finite field is at least 1, not {k}")
    degree = 2
    while prime > 1 and is_power(prime):
        root, exact = iroot(prime, degree)
        if exact:
            prime, k = int(root), k * degree
        else:
            degree = int(next_prime(degree))
    base = Zmod(prime)
    if not base.is_field:
        raise DomainError(
            f"{brief(str(mpz(p)))} is not a power of a prime; use Zmod for the integers modulo it"
        )
    if k > MAX_DEGREE:
        raise LimitError(f"the degree of a finite field is at most {MAX_DEGREE}")
    return base if k == 1 else _extension(base, k, name)


@lru_cache(maxsize=64)
def _extension(base: Zmod, degree: int, name: str) -> GaloisField:
    """The modulus is FLINT's: the Conway polynomial, where its table has one."""
    modulus = flint.fq_default_ctx(base.characteristic, degree, fq_type="FQ", check_prime=False).modulus()
    return GaloisField._trusted([int(c) for c in modulus.coeffs()], name, base)
