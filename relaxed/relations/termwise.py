"""The equations of `hadamard`, `laplace` and `borel`, from the recurrences of their arguments."""

from __future__ import annotations

from collections.abc import Sequence
from math import floor

from relaxed.expressions import reading
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Hadamard, Laplace
from relaxed.relations import dependence
from relaxed.relations.operators import Operator
from relaxed.relations.values import NoEquationError
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial, RationalFunctions, TooLargeError, translated
from relaxed.streams.tasks import run

MAX_EXCEPTION = 1 << 11
"""Up to this index, the terms are read to see whether a recurrence holds there."""


def of_termwise(field: RationalFunctions, node: Node, operators: Sequence[Operator]) -> Operator:
    """A recurrence that holds but at a few indices, where the terms themselves say what it leaves."""
    p = field.characteristic
    n = univariate.polynomial(p, [0, 1])
    if any(form.ram > 1 or form.shift < 0 for form in map(reading.form_of, node.args)):
        raise NoEquationError
    recurrences, ends = zip(*(operator.recurrence() for operator in operators), strict=True)
    if not isinstance(node, Hadamard):
        # n! a(n) and a(n) / n! take the falling factorials that the other terms lack.
        [weights], end = recurrences, max(ends[0], len(recurrences[0]))
        for k in range(len(weights) - 1):
            field.meter.spend(2000 * len(weights) * k)
            weights = [
                w * (n - k) if (j > k) == isinstance(node, Laplace) else w for j, w in enumerate(weights)
            ]
        return _tidied(field, node, weights, end)
    forward = [[translated(p, w, len(weights) - 1) for w in reversed(weights)] for weights in recurrences]
    found = field.cleared(dependence.of_termwise_product(field, *forward))
    order = len(found) - 1
    weights = [translated(p, c, -order) for c in reversed(found)]
    # On the way, each recurrence was solved for its last term, at each of these places.
    end = max(ends) + order
    for lead, *lower in recurrences:
        for k in range(max(order, 1)):
            weights, end = _guarded(p, weights, end, translated(p, lead, len(lower) - order + k))
    return _tidied(field, node, weights, end)


def _guarded(
    p: int, weights: list[Polynomial], end: int, divisor: Polynomial
) -> tuple[list[Polynomial], int]:
    """Allow for a recurrence to fail where a polynomial vanishes: by a later end, or by a factor."""
    for root in univariate.rational_roots(p, divisor):
        if root.denominator == 1 and (p or root > MAX_EXCEPTION):
            factor = univariate.polynomial(p, [-root, 1])
            if univariate.content(weights) % factor:
                weights = [w * factor for w in weights]
        elif root.denominator == 1:
            end = max(end, floor(root))
    return weights, end


def _tidied(field: RationalFunctions, node: Node, weights: list[Polynomial], end: int) -> Operator:
    p, common = field.characteristic, univariate.content(weights)
    weights, end = _guarded(p, [w // common for w in weights], end, common)
    if end > MAX_EXCEPTION:
        raise TooLargeError
    field.meter.spend(3000 * (end + 1) * (end + sum(map(len, weights))))
    form = reading.form_of(node)
    run(form.stream.require(end + 1 - form.shift))
    terms = [form.stream.terms[n - form.shift] if n >= form.shift else 0 for n in range(end + 1)]
    return Operator.of_recurrence(p, weights, terms)
