"""Building nodes. Small polynomials and rational functions are worked out at once, so they stay linear-time."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce

from relaxed import schemes
from relaxed.errors import NotInvertibleError, SeriesError
from relaxed.expressions import forms
from relaxed.expressions.arithmetic import Offset, Power, Product, Quotient, Sum
from relaxed.expressions.factors import Factors, factored, is_polynomial
from relaxed.expressions.forms import SPARSE_FACTOR, Exponent
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Polynomial, Vector, constant, from_vector, polynomial, sparse_product
from relaxed.expressions.termwise import Convert, Derivative, Dilate, Rescale, Truncate, respects_arithmetic
from relaxed.rings import Element, Ring

FOLDED_BYTES = 1 << 12
"""A power of a coefficient is worked out at once only if it takes about this much room or less."""

FOLDED_SPAN = 32
"""Polynomials are multiplied out at once only up to this degree. Past it, their factors serve better."""

FLAT_SUM = 16
"""A sum of fewer terms is spliced into a sum that holds it, so a long sum makes few nodes."""


def _is_small(node: Node) -> bool:
    return type(node) is Polynomial and len(node.data) <= SPARSE_FACTOR


def _span(node: Node) -> Exponent:
    """The distance from the first exponent of a small polynomial to its last."""
    return node.data[-1][0] - node.data[0][0] if node.data else 0


def small_ratio(node: Node) -> tuple[Node, Node] | None:
    """Numerator and denominator of a small rational function in which no division can fail."""
    if _is_small(node):
        return node, constant(node.ring, node.ring.one)
    if type(node) is Quotient and node.ring.is_exact and all(map(_is_small, node.args)):
        numerator, denominator = node.args
        if node.ring.is_unit(denominator.data[0][1]):
            return numerator, denominator
    return None


def linear(ring: Ring, *terms: tuple[Element, Node]) -> Node:
    """The sum of c * node."""
    support: dict[Exponent, Element] = {}
    for factor, node in terms:
        if not _is_small(node):
            break
        for e, c in node.data:
            c = c if factor is ring.one else ring.mul(factor, c)
            support[e] = ring.add(support[e], c) if e in support else c
    else:
        return polynomial(ring, support)
    if len(terms) == 2 and (left := small_ratio(terms[0][1])) and (right := small_ratio(terms[1][1])):
        (a, b), (c, d), (s, t) = left, right, (terms[0][0], terms[1][0])
        if b.data == d.data:
            return divide(linear(ring, (s, a), (t, c)), b)
        ad, cb, bd = multiply(a, d), multiply(c, b), multiply(b, d)
        if _is_small(ad) and _is_small(cb) and _is_small(bd):
            return divide(linear(ring, (s, ad), (t, cb)), bd)
    args: tuple[Node, ...] = ()
    factors: tuple[Element, ...] = ()
    for c, node in terms:
        if type(node) is Sum and len(node.args) < FLAT_SUM:
            args += node.args
            factors += node.data if c is ring.one else tuple(ring.mul(c, d) for d in node.data)
        else:
            args, factors = (*args, node), (*factors, c)
    return Sum(ring, args, factors)


def add(a: Node, b: Node) -> Node:
    return linear(a.ring, (a.ring.one, a), (a.ring.one, b))


def subtract(a: Node, b: Node) -> Node:
    return linear(a.ring, (a.ring.one, a), (a.ring.neg(a.ring.one), b))


def scale(c: Element, node: Node) -> Node:
    return multiply(constant(node.ring, c), node)


def multiply(a: Node, b: Node) -> Node:
    ring = a.ring
    if not ring.is_exact and (product := _rounded_product(a, b)):
        return product
    if _is_small(a) and _is_small(b):
        if len(a.data) > 1 < len(b.data) and _span(a) + _span(b) > FOLDED_SPAN:
            return Product(ring, (a, b))
        return polynomial(ring, sparse_product(ring, a.data, b.data))
    for factor, other in ((a, b), (b, a)):
        if (
            type(factor) is Polynomial
            and len(factor.data) == 1
            and factor.data[0][0] == 0
            and not small_ratio(other)
        ):
            return linear(ring, (factor.data[0][1], other))
        if type(factor) is Quotient and (ratio := small_ratio(factor)):
            if (second := small_ratio(other)) and _is_small(denominator := multiply(ratio[1], second[1])):
                return divide(multiply(ratio[0], second[0]), denominator)
            return Quotient(ring, (Product(ring, (ratio[0], other)), ratio[1]))
    return Product(ring, (a, b))


def _rounded_product(a: Node, b: Node) -> Node | None:
    """A product in which polynomials stay apart, and meet any other series one at a time."""
    if is_polynomial(a) and is_polynomial(b):
        return Product(a.ring, (a, b))
    if type(a) in (Polynomial, Vector) or type(b) in (Polynomial, Vector):
        return None
    for factors, other in ((factored(a), b), (factored(b), a)):
        if factors and not factors.others:
            for p, k in factors.polynomials:
                for factor in [p] * k if k <= SPARSE_FACTOR else [power(p, k)]:
                    other = Product(a.ring, (other, factor))
            return multiply(other, _product(a.ring, factors.monomials))
    return None


def _rounded_quotient(a: Node, factors: Factors) -> Node:
    for p, k in factors.polynomials:
        if k > SPARSE_FACTOR:
            a = multiply(a, Power(a.ring, (p,), (-k,)))
        for _ in range(k if k <= SPARSE_FACTOR else 0):
            a = Quotient(a.ring, (a, p))
    for rest in filter(None, (factors.monomials, factors.others)):
        a = divide(a, _product(a.ring, rest))
    return a


def _rounded_root(ring: Ring, factors: Factors, exponent: Fraction) -> Node:
    """The first term of the whole product chooses the branch, so each polynomial is made to start with 1."""
    firsts = list(factors.monomials)
    result: Node = constant(ring, ring.one)
    for p, k in factors.polynomials:
        terms = p.data if type(p) is Polynomial else enumerate(p.data[0])
        first = polynomial(ring, dict([next(term for term in terms if not ring.is_zero(term[1]))]))
        firsts.append((first, k))
        result = multiply(result, power(divide(p, first), forms.exponent(k * exponent)))
    return multiply(power(_product(ring, firsts), exponent), result)


def _product(ring: Ring, factors: Sequence[tuple[Node, int]]) -> Node:
    return reduce(multiply, [power(node, k) for node, k in factors] or [constant(ring, ring.one)])


def divide(a: Node, b: Node) -> Node:
    ring = a.ring
    if type(b) is Polynomial and not b.data:
        raise NotInvertibleError("division of a series by zero")
    if type(b) is Polynomial and len(b.data) == 1 and type(a) is Polynomial:
        ((shift, c),) = b.data
        # An inexact division is left to fail at its own coefficient.
        with suppress(ZeroDivisionError):
            return polynomial(ring, {e - shift: ring.div(d, c) for e, d in a.data})
    if factors := factored(b):
        return _rounded_quotient(a, factors)
    # A divisor such as u - 1 stays on its own, so that a sum of such quotients can be brought over it.
    if ring.gens and type(b) is Polynomial and not ring.is_unit(b.data[0][1]):
        return Quotient(ring, (a, b))
    if Quotient in (type(a), type(b)) and (left := small_ratio(a)) and (right := small_ratio(b)):
        numerator, denominator = multiply(left[0], right[1]), multiply(left[1], right[0])
        if _is_small(numerator) and _is_small(denominator):
            return divide(numerator, denominator)
    return Quotient(ring, (a, b))


def power(base: Node, exponent: Exponent) -> Node:
    ring = base.ring
    if exponent == 0:
        return constant(ring, ring.one)
    if exponent == 1:
        return base
    if type(base) is Polynomial and len(base.data) == 1:
        ((e, c),) = base.data
        if type(e) is type(exponent) is int and c == ring.one:
            return Polynomial(ring, (), ((e * exponent, c),))
        if c == ring.one or ring.size(c) * abs(exponent.numerator) <= FOLDED_BYTES:
            with suppress(SeriesError):
                root = ring.root(c, exponent.denominator) if isinstance(exponent, Fraction) else c
                return polynomial(ring, {e * exponent: ring.power(root, exponent.numerator)})
    if not ring.is_exact:
        factors = factored(base)
        if factors and exponent < 0 and isinstance(exponent, int):
            return power(divide(constant(ring, ring.one), base), -exponent)
        if factors and not factors.others and isinstance(exponent, Fraction):
            return _rounded_root(ring, factors, exponent)
    elif _is_small(base) and _span(base) * max(exponent, -exponent) > FOLDED_SPAN:
        if type(exponent) is int and -SPARSE_FACTOR < exponent < 0:
            return divide(constant(ring, ring.one), power(base, -exponent))
    elif isinstance(exponent, int) and abs(exponent) < SPARSE_FACTOR and small_ratio(base):
        result = schemes.power(multiply, base, abs(exponent))
        if small_ratio(result):
            return result if exponent > 0 else divide(constant(ring, ring.one), result)
    return Power(ring, (base,), (exponent,))


def offset(base: Node, exponent: Fraction) -> Node:
    """base^exponent, such that whatever is built on it leaves the fine grid as soon as it can."""
    return Offset(base.ring, (base,), (exponent,))


def derivative(node: Node) -> Node:
    ring = node.ring
    if type(node) is Polynomial and all(type(e) is int for e, _ in node.data):
        return polynomial(ring, {e - 1: ring.mul(ring(e), c) for e, c in node.data})
    return Derivative(ring, (node,))


def substitute_monomial(node: Node, q: Element, k: Exponent) -> Node:
    """f(q x^k), for q not zero and k positive."""
    ring = node.ring
    if not ring._is_one(q):
        node = Rescale(ring, (node,), (q,))
    return node if k == 1 else Dilate(ring, (node,), (forms.exponent(k),))


def convert(node: Node, ring: Ring) -> Node:
    """The same series over another ring."""
    if node.ring is ring or node.ring == ring:
        return node
    # A term that does not convert is left to fail when it is read.
    with suppress(SeriesError):
        if type(node) is Polynomial:
            return polynomial(ring, {e: ring(c) for e, c in node.data})
        if type(node) is Vector:
            return from_vector(ring, [ring(c) for c in node.data[0]])
        if type(node) is Truncate and type(node.args[0]) in (Polynomial, Vector):
            return Truncate(ring, (convert(node.args[0], ring),), node.data)
        ratio = small_ratio(node) if ring.is_exact and respects_arithmetic(node.ring, ring) else None
        if ratio and ring.is_unit(ring(ratio[1].data[0][1])):
            numerator, denominator = (polynomial(ring, {e: ring(c) for e, c in part.data}) for part in ratio)
            return divide(numerator, denominator)
    return Convert(ring, (node,))
