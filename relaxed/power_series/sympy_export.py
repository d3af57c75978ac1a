"""Series and their coefficients as SymPy expressions. This module needs SymPy, and is imported on use."""

from __future__ import annotations

from typing import Any

import sympy

from relaxed.errors import DomainError
from relaxed.expressions import reading
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.rings import CC, QQ, RR, ZZ, Element, FractionField, PolynomialRing, Ring, Zmod
from relaxed.rings.balls import Balls
from relaxed.rings.constants import CONSTANTS
from relaxed.rings.constants.enclosures import ROOT_DIGITS
from relaxed.rings.generated.extensions import Extension
from relaxed.rings.generated.operators import variables
from relaxed.rings.scalars import complex_parts


def sympy_series(node: Node, bound: Exponent, symbol: Any) -> Any:
    if names := variables(node.ring):
        symbols = list(map(sympy.Symbol, names))
        rest = sympy.Order(sympy.Add(*symbols) ** sympy.Rational(bound), *symbols)
        return sympy.Add(*(sympy_element(node.ring, c) for _, c in reading.terms(node, bound)), rest)
    x = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol
    if not isinstance(x, sympy.Symbol):
        raise TypeError(f"expected a SymPy symbol or its name, not {symbol!r}")
    terms = [(sympy_element(node.ring, c), sympy.Rational(e)) for e, c in reading.terms(node, bound)]
    if any(x in c.free_symbols for c, _ in terms):
        raise DomainError(f"the ring has a generator named {x} too; pass another symbol")
    return sympy.Add(*(c * x**e for c, e in terms), sympy.Order(x ** sympy.Rational(bound), x))


def sympy_element(ring: Ring, c: Element) -> Any:
    if ring is ZZ or ring is QQ or isinstance(ring, Zmod):
        return sympy.Rational(int(c.numerator), int(c.denominator))
    if isinstance(ring, RR | CC):
        real, imaginary = (
            sympy.Float(sympy.Rational(*map(int, part.as_integer_ratio())), precision=ring.bits)
            for part in complex_parts(c)
        )
        return real + imaginary * sympy.I
    if ring is CONSTANTS:
        atoms, *parts = CONSTANTS._export(c)
        values = [_sympy_constant(*atom) for atom in atoms]
        top, bottom = (
            sympy.Add(*(sympy_element(QQ, q) * sympy.Mul(*map(pow, values, e)) for e, q in part.items()))
            for part in parts
        )
        return top / bottom
    if isinstance(ring, Balls):  # SymPy has no balls, so it gets the midpoint.
        return sympy_element(floats := CC(ring.bits), floats(c))
    if isinstance(ring, FractionField):
        top, bottom = (sympy_element(part.ring, part) for part in (c.numerator, c.denominator))
        return top / bottom
    if isinstance(ring, PolynomialRing | Extension):
        symbols = list(map(sympy.Symbol, ring.names))
        monomials = (
            sympy_element(ring.base, factor) * sympy.Mul(*map(pow, symbols, exponents))
            for exponents, factor in ring._export(c).items()
        )
        return sympy.Add(*monomials)
    try:
        return sympy.sympify(c, strict=True)
    except ValueError:
        raise TypeError(f"SymPy does not know the elements of {ring}; give them a _sympy_ method") from None


def _sympy_constant(name: str, args: list[Element], detail: tuple[str, ...]) -> Any:
    if name == "symbol":
        return sympy.Symbol(detail[0], **{fact.lstrip("!"): fact[0] != "!" for fact in detail[1:]})
    if not args:
        return getattr(sympy, name)
    first, *others = (sympy_element(CONSTANTS, a) for a in args)
    if name == "root":
        return first ** (1 / others[0])
    if name == "RootOf":
        roots = sympy.Poly(others[::-1], sympy.Symbol("x")).all_roots(radicals=False)
        return min(roots, key=lambda root: abs(getattr(root, "eval_approx", root.evalf)(ROOT_DIGITS) - first))
    if name == "hyper":
        return sympy.hyper(others[:first], others[first:-1], others[-1])
    return getattr(sympy, name)(first, *others)
