"""The diagonal of a series in several variables."""

from __future__ import annotations

from math import ceil
from typing import Any

from relaxed.errors import DomainError
from relaxed.expressions import calculus, rational
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Lowering, Node
from relaxed.rings import Element, Ring
from relaxed.rings.boxes import diagonal_terms
from relaxed.rings.generated.algebras import Terms
from relaxed.streams.leaves import Computed
from relaxed.streams.planning.planner import fill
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
    """The diagonal of P / Q, where Q has the constant term 1."""

    def __init__(self, ring: Ring, numerator: Terms, denominator: Terms) -> None:
        super().__init__(ring)
        self.numerator, self.denominator = numerator, denominator

    def extend(self, length: int) -> Task[None]:
        # Each cube is computed afresh, so it must be larger by a constant factor.
        side = max(length, len(self.terms) * 5 // 4)
        check_length(side ** (len(next(iter(self.denominator))) - 1))
        self.terms.extend(
            diagonal_terms(self.ring, self.numerator, self.denominator, side)[len(self.terms) :]
        )
        return done(None)
