"""Checking the plain arguments that series take."""

from __future__ import annotations

from fractions import Fraction
from math import comb
from typing import Any

from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent
from relaxed.limits import SEARCH_TERMS
from relaxed.rings import QQ, Ring, rational_value
from relaxed.rings.generated.operators import variables

FLOAT_DENOMINATOR = 64
"""A float exponent counts as a fraction, such as 0.5 as 1/2, if its denominator is at most this."""


def rational_exponent(value: Any, floats: bool = False) -> Exponent | None:
    """The value as an exponent, if it is an integer or a fraction of any type."""
    if type(value) is int:
        return value
    if floats and isinstance(value, float) and value * FLOAT_DENOMINATOR % 1 == 0:
        return forms.exponent(Fraction(value))
    number = rational_value(QQ, value)
    return None if number is None else forms.exponent(number)


def as_exponent(value: Any) -> Exponent:
    if (exponent := rational_exponent(value)) is None:
        raise TypeError(f"an exponent is an integer or a Fraction, not a {type(value).__name__}")
    return exponent


def search_terms(ring: Ring) -> int:
    """How far a comparison searches for a non-zero term. In several variables, a degree holds many."""
    count, degree = len(variables(ring)), 2
    while count and comb(degree + count, count) <= 4 * SEARCH_TERMS:
        degree += 1
    return min(degree, SEARCH_TERMS) if count else SEARCH_TERMS


def as_ring(ring: Any) -> Ring:
    if not isinstance(ring, Ring):
        raise TypeError(f"expected a ring, such as QQ, GF(7) or RR(), not {ring!r}")
    return ring


def shared_name(*names: str | None) -> str | None:
    """The one variable that some series are in. None is a series that was given no name."""
    named = sorted({name for name in names if name})
    if len(named) > 1:
        raise TypeError(
            f"series in {named[0]} and in {named[1]} do not mix; for two variables, use gens or take "
            "coefficients in a PolynomialRing, and to rename one, compose"
        )
    return named[0] if named else None
