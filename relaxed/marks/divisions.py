"""Arithmetic that divides by a polynomial in the marks last, since only the whole expression may be divisible.

t u / (u - 1) (u M - M(1)) has polynomial coefficients although its first factor has none. So a node is seen as
whole + top / bottom, and the operations put their result in that shape again.
"""

from __future__ import annotations

from typing import NamedTuple

from relaxed.expressions import algebra, sources
from relaxed.expressions.arithmetic import Power, Quotient, ScalarPower, Sum
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.expressions.powers import divides_by_indices
from relaxed.rings import PolynomialRing, Ring

MAX_TERMS = 64
"""A denominator with more monomials than this is not carried along: its division is done where it stands."""


class _Mixed(NamedTuple):
    whole: Node | None
    top: Node
    bottom: Node

    def numerator(self) -> Node:
        """Of the whole node, over `bottom`."""
        if self.whole is None:
            return self.top
        return algebra.add(algebra.multiply(self.whole, self.bottom), self.top)


def _may_fail(bottom: Node) -> bool:
    """Whether a denominator is a small polynomial whose first coefficient holds marks and is no unit."""
    ring = bottom.ring
    if type(bottom) is not sources.Polynomial or not bottom.data or not isinstance(ring, PolynomialRing):
        return False
    first = bottom.data[0][1]
    is_small = sum(len(c._data) for _, c in bottom.data) <= MAX_TERMS
    return is_small and ring.prec is None and _holds_marks(first) and not ring.is_unit(first)


def _holds_marks(c: object) -> bool:
    while isinstance(ring := getattr(c, "ring", None), PolynomialRing):
        if (c := ring._constant(c)) is None:
            return True
    return False


def _mixed(node: Node) -> _Mixed | None:
    whole = None
    if type(node) is Sum and len(node.args) == 2 and all(c is node.ring.one for c in node.data):
        whole, node = node.args
    return _Mixed(whole, *node.args) if type(node) is Quotient and _may_fail(node.args[1]) else None


def _joined(whole: Node | None, top: Node, bottom: Node) -> Node:
    ring, quotient = top.ring, algebra.divide(top, bottom)
    if whole is None:
        return quotient
    if type(quotient) is not Quotient:
        return algebra.add(whole, quotient)
    return Sum(ring, (whole, quotient), (ring.one, ring.one))


def _cofactors(a: Node, b: Node) -> tuple[Node, Node]:
    """Small p and q with a p = b q."""
    ring = a.ring
    if a.data == b.data:
        return (sources.constant(ring, ring.one),) * 2
    if isinstance(ring, PolynomialRing) and len(a.data) == len(b.data) == 1:
        ((e, c),), ((f, d),) = a.data, b.data
        shared = sources.polynomial(ring, {min(e, f): ring._gcd(c, d)})
        return algebra.divide(b, shared), algebra.divide(a, shared)
    return b, a


def add(a: Node, b: Node) -> Node:
    left, right = _mixed(a), _mixed(b)
    if left and right:
        p, q = _cofactors(left.bottom, right.bottom)
        if _may_fail(bottom := algebra.multiply(left.bottom, p)):
            top = algebra.add(algebra.multiply(left.top, p), algebra.multiply(right.top, q))
            return _joined(_plus(left.whole, right.whole), top, bottom)
    elif mixed := left or right:
        return _joined(_plus(mixed.whole, b if left else a), mixed.top, mixed.bottom)
    return algebra.add(a, b)


def _plus(a: Node | None, b: Node | None) -> Node | None:
    return algebra.add(a, b) if a and b else a or b


def subtract(a: Node, b: Node) -> Node:
    if not (_mixed(a) or _mixed(b)):
        return algebra.subtract(a, b)
    return add(a, multiply(b, sources.constant(b.ring, b.ring.neg(b.ring.one))))


def multiply(a: Node, b: Node) -> Node:
    left, right = _mixed(a), _mixed(b)
    if left and right:
        if _may_fail(bottom := algebra.multiply(left.bottom, right.bottom)):
            return algebra.divide(algebra.multiply(left.numerator(), right.numerator()), bottom)
    elif mixed := left or right:
        other = b if left else a
        if mixed.whole and type(other) is sources.Polynomial:
            return _joined(
                algebra.multiply(mixed.whole, other), algebra.multiply(mixed.top, other), mixed.bottom
            )
        return algebra.divide(algebra.multiply(mixed.numerator(), other), mixed.bottom)
    return algebra.multiply(a, b)


def _reciprocal_power(node: Node) -> Node | None:
    """1 / P^e as P^-e, for a polynomial P = 1 + ... with marks: a short recurrence in place of a long division."""
    ring = node.ring
    if type(node) not in (Power, ScalarPower) or not isinstance(ring, PolynomialRing):
        return None
    (base,), (exponent,) = node.args, node.data
    is_short = type(base) is sources.Polynomial and base.data[:1] == ((0, ring.one),)
    if not (is_short and ring.is_exact and divides_by_indices(ring)) or type(exponent) is int:
        return None
    return type(node)(ring, (base,), (-exponent,))


def divide(a: Node, b: Node) -> Node:
    if reciprocal := _reciprocal_power(b):
        return multiply(a, reciprocal)
    if right := _mixed(b):
        a, b = multiply(a, right.bottom), right.numerator()
    if not (left := _mixed(a)):
        return algebra.divide(a, b)
    if _may_fail(b) and _may_fail(bottom := algebra.multiply(left.bottom, b)):
        return algebra.divide(left.numerator(), bottom)
    return algebra.divide(algebra.divide(left.numerator(), b), left.bottom)


def power(base: Node, exponent: Exponent) -> Node:
    if base.ring.gens and isinstance(exponent, int) and 0 < abs(exponent) <= MAX_TERMS:
        k, one = abs(exponent), sources.constant(base.ring, base.ring.one)
        if (mixed := _mixed(base)) and _may_fail(bottom := algebra.power(mixed.bottom, k)):
            top = algebra.power(mixed.numerator(), k)
            return algebra.divide(top, bottom) if exponent > 0 else algebra.divide(bottom, top)
        if exponent < 0 and _may_fail(base):
            return algebra.divide(one, algebra.power(base, k))
    return algebra.power(base, exponent)


def convert(node: Node, ring: Ring) -> Node:
    """The same series over a ring that holds its own, with its division still to be done."""
    if node.ring != ring and (mixed := _mixed(node)):
        whole = mixed.whole and algebra.convert(mixed.whole, ring)
        return _joined(whole, algebra.convert(mixed.top, ring), algebra.convert(mixed.bottom, ring))
    return algebra.convert(node, ring)
