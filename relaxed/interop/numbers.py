"""SymPy's constant expressions as exact constants, and what can be proved of their signs."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, log10, prod
from typing import Any

import sympy

from relaxed.errors import DomainError, UndecidedError
from relaxed.power_series.sympy_export import sympy_element
from relaxed.rings import CC, RR, Element, Ring
from relaxed.rings.constants import CONSTANTS, Constant, identities
from relaxed.rings.constants.enclosures import ARITIES, ROOT_DIGITS
from relaxed.rings.scalars import brief

GUARD_DIGITS = 10
"""How many digits past a ring's precision SymPy works out a number that is no exact constant."""

_REWRITTEN: dict[str | None, Callable[..., Any]] = {
    "erfc": lambda z: 1 - sympy.erf(z),
    "dirichlet_eta": lambda s: (1 - 2 ** (1 - s)) * sympy.zeta(s),
    "sinc": lambda z: sympy.sin(z) / z,
    "factorial": lambda z: sympy.gamma(z + 1),
    "beta": lambda a, b: sympy.gamma(a) * sympy.gamma(b) / sympy.gamma(a + b),
    "binomial": lambda n, k: sympy.gamma(n + 1) / (sympy.gamma(k + 1) * sympy.gamma(n - k + 1)),
    "sec": lambda z: 1 / sympy.cos(z),
    "csc": lambda z: 1 / sympy.sin(z),
    "cot": lambda z: sympy.cos(z) / sympy.sin(z),
    "sech": lambda z: 1 / sympy.cosh(z),
    "csch": lambda z: 1 / sympy.sinh(z),
    "coth": lambda z: sympy.cosh(z) / sympy.sinh(z),
    "acot": lambda z: sympy.atan(1 / z),
    "acoth": lambda z: sympy.atanh(1 / z),
    "asec": lambda z: sympy.acos(1 / z),
    "acsc": lambda z: sympy.asin(1 / z),
    "asech": lambda z: sympy.acosh(1 / z),
    "acsch": lambda z: sympy.asinh(1 / z),
}


def own_name(expr: Any) -> str | None:
    """The name of one of SymPy's own functions, which a user's function of the same name is not."""
    name = type(expr).__name__
    return name if getattr(sympy, name, None) is type(expr) else None


def rewritten(expr: Any) -> Any:
    """The same in simpler functions, or with a sum, an integral or a derivative done; None if there is no way."""
    if (name := own_name(expr)) in _REWRITTEN:
        return _REWRITTEN[name](*expr.args)
    if expr in (sympy.GoldenRatio, sympy.TribonacciConstant):
        return sympy.expand_func(expr)
    if isinstance(expr, sympy.AlgebraicNumber):
        return expr.as_expr()
    if name in ("Sum", "Product", "Integral", "Derivative", "Subs", "UnevaluatedExpr"):
        done = expr.doit()
        return None if done.has(type(expr)) else done
    return None


def unsupported(expr: Any) -> DomainError:
    return DomainError(
        f"from_sympy cannot expand {brief(str(expr))}; write it in the functions that from_sympy takes"
    )


def as_sympy(c: Element) -> Any:
    return sympy_element(CONSTANTS, c)


class Numbers:
    """Translates for a series over `ring`. A float is its binary value there, but in an exact ring its decimal."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.found: dict[Any, Constant] = {}

    def __call__(self, expr: Any) -> Constant:
        if expr not in self.found:
            self.found[expr] = CONSTANTS(self._translate(sympy.sympify(expr)))
        return self.found[expr]

    def _translate(self, expr: Any) -> Element:
        if expr.is_Float and self.ring.is_exact:
            return Fraction(str(expr))
        if expr.is_Rational or expr.is_Float:
            return Fraction(*map(int, sympy.Rational(expr).as_numer_denom()))
        if expr.is_Symbol:
            facts = (fact if holds else f"!{fact}" for fact, holds in sorted(expr.assumptions0.items()))
            return CONSTANTS.symbol(str(expr), *(fact for fact in facts if fact != "commutative"))
        if expr is sympy.I:
            return CONSTANTS.special("root", -1, 2)
        if expr is sympy.E:
            return CONSTANTS.special("exp", 1)
        if expr in (sympy.pi, sympy.EulerGamma, sympy.Catalan):
            return CONSTANTS.special(str(expr))
        if isinstance(expr, sympy.CRootOf):
            real, imaginary = (
                self(sympy.Rational(part)) for part in expr.eval_approx(ROOT_DIGITS).as_real_imag()
            )
            point = real + imaginary * self(sympy.I) if imaginary else real
            return CONSTANTS.special("RootOf", point, *map(int, expr.poly.all_coeffs()[::-1]))
        if expr.is_Add or expr.is_Mul:
            return (sum if expr.is_Add else prod)(map(self, expr.args))
        if expr.is_Pow:
            return power(self(expr.base), self(expr.exp), self)
        if expr.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan) and expr.is_Atom:
            raise DomainError(f"the expression holds {expr}, which is no finite number")
        if (name := own_name(expr)) in ARITIES or name == "polygamma":
            return self._function(expr, name)
        if (simpler := rewritten(expr)) is not None:
            return self(simpler)
        if expr.is_number and isinstance(floats := getattr(self.ring, "_ground", self.ring), RR | CC):
            parts = expr.evalf(ceil(floats.bits * log10(2)) + GUARD_DIGITS).as_real_imag()
            if all(part.is_Number and part.is_finite for part in parts):
                return self(parts[0]) + self(sympy.I * parts[1])
        raise unsupported(expr)

    def _function(self, expr: Any, name: str) -> Element:
        if name == "hyper":
            *parameters, z = map(self, (*expr.ap, *expr.bq, expr.argument))
            return CONSTANTS.special(name, len(expr.ap), *parameters, z) if z else 1
        args = list(map(self, expr.args))
        if name == "polygamma":
            if not (order := expr.args[0]).is_Integer or order < 0:
                raise unsupported(expr)
            if not order:
                return CONSTANTS.special("digamma", args[1])
            return self(-((-1) ** order) * sympy.factorial(order)) * CONSTANTS.special(
                "zeta", int(order) + 1, args[1]
            )
        # An argument may have come out simpler than SymPy had it, as (1 + sqrt(2)) (1 - sqrt(2)) pi does.
        if name != "exp" and type(again := expr.func(*map(as_sympy, args))) is not type(expr):
            return self(again)
        if len(args) not in ARITIES[name]:
            raise unsupported(expr)
        return CONSTANTS.special(name, *args)


def power(base: Element, exponent: Element, numbers: Numbers) -> Element:
    """The principal value, with what SymPy makes of its assumptions, such as sqrt(a^2) = a for a positive a."""
    number = CONSTANTS._constant(exponent)
    if number is None:
        return CONSTANTS.special("exp", exponent * numbers(sympy.log(as_sympy(base))))
    if 1 < number.denominator <= identities.MAX_DENOMINATOR and base._data.has_symbols:
        expr = sympy.factor(as_sympy(base)) ** as_sympy(exponent)
        if not (expr.is_Pow and numbers(expr.base) == base and numbers(expr.exp) == exponent):
            pairs = (factor.as_base_exp() for factor in sympy.Mul.make_args(expr))
            return prod(_plain_power(numbers(b), numbers(e)) for b, e in pairs)
    return _plain_power(base, exponent)


def _plain_power(base: Element, exponent: Element) -> Element:
    if (number := CONSTANTS._constant(exponent)) is None:
        return CONSTANTS.special("exp", exponent * CONSTANTS.special("log", base))
    return identities.power(CONSTANTS, base, number)


def sign(c: Element, part: str) -> int | None:
    """Of the part "real" or "imag": 1, 0 or -1; None if that depends on the symbols or cannot be proved."""
    if (number := CONSTANTS._constant(c)) is not None:
        return (number > 0) - (number < 0) if part == "real" else 0
    if not c._data.has_symbols:
        for ball in c._data.balls():
            if (value := getattr(ball, part)).is_zero() or not value.contains(0):
                return (value > 0) - (value < 0)  # type: ignore[no-any-return]
    value = sympy.factor(as_sympy(c).as_real_imag()[part == "imag"])
    return 0 if value.is_zero else 1 if value.is_positive else -1 if value.is_negative else None


def proved_sign(c: Element, part: str) -> int:
    if (found := sign(c, part)) is None:
        advice = (
            "give its symbols assumptions, such as positive=True" if c._data.has_symbols else "simplify it"
        )
        kind = "imaginary" if part == "imag" else part
        raise UndecidedError(
            f"the expansion depends on the sign of the {kind} part of {brief(str(c))}; {advice}"
        )
    return found
