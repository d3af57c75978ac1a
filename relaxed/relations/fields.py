"""The algebraic parts of an expression as elements of function fields, for its differential equations."""

from __future__ import annotations

from fractions import Fraction

from relaxed.expressions import algebra, sources
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient, Sum
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Integral
from relaxed.relations.algebraic import Elimination
from relaxed.relations.function_fields import FunctionField
from relaxed.rings import ZZ
from relaxed.rings.linear.univariate import Meter, Ratio, RationalFunctions

_INVERSES = {"atan": (1, -1), "atanh": (-1, -1), "asin": (-1, Fraction(-1, 2)), "asinh": (1, Fraction(-1, 2))}
"""(s, e) for a function with the derivative (1 + s x^2)^e."""


class Fields(Elimination):
    """It also knows the series that are not algebraic, but whose derivative or logarithmic derivative is."""

    def __init__(self, p: int, meter: Meter) -> None:
        super().__init__(p, meter)
        self.field = RationalFunctions(p, meter)

    def in_field(self, node: Node) -> tuple[FunctionField, list[Ratio]]:
        """A field that holds an algebraic node, and the node as its element."""
        base = self.field
        value = self.value(node)
        if len(variables := self.variables(value)) > 1:
            field = FunctionField(base, self.minimal(node))
            return field, field.y
        variable = min(variables, default=0)
        trivial = [base.zero.top, base.one.top]
        field = FunctionField(base, self.minimal(self.nodes[variable]) if variables else trivial)
        parts = self.ring.by_powers(variable, *value)
        return field, field.quotient(*(field.reduced(list(map(base.of, part))) for part in parts))

    def rational(self, node: Node) -> Ratio | None:
        if self.variables_of(node) != set():
            return None
        top, bottom = self.ring.by_powers(0, *self.value(node))
        return self.field.of(top[0], bottom[0]) if top else self.field.zero

    def rational_factor(self, node: Node) -> tuple[Ratio, Node] | None:
        """A product or quotient as a rational function times a node."""
        a, b = node.args
        if (factor := self.rational(b)) is not None:
            return (factor if isinstance(node, Product) else self.field.one / factor), a
        if isinstance(node, Product) and (factor := self.rational(a)) is not None:
            return factor, b
        return None

    def slope(self, node: Node) -> Node | None:
        """f', as an algebraic node."""
        ring, found = node.ring, None
        with self.deeper():
            self.meter.spend(20_000)
            match node:
                case _ if self.variables_of(node) is not None:
                    found = algebra.derivative(node)
                case Integral(args=(f,)):
                    found = f
                case Sum() if all(slopes := tuple(map(self.slope, node.args))):
                    found = Sum(ring, slopes, node.data)  # type: ignore[arg-type]
                case Function(args=(f,), data=("log",)):
                    found = self.growth(f)
                case Function(args=(f,), data=(name,)) if name in _INVERSES:
                    sign, exponent = _INVERSES[name]
                    one = sources.constant(ring, ring.one)
                    base = Sum(ring, (one, Product(ring, (f, f))), (ring.one, ring(sign)))
                    found = Product(ring, (algebra.derivative(f), Power(ring, (base,), (exponent,))))
                case Product() | Quotient() if (split := self.rational_factor(node)) and not split[0].theta():
                    if slope := self.slope(split[1]):
                        found = type(node)(
                            ring, tuple(slope if arg is split[1] else arg for arg in node.args)
                        )
        return found if found and self.variables_of(found) is not None else None

    def growth(self, node: Node) -> Node | None:
        """f' / f, as an algebraic node."""
        ring, parts = node.ring, []
        with self.deeper():
            self.meter.spend(20_000)
            match node:
                case Function(args=(f,), data=("exp",)):
                    return self.slope(f)
                case Product() | Quotient():
                    parts = [(1, node.args[0]), (1 if isinstance(node, Product) else -1, node.args[1])]
                case Power(args=(f,), data=(e,)) if not ring.is_zero(ring(e.denominator)) and ring is not ZZ:
                    parts = [(e, f)]
                case Sum(args=(f,)):
                    parts = [(1, f)]
                case _ if self.variables_of(node) is not None and self.rational(node) is not self.field.zero:
                    return Quotient(ring, (algebra.derivative(node), node))
            if parts and all(rates := tuple(self.growth(f) for _, f in parts)):
                return Sum(ring, rates, tuple(ring(e) for e, _ in parts))  # type: ignore[arg-type]
        return None
