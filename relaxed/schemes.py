"""Small classical algorithms that many packages need, for values of any kind."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import compress
from math import isqrt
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


def by_derivatives(
    plus: Callable[[T, T], T], scaled: Callable[[int, T], T], by_theta: Sequence[T]
) -> list[T]:
    """The c_j for which a polynomial in θ = x D is the sum of c_j x^j D^j.

    Horner's rule, with θ x^j D^j = x^(j+1) D^(j+1) + j x^j D^j: O(n^2) operations.
    """
    found: list[T] = []
    for c in reversed(by_theta):
        lower = [c, *found]
        found = [plus(lower[j], scaled(j, own)) for j, own in enumerate(found)] + lower[-1:]
    return found


def primes_below(bound: int) -> list[int]:
    flags = bytearray(2) + bytearray([1]) * (bound - 2)
    for p in range(2, isqrt(bound) + 1):
        if flags[p]:
            flags[p * p :: p] = bytes(len(range(p * p, bound, p)))
    return list(compress(range(bound), flags))
