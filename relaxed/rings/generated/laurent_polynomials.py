"""Laurent polynomials, each a polynomial times a monomial."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import add, mul, sub
from typing import Any

from relaxed.rings.base import Element
from relaxed.rings.generated.algebras import Exponents, Terms


@dataclass(eq=False, slots=True)
class Shifted:
    """polynomial * the monomial of exponents `shift`, with the operators of FLINT's polynomials.

    The polynomial may have a monomial factor of its own.
    """

    inner: Any
    polynomial: Any
    shift: Exponents

    def at(self, shift: Exponents) -> Any:
        """The polynomial that goes with another shift, which is no higher than the lowest exponents."""
        return self.inner.shifted(self.polynomial, tuple(map(sub, self.shift, shift)))

    def __len__(self) -> int:
        return len(self.polynomial)

    def __eq__(self, other: Any) -> bool:
        return not self - other

    def __add__(self, other: Shifted) -> Shifted:
        if not (self.polynomial and other.polynomial):
            return self if self.polynomial else other
        shift = tuple(map(min, self.shift, other.shift))
        return Shifted(self.inner, self.at(shift) + other.at(shift), shift)

    def __neg__(self) -> Shifted:
        return Shifted(self.inner, -self.polynomial, self.shift)

    def __sub__(self, other: Shifted) -> Shifted:
        return self + -other

    def __mul__(self, other: Shifted) -> Shifted:
        product = self.inner.times(self.polynomial, other.polynomial)
        return Shifted(self.inner, product, tuple(map(add, self.shift, other.shift)))


@dataclass
class LaurentPolynomials:
    """The counterpart of `FlintPolynomials` with negative exponents, on top of it or its like."""

    inner: Any
    variables: int

    def _wrap(self, polynomial: Any, shift: Exponents | None = None) -> Shifted:
        return Shifted(self.inner, polynomial, shift or (0,) * self.variables)

    def _lowest(self, parts: Sequence[Shifted]) -> tuple[list[Any], Exponents]:
        """Polynomials with no common monomial factor, and the shift that they share."""
        lows = [self.bounds(f)[0] for f in parts if f] or [(0,) * self.variables]
        shift = tuple(map(min, zip(*lows, strict=True)))
        return [f.at(shift) if f else f.polynomial for f in parts], shift

    def from_terms(self, terms: Terms) -> Shifted:
        shift = tuple(map(min, zip(*terms, strict=True)))
        return self._wrap(
            self.inner.from_terms({tuple(map(sub, e, shift)): c for e, c in terms.items()}), shift
        )

    def from_constant(self, c: Element) -> Shifted:
        return self._wrap(self.inner.from_constant(c))

    def terms(self, f: Shifted) -> Terms:
        return {tuple(map(add, e, f.shift)): c for e, c in self.inner.terms(f.polynomial).items()}

    def coefficient(self, f: Shifted, exponents: Exponents) -> Element:
        return self.inner.coefficient(f.polynomial, tuple(map(sub, exponents, f.shift)))

    def constant(self, f: Shifted) -> Element | None:
        if len(f) > 1 or (f and any(self.bounds(f)[0])):
            return None
        return self.coefficient(f, (0,) * self.variables)

    def sample(self, f: Shifted) -> Any:
        return self.inner.sample(f.polynomial)

    def bounds(self, f: Shifted) -> list[Exponents]:
        return [tuple(map(add, corner, f.shift)) for corner in self.inner.bounds(f.polynomial)]

    def adams(self, f: Shifted, k: int) -> Shifted:
        return self._wrap(self.inner.adams(f.polynomial, k), tuple(k * e for e in f.shift))

    def derivative(self, f: Shifted, position: int) -> Shifted:
        """(p u^s)' = (u p' + s p) u^(s - 1)."""
        unit = tuple(int(i == position) for i in range(self.variables))
        slope = self.inner.shifted(self.inner.derivative(f.polynomial, position), unit)
        scaled = f.polynomial * self.inner.from_constant(self.inner.base(f.shift[position]))
        return self._wrap(slope + scaled, tuple(map(sub, f.shift, unit)))

    def part(self, f: Shifted, position: int, power: int) -> Shifted:
        shift = (*f.shift[:position], 0, *f.shift[position + 1 :])
        return self._wrap(self.inner.part(f.polynomial, position, power - f.shift[position]), shift)

    def compose(self, f: Shifted, values: dict[int, Shifted]) -> Shifted | None:
        """f with some variables replaced, or None if that takes powers of the values."""
        if not f:
            return f
        image = self._compose_inner(f, values)
        return self._at_units(f, values) if image is None else image

    def _at_units(self, f: Shifted, values: dict[int, Shifted]) -> Shifted | None:
        """If each value is a unit times a monomial, as v / u is, the exponents undergo a linear map."""
        base = self.inner.base
        if any(len(v) != 1 for v in values.values()):
            return None
        units = {i: next(iter(self.terms(v).items())) for i, v in values.items()}
        if not all(base.is_unit(c) for _, c in units.values()):
            return None
        terms = self.terms(f)
        old, scalars = list(zip(*terms, strict=True)), list(terms.values())
        new = [(0,) * len(terms) if i in values else column for i, column in enumerate(old)]
        for i, (monomial, c) in units.items():
            for j, e in enumerate(monomial):
                if e:
                    new[j] = tuple(map(add, new[j], map(mul, old[i], repeat(e))))
            if c != base.one:
                powers = {e: base.power(c, e) for e in set(old[i])}
                scalars = list(map(base.mul, scalars, map(powers.__getitem__, old[i])))
        image: Terms = {}
        for exponents, c in zip(zip(*new, strict=True), scalars, strict=True):
            image[exponents] = base.add(image[exponents], c) if exponents in image else c
        return self.from_terms({e: c for e, c in image.items() if not base.is_zero(c)})

    def _compose_inner(self, f: Shifted, values: dict[int, Shifted]) -> Shifted | None:
        """None unless the polynomials underneath can do it."""
        if any(v and min(self.bounds(v)[0]) < 0 for v in values.values()):
            return None
        low, origin = self.bounds(f)[0], (0,) * self.variables
        shift = tuple(min(e, 0) if i in values else e for i, e in enumerate(low))
        inner = {i: v.at(origin) if v else v.polynomial for i, v in values.items()}
        if any(shift[i] and inner[i] != self.inner.from_constant(self.inner.base.one) for i in values):
            return None
        image = self.inner.compose(f.at(shift), inner)
        kept = tuple(0 if i in values else e for i, e in enumerate(shift))
        return None if image is None else self._wrap(image, kept)

    def times(self, f: Shifted, g: Shifted) -> Shifted:
        return f * g

    def dot(self, left: Sequence[Shifted], right: Sequence[Shifted]) -> Shifted:
        return sum(map(mul, left, right), self.from_terms({}))

    def quotient(self, f: Shifted, g: Shifted) -> Shifted | None:
        ((top,), up), ((bottom,), down) = self._lowest([f]), self._lowest([g])
        quotient = self.inner.quotient(top, bottom)
        return None if quotient is None else self._wrap(quotient, tuple(map(sub, up, down)))

    def product(self, a: Sequence[Shifted], b: Sequence[Shifted], start: int, stop: int) -> list[Shifted]:
        left, up = self._lowest(a)
        right, down = (left, up) if a is b else self._lowest(b)
        shift = tuple(map(add, up, down))
        return [self._wrap(f, shift) for f in self.inner.product(left, right, start, stop)]

    def factor(self, polynomial: Sequence[Shifted]) -> list[tuple[list[Shifted], int]]:
        factors = self.inner.factor(self._lowest(polynomial)[0])
        return [([self._wrap(c) for c in f], count) for f, count in factors]
