"""The step that acts on the marks of each term."""

from __future__ import annotations

from relaxed.errors import SeriesError
from relaxed.rings import Element, Ring
from relaxed.rings.generated.operators import Operation
from relaxed.streams.schedule import Step
from relaxed.streams.steps import Place, Rule
from relaxed.streams.stream import Edge, Stream


class Marked(Step):
    """operation(source[n]). A ring with marks never runs in the kernel, so it has no instruction."""

    def __init__(self, ring: Ring, source: Stream, operation: Operation, place: Place | None = None) -> None:
        super().__init__(ring)
        self.source, self.operation, self.place = source, operation, place or Place("a substitution")
        self.edges = (Edge(source),)

    def rule(self) -> Rule:
        terms, operation = self.source.terms, self.operation

        def term(n: int) -> Element:
            try:
                return operation(terms[n])
            except SeriesError as error:
                raise self.place.failure(type(error), error, n) from None

        return term
