"""Polynomials in several variables over any ring, as dictionaries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product as grid
from math import prod
from operator import add, mul, sub

from relaxed.errors import NotInvertibleError
from relaxed.rings.adapter.flint_sizes import check_degree
from relaxed.rings.base import Element, Ring
from relaxed.rings.floats import CC, RR
from relaxed.rings.generated.algebras import Exponents, Terms

_PACKING_GAIN = 8
"""Kronecker substitution pays once there are this many pairs of terms for each slot that it fills."""


@dataclass
class Sparse:
    """A polynomial with the operators of FLINT's."""

    owner: SparsePolynomials
    terms: Terms

    def __len__(self) -> int:
        return len(self.terms)

    def __add__(self, other: Sparse) -> Sparse:
        base, total = self.owner.base, dict(self.terms)
        for exponents, c in other.terms.items():
            total[exponents] = base.add(total[exponents], c) if exponents in total else c
        return self.owner.from_terms(total)

    def __neg__(self) -> Sparse:
        return Sparse(self.owner, {exponents: self.owner.base.neg(c) for exponents, c in self.terms.items()})

    def __sub__(self, other: Sparse) -> Sparse:
        return self + -other

    def __mul__(self, other: Sparse) -> Sparse:
        return self.owner.from_terms(self.owner.convolve(self.terms, other.terms))


@dataclass
class SparsePolynomials:
    """The counterpart of `FlintPolynomials` for any other base ring."""

    base: Ring
    variables: int

    def from_terms(self, terms: Terms) -> Sparse:
        return Sparse(self, {exponents: c for exponents, c in terms.items() if not self.base.is_zero(c)})

    def from_constant(self, c: Element) -> Sparse:
        return self.from_terms({(0,) * self.variables: c})

    def terms(self, f: Sparse) -> Terms:
        return dict(f.terms)

    def coefficient(self, f: Sparse, exponents: Exponents) -> Element:
        return f.terms.get(exponents, self.base.zero)

    def constant(self, f: Sparse) -> Element | None:
        return None if any(map(any, f.terms)) else self.coefficient(f, (0,) * self.variables)

    def sample(self, f: Sparse) -> list[Element]:
        return list(f.terms.values())

    def adams(self, f: Sparse, k: int) -> Sparse:
        return self.from_terms(
            {tuple(k * e for e in exponents): self.base.adams(c, k) for exponents, c in f.terms.items()}
        )

    def bounds(self, f: Sparse) -> list[Exponents]:
        return [tuple(map(end, zip(*f.terms, strict=True))) for end in (min, max)]

    def shifted(self, f: Sparse, exponents: Exponents) -> Sparse:
        return Sparse(self, {tuple(map(add, e, exponents)): c for e, c in f.terms.items()})

    def below(self, f: Sparse, degree: int) -> Sparse:
        return Sparse(self, {e: c for e, c in f.terms.items() if sum(e) < degree})

    def derivative(self, f: Sparse, position: int) -> Sparse:
        base, down = self.base, tuple(-(i == position) for i in range(self.variables))
        return self.shifted(
            self.from_terms({e: base.mul(c, base(e[position])) for e, c in f.terms.items()}), down
        )

    def part(self, f: Sparse, position: int, power: int) -> Sparse:
        down = tuple(-power * (i == position) for i in range(self.variables))
        return self.shifted(Sparse(self, {e: c for e, c in f.terms.items() if e[position] == power}), down)

    def compose(self, f: Sparse, values: dict[int, Sparse]) -> None:
        """There is no quicker way than the ring's own."""

    def times(self, f: Sparse, g: Sparse) -> Sparse:
        return f * g

    def dot(self, left: Sequence[Sparse], right: Sequence[Sparse]) -> Sparse:
        return sum(map(mul, left, right), Sparse(self, {}))

    def quotient(self, f: Sparse, g: Sparse) -> Sparse | None:
        """f / g, if that is exact and the leading coefficient of g != 0 shows it to be unique."""
        base, lead = self.base, max(g.terms)
        if not (base.is_domain or base.is_unit(g.terms[lead])):
            return None
        if len(g) > 1:
            check_degree(max(map(sum, f.terms), default=0))
        rest, quotient = dict(f.terms), {}
        while rest:
            top = max(rest)
            shift = tuple(map(sub, top, lead))
            if min(shift) < 0:
                if not self._is_rounding(rest.pop(top), f):
                    return None
                continue
            try:
                quotient[shift] = scale = base.div(rest.pop(top), g.terms[lead])
            except NotInvertibleError:
                return None
            for exponents, c in g.terms.items():
                if exponents != lead:
                    at = tuple(map(add, exponents, shift))
                    rest[at] = base.sub(rest.get(at, base.zero), base.mul(scale, c))
                    if base.is_zero(rest[at]):
                        del rest[at]
        return self.from_terms(quotient)

    def _is_rounding(self, remainder: Element, f: Sparse) -> bool:
        """Whether a term of a remainder is so small beside f that an exact division may have left it."""
        base = self.base
        if not isinstance(base, RR | CC):
            return False
        margin = base.div(remainder, base.power(base(2), -(3 * base.bits // 4)))
        return any(base._context.abs(margin) <= base._context.abs(c) for c in f.terms.values())

    def product(self, a: Sequence[Sparse], b: Sequence[Sparse], start: int, stop: int) -> list[Sparse]:
        """A window of a product of lists, as one product with a further variable."""
        left, right = (
            {(n, *exponents): c for n, f in enumerate(side) for exponents, c in f.terms.items()}
            for side in (a, b)
        )
        rows: list[Terms] = [{} for _ in range(start, stop)]
        for exponents, c in self.convolve(left, right).items():
            if start <= exponents[0] < stop:
                rows[exponents[0] - start][exponents[1:]] = c
        return [self.from_terms(row) for row in rows]

    def convolve(self, left: Terms, right: Terms) -> Terms:
        """The product, with some zeros left in: by Kronecker substitution if dense, else pair by pair."""
        if not left or not right:
            return {}
        sides = [
            max(u) + max(v) + 1
            for u, v in zip(zip(*left, strict=True), zip(*right, strict=True), strict=True)
        ]
        slots = prod(sides)
        if len(left) * len(right) >= _PACKING_GAIN * slots:
            strides = [prod(sides[i + 1 :]) for i in range(len(sides))]
            packed = self.base.multiply(self._pack(left, strides), self._pack(right, strides), 0, slots)
            return dict(zip(grid(*map(range, sides)), packed, strict=True))
        pairs: dict[Exponents, tuple[list[Element], list[Element]]] = defaultdict(lambda: ([], []))
        for u, c in left.items():
            for v, d in right.items():
                firsts, seconds = pairs[tuple(map(add, u, v))]
                firsts.append(c)
                seconds.append(d)
        return {exponents: self.base.dot(*pair) for exponents, pair in pairs.items()}

    def _pack(self, terms: Terms, strides: list[int]) -> list[Element]:
        placed = {sum(map(mul, exponents, strides)): c for exponents, c in terms.items()}
        return [placed.get(n, self.base.zero) for n in range(max(placed) + 1)]
