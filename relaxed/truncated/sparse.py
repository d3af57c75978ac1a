"""Products of powers of sparse series over ZZ, each taken by the cheapest way."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import inf, isqrt
from typing import Any, Self, TypeAlias

from relaxed import kernel
from relaxed.kernel import integers
from relaxed.rings import ZZ, Element

Factor: TypeAlias = tuple[Mapping[int, int], int]
"""The terms of a series past its constant term 1, by index; and an exponent."""


class _Listed:
    """The kernel's `IntegerSeries`, on a list."""

    def __init__(self, length: int) -> None:
        self._terms = [ZZ.one] + [ZZ.zero] * (length - 1)

    def apply(self, support: Mapping[int, int], exponent: int) -> None:
        length, pairs = len(self._terms), sorted(support.items())
        factor = [ZZ.one, *(ZZ(support[i]) if i in support else ZZ.zero for i in range(1, length))]
        for _ in range(exponent):
            self._terms = ZZ.multiply(self._terms, factor, 0, length)
        terms, stops = self._terms, [index for index, _ in pairs[1:]] + [length]
        for _ in range(-exponent):
            for count, stop in enumerate(stops[: len(pairs)], 1):
                reached = pairs[:count]
                for n in range(reached[-1][0], stop):
                    terms[n] -= sum([c * terms[n - i] for i, c in reached])

    def multiply(self, other: Self) -> None:
        self._terms = ZZ.multiply(self._terms, other._terms, 0, len(self._terms))

    def terms(self, start: int) -> list[Element]:
        return self._terms[start:]


PASSES = 2400
"""A dense product costs about as much as multiplying by this many terms of a sparse factor, in the kernel.

In a quotient the integers grow more slowly with the exponent, and it is twice as many.
"""

PASSES_IN_PYTHON = 8


def power_product(factors: Sequence[Factor], start: int, stop: int) -> list[Element]:
    """Terms start, ..., stop - 1 of the product of some powers, whose supports lie below `stop`.

    A factor of s terms is multiplied or divided by in O(s n) operations; a high power of it comes by squaring,
    or by a recurrence where the integers are long.
    """
    if len(factors) == 1 and _suits_recurrence(*factors[0], stop):
        return _by_recurrence(*factors[0], stop)[start:]
    if kernel.available and all(sum(map(abs, terms.values())) < integers.MAX_WEIGHT for terms, _ in factors):
        with suppress(MemoryError):
            return _product(lambda: integers.IntegerSeries(stop), factors, PASSES).terms(start)  # type: ignore[no-any-return]
    return _product(lambda: _Listed(stop), factors, PASSES_IN_PYTHON).terms(start)  # type: ignore[no-any-return]


def _suits_recurrence(support: Mapping[int, int], exponent: int, length: int) -> bool:
    """Compare the nanoseconds for a term, whose length in words is guessed from that of a power of Euler's product."""
    size = abs(exponent)
    words = (
        min(isqrt(14 * size * length), size.bit_length() * length, exponent * 8 if exponent > 0 else inf) / 32
    )
    squarings = (size * (len(support) + 1) // (2 * PASSES)).bit_length()
    return len(support) * (270 + words) < 300 * words * squarings


def _by_recurrence(support: Mapping[int, int], exponent: int, length: int) -> list[Element]:
    """g = f^e satisfies n g[n] = the sum of ((e + 1) i - n) f[i] g[n - i] (Euler; J. C. P. Miller)."""
    terms, weights = [ZZ.one], [(i, c, (exponent + 1) * i * c) for i, c in sorted(support.items())]
    for n in range(1, length):
        reached = weights[: bisect(weights, (n + 1,))]
        terms.append(sum([(rise - n * c) * terms[n - i] for i, c, rise in reached], ZZ.zero) // n)
    return terms


def _product(one: Callable[[], Any], factors: Sequence[Factor], passes: int) -> Any:
    def is_cheap(support: Mapping[int, int], exponent: int) -> bool:
        return abs(exponent) <= 2 or abs(exponent) * (len(support) + 1) <= passes * (1 + (exponent < 0))

    result = None
    # Quotients are the largest, so they come last.
    for support, exponent in sorted(factors, key=lambda factor: (is_cheap(*factor), -factor[1])):
        if is_cheap(support, exponent):
            result = result or one()
            result.apply(support, exponent)
            continue
        sign, size = (1, exponent) if exponent > 0 else (-1, -exponent)
        squarings = next(i for i in range(size.bit_length()) if is_cheap(support, size >> i))
        power = one()
        power.apply(support, sign * (size >> squarings))
        for i in reversed(range(squarings)):
            power.multiply(power)
            power.apply(support, sign * (size >> i & 1))
        if result:
            power.multiply(result)
        result = power
    return result or one()
