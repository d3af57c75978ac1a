"""SymPy's functions of a germ c + h: each from its value at c, and an identity or a differential equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, Protocol

import sympy

from relaxed.equations.holonomic import hypergeometric
from relaxed.equations.linear import linear_ode
from relaxed.errors import DomainError, LimitError, UndecidedError
from relaxed.expressions.zeta_values import ZetaValues
from relaxed.interop import branches
from relaxed.interop.germs import REAL, Frame, Germ, beyond_series
from relaxed.interop.numbers import Numbers, as_sympy, proved_sign
from relaxed.power_series import functions
from relaxed.power_series.type import Series
from relaxed.rings import Element, rational_value
from relaxed.rings.constants import CONSTANTS, Constant

Z = sympy.Dummy("z")

MAX_SHIFT = 1 << 10
"""How many factors may take the argument of gamma to the unit interval, and the largest order of a polylog."""


class Context(Protocol):
    frame: Frame
    number: Numbers

    def at(self, expr: Any, g: Germ) -> Germ:
        """An expression in `Z`, with g in its place."""

    def exact(self) -> Context:
        """The same, with the exact constants for the ring of the answer."""


def _name(f: Any) -> str:
    return type(f).__name__


def _value(context: Context, f: Any, c: Element) -> Constant:
    """f, an expression in `Z`, at c."""
    value = f.subs(Z, as_sympy(c))
    if value.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise beyond_series(_name(f), "log(x) or x^a")
    return context.number(value)


def _bad_order(f: Any) -> DomainError:
    return DomainError(f"from_sympy takes {_name(f)} of an integer order up to {MAX_SHIFT}, not {f.args[0]}")


def _exponential(context: Context, f: Any, g: Germ) -> Germ:
    c, h = g.split("exp")
    return h.through(functions.exp) * CONSTANTS.special("exp", c)


def _sine(context: Context, f: Any, g: Germ) -> Germ:
    """f(c + h) = f(c) cos(h) + f'(c) sin(h), and likewise with cosh and sinh."""
    c, h = g.split(_name(f))
    pair = (functions.cosh, functions.sinh) if _name(f).endswith("h") else (functions.cos, functions.sin)
    values = _value(context, f, c), _value(context, f.diff(Z), c)
    parts: list[Germ] = [h.through(part) * value for part, value in zip(pair, values, strict=True) if value]
    return parts[0].plus(*parts[1:])


def _tangent(context: Context, f: Any, g: Germ) -> Germ:
    """tan(c + h) = (T + tan h) / (1 - T tan h) for T = tan(c), which may be infinite."""
    c, h = g.split(_name(f))
    t, s = (h.through(functions.tanh), 1) if _name(f) == "tanh" else (h.through(functions.tan), -1)
    if (value := f.subs(Z, as_sympy(c))).has(sympy.zoo, sympy.oo, -sympy.oo):
        return s / t
    value = context.number(value)
    return (t + value) / (t * (s * value) + 1) if value else t


def _lambert(context: Context, f: Any, g: Germ) -> Germ:
    """With w = W(c), the y = W(c + h) - w solves w (e^y - 1) + y e^y = h w / c."""
    c, h = g.split("LambertW")
    if not c:
        return h.through(functions.lambertw)
    branches.check_side("LambertW", c, context.number(-1 / sympy.E), -1, g)
    if (w := _value(context, f, c)) == -1:
        raise DomainError("from_sympy does not expand LambertW at its branch point; use revert")
    y = context.frame.monomial(1, 1)
    e = y.through(functions.exp)
    inverse = ((e - 1) * w + y * e).as_divisor().through(functions.revert)
    return inverse.through(Series.__call__, h * (w / c)).plus(w)


def _by_slope(context: Context, f: Any, g: Germ, value: Element) -> Germ:
    """f(g) = value + the integral of f'(g) g'."""
    return (context.at(f.diff(Z), g) * g.derivative()).integral(_name(f)).plus(value)


def _inverse(context: Context, f: Any, g: Germ) -> Germ:
    value = branches.inverse_value(_name(f), g, context.number)
    if not value and not g.has_pole and not g.exact[0] and hasattr(functions, _name(f)):
        return g.through(getattr(functions, _name(f)))
    return _by_slope(context, f, g, value)


def _integral(context: Context, f: Any, g: Germ) -> Germ:
    c, _ = g.split(_name(f))
    if _name(f) in ("Ci", "Chi", "Ei"):
        if _name(f) == "Ei":  # On the negative axis it is the mean of its two sides.
            branches.check_side("Ei", -c, 0, 1, g)
        branches.check_side(_name(f), c, 0, -1, g)
    return _by_slope(context, f, g, _value(context, f, c))


def _polylog(context: Context, f: Any, g: Germ) -> Germ:
    """Li_s(g)' = Li_(s-1)(g) g' / g, from Li_0(g) = g / (1 - g) up or down."""
    s = f.args[0]
    if not s.is_Integer or abs(s) > MAX_SHIFT:
        raise _bad_order(f)
    result, growth = g / (1 - g), g.derivative() / g
    for _ in range(-s):
        result = result.derivative() / growth
    for k in range(1, s + 1):
        if g.has_pole:
            raise beyond_series("polylog", "log(x)")
        branches.check_side("polylog", c := g.exact[0], 1, 1, g)
        value = _value(context, sympy.polylog(k, Z) if k > 1 else -sympy.log(1 - Z), c)
        result = (result * growth).integral("polylog") + value
    return result


def _by_equation(context: Context, f: Any, coefficients: Sequence[Any], c: Element, h: Germ) -> Germ:
    """f(c + h), where the sum of coefficients[k] f^(k) is zero and c is an ordinary point."""
    exact = context.exact()
    point, order = exact.frame.monomial(1, 1) + c, len(coefficients) - 1
    equation = [exact.at(sympy.sympify(a), point) for a in coefficients]
    if not equation[-1].exact[0]:
        raise beyond_series(_name(f), "log(x) or x^a")
    CONSTANTS._check_nonzero(equation[-1].exact[0])
    values = [_value(context, f.diff(Z, k), c) for k in range(order)]
    is_real = all(g.phase == REAL for g in [*equation, *map(context.frame.monomial, values)])
    # In floats, the recurrence would drift to a solution that has a singularity nearer by.
    solution = linear_ode([a.exact for a in equation], values, ring=CONSTANTS)
    return context.frame.germ(solution, REAL if is_real else None).through(Series.__call__, h).cleaned()


def _pfq(context: Context, upper: Sequence[Any], lower: Sequence[Any], g: Germ) -> Germ:
    """For a g with no constant term, or a sum that ends."""
    parameters = [context.number(sympy.sympify(a)) for a in (*upper, *lower)]

    def summed(inner: Series, *constants: Series) -> Series:
        # A fraction shows where the sum ends, which a float does not.
        pairs = zip(map(partial(rational_value, CONSTANTS), parameters), constants, strict=True)
        found = [a[0] if number is None else number for number, a in pairs]
        return hypergeometric(found[: len(upper)], found[len(upper) :], inner)

    return g.through(summed, *map(context.frame.monomial, parameters)).cleaned()


def _hyper(context: Context, f: Any, g: Germ) -> Germ:
    """Away from 0, by θ (θ + b_1 - 1) ... f = z (θ + a_1) ... f with θ = z d/dz."""
    if any(a.is_Integer and -MAX_SHIFT <= a <= 0 for a in f.ap):
        return _pfq(context, f.ap, f.bq, g)
    c, h = g.split("hyper")
    if not c:
        return _pfq(context, f.ap, f.bq, h)
    if len(f.ap) > len(f.bq) + 1:
        raise DomainError(f"hyper with {len(f.ap)} upper and {len(f.bq)} lower parameters diverges at {c}")
    if len(f.ap) > len(f.bq):
        branches.check_side("hyper", c, 1, 1, g)

    def by_derivatives(shifts: Sequence[Any]) -> list[Any]:
        """The factors of the z^k (d/dz)^k in the product of the θ + shift."""
        found = [1, *[0] * (len(f.bq) + 1)]
        for shift in shifts:
            found = [
                (k + shift) * a + below for k, (a, below) in enumerate(zip(found, [0, *found], strict=False))
            ]
        return found

    pairs = zip(by_derivatives([0, *(b - 1 for b in f.bq)]), by_derivatives(f.ap), strict=True)
    return _by_equation(context, f, [Z**k * (u - Z * v) for k, (u, v) in enumerate(pairs)], c, h)


def _bessel(context: Context, f: Any, g: Germ) -> Germ:
    """About 0, J and I are (g/2)^n / Γ(n + 1) times 0F1(; n + 1; ∓g^2/4)."""
    kind, n = _name(f)[-1], f.args[0]
    s, (c, h) = -1 if kind in "jy" else 1, g.split(_name(f))
    if c:
        if kind in "yk" or not n.is_integer:
            branches.check_side(_name(f), c, 0, -1, g)
        return _by_equation(context, f, [-s * Z**2 - n**2, Z, Z**2], c, h)
    if kind in "yk":
        if n.is_integer is not False:
            raise beyond_series(_name(f), "log(x) or x^a")
        return context.at(f.rewrite(sympy.besselj if kind == "y" else sympy.besseli), g)
    first = branches.power(g / 2, context.number(n), context.number) / context.number(sympy.gamma(n + 1))
    return first * _pfq(context, [], [n + 1], h**2 * Fraction(s, 4))


def _airy(context: Context, f: Any, g: Germ) -> Germ:
    c, h = g.split(_name(f))
    if not _name(f).endswith("prime"):
        return _by_equation(context, f, [-Z, 0, 1], c, h)
    # The equation of the derivative is singular at 0.
    own = getattr(sympy, _name(f).removesuffix("prime"))(Z)
    return _airy(context, own, context.frame.monomial(1, 1) + c).derivative().through(Series.__call__, h)


def _elliptic(context: Context, f: Any, g: Germ) -> Germ:
    """K and E are π/2 times 2F1(±1/2, 1/2; 1; g)."""
    a, (c, h) = sympy.Rational(1 if _name(f) == "elliptic_k" else -1, 2), g.split(_name(f))
    if not c:
        return _pfq(context, [a, abs(a)], [1], h) * context.number(sympy.pi / 2)
    branches.check_side(_name(f), c, 1, 1, g)
    return _by_equation(context, f, [-a / 2, 1 - (a + 1 + abs(a)) * Z, Z * (1 - Z)], c, h)


def _log_gamma(context: Context, c: Element) -> tuple[Element, list[Element], Germ]:
    """(b, shifts, L): Γ(c + x) / Γ(b) is exp(L) times the x + shift if c > b, and over them if c < b.

    L = ψ(b) x + the sum of ζ(k, b) (-x)^k / k. A rational c is moved to a b in (0, 1].
    """
    frame, number = context.frame, rational_value(CONSTANTS, c)
    if number is not None and number < -MAX_SHIFT and number.denominator == 1:
        raise LimitError(
            f"from_sympy expands gamma and its kin at the poles down to {-MAX_SHIFT}, not at {c}"
        )
    steps = 0 if number is None or abs(number) > MAX_SHIFT else -(-number // 1) - 1
    b = c - steps
    digamma = frame.monomial(_value(context, sympy.polygamma(0, Z), b))
    rest = frame.germ(Series(ZetaValues(CONSTANTS, (), (b,))), digamma.phase)
    return b, [b + k for k in range(min(steps, 0), max(steps, 0))], (digamma + rest).integral("gamma")


def _gamma(context: Context, f: Any, g: Germ) -> Germ:
    c, h = g.split("gamma")
    b, shifts, logarithm = _log_gamma(context, c)
    result: Germ = logarithm.through(Series.__call__, h).through(functions.exp) * _value(context, f, b)
    if not shifts:
        return result
    factors: Germ = prod((h + shift for shift in shifts[1:]), start=h + shifts[0])
    return result * factors if shifts[0] == b else result / factors


def _polygamma(context: Context, f: Any, g: Germ) -> Germ:
    """The derivative of order n + 1 of log Γ, and for loggamma the integral of that of order 1."""
    c, h = g.split(_name(f))
    n: Any = -1 if _name(f) == "loggamma" else f.args[0]
    if _name(f) == "polygamma" and not (n.is_Integer and 0 <= n <= MAX_SHIFT):
        raise _bad_order(f)
    b, shifts, logarithm = _log_gamma(context, c)
    x = context.frame.monomial(1, 1)
    result = logarithm.derivative().plus(*((1 if shifts[0] == b else -1) / (x + shift) for shift in shifts))
    if n < 0:
        branches.check_side("loggamma", c, 0, -1, g)
        result = result.integral("loggamma") + _value(context, f, c)
    for _ in range(n):
        result = result.derivative()
    return result.through(Series.__call__, h.as_divisor())


def _signed(context: Context, f: Any, g: Germ) -> Germ:
    s = branches.real_sign(_name(f), g)
    return g * s if _name(f) == "Abs" else context.frame.monomial(context.number(f.subs(Z, s)))


def _floor(context: Context, f: Any, g: Germ) -> Germ:
    """floor, ceiling or frac."""
    c, _ = g.split(_name(f))
    if not (whole := sympy.floor(as_sympy(c))).is_Integer:
        raise UndecidedError(f"{_name(f)} needs an argument that tends to a real number, not {c}")
    above = branches.real_sign(_name(f), g - int(whole))
    proved_sign(c - int(whole) - 1, "real")
    whole = int(whole) + (above > 0 if _name(f) == "ceiling" else -(above < 0))
    return g - whole if _name(f) == "frac" else context.frame.monomial(whole)


_GROUPS: dict[str, Callable[[Context, Any, Germ], Germ]] = {
    "exp": _exponential,
    "sin cos sinh cosh": _sine,
    "tan tanh": _tangent,
    "asin acos atan asinh acosh atanh": _inverse,
    "LambertW": _lambert,
    "erf erfi Si Shi Ci Chi Ei fresnels fresnelc": _integral,
    "polylog": _polylog,
    "hyper": _hyper,
    "besselj bessely besseli besselk": _bessel,
    "airyai airybi airyaiprime airybiprime": _airy,
    "elliptic_k elliptic_e": _elliptic,
    "gamma": _gamma,
    "loggamma polygamma": _polygamma,
    "Abs sign": _signed,
    "floor ceiling frac": _floor,
}
RULES = {name: rule for names, rule in _GROUPS.items() for name in names.split()}
"""Each takes the function with `Z` as its last argument, and the germ that stands there."""
