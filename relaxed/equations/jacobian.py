"""The values and the Jacobian of a traced function, at a vector of polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from relaxed.definitions.composition import Compose, compose
from relaxed.errors import DomainError
from relaxed.expressions import algebra, reading, sources
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient, ScalarPower, Sum
from relaxed.expressions.node import Node, walk
from relaxed.power_series.truncation import Setting
from relaxed.power_series.type import Series
from relaxed.rings import Element
from relaxed.truncated.polynomials import PolyMatrix

Gradient = dict[int, Node]
"""The partial derivatives that are not zero, by the position of the unknown."""


class VectorField:
    """Expressions in x and some unknowns, differentiated once by the chain rule and evaluated many times."""

    def __init__(self, setting: Setting, unknowns: Sequence[Node], slopes: Sequence[Node]) -> None:
        self._setting, self._unknowns, self._slopes = setting, unknowns, slopes
        ring = setting.ring
        self._gradients: dict[Node, Gradient] = {
            unknown: {j: sources.constant(ring, ring.one)} for j, unknown in enumerate(unknowns)
        }
        nodes = list(walk(*slopes))
        for node in nodes:
            if self._depends(node) and not node.is_unknown:
                self._gradients[node] = self._gradient(node)
        # An unknown of the user's own comes before its definition in the walk.
        if any(node.is_unknown and self._depends(node) for node in nodes):
            raise _not_pointwise()
        zero = sources.constant(ring, ring.zero)
        self._partials = [
            self._gradients.get(f, {}).get(j, zero) for f in slopes for j in range(len(unknowns))
        ]

    def values(self, y: PolyMatrix, length: int) -> PolyMatrix:
        return self._evaluate(self._slopes, 1, y, length)

    def jacobian(self, y: PolyMatrix, length: int) -> PolyMatrix:
        return self._evaluate(self._partials, len(self._unknowns), y, length)

    def check_analytic(self, start: PolyMatrix) -> None:
        """Newton's iteration doubles the precision only if no step of the expressions makes a pole."""
        images = self._images(self._slopes, start)
        for node in self._gradients:
            operands = [images.get(arg, arg) for arg in node.args] if node in images else []
            divides = type(node) is Quotient or (type(node) is Power and not _is_natural(node.data[0]))
            if any(reading.terms(f, 0) for f in operands) or (divides and not reading.terms(operands[-1], 1)):
                raise DomainError(
                    "the zealous methods need a right-hand side with no pole or branch point at the initial "
                    'values; use method="relaxed"'
                )

    def _depends(self, node: Node) -> bool:
        return any(arg in self._gradients for arg in node.args)

    def _gradient(self, node: Node) -> Gradient:
        ring = node.ring
        terms: dict[int, list[tuple[Element, Node]]] = {}
        for position, arg in enumerate(node.args):
            if arg in self._gradients:
                if arg.ring != ring:
                    raise _not_pointwise()
                slope = _partial(node, position)
                for j, inner in self._gradients[arg].items():
                    terms.setdefault(j, []).append((ring.one, algebra.multiply(slope, inner)))
        return {j: algebra.linear(ring, *parts) for j, parts in terms.items()}

    def _images(self, roots: Sequence[Node], y: PolyMatrix) -> dict[Node, Node]:
        """The nodes that depend on the unknowns, built again on polynomials."""
        images = {u: sources.from_vector(y.ring, y.entry_data(i, 0)) for i, u in enumerate(self._unknowns)}
        for node in walk(*roots):
            if any(arg in images for arg in node.args):
                images[node] = type(node)(node.ring, tuple(images.get(a, a) for a in node.args), node.data)
        return images

    def _evaluate(self, roots: Sequence[Node], columns: int, y: PolyMatrix, length: int) -> PolyMatrix:
        images = self._images(roots, y)
        entries = [Series(images.get(root, root)) for root in roots]
        rows = [entries[i : i + columns] for i in range(0, len(entries), columns)]
        return self._setting.matrix(rows, length, "the right-hand side")


def _is_natural(exponent: int | Fraction) -> bool:
    return exponent > 0 and exponent.denominator == 1


def _not_pointwise() -> DomainError:
    return DomainError(
        "the zealous methods need a right-hand side made of arithmetic on x and the unknowns and of functions "
        'of them, with no derivative, integral, substitution or equation of an unknown; use method="relaxed"'
    )


def _partial(node: Node, position: int) -> Node:
    """The derivative of a node in one of its arguments."""
    ring, u = node.ring, node.args[position]
    match node:
        case Sum():
            return sources.constant(ring, node.data[position])
        case Product():
            return node.args[1 - position]
        case Quotient():
            top = sources.constant(ring, ring.one) if position == 0 else algebra.scale(ring(-1), node)
            return algebra.divide(top, node.args[1])
        case Power(data=(e,)) if _is_natural(e):
            return algebra.scale(ring(e), algebra.power(u, e - 1))
        case Power(data=(e,)) | ScalarPower(data=(e,)):
            return algebra.scale(ring(e), algebra.divide(node, u))
        case Function(data=(name,)):
            return _function_slope(name, Series(u), Series(node))._node
        case Compose() if position == 1:
            return compose(algebra.derivative(node.args[0]), u)
    raise _not_pointwise()


def _function_slope(name: str, u: Series, value: Series) -> Series:
    """The derivative of an elementary function at u, where it has the given value."""

    def applied(function: str, f: Series = u) -> Series:
        return Series(Function(f.ring, (f._node,), (function,)))

    sign, suffix = (1, "h") if name.endswith("h") else (-1, "")
    match name.removesuffix("h"):
        case "exp":
            return value
        case "log":
            return 1 / u
        case "sin":
            return applied("cos" + suffix)
        case "cos":
            return sign * applied("sin" + suffix)
        case "tan":
            return 1 - sign * value**2
        case "atan":
            return 1 / (1 - sign * u**2)
        case "asin":
            # On a branch cut, the principal root of 1 ∓ u^2 may have the other sign.
            return 1 / applied("cos" + suffix, value)
        case "acos":
            return sign / applied("sin" + suffix, value)
        case "lambertw":
            return 1 / (u + applied("exp", value))
    raise _not_pointwise()
