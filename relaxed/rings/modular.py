"""The integers modulo n."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from math import gcd
from typing import Any, ClassVar, Self
from weakref import WeakValueDictionary

from gmpy2 import invert, is_prime, mpz, powmod

from relaxed import kernel
from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, no_root_error
from relaxed.rings.builtin import BuiltinRing, Factors
from relaxed.rings.factoring import MAX_ROOT_DEGREE, nonzero_polynomial
from relaxed.rings.products.integers import integer_product
from relaxed.rings.products.windows import windowed
from relaxed.rings.rationals import ZZ
from relaxed.rings.scalars import brief

WORD_LIMIT = 1 << 63

WIDE_LIMIT, WIDE_LENGTH = 1 << 1024, 256
"""Up to this modulus and from this length, a product in the kernel beats one of long integers."""

PROOF_BITS = 256
"""Primality is proved up to this length. A longer modulus passes Baillie-PSW, and each inverse is checked."""

NAMING_BITS = 1 << 14
"""A longer modulus is not tested for primality just to print the ring."""

SEARCH_LIMIT = 1 << 16
"""The largest composite modulus in which roots are found by trying every residue."""


@lru_cache(maxsize=256)
def _is_prime(n: int) -> bool:
    """The Baillie-PSW test of GMP is known to be right for every word."""
    if not is_prime(n):
        return False
    return n < WORD_LIMIT or n.bit_length() > PROOF_BITS or bool(flint.fmpz(n).is_prime())


class Zmod(BuiltinRing):
    """The integers modulo n >= 2, which is `GF(n)` when n is prime. An element is an `int` in `range(n)`."""

    _instances: ClassVar[WeakValueDictionary[tuple[type, int], Any]] = WeakValueDictionary()

    def __new__(cls, n: int) -> Self:
        ring: Self = cls._instances.setdefault((cls, operator.index(n)), super().__new__(cls))
        return ring

    def __init__(self, n: int) -> None:
        n = operator.index(n)
        if n < 2:
            raise DomainError(f"a modulus is at least 2, not {brief(str(mpz(n)))}")
        self.characteristic = n
        self.word_modulus = n if n < WORD_LIMIT else None

    @cached_property
    def is_field(self) -> bool:  # type: ignore[override]
        """Found when it is first needed: the test takes minutes at 100,000 bits."""
        return _is_prime(self.characteristic)

    @cached_property
    def is_domain(self) -> bool:  # type: ignore[override]
        return self.is_field

    def _arguments(self) -> tuple[Any, ...]:
        return (self.characteristic,)

    def __repr__(self) -> str:
        is_named = self.characteristic.bit_length() <= NAMING_BITS and self.is_field
        return f"{'GF' if is_named else 'Zmod'}({mpz(self.characteristic)})"

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        n = self.characteristic
        return int(numerator % n) if denominator == 1 else self.div(int(numerator % n), int(denominator % n))

    def convert(self, value: Any) -> Element:
        return value % self.characteristic if type(value) is int else super().convert(value)

    def _words(self, values: Any) -> Sequence[Element]:
        """A collection of values as an array of residues, for a word modulus. Plain integers take no call each."""
        n = self.characteristic
        if getattr(values, "ndim", 0) == 1 and getattr(getattr(values, "dtype", None), "kind", "O") in "iu":
            values = values.tolist()
        if not isinstance(values, Sequence) or not set(map(type, values)) <= {int}:
            return array("Q", map(self, values))
        with suppress(OverflowError):
            if max(words := array("Q", values), default=0) < n:
                return words
        return array("Q", [value % n for value in values])

    def add(self, a: Element, b: Element) -> Element:
        return (a + b) % self.characteristic

    def sub(self, a: Element, b: Element) -> Element:
        return (a - b) % self.characteristic

    def neg(self, a: Element) -> Element:
        return -a % self.characteristic

    def mul(self, a: Element, b: Element) -> Element:
        return a * b % self.characteristic

    def div(self, a: Element, b: Element) -> Element:
        try:
            return a * int(invert(b, self.characteristic)) % self.characteristic
        except ZeroDivisionError:
            raise NotInvertibleError(f"{brief(self.format(b))} is not invertible in {self}") from None

    def is_unit(self, a: Element) -> bool:
        return gcd(a, self.characteristic) == 1

    def power(self, a: Element, exponent: int) -> Element:
        if exponent < 0:
            a, exponent = self.div(1, a), -exponent
        return int(powmod(a, exponent, self.characteristic))

    def root(self, a: Element, degree: int) -> Element:
        """The least root."""
        n = self.characteristic
        if a in (0, 1) or degree == 1:
            return a
        if self.is_field:
            return finite_field_root(self, n, a, degree)
        for r in self._residues():
            if pow(r, degree, n) == a:
                return r
        raise no_root_error(self, a, degree)

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """In increasing order."""
        lifted = self._polynomials(nonzero_polynomial(self, polynomial))
        if self.is_field:
            return sorted(int(r) for r, _ in lifted.roots())
        return [r for r in self._residues() if lifted(r) == 0]

    def _factor(self, polynomial: list[Element]) -> Factors:
        _, factors = self._polynomials(polynomial).factor()
        return [([int(c) for c in f.coeffs()], multiplicity) for f, multiplicity in factors]

    @cached_property
    def _polynomials(self) -> Any:
        return flint.fmpz_mod_poly_ctx(self.characteristic)

    def _residues(self) -> range:
        """The candidates for a root modulo a composite, where FLINT would abort the process."""
        if self.characteristic > SEARCH_LIMIT:
            raise DomainError(f"cannot find roots in {self}; work modulo each prime factor")
        return range(self.characteristic)

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        return sum(map(operator.mul, left, right)) % self.characteristic

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        if self.word_modulus and kernel.available:
            return windowed(self._word_product, a, b, start, stop, 0)
        if kernel.available and self.characteristic <= WIDE_LIMIT and min(len(a), len(b)) >= WIDE_LENGTH:
            return windowed(self._wide_product, a, b, start, stop, 0)
        return windowed(self._product, a, b, start, stop, 0)

    def _word_product(
        self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int
    ) -> list[Element]:
        return kernel.multiply(self.characteristic, a, b, start, stop).tolist()

    def _wide_product(
        self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int
    ) -> list[Element]:
        return kernel.multiply_wide(self.characteristic, a, b, start, stop)

    def _product(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        n = mpz(self.characteristic)
        return [int(c % n) for c in integer_product(a, b, start, stop)]

    def size(self, a: Element) -> int:
        return ZZ.size(self.characteristic)

    def format(self, a: Element) -> str:
        return str(mpz(a))


def finite_field_root(field: BuiltinRing, order: int, a: Element, degree: int) -> Element:
    """The first root of t^degree = a, for a != 0 in the field of `order` elements.

    With g = gcd(degree, order - 1) = s degree mod (order - 1), the roots are those of t^g = a^s, if any.
    """
    count = gcd(degree, order - 1)
    if field.power(a, (order - 1) // count) != field.one:
        raise no_root_error(field, a, degree)
    if count > MAX_ROOT_DEGREE:
        raise LimitError(f"cannot choose among more than {MAX_ROOT_DEGREE} roots in {field}")
    constant = field.power(a, pow(degree // count, -1, (order - 1) // count))
    return field.roots([field.neg(constant), *[field.zero] * (count - 1), field.one])[0]
