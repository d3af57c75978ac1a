"""What the rings and elements of one saved file may cost. Each limit is checked before the work is done."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from gmpy2 import gcd, primorial

from relaxed.errors import LimitError
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.finite_fields import MAX_DEGREE

MAX_MODULUS_BITS = 20_000
"""The longest modulus with no prime factor below 1000, which has to be tested for primality."""

MAX_VARIABLES = 1 << 11

MAX_FINITE_FIELD_BITS = 1 << 16
MAX_FINITE_FIELD_WORK = 1 << 27
"""For GF(p, k) with b bits in p, the most that k b and k b^2 may be."""

MAX_NUMBER_FIELD_DEGREE = 1 << 12
"""Of a whole tower."""

CHECKED_DEGREE = 64
CHECKED_BULK = 1 << 12
CHECKED_FIELDS = 16
"""Past these, a minimal polynomial is taken to be irreducible on the word of the file, as its terms are."""

RINGS_AT_THE_LIMIT = 2
"""All the rings of a file together may cost as much as this many that are each just within the limits."""

SHORT_FLOAT_BITS = 1 << 12
MAX_PADDING = 1 << 30
"""How many bytes more than their text the floats of more than `SHORT_FLOAT_BITS` bits may take."""

MAX_GAPS = 1 << 21
"""By how much the degrees of all large, sparse rational functions may exceed their numbers of terms.

A degree counts 8 times modulo a prime below 2^16, where the test for a common factor is slower.
"""

_SMALL_PRIMES = primorial(1000)


class Allowance:
    """What one file has used so far."""

    def __init__(self) -> None:
        self.rings: dict[str, Ring] = {}
        self.floats: dict[Any, Element] = {}
        self._work = 0.0
        self._fields = self._padding = self._gaps = 0

    def _admit_ring(self, share: float, limit: str) -> None:
        """`share` is the ring's size as a part of its limit. Its cost grows as the square of that, or faster."""
        _check(share <= 1, limit)
        self._work += share**2
        _check(self._work <= RINGS_AT_THE_LIMIT, f"{RINGS_AT_THE_LIMIT} rings near the limits on their size")

    def admit_modulus(self, n: Any) -> None:
        if gcd(n, _SMALL_PRIMES) == 1:
            limit = f"{MAX_MODULUS_BITS} bits in a modulus that may be prime"
            self._admit_ring(n.bit_length() / MAX_MODULUS_BITS, limit)

    def admit_variables(self, count: int) -> None:
        self._admit_ring(count / MAX_VARIABLES, f"{MAX_VARIABLES} variables in a ring")

    def admit_finite_field(self, p: int, degree: int) -> None:
        _check(degree <= MAX_DEGREE, f"degree {MAX_DEGREE} in a finite field")
        bits = degree * p.bit_length()
        self._admit_ring(
            max(bits / MAX_FINITE_FIELD_BITS, bits * p.bit_length() / MAX_FINITE_FIELD_WORK, degree / 4096),
            f"k b = {MAX_FINITE_FIELD_BITS} and k b^2 = {MAX_FINITE_FIELD_WORK} in GF(p, k), for a p of b bits",
        )

    def admit_number_field(self, degree: int, bulk: int) -> bool:
        """Whether there is time to factor its minimal polynomial."""
        self._admit_ring(
            degree / MAX_NUMBER_FIELD_DEGREE, f"degree {MAX_NUMBER_FIELD_DEGREE} in a tower of number fields"
        )
        self._fields += 1
        return degree <= CHECKED_DEGREE and bulk <= CHECKED_BULK and self._fields <= CHECKED_FIELDS

    def admit_padding(self, count: int) -> None:
        self._padding += count
        _check(
            self._padding <= MAX_PADDING, f"{MAX_PADDING} bytes of trailing zeros in floating-point numbers"
        )

    def admit_gaps(self, count: int, characteristic: int) -> None:
        self._gaps += max(count, 0) * (8 if 0 < characteristic < 1 << 16 else 1)
        _check(self._gaps <= MAX_GAPS, f"{MAX_GAPS} missing powers in sparse rational functions")


def _check(is_within: bool, limit: str) -> None:
    if not is_within:
        raise LimitError(f"a saved file may hold at most {limit}; use pickle for such a series")


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def one_file() -> Iterator[Allowance]:
    """Everything that is decoded inside the outermost of these shares one allowance."""
    file = _current.get() or Allowance()
    token = _current.set(file)
    try:
        yield file
    finally:
        _current.reset(token)
