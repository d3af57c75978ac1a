"""The arithmetic of a field extended by a root of an irreducible polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from relaxed.errors import DomainError
from relaxed.rings import dense
from relaxed.rings.base import Element, Ring
from relaxed.rings.coercion import join
from relaxed.rings.factoring import factor
from relaxed.rings.generated.algebras import Algebra, Terms, generators
from relaxed.rings.generated.elements import AlgebraElement
from relaxed.rings.generated.polynomials import PolynomialRing
from relaxed.rings.products.windows import windowed

_SCHOOLBOOK_DEGREE = 6
"""The degree up to which two elements are multiplied term by term."""


class Algebraic(AlgebraElement):
    """An element of a `NumberField` or of `GF(p, k)`."""

    __slots__ = ()

    def coefficients(self) -> list[Element]:
        """The coordinates over the base field, on the powers 1, a, a^2, ... of the generator."""
        return list(self._data)


class Extension(Algebra):
    """base[a] / (polynomial). An element holds its coordinates on the powers of a below the degree."""

    is_field = True
    block_cutoff = 16

    def __init__(self, polynomial: Sequence[Any], name: str, base: Ring) -> None:
        terms = dense.trim(base, [base(c) for c in polynomial])
        if len(terms) < 2:
            raise DomainError(
                "a minimal polynomial has degree at least 1; list it with the constant term first"
            )
        self._set_up(dense.monic(base, terms), name, base)
        if len((factors := factor(base, terms))[0][0]) < len(terms):
            raise DomainError(
                f"{self._format_polynomial(terms)} is reducible over {base}; "
                f"use one of its factors, such as {self._format_polynomial(factors[0][0])}"
            )

    @classmethod
    def _trusted(cls, polynomial: Sequence[Element], name: str, base: Ring) -> Self:
        """The field of a polynomial known to be monic and irreducible."""
        field = cls.__new__(cls)
        field._set_up(polynomial, name, base)
        return field

    def _set_up(self, polynomial: Sequence[Element], name: str, base: Ring) -> None:
        super().__init__(base, [name])
        self.polynomial = tuple(polynomial)
        self.degree = len(polynomial) - 1
        self._zeros = (base.zero,) * self.degree
        self.gens = (self._reduce([base.zero, base.one]),)

    def _arguments(self) -> tuple[Any, ...]:
        return self.polynomial, self.names[0], self.base

    def __reduce__(self) -> tuple[Any, ...]:
        return self._trusted, self._arguments()

    def _relation(self) -> tuple[Element, ...]:
        return self.polynomial

    def _format_polynomial(self, terms: Sequence[Element]) -> str:
        return str(PolynomialRing(self.base, self.names)._import({(n,): c for n, c in enumerate(terms)}))

    def _join(self, other: Ring) -> Ring | None:
        """The base may gain variables, which keep the polynomial irreducible, but no algebraic elements."""
        if isinstance(other, PolynomialRing):
            return None
        if isinstance(other, Extension) and other.names == self.names and other.polynomial == self.polynomial:
            other = other.base
        base = join(self.base, other)
        if base == self.base:
            return self
        if not isinstance(base, Algebra) or self.characteristic or self.names[0] in generators(base):
            return None
        if len(storeys(base)) > len(storeys(self.base)):
            return None
        return self._trusted([base(c) for c in self.polynomial], self.names[0], base)

    def _reduce(self, terms: Sequence[Element]) -> Element:
        _, remainder = dense.divide(self.base, terms, self.polynomial)
        return Algebraic(self, (*remainder, *self._zeros[len(remainder) :]))

    def _from_base(self, constant: Element) -> Element:
        return Algebraic(self, (constant, *self._zeros[1:]))

    def _constant(self, a: Element) -> Element | None:
        return None if any(a._data[1:]) else a._data[0]

    def _export(self, a: Element) -> Any:
        return {(n,): c for n, c in enumerate(a._data) if c}

    def _import(self, exported: Terms) -> Element:
        return Algebraic(self, tuple(exported.get((n,), self.base.zero) for n in range(self.degree)))

    def add(self, a: Element, b: Element) -> Element:
        return Algebraic(self, tuple(map(self.base.add, a._data, b._data)))

    def sub(self, a: Element, b: Element) -> Element:
        return Algebraic(self, tuple(map(self.base.sub, a._data, b._data)))

    def neg(self, a: Element) -> Element:
        return Algebraic(self, tuple(map(self.base.neg, a._data)))

    def mul(self, a: Element, b: Element) -> Element:
        base, length = self.base, 2 * self.degree - 1
        left, right = ([(n, c) for n, c in enumerate(side._data) if c] for side in (a, b))
        if min(len(left), len(right)) > _SCHOOLBOOK_DEGREE:
            return self._reduce(base.multiply(a._data, b._data, 0, length))
        terms = [base.zero] * length
        for i, c in left:
            for j, d in right:
                terms[i + j] = base.add(terms[i + j], base.mul(c, d)) if terms[i + j] else base.mul(c, d)
        return self._reduce(terms)

    def div(self, a: Element, b: Element) -> Element:
        self._check_divisor(b)
        inverse = dense.inverse_modulo(self.base, dense.trim(self.base, b._data), self.polynomial)
        return self.mul(a, self._reduce(inverse))

    def is_zero(self, a: Element) -> bool:
        return not any(a._data)

    def adams(self, a: Element, k: int) -> Element:
        if any(a._data[1:]) and any(self.base.adams(c, k) != c for c in self.polynomial):
            raise DomainError(f"the variables of {self} cannot be marks, as {self.names[0]} depends on them")
        return Algebraic(self, tuple(self.base.adams(c, k) for c in a._data))

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        """One dot product in the base field for each power of the generator, and one reduction."""
        if self.degree > _SCHOOLBOOK_DEGREE:
            return super().dot(left, right)
        columns: list[tuple[list[Element], list[Element]]] = [([], []) for _ in range(2 * self.degree - 1)]
        for a, b in zip(left, right, strict=True):
            for i, c in enumerate(a._data):
                if c:
                    for (firsts, seconds), d in zip(columns[i:], b._data, strict=False):
                        firsts.append(c)
                        seconds.append(d)
        return self._reduce([self.base.dot(*column) for column in columns])

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(self._product, a, b, start, stop, self.zero)

    def _product(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        """Kronecker substitution: each element gets as many slots as an unreduced product needs."""
        used_a, used_b = (max(1, *(len(dense.trim(self.base, c._data)) for c in side)) for side in (a, b))
        stride = used_a + used_b - 1
        left = [c for element in a for c in (element._data + self._zeros)[:stride]]
        right = left if a is b else [c for element in b for c in (element._data + self._zeros)[:stride]]
        packed = self.base.multiply(left, right, start * stride, stop * stride)
        return [self._reduce(packed[n : n + stride]) for n in range(0, len(packed), stride)]

    def size(self, a: Element) -> int:
        return sum(map(self.base.size, a._data))


def storeys(field: Ring) -> list[Extension]:
    """The algebraic extensions that make up a tower, lowest first."""
    return [*storeys(field.base), field] if isinstance(field, Extension) else []
