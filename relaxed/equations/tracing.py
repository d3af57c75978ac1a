"""Calling a user's function on unknowns, to learn its equations and their ring."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple

from relaxed.definitions.solver import Unknown
from relaxed.errors import DomainError
from relaxed.expressions.node import Node
from relaxed.power_series.functions import as_series
from relaxed.power_series.operands import as_ring, shared_name
from relaxed.power_series.tracing import PENDING, carried, meet, meet_scalar
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring, is_scalar, ring_with
from relaxed.rings.generated.polynomial_elements import inexact_quotient

_inferring = ContextVar("inferring", default=False)


class Traced(NamedTuple):
    """What a function returned for some unknowns, which are not defined yet."""

    ring: Ring
    unknowns: list[Node]
    bodies: list[Node]
    name: str | None
    is_tuple: bool


def arity(function: Callable[..., Any]) -> int | None:
    """How many arguments a function requires, or None if it takes any number."""
    if not callable(function) or isinstance(function, Series):
        raise TypeError("an equation is given as a function of its unknowns, such as lambda A: 1 + x*A**2")
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return 1
    if any(p.kind is p.VAR_POSITIONAL for p in parameters):
        return None
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if not positional:
        raise TypeError("the function must take its unknowns as arguments, as in lambda A: 1 + x*A**2")
    return sum(p.default is p.empty for p in positional) or 1


def trace(
    function: Callable[..., Any], count: int, values: Iterable[Any] = (), ring: Ring | None = None
) -> Traced:
    """Call a function on `count` new unknowns, over `ring` or else that of its result and of some values.

    To infer the ring it is first called over one that gives way to any other.
    """
    if ring is not None:
        return _traced(_call(function, count, as_ring(ring)), ring)
    token = _inferring.set(True)
    try:
        ring = _ring_of(_call(function, count, PENDING)[1], PENDING)
    finally:
        _inferring.reset(token)
    for value in values:
        ring = meet_scalar(ring, value)
        if ring is PENDING and is_scalar(value) and not ring_with(None, value).is_exact:
            ring = ring_with(None, value)
    if ring is PENDING and not _inferring.get():
        ring = QQ
    while True:
        called = _call(function, count, ring)
        if (larger := _ring_of(called[1], ring)) == ring:
            return _traced(called, ring)
        ring = larger


def _call(function: Callable[..., Any], count: int, ring: Ring) -> tuple[list[Node], Sequence[Any], bool]:
    unknowns: list[Node] = [Unknown(ring) for _ in range(count)]
    token = inexact_quotient.set(_late_quotient)
    try:
        result = function(*map(Series, unknowns))
    finally:
        inexact_quotient.reset(token)
    if result is None or isinstance(result, bool):
        raise TypeError(f"the function returned {result}; it must return a series, as in A - 1 for A = 1")
    is_tuple = isinstance(result, tuple | list)
    return unknowns, result if is_tuple else [result], is_tuple


def _late_quotient(top: Any, bottom: Any) -> Any:
    """u / (u - 1) as a series, whose division waits for the factors that make it exact."""
    return as_series(top, ring_with(ring_with(None, top), bottom)) / bottom


def _ring_of(results: Sequence[Any], ring: Ring) -> Ring:
    for result in results:
        ring = meet(ring, result.ring) if isinstance(result, Series) else meet_scalar(ring, result)
    return ring


def _traced(called: tuple[list[Node], Sequence[Any], bool], ring: Ring) -> Traced:
    unknowns, results, is_tuple = called
    if not results:
        raise DomainError("the function returned no equation")
    bodies = [as_series(result, ring) for result in results]
    name = shared_name(*(body._name for body in bodies))
    return Traced(ring, unknowns, [body_over(body, ring) for body in bodies], name, is_tuple)


def body_over(body: Series, ring: Ring) -> Node:
    """One side of an equation, over the ring of its unknown."""
    if meet(ring, body.ring) != ring and ring is not PENDING:
        raise TypeError(
            f"the equation is over {body.ring} but its unknown is over {ring}; use the larger ring for both"
        )
    return carried(body._node, ring)
