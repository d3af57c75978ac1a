"""Chinese remaindering: by the kernel for a few thousand primes, and above that by a tree of long products."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

from gmpy2 import invert, mpz

from relaxed.kernel.lifting import BATCH, Digits, remainders
from relaxed.streams.lifting import costs
from relaxed.streams.lifting.tuning import TUNING

_SHORT_PRODUCT = 16


def product_of(factors: Sequence[int]) -> Any:
    """By halves, in quasi-linear time."""
    if len(factors) <= _SHORT_PRODUCT:
        return mpz(prod(factors))
    return product_of(factors[: len(factors) // 2]) * product_of(factors[len(factors) // 2 :])


class Remainders(NamedTuple):
    """Integers with the residues in `length` rows of each batch, from its start, below a quarter of the modulus."""

    primes: Sequence[int]
    batches: Sequence[bytes]
    starts: Sequence[int]
    length: int

    @property
    def is_long(self) -> bool:
        return costs.is_long(self.length, len(self.primes))

    def digits(self, small: Sequence[int] = ()) -> tuple[Digits, list[int]]:
        """By the kernel, with the product of those of some small primes that divide each integer."""
        return remainders(self.primes, product_of(self.primes), *self[1:], small)

    def integers(self) -> list[Any]:
        """For k primes, O(k^2) operations on words each, or O(M(k) log k) where that is less.

        With x_j an integer's remainder modulo the product M_j of a leaf's primes, it is the sum of
        (x_j / (M / M_j) mod M_j) M / M_j, less a small multiple of M.
        """
        if not self.is_long:
            return self.digits()[0].integers()
        tree = _Tree.of(self)
        half = tree.modulus >> 1
        return [(total + half) % tree.modulus - half for total in tree.sums(mpz(1))]


class _Tree(NamedTuple):
    modulus: Any
    own: Remainders
    halves: Sequence[_Tree] = ()

    @staticmethod
    def of(own: Remainders) -> _Tree:
        primes, batches, starts, count = own
        if len(batches) <= TUNING.leaf:
            return _Tree(product_of(primes), own)
        half = len(batches) // 2
        left = _Tree.of(Remainders(primes[: BATCH * half], batches[:half], starts[:half], count))
        right = _Tree.of(Remainders(primes[BATCH * half :], batches[half:], starts[half:], count))
        return _Tree(left.modulus * right.modulus, own, (left, right))

    def sums(self, outside: Any) -> list[Any]:
        """The sums over these leaves, given the product of all other primes modulo theirs."""
        if not self.halves:
            inverse = invert(outside, self.modulus)
            digits, _ = remainders(self.own.primes, self.modulus, *self.own[1:])
            return [x * inverse % self.modulus for x in digits.integers()]
        left, right = self.halves
        low = left.sums(outside % left.modulus * right.modulus % left.modulus)
        high = right.sums(outside % right.modulus * left.modulus % right.modulus)
        return [a * right.modulus + b * left.modulus for a, b in zip(low, high, strict=True)]
