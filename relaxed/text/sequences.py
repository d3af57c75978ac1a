"""Series that a text gives by their terms: a recurrence, a formula in n, or a list."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, SeriesError
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.text.linear import linear_recurrence
from relaxed.text.syntax.tree import Tree
from relaxed.text.values.evaluation import Evaluator
from relaxed.text.values.helpers import Helper, NoRuleError
from relaxed.text.values.numbers import simplest
from relaxed.text.values.transforms import FROM_ONE

EARLY = 8
"""A sequence with no given term may start anywhere below this index."""


def _element(scope: Evaluator, value: Any) -> Any:
    if isinstance(value, mpq):
        return value
    f = scope.series(value)
    if any(exponent for exponent, _ in f.terms(EARLY)):
        raise DomainError(f"a term of a sequence is free of {scope.world.variable}")
    return f[0]


def terms(helper: Helper, scope: Evaluator, starts: Sequence[Any]) -> Series:
    """Those before the first that is defined are 0."""
    for n, c in enumerate(starts):
        if n not in helper.starts and helper.is_recursive:
            scope.world.known[type(scope), helper.name, mpq(n)] = mpq(c)
    first = min(helper.starts, default=0 if helper.is_recursive else EARLY)

    def term(n: int) -> Any:
        nonlocal first
        try:
            value = _element(scope, helper(scope, [mpq(n)]))
        except NoRuleError:
            if n >= first:
                raise
            return 0
        first = min(first, n)
        return value

    plain, ring = series(term, scope.world.ring), scope.world.ring
    with suppress(SeriesError):
        if found := linear_recurrence(helper, scope.world.values):
            from relaxed.relations.recurrences import recurrence  # noqa: PLC0415

            polynomials, start = found
            initial = plain[: max(start, len(starts))]
            return recurrence(lambda n: [series(p, ring)(n) for p in polynomials], initial, ring=ring)
    return plain


def formula(tree: Tree, scope: Evaluator, transform: str) -> Series:
    """The values of a formula in n, from where a transform needs them."""
    first = int(transform in FROM_ONE)
    return series(
        lambda n: _element(scope, scope.given("n", mpq(n)).run(tree)) if n >= first else 0, scope.world.ring
    )


def listed(value: Any, repeats: bool, count: int, scope: Evaluator) -> Series:
    """The terms from index 1 on: `count` of them, and then either the same again or zeros."""
    values = [simplest(c) for c in (value if isinstance(value, list) else [value])]
    if len(values) < count or not all(isinstance(c, mpq) for c in values):
        raise DomainError(f"a list of {count} numbers is needed here")
    if any(c != (values[i % count] if repeats else 0) for i, c in enumerate(values[count:])):
        raise DomainError(f"this list does not have the {'period' if repeats else 'length'} {count}")
    x = scope.variable()
    first = x * series(values[:count], scope.world.ring)
    return first / (1 - x**count) if repeats else first
