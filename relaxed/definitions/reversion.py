"""The inverse of a form under composition."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from relaxed.definitions.system import attempt
from relaxed.errors import DomainError, LimitError, NotInvertibleError, PrecisionError, SeriesError
from relaxed.expressions import calculus, first_terms, forms, powers
from relaxed.expressions.forms import Form
from relaxed.rings import QQ, ZZ, Element, Ring
from relaxed.rings.scalars import brief
from relaxed.streams.composition import Composition
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning import planner
from relaxed.streams.schedule import Leaf
from relaxed.streams.steps import Linear, Part, Progression, Termwise
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task
from relaxed.truncated.composition import revert


def leading(ring: Ring, f: Form) -> Task[Form]:
    """f from its first term on, which is checked to be c x^v with c a unit and v not 0."""
    if f.is_zero and f.prec is None:
        raise DomainError("the zero series has no inverse under composition", 1)
    if f.prec is not None and f.prec <= 1 and not (yield from first_terms.split(ring, f, f.ram))[0]:
        raise PrecisionError("revert needs the coefficient of x, which is unknown; give more terms", 1)
    f = yield from first_terms.leading(ring, f, "the series to revert")
    if not f.shift:
        raise DomainError("revert needs a series that does not start with a constant; revert f - f[0]", 0)
    if not ring.is_unit(c := f.stream.terms[0]):
        raise NotInvertibleError(
            f"revert must divide by the first coefficient, {brief(ring.format(c))}, which is no unit of {ring}; "
            "work over a field, such as QQ",
            f.order,
        )
    return f


def inverse(ring: Ring, f: Form) -> Task[Form]:
    """The g with f(g) = x, or f(g) = 1/x if f has a pole, where f is as `leading` gives it.

    Write f = c F(x^(1/r)) with F = t^v + ..., and let R be the inverse of F^(1/v). Then g = R((x/c)^(1/v))^r.
    """
    c, v, r = f.stream.terms[0], f.shift, f.ram
    if v == r == 1:
        return _of_simple_zero(ring, f.stream, ring.div(ring.one, c))._replace(prec=f.prec)
    if v == r and not ring.is_unit(ring(r)):
        # The grid may be finer than the terms are, and then no root need be taken.
        whole = yield from first_terms.leading(ring, calculus.on_integers(ring, f, "revert"), "the series")
        return forms.refine(ring, (yield from inverse(ring, whole)), r)
    scale = c if v < 0 else ring.div(ring.one, c)
    if v != r:
        _check_root(ring, scale, c, abs(v))
    unit = yield from first_terms.leading(ring, forms.scale(ring, ring.div(ring.one, c), Form(f.stream)), "f")
    if v != 1:
        unit = yield from powers.rational_power(ring, unit, Fraction(1, v))
    power = yield from powers.natural_power(ring, _of_simple_zero(ring, unit.stream, ring.one), r)
    g = Form(power.stream, power.shift, abs(v))
    if not ring._is_one(scale):
        g = yield from calculus.rescale(ring, g, scale)
    return g._replace(prec=None if f.prec is None else forms.exponent(r + f.count(f.prec), abs(v)))


def of_known(ring: Ring, f: Form, solve: Callable[[], Task[Form | None]], is_defined: bool) -> Task[Form]:
    """The same for an exact f = c x + ... that calls no user's code. `solve` may give it from f's definition."""
    stream = _Inverse(ring, f.stream, solve, TUNING.sample if is_defined else TUNING.shortest)
    if ring is ZZ or ring is QQ:
        return Form(stream, 1, prec=f.prec)
    source = yield from stream.choose()
    return Form(stream if stream.is_solved else source, 1, prec=f.prec)


class _Inverse(Leaf):
    """The inverse of x unit, over x. Wherever its equation fails, the general way takes over and raises the error.

    Until one of those is chosen, fewer than `short` terms come from Newton's method, which needs no setting up.
    """

    def __init__(self, ring: Ring, unit: Stream, solve: Callable[[], Task[Form | None]], short: int) -> None:
        super().__init__(ring)
        self.unit, self.solve, self.short = unit, solve, short
        self.source: Stream | None = None
        self.is_solved = False

    def delegate(self) -> tuple[Stream, int] | None:
        return (self.source, 0) if self.source else None

    def choose(self) -> Task[Stream]:
        if self.source is None:
            solved = yield from attempt(self.solve())
            self.is_solved = solved is not None
            self.source = forms.rebase(self.ring, solved, 1).stream if solved else self._general()
        return self.source

    def _general(self) -> Stream:
        return _of_simple_zero(self.ring, self.unit, self.ring.div(self.ring.one, self.unit.terms[0])).stream

    def extend(self, length: int) -> Task[None]:
        if self.source is None and self._is_short(length):
            yield from self.unit.require(length)
            f = [self.ring.zero, *self.unit.vector(0, length)]
            self.restore(revert(self.ring, f, length + 1, head=[self.ring.zero, *self.terms])[1:])
            # Past its sample, the planner looks for the rules.
            if length < TUNING.sample:
                return
        source = yield from self.choose()
        if len(self.terms) >= length:
            return
        try:
            yield from planner.fill(source, length)
        except SeriesError as error:
            if not self.is_solved or isinstance(error, LimitError):
                raise
            self.source, self.is_solved = self._general(), False
            yield from planner.fill(source := self.source, length)
        self.terms.extend(source.vector(len(self.terms), length))

    def _is_short(self, length: int) -> bool:
        """Each step of Newton's method is a whole composition, so it serves no creeping, and no long read's sample."""
        return 3 * len(self.terms) // 2 < length < self.short and length != TUNING.sample


def _check_root(ring: Ring, scale: Element, c: Element, degree: int) -> None:
    try:
        ring.root(scale, degree)
    except DomainError as error:
        raise DomainError(
            f"revert needs a root of the first coefficient, but {error}; or revert f / c, with "
            f"c = {brief(ring.format(c))}, whose inverse is a series in x / c (in c x for a pole)"
        ) from None


def _of_simple_zero(ring: Ring, unit: Stream, first: Element) -> Form:
    """The inverse r of f = x unit, with r[1] = first. Term n of f(r) = x reads f[1] r[n] + f[n] r[1]^n + ... = 0."""
    f = forms.rebase(ring, Form(unit, 1), 0).stream
    r = Linear(ring, [ring.zero, first])
    newest = Termwise(ring, f, Progression(ring, ring.one, first, ring.zero))
    rest = Composition(ring, f, r, 1, newest=False)
    r.define([Part(part, 0, (ring.neg(first),)) for part in (newest, rest)])
    forms.close(Form(r))
    return forms.rebase(ring, Form(r), 1)
