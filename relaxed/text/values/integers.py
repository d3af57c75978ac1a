"""Functions of whole numbers."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from math import log, prod
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from relaxed.errors import DomainError, LimitError
from relaxed.schemes import primes_below
from relaxed.text.values.numbers import bits, check_bits

MAX_ARGUMENT = 500_000
"""The largest argument of a factorial, or index of a prime."""

MAX_TRIANGLE = 2000
"""The largest argument of a function that takes a quadratic number of steps."""

MAX_FACTORED = 10**12

FACTORIAL_STRIDE = 32


def bounded(n: int, limit: int = MAX_ARGUMENT, least: int = 0) -> int:
    if n > limit:
        raise LimitError(f"an argument of this function is limited to {limit}")
    if n < least:
        raise DomainError(f"this function takes no number below {least}")
    return n


@lru_cache(maxsize=1 << 12)
def factors(n: int) -> tuple[tuple[int, int], ...]:
    """The primes that divide n, with their exponents."""
    found: Counter[int] = Counter()
    n, p = bounded(n, MAX_FACTORED, 1), 2
    while p * p <= n:
        while n % p == 0:
            found[p], n = found[p] + 1, n // p
        p += 1 + p % 2
    return tuple((found + Counter([n] * (n > 1))).items())


def multiplicative(at_power: Callable[[int, int], Any]) -> Callable[[int], Any]:
    """The function with the value at_power(p, e) at p^e."""
    return lambda n: prod(at_power(p, e) for p, e in factors(n))


def divisors(n: int) -> list[int]:
    found = [1]
    for p, e in factors(n):
        found = [d * p**i for d in found for i in range(e + 1)]
    return sorted(found)


def sigma(n: int, k: int = 1) -> Any:
    check_bits(abs(k) * (n.bit_length() - 1))
    return sum(mpq(d) ** k for d in divisors(n))


_primes_below = lru_cache(maxsize=4)(primes_below)


def prime(k: int) -> int:
    """The k-th prime is below k (log k + log log k) from k = 6 on (Rosser)."""
    size = max(bounded(k, least=1), 256)
    return _primes_below(1 << int(size * (log(size) + log(log(size)))).bit_length())[k - 1]


def primes() -> Iterator[int]:
    p = mpz(1)
    while True:
        yield int(p := gmpy2.next_prime(p))


def primepi(n: int) -> int:
    return bisect_right(_primes_below(1 << max(bounded(n), 256).bit_length()), n)


def is_prime(n: int) -> bool:
    return n > 1 and factors(n) == ((n, 1),)


@lru_cache(maxsize=16)
def _round_factorial(n: int) -> Any:
    return gmpy2.fac(n)


def factorial(n: int) -> Any:
    """A sum asks for neighbouring factorials, so each is found from a remembered one nearby."""
    below = bounded(n) - n % FACTORIAL_STRIDE
    return _round_factorial(below) * prod(range(below + 1, n + 1))


def double_factorial(n: int) -> Any:
    return gmpy2.double_fac(max(bounded(n, least=-1), 0))


def rising(a: Any, n: int) -> Any:
    """a (a + 1) ... (a + n - 1), of a number or a series."""
    bounded(n, MAX_TRIANGLE * 5)
    check_bits(n * bits(a) if isinstance(a, mpq) else 0)
    return prod((a + i for i in range(n)), start=mpq(1))


def binomial(top: Any, k: int) -> Any:
    if k < 0:
        return 0
    if not isinstance(top, mpq) or top.denominator != 1:
        return rising(top - k + 1, k) / factorial(k)
    if top >= 0 and (k := min(k, int(top) - k)) < 0:
        return 0
    check_bits(min(bounded(k) * bits(top), abs(top) + k))
    return gmpy2.comb(top.numerator, k)


def _lucas_u(a: int, n: int) -> Any:
    """u(n) = a u(n - 1) + u(n - 2) from u(0) = 0 and u(1) = 1, at any integer."""
    sign = -1 if n < 0 and n % 2 == 0 else 1
    return sign * gmpy2.lucasu(a, -1, bounded(abs(n), 20 * MAX_ARGUMENT))


fibonacci, pell = partial(_lucas_u, 1), partial(_lucas_u, 2)


def lucas(n: int) -> Any:
    return fibonacci(n) + 2 * fibonacci(n - 1)


@lru_cache(maxsize=64)
def _stirling_row(n: int, kind: int) -> list[Any]:
    row = [mpz(1)]
    for m in range(bounded(n, MAX_TRIANGLE)):
        row = [
            a + (k if kind == 2 else -m) * b
            for k, (a, b) in enumerate(zip([0, *row], [*row, 0], strict=True))
        ]
    return row


def stirling(kind: int) -> Callable[[int, int], Any]:
    """Those of the first kind have signs."""
    return lambda n, k: _stirling_row(n, kind)[k] if 0 <= k <= n else 0


def bell(n: int) -> Any:
    return sum(_stirling_row(n, 2))


def bernoulli(n: int) -> Any:
    """B(1) is -1/2."""
    return sum(mpq((-1) ** k * factorial(k) * s, k + 1) for k, s in enumerate(_stirling_row(n, 2)))


def fuss_catalan(n: int, degree: int = 2) -> Any:
    return mpq(binomial(mpq(degree * bounded(n)), n), (degree - 1) * n + 1)


def motzkin(n: int) -> Any:
    return sum(
        binomial(mpq(n), 2 * k) * fuss_catalan(k) for k in range(bounded(n, MAX_TRIANGLE * 5) // 2 + 1)
    )


def harmonic(n: int) -> Any:
    return sum(mpq(1, k + 1) for k in range(bounded(n, MAX_TRIANGLE * 50)))


def valuation(n: int, p: int) -> int:
    return int(gmpy2.remove(bounded(abs(n), abs(n), 1), bounded(p, p, 2))[1])


def modulo(a: Any, b: Any) -> Any:
    if not b:
        raise DomainError("the modulus is 0")
    return a % b
