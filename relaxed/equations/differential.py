"""Ordinary differential equations given by their right-hand side."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from relaxed.equations import methods, points
from relaxed.equations.functional import define
from relaxed.equations.jacobian import VectorField
from relaxed.equations.tracing import Traced, arity, trace
from relaxed.errors import DomainError
from relaxed.expressions import algebra, sources
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Integral
from relaxed.power_series.functions import series
from relaxed.power_series.truncation import Setting, as_list, as_precision, within_memory
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring
from relaxed.truncated.linear import System
from relaxed.truncated.nonlinear import solve_nonlinear
from relaxed.truncated.polynomials import PolyMatrix

TANGENT_SOLVERS: dict[str, Callable[[System], PolyMatrix]] = {
    "newton": System.newton,
    "dac": System.substitute,
    "naive": lambda system: system.substitute(system.prec),
}


def ode(
    rhs: Callable[..., Any],
    initial: Sequence[Any],
    *,
    at: Any = 0,
    ring: Ring | None = None,
    prec: int | None = None,
    method: str = "auto",
) -> Any:
    """The solution of y^(r) = rhs(y, y', ..., y^(r-1)), or of a first-order system if rhs returns a tuple.

    `initial` holds y(0), y'(0), ..., or one value for each unknown. Without `prec` the answer is lazy. With
    it, "newton", "dac" and "naive" linearise the equation, and solve each linear one by that method.
    With `at`, the values are those at that point, and the answer is a series in x - at, or in 1/x at `math.inf`.
    """
    methods.check_method(method, prec, methods.GENERAL, "ode")
    values = as_list(initial, "initial")
    if (count := arity(rhs)) not in (None, len(values)) or not values:
        raise DomainError(
            f"initial needs one value for each argument of the function: {count or 'some'}, not {len(values)}"
        )
    traced = _moved(trace(rhs, len(values), [*values, *points.scalars_of(at)], ring), at)
    setting = Setting(traced.ring, traced.ring, traced.name).in_one_variable("ode")
    values = [setting.scalar(c, "initial") for c in values]
    if prec is not None:
        prec = as_precision(prec, len(values))
        methods.check_divisions(setting.ring, prec)
    if prec is None or method in methods.LAZY:
        integrate(traced.unknowns, _slopes(traced), values)
        wanted = traced.unknowns if traced.is_tuple else traced.unknowns[:1]
        solutions = [setting.evaluated(Series(node, traced.name), prec) for node in wanted]
    else:
        if method == "newton" and (wider := setting.widened().working) != setting.ring:
            traced = _moved(trace(rhs, len(values), values, wider), at)
        found = _linearised(traced, values, prec, TANGENT_SOLVERS[method])
        solutions = [f for (f,) in setting.results(found, prec)]
    return tuple(solutions) if traced.is_tuple else solutions[0]


def integrate(unknowns: Sequence[Node], slopes: Sequence[Node], values: Sequence[Element]) -> None:
    """Define each unknown as its value at 0 plus the integral of its slope."""
    for node, slope, value in zip(unknowns, slopes, values, strict=True):
        body = algebra.add(sources.constant(node.ring, value), Integral(node.ring, (slope,)))
        define(node, body, {0: value}, explicit=True)


def _moved(traced: Traced, at: Any) -> Traced:
    """The equation in the local variable of a point."""
    if at == 0:
        return traced
    ring, x = traced.ring, points.variable_at(at, traced.ring)
    images = local = [Series(node) for node in traced.unknowns]
    rest, lead = series([], ring), series([1], ring)
    if points.is_infinite(at):
        # The derivatives in x, by those in 1/x.
        order = 1 if traced.is_tuple else len(local)
        factors = [points.derivative_at_infinity(k, ring) for k in range(order + 1)]
        lead = factors[-1].pop()
        if not traced.is_tuple:
            *images, rest = (sum(map(operator.mul, row, local), rest) for row in factors)
    given = dict(zip(traced.unknowns, images, strict=True))
    bodies = (points.expanded_at(Series(body), x, given) for body in traced.bodies)
    return traced._replace(
        bodies=[((body - rest) / lead if points.is_infinite(at) else body)._node for body in bodies]
    )


def _slopes(traced: Traced) -> list[Node]:
    slopes = traced.bodies if traced.is_tuple else [*traced.unknowns[1:], *traced.bodies]
    if len(slopes) != len(traced.unknowns):
        raise DomainError(
            f"a system returns one derivative for each unknown: {len(traced.unknowns)}, not {len(slopes)}"
        )
    return slopes


def _linearised(
    traced: Traced, values: Sequence[Element], prec: int, solve: Callable[[System], PolyMatrix]
) -> PolyMatrix:
    """The column of the unknowns that the user wants."""
    ring = traced.ring
    field = VectorField(Setting(ring, ring, traced.name), traced.unknowns, _slopes(traced))
    start = PolyMatrix.constant(ring, [[ring(c)] for c in values])
    field.check_analytic(start)
    # The highest derivative, integrated, gives y from the fewest terms of the right-hand side.
    lost = 0 if traced.is_tuple else len(values) - 1
    iteration = partial(solve_nonlinear, field.values, field.jacobian, start, solve=solve)
    found = within_memory(ring, iteration, max(prec - lost, 1))
    if lost:
        found = found.row(lost)
        for j in reversed(range(lost)):
            found = start.row(j).extended(1, found.window(0, prec - j - 1).integrated(1))
    return found
