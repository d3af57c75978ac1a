"""The solution of an algebraic equation that starts with some terms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import comb
from operator import add, mul
from typing import Any

from relaxed import schemes
from relaxed.equations.functional import fix
from relaxed.errors import UnderdeterminedError
from relaxed.power_series.functions import gen, series
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring

Relation = Sequence[Sequence[Element]]
"""P(x, A), by powers of A and then of x."""


def separated(ring: Ring, relation: Relation, terms: Sequence[Element]) -> tuple[int, list[list[Element]]]:
    """v and the c_j. Let v be the valuation of dP/dA, and T the terms up to x^v. With A = T + x^v B, P(A) / x^2v is

        c_0 + c_1 B + c_2 B^2 + ...,  with c_0(0) = 0 and c_1(0) != 0,

    which gives B = O(x) term by term.
    """
    slope = _taylor(ring, relation, 1, terms, len(terms))
    v = next((n for n, c in enumerate(slope) if c), len(terms))
    if 2 * v >= len(terms):
        raise UnderdeterminedError("the terms do not single out a solution")
    length = max(map(len, relation)) + v * len(relation)
    shifted = (
        [ring.zero] * (v * j) + _taylor(ring, relation, j, terms[: v + 1], length)
        for j in range(len(relation))
    )
    return v, [c[2 * v :] for c in shifted]


def solution(ring: Ring, head: Sequence[Element], relation: Relation) -> Series:
    """T + x^v B, from the terms of T and the c_j of `separated`."""
    c = [series(part, ring) for part in relation]

    def step(b: Series) -> Any:
        higher = schemes.horner(add, mul, [*c[2:], series([], ring)], b)
        return -(c[0] + b * b * higher) / c[1]

    return series(head, ring) + gen(ring) ** (len(head) - 1) * fix(step, [0], ring=ring)  # type: ignore[no-any-return]


def _taylor(ring: Ring, relation: Relation, j: int, point: Sequence[Element], length: int) -> list[Element]:
    """The coefficient of h^j in P(point + h), to `length` terms."""
    times = partial(ring.multiply, start=0, stop=length)
    scaled = [times(relation[i], [ring(comb(i, j))]) for i in range(j, len(relation))]
    return schemes.horner(
        lambda f, g: list(map(ring.add, f, g)), times, [*scaled, [ring.zero] * length], list(point)
    )
