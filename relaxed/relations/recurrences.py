"""Series given by a linear recurrence with polynomial coefficients."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

from relaxed.errors import DomainError
from relaxed.expressions import forms, rational
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.power_series.functions import gen, series
from relaxed.power_series.operands import as_ring
from relaxed.power_series.truncation import Setting, as_list
from relaxed.power_series.type import Series
from relaxed.rings import QQ, ZZ, Element, Ring
from relaxed.streams import weights
from relaxed.streams.steps import Linear, Part, Place
from relaxed.streams.weights import Weight

MAX_DEGREE = 1 << 10
"""Of a coefficient, in n."""


class Recurrence(Node):
    """data: (the first terms, the polynomials q_j with the sum of q_j(n - j) a(n - j) zero from there on)."""

    def lower(self, ring: Ring, *_: Any) -> Form:
        return Form(recurrent_stream(ring, *self.data))


def recurrent_stream(ring: Ring, head: Sequence[Element], rows: Sequence[Weight]) -> Linear:
    stream = Linear(ring, head)
    parts = [Part(stream, j, weights.negate(ring, q)) for j, q in enumerate(rows) if j and q]
    stream.define(parts, rows[0], Place("the recurrence"))
    forms.close(Form(stream))
    return stream


def from_recurrence(ring: Ring, head: Sequence[Element], polynomials: Sequence[Weight]) -> Series:
    """The series that starts with `head`, and goes on with the sum of polynomials[j](n) a(n - j) zero."""
    if ring.is_exact and all(len(w) < 2 for w in polynomials) and ring.is_unit(polynomials[0][0]):
        # As a rational function it has the cheapest far terms.
        bottom = [w[0] if w else ring.zero for w in polynomials]
        return series(ring.multiply(bottom, head, 0, len(head)), ring) / series(bottom, ring)
    rows = tuple(weights.translate(ring, w, j) for j, w in enumerate(polynomials))
    return Series(Recurrence(ring, (), (tuple(head), rows)))


def recurrence(
    coefficients: Callable[[Any], Any], initial: Sequence[Any], *, ring: Ring | None = None
) -> Series:
    """The series that starts with `initial`, and goes on with c_0 a(n) + c_1 a(n - 1) + ... = 0.

    `coefficients(n)` gives the list c, as polynomials in n. Terms before a(0) count as 0. Each term costs one
    division by c_0(n), and raises `NotInvertibleError` if that fails. `ring` is by default that of the values, or QQ.
    """
    if not callable(coefficients):
        raise TypeError(
            "coefficients must be a function of n that gives a list, as in lambda n: [n + 1, 2 - 4*n]"
        )
    head = as_list(initial, "initial")
    ring = None if ring is None else as_ring(ring)
    # Over ZZ, fractions in the coefficients are cleared.
    working = QQ if ring is ZZ else Setting.of(head, ring).ring
    found = as_list(coefficients(gen(working, "n")), "what coefficients(n) gives")
    setting = Setting.of([*found, *head], working if ring else None)
    polynomials = [_polynomial(setting.series(c), j) for j, c in enumerate(found)]
    if not polynomials or not polynomials[0]:
        raise DomainError(
            "the first coefficient, that of a(n), must not be zero; shift n so that a(n) is the last term"
        )
    if ring is ZZ:
        scale = lcm(*(int(c.denominator) for w in polynomials for c in w))
        polynomials = [tuple(ZZ(c * scale) for c in w) for w in polynomials]
    ring = ring or setting.ring
    return from_recurrence(ring, [ring(c) for c in head], polynomials)


def _polynomial(f: Series, j: int) -> Weight:
    support = rational.as_polynomial(f._node)
    if support is None or any(e < 0 or e.denominator > 1 or e > MAX_DEGREE for e in support):
        raise DomainError(
            f"coefficient {j} is no polynomial in n of degree up to {MAX_DEGREE}; multiply the recurrence by its "
            "denominators, or for any other rule use series(lambda n: ...)"
        )
    if any(support) and f._name != "n":
        raise DomainError(
            f"coefficient {j} is a series in another variable than n; for a parameter, use a mark"
        )
    return tuple(support.get(e, f.ring.zero) for e in range(int(max(support, default=-1)) + 1))
