"""A composition as a sum of powers, for the layouts in which a product is more than one rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from relaxed.kernel.lifting import Kind
from relaxed.streams.composition import Composition
from relaxed.streams.lifting.rules import Head, Rules, Summand

Steps = Sequence[int]
Multiply = Callable[[Kind, int, Steps, Steps], Steps]


def composed(
    rules: Rules, multiply: Multiply, stream: Composition, f: Steps, g: Steps, length: int
) -> Iterator[int]:
    """With g = x^v u, f(g) is the sum of f[k] x^(k v) u^k: n / v online products for n terms.

    If the newest terms are left out, so is k = 1, and for v = 1 the first term of each power.
    """
    order, late = stream.order, int(stream.order == 1 and not stream.newest)

    def moved(steps: Steps, by: int, length: int) -> Steps:
        return [rules.sum(length, [(step, -by, rules.one, (1,))]) for step in steps]

    def repeated(step: int, length: int) -> int:
        return rules.sum(length, [(len(rules), 1, rules.one, (1,))], head=Head(step, 1))

    summands: list[list[Summand]] = [[] for _ in f]
    power = unit = moved(g, order, max(length - order - (not stream.newest), 0))
    for k in range(1, stream.count(length - late)):
        rest = length - k * order
        if k > 1:
            power = multiply(Kind.PRODUCT, rest, power, unit)
        if k > 1 or stream.newest:
            scalar = [repeated(step, rest - late) for step in moved(f, k, 1)]
            share = multiply(Kind.TERMWISE, rest - late, scalar, moved(power, 1, rest - 1) if late else power)
            for own, step in zip(summands, share, strict=True):
                own.append((step, k * order + late, rules.one, (1,)))
    for own, first in zip(summands, f, strict=True):
        yield rules.sum(length, own, head=Head(first, int(stream.newest)))
