"""Equality and valuation: proved where they can be, and otherwise searched for within a bound."""

from __future__ import annotations

from math import inf

from relaxed.errors import PrecisionError, UndecidedError
from relaxed.expressions import algebra, rational, reading, records
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.limits import SEARCH_TERMS
from relaxed.power_series.operands import search_terms
from relaxed.streams.stream import check_length

QUICK_LOOK = 16
"""How many terms are tried before a proof is sought."""


def valuation(node: Node, limit: int) -> Exponent | float:
    form = reading.form_of(node)
    if (found := reading.first_exponent(node, min(limit * form.ram, QUICK_LOOK))) is not None:
        return found
    if form.is_zero and form.prec is None:
        return inf
    if node.ring.is_exact and (ratio := rational.as_ratio(node)) is not None:
        return min(ratio.numerator, default=inf)
    count = limit * min(form.ram, QUICK_LOOK)
    if (found := reading.first_exponent(node, count)) is not None:
        return found
    if form.prec is not None and form.count(form.prec) <= count:
        raise UndecidedError(f"the series is O(x^{form.prec}), so no non-zero term of it is known", form.prec)
    raise UndecidedError(
        f"no non-zero term among the first {count} that were searched, so the series may be zero; "
        "use agrees(g, n) to compare up to an order, or valuation(limit=...) to search further"
    )


def equal(a: Node, b: Node) -> bool:
    """Truncated series are equal if their precisions and their known terms are."""
    if records.same_construction(a, b):
        return True
    difference = algebra.subtract(a, b)
    prec = reading.precision(difference)
    if prec is None:
        return valuation(difference, search_terms(a.ring)) == inf
    if not agree(a, b, prec):
        return False
    if reading.precision(a) != reading.precision(b):
        raise UndecidedError(
            f"the two agree below exponent {prec}, where one of them ends; use agrees(g, {prec})", prec
        )
    return True


def agree(a: Node, b: Node, bound: Exponent) -> bool:
    difference = algebra.subtract(a, b)
    form = reading.form_of(difference)
    known = bound if form.prec is None else min(bound, form.prec)
    count = form.count(known)
    found = reading.first_exponent(difference, min(count, SEARCH_TERMS))
    if found is None and not form.is_zero:
        check_length(count)
        found = reading.first_exponent(difference, count)
    if found is not None and found < known:
        return False
    if known < bound:
        raise PrecisionError(
            f"the two agree below exponent {known}, where one of them ends; compare fewer terms", known
        )
    return True
