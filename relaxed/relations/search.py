"""The search for polynomials p_i with sum p_i(x) g_i(x) = 0, given the first terms of the series g_i."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import ceil, log2
from typing import TypeAlias

from gmpy2 import next_prime

from relaxed.rings import GF, Element, Ring, dense
from relaxed.rings.linear import matrices
from relaxed.rings.linear.order_bases import least_dependence

Relation: TypeAlias = list[list[Element]]
"""The polynomials p_0, p_1, ..., constant term first."""

Family: TypeAlias = Callable[[Ring, Sequence[Element], Sequence[Element] | None], list[Element]]
"""From the terms of A and of g_i, those of g_(i+1); from those of A and None, those of g_0."""

MIN_SPARE = 3
SPARE_SHARE = 6
"""At least `MIN_SPARE` terms, and one in `SPARE_SHARE`, are kept back to confirm an equation."""

SPARE_BITS = 24
"""Over a finite field, the terms kept back hold at least this many bits."""

_FIRST_PRIME = (1 << 61) - 1


def powers(ring: Ring, terms: Sequence[Element], last: Sequence[Element] | None) -> list[Element]:
    """1, A, A^2, ..."""
    return (
        ring.multiply([ring.one], [ring.one], 0, len(terms))
        if last is None
        else ring.multiply(last, terms, 0, len(terms))
    )


def derivatives(ring: Ring, terms: Sequence[Element], last: Sequence[Element] | None) -> list[Element]:
    """A, θA, θ²A, ..., with θ = x d/dx."""
    return list(terms) if last is None else [ring.mul(ring(n), c) for n, c in enumerate(last)]


class _Table:
    """The series of a family, worked out as they are needed."""

    def __init__(self, ring: Ring, terms: Sequence[Element], family: Family) -> None:
        self.ring, self.terms, self.family = ring, terms, family
        self.series = [family(ring, terms, None)]

    def first(self, count: int) -> list[list[Element]]:
        while len(self.series) < count:
            self.series.append(self.family(self.ring, self.terms, self.series[-1]))
        return self.series[:count]

    def solve(self, count: int, unknowns: int, equations: int) -> Relation | None:
        """The relation of least degree among the first `unknowns` of g_0, ..., g_(count-1), x g_0, ..."""
        ring, series = self.ring, self.first(count)
        columns = [
            ([ring.zero] * (j // count) + series[j % count][:equations])[:equations] for j in range(unknowns)
        ]
        basis = matrices.nullspace(ring, matrices.transpose(columns))
        return [dense.trim(ring, basis[0][i::count]) for i in range(count)] if basis else None

    def satisfies(self, relation: Relation) -> bool:
        ring, length = self.ring, len(self.terms)
        total = [ring.zero] * length
        for p, g in zip(relation, self.first(len(relation)), strict=True):
            total = list(map(ring.add, total, ring.multiply(p, g, 0, length)))
        return not any(total)


class Search:
    """Relations in one family, found on the first `fitted` terms and confirmed, exactly, on all of them.

    Over QQ each attempt is made modulo a prime first. There an order basis rules most of them out, and gives
    the size of the linear system to solve.
    """

    def __init__(self, ring: Ring, terms: Sequence[Element], family: Family) -> None:
        self.spare = MIN_SPARE
        if ring.characteristic:
            self.spare = max(MIN_SPARE, ceil(SPARE_BITS / log2(ring.characteristic)))
        self.fitted = len(terms) - max(self.spare, len(terms) // SPARE_SHARE)
        self.exact = self.image = _Table(ring, terms, family)
        if not ring.characteristic:
            prime = _FIRST_PRIME
            while any(c and not c.numerator * c.denominator % prime for c in terms):
                prime = int(next_prime(prime))
            field = GF(prime)
            self.image = _Table(field, [field(c) for c in terms], family)

    def relations(self, orders: range, budget: int) -> Iterator[Relation]:
        """For each order r, the relation among g_0, ..., g_r with at most `budget` coefficients, if any."""
        unknowns, equations = min(budget, self.fitted + 1), min(2 * budget, self.fitted)
        for order in orders:
            if order >= unknowns or equations < 1:
                return
            count, screened = order + 1, min(2 * budget, len(self.image.terms))
            used = least_dependence(self.image.ring, self.image.first(count), screened, unknowns)
            if used is None:
                continue
            relation = self.image.solve(count, used, equations)
            if not (
                relation and relation[-1] and self.image.satisfies(relation) and self._is_tested(relation)
            ):
                continue
            if self.image is not self.exact:
                relation = self.exact.solve(count, used, equations)
            if relation and self.exact.satisfies(relation):
                yield relation

    def terms_to_confirm(self, orders: range, budget: int) -> int | None:
        """How many terms it takes to confirm a relation that all these fit, with at least one to spare."""
        table, length = self.image, len(self.image.terms)
        for order in orders:
            used = least_dependence(table.ring, table.first(order + 1), length, min(budget, length))
            if used is not None and used > self.fitted + 1 and all(table.terms[1:]):
                return max(used - 1 + self.spare, ceil((used - 1) * SPARE_SHARE / (SPARE_SHARE - 1)))
        return None

    def _is_tested(self, relation: Relation) -> bool:
        """Whether the terms could have refuted a relation: equations that read 0 = 0 prove nothing,
        and any polynomial satisfies a relation with as many coefficients as it has terms.
        """
        length = len(self.image.terms)
        supports = ([n for n, c in enumerate(g) if c] for g in self.image.first(len(relation)))
        touched = {
            n + j
            for p, support in zip(relation, supports, strict=True)
            for j, c in enumerate(p)
            if c
            for n in support
        }
        freedom = sum(1 for p in relation for c in p if c) - 1
        has_evidence = sum(n < length for n in touched) >= freedom + self.spare
        return (has_evidence and sum(map(bool, self.image.terms)) > freedom) or self._ends_in_zeros()

    def _ends_in_zeros(self) -> bool:
        """Whether the terms are plainly those of a polynomial."""
        length = len(self.image.terms)
        *gaps, last = (
            b - a - 1 for a, b in pairwise([-1, *(n for n, c in enumerate(self.image.terms) if c), length])
        )
        return last >= max(self.spare, length / 3, 2 * max(gaps[1:], default=0) + 1)
