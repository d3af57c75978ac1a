"""Graphs of steps with integer data: bounds on their terms, residues for many primes, and remaindering."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq, mpz, xmpz

from relaxed.kernel.extension import Words, native

BATCH = 16
"""Residues travel in batches of this many primes."""

ROW_BYTES = 4 * BATCH

SMALLEST_PRIME, PRIME_LIMIT = 1 << 24, 1 << 30

SMALL = 1 << 16

MARKS, DEGREE_LIMIT = 4, 1 << 24
"""The most variables in a term, and a bound on the size of their exponents."""

Table: TypeAlias = Sequence[Any]
"""Integers of any size, by index. The last one repeats for ever."""

Monomial: TypeAlias = tuple[int, ...]

Levels: TypeAlias = tuple[int, int, int]
"""The smallest block of an online product, the ratio between levels, and the largest block."""

Wanted: TypeAlias = Sequence[tuple[int, Sequence[int]]]
"""Steps, each with the indices of some of its terms."""


class Kind(IntEnum):
    TABLE = 0
    """The terms of its table."""
    SUM = 1
    """Each source times its weight and its monomial, over the table."""
    PRODUCT = 2
    TERMWISE = 3
    DILATE = 4
    DIVISORS = 5
    """It raises the marks that its monomial holds."""
    COMPOSE = 6
    """Its parameter is how many terms of the first source count."""
    SUBSTITUTE = 7
    """Each mark becomes its entry of the table, times its monomial."""
    SELECT = 8
    """The exponents between its two monomials. If its parameter is not 0, there must be no others."""
    SLOPE = 9
    """Each coefficient, times the dot product of its exponents and the monomial."""
    DIVIDE = 10
    """The exact quotient by 1 - s m, for a sign s in the table and a monomial m > 1 in lexicographic order."""
    REDUCE = 11
    """With the table as the lower coefficients of the power of the last mark that is their sum."""


class Rule(NamedTuple):
    """A step of `length` terms, as in `Program`. Steps name each other by their positions in the graph."""

    kind: Kind
    length: int
    head: int = 0
    start: int = 0
    """The terms below this are those of the step at `head`."""
    edges: Sequence[tuple[int, int, int]] = ()
    """The source, offset and stride of each."""
    weights: Sequence[Table] = ()
    """For each edge of a sum, by the index of the output."""
    table: Table = (1,)
    parameter: int = 0
    monomials: Sequence[Monomial] = ()


class Graph:
    """Readings of the same rules, whose terms are Laurent polynomials in so many marks. Threads may share one.

    A term has a slot for each monomial of its box. A reading is None if the steps wait for each other, a
    division fails, or a term passes 2^27 bits or 2^24 slots.
    """

    def __init__(self, rules: Sequence[Rule], marks: int = 0) -> None:
        self._graph, self._marks = native.Graph(rules, marks), marks

    def boxes(self, step: int, indices: Sequence[int]) -> list[list[range]]:
        """For some terms, a range for each mark that holds its exponents. There are marks, and `shapes`."""
        ends = memoryview(self._graph.boxes(step, indices)).cast("B").cast("q")
        ranges = list(map(range, ends[::2], ends[1::2]))
        return [ranges[i : i + self._marks] for i in range(0, len(ranges), self._marks)]

    def shapes(self) -> list[tuple[int, int]] | None:
        """With marks, for each step: the slots of all its terms, and how many points it takes to multiply."""
        words = self._graph.shapes()
        return None if words is None else list(zip(words[::2], words[1::2], strict=True))

    def sizes(self, steps: Sequence[int]) -> list[Words] | None:
        """For each term of each step, a b >= 1 with |term| < 2^b; or 0 if the term is zero. O(n^2) a product.

        The size of a polynomial is the sum of those of its coefficients.
        """
        sizes: list[Words] | None = self._graph.sizes(steps)
        return sizes

    def denominators(self, step: int, primes: Sequence[int]) -> list[tuple[int, int, int]] | None:
        """Triples (n, p, e): the power of p in the denominator of a term is at most the sum of the e up to it."""
        words = self._graph.denominators(step, primes)
        return None if words is None else list(zip(words[::3], words[1::3], words[2::3], strict=True))

    def residues(
        self, levels: Levels, primes: Sequence[int], wanted: Wanted, skips: Sequence[Sequence[int]]
    ) -> list[bytes] | None:
        """For each batch, a row of residues for each slot that is wanted, but for skips[batch][i] terms of the i-th.

        Each prime divides no divisor. It is 1 modulo twice the largest block, and modulo a power of two that is
        at least 16 and the points of any step.
        """
        rows: list[bytes] | None = self._graph.residues(levels, primes, wanted, skips)
        return rows

    def words(
        self, levels: Levels, primes: Sequence[int], wanted: Wanted, modulus: int
    ) -> list[Words] | None:
        """The slots that are wanted, modulo a word. The primes are that word, or hold the integer products."""
        words: list[Words] | None = self._graph.words(levels, primes, wanted, modulus)
        return words


class Digits(NamedTuple):
    """Integers in two's complement, of `width` bytes each."""

    data: bytes
    width: int

    def integers(self) -> list[Any]:
        found: list[Any] | None = native.integers(mpz(1), self.data, self.width)
        if found is not None:
            return found
        starts = range(0, len(self.data), self.width)
        return [mpz.from_bytes(self.data[i : i + self.width], "little", signed=True) for i in starts]

    @staticmethod
    def of(integers: Sequence[Any]) -> Digits:
        width = max((c.bit_length() for c in integers), default=0) // 8 + 1
        return Digits(b"".join(c.to_bytes(width, "little", signed=True) for c in integers), width)


def remainders(
    primes: Sequence[int],
    product: Any,
    batches: Sequence[bytes],
    starts: Sequence[int],
    count: int,
    small: Sequence[int] = (),
) -> tuple[Digits, list[int]]:
    """The integers with the residues in `count` rows of each batch, from its start; and their small factors.

    Each is the one of least size, if that is below a quarter of the product of the k primes. It takes k^2
    products of words, on whole vectors. Its factor is the product of those of some odd primes below `SMALL`
    that divide it.
    """
    modulus = product.to_bytes(product.bit_length() // 8 + 1, "little")
    digits, pairs = native.remainder(primes, modulus, batches, starts, count, small)
    radicals = [1] * count
    for i, p in zip(pairs[::2], pairs[1::2], strict=True):
        radicals[i] *= p
    return Digits(digits, len(digits) // count), radicals


def coprime_fraction(top: Any, bottom: Any) -> Any:
    """top / bottom, for coprime integers and bottom > 0, with no gcd if gmpy2 lays out its objects as known."""
    fraction = native.coprime_fraction(mpq, xmpz, top, bottom)
    return mpq(top, bottom) if fraction is None else fraction
