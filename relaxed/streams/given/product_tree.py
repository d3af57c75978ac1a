"""The product of many polynomials."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any, TypeAlias

from relaxed import kernel
from relaxed.rings import Element, Ring
from relaxed.streams.schedule import Leaf
from relaxed.streams.tasks import Task, done

Factor: TypeAlias = Sequence[tuple[int, Element]]
"""The pairs (index, term) of a polynomial, by rising index."""

GROWTH = 2
"""The tree is run anew for a longer read, so it is run this many times longer each time."""


class ProductTree(Leaf):
    """n terms of a product of k polynomials over an exact ring, in O(M(n) log k) if their degrees sum to O(n).

    Partial products wait on a stack, and two of like length are merged. So each is freed once it has been used.
    """

    is_given = True

    def __init__(self, ring: Ring, factors: Sequence[Factor]) -> None:
        super().__init__(ring)
        self.factors = sorted(factors, key=lambda factor: factor[-1][0])
        self.degree = sum(factor[-1][0] for factor in factors)

    def extend(self, length: int) -> Task[None]:
        if (known := len(self.terms)) <= self.degree:
            self.terms.extend(self._product(min(max(length, GROWTH * known), self.degree + 1))[known:])
        if len(self.terms) > self.degree:
            self.factors = []
            self.pad(length)
        return done(None)

    def _product(self, length: int) -> Sequence[Element]:
        stack: list[Sequence[Element]] = []
        for factor in self.factors:
            top = self._dense(factor, length)
            while stack and len(stack[-1]) < 2 * len(top) - 1:
                top = self._times(stack.pop(), top, length)
            stack.append(top)
        while len(stack) > 1:
            stack.append(self._times(stack.pop(), stack.pop(), length))
        return stack[0]

    def _dense(self, factor: Factor, length: int) -> Sequence[Element]:
        terms: Any = array("Q", [0]) if self.ring.word_modulus else [self.ring.zero]
        terms *= min(factor[-1][0] + 1, length)
        for index, c in factor:
            if index < length:
                terms[index] = c
        return terms  # type: ignore[no-any-return]

    def _times(self, a: Sequence[Element], b: Sequence[Element], length: int) -> Sequence[Element]:
        length = min(length, len(a) + len(b) - 1)
        if self.native and (modulus := self.ring.word_modulus):
            return kernel.multiply(modulus, a, b, 0, length)
        return self.ring.multiply(a, b, 0, length)
