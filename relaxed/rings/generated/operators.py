"""Marks, and the linear maps that act on them: giving them values, differentiating, taking a coefficient.

A mark is a variable of a polynomial ring, of one under it, or of a field of fractions under those.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.algebras import Exponents, Terms, generators, substitute
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.polynomials import GradedRing, Polynomial, PolynomialRing
from relaxed.rings.scalars import brief


def marks(ring: Ring) -> dict[str, PolynomialRing | FractionField]:
    """Each mark of a ring, with the storey of the ring that brings it in."""
    if not isinstance(ring, PolynomialRing | FractionField):
        return {}
    return marks(ring.base) | dict.fromkeys(ring.names, ring)


def variables(ring: Any) -> tuple[str, ...]:
    """The variables of the series over a ring, if they are several. They count among its marks."""
    return ring.names if isinstance(ring, GradedRing) else ()


def without(ring: Ring, names: Collection[str]) -> Ring:
    """The ring on the other marks."""
    if not (isinstance(ring, PolynomialRing | FractionField) and marks(ring).keys() & set(names)):
        return ring
    kept = [name for name in ring.names if name not in names]
    if isinstance(ring, PolynomialRing):
        return ring._like(without(ring.base, names), kept)
    return FractionField(ring.base, kept) if kept else ring.base


def used_marks(ring: Ring, a: Element) -> set[str]:
    """The marks that occur in an element."""
    if isinstance(ring, FractionField):
        return used_marks(ring._polynomials, a.numerator) | used_marks(ring._polynomials, a.denominator)
    if not isinstance(ring, PolynomialRing):
        return set()
    terms = ring._export(a)
    own = {name for name, *column in zip(ring.names, *terms, strict=True) if any(column)}
    return own.union(*(used_marks(ring.base, c) for c in terms.values()))


def parts(ring: Ring, a: Element, names: Collection[str]) -> dict[Exponents, Element]:
    """The non-zero coefficients of a as a polynomial in some marks, by their exponents. They lie in the same ring."""
    if isinstance(ring, FractionField) and set(names) & set(ring.names):
        if culprits := used_marks(ring._polynomials, a.denominator) & set(names):
            raise DomainError(
                f"{brief(str(a))} is no polynomial in {min(culprits)}; multiply by its denominator first"
            )
        bottom = ring(a.denominator)
        return {
            key: ring.div(ring(c), bottom) for key, c in parts(ring._polynomials, a.numerator, names).items()
        }
    if not isinstance(ring, PolynomialRing):
        return {} if ring.is_zero(a) else {(0,) * len(names): a}
    places = [ring.names.index(name) if name in ring.names else -1 for name in names]
    kept = [-1 if name in names else i for i, name in enumerate(ring.names)]
    rows: dict[Exponents, Terms] = defaultdict(dict)
    for exponents, c in ring._export(a).items():
        pick = (*exponents, 0).__getitem__
        key, rest = tuple(map(pick, places)), tuple(map(pick, kept))
        if -1 not in places:
            rows[key][rest] = c
            continue
        for below, d in parts(ring.base, c, names).items():
            rows[tuple(i + j for i, j in zip(key, below, strict=True))][rest] = d
    return {key: Polynomial(ring, None, row) for key, row in rows.items()}


def _in_base(ring: Any, a: Element, operation: Callable[[Element], Element]) -> Element:
    return ring._import({exponents: operation(c) for exponents, c in ring._export(a).items()})


@dataclass
class Evaluation:
    """Gives marks values in the same ring, all at once."""

    ring: Any
    values: Mapping[str, Element]

    def __call__(self, a: Element) -> Element:
        ring, values = self.ring, self.values
        if isinstance(ring, PolynomialRing) and values.keys() <= set(ring.names):
            image = ring._store.compose(
                a._data, {ring.names.index(name): v._data for name, v in values.items()}
            )
            if image is not None:
                return Polynomial(ring, image)
        try:
            if any(isinstance(marks(ring)[name], FractionField) for name in values):
                return substitute(a, ring, generators(ring) | dict(values))
            found = parts(ring, a, values)
            powers = [reduce(ring.mul, map(ring.power, values.values(), key)) for key in found]
        except NotInvertibleError:
            point = ", ".join(f"{name} = {brief(ring.format(v))}" for name, v in values.items())
            raise NotInvertibleError(
                f"{brief(ring.format(a))} has no value in {ring} at {point}, which it would divide by; "
                "use coefficient() for a constant term, or a ring that holds the quotient"
            ) from None
        return ring.dot(list(found.values()), powers)


@dataclass
class Differentiation:
    """The derivative in a mark."""

    ring: Any
    name: str

    def __call__(self, a: Element) -> Element:
        ring = self.ring
        if self.name in ring.names:
            return ring._derivative(a, ring.names.index(self.name))
        return _in_base(ring, a, Differentiation(ring.base, self.name))


@dataclass
class Integration:
    """The antiderivative in a variable of the ring itself, with no term free of that variable."""

    ring: Any
    name: str

    def __call__(self, a: Element) -> Element:
        base, i = self.ring.base, self.ring.names.index(self.name)
        terms = self.ring._export(a).items()
        return self.ring._import(
            {(*e[:i], e[i] + 1, *e[i + 1 :]): base.div(c, base(e[i] + 1)) for e, c in terms}
        )


@dataclass
class Extraction:
    """The coefficient of a monomial in some marks, which may hold the others."""

    ring: Any
    powers: Mapping[str, int]

    def __call__(self, a: Element) -> Element:
        ring = self.ring
        if not (isinstance(ring, PolynomialRing) and self.powers.keys() <= set(ring.names)):
            return parts(ring, a, self.powers).get(tuple(self.powers.values()), ring.zero)
        data = a._data
        for name, power in self.powers.items():
            data = ring._store.part(data, ring.names.index(name), power)
        return Polynomial(ring, data)


Operation: TypeAlias = Evaluation | Differentiation | Integration | Extraction
