"""Polynomial rings, whose variables mark the parameters of a generating function."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings.adapter.flint_polynomials import FlintPolynomials, supports
from relaxed.rings.adapter.flint_sizes import check_degree
from relaxed.rings.base import Element, Ring
from relaxed.rings.coercion import join, ring_with
from relaxed.rings.factoring import in_order, nonzero_polynomial
from relaxed.rings.generated.algebras import Algebra, Terms, generators, substitute
from relaxed.rings.generated.elements import AlgebraElement
from relaxed.rings.generated.sparse_polynomials import SparsePolynomials
from relaxed.rings.products.windows import windowed
from relaxed.rings.scalars import brief

_HEADER_BYTES = 100


class Expression(AlgebraElement):
    """An element in which values can stand for the variables."""

    __slots__ = ()

    def __call__(self, /, *values: Any, **named: Any) -> Element:
        """The value at a point, given in order or by name. Variables left out stay as they are."""
        ring = self.ring
        given = dict(zip(ring.names, values, strict=False)) | named
        if len(given) < len(values) + len(named) or not given.keys() <= set(ring.names):
            raise TypeError(f"expected at most one value for each of {', '.join(ring.names)}")
        target = ring.base if len(given) == len(ring.names) else ring
        kept = generators(target)
        for value in given.values():
            target = ring_with(target, value)
        return substitute(self, target, {name: target(value) for name, value in (kept | given).items()})

    def derivative(self, variable: Any = None) -> Element:
        """The derivative in a variable, or in the only one."""
        return self.ring._derivative(self, self._position(variable))

    def _position(self, variable: Any) -> int:
        names = self.ring.names
        if variable is None and len(names) == 1:
            return 0
        for position, (name, generator) in enumerate(zip(names, self.ring.gens, strict=True)):
            if variable == (name if isinstance(variable, str) else generator):
                return position
        raise DomainError(f"say which variable is meant: one of {', '.join(names)}")


class Polynomial(Expression):
    """An element of a `PolynomialRing`."""

    __slots__ = ()
    __iter__ = None  # Indexing never ends.

    def __getitem__(self, exponents: int | tuple[int, ...]) -> Element:
        """The coefficient of a monomial: p[2] is that of u^2, and p[2, 1] that of u^2 v."""
        key = tuple(map(operator.index, exponents if isinstance(exponents, tuple) else (exponents,)))
        if len(key) != len(self.ring.names):
            raise TypeError(f"expected one exponent for each of {', '.join(self.ring.names)}")
        return self.ring.base.zero if min(key) < 0 else self.ring._store.coefficient(self._data, key)

    def terms(self) -> list[tuple[tuple[int, ...], Element]]:
        """The exponents and coefficient of each non-zero term, by increasing exponents."""
        return sorted(self.ring._export(self).items())

    def degree(self, variable: Any = None) -> int:
        """The degree in a variable, or the total degree; -1 for zero."""
        measure = sum if variable is None else operator.itemgetter(self._position(variable))
        return max(map(measure, self.ring._export(self)), default=-1)

    def coefficients(self, variable: Any = None) -> list[Element]:
        """The coefficients of the powers of a variable, from 0 to the degree.

        They lie in the base ring if that is the only variable, and are polynomials in the others if not.
        """
        ring, position = self.ring, self._position(variable)
        rows: dict[int, Terms] = defaultdict(dict)
        for exponents, c in ring._export(self).items():
            rows[exponents[position]][(*exponents[:position], 0, *exponents[position + 1 :])] = c
        degree = max(rows, default=-1)
        check_degree(degree)
        if len(ring.names) == 1:
            return [rows[n].get((0,), ring.base.zero) for n in range(degree + 1)]
        return [ring._import(rows[n]) for n in range(degree + 1)]


class PolynomialRing(Algebra):
    """The polynomials over `base` in the variables `names`, such as "u v". A division is exact or raises."""

    def __init__(self, base: Ring, names: str | Iterable[str]) -> None:
        super().__init__(base, names)
        count = len(self.names)
        self._store: Any = (FlintPolynomials if supports(base) else SparsePolynomials)(base, count)
        self.gens = tuple(
            self._import({tuple(int(i == j) for j in range(count)): base.one}) for i in range(count)
        )

    def _arguments(self) -> tuple[Any, ...]:
        return self.base, self.names

    def __repr__(self) -> str:
        return f"{self.base}[{', '.join(self.names)}]"

    def _join(self, other: Ring) -> Ring | None:
        if isinstance(other, PolynomialRing):
            if set(other.names) <= set(self.names):
                other = other.base
            elif not generators(self.base).keys() >= set(other.names):
                return None
        base = join(self.base, other)
        if base is None:
            return None
        names = tuple(name for name in self.names if not self._shares(base, name))
        if not names:
            return base
        if generators(base).keys() & set(names):
            return None
        return self if (base, names) == self._arguments() else PolynomialRing(base, names)

    def _from_base(self, constant: Element) -> Element:
        return Polynomial(self, self._store.from_constant(constant))

    def _from_member(self, value: Any) -> Element:
        if isinstance(value, Polynomial) and value.ring.names == self.names:
            self._check_related(value.ring)
            return self._import(
                {exponents: self.base(c) for exponents, c in value.ring._export(value).items()}
            )
        return super()._from_member(value)

    def _constant(self, a: Element) -> Element | None:
        return self._store.constant(a._data)

    def _export(self, a: Element) -> Any:
        return self._store.terms(a._data)

    def _import(self, exported: Terms) -> Element:
        return Polynomial(self, self._store.from_terms(exported))

    def _derivative(self, a: Element, position: int) -> Element:
        return self._import(
            {
                (*e[:position], e[position] - 1, *e[position + 1 :]): self.base.mul(c, self.base(e[position]))
                for e, c in self._export(a).items()
                if e[position]
            }
        )

    def add(self, a: Element, b: Element) -> Element:
        return Polynomial(self, a._data + b._data)

    def sub(self, a: Element, b: Element) -> Element:
        return Polynomial(self, a._data - b._data)

    def neg(self, a: Element) -> Element:
        return Polynomial(self, -a._data)

    def mul(self, a: Element, b: Element) -> Element:
        return Polynomial(self, self._store.times(a._data, b._data))

    def div(self, a: Element, b: Element) -> Element:
        self._check_divisor(b)
        quotient = self._store.quotient(a._data, b._data)
        if quotient is None:
            raise NotInvertibleError(
                f"cannot divide {brief(self.format(a))} by {brief(self.format(b))} in {self}; "
                + self._division_advice(b)
            )
        return Polynomial(self, quotient)

    def _division_advice(self, divisor: Element) -> str:
        names = " ".join(self.names)
        if self._constant(divisor) is not None and not self.base.gens:
            return f'take the variables from a ring over a field, such as PolynomialRing(QQ, "{names}")'
        field = self.base if supports(self.base) and self.characteristic else "QQ"
        return (
            f'for fractions, take the variables from FractionField({field}, "{" ".join(generators(self))}")'
        )

    def is_zero(self, a: Element) -> bool:
        return not a._data

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """Over ZZ, QQ or GF(p), any; over another domain, those of a linear or a constant polynomial."""
        terms = nonzero_polynomial(self, polynomial)
        constants = [self._constant(c) for c in terms]
        if self.is_domain and all(c is not None for c in constants):
            return [self._from_base(r) for r in self.base.roots(constants)]
        if supports(self.base):
            factors = self._store.factor([c._data for c in terms])
            lines = [[Polynomial(self, c) for c in f] for f, _ in factors if len(f) == 2]
        elif self.is_domain and len(terms) <= 2:
            lines = [terms] if len(terms) == 2 else []
        else:
            raise DomainError(f"cannot find roots in {self}; use a NumberField over a FractionField")
        found = []
        for constant, slope in lines:
            with suppress(NotInvertibleError):
                found.append(self.neg(self.div(constant, slope)))
        return in_order(self, found)

    def adams(self, a: Element, k: int) -> Element:
        return Polynomial(self, self._store.adams(a._data, k))

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        return Polynomial(
            self, sum((a._data * b._data for a, b in zip(left, right, strict=True)), self.zero._data)
        )

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        left = [c._data for c in a]
        right = left if a is b else [c._data for c in b]
        return [
            Polynomial(self, c)
            for c in windowed(self._store.product, left, right, start, stop, self.zero._data)
        ]

    def size(self, a: Element) -> int:
        return _HEADER_BYTES + len(a._data) * max(map(self.base.size, self._store.sample(a._data)), default=0)
