"""Rough times of a lift, in nanoseconds, and its memory. Only their ratios matter, and no result."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from math import log2, sqrt
from typing import NamedTuple

from relaxed.kernel.lifting import BATCH, ROW_BYTES, Kind, Levels, Rule
from relaxed.limits import byte_limit
from relaxed.streams.lifting.tuning import TUNING

BITS_PER_PRIME = 29.5

ROWS_PER_PRODUCT = 4
"""The spectra of a product take this many rows of residues a term."""

SCALAR_BYTES = 128
"""What a short scalar of a result takes, with its exponents."""

# Making a term's object, and reducing it if it is a fraction: fixed, and for each bit.
FINISH = (250, 0.03), (3000, 1)

# Cancelling what a bound on a denominator has in excess, for each bit to the power 1.5.
CANCELLING = 0.15

# Planning: once, for each stream, for each of its terms, and for each pair of terms in a product of majorants.
PLAN, PLAN_STREAM, PLAN_TERM, PLAN_PAIR = 200e3, 15e3, 60, 0.04

# A batch: once, for a term of a part or of a product, for a pair of terms in different blocks, for a bit of data.
BATCH_SETUP, BATCH_PART, BATCH_PRODUCT, BATCH_PAIR, BATCH_BIT = 10e3, 8, 90, 1, 0.025

# With marks, for each modulus: once, for a part of a term, for a slot of it, and for a row of points.
MARKED_SETUP, MARKED_PART, MARKED_SLOT, MARKED_ROW = 60e3, 40, 1, 90

# Making an element from its scalars: once, and for each.
JOIN, JOIN_SCALAR = 4000, 600

# Remaindering: for a pair of primes; how many numbers the preparation of a chunk is worth; and in the tree, for
# a prime and each of its levels.
REMAINDER_PAIR, REMAINDER_SETUP, TREE, TREE_SETUP = 0.025, 24, 32, 3

Shapes = Sequence[tuple[int, int]]


class Estimate(NamedTuple):
    residues: float
    remainders: float
    workspace: int
    """The bytes that each thread needs."""
    kept: int
    """Those of the residues and the results."""

    @property
    def time(self) -> float:
        return self.residues + self.remainders

    def threads(self) -> int:
        """How many the limit on memory has room for."""
        return (byte_limit() - self.kept) // max(self.workspace, 1)


def planning(lengths: Sequence[int], pairs: float) -> float:
    """The time to bound streams of these lengths, whose products have so many pairs of terms."""
    return PLAN + PLAN_STREAM * len(lengths) + PLAN_TERM * sum(lengths) + PLAN_PAIR * pairs


def tables(count: int, length: int) -> float:
    """The time to write so many tables."""
    return count * (PLAN_STREAM + PLAN_TERM * length)


def data(bits: int, longest: int) -> float:
    """The time to reduce so many bits of data modulo enough primes for a number of the longest size."""
    return BATCH_BIT * bits * longest / (BITS_PER_PRIME * BATCH)


def poles(rules: Sequence[Rule], primes: int) -> float:
    """The time to bound the denominators."""
    parts = sum(rule.length * (len(rule.edges) + 1 + rule.parameter // 2) for rule in rules)
    return BATCH_PART * parts * primes / BATCH


def cancelling(excesses: Sequence[tuple[int, float]]) -> float:
    """The time to reduce runs of fractions, each by its count and the bits that its bound has in excess."""
    return float(sum(count * CANCELLING * max(bits, 0) ** 1.5 for count, bits in excesses))


def joining(terms: int, scalars: int) -> float:
    return JOIN * terms + JOIN_SCALAR * scalars


def _products(rule: Rule) -> float:
    return 1.5 * sqrt(rule.parameter) if rule.kind == Kind.COMPOSE else rule.kind == Kind.PRODUCT


def _row(rule: Rule, levels: Levels) -> float:
    """The time of a rule on one vector of lanes."""
    n = rule.length
    if rule.kind == Kind.TABLE:
        return BATCH_PART * n + BATCH_BIT * sum(c.bit_length() for c in rule.table)
    if products := _products(rule):
        return n * (
            products * (BATCH_PRODUCT + BATCH_PAIR * n / levels[-1]) + BATCH_PART * rule.parameter / 4
        )
    return n * BATCH_PART * (len(rule.edges) + 1)


def _rows_of(points: int) -> int:
    return points and 1 << ((points - 1) // BATCH).bit_length()


def _marked(rules: Sequence[Rule], shapes: Shapes, levels: Levels, primes: int) -> float:
    """The time of a graph with marks for one modulus, whose products take so many primes."""
    time = primes * MARKED_SETUP
    for rule, (slots, points) in zip(rules, shapes, strict=True):
        parts = sum(shapes[source][0] for source, _, _ in rule.edges)
        if rule.kind == Kind.REDUCE:
            parts *= 1 + sum(map(bool, rule.table))
        time += MARKED_PART * rule.length * (len(rule.edges) + 1) + MARKED_SLOT * (slots + parts)
        time += points and primes * _rows_of(points) * (MARKED_ROW * rule.length + _row(rule, levels))
    return time


def residues(rules: Sequence[Rule], shapes: Shapes, levels: Levels, bits: int) -> float:
    """The time to find the residues for numbers of so many bits."""
    if shapes:
        return (bits // BITS_PER_PRIME + 1) * _marked(rules, shapes, levels, 1)
    return (bits // (BITS_PER_PRIME * BATCH) + 1) * (BATCH_SETUP + sum(_row(rule, levels) for rule in rules))


def workspace(rules: Sequence[Rule], shapes: Shapes, primes: int = 1) -> int:
    """The bytes that each thread needs."""
    total = 0.0
    for rule, (slots, points) in zip(rules, shapes or repeat((0, 0)), strict=False):
        rows = rule.length * (1 + (ROWS_PER_PRODUCT + 1) * _products(rule))
        total += 8 * slots + ROW_BYTES * (
            primes * _rows_of(points) * (rows + rule.length) + rule.length if shapes else rows
        )
    return int(total)


def words(
    rules: Sequence[Rule], shapes: Shapes, levels: Levels, primes: int, terms: int, slots: int
) -> Estimate:
    """A lift modulo a word, of so many terms with so many slots."""
    time = _marked(rules, shapes, levels, primes)
    return Estimate(time, joining(terms, slots), workspace(rules, shapes, primes), SCALAR_BYTES * slots)


def _quadratic(count: int, primes: float) -> float:
    return (count + REMAINDER_SETUP) * REMAINDER_PAIR * primes**2


def _by_tree(count: int, primes: float) -> float:
    leaves = max(primes / (BATCH * TUNING.leaf), 1)
    return leaves * _quadratic(count, primes / leaves) + (count + TREE_SETUP) * TREE * primes * (
        2 + log2(leaves)
    )


def is_long(count: int, primes: int) -> bool:
    """Whether a tree remainders so many numbers faster. Past `TUNING.longest` it always serves."""
    return primes > BATCH * TUNING.longest or _by_tree(count, primes) < _quadratic(count, primes)


def remainders(chunks: Sequence[tuple[int, int]], is_fractional: bool) -> float:
    """The time to rebuild chunks of so many numbers and bits."""
    fixed, each = FINISH[is_fractional]
    return sum(
        min(_quadratic(count, bits / BITS_PER_PRIME), _by_tree(count, bits / BITS_PER_PRIME))
        + count * (fixed + each * bits)
        for count, bits in chunks
    )
