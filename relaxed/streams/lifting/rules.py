"""Writing the kernel's rules, in which all data are integers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, count
from typing import Any, NamedTuple

from gmpy2 import divexact, gcd, lcm, mpz

from relaxed.kernel.lifting import DEGREE_LIMIT, Kind, Monomial, Rule, Table
from relaxed.limits import MAX_BITS
from relaxed.rings import ZZ
from relaxed.streams import weights
from relaxed.streams.lifting import costs

ONE: Table = (1,)


class NoProofError(Exception):
    """Lifting cannot vouch for the terms, so the direct path runs. It never reaches a user."""


Summand = tuple[int, int, Monomial, tuple[Any, ...]]
"""A step, its offset, a monomial, and a polynomial in the step's index with integers or fractions."""


class Head(NamedTuple):
    """The first `length` terms are those of a step."""

    step: int = 0
    length: int = 0


class Rules(list[Rule]):
    """A graph under construction. Each method that adds rules gives the position of the one with the result."""

    def __init__(self, one: Monomial, budget: float) -> None:
        super().__init__()
        self.one, self.budget = one, budget
        self.has_fractional_data = False
        self._expanded_bits = 0
        self._tables: dict[tuple[tuple[int, ...], int, int], Table] = {}

    def add(self, rule: Rule) -> int:
        if rule.monomials and self.one and max(abs(e) for m in rule.monomials for e in m) > DEGREE_LIMIT:
            raise NoProofError
        self.append(rule)
        return len(self) - 1

    def zero(self, length: int) -> int:
        return self.add(Rule(Kind.TABLE, length, table=(0,)))

    def binary(self, kind: Kind, length: int, a: int, b: int) -> int:
        return self.add(Rule(kind, length, edges=((a, 0, 1), (b, 0, 1))))

    def image(self, kind: Kind, step: int, length: int, *monomials: Monomial, **fields: Any) -> int:
        """A rule on the marks of each term."""
        return self.add(Rule(kind, length, edges=((step, 0, 1),), monomials=monomials, **fields))

    def sum(
        self,
        length: int,
        summands: Sequence[Summand],
        divisor: tuple[Any, ...] = (1,),
        head: Head | None = None,
    ) -> int:
        """The fractions of the weights go into the divisor."""
        polynomials = [divisor, *(summand[3] for summand in summands)]
        if fractions := [c.denominator for w in polynomials for c in w if type(c) is not int]:
            scale = lcm(*fractions)
            polynomials = [tuple(int(c * scale) for c in w) for w in polynomials]
        edges = [(step, offset, 1) for step, offset, _, _ in summands]
        tables = [
            w if len(w) == 1 else self._table(w, offset, length)
            for w, (_, offset, _) in zip(polynomials, [(0, 0, 1), *edges], strict=True)
        ]
        monomials = [summand[2] for summand in summands] if self.one else ()
        return self.add(Rule(Kind.SUM, length, *(head or (0, 0)), edges, tables[1:], tables[0], 0, monomials))

    def total(self, length: int, steps: Sequence[int], head: Head | None = None) -> int:
        return self.sum(length, [(step, 0, self.one, (1,)) for step in steps], head=head)

    def _table(self, polynomial: tuple[int, ...], offset: int, length: int) -> Table:
        key = polynomial, offset, length
        if key not in self._tables:
            self._tables[key] = _values(weights.translate(ZZ, polynomial, -offset), length)
        return self._tables[key]

    def data(self, scalars: Sequence[Any], length: int) -> int:
        """Known terms, as integers over the running least common multiple of their denominators."""
        scalars = scalars[: max(compress(count(1), scalars), default=0)]
        if all(c.denominator == 1 for c in scalars):
            return self.add(Rule(Kind.TABLE, length, table=[*(c.numerator for c in scalars), 0]))
        self.has_fractional_data = True
        common, factors, tops = mpz(1), [], []
        for c in scalars:
            shared = gcd(common, c.denominator)
            factors.append(divexact(c.denominator, shared))
            tops.append(c.numerator * divexact(common, shared))
            common *= factors[-1]
            # Unrelated denominators make these numbers far longer than the terms.
            self._expanded_bits += tops[-1].bit_length()
            cost = costs.data(self._expanded_bits, common.bit_length())
            if cost > self.budget or self._expanded_bits > MAX_BITS:
                raise NoProofError
        step = self.add(Rule(Kind.TABLE, length, table=[*tops, 0]))
        return self.binary(Kind.TERMWISE, length, step, self.running([*factors, 1], length, divide=True))

    def running(self, factors: Table, length: int, divide: bool = False) -> int:
        """Term n is the product of factors[0..n], or its reciprocal."""
        one = self.add(Rule(Kind.TABLE, length, table=(1, 0)))
        weight, divisor = (ONE, factors) if divide else (factors, ONE)
        edges = (one, 0, 1), (one + 1, 1, 1)
        return self.add(Rule(Kind.SUM, length, edges=edges, weights=(weight[:1], weight), table=divisor))

    def divides(self, step: int) -> bool:
        """Whether a sum divides by more than a sign."""
        return len(table := self[step].table) > 1 or abs(table[0]) != 1

    def divisors(self) -> set[int]:
        """Every number that some term is divided by."""
        tables = (
            rule.table[min(rule.start, len(rule.table) - 1) :] for rule in self if rule.kind == Kind.SUM
        )
        return set(map(abs, set().union(*tables)))

    def drop_zeros(self) -> None:
        """Put a table in the place of each product that has a factor with nothing but zeros under it."""
        readers: list[list[int]] = [[] for _ in self]
        for step, rule in enumerate(self):
            for source in [source for source, _, _ in rule.edges] + [rule.head] * bool(rule.start):
                readers[source].append(step)
        work = [step for step, rule in enumerate(self) if rule.kind == Kind.TABLE and any(rule.table)]
        live = set(work)
        while work:
            for step in readers[work.pop()]:
                rule = self[step]
                if step not in live and (
                    rule.kind == Kind.SUM or all(edge[0] in live for edge in rule.edges)
                ):
                    live.add(step)
                    work.append(step)
        for step, rule in enumerate(self):
            if step not in live and rule.kind in (Kind.PRODUCT, Kind.TERMWISE, Kind.DIVISORS):
                self[step] = Rule(Kind.TABLE, rule.length, table=(0,))


def _values(polynomial: Sequence[Any], length: int) -> Table:
    coefficients = [int(c) for c in weights.trimmed(ZZ, polynomial)]
    if len(coefficients) < 2:
        return coefficients or [0]
    *lower, constant, slope = coefficients
    values: Table = range(constant, constant + slope * length, slope)
    for c in reversed(lower):
        values = [value * n + c for n, value in enumerate(values)]
    return values
