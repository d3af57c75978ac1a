"""The integers and the rationals, on gmpy2."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import divexact, gcd, iroot, lcm, mpq, mpz

from relaxed.errors import NotInvertibleError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring, check_bits, no_root_error
from relaxed.rings.builtin import BuiltinRing, Factors
from relaxed.rings.factoring import field_roots
from relaxed.rings.products.integers import integer_dot, integer_product
from relaxed.rings.products.windows import windowed
from relaxed.rings.scalars import brief

_HEADER_BYTES = 48


class _Numbers(BuiltinRing):
    """A subring of the rationals. There is one instance of each."""

    is_domain = True

    def _arguments(self) -> tuple[Any, ...]:
        return ()

    def __reduce__(self) -> str:
        return repr(self)

    def power(self, a: Element, exponent: int) -> Element:
        if exponent < 0:
            a, exponent = self.div(self.one, a), -exponent
        height = max(abs(a.numerator), a.denominator)
        if height == 1 and exponent:
            exponent = 2 - exponent % 2
        check_bits((height - 1).bit_length() * exponent)
        return self(a) ** exponent

    def root(self, a: Element, degree: int) -> Element:
        """The real root, and the positive one of two."""
        # Only 0 and 1 are perfect powers of a degree past their length, and GMP takes the degree as a word.
        (top, exact_top), (bottom, exact_bottom) = (
            iroot(part, min(degree, part.bit_length() + 1)) for part in (abs(a.numerator), a.denominator)
        )
        if not (exact_top and exact_bottom) or (a < 0 and degree % 2 == 0):
            raise no_root_error(self, a, degree)
        return self._from_ratio(-top if a < 0 else top, bottom)

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """In increasing order."""
        found = sorted(field_roots(QQ, polynomial))
        return [self(r) for r in found if self.is_field or r.denominator == 1]


class Integers(_Numbers):
    """ZZ. An element is an `mpz`, and a division is exact or raises."""

    def __repr__(self) -> str:
        return "ZZ"

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        return mpz(numerator) if denominator == 1 else self.div(mpz(numerator), mpz(denominator))

    def div(self, a: Element, b: Element) -> Element:
        if not b:
            raise NotInvertibleError("division by zero")
        quotient, remainder = divmod(a, b)
        if remainder:
            raise NotInvertibleError(f"{brief(str(mpq(a, b)))} is not an integer; work over QQ")
        return quotient

    def is_unit(self, a: Element) -> bool:
        return bool(abs(a) == 1)

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        return integer_dot(left, right)

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(integer_product, a, b, start, stop, self.zero)

    def size(self, a: Element) -> int:
        return _HEADER_BYTES + int(a.bit_length()) // 8


class Rationals(_Numbers):
    """QQ. An element is an `mpq`."""

    is_field = True

    def __repr__(self) -> str:
        return "QQ"

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        return mpq(numerator, denominator)

    def convert(self, value: Any) -> Element:
        return value if type(value) is mpq else super().convert(value)

    def _join(self, other: Ring) -> Ring | None:
        return other if other.characteristic == 0 and other.is_field else None

    def div(self, a: Element, b: Element) -> Element:
        if not b:
            raise NotInvertibleError("division by zero")
        return a / b

    def is_unit(self, a: Element) -> bool:
        return bool(a)

    def _factor(self, polynomial: list[Element]) -> Factors:
        _, factors = integer_polynomial(polynomial).factor()
        return [([mpq(int(c)) for c in f.coeffs()], multiplicity) for f, multiplicity in factors]

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        """Reduced once, at the end: the gcd of two denominators that share most factors is cheap."""
        top, bottom = ZZ.zero, ZZ.one
        for a, b in zip(left, right, strict=True):
            if a and b:
                denominator = a.denominator * b.denominator
                shared = gcd(bottom, denominator)
                missing = divexact(denominator, shared)
                top = top * missing + a.numerator * b.numerator * divexact(bottom, shared)
                bottom *= missing
        return mpq(top, bottom)

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(_rational_product, a, b, start, stop, self.zero)

    def size(self, a: Element) -> int:
        return ZZ.size(a.numerator) + ZZ.size(a.denominator)


def clear_denominators(terms: Sequence[Element]) -> tuple[list[Element], Element]:
    """The numerators of some rationals over their least common denominator, and that denominator."""
    denominators = [c.denominator for c in terms]
    common = lcm(*denominators)
    return [c.numerator * divexact(common, d) for c, d in zip(terms, denominators, strict=True)], common


def _rational_product(a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
    left, left_denominator = cleared = clear_denominators(a)
    right, right_denominator = cleared if a is b else clear_denominators(b)
    denominator = left_denominator * right_denominator
    return [mpq(c, denominator) for c in integer_product(left, right, start, stop)]


def integer_polynomial(terms: Sequence[Element]) -> Any:
    """A multiple of a rational polynomial, for FLINT."""
    return flint.fmpz_poly([int(c) for c in clear_denominators(terms)[0]])


ZZ = Integers()
QQ = Rationals()
