"""The diagonal of a series in several variables."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import product, repeat
from math import ceil
from operator import mul, sub
from typing import Any

from relaxed.errors import DomainError
from relaxed.expressions import calculus, rational
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Lowering, Node
from relaxed.rings import Element, Ring
from relaxed.rings.generated.algebras import Terms
from relaxed.streams.leaves import Computed
from relaxed.streams.planner import fill
from relaxed.streams.schedule import Leaf
from relaxed.streams.stream import check_length
from relaxed.streams.tasks import Task, done


class Diagonal(Node):
    """The series of the coefficients of (x y ...)^n in its argument, whose ring stands on this one."""

    def expand(self, context: Lowering) -> Task[Form]:
        (f,) = self.args
        graded: Any = f.ring
        if context.is_inside(f):
            raise DomainError("an equation cannot hold the diagonal of its own unknown")
        if (ratio := rational.as_ratio(f)) is not None:
            top, bottom = ({e: c for part in side.values() for e, c in part.terms()} for side in ratio)
            return Form(_RationalDiagonal(self.ring, top, bottom))
        form = calculus.on_integers(graded, (yield from context.form(f)), "diagonal")
        count = len(graded.names)
        prec = None if form.prec is None else ceil(form.prec / count)
        return Form(_Picked(self.ring, form, count), prec=prec)


class _Picked(Computed):
    """Term n is one coefficient of the part of degree n * count."""

    def __init__(self, ring: Ring, f: Form, count: int) -> None:
        super().__init__(ring)
        self.f, self.count = f, count

    def fetch(self, length: int) -> Task[None]:
        yield from fill(self.f.stream, (length - 1) * self.count + 1 - self.f.shift)

    def term(self, n: int) -> Task[Element]:
        index = n * self.count - self.f.shift
        return done(self.ring.zero if index < 0 else self.f.stream.terms[index][(n,) * self.count])


class _RationalDiagonal(Leaf):
    """The diagonal of P / Q, with Q(0) = 1, from the recurrence that Q gives the coefficients in a cube.

    n terms in k variables take n^k steps for each monomial of Q, and the room of a few faces of the cube.
    """

    def __init__(self, ring: Ring, numerator: Terms, denominator: Terms) -> None:
        super().__init__(ring)
        self.numerator, self.denominator = numerator, denominator

    def extend(self, length: int) -> Task[None]:
        # Each cube is computed afresh, so it must be larger by a constant factor.
        side = max(length, len(self.terms) * 5 // 4)
        count = len(next(iter(self.denominator)))
        check_length(side ** max(1, count - 1))
        self.terms.extend(self._diagonal(side, count)[len(self.terms) :])
        return done(None)

    def _diagonal(self, side: int, count: int) -> list[Element]:
        """A row runs along the last variable, and is named by the other exponents."""
        ring = self.ring
        steps = [(e[:-1], e[-1], ring.neg(c)) for e, c in self.denominator.items() if 0 < max(e) < side]
        across = [step for step in steps if any(step[0])]
        along = [(shift, c) for head, shift, c in steps if not any(head)]
        given: dict[tuple[int, ...], list[Element]] = {}
        for e, c in self.numerator.items():
            if max(e) < side:
                given.setdefault(e[:-1], [ring.zero] * side)[e[-1]] = c
        strides = [side**i for i in reversed(range(count - 1))]
        memory = max((sum(map(mul, head, strides)) for head, _, _ in across), default=0)
        rows: dict[tuple[int, ...], list[Element]] = {}
        order: deque[tuple[int, ...]] = deque()
        found = []
        for head in product(range(side), repeat=count - 1):
            row = given.get(head) or [ring.zero] * side
            for back, shift, c in across:
                if (earlier := rows.get(tuple(map(sub, head, back)))) is not None:
                    row[shift:] = _plus_multiple(ring, row[shift:], c, earlier)
            _run_along(ring, row, along)
            rows[head] = row
            order.append(head)
            if len(order) > memory:
                del rows[order.popleft()]
            if len(set(head)) == 1:
                found.append(row[head[0]])
        return found if count > 1 else row


def _plus_multiple(ring: Ring, row: Sequence[Element], c: Element, other: Sequence[Element]) -> list[Element]:
    if c == ring.one:
        return list(map(ring.add, row, other))
    if c == ring.neg(ring.one):
        return list(map(ring.sub, row, other))
    return list(map(ring.add, row, map(ring.mul, repeat(c), other)))


def _run_along(ring: Ring, row: list[Element], steps: Sequence[tuple[int, Element]]) -> None:
    add, times = ring.add, ring.mul
    for n in range(len(row) if steps else 0):
        for shift, c in steps:
            if shift <= n:
                row[n] = add(row[n], times(c, row[n - shift]))
