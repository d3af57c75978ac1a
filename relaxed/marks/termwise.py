"""The nodes that apply one linear map of the marks to every term."""

from __future__ import annotations

from contextlib import suppress
from typing import ClassVar

from relaxed.definitions.symbols import Symbols
from relaxed.errors import SeriesError
from relaxed.expressions import algebra, forms, sources
from relaxed.expressions.arithmetic import plus, with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.marks.images import Images
from relaxed.rings import Element, Ring
from relaxed.rings.generated.operators import (
    Differentiation,
    Evaluation,
    Extraction,
    Integration,
    Operation,
    variables,
)
from relaxed.streams.leaves import Mapped
from relaxed.streams.marks import Marked
from relaxed.streams.stream import Stream


class OnMarks(Node):
    """A map of each coefficient into the same ring."""

    action: ClassVar[str]

    def operation(self) -> Operation:
        raise NotImplementedError

    def drop(self) -> int:
        """How far the total degree falls, in a series in several variables."""
        return 0

    def lower(self, ring: Ring, f: Form) -> Form:
        operation, drop = self.operation(), self.drop()
        stream: Stream
        if isinstance(ring, Symbols):
            stream = Mapped(ring, f.stream, lambda _, c: self._on_symbols(ring, operation, c))
        else:
            stream = Marked(ring, f.stream, operation, f.place(self.action))
        image = Form(stream, f.shift - drop * f.ram, f.ram)
        if drop > 0:
            image = forms.rebase(ring, image, max(image.shift, 0))
        return with_precision(image, plus(f.prec, -drop))

    def _on_symbols(self, ring: Symbols, operation: Operation, c: Element) -> Element:
        if isinstance(operation, Evaluation):
            return Images.evaluate(ring, operation, c)
        return ring.opaque(operation, c, self.action)

    def folded(self) -> Node:
        """This node, or the small rational function that it is. A term that fails is left to do so when read."""
        (f,) = self.args
        with suppress(SeriesError):
            if type(f) is sources.Polynomial:
                return self._of_polynomial(f)
            if ratio := algebra.small_ratio(f):
                return self._of_ratio(*ratio)
        return self

    def _of_polynomial(self, f: Node) -> Node:
        operation, drop = self.operation(), self.drop()
        return sources.polynomial(self.ring, {e - drop: operation(c) for e, c in f.data})

    def _of_ratio(self, top: Node, bottom: Node) -> Node:
        return self


class AtMarks(OnMarks):
    """data: (some marks, their values in the ring)."""

    action = "a substitution"

    def operation(self) -> Operation:
        return Evaluation(self.ring, dict(zip(*self.data, strict=True)))

    def _of_ratio(self, top: Node, bottom: Node) -> Node:
        # In a field, the first coefficient of the denominator may vanish.
        image = self._of_polynomial(bottom)
        is_kept = image.data and image.data[0][0] == bottom.data[0][0]
        return algebra.divide(self._of_polynomial(top), image) if is_kept else self


class MarkDerivative(OnMarks):
    """data: (a mark,)."""

    action = "a derivative"

    def operation(self) -> Operation:
        return Differentiation(self.ring, self.data[0])

    def drop(self) -> int:
        return self.data[0] in variables(self.ring)

    def _of_ratio(self, top: Node, bottom: Node) -> Node:
        rise, fall = (algebra.multiply(self._of_polynomial(f), g) for f, g in ((top, bottom), (bottom, top)))
        return algebra.divide(algebra.subtract(rise, fall), algebra.multiply(bottom, bottom))


class VariableIntegral(OnMarks):
    """data: (one of several variables,)."""

    action = "the integral"

    def operation(self) -> Operation:
        return Integration(self.ring, self.data[0])

    def drop(self) -> int:
        return -1


class MarkCoefficient(OnMarks):
    """data: (some marks, their exponents)."""

    action = "coefficient()"

    def operation(self) -> Operation:
        return Extraction(self.ring, dict(zip(*self.data, strict=True)))

    def drop(self) -> int:
        return sum(max(k, 0) for name, k in zip(*self.data, strict=True) if name in variables(self.ring))
