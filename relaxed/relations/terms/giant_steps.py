"""Far terms modulo a prime, by baby steps and giant steps (Chudnovsky and Chudnovsky; Bostan, Gaudry and Schost).

With v(n) = (a(n), ..., a(n - r + 1)), the recurrence reads q(n) v(n) = M(n) v(n - 1). The product P(i) of the i-th
run of k steps is a polynomial of degree k d in i. From k d + 1 of its values, one product of polynomials gives the
next 3 k d, and P(2i + 1) P(2i) are the values for runs of 2k. n steps cost O(r^2 M(sqrt(n d)) + r^3 sqrt(n d)).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from math import isqrt, sqrt
from typing import Any, NamedTuple

from gmpy2 import remove

from relaxed.limits import byte_limit
from relaxed.relations.terms.stepping import Stepping
from relaxed.rings import Element, Ring, Zmod
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial
from relaxed.streams import weights
from relaxed.streams.weights import Weight
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.vectors import Vector

FEW_STEPS = 32
"""So many are taken one at a time."""

MAX_CROSSINGS = 16
"""The most factors p that the first weight may hold on the way."""

BYTES = 400
"""The memory for each entry of the matrix, in units of the root of n d."""


def cost(stepping: Stepping, ring: Ring, start: int, indices: range) -> float | None:
    order, degree, p = stepping.order, max(stepping.degree, 1), ring.characteristic
    steps = (indices[-1] + 1 - start) // stepping.stride
    values = isqrt(steps * degree) + degree
    if 8 * values >= p or BYTES * values * (order**2 + 1) > byte_limit():
        return None
    work = (order**2 + 1) * (1 + order / 40) * (1 if vectors.kernel_modulus(ring) else 40)

    def jump(count: float) -> float:
        return 3e3 * order * count if count <= FEW_STEPS else work * (1e6 + 400 * sqrt(count * degree))

    return (
        1e5
        + jump(steps) * min(len(indices), stepping.stride)
        + (len(indices) - 1) * (1e4 + jump(indices.step))
    )


class _State(NamedTuple):
    stop: int
    values: list[Element]
    """The terms just before it, the last first."""


class GiantSteps:
    """It goes on from the last far term of each class of indices, so a neighbour of one is cheap."""

    def __init__(self, stepping: Stepping) -> None:
        self.stepping = stepping
        self._states: dict[int, _State] = {}

    def term(self, ring: Ring, head: Sequence[Element], index: int) -> Element:
        """The term at an index past `head`, with no singular index between."""
        stepping, (m, residue) = self.stepping, divmod(index, self.stepping.stride)
        state, last = _State(*stepping.before(head, residue, len(head))), self._states.get(residue)
        if not any(state.values):
            return ring.zero
        if last and state.stop <= last.stop <= m + stepping.order:
            state = last
        if state.stop <= m:
            state = self._states[residue] = _advance(ring, stepping.of_class(residue), state, m + 1)
        return state.values[state.stop - 1 - m]


def reduced_term(stepping: Stepping, p: int, head: Sequence[Element], index: int) -> Element | None:
    """Modulo p, a term of a series over ZZ or QQ none of whose terms has p in its denominator.

    Where the first weight is a multiple of p^v, the step loses v digits; so the work starts with that many more.
    """
    m, residue = divmod(index, stepping.stride)
    (first, values), polynomials = stepping.before(head, residue, len(head)), stepping.of_class(residue)
    if not any(values):
        return 0
    if not (lead := univariate.polynomial(p, univariate.coefficients(polynomials[0]))):
        return None
    classes = [
        range(first + (int(root) - first) % p, m + 1, p) for root in univariate.rational_roots(p, lead)
    ]
    losses = {n: remove(int(polynomials[0](n)), p)[1] for run in classes for n in run[: MAX_CROSSINGS + 1]}
    if (digits := sum(losses.values())) > MAX_CROSSINGS:
        return None
    ring = Zmod(p ** (digits + 1))
    state = _State(first, list(map(ring, values)))
    for n in sorted(losses):
        values, power = _advance(ring, polynomials, state, n).values, p ** losses[n]
        divisor, *others = (int(w(n)) for w in polynomials)
        total = -sum(w * c for w, c in zip(others, values, strict=True)) % ring.characteristic
        ring = Zmod(ring.characteristic // power)
        state = _State(n + 1, [ring.div(total // power, divisor // power), *map(ring, values[:-1])])
    return _advance(ring, polynomials, state, m + 1).values[0]


def _advance(ring: Ring, polynomials: Sequence[Polynomial], state: _State, stop: int) -> _State:
    """The state at `stop`. The first polynomial is a unit at each step."""
    lead, *others = (weights.trimmed(ring, map(ring, univariate.coefficients(w))) for w in polynomials)
    (start, values), order, count = state, len(others), stop - state.stop
    if count <= FEW_STEPS:
        for n in range(start, stop):
            total = ring.dot([weights.value(ring, w, n) for w in others], values)
            values = [ring.div(ring.neg(total), weights.value(ring, lead, n)), *values[:-1]]
        return _State(stop, values)
    degree = max(w.degree() for w in polynomials)

    def table(w: Weight) -> Vector:
        return vectors.vector(ring, (weights.value(ring, w, start + i) for i in range(degree + 1)))

    # The entries of P row by row, and then the product of the divisors: each at i = 0, 1, ...
    below = [lead if i == j else () for i in range(order - 1) for j in range(order)]
    tables = [table(w) for w in (*(weights.negate(ring, w) for w in others), *below, lead)]
    while count:
        is_odd = count % 2
        tables = _extended(ring, tables, min(count, 4 * degree + 2 + is_odd))
        if is_odd:
            *entries, divisor = (column[0] for column in tables)
            rows = (entries[i : i + order] for i in range(0, order**2, order))
            values = [ring.div(ring.dot(row, values), divisor) for row in rows]
        if count := count // 2:
            early, late = ([column[is_odd + k :: 2] for column in tables] for k in (0, 1))
            tables, degree = _products(ring, order, late, early), 2 * degree
    return _State(stop, values)


def _products(ring: Ring, order: int, a: Sequence[Vector], b: Sequence[Vector]) -> list[Vector]:
    def entry(i: int, j: int) -> Any:
        parts = (vectors.scale(ring, a[i * order + k], b[k * order + j]) for k in range(order))
        return reduce(partial(vectors.add, ring), parts)

    return [*(entry(i, j) for i in range(order) for j in range(order)), vectors.scale(ring, a[-1], b[-1])]


def _extended(ring: Ring, tables: list[Vector], length: int) -> list[Vector]:
    """The values at 0, ..., length - 1 of some polynomials, from those at 0, ..., D, which fix them.

    By Lagrange, f(m) is m! / (m - D - 1)! times the sum of (-1)^(D - i) f(i) / (i! (D - i)! (m - i)).
    """
    known = len(tables[0])
    if length <= known:
        return [column[:length] for column in tables]
    factorials = vectors.factorials(ring, length)
    descent = vectors.running_products(ring, vectors.integers(ring, 1, length)[::-1])
    inverses = vectors.times(ring, descent[::-1], ring.div(ring.one, factorials[-1]))
    signs = vectors.progression(ring, ring.one, ring(-1), ring.zero, known)
    inner = vectors.scale(ring, inverses[:known], vectors.scale(ring, inverses[:known], signs)[::-1])
    outer = vectors.scale(ring, factorials[known:], inverses[: length - known])
    reciprocals = PolyMatrix(ring, 1, 1, vectors.scale(ring, factorials[:-1], inverses[1:]))

    def further(column: Vector) -> Vector:
        sums = PolyMatrix(ring, 1, 1, vectors.scale(ring, column, inner)).times(
            reciprocals, length - 1, known - 1
        )
        return vectors.scale(ring, sums.data, outer)

    return [column + further(column) for column in tables]
