"""The walk over a SymPy expression that builds its germ."""

from __future__ import annotations

from math import prod
from typing import Any

import sympy

from relaxed.errors import DomainError
from relaxed.interop import branches
from relaxed.interop.germs import Frame, Germ, beyond_series
from relaxed.interop.numbers import Numbers, own_name, rewritten, unsupported
from relaxed.interop.rules import RULES, Z
from relaxed.power_series.operands import as_exponent
from relaxed.rings.constants import CONSTANTS
from relaxed.rings.scalars import brief
from relaxed.streams.tasks import Task, run

_WITH_PARAMETERS = {"polylog": 2, "polygamma": 2, "hyper": 3, **{f"bessel{kind}": 2 for kind in "jyik"}}
"""The numbers of arguments, where they are more than 1."""


class Translator:
    """Expands in `symbol`, which stands for point + x, for 1/x if the point is infinite, or for a given germ."""

    def __init__(
        self, frame: Frame, number: Numbers, symbol: Any, point: Any, given: Germ | None = None
    ) -> None:
        self.frame, self.number, self.symbol, self.point = frame, number, symbol, point
        if given is None:
            given = frame.monomial(1, -1) if point.is_infinite else frame.monomial(1, 1) + number(point)
        self.found = {symbol: given}

    def at(self, expr: Any, g: Germ) -> Germ:
        return run(Translator(self.frame, self.number, Z, None, g).germ(expr))

    def exact(self) -> Translator:
        return Translator(Frame(CONSTANTS, self.frame.direction), self.number, self.symbol, sympy.S.Zero)

    def germ(self, expr: Any) -> Task[Germ]:
        if expr not in self.found:
            self.found[expr] = yield self._translate(expr)
        return self.found[expr]

    def _varies(self, expr: Any) -> bool:
        return self.symbol in expr.free_symbols or expr.has(sympy.Order)

    def _translate(self, expr: Any) -> Task[Germ]:
        if not self._varies(expr):
            return self.frame.monomial(self.number(expr))
        name = own_name(expr)
        if expr.is_Add or name == "log":
            return (yield from self._sum(expr))
        if expr.is_Mul:
            return (yield from self._product(expr))
        if expr.is_Pow:
            return (yield from self._power(expr))
        if expr.is_Order:
            return self._order(expr)
        if name in RULES and len(expr.args) == _WITH_PARAMETERS.get(name, 1):
            *parameters, argument = expr.args
            if not any(map(self._varies, parameters)):
                f = expr.func(*parameters, Z, evaluate=False)
                return RULES[name](self, f, (yield from self.germ(argument)))
        if name in ("Max", "Min"):
            return (yield from self._extreme(expr))
        if name in ("Derivative", "Integral") and (found := (yield from self._calculus(expr))):
            return found
        if (simpler := rewritten(expr)) is None:
            raise unsupported(expr)
        return (yield from self.germ(simpler))

    def _sum(self, expr: Any) -> Task[Germ]:
        """The log(x) in one term may cancel that in another, as in log(sin(x)) - log(x)."""
        parts, constant, multiple = [], CONSTANTS.zero, sympy.S.Zero
        for term in sympy.Add.make_args(expr):
            logs = [f for f in sympy.Mul.make_args(term) if self._is_logarithm(f)]
            if not self._varies(term):
                constant += self.number(term)
            elif len(logs) == 1:
                order, regular = branches.logarithm((yield from self.germ(logs[0].args[0])), self.number)
                factor = sympy.Mul(*(f for f in sympy.Mul.make_args(term) if f != logs[0]))
                parts.append(regular if factor == 1 else regular * (yield from self.germ(factor)))
                multiple += factor * order if order else 0
            else:
                parts.append((yield from self.germ(term)))
        if sympy.cancel(multiple) != 0:
            raise beyond_series(brief(str(expr)), "log(x)")
        return parts[0].plus(*parts[1:], constant)

    def _is_logarithm(self, expr: Any) -> bool:
        return own_name(expr) == "log" and self._varies(expr)

    def _product(self, expr: Any) -> Task[Germ]:
        constant, above, below = CONSTANTS.one, [], []
        for factor in expr.args:
            if not self._varies(factor):
                constant *= self.number(factor)
            elif factor.is_Pow and factor.exp == -1:
                below.append((yield from self.germ(factor.base)))
            else:
                above.append((yield from self.germ(factor)))
        result: Germ = prod(above[1:], start=above[0] * constant if above else self.frame.monomial(constant))
        for divisor in below:
            result /= divisor
        return result

    def _power(self, expr: Any) -> Task[Germ]:
        if not self._varies(expr.exp):
            return branches.power((yield from self.germ(expr.base)), self.number(expr.exp), self.number)
        exponent = yield from self.germ(expr.exp)
        if not self._varies(expr.base):
            return RULES["exp"](self, None, exponent * self.number(sympy.log(expr.base)))
        order, logarithm = branches.logarithm((yield from self.germ(expr.base)), self.number)
        if order:
            raise beyond_series(brief(str(expr)), "log(x)")
        return RULES["exp"](self, None, exponent * logarithm)

    def _order(self, expr: Any) -> Germ:
        x, point = self.symbol, self.point
        if expr.variables not in ((x,), ()) or any(p != point for p in expr.point):
            raise unsupported(expr)
        factor, exponent = expr.expr.subs(x, 1 / Z if point.is_infinite else point + Z).as_coeff_exponent(Z)
        if factor.has(Z) or not exponent.is_Rational:
            raise unsupported(expr)
        return self.frame.monomial(0).through(lambda zero: zero.truncate(as_exponent(exponent)))

    def _extreme(self, expr: Any) -> Task[Germ]:
        name = type(expr).__name__
        best = yield from self.germ(expr.args[0])
        for argument in expr.args[1:]:
            other = yield from self.germ(argument)
            best = other if branches.real_sign(name, other - best) == (1 if name == "Max" else -1) else best
        return best

    def _calculus(self, expr: Any) -> Task[Germ | None]:
        """A derivative in the symbol, or an integral from the point to it."""
        x = self.symbol
        slope = self.found[x].derivative()
        if isinstance(expr, sympy.Derivative):
            if expr.expr.has(sympy.log) or not all(v == x and k.is_Integer for v, k in expr.variable_count):
                return None
            result = yield from self.germ(expr.expr)
            for _ in expr.variables:
                result = result.derivative() / slope
            return result
        dummy, *ends = expr.limits[0]
        is_from_point = ends == [self.point, x] and (dummy == x or not expr.function.has(x))
        if len(expr.limits) > 1 or not (is_from_point or (dummy == x and not ends and self.point.is_zero)):
            return None
        integrand = (yield from self.germ(expr.function.subs(dummy, x))) * slope
        result = integrand.integral("the integral")
        if is_from_point and result.has_pole:
            raise DomainError(f"{brief(str(expr))} diverges")
        return result
