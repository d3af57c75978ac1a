"""Sums over divisors: a window of the Dirichlet product of two lists."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from math import isqrt
from operator import add, mul, sub
from typing import Any

from relaxed import kernel
from relaxed.kernel import integers
from relaxed.rings import QQ, ZZ, Element, Ring

SHORT_WINDOW = 64
"""A window of less than one part in this many of the terms does not repay turning them all into words."""

SAMPLE = 1024
"""So many terms tell whether a window has few distinct values."""


def convolve(
    ring: Ring,
    a: Sequence[Element],
    b: Sequence[Element],
    start: int,
    stop: int,
    minuend: Sequence[Element] | None = None,
) -> list[Element]:
    """For 0 < start <= n < stop, the sum of a[d] b[e] over d e = n; or the terms of `minuend` less those sums.

    Terms past the end of a or b count as 0.
    """
    is_long = kernel.available and SHORT_WINDOW * (stop - start) >= stop > SHORT_WINDOW
    if is_long and (terms := _in_words(ring, a[:stop], b[:stop], start, stop, minuend)) is not None:
        return terms
    plus, times = (add, mul) if ring in (ZZ, QQ) else (ring.add, ring.mul)
    terms = [ring.zero] * (stop - start)
    for small in range(1, isqrt(stop - 1) + 1):
        least, end = -(-start // small), -(-stop // small)
        for left, right, first in ((a, b, max(least, small)), (b, a, max(least, small + 1))):
            if first < end and small < len(left) and not ring.is_zero(c := left[small]):
                run = right[first:end]
                places = slice(small * first - start, max(0, small * (first + len(run)) - start), small)
                terms[places] = map(plus, terms[places], map(times, repeat(c), run))
    return terms if minuend is None else list(map(ring.sub, minuend, terms))


def _in_words(
    ring: Ring, a: Any, b: Any, start: int, stop: int, minuend: Sequence[Element] | None
) -> list[Element] | None:
    if ring.word_modulus:
        residues = integers.dirichlet_product(ring.word_modulus, a, b, start, stop) or ()
        return list(residues if minuend is None else map(ring.sub, minuend, residues))
    if ring is QQ and all(c.denominator == 1 for side in (a, b, minuend or ()) for c in side):
        a, b = ([c.numerator for c in side] for side in (a, b))
    elif ring is not ZZ:
        return None
    if (numbers := integers.dirichlet_product(0, a, b, start, stop)) is None:
        return None
    if minuend is not None:
        numbers = list(map(sub, map(int, minuend), numbers))
    # Most arithmetic functions take few values, and looking one up is quicker than making it.
    values, element = set(numbers[:SAMPLE]), type(ring.zero)
    if 4 * len(values) > SAMPLE:
        return list(map(element, numbers))
    return list(map({value: element(value) for value in set(numbers)}.__getitem__, numbers))
