"""The search for polynomials p_i with the sum of p_i g_i zero, where the g_i are made from some first terms."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import accumulate, count, pairwise, takewhile
from math import ceil, log2
from operator import or_
from typing import Any, ClassVar, NamedTuple

from gmpy2 import invert, mpz, prev_prime

from relaxed import kernel
from relaxed.kernel.order_basis import has_dependence
from relaxed.relations.reconstruction import small_integers
from relaxed.rings import Element, Ring
from relaxed.rings.linear import univariate
from relaxed.rings.linear.order_bases import Dependence, least_dependence
from relaxed.rings.linear.univariate import Polynomial, polynomial
from relaxed.rings.rationals import clear_denominators

MIN_SPARE = 3
SPARE_SHARE = 6
SPARE_BITS = 24, 256
"""To confirm an equation, at least `MIN_SPARE` terms are kept back, with the first number of bits over a finite
field. So is one term in `SPARE_SHARE`, unless fewer hold the second number of bits."""

PRIMES = 1 << 31, 1 << 62
"""Over QQ, attempts are made modulo a prime below the first, and repeated modulo those below the second."""


class Data:
    """The terms, as integers over one denominator or as residues, and how many of them must be left to spare."""

    def __init__(self, ring: Ring, terms: Sequence[Element], confirm: int | None) -> None:
        self.p, self.length = ring.characteristic, len(terms)
        cleared: tuple[Sequence[Any], Any] = (terms, 1) if self.p else clear_denominators(terms)
        self.numerators, self.denominator = cleared
        self.support = [n for n, c in enumerate(terms) if c]
        self.least = max(MIN_SPARE, ceil(SPARE_BITS[0] / log2(self.p)) if self.p else 0)
        self.usual = self.spare = max(self.least, self.length // SPARE_SHARE)
        if confirm is None:
            bits = accumulate(max(0, (c.numerator * c.denominator).bit_length() - 1) for c in reversed(terms))
            enough = 1 + sum(1 for _ in takewhile(lambda total: total < SPARE_BITS[1], bits))
            self.spare = max(self.least, min(self.usual, enough))
        else:
            self.least = self.usual = self.spare = confirm

    def primes(self) -> Iterator[int]:
        """Over QQ, those that take no term to zero or to infinity."""
        prime, bound = PRIMES
        while not self.p:
            prime = int(prev_prime(prime))
            if self.denominator % prime and all(self.numerators[n] % prime for n in self.support):
                yield prime
                prime = prime if prime > PRIMES[0] else bound
        yield self.p

    def series(self, p: int) -> Polynomial:
        return polynomial(p, self.numerators) * pow(int(self.denominator % p), -1, p)

    def ends_in_zeros(self) -> bool:
        """Whether the terms are plainly those of a polynomial."""
        *gaps, last = (b - a - 1 for a, b in pairwise([-1, *self.support, self.length]))
        return last >= max(self.least, self.length / 3, 2 * max(gaps[1:], default=0) + 1)


class Found(NamedTuple):
    polynomials: list[Polynomial]
    fitted: int
    """How many terms it was found from."""


class Family:
    """Some sequences g_0, g_1, ... made from the terms. A relation of order r is one among the first r + 1.

    It is found modulo a prime by an order basis. Over QQ it is found again modulo further primes, until its
    fractions can be reconstructed and it holds exactly.
    """

    by_index: ClassVar[bool] = False
    """Whether the p_i are polynomials in n that multiply term n, as opposed to polynomials in x."""

    def __init__(self, data: Data) -> None:
        self.data, self.prime = data, next(data.primes())
        self._rows: dict[int, list[Polynomial]] = {}
        self._words: list[kernel.Words] = []

    def following(self, series: Polynomial, rows: Sequence[Polynomial]) -> Polynomial:
        """The next g_i."""
        raise NotImplementedError

    def supports(self, order: int) -> list[int]:
        """For each g_i, a bit for each term that is not zero merely because the given ones are."""
        return [self._support] * (order + 1)

    def scales(self, order: int) -> list[Any]:
        """What makes the g_i of the numerators proportional to those of the terms."""
        return [1] * (order + 1)

    @cached_property
    def _support(self) -> int:
        return sum(1 << n for n in self.data.support)

    def rows(self, p: int, order: int) -> list[Polynomial]:
        """The g_i modulo p; or if p is 0, those of the numerators."""
        if p not in self._rows:
            self._rows = {q: rows for q, rows in self._rows.items() if q in (0, self.prime)}
            self._rows[p] = [self.data.series(p) if p else polynomial(0, self.data.numerators)]
        series, *rows = self._rows[p]
        while len(rows) <= order:
            rows.append(self.following(series, rows))
        self._rows[p] = [series, *rows]
        return rows[: order + 1]

    def skipped(self, order: int) -> int:
        """How many of the first terms give no condition."""
        return 0

    def unknowns(self, order: int, budget: int) -> int:
        """The most coefficients that a relation may have."""
        return min(budget, self.data.length - self.data.spare - self.skipped(order) + 1)

    def screen(self, p: int, order: int, unknowns: int, length: int) -> Dependence | None:
        rows, length = self.rows(p, order), max(0, length - self.skipped(order))
        if kernel.available and p == self.prime < 1 << 63:
            # Nearly every attempt fails, and the kernel tells that many times sooner.
            self._words += (array("Q", univariate.coefficients(g)) for g in rows[len(self._words) :])
            if not has_dependence(p, self._words[: order + 1], length, unknowns, self.by_index):
                return None
        return least_dependence(p, rows, length, unknowns, self.by_index)

    def relation(self, order: int, budget: int) -> Found | None:
        """The least relation of this order with at most `budget` coefficients, if the terms confirm it."""
        data, skipped = self.data, self.skipped(order)
        unknowns, length = self.unknowns(order, budget), min(2 * budget + skipped, data.length)
        if order >= unknowns or not (found := self.screen(self.prime, order, unknowns, length)):
            return None
        relation = _split(self.prime, found.vector, order)
        if found.needed + skipped > data.length - data.spare or not self._holds(self.prime, relation):
            return None
        # Without its last shift, a recurrence would leave the last term unchecked.
        if not self._is_tested(found.vector, order) or (self.by_index and not relation[-1]):
            return None
        exact = relation if data.p else self._lifted(found.vector, order, length)
        return None if exact is None else Found(exact, max(found.needed + skipped, data.length - data.usual))

    def _holds(self, p: int, relation: Sequence[Polynomial]) -> bool:
        order = len(relation) - 1
        rows, length = self.rows(p, order), self.data.length - self.skipped(order)
        if not p:
            relation = [f * int(scale) for f, scale in zip(relation, self.scales(order), strict=True)]
        pairs = list(zip(relation, rows, strict=True))
        if self.by_index:
            return all(sum(f(n) * g[n] for f, g in pairs) == 0 for n in range(length))
        return not sum(f.mul_low(g, length) for f, g in pairs)

    def _is_tested(self, vector: Sequence[int], order: int) -> bool:
        """Whether the terms could have refuted a relation: equations that read 0 = 0 prove nothing,
        and any polynomial satisfies a relation with as many coefficients as it has terms.
        """
        data, supports = self.data, self.supports(order)
        used = [divmod(k, order + 1) for k, c in enumerate(vector) if c]
        touched = reduce(or_, (supports[i] << (0 if self.by_index else j) for j, i in used))
        evidence = (touched % (1 << (data.length - self.skipped(order)))).bit_count()
        freedom = len(used) - 1
        # The choice of which shifts to leave out is a freedom too.
        needed = freedom + data.least + self.by_index * (order + 1 - len({i for _, i in used}))
        return (evidence >= needed and len(data.support) > freedom) or self._is_polynomial()

    def _is_polynomial(self) -> bool:
        return isinstance(self, Powers | Derivatives) and self.data.ends_in_zeros()

    def _lifted(self, vector: list[int], order: int, length: int) -> list[Polynomial] | None:
        """A prime that gives a shorter relation than the first is unlucky. One that gives none refutes it."""
        primes = self.data.primes()
        modulus, residues, tried = mpz(next(primes)), list(map(mpz, vector)), 0
        for used in count(1):
            if used > tried + tried // 8:
                tried, integers = used, small_integers(residues, modulus)
                if integers and self._holds(0, relation := _split(0, integers, order)):
                    return relation
            prime = next(primes)
            found = self.screen(prime, order, len(vector), length)
            if not (found and self._holds(prime, _split(prime, found.vector, order))):
                break
            if len(found.vector) == len(vector):
                inverse = invert(modulus, prime)
                pairs = zip(residues, found.vector, strict=True)
                residues, modulus = (
                    [a + (b - a) * inverse % prime * modulus for a, b in pairs],
                    modulus * prime,
                )
        return None


def _split(p: int, vector: Sequence[Any], order: int) -> list[Polynomial]:
    return [polynomial(p, vector[i :: order + 1]) for i in range(order + 1)]


class Powers(Family):
    """1, A, A^2, ..."""

    def following(self, series: Polynomial, rows: Sequence[Polynomial]) -> Polynomial:
        return rows[-1].mul_low(series, self.data.length) if rows else series * 0 + 1

    def supports(self, order: int) -> list[int]:
        found, mask = [1], (1 << self.data.length) - 1
        for _ in range(order):
            found.append(reduce(or_, (found[-1] << n for n in self.data.support), 0) & mask)
        return found

    def scales(self, order: int) -> list[Any]:
        return [self.data.denominator ** (order - i) for i in range(order + 1)]


class Derivatives(Family):
    """A, θA, θ²A, ..., with θ = x d/dx."""

    def following(self, series: Polynomial, rows: Sequence[Polynomial]) -> Polynomial:
        return univariate.theta(rows[-1]) if rows else series


class Forced(Family):
    """1, A, θA, ...: a recurrence of any order, with polynomials of low degree, that holds past some first terms."""

    def following(self, series: Polynomial, rows: Sequence[Polynomial]) -> Polynomial:
        return univariate.theta(rows[-1]) if len(rows) > 1 else series if rows else series * 0 + 1

    def supports(self, order: int) -> list[int]:
        return [1, *super().supports(order - 1)]

    def scales(self, order: int) -> list[Any]:
        return [self.data.denominator] + [1] * order


class Shifts(Family):
    """a(n), a(n + 1), a(n + 2), ..."""

    by_index = True

    def following(self, series: Polynomial, rows: Sequence[Polynomial]) -> Polynomial:
        return series.right_shift(len(rows))

    def supports(self, order: int) -> list[int]:
        return [self._support >> i for i in range(order + 1)]

    def skipped(self, order: int) -> int:
        return order

    def unknowns(self, order: int, budget: int) -> int:
        """In characteristic p, n^p = n at every index."""
        return super().unknowns(order, min(budget, self.data.p * (order + 1) or budget))
