"""A ring that keeps apart the objects with 0, 1, 2, ... components."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.rings import Element, Ring, dense
from relaxed.rings.products.windows import windowed


class Counted(Ring):
    """base[u] / u^length, where u marks a component. An element lists its terms, with no trailing zero."""

    block_cutoff = 2

    def __init__(self, base: Ring, length: int) -> None:
        self.base, self.length = base, length
        self.characteristic, self.is_exact = base.characteristic, base.is_exact

    def convert(self, value: Any) -> Element:
        return value if isinstance(value, list) else dense.trim(self.base, [self.base(value)])

    def add(self, a: Element, b: Element) -> Element:
        return dense.trim(self.base, [*map(self.base.add, a, b), *a[len(b) :], *b[len(a) :]])

    def sub(self, a: Element, b: Element) -> Element:
        return self.add(a, list(map(self.base.neg, b)))

    def mul(self, a: Element, b: Element) -> Element:
        base = self.base
        if min(len(a), len(b)) == 1:
            (scale,), terms = sorted((a, b), key=len)
            return dense.trim(base, [base.mul(scale, c) for c in terms])
        return dense.trim(base, base.multiply(a, b, 0, min(len(a) + len(b), self.length)))

    def div(self, a: Element, b: Element) -> Element:
        """For a constant b."""
        divisor = b[0] if b else self.base.zero
        return dense.trim(self.base, [self.base.div(c, divisor) for c in a or [self.base.zero]])

    def adams(self, a: Element, k: int) -> Element:
        terms = [self.base.zero] * min(len(a) * k, self.length)
        terms[::k] = [self.base.adams(c, k) for c in a[: len(terms[::k])]]
        return dense.trim(self.base, terms)

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(self._product, a, b, start, stop, self.zero)

    def _product(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        """Kronecker substitution."""
        base, stride = self.base, max(1, max(map(len, a)) + max(map(len, b)) - 1)
        padding = [base.zero] * stride
        left, right = ([c for terms in side for c in terms + padding[len(terms) :]] for side in (a, b))
        packed = base.multiply(left, right, start * stride, stop * stride)
        kept = min(stride, self.length)
        return [dense.trim(base, packed[n : n + kept]) for n in range(0, len(packed), stride)]

    def size(self, a: Element) -> int:
        return sum(map(self.base.size, a or [self.base.zero]))
