"""Powers, logarithms and inverse functions on SymPy's principal branches.

On a cut a function takes its value from one side. A series that comes from the other has another constant.
"""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import Any

import sympy

from relaxed.errors import DomainError, UndecidedError
from relaxed.expressions.forms import Exponent
from relaxed.interop import numbers
from relaxed.interop.germs import REAL, Germ, beyond_series
from relaxed.interop.numbers import Numbers, as_sympy, proved_sign, sign
from relaxed.power_series import functions
from relaxed.rings import Element
from relaxed.rings.constants import CONSTANTS, Constant, identities


def is_across(c: Element, edge: Any, outward: int, g: Germ) -> bool:
    """Whether g comes to c from the far side of a cut that runs along the real axis from `edge` outward.

    A cut to the left has its values from above, and one to the right from below. A symbol that may be complex
    is taken to be off the cut.
    """
    if g.phase == REAL or (c._data.has_symbols and sign(c, "imag") != 0):
        return False
    if sign(c - edge, "real") in (0, -outward) or proved_sign(c, "imag") or g.side("imag") != outward:
        return False
    return proved_sign(c - edge, "real") == outward


def _first_term(g: Germ) -> tuple[Exponent, Element, Element, bool]:
    """For g = c x^v + ...: v, c, c x^v / |x|^v, and whether g lies just below the negative axis."""
    order, c = g.leading()
    turned = g.frame.turned(c, order)
    return order, c, turned, is_across(turned, 0, -1, g)


def _unit(g: Germ, order: Exponent, c: Element) -> Germ:
    """g / (c x^order), which starts with exactly 1."""
    return (g.as_divisor() / g.frame.monomial(c, order)).cleaned()


def power(g: Germ, exponent: Element, number: Numbers) -> Germ:
    """g^exponent for a constant exponent."""
    frame, rational = g.frame, CONSTANTS._constant(exponent)
    if rational is not None and rational.denominator == 1:
        return g ** int(rational)
    if rational is not None and rational > 0 and g.exact.valuation() == inf:
        return frame.monomial(0)
    order, c, turned, is_below = _first_term(g)
    if order and (rational is None or rational.denominator > identities.MAX_POWER):
        raise beyond_series(f"a power with the exponent {exponent}", "x^a")
    factor: Constant = numbers.power(turned, exponent, number)
    if is_below:
        factor *= CONSTANTS.special("exp", number(-2 * sympy.pi * sympy.I) * exponent)
    if rational is None or rational.denominator > identities.MAX_POWER:
        return _unit(g, 0, c).through(lambda f, e: f**e, frame.monomial(exponent)) * factor
    p = Fraction(int(rational.numerator), int(rational.denominator))
    first = frame.monomial(frame.turned(factor, -order * p), order * p)
    if frame.ring.is_exact and not frame.ring.is_field:
        # g / c may not lie in the ring, but the ring's own root differs from this one by a unit.
        result = first * _unit(g, order, c).through(lambda f: f**p)
        own = g.value**p
        scale = frame.ring.div(first.value[order * p], own[order * p])
        return Germ(frame, result.exact, own * scale, result.phase)
    return first * _unit(g, order, c).through(lambda f: f**p)


def logarithm(g: Germ, number: Numbers) -> tuple[Exponent, Germ]:
    """(v, f), where log(g) = v log|x| + f."""
    order, c, turned, is_below = _first_term(g)
    constant = number(sympy.log(as_sympy(turned)) - is_below * 2 * sympy.pi * sympy.I)
    return order, _unit(g, order, c).through(functions.log) + constant


def inverse_value(name: str, g: Germ, number: Numbers) -> Element:
    """The limit of asin(g), acos(g), atan(g) or their hyperbolic kin at the point."""
    pi, i = number(sympy.pi), number(sympy.I)
    if g.has_pole:
        if name == "atan":
            return pi / 2 * _half_plane(g)
        if name == "atanh":
            return -i * pi / 2 * _half_plane(_quarter_turn(g))
        raise beyond_series(name, "log(x)")
    c = g.exact[0]
    if (value := getattr(sympy, name)(as_sympy(c))).has(sympy.oo, -sympy.oo, sympy.zoo):
        raise beyond_series(name, "log(x)")
    value = number(value)
    if name == "acosh":
        if not is_across(c, 1, -1, g):
            return value
        return value - 2 * pi * i if proved_sign(c + 1, "real") < 0 else -value
    if name in ("atan", "asinh"):  # Their cuts are on the imaginary axis.
        if sign(c, "imag") == 0:
            return value
        c, g = i * c, _quarter_turn(g)
    for s in 1, -1:
        if is_across(c, s, s, g):
            return {
                "asin": s * pi - value,
                "acos": (1 - s) * pi - value,
                "atanh": value + s * pi * i,
                "asinh": -s * pi * i - value,
                "atan": value + s * pi,
            }[name]
    return value


def _quarter_turn(g: Germ) -> Germ:
    """i g, for decisions only: the ring of the answer need not hold i."""
    exact = g.exact * CONSTANTS.special("root", -1, 2)
    return Germ(g.frame, exact, exact, None if g.phase is None else 1 - g.phase)


def _half_plane(g: Germ) -> int:
    return g.side("real") or g.side("imag")


def check_side(name: str, c: Element, edge: Any, outward: int, g: Germ) -> None:
    if is_across(c, edge, outward, g):
        raise DomainError(f"from_sympy does not follow {name} to the far side of its branch cut, at {c}")


def real_sign(name: str, g: Germ) -> int:
    """The sign near the point of the argument of a function such as Abs or floor."""
    if g.phase != REAL:
        raise UndecidedError(
            f"{name} needs an argument that is plainly real; give its symbols assumptions, such as real=True"
        )
    return 0 if g.exact.valuation() == inf else g.side("real")
