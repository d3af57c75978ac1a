"""The first terms of a series for other libraries: SymPy, python-flint, NumPy and matplotlib."""

from __future__ import annotations

from array import array
from math import log10
from typing import Any

import gmpy2

from relaxed.errors import DomainError
from relaxed.expressions import reading
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.optional import require
from relaxed.rings import CC, QQ, RR, ZZ, Element, FractionField, PolynomialRing, Ring, Zmod
from relaxed.rings.adapter import flint_exchange
from relaxed.rings.generated.extensions import Extension
from relaxed.rings.scalars import complex_parts

DOUBLE_BITS = 53


def to_sympy(node: Node, bound: Exponent, symbol: Any) -> Any:
    sympy = require("sympy")
    x = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol
    if not isinstance(x, sympy.Symbol):
        raise TypeError(f"expected a SymPy symbol or its name, not {symbol!r}")
    terms = [(_sympy_element(node.ring, c), sympy.Rational(e)) for e, c in reading.terms(node, bound)]
    if any(x in c.free_symbols for c, _ in terms):
        raise DomainError(f"the ring has a generator named {x} too; pass another symbol")
    return sympy.Add(*(c * x**e for c, e in terms), sympy.Order(x ** sympy.Rational(bound), x))


def _sympy_element(ring: Ring, c: Element) -> Any:
    sympy = require("sympy")
    if ring is ZZ or ring is QQ or isinstance(ring, Zmod):
        return sympy.Rational(int(c.numerator), int(c.denominator))
    if isinstance(ring, RR | CC):
        real, imaginary = (
            sympy.Float(sympy.Rational(*map(int, part.as_integer_ratio())), precision=ring.bits)
            for part in complex_parts(c)
        )
        return real + imaginary * sympy.I
    if isinstance(ring, FractionField):
        top, bottom = (_sympy_element(part.ring, part) for part in (c.numerator, c.denominator))
        return top / bottom
    if isinstance(ring, PolynomialRing | Extension):
        symbols = list(map(sympy.Symbol, ring.names))
        monomials = (
            _sympy_element(ring.base, factor) * sympy.Mul(*map(pow, symbols, exponents))
            for exponents, factor in ring._export(c).items()
        )
        return sympy.Add(*monomials)
    try:
        return sympy.sympify(c, strict=True)
    except ValueError:
        raise TypeError(f"SymPy does not know the elements of {ring}; give them a _sympy_ method") from None


def to_flint(node: Node, length: int) -> Any:
    form = reading.form_of(node)
    if form.ram > 1 or form.shift < 0:
        for exponent, _ in reading.terms(node, length):
            if exponent < 0 or exponent.denominator > 1:
                raise DomainError(f"a polynomial cannot hold the term of exponent {exponent}", exponent)
    return flint_exchange.to_polynomial(node.ring, reading.coefficients(node, range(length)))


def to_numpy(node: Node, length: int) -> Any:
    numpy, ring, form = require("numpy"), node.ring, reading.form_of(node)
    is_plain = form.ram == 1 and 0 <= form.shift < length
    terms = reading.vector(node, length) if is_plain else reading.coefficients(node, range(length))
    if ring.word_modulus:
        return numpy.frombuffer(array("Q", terms), numpy.int64)
    if isinstance(ring, RR | CC) and ring.bits <= DOUBLE_BITS:
        kind = float if isinstance(ring, RR) else complex
        with gmpy2.context():  # A term outside the range of a double rounds to nearest.
            return numpy.fromiter(map(kind, terms), kind, len(terms))
    return numpy.fromiter(terms, object, len(terms))


def plot_growth(node: Node, bound: Exponent, name: str, axes: Any) -> Any:
    if not (node.ring is ZZ or node.ring is QQ or isinstance(node.ring, RR | CC)):
        raise DomainError(f"the elements of {node.ring} have no size to plot; use ZZ, QQ, RR or CC")
    axes = require("matplotlib.pyplot").subplots()[1] if axes is None else axes
    if not hasattr(axes, "plot"):
        raise TypeError(f"expected matplotlib axes, not {axes!r}; to write a file, use .figure.savefig(path)")
    terms = reading.terms(node, bound)
    axes.plot([float(e) for e, _ in terms], [_magnitude(c) for _, c in terms], ".")
    axes.set(xlabel="n", ylabel=f"log10 |coefficient of {name}^n|")
    return axes


def _magnitude(c: Element) -> float:
    """log10 |c|, for a c that may lie far outside the range of a float."""
    if isinstance(c, gmpy2.mpz | gmpy2.mpq):
        return log10(abs(int(c.numerator))) - log10(int(c.denominator))
    with gmpy2.context():
        return float(gmpy2.log10(abs(c)))
