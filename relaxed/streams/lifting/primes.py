"""The primes that residues are taken modulo."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress
from math import isqrt, log

from gmpy2 import lcm, mpz

from relaxed.kernel.lifting import PRIME_LIMIT, SMALLEST_PRIME
from relaxed.rings import Ring
from relaxed.schemes import primes_below

_WINDOW = 1 << 15
"""How many candidates are sieved at a time."""


def lucky_primes(order: int, divisors: Iterable[int]) -> Iterator[int]:
    """The kernel's primes that are 1 modulo `order` and divide none of the divisors, from the largest down."""
    unlucky = mpz(1)
    for divisor in divisors:
        if divisor > SMALLEST_PRIME:
            unlucky = lcm(unlucky, divisor)
    for stop in range(PRIME_LIMIT // order, SMALLEST_PRIME // order, -_WINDOW):
        yield from (p for p in _sieve(order, stop) if unlucky % p)


def has_roots(ring: Ring, order: int) -> bool:
    """Whether the modulus of a ring can serve as such a prime itself."""
    return ring.is_field and ring.characteristic < PRIME_LIMIT and ring.characteristic % order == 1


def supply(order: int) -> float:
    """A little less than the bits of the product of all those primes, by the prime number theorem."""
    return 0.95 * (PRIME_LIMIT - SMALLEST_PRIME) / (order / 2) / log(2)


@cache
def _sieve(order: int, stop: int) -> list[int]:
    """The primes k order + 1 for a window of k below `stop`, where the order is a power of two."""
    start = max(stop - _WINDOW, SMALLEST_PRIME // order)
    flags = bytearray([1]) * (stop - start)
    for p in primes_below(isqrt(PRIME_LIMIT))[1:]:
        first = (-pow(order, -1, p) - start) % p
        flags[first::p] = bytes(len(range(first, len(flags), p)))
    return [k * order + 1 for k in compress(range(start, stop), flags)][::-1]
