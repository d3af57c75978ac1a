"""Polynomials modulo a total degree. Each is a constant plus a nilpotent part, and a unit if the constant is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings import dense
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.algebras import Terms

_DERIVATIVES = {
    "exp": [(1, "exp")],
    "sinh": [(1, "sinh"), (1, "cosh")],
    "cosh": [(1, "cosh"), (1, "sinh")],
    "sin": [(1, "sin"), (1, "cos"), (-1, "sin"), (-1, "cos")],
    "cos": [(1, "cos"), (-1, "sin"), (-1, "cos"), (1, "sin")],
}
"""The functions whose derivatives repeat, each with its cycle of signs and names."""


class TruncatedPolynomials:
    """`FlintPolynomials` or its like, with the operations that raise a degree cut off at `prec`."""

    def __init__(self, inner: Any, prec: int, variables: int) -> None:
        self.inner, self.prec, self._origin = inner, prec, (0,) * variables
        self.from_constant, self.terms, self.coefficient = inner.from_constant, inner.terms, inner.coefficient
        self.constant, self.sample, self.bounds = inner.constant, inner.sample, inner.bounds
        self.derivative, self.part = inner.derivative, inner.part

    def reduced(self, f: Any) -> Any:
        return self.inner.below(f, self.prec)

    def from_terms(self, terms: Terms) -> Any:
        return self.inner.from_terms({e: c for e, c in terms.items() if sum(e) < self.prec})

    def adams(self, f: Any, k: int) -> Any:
        return self.reduced(self.inner.adams(f, k))

    def compose(self, f: Any, values: dict[int, Any]) -> Any | None:
        """Only values of one term, whose powers need no cutting on the way."""
        image = self.inner.compose(f, values) if all(len(v) <= 1 for v in values.values()) else None
        return None if image is None else self.reduced(image)

    def times(self, f: Any, g: Any) -> Any:
        return self.reduced(self.inner.times(f, g))

    def dot(self, left: Sequence[Any], right: Sequence[Any]) -> Any:
        return self.reduced(self.inner.dot(left, right))

    def quotient(self, f: Any, g: Any) -> Any | None:
        """Multiplying by c - m takes the divisor c + m to c^2 - m^2, which doubles the order of m."""
        inner, base = self.inner, self.inner.base
        c = inner.coefficient(g, self._origin)
        if base.is_zero(c):
            return None
        if base.is_unit(c):
            f, g = (inner.quotient(h, inner.from_constant(c)) for h in (f, g))
        for _ in range((self.prec - 1).bit_length()):
            if len(g) > 1:
                first = inner.below(g, 1)
                conjugate = first + first - g
                f, g = self.times(f, conjugate), self.times(g, conjugate)
        return inner.quotient(f, inner.below(g, 1)) if inner.below(g, 1) else None

    def product(self, a: Sequence[Any], b: Sequence[Any], start: int, stop: int) -> list[Any]:
        return list(map(self.reduced, self.inner.product(a, b, start, stop)))


def constant_term(a: Element) -> Element:
    return a[(0,) * len(a.ring.names)]


def lifted_root(ring: Any, polynomial: Sequence[Element], start: Element) -> Element | None:
    """The root whose constant term is `start`, a simple root of the constant terms, found a degree at a time."""
    root = ring._from_base(start)
    slope = ring._from_base(constant_term(_value(ring, dense.derivative(ring, polynomial), root)))
    if ring.is_zero(slope):
        raise DomainError(
            f"{ring} has many roots with the constant term {ring.base.format(start)}, or none; "
            "use a PolynomialRing without prec"
        )
    for degree in range(1, ring.prec):
        error = {e: c for e, c in ring._export(_value(ring, polynomial, root)).items() if sum(e) == degree}
        try:
            root = ring.sub(root, ring.div(ring._import(error), slope))
        except ZeroDivisionError:
            return None
    return root


def _value(ring: Ring, polynomial: Sequence[Element], point: Element) -> Element:
    terms = [(c, ring.power(point, k)) for k, c in enumerate(polynomial) if not ring.is_zero(c)]
    return ring.dot([c for c, _ in terms], [power for _, power in terms])


def function(ring: Any, name: str, a: Element) -> Element | None:
    """log, exp or one of its kin by Taylor's formula, which ends here; None for another function."""
    base, c = ring.base, constant_term(a)
    step = ring.sub(a, ring._from_base(c))
    if name == "log":
        values = [base.function(name, c)]
        step = ring.div(step, ring._from_base(c))
    elif name in _DERIVATIVES:
        values = [base.mul(base(sign), base.function(other, c)) for sign, other in _DERIVATIVES[name]]
    else:
        return None
    total, power = ring._from_base(values[0]), ring.one
    for k in range(1, ring.prec):
        if ring.is_zero(power := ring.mul(power, step)):
            break
        if name == "log":
            total = ring.add(total, ring.div(power, ring(k if k % 2 else -k)))
        else:
            power = ring.div(power, ring(k))
            total = ring.add(total, ring.mul(ring._from_base(values[k % len(values)]), power))
    return total
