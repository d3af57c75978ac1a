"""Functional equations: `fix`, `solve`, and unknowns that are declared and then defined."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from relaxed.definitions.solver import Unknown
from relaxed.equations.labels import declaration, end_declarations, parameter_names
from relaxed.equations.tracing import arity, body_over, trace
from relaxed.errors import DomainError
from relaxed.expressions.arithmetic import Sum
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.power_series.functions import as_series
from relaxed.power_series.operands import as_exponent, as_ring, shared_name
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring
from relaxed.streams.turns import table_lock

_Given = dict[Exponent, Any]


def fix(phi: Callable[..., Any], initial: Any = None, *, ring: Ring | None = None) -> Any:
    """The solution of A = phi(A) that iteration from 0, or from the coefficients `initial`, reaches.

    For a system, phi takes several series and returns a tuple, and so does `fix`. If a term stands on both
    sides, the equation is solved for it as by `solve`. Without `ring`, phi is called more than once.
    """
    return _solutions(phi, initial, ring, explicit=True)


def solve(F: Callable[..., Any], initial: Any = None, *, ring: Ring | None = None) -> Any:
    """The power series A with F(A) = 0 that has the coefficients `initial`, a list or a dict by exponent.

    F may use derivatives, A(q*x), A(x**k) and A(A). For a system, F takes several series and returns as
    many. A term that is free, or that has several or no possible values, raises when it is read.
    """
    return _solutions(F, initial, ring, explicit=False)


class Declared(Series):
    """A series that may be used at once, and defined later."""

    __slots__ = ()

    def define(self, expr: Any, initial: Any = None) -> None:
        """Make this the solution of self = expr, as by `fix`. It can be done once."""
        body = as_series(expr, self.ring)
        with table_lock:
            if self._node.args:
                raise DomainError("this unknown is already defined; declare a new one with unknown()")
            name = shared_name(self._name, body._name)
            define(self._node, body_over(body, self.ring), _given(initial), explicit=True)
            self._name = name
        end_declarations()


def unknown(ring: Ring = QQ) -> Declared:
    """A series to be given its equation later by `define`: for systems that are built in loops."""
    node = Unknown(as_ring(ring))
    node.label = declaration()
    return Declared(node)


def define(node: Node, body: Node, given: _Given, explicit: bool) -> None:
    """Give an unknown its equation: node = body if explicit, else body = 0."""
    node.data = explicit, tuple((e, node.ring(given[e])) for e in sorted(given))
    node.args = (body,)


def _solutions(function: Callable[..., Any], initial: Any, ring: Ring | None, explicit: bool) -> Any:
    count = arity(function) or (len(initial) if _is_nested(initial) else 1)
    given = _given_each(initial, count)
    traced = trace(function, count, [value for terms in given for value in terms.values()], ring)
    if len(traced.bodies) != count:
        raise DomainError(
            f"the function takes {count} unknowns but returns {len(traced.bodies)} series; give as many"
        )
    following = [*traced.unknowns[1:], traced.unknowns[0]]
    for node, body, terms, other in zip(traced.unknowns, traced.bodies, given, following, strict=True):
        define(node, body if explicit else _joined(body, other), terms, explicit)
    if count > 1:
        for node, label in zip(traced.unknowns, parameter_names(function, count), strict=True):
            node.label = label  # type: ignore[attr-defined]
    solutions = tuple(Series(node, traced.name) for node in traced.unknowns)
    return solutions if traced.is_tuple else solutions[0]


def _joined(body: Node, following: Node) -> Node:
    """The same series, made to depend on the next unknown, and so on all: no implicit equation belongs to one."""
    return Sum(body.ring, (body, following), (body.ring.one, body.ring.zero))


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and hasattr(value, "__len__") and not isinstance(value, str)


def _is_nested(initial: Any) -> bool:
    return isinstance(initial, list | tuple) and any(item is None or _is_collection(item) for item in initial)


def _given(initial: Any) -> _Given:
    if initial is None:
        return {}
    if isinstance(initial, Mapping):
        return {as_exponent(e): value for e, value in initial.items()}
    if isinstance(initial, Series):
        raise TypeError("`initial` holds coefficients; pass a slice of the series, such as f[:2]")
    return dict(enumerate(initial)) if _is_collection(initial) else {0: initial}


def _given_each(initial: Any, count: int) -> list[_Given]:
    if initial is None:
        return [{} for _ in range(count)]
    if count == 1 and not _is_nested(initial):
        return [_given(initial)]
    if not isinstance(initial, list | tuple) or len(initial) != count:
        raise DomainError(
            f"`initial` needs one entry for each of the {count} unknowns: a list, a dict or None"
        )
    return [_given(item) for item in initial]
