"""The nodes that apply one linear map of the marks to every term."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, ClassVar

from relaxed.definitions.symbols import Symbols
from relaxed.errors import SeriesError
from relaxed.expressions import forms, sources
from relaxed.expressions.arithmetic import plus, with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.rings import Ring
from relaxed.rings.generated.operators import Differentiation, Evaluation, Extraction, Operation, variables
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

    def lower(self, ring: Ring, *argument: Any) -> Form:
        f: Form = argument[0]
        operation, drop = self.operation(), self.drop()
        stream: Stream
        if isinstance(ring, Symbols):
            stream = Mapped(ring, f.stream, lambda _, c: ring.opaque(operation, c))
        else:
            stream = Marked(ring, f.stream, operation, f.place(self.action))
        image = Form(stream, f.shift - drop * f.ram, f.ram)
        if drop:
            image = forms.rebase(ring, image, max(image.shift, 0))
        return with_precision(image, plus(f.prec, -drop))

    def folded(self) -> Node:
        """This node, or the polynomial that it is. A term that fails is left to do so when it is read."""
        (f,), operation, drop = self.args, self.operation(), self.drop()
        if type(f) is sources.Polynomial:
            with suppress(SeriesError):
                return sources.polynomial(self.ring, {e - drop: operation(c) for e, c in f.data})
        return self


class AtMarks(OnMarks):
    """data: (some marks, their values in the ring)."""

    action = "a substitution"

    def operation(self) -> Operation:
        return Evaluation(self.ring, dict(zip(*self.data, strict=True)))


class MarkDerivative(OnMarks):
    """data: (a mark,)."""

    action = "a derivative"

    def operation(self) -> Operation:
        return Differentiation(self.ring, self.data[0])

    def drop(self) -> int:
        return self.data[0] in variables(self.ring)


class MarkCoefficient(OnMarks):
    """data: (some marks, their exponents)."""

    action = "coefficient()"

    def operation(self) -> Operation:
        return Extraction(self.ring, dict(zip(*self.data, strict=True)))

    def drop(self) -> int:
        return sum(max(k, 0) for name, k in zip(*self.data, strict=True) if name in variables(self.ring))
