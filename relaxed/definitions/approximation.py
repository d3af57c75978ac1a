"""First terms over RR and CC, by Newton's method from an approximate value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import gmpy2

from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings import CC, RR, Element, Ring
from relaxed.rings.linear import matrices
from relaxed.rings.scalars import magnitude
from relaxed.streams.tasks import Task

Point: TypeAlias = Sequence[Element]
Map: TypeAlias = Callable[[Point], Task[list[Element]]]

SLOWEST = 0.9
"""Newton's method is given up at a step that is longer than this part of the one before."""

QUADRATIC = 1 / 16
"""A step this much shorter than the last shows a simple root: at a multiple one they shrink by half at best."""

TRIAL_ROUNDS = 8
"""How many rounds of an iteration show whether a fixed point attracts."""


def is_float_field(ring: Ring) -> bool:
    return isinstance(ring, RR | CC)


def norm(point: Point) -> Any:
    return max(map(magnitude, point))


def distance(ring: Ring, a: Point, b: Point) -> Any:
    return norm(list(map(ring.sub, a, b)))


def _ratio(a: Any, b: Any) -> Any:
    return gmpy2.context().div(a, b)


def simple_root(ring: Any, function: Map, start: Point) -> Task[list[Element] | None]:
    """The root to which Newton's method contracts from `start`, unless it does not or the root is multiple."""
    point, last, is_simple = list(start), None, False
    small = Fraction(1, 1 << 2 * ring.bits // 5)
    while True:
        try:
            step = yield from _newton_step(ring, function, point)
        except (DomainError, NotInvertibleError):
            return None
        size, scale = norm(step), norm(point) or 1
        is_small = _ratio(size, scale) < small
        if last is None:
            is_simple = is_small
        elif _ratio(size, last) > SLOWEST:
            return point if is_simple and is_small else None
        elif _ratio(size, last) < QUADRATIC and _ratio(last, scale) >= small:
            is_simple = True
        moved = list(map(ring.sub, point, step))
        if moved == point or _ratio(size, norm(start) or 1) < small**8:
            return moved if is_simple else None
        point, last = moved, size


def _newton_step(ring: Any, function: Map, point: Point) -> Task[list[Element]]:
    """With differences for the derivatives, so that each step gains half the ring's bits."""
    values, columns = (yield from function(point)), []
    for j, c in enumerate(point):
        h = ring.div(ring(norm([c]) or norm(point) or 1), ring(1 << ring.bits // 2))
        beside = yield from function([*point[:j], ring.add(c, h), *point[j + 1 :]])
        columns.append([ring.div(ring.sub(a, b), h) for a, b in zip(beside, values, strict=True)])
    return [step for (step,) in matrices.solve(ring, matrices.transpose(columns), [[c] for c in values])]


def limit(ring: Any, phi: Map, iterate: Point) -> Task[list[Element] | None]:
    """The fixed point of phi that an iteration, which has come as far as `iterate`, is slowly approaching."""

    def motion(point: Point) -> Task[list[Element]]:
        return list(map(ring.sub, (yield from phi(point)), point))

    root = yield from simple_root(ring, motion, iterate)
    if root is None:
        return None
    nudge = ring.div(ring(norm(root) or 1), ring(1 << ring.bits // 3))
    point = start = [ring.add(c, nudge) for c in root]
    for _ in range(TRIAL_ROUNDS * len(root)):
        point = yield from phi(point)
    return root if distance(ring, point, root) < distance(ring, start, root) else None
