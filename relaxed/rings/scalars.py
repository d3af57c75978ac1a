"""Telling apart the numbers of Python, gmpy2, FLINT and NumPy."""

from __future__ import annotations

import numbers
import operator
from fractions import Fraction
from typing import Any

from gmpy2 import context, mpc, mpfr, mpq, mpz

from relaxed.rings.adapter.lazy_flint import at_precision, is_ball, is_flint_number

_BRIEF_LENGTH = 60
_ROUGH = context()


def as_ratio(value: Any) -> tuple[Any, Any] | None:
    """The numerator and denominator, each an `int` or `mpz`, of an integer or fraction of any type."""
    kind = type(value)
    if kind is int or kind is mpz:
        return value, 1
    if kind is mpq:
        return value.numerator, value.denominator
    if isinstance(value, numbers.Integral):
        return int(value), 1
    if isinstance(value, Fraction | numbers.Rational) or is_flint_number(value):
        return int(value.numerator), int(value.denominator)
    try:
        return operator.index(value), 1
    except TypeError:
        return None


def is_float(value: Any) -> bool:
    """Whether a value is a real or complex floating-point number."""
    return isinstance(value, mpfr | mpc | numbers.Complex) and as_ratio(value) is None


def is_complex(value: Any) -> bool:
    """Whether a floating-point number has a complex type."""
    return not isinstance(value, mpfr | numbers.Real)


def complex_parts(value: Any) -> tuple[Any, Any]:
    """The real and imaginary parts, exactly: gmpy2's own `.real` and `.imag` obey its current context."""
    if not isinstance(value, mpc):
        return (value.real, value.imag) if is_complex(value) else (value, 0)
    with context(precision=max(value.precision)):
        return value.real, value.imag


def magnitude(a: Any) -> Any:
    """About |a|, to compare the sizes of elements of a ring that rounds. Unlike `abs`, it obeys no context.

    That of a polynomial is that of its largest coefficient. Elements that have no size all count as 1.
    """
    if isinstance(a, mpfr | mpc):
        return _ROUGH.abs(a)
    if is_ball(a):  # The least that it may be, so that a pivot is not zero.
        mantissa, exponent = map(int, at_precision(_ROUGH.precision, a.abs_lower).man_exp())
        return _ROUGH.mul(mantissa, _ROUGH.exp2(mpz(exponent)))
    if hasattr(a, "terms") and callable(a.terms):
        return max((magnitude(c) for _, c in a.terms()), default=0)
    return abs(a) if hasattr(a, "__abs__") else 1


def brief(text: str) -> str:
    """Text cut to a length that suits an error message."""
    half = _BRIEF_LENGTH // 2
    return text if len(text) <= _BRIEF_LENGTH else f"{text[:half]}...{text[-half:]}"
