"""What users do with a polynomial or a rational function, beyond arithmetic."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from relaxed.errors import DomainError, NotInvertibleError, PrecisionError
from relaxed.rings.adapter.flint_sizes import check_degree
from relaxed.rings.base import Element
from relaxed.rings.coercion import ring_with
from relaxed.rings.generated.algebras import Terms, generators, substitute
from relaxed.rings.generated.elements import AlgebraElement

inexact_quotient: ContextVar[Callable[[Any, Any], Any] | None] = ContextVar("inexact_quotient", default=None)
"""What `/` gives in place of an error. An equation sets it, since a later factor may make the division exact."""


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
        position = self._position(variable)
        return self.ring._less_precise(1)(self.ring._derivative(self, position))

    def _position(self, variable: Any) -> int:
        names = self.ring.names
        if variable is None and len(names) == 1:
            return 0
        for position, (name, generator) in enumerate(zip(names, self.ring.gens, strict=True)):
            if variable == (name if isinstance(variable, str) else generator):
                return position
        raise DomainError(f"say which variable is meant: one of {', '.join(names)}")


class Polynomial(Expression):
    """An element of a `PolynomialRing`.

    One that was made from its terms keeps them until arithmetic needs `_data`: it may only ever be read, and
    FLINT takes microseconds for each term that goes in or out.
    """

    __slots__ = ("_terms",)
    __iter__ = None  # Indexing never ends.

    def __init__(self, ring: Any, data: Any, terms: Terms | None = None) -> None:
        self.ring, self._terms = ring, terms
        if terms is None:
            self._data = data

    def __getattr__(self, name: str) -> Any:
        if name != "_data":
            raise AttributeError(f"a polynomial has no attribute {name!r}")
        if (terms := self._terms) is not None:
            self._data, self._terms = self.ring._store.from_terms(terms), None
        return self._data

    def __truediv__(self, other: Any) -> Any:
        return _quotient(super().__truediv__, other, lambda: (self, other))

    def __rtruediv__(self, other: Any) -> Any:
        return _quotient(super().__rtruediv__, other, lambda: (other, self))

    def __pow__(self, exponent: Any) -> Any:
        return _quotient(super().__pow__, exponent, lambda: (1, self**-exponent))

    def __getitem__(self, exponents: int | tuple[int, ...]) -> Element:
        """The coefficient of a monomial: p[2] is that of u^2, and p[2, 1] that of u^2 v."""
        ring = self.ring
        key = tuple(map(operator.index, exponents if isinstance(exponents, tuple) else (exponents,)))
        if len(key) != len(ring.names):
            raise TypeError(f"expected one exponent for each of {', '.join(ring.names)}")
        if ring.prec is not None and sum(key) >= ring.prec:
            raise PrecisionError(f"{ring} has no terms of degree {sum(key)}; build it with a larger prec")
        if (terms := self._terms) is not None:
            return terms.get(key, ring.base.zero)
        return ring._store.coefficient(self._data, key)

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
        terms = ring._export(self)
        powers = set(map(operator.itemgetter(position), terms))
        if min(powers, default=0) < 0:
            raise DomainError(f"a list cannot hold {ring.names[position]}^{min(powers)}; use terms()")
        degree = max(powers, default=-1)
        check_degree(degree)
        if len(ring.names) == 1:
            return [terms.get((n,), ring.base.zero) for n in range(degree + 1)]
        rows: dict[int, Terms] = defaultdict(dict)
        for exponents, c in terms.items():
            rows[exponents[position]][(*exponents[:position], 0, *exponents[position + 1 :])] = c
        return [ring._import(rows[n]) for n in range(degree + 1)]


def _quotient(operation: Callable[[Any], Any], other: Any, sides: Callable[[], tuple[Any, Any]]) -> Any:
    try:
        return operation(other)
    except NotInvertibleError:
        if (instead := inexact_quotient.get()) is None:
            raise
    return instead(*sides())
