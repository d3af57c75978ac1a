"""Fields of rational functions."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings.adapter.flint_polynomials import supports
from relaxed.rings.base import Element, Ring
from relaxed.rings.builtin import Factors
from relaxed.rings.coercion import join
from relaxed.rings.generated.algebras import Algebra
from relaxed.rings.generated.polynomial_elements import Expression, Polynomial
from relaxed.rings.generated.polynomials import PolynomialRing
from relaxed.rings.products.windows import windowed
from relaxed.rings.rationals import QQ, ZZ, clear_denominators


class RationalFunction(Expression):
    """An element of a `FractionField`, in lowest terms."""

    __slots__ = ()

    @property
    def numerator(self) -> Polynomial:
        return Polynomial(self.ring._polynomials, self._data[0])

    @property
    def denominator(self) -> Polynomial:
        """Monic, in the lexicographic order of the variables."""
        return Polynomial(self.ring._polynomials, self._data[1])


class FractionField(Algebra):
    """The rational functions over QQ or GF(p) in the variables `names`, such as "a b"."""

    is_field = True
    block_cutoff = 16

    def __init__(self, base: Ring, names: str | Iterable[str]) -> None:
        super().__init__(QQ if base is ZZ else base, names)
        if not supports(base):
            raise DomainError(
                f"a FractionField is over QQ or GF(p), not {base}; name all the variables at once, "
                "and put algebraic numbers on top with NumberField(..., base=FractionField(...))"
            )
        self._polynomials = PolynomialRing(self.base, self.names)
        self._store = self._polynomials._store
        self._unit = self._polynomials.one._data
        self.gens = tuple(self._from_polynomial(g._data) for g in self._polynomials.gens)

    def _arguments(self) -> tuple[Any, ...]:
        return self.base, self.names

    def __repr__(self) -> str:
        return f"{self.base}({', '.join(self.names)})"

    def _join(self, other: Ring) -> Ring | None:
        if isinstance(other, FractionField) and set(other.names) <= set(self.names):
            other = other.base
        return self if other == self.base else None

    def _from_polynomial(self, top: Any) -> Element:
        return RationalFunction(self, (top, self._unit))

    def _fraction(self, top: Any, bottom: Any) -> Element:
        """top / bottom, for a monic denominator."""
        if not bottom.is_one():
            top, bottom = self._cancel(top, bottom)
        return RationalFunction(self, (top, bottom))

    def _cancel(self, f: Any, g: Any) -> tuple[Any, Any]:
        shared = self._store.gcd(f, g)
        return (f, g) if shared.is_one() else (f / shared, g / shared)

    def _from_base(self, constant: Element) -> Element:
        return self._from_polynomial(self._store.from_constant(constant))

    def _from_member(self, value: Any) -> Element:
        if isinstance(value, Polynomial) and join(self._polynomials, value.ring) == self._polynomials:
            return self._from_polynomial(self._polynomials(value)._data)
        return super()._from_member(value)

    def _constant(self, a: Element) -> Element | None:
        return self._store.constant(a._data[0]) if a._data[1].is_one() else None

    def _export(self, a: Element) -> Any:
        return tuple(self._store.terms(part) for part in a._data)

    def _import(self, exported: Any) -> Element:
        return self.div(*(self._from_polynomial(self._store.from_terms(part)) for part in exported))

    def _map(self, a: Element, target: Ring, images: Mapping[str, Element]) -> Element:
        return target.div(
            *(self._polynomials._map(part, target, images) for part in (a.numerator, a.denominator))
        )

    def _fingerprint(self, a: Element) -> int:
        top, bottom = (self._polynomials._fingerprint(part) for part in (a.numerator, a.denominator))
        modulus = sys.hash_info.modulus
        return top * pow(bottom, modulus - 2, modulus) % modulus

    def _derivative(self, a: Element, position: int) -> Element:
        top, bottom = a._data
        return self._fraction(
            top.derivative(position) * bottom - top * bottom.derivative(position), bottom * bottom
        )

    def _factor(self, polynomial: list[Element]) -> Factors:
        """By Gauss's lemma, these are the factors of the numerator that hold the variable."""
        return [
            ([self._from_polynomial(c) for c in f], multiplicity)
            for f, multiplicity in self._store.factor(self._clear(polynomial)[0])
        ]

    def _clear(self, terms: Sequence[Element]) -> tuple[list[Any], Any]:
        """The numerators over the least common denominator, and that denominator."""
        common = self._unit
        for c in reversed(terms):
            common = common * self._cancel(common, c._data[1])[1]
        return [c._data[0] * (common / c._data[1]) for c in terms], common

    def add(self, a: Element, b: Element) -> Element:
        (p, q), (r, s) = a._data, b._data
        if q == s:
            return self._fraction(p + r, q)
        # Only a factor that both denominators share can cancel.
        shared = self._store.gcd(q, s)
        q, s = q / shared, s / shared
        times = self._store.times
        top, shared = self._cancel(times(p, s) + times(r, q), shared)
        return RationalFunction(self, (top, times(q, s) * shared))

    def sub(self, a: Element, b: Element) -> Element:
        return self.add(a, self.neg(b))

    def neg(self, a: Element) -> Element:
        return RationalFunction(self, (-a._data[0], a._data[1]))

    def mul(self, a: Element, b: Element) -> Element:
        (p, q), (r, s) = a._data, b._data
        if not s.is_one():
            p, s = self._cancel(p, s)
        if not q.is_one():
            r, q = self._cancel(r, q)
        return RationalFunction(self, (self._store.times(p, r), self._store.times(q, s)))

    def div(self, a: Element, b: Element) -> Element:
        self._check_divisor(b)
        top, bottom = b._data
        lead = top.leading_coefficient()
        return self.mul(a, RationalFunction(self, (bottom / lead, top / lead)))

    def is_zero(self, a: Element) -> bool:
        return not a._data[0]

    def adams(self, a: Element, k: int) -> Element:
        return RationalFunction(self, tuple(self._store.adams(part, k) for part in a._data))

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(self._product, a, b, start, stop, self.zero)

    def _product(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        (left, left_bottom), (right, right_bottom) = self._clear(a), self._clear(b)
        bottom = left_bottom * right_bottom
        return [self._fraction(top, bottom) for top in self._store.product(left, right, start, stop)]

    def size(self, a: Element) -> int:
        return self._polynomials.size(a.numerator) + self._polynomials.size(a.denominator)

    def format(self, a: Element) -> str:
        """With integer coefficients above and below the line, and no minus sign at the start of the lower."""
        top, bottom = a.numerator, a.denominator
        if a._data[1].is_one():
            return str(top)
        scale = clear_denominators([c for part in self._export(a) for c in part.values()])[1]
        if str(bottom).startswith("-"):
            scale = -scale
        upper, lower = str(top * scale), str(bottom * scale)
        upper = f"({upper})" if " " in upper else upper
        return f"{upper}/({lower})" if " " in lower or "*" in lower else f"{upper}/{lower}"
