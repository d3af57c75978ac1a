"""Powers whose exponent is an element of the ring, or a series."""

from __future__ import annotations

from relaxed.expressions import algebra, sources
from relaxed.expressions.arithmetic import Function, ScalarPower
from relaxed.expressions.node import Node
from relaxed.power_series.operands import as_exponent
from relaxed.rings import Element, rational_value


def scalar_power(base: Node, exponent: Element) -> Node:
    if (number := rational_value(base.ring, exponent)) is not None and base.ring.is_exact:
        return algebra.power(base, as_exponent(number))
    return ScalarPower(base.ring, (base,), (exponent,))


def series_power(base: Node, exponent: Node) -> Node:
    """exp(exponent * log(base)), unless the exponent is a constant."""
    ring = base.ring
    if (
        type(exponent) is sources.Polynomial
        and all(e == 0 for e, _ in exponent.data)
        and not ring.characteristic
    ):
        return scalar_power(base, dict(exponent.data).get(0, ring.zero))
    return Function(ring, (algebra.multiply(exponent, Function(ring, (base,), ("log",))),), ("exp",))
