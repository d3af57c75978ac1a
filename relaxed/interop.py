"""Series from the objects of SymPy and python-flint."""

from __future__ import annotations

import operator
from fractions import Fraction
from functools import reduce
from math import ceil, inf, log10
from typing import Any

import gmpy2

from relaxed.equations.holonomic import hypergeometric
from relaxed.errors import DomainError
from relaxed.optional import require
from relaxed.power_series.by_name import ELEMENTARY
from relaxed.power_series.functions import gen, series
from relaxed.power_series.operands import as_ring
from relaxed.power_series.type import Series
from relaxed.power_series.vectors import from_vector
from relaxed.rings import CC, QQ, RR, ZZ, FractionField, Ring, generators
from relaxed.rings.adapter import flint_exchange
from relaxed.rings.scalars import brief
from relaxed.streams.tasks import Task, run

GUARD_DIGITS = 5
"""How many digits past a ring's precision a constant such as pi is worked out to."""


def from_flint(polynomial: Any) -> Series:
    """A python-flint polynomial as a series, over ZZ, QQ, Zmod(n) or GF(p, k) as its type says."""
    return from_vector(*flint_exchange.from_polynomial(polynomial), None)


def from_sympy(expr: Any, symbol: Any, *, ring: Ring | None = None) -> Series:
    """The lazy expansion of a SymPy expression about symbol = 0.

    By default the ring is QQ, or the field of fractions in the other symbols, or RR or CC if there are floats.
    Other symbols stand for the ring's generators of the same names.
    """
    sympy = require("sympy")
    if not isinstance(symbol, sympy.Symbol):
        raise TypeError(f"the second argument is a SymPy symbol, not {symbol!r}")
    try:
        expr = sympy.sympify(expr, strict=True)
    except ValueError:
        raise TypeError(f"expected a SymPy expression, not a {type(expr).__name__}") from None
    expr = expr.as_expr() if isinstance(expr, sympy.Poly) else expr
    names = sorted(str(other) for other in expr.free_symbols - {symbol})
    if symbol.name in names or len(set(names)) < len(names):
        raise DomainError(
            "two symbols have one name but different assumptions; use the same symbol throughout"
        )
    if ring is None:
        if bits := max((number._prec for number in expr.atoms(sympy.Float)), default=0):
            ring = CC(bits) if expr.has(sympy.I) else RR(bits)
        else:
            ring = FractionField(QQ, names) if names else QQ
    translator = _Translator(as_ring(ring), symbol)
    return Series(run(translator.series(expr))._node, symbol.name)


class _Translator:
    def __init__(self, ring: Ring, symbol: Any) -> None:
        self.sympy, self.ring, self.symbol = require("sympy"), ring, symbol
        self.found = {symbol: gen(ring, symbol.name)}

    def series(self, expr: Any) -> Task[Series]:
        if expr not in self.found:
            self.found[expr] = yield self._translate(expr)
        return self.found[expr]

    def _translate(self, expr: Any) -> Task[Series]:
        sympy, x = self.sympy, self.symbol
        if expr.is_Atom or (expr.is_number and not self.ring.is_exact):
            return series([self._scalar(expr)], self.ring)
        if expr.is_Order and expr.variables in ((x,), ()) and not any(expr.point):
            factor, exponent = expr.expr.as_coeff_exponent(x)
            if not factor.has(x) and exponent.is_Rational:
                return series([], self.ring, prec=_fraction(exponent))
        if expr.is_Pow and expr.exp.is_Rational:
            base = yield from self.series(expr.base)
            if expr.exp.q > 1 and expr.exp.q % 2:
                self._check_real_root(expr, base)
            return base ** _fraction(expr.exp)
        if isinstance(expr, sympy.Derivative) and set(expr.variables) == {x}:
            return (yield from self.series(expr.expr)).derivative(int(expr.derivative_count))
        if isinstance(expr, sympy.Integral) and len(expr.limits) == 1:
            dummy, *ends = expr.limits[0]
            if (dummy == x and not ends) or (ends == [0, x] and (dummy == x or not expr.function.has(x))):
                return (yield from self.series(expr.function.subs(dummy, x))).integral()
        if isinstance(expr, sympy.hyper) and not any(a.has(x) for a in (*expr.ap, *expr.bq)):
            upper, lower = ([run(self.series(a))[0] for a in part] for part in (expr.ap, expr.bq))
            return hypergeometric(upper, lower, (yield from self.series(expr.argument)))
        name = type(expr).__name__
        is_elementary = (
            getattr(sympy, name, None) is type(expr) and name.lower() in ELEMENTARY and len(expr.args) == 1
        )
        if not (is_elementary or expr.is_Add or expr.is_Mul or expr.is_Pow):
            raise DomainError(
                f"from_sympy cannot expand {brief(str(expr))}; rewrite it in elementary functions"
            )
        operands = []
        for argument in expr.args:
            operands.append((yield from self.series(argument)))
        if is_elementary:
            return ELEMENTARY[name.lower()](operands[0])
        return reduce(
            operator.add if expr.is_Add else operator.mul if expr.is_Mul else operator.pow, operands
        )

    def _check_real_root(self, power: Any, base: Series) -> None:
        """An odd root of a negative number is real in the library, but complex in SymPy."""
        is_ordered = self.ring in (ZZ, QQ) or isinstance(self.ring, RR)
        if is_ordered and (order := base.valuation()) != inf and base[order] < 0:
            raise DomainError(
                f"SymPy takes {brief(str(power))} to be complex; pass ring=CC(), or take the sign out of the root"
            )

    def _scalar(self, expr: Any) -> Any:
        ring = self.ring
        if expr.is_Rational:
            return _fraction(expr)
        if expr.is_Symbol and str(expr) in (named := generators(ring)):
            return named[str(expr)]
        if expr.is_number and expr.is_finite and isinstance(ring, RR | CC):
            parts = expr.evalf(ceil(ring.bits * log10(2)) + GUARD_DIGITS).as_real_imag()
            real, imaginary = (gmpy2.mpfr(_fraction(self.sympy.Rational(part)), ring.bits) for part in parts)
            return gmpy2.mpc(real, imaginary, ring.bits) if imaginary else real
        if expr is self.sympy.I:
            return ring.root(ring(-1), 2)
        raise DomainError(
            f"{ring} does not hold {expr}; pass a ring that does, such as ring=RR() for a number"
        )


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))
