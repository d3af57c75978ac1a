"""The equation of a series, from how it was built."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from relaxed.errors import DomainError, SeriesError
from relaxed.expressions import reading
from relaxed.expressions.node import Node, analyse, walk
from relaxed.power_series.type import Series
from relaxed.relations import is_supported
from relaxed.relations.algebraic import Elimination
from relaxed.relations.closure import Closure
from relaxed.relations.results import KINDS, Equation
from relaxed.relations.values import NoEquationError
from relaxed.rings.linear.univariate import Meter, TooLargeError
from relaxed.streams.tasks import run

MAX_NODES = 4096

ALLOWANCE = 1.2e9
"""The work that one search may take: a few seconds at most."""

GIVING_UP = NoEquationError, TooLargeError, SeriesError


def check_kind(kind: str) -> None:
    if kind not in ("auto", *KINDS):
        raise DomainError(f"kind is 'auto' or one of {', '.join(map(repr, KINDS))}, not {kind!r}")


def is_eligible(node: Node) -> bool:
    group = run(analyse(node))
    is_small = next(islice(walk(node), MAX_NODES, None), None) is None
    return is_supported(node.ring) and group.pure and not group.truncated and is_small


def equation(f: Series, kind: str = "auto") -> Equation | None:
    """A proved equation of f, derived from how f was built by elimination and closure; or None.

    `kind` is "rational", "algebraic", "differential" or "recurrence"; "auto" takes the first that it can prove.
    f is over ZZ, QQ or GF(p). None says nothing of whether f has such an equation.
    """
    if not isinstance(f, Series):
        raise TypeError(f"equation takes a series, not a {type(f).__name__}; for a list of terms, use guess")
    check_kind(kind)
    if not is_eligible(f._node):
        return None
    # A definition with no solution at all raises here.
    run(reading.form_of(f._node).stream.require(1))
    p = f.ring.characteristic
    if kind in ("auto", *KINDS[:2]):
        with suppress(*GIVING_UP):
            relation = Elimination(p, Meter(ALLOWANCE)).minimal(f._node)
            if len(relation) == 2 or kind != "rational":
                return Equation("rational" if len(relation) == 2 else "algebraic", f, relation)
    if kind not in KINDS[:2]:
        with suppress(*GIVING_UP):
            operator = Closure(p, Meter(ALLOWANCE)).operator(f._node)
            return Equation("differential" if kind == "auto" else kind, f, operator)
    return None
