"""Polynomial rings, whose variables mark the parameters of a generating function."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import compress
from typing import Any

from relaxed.errors import DomainError, NotInvertibleError, PrecisionError
from relaxed.rings.adapter.flint_polynomials import FlintPolynomials, supports
from relaxed.rings.adapter.flint_sizes import check_degree
from relaxed.rings.base import Element, Ring, no_root_error
from relaxed.rings.coercion import join
from relaxed.rings.factoring import in_order, nonzero_polynomial
from relaxed.rings.generated import truncated_polynomials as truncated
from relaxed.rings.generated.algebras import Algebra, Exponents, Terms, generators
from relaxed.rings.generated.laurent_polynomials import LaurentPolynomials
from relaxed.rings.generated.polynomial_elements import Polynomial as Polynomial
from relaxed.rings.generated.sparse_polynomials import SparsePolynomials
from relaxed.rings.products.windows import windowed
from relaxed.rings.scalars import brief

_HEADER_BYTES = 100


class PolynomialRing(Algebra):
    """The polynomials over `base` in the variables `names`, such as "u v". A division is exact or raises.

    With `laurent` they have negative powers too. With `prec` they are taken modulo that total degree.
    """

    is_graded = False

    def __init__(
        self, base: Ring, names: str | Iterable[str], *, laurent: bool = False, prec: int | None = None
    ) -> None:
        super().__init__(base, names)
        self.laurent, self.prec = bool(laurent), None if prec is None else operator.index(prec)
        count = len(self.names)
        self._store: Any = (FlintPolynomials if supports(base) else SparsePolynomials)(base, count)
        if self.prec is not None:
            if laurent or self.prec < 1:
                raise DomainError("prec is a positive degree, and does not go with laurent; give one of them")
            check_degree(self.prec)
            self._store = truncated.TruncatedPolynomials(self._store, self.prec, count)
            self.is_domain = self.is_domain and self.prec == 1
        elif laurent:
            self._store = LaurentPolynomials(self._store, count)
        self.gens = tuple(
            self._import({(0,) * i + (1,) + (0,) * (count - i - 1): base.one}) for i in range(count)
        )

    def _arguments(self) -> tuple[Any, ...]:
        return self.base, self.names, self.laurent, self.prec

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), laurent=self.laurent, prec=self.prec), (self.base, self.names)

    def __repr__(self) -> str:
        names = ", ".join(f"{name}, 1/{name}" if self.laurent else name for name in self.names)
        ideal = names if len(self.names) == 1 else f"({names})"
        return f"{self.base}[{names}]" + ("" if self.prec is None else f"/{ideal}^{self.prec}")

    def _like(self, base: Ring, names: Sequence[str], **options: Any) -> Ring:
        """A ring of this kind on another base or other names; with no names, that base."""
        options = {"laurent": self.laurent, "prec": self.prec} | options
        if (base, tuple(names), *options.values()) == self._arguments():
            return self
        return type(self)(base, names, **options) if names else base

    def _less_precise(self, lost: int) -> Any:
        if self.prec is None:
            return self
        if lost >= self.prec:
            raise PrecisionError(f"{self} has no terms of degree {lost}; build it with a larger prec")
        return self._like(self.base, self.names, prec=self.prec - lost)

    def _join(self, other: Ring) -> Ring | None:
        options: dict[str, Any] = {}
        if isinstance(other, PolynomialRing):
            mine, theirs = set(self.names), set(other.names)
            if other.is_graded and not self.is_graded:
                return None
            if (
                theirs <= mine
                and other.is_graded == self.is_graded
                and (other.prec is None or theirs == mine)
            ):
                prec = min(filter(None, (self.prec, other.prec)), default=None)
                options, other = {"laurent": self.laurent or other.laurent, "prec": prec}, other.base
                if prec and options["laurent"]:
                    return None
            elif not self._stands_on(other):
                return None
        base = join(self.base, other)
        if base is None:
            return None
        names = tuple(name for name in self.names if not self._shares(base, name))
        if generators(base).keys() & set(names) or (names != self.names and (self.prec or self.is_graded)):
            return None
        return self._like(base, names, **options)

    def _stands_on(self, other: PolynomialRing) -> bool:
        """Whether another polynomial ring belongs in the base of a ring that holds both."""
        if self.is_graded:
            return not other.is_graded
        if other.prec and not (self.prec or self.laurent) and set(other.names) < set(self.names):
            return True
        return generators(self.base).keys() >= set(other.names)

    def _from_base(self, constant: Element) -> Element:
        return Polynomial(self, self._store.from_constant(constant))

    def _from_member(self, value: Any) -> Element:
        source = value.ring
        if not isinstance(value, Polynomial) or not set(source.names) & set(self.names):
            return super()._from_member(value)
        self._check_related(source)
        terms = source._export(value)
        used = {name for name, *column in zip(source.names, *terms, strict=True) if any(column)}
        is_cut_alike = source.prec is None or (self.prec is not None and self.prec <= source.prec)
        if not is_cut_alike or used - set(self.names) or generators(source.base).keys() & set(self.names):
            return super()._from_member(value)
        if source.laurent and not self.laurent and any(min(e) < 0 for e in terms):
            raise DomainError(f"{brief(str(value))} has a negative power, so it does not lie in {self}")
        if source.names != self.names:
            places = [source.names.index(name) if name in used else -1 for name in self.names]
            terms = {tuple(map((*e, 0).__getitem__, places)): c for e, c in terms.items()}
        return self._import(
            terms if source.base == self.base else {e: self.base(c) for e, c in terms.items()}
        )

    def _map(self, a: Element, target: Ring, images: Mapping[str, Element]) -> Element:
        if self.prec is not None and self._constant(a) is None:
            self._check_images(target, [images[name] for name in self.names if name in images])
        return super()._map(a, target, images)

    def _check_images(self, target: Ring, images: Sequence[Element]) -> None:
        """Values for the variables of a ring with `prec` must take the terms that it has dropped to zero."""
        assert self.prec
        for image in (*images, target.dot(images, [target.one] * len(images))):
            if not target.is_zero(target.power(image, self.prec)):
                raise DomainError(
                    f"{self} has dropped the terms of degree {self.prec}, which the value "
                    f"{brief(target.format(image))} in {target} would need; take coefficients instead, "
                    "or use a PolynomialRing without prec"
                )

    def _constant(self, a: Element) -> Element | None:
        if (terms := a._terms) is None:
            return self._store.constant(a._data)
        return (
            terms.get((0,) * len(self.names), None if terms else self.base.zero) if len(terms) < 2 else None
        )

    def _export(self, a: Element) -> Any:
        return self._store.terms(a._data) if (terms := a._terms) is None else terms

    def _import(self, exported: Terms) -> Element:
        is_zero, prec = self.base.is_zero, self.prec
        terms = {e: c for e, c in exported.items() if not is_zero(c) and (prec is None or sum(e) < prec)}
        return Polynomial(self, None, terms)

    def _from_columns(self, monomials: Iterable[Exponents], scalars: Sequence[Element]) -> Element:
        """A quick `_import`, for monomials of this ring and scalars that are false when they are zero."""
        return Polynomial(self, None, dict(compress(zip(monomials, scalars, strict=False), scalars)))

    def _derivative(self, a: Element, position: int) -> Element:
        return Polynomial(self, self._store.derivative(a._data, position))

    def _gcd(self, a: Element, b: Element) -> Element:
        """For polynomials that FLINT holds; of others, 1."""
        is_plain = isinstance(self._store, FlintPolynomials)
        return Polynomial(self, self._store.gcd(a._data, b._data)) if is_plain else self.one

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
        if self.prec is not None:
            return "modulo a degree, a divisor needs a constant term that the base ring can divide by"
        if self._constant(divisor) is not None and not self.base.gens:
            maker = f'gens("{names}", QQ)' if self.is_graded else f'PolynomialRing(QQ, "{names}")'
            return f"take the variables from a ring over a field, such as {maker}"
        if self.is_graded:
            return (
                "the quotient is no power series; to divide by a variable, make it a mark with laurent=True"
            )
        field = self.base if supports(self.base) and self.characteristic else "QQ"
        advice = (
            f'for fractions, take the variables from FractionField({field}, "{" ".join(generators(self))}")'
        )
        is_monomial = len(divisor._data) == 1 and not self.laurent
        return advice + (", or for negative powers give PolynomialRing laurent=True" if is_monomial else "")

    def is_zero(self, a: Element) -> bool:
        return not (a._data if (terms := a._terms) is None else terms)

    def root(self, a: Element, degree: int) -> Element:
        if self.prec is None or degree == 1 or self._constant(a) is not None:
            return super().root(a, degree)
        check_degree(degree)
        start = self.base.root(truncated.constant_term(a), degree)
        found = truncated.lifted_root(self, [self.neg(a), *[self.zero] * (degree - 1), self.one], start)
        if found is None:
            raise no_root_error(self, a, degree)
        return found

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """Over ZZ, QQ or GF(p), any; over another domain, those of a linear or a constant polynomial."""
        terms = nonzero_polynomial(self, polynomial)
        if self.prec is not None:
            starts = self.base.roots(list(map(truncated.constant_term, terms)))
            return [r for start in starts if (r := truncated.lifted_root(self, terms, start)) is not None]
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

    def function(self, name: str, a: Element) -> Element:
        value = truncated.function(self, name, a) if self.prec and self._constant(a) is None else None
        return super().function(name, a) if value is None else value

    def adams(self, a: Element, k: int) -> Element:
        return Polynomial(self, self._store.adams(a._data, k))

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        return Polynomial(self, self._store.dot([a._data for a in left], [b._data for b in right]))

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        left = [c._data for c in a]
        right = left if a is b else [c._data for c in b]
        return [
            Polynomial(self, c)
            for c in windowed(self._store.product, left, right, start, stop, self.zero._data)
        ]

    def size(self, a: Element) -> int:
        if (terms := a._terms) is not None:
            return _HEADER_BYTES + sum(map(self.base.size, terms.values()))
        return _HEADER_BYTES + len(a._data) * max(map(self.base.size, self._store.sample(a._data)), default=0)


class GradedRing(PolynomialRing):
    """The ring of a series in several variables, whose term n is its part of total degree n."""

    is_graded = True

    def __repr__(self) -> str:
        return f"{self.base}[[{', '.join(self.names)}]]"
