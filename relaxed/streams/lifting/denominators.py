"""Denominators that are known in advance, by their prime factors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any

from gmpy2 import divexact, gcd, is_bpsw_prp, lcm, mpq, mpz, remove

from relaxed.kernel.lifting import SMALL, Graph, coprime_fraction
from relaxed.schemes import primes_below
from relaxed.streams.lifting.crt import Remainders, product_of
from relaxed.streams.lifting.workers import in_threads, shares, thread_count

LONGEST_DIVISOR = 1 << 12
"""The most bits in a divisor that is worth factoring."""

_LEAST_TRIAL = 1 << 10
_SHARES_PER_THREAD = 3
_WORD_BITS = 63


class Denominators:
    """The product of factors[0..n] is a multiple of the denominator of term n."""

    def __init__(self, rises: Iterable[tuple[int, int, int]], length: int) -> None:
        self.factors, self._first = [1] * length, dict[int, int]()
        """Each prime, with the first index at which it is a factor."""
        for index, p, exponent in rises:
            self.factors[index] *= p**exponent
            if p not in self._first:
                self._first[p] = index

    def fractions(self, indices: Sequence[int], tops: Remainders) -> list[Any]:
        """The terms with these numerators, at rising indices.

        The kernel tries the small primes on each numerator, which spares a gcd of two long numbers.
        """
        primes = [p for p, index in self._first.items() if p > 2 and index <= indices[-1]]
        if tops.is_long:
            numerators, radicals, rest = tops.integers(), [1] * len(indices), product_of(primes)
        else:
            digits, radicals = tops.digits([p for p in primes if p < SMALL])
            numerators, rest = digits.integers(), product_of([p for p in primes if p >= SMALL])
        terms, reached, bottom = [], 0, mpz(1)
        for index, top, small in zip(indices, numerators, radicals, strict=True):
            if index >= reached:
                bottom, reached = bottom * product_of(self.factors[reached : index + 1]), index + 1
            terms.append(_reduced(top, bottom, small * gcd(top, rest)) if top else mpq())
        return terms


def _reduced(top: Any, bottom: Any, shared: Any) -> Any:
    """top / bottom, where `shared` divides top, and each odd prime that divides both divides it.

    A prime that still divides both after a round divides that round's `shared`, whose square finds it again.
    """
    if twos := min(top.bit_scan1(), bottom.bit_scan1()):
        top, bottom = top >> twos, bottom >> twos
    while (shared := gcd(bottom, shared)) > 1:
        top, bottom = divexact(top, shared), divexact(bottom, shared)
        shared = gcd(top, shared * shared)
    return coprime_fraction(top, bottom)


def prime_factors(divisors: set[int]) -> list[int] | None:
    """The primes that divide some of these numbers, if each has at most one that is not small, and that a word."""
    largest = max(divisors, default=1)
    if 0 in divisors or largest.bit_length() > LONGEST_DIVISOR:
        return None
    rest = mpz(1)
    for divisor in divisors:
        rest = lcm(rest, divisor)
        if rest.bit_length() > SMALL + _WORD_BITS * len(divisors):
            return None
    primes = []
    for p in primes_below(min(max(largest + 1, _LEAST_TRIAL), SMALL)):
        if rest == 1:
            break
        rest, count = remove(rest, p)
        if count:
            primes.append(p)
    large = {int(gcd(rest, divisor)) for divisor in divisors} - {1} if rest > 1 else set()
    # No composite below 2^64 passes this test (Feitsma and Galway's enumeration).
    if all(p.bit_length() <= _WORD_BITS and is_bpsw_prp(p) for p in large):
        return primes + sorted(large)
    return None


def find_denominators(
    graph: Graph, step: int, length: int, primes: list[int], cost: float
) -> Denominators | None:
    """Bound the power of each prime in a step's denominators. `cost` is the time that this is expected to take."""
    # The smallest primes take the longest, so they go first, and the rest in small shares even that out.
    runs = shares(len(primes), cost, _SHARES_PER_THREAD * thread_count(cost))[::-1]
    rises: dict[int, Any] = {}
    in_threads(
        [partial(graph.denominators, step, primes[run]) for run in runs],
        thread_count(cost),
        rises.__setitem__,
    )
    return None if None in rises.values() else Denominators(chain.from_iterable(rises.values()), length)
