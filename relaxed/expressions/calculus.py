"""Operations that act on each term of a form by its exponent."""

from __future__ import annotations

from fractions import Fraction

from relaxed import schemes
from relaxed.errors import DomainError, NotInvertibleError
from relaxed.expressions import first_terms, forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.leaves import Computed
from relaxed.streams.steps import Factorials, Linear, Place, Progression, Termwise
from relaxed.streams.tasks import Task


class _Whole(Computed):
    """The terms of a form at integer exponents, each checked to have only zeros between it and the next."""

    def __init__(self, ring: Ring, form: Form, operation: str) -> None:
        super().__init__(ring)
        self.form, self.operation, self.shift = form, operation, form.shift // form.ram

    def term(self, n: int) -> Task[Element]:
        form, whole = self.form, n + self.shift
        stop = form.count(whole + 1 if form.prec is None else min(whole + 1, form.prec))
        yield from form.stream.require(stop)
        for index in range(max(0, whole * form.ram + 1 - form.shift), stop):
            if not self.ring.is_zero(form.stream.terms[index]):
                exponent = forms.exponent(index + form.shift, form.ram)
                raise DomainError(
                    f"{self.operation} needs integer exponents, and there is a term of exponent {exponent}; "
                    f"substitute x**{form.ram} for x first",
                    exponent,
                )
        return (yield from first_terms.coefficient(self.ring, form, whole))


def on_integers(ring: Ring, form: Form, operation: str) -> Form:
    """The same series on the grid of integers. Refine a result again, so that a read between them is checked."""
    if form.ram == 1:
        return form
    stream = _Whole(ring, form, operation)
    return Form(stream, stream.shift, 1, form.prec)


def _without_false_pole(ring: Ring, form: Form, q: Element) -> Task[Form]:
    """Drop the zeros at negative exponents, where they would ask for the inverse of a q that has none."""
    if form.shift >= 0 or ring.is_unit(q):
        return form
    pole, rest = yield from first_terms.split(ring, form, 0)
    if pole:
        order = forms.exponent(min(pole), form.ram)
        raise NotInvertibleError(
            f"the pole at exponent {order} needs the inverse of {ring.format(q)} in {ring}", order
        )
    return rest


def divided(ring: Ring, form: Form, divisor: weights.Weight, operation: str) -> Form:
    """Term n of the stream over divisor(n)."""
    if form.is_zero or weights.is_one(ring, divisor):
        return form._replace(prec=None)
    result = Form(Linear(ring), form.shift, form.ram)
    forms.define(ring, result, form, divisor, result.place(operation))
    return result


def derivative(ring: Ring, form: Form) -> Form:
    slope = forms.shifted(forms.theta(ring, form), -form.ram)
    return divided(ring, slope, weights.weight(ring, form.ram), "the derivative")


def integral(ring: Ring, form: Form) -> Task[Form]:
    """The antiderivative with constant term 0."""
    ram = form.ram
    pole, rest = yield from first_terms.split(ring, form, 1 - ram)
    if -ram in pole:
        raise DomainError("a term in 1/x would integrate to a logarithm, which is no series", -1)
    place = Place("the integral", 0, ram)
    polar = {
        p + ram: place.divide(ring, ring.mul(ring(ram), c), ring(p + ram), p + ram) for p, c in pole.items()
    }
    rest = forms.scale(ring, ring(ram), forms.shifted(rest, ram))
    regular = divided(ring, rest, weights.weight(ring, rest.shift, 1), "the integral")
    return forms.add(ring, forms.polynomial(ring, polar, ram), regular) if polar else regular


def dilate(ring: Ring, form: Form, power: Exponent) -> Form:
    """f(x^power), for a positive power."""
    step = Fraction(power) / form.ram
    stretched = forms.refine(ring, Form(form.stream, form.shift), step.numerator)
    return Form(stretched.stream, stretched.shift, step.denominator)


def rescale(ring: Ring, form: Form, q: Element) -> Task[Form]:
    """f(q x), for q not zero."""
    form = yield from _without_false_pole(ring, form, q)
    try:
        ratio = q if form.ram == 1 else ring.root(q, form.ram)
    except DomainError:
        whole = on_integers(ring, form, f"with no root of {ring.format(q)} in {ring}, f(q x)")
        return forms.refine(ring, (yield from rescale(ring, whole, q)), form.ram)
    powers = Progression(ring, ring.power(ratio, form.shift), ratio, ring.zero)
    return Form(Termwise(ring, form.stream, powers), form.shift, form.ram)


def _q_integers(ring: Ring, q: Element, start: int) -> Progression:
    """[n] = 1 + q + ... + q^(n-1), from n = start on. It comes by doubling: q - 1 need not be a unit."""

    def shifted_sum(a: tuple[Element, Element], b: tuple[Element, Element]) -> tuple[Element, Element]:
        """From (q^m, [m]) and (q^n, [n]), the same for m + n."""
        return ring.mul(a[0], b[0]), ring.add(a[1], ring.mul(a[0], b[1]))

    power = ring.power(q, start)
    value = schemes.power(shifted_sum, (q, ring.one), abs(start))[1] if start else ring.zero
    return Progression(ring, value if start >= 0 else ring.neg(ring.mul(power, value)), q, ring.one)


def q_derivative(ring: Ring, form: Form, q: Element) -> Task[Form]:
    """x^n -> [n] x^(n-1)."""
    f = yield from _without_false_pole(ring, on_integers(ring, form, "the q-derivative"), q)
    f = forms.rebase(ring, f, f.shift or 1)
    return forms.refine(
        ring, Form(Termwise(ring, f.stream, _q_integers(ring, q, f.shift)), f.shift - 1), form.ram
    )


def q_integral(ring: Ring, form: Form, q: Element) -> Task[Form]:
    """x^n -> x^(n+1) / [n+1]."""
    pole, rest = yield from first_terms.split(ring, on_integers(ring, form, "the q-integral"), 0)
    if -1 in pole:
        raise DomainError("1/x has no q-integral; subtract that term first", -1)
    place = Place("the q-integral")
    polar = {
        n + 1: place.divide(ring, c, _q_integers(ring, q, n + 1).terms[0], n + 1) for n, c in pole.items()
    }
    start = rest.shift + 1
    regular = Termwise(ring, rest.stream, _q_integers(ring, q, start), place._replace(shift=start))
    return forms.refine(ring, forms.add(ring, forms.polynomial(ring, polar), Form(regular, start)), form.ram)


def by_factorials(ring: Ring, form: Form, divide: bool) -> Task[Form]:
    """Term n times n!, or over it."""
    operation = "borel" if divide else "laplace"
    f = yield from first_terms.without_pole(ring, on_integers(ring, form, operation), operation)
    factorials = forms.rebase(ring, Form(Factorials(ring)), f.shift).stream
    stream = Termwise(ring, f.stream, factorials, f.place(operation) if divide else None)
    return forms.refine(ring, Form(stream, f.shift), form.ram)


def hadamard(ring: Ring, a: Form, b: Form) -> Form:
    a, b = forms.align(ring, (a, b))
    shift = max(a.shift, b.shift)
    a, b = forms.rebase(ring, a, shift), forms.rebase(ring, b, shift)
    return Form(Termwise(ring, a.stream, b.stream), shift, a.ram)
