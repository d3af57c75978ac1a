"""Powers and roots of forms."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import comb, gcd, lcm
from typing import NamedTuple

from relaxed import schemes
from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.limits import MAX_TERMS
from relaxed.rings import Element, Ring
from relaxed.streams.given import thetas
from relaxed.streams.leaves import Sparse
from relaxed.streams.schedule import TermUnavailableError
from relaxed.streams.steps import Dilation, Linear, Place
from relaxed.streams.tasks import Task

SQUARING_LIMIT = 16
"""Up to this exponent, repeated squaring is no dearer than the two products of the differential equation."""


def divides_by_indices(ring: Ring) -> bool:
    """Whether a multiple of any index that a stream can reach may be divided by it."""
    return ring.is_domain and not 0 < ring.characteristic <= MAX_TERMS


def natural_power(ring: Ring, form: Form, exponent: int) -> Task[Form]:
    """f^exponent for an exponent >= 1, with no search for the valuation."""
    stream = form.stream
    if product := thetas.merged(ring, (stream, exponent)):
        return Form(product, form.shift * exponent, form.ram)
    is_long = _is_long_power(stream, exponent) if isinstance(stream, Sparse) else exponent > SQUARING_LIMIT
    if is_long and ring.is_exact and divides_by_indices(ring):
        with suppress(TermUnavailableError):
            yield from form.stream.require(1)
            if not ring.is_zero(form.stream.terms[0]):
                return (yield from rational_power(ring, form, exponent))
    return _by_squaring(ring, form, exponent)


def _is_long_power(polynomial: Sparse, exponent: int) -> bool:
    """Whether a power may have too many terms to be written out."""
    indices, limit = polynomial.support.keys(), forms.SPARSE_FACTOR
    if exponent <= 2 or exponent >= limit:
        return exponent > 2
    steps = max(indices, default=0) // (gcd(*indices) or 1)
    return min(steps * exponent + 1, comb(len(indices) + exponent - 1, exponent)) > limit


def rational_power(ring: Ring, form: Form, exponent: Exponent) -> Task[Form]:
    """f^exponent, where f's first term is known and not zero."""
    a, b = exponent.numerator, exponent.denominator
    if b == 1 and (product := thetas.merged(ring, (form.stream, a))):
        return Form(product, form.shift * a, form.ram)
    k, (stream,) = forms.spacing(ring, form.stream) if type(form.stream) is Dilation else (1, [form.stream])
    yield from stream.require(1)
    unit, first = Form(stream, 0, form.ram), stream.terms[0]
    root = first if b == 1 else ring.root(first, b)
    order = Fraction(form.order) * exponent
    step = Fraction(form.ram, k)
    place = Place(f"the power {exponent}", order * step, step)  # type: ignore[arg-type]
    is_short = abs(a) == 1 and b <= 2 and (b == 1 or not isinstance(unit.stream, Sparse))
    if divides_by_indices(ring) and not is_short and not ring.is_zero(ring(b)) and (ring.is_exact or b > 1):
        result = by_equation(ring, unit, ring(a), ring(b), ring.power(root, a), place)
        if b == 1:
            result.stream.powers_of = [(stream, a)]
    else:
        result = unit if b == 1 else _root(ring, unit, root, b, place)
        if a < 0:
            result = forms.divide(ring, forms.constant(ring, ring.one), result)
        if abs(a) > 1:
            result = yield from natural_power(ring, result, abs(a))
    result = Form(forms.spread(ring, result.stream, k), k * result.shift, result.ram)
    ram = lcm(result.ram, order.denominator)
    return forms.shifted(forms.refine(ring, result, ram), int(order * ram))


def by_equation(ring: Ring, f: Form, a: Element, b: Element, first: Element, place: Place) -> Form:
    """f^(a/b), for an f that starts at position 0 with a known term."""
    return by_parts(
        ring, f.stream.terms[0], forms.rebase(ring, f, 1), a, b, first, place, forms.theta(ring, f)
    )


def by_parts(
    ring: Ring,
    c: Element,
    rest: Form,
    a: Element,
    b: Element,
    first: Element,
    place: Place,
    slope: Form | None = None,
) -> Form:
    """g = f^(a/b) for f = c + rest, from b f θg = a θf g with θ = x d/dx: linear time if f is a polynomial.

    The rest has no constant term, so b c n g[n] = (a θf g - b rest θg)[n]. `slope` is θf, if that is at hand.
    """
    g = Form(Linear(ring, [first]), 0, rest.ram)
    growth = forms.multiply(ring, slope or forms.theta(ring, rest), g)
    drag = forms.multiply(ring, rest, forms.theta(ring, g))
    body = forms.combine(ring, ((a, growth), (ring.neg(b), drag)))
    forms.define(ring, g, body, (ring.zero, ring.mul(b, c)), place)
    forms.close(g)
    return g


def _by_squaring(ring: Ring, form: Form, exponent: int) -> Form:
    return schemes.power(partial(forms.multiply, ring), form._replace(prec=None), exponent)


class _Power(NamedTuple):
    """(c + w)^m = c^m + rise, where rise = m c^(m-1) w + rest."""

    exponent: int
    rise: Form
    rest: Form


def _root(ring: Ring, f: Form, c: Element, degree: int, place: Place) -> Form:
    """g = c + w with g^degree = f, dividing by degree * c^(degree-1) only, so in any characteristic.

    The rest of g^degree is of order two in w, so it reads only earlier terms. It takes O(log degree) products.
    """
    g = Form(Linear(ring, [c]), 0, f.ram)
    w = forms.rebase(ring, g, 1)

    def slope(m: int) -> Element:
        return ring.mul(ring(m), ring.power(c, m - 1))

    def times(a: _Power, b: _Power) -> _Power:
        m, both = a.exponent + b.exponent, forms.multiply(ring, a.rise, b.rise)
        scaled = (ring.power(c, b.exponent), a.rest), (ring.power(c, a.exponent), b.rest)
        rest = forms.combine(ring, (*scaled, (ring.one, both)))
        return _Power(m, forms.combine(ring, ((slope(m), w), (ring.one, rest))), rest)

    rest = schemes.power(times, _Power(1, w, forms.polynomial(ring, {})), degree).rest
    forms.define(ring, g, forms.subtract(ring, f, rest), (slope(degree),), place)
    forms.close(g)
    return g
