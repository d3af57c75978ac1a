"""The inverse of a form under composition, from its terms alone."""

from __future__ import annotations

from fractions import Fraction

from relaxed.errors import DomainError, NotInvertibleError, PrecisionError
from relaxed.expressions import calculus, forms, powers
from relaxed.expressions.forms import Form
from relaxed.rings import Element, Ring
from relaxed.rings.scalars import brief
from relaxed.streams.composition import Composition
from relaxed.streams.steps import Linear, Part, Progression, Termwise
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task


def leading(ring: Ring, f: Form) -> Task[Form]:
    """f from its first term on, which is checked to be c x^v with c a unit and v not 0."""
    if f.is_zero and f.prec is None:
        raise DomainError("the zero series has no inverse under composition", 1)
    if f.prec is not None and f.prec <= 1 and not (yield from calculus.split(ring, f, f.ram))[0]:
        raise PrecisionError("revert needs the coefficient of x, which is unknown; give more terms", 1)
    f = yield from forms.leading(ring, f, "the series to revert")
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
        whole = yield from forms.leading(ring, calculus.on_integers(ring, f, "revert"), "the series")
        return forms.refine(ring, (yield from inverse(ring, whole)), r)
    scale = c if v < 0 else ring.div(ring.one, c)
    if v != r:
        _check_root(ring, scale, c, abs(v))
    unit = yield from forms.leading(ring, forms.scale(ring, ring.div(ring.one, c), Form(f.stream)), "f")
    if v != 1:
        unit = yield from powers.rational_power(ring, unit, Fraction(1, v))
    power = yield from powers.natural_power(ring, _of_simple_zero(ring, unit.stream, ring.one), r)
    g = Form(power.stream, power.shift, abs(v))
    if not ring._is_one(scale):
        g = yield from calculus.rescale(ring, g, scale)
    return g._replace(prec=None if f.prec is None else forms.exponent(r + f.count(f.prec), abs(v)))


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
