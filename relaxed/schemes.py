"""Square-and-multiply and Horner's rule, for values of any kind."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def power(times: Callable[[T, T], T], a: T, exponent: int) -> T:
    """a^exponent for an exponent >= 1, in at most 2 log2(exponent) products. A square passes one object twice."""
    result = a
    for digit in bin(exponent)[3:]:
        result = times(result, result)
        if digit == "1":
            result = times(result, a)
    return result


def horner(plus: Callable[[T, T], T], times: Callable[[T, T], T], coefficients: Sequence[T], point: T) -> T:
    """The value of a polynomial with at least one coefficient, listed from the constant term."""
    total = coefficients[-1]
    for c in coefficients[-2::-1]:
        total = plus(times(total, point), c)
    return total
