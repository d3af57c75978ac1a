"""Values of the marks in a term that is still undetermined.

Giving marks values respects sums and products. So where an equation holds its newest term s both as itself and
at such values, as F + F(u=1) = g does, the same values in the equation give further ones: 2 s(1) = g(1).
"""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.definitions.symbols import Symbolic, Symbols, symbols_of
from relaxed.rings import Element, PolynomialRing, generators
from relaxed.rings.generated.operators import Evaluation, marks

MAX_MAPS = 12
MAX_BYTES = 1 << 10
"""Substitutions with more compositions than this, or with larger values, are taken to have no end of them."""


class Images:
    """The symbols that stand for other symbols at values of the marks. A map is given by the image of each mark."""

    def __init__(self, ring: Symbols) -> None:
        self.ring, self.names = ring, tuple(marks(ring.base))
        self.identity = [generators(ring.base)[name] for name in self.names]
        self.maps: list[list[Element]] = []
        self.origins: dict[int, tuple[int, list[Element]]] = {}

    @classmethod
    def evaluate(cls, ring: Symbols, operation: Evaluation, a: Element) -> Element:
        if not isinstance(a, Symbolic) or symbols_of(a) & ring.reciprocals.keys() or not _is_total(operation):
            return ring.opaque(operation, a)
        images = ring.consequences = ring.consequences if isinstance(ring.consequences, cls) else cls(ring)
        values = list(map(operation, images.identity))
        if values not in images.maps:
            images.maps.append(values)
        return images._image(values, a)

    def __call__(self, conditions: Sequence[Element]) -> list[Element]:
        """What else vanishes if the conditions do."""
        maps = list(self.maps)
        for inner in maps:
            if len(maps) > MAX_MAPS or max(map(self.ring.base.size, inner)) > MAX_BYTES:
                return []
            for outer in self.maps:
                if (both := list(map(self._operation(outer), inner))) not in maps:
                    maps.append(both)
        return [self._image(values, c) for values in maps for c in conditions if isinstance(c, Symbolic)]

    def _operation(self, values: Sequence[Element]) -> Evaluation:
        return Evaluation(self.ring.base, dict(zip(self.names, values, strict=True)))

    def _image(self, values: list[Element], a: Symbolic) -> Element:
        ring, operation = self.ring, self._operation(values)
        total = ring.zero
        for monomial, c in a.terms.items():
            term = operation(c)
            for symbol, power in monomial:
                origin, inner = self.origins.get(symbol, (symbol, self.identity))
                term = ring.mul(term, ring.power(self._symbol(origin, list(map(operation, inner))), power))
            total = ring.add(total, term)
        return total

    def _symbol(self, origin: int, values: list[Element]) -> Element:
        if values == self.identity:
            return self.ring.symbol(origin)
        number = next((n for n, known in self.origins.items() if known == (origin, values)), None)
        if number is None:
            number = self.ring.fresh()
            self.origins[number] = origin, values
        return self.ring.symbol(number)


def _is_total(operation: Evaluation) -> bool:
    """Whether every element has an exact value there: no mark that can be inverted goes to a non-unit."""
    ring = operation.ring
    for name, value in operation.values.items():
        storey = marks(ring)[name]
        if not isinstance(storey, PolynomialRing) or (storey.laurent and not ring.is_unit(value)):
            return False
    return bool(ring.is_exact)
