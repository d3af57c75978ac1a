"""Weights: polynomials in the index of a term, as tuples of ring elements, constant first. Zero is ()."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import starmap, zip_longest
from typing import TypeAlias

from relaxed import schemes
from relaxed.rings import QQ, ZZ, Element, Ring, dense

Weight: TypeAlias = tuple[Element, ...]


def weight(ring: Ring, *coefficients: int) -> Weight:
    return trimmed(ring, map(ring, coefficients))


def trimmed(ring: Ring, coefficients: Iterable[Element]) -> Weight:
    return tuple(dense.trim(ring, list(coefficients)))


def is_one(ring: Ring, w: Weight) -> bool:
    return len(w) == 1 and bool(w[0] == ring.one)


def value(ring: Ring, w: Weight, index: int) -> Element:
    if len(w) < 2:
        return w[0] if w else ring.zero
    return schemes.horner(ring.add, ring.mul, w, ring(index))


def evaluator(ring: Ring, w: Weight) -> Callable[[int], Element]:
    """`value` for one weight. Small integer weights over ZZ and QQ stay out of GMP, which is slow on them."""
    if len(w) < 2 or ring not in (ZZ, QQ) or any(c.denominator != 1 for c in w):
        return partial(value, ring, w)
    falling, convert = [int(c) for c in reversed(w)], type(ring.zero)

    def integer_value(index: int) -> Element:
        total = 0
        for coefficient in falling:
            total = total * index + coefficient
        return convert(total)

    return integer_value


def add(ring: Ring, v: Weight, w: Weight) -> Weight:
    return trimmed(ring, starmap(ring.add, zip_longest(v, w, fillvalue=ring.zero)))


def negate(ring: Ring, w: Weight) -> Weight:
    return tuple(map(ring.neg, w))


def multiply(ring: Ring, v: Weight, w: Weight) -> Weight:
    if is_one(ring, v):
        return w
    if is_one(ring, w):
        return v
    product = [ring.zero] * (len(v) + len(w) - 1)
    for i, a in enumerate(v):
        for j, b in enumerate(w):
            product[i + j] = ring.add(product[i + j], ring.mul(a, b))
    return trimmed(ring, product)


def translate(ring: Ring, w: Weight, step: int) -> Weight:
    """The weight n -> w(n + step)."""
    if len(w) < 2 or step == 0:
        return w
    return tuple(dense.translate(ring, w, ring(step)))
