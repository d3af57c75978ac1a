"""Expanding the formula that built a series at another point than 0."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import comb, factorial, inf
from typing import Any

from relaxed.definitions.composition import Compose, compose
from relaxed.errors import DomainError
from relaxed.expressions import rational, sources
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient, ScalarPower, Sum
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Convert, Derivative
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring, is_scalar
from relaxed.streams.tasks import Task, run


def is_infinite(at: Any) -> bool:
    return isinstance(at, float) and at == inf


def scalars_of(at: Any) -> list[Any]:
    """What a point asks of the ring."""
    if not is_scalar(at) and not is_infinite(at):
        raise TypeError(f"`at` is an element of the ring or math.inf, not a {type(at).__name__}")
    return [] if is_infinite(at) or (type(at) is int and at == 0) else [at]


def variable_at(at: Any, ring: Ring) -> Series:
    """x, as a series in the local variable t: x - at, or 1/x."""
    return series({-1: 1} if is_infinite(at) else {0: at, 1: 1}, ring)


def derivative_at_infinity(order: int, ring: Ring) -> list[Series]:
    """The factors of y, dy/dt, ... in a derivative of y in x = 1/t. They are Lah's numbers times powers of t."""
    lah = [comb(order - 1, j - 1) * factorial(order) // factorial(j) for j in range(1, order + 1)]
    return [series({order + j: (-1) ** order * c}, ring) for j, c in enumerate([int(not order), *lah])]


def is_arithmetic(node: Node) -> bool:
    if isinstance(node, Convert):
        return not node.args[0].ring.characteristic
    return isinstance(node, Sum | Product | Quotient | Power)


def arithmetic(node: Node, args: Sequence[Any], scalar: Callable[[Element], Element]) -> Any:
    """What an arithmetic node makes of other operands, given how to convert its scalars."""
    match node:
        case Sum():
            return sum(scalar(c) * arg for c, arg in zip(node.data, args, strict=True))
        case Product():
            return args[0] * args[1]
        case Quotient():
            return args[0] / args[1]
        case Power():
            return args[0] ** node.data[0]
    return args[0]


def expanded_at(f: Series, x: Series, unknowns: Mapping[Node, Series] | None = None) -> Series:
    """The formula of f, with x as a series in another variable, and some unknowns as other series in that one.

    Roots and functions take their usual branch.
    """
    ring, values = x.ring, dict(unknowns or {})

    def polynomial(terms: Mapping[Exponent, Element]) -> Series:
        return Series(compose(sources.polynomial(ring, {e: ring(c) for e, c in terms.items()}), x._node))

    def quotient(node: Node) -> Series | None:
        ratio = rational.as_ratio(node)
        return ratio and polynomial(ratio.numerator) / polynomial(ratio.denominator)

    def value(node: Node) -> Task[Series]:
        if node not in values:
            values[node] = yield from expanded(node)
        return values[node]

    def expanded(node: Node) -> Task[Series]:
        if is_arithmetic(node):
            args = []
            for arg in node.args:
                args.append((yield value(arg)))
            return arithmetic(node, args, ring)  # type: ignore[no-any-return]
        if isinstance(node, Function | ScalarPower):
            data = node.data if isinstance(node, Function) else tuple(map(ring, node.data))
            return Series(type(node)(ring, ((yield value(node.args[0]))._node,), data))
        if isinstance(node, Derivative):
            return (yield value(node.args[0])).derivative() / x.derivative()  # type: ignore[no-any-return]
        if isinstance(node, Compose) and node.args[0] not in (unknowns or ()):
            return expanded_at(Series(node.args[0]), (yield value(node.args[1])))
        if (found := quotient(node)) is not None:
            return found
        raise DomainError(
            "away from 0 a coefficient must be a formula in x, made of arithmetic and elementary "
            "functions; expand any other yourself, in a variable that vanishes at the point"
        )

    # With rounding, a rational function keeps the factors that it was written with.
    whole = quotient(f._node) if ring.is_exact else None
    return run(value(f._node)) if whole is None else whole
