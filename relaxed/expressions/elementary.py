"""The elementary functions, each as the differential equation that defines it. θ is x d/dx."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from relaxed.errors import DomainError, PrecisionError
from relaxed.expressions import calculus, first_terms, forms, powers
from relaxed.expressions.forms import Form
from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.steps import Linear
from relaxed.streams.tasks import Task, done


def apply(ring: Ring, name: str, f: Form) -> Task[Form]:
    """name(f), for a series with no pole whose constant term the ring can put through the function."""
    if f.prec is not None and f.prec <= 0:
        raise PrecisionError(
            f"{name} needs the constant term of its argument, which is only known to O(x^{f.prec})"
        )
    f = yield from first_terms.without_pole(ring, f, name)
    head, rest = yield from first_terms.split(ring, f, 1)
    c = head.get(0, ring.zero)
    if name == "log" and ring.is_zero(c):
        raise DomainError(
            "log(f), and so f**g = exp(g*log(f)), needs an f with a constant term, since log(x) is no series; "
            "expand about another point, as in (1 + x)**(1 + x), or divide f by its lowest power of x",
            0,
        )
    if name in ("acos", "acosh") and c == ring.one and (f.prec is not None or not rest.is_zero):
        return (yield from _half_angle(ring, name, rest._replace(prec=f.prec)))
    value = ring.function(name, c)
    if rest.is_zero:
        return forms.constant(ring, value)
    return (yield from _RECIPES[name](_Equation(ring, name, f if head else rest, c, value)))


def _half_angle(ring: Ring, name: str, rest: Form) -> Task[Form]:
    """At their branch point, acos(1 + r) = 2 asin(sqrt(-r/2)) and acosh(1 + r) = 2 asinh(sqrt(r/2))."""
    rest = yield from first_terms.leading(ring, rest, f"the argument of {name}, less 1,")
    half = calculus.divided(ring, rest, (ring(-2 if name == "acos" else 2),), name)
    root = yield from powers.rational_power(
        ring, (yield from first_terms.leading(ring, half, name)), Fraction(1, 2)
    )
    angle = forms.scale(ring, ring(2), (yield from apply(ring, "asin" + name[4:], root)))
    return angle._replace(prec=None if rest.prec is None else forms.exponent(rest.prec - root.order))


class _Equation:
    """The pieces that every recipe shares, for y = name(f) with f(0) = c and y(0) = value."""

    def __init__(self, ring: Ring, name: str, f: Form, c: Element, value: Element) -> None:
        self.ring, self.name, self.f, self.c, self.value = ring, name, f, c, value
        self.slope = forms.theta(ring, f)
        self.one = forms.constant(ring, ring.one)
        self.sign = ring.one if name.endswith("h") else ring.neg(ring.one)
        """+1 for a hyperbolic function, -1 for a circular one."""

    def unknown(self, start: Element) -> Form:
        if self.ring.is_zero(start):
            return Form(Linear(self.ring), max(1, self.slope.shift), self.f.ram)
        return Form(Linear(self.ring, [start]), 0, self.f.ram)

    def integrate(self, *equations: Sequence[Form]) -> Form:
        """Define θy = body for each pair (y, body), and return the first y."""
        for y, body in equations:
            forms.define(self.ring, y, body, weights.weight(self.ring, y.shift, 1), y.place(self.name))
        forms.close(*(y for y, _ in equations))
        return equations[0][0]

    def times_slope(self, form: Form) -> Form:
        return forms.multiply(self.ring, self.slope, form)

    def one_plus(self, sign: Element, form: Form) -> Form:
        """1 + sign * form^2."""
        ring = self.ring
        return forms.combine(ring, ((ring.one, self.one), (sign, forms.multiply(ring, form, form))))

    def regular(self, denominator: Form) -> Task[Form]:
        """A series that the derivative divides by, and that vanishes only at a branch point."""
        head, _ = yield from first_terms.split(self.ring, denominator, 1)
        if not head:
            raise DomainError(f"{self.name} has a branch point at {self.ring.format(self.c)}", 0)
        return (yield from first_terms.leading(self.ring, denominator, "a denominator"))

    def exponential(self) -> Task[Form]:
        """θy = θf y."""
        y = self.unknown(self.value)
        return done(self.integrate((y, self.times_slope(y))))

    def logarithm(self) -> Task[Form]:
        """θy = θf / f."""
        f = yield from self.regular(self.f)
        return self.integrate((self.unknown(self.value), forms.divide(self.ring, self.slope, f)))

    def rotation(self) -> Task[Form]:
        """θs = θf c and θc = ±θf s."""
        ring, suffix = self.ring, self.name[3:]
        s, c = (self.unknown(ring.function(name + suffix, self.c)) for name in ("sin", "cos"))
        self.integrate((s, self.times_slope(c)), (c, forms.scale(ring, self.sign, self.times_slope(s))))
        return done(s if self.name.startswith("sin") else c)

    def tangent(self) -> Task[Form]:
        """θy = θf (1 ∓ y^2)."""
        y = self.unknown(self.value)
        return done(self.integrate((y, self.times_slope(self.one_plus(self.ring.neg(self.sign), y)))))

    def inverse(self) -> Task[Form]:
        """θy = θf / (1 ∓ f^2) for a tangent; else θf / h(y), where the derivative h is ±sqrt(±1 ± f^2)."""
        ring = self.ring
        if self.name.startswith("atan"):
            base = yield from self.regular(self.one_plus(ring.neg(self.sign), self.f))
            body = forms.divide(ring, self.slope, base)
        else:
            is_sine, minus = self.name.startswith("asin"), ring.neg(ring.one)
            square = self.one_plus(self.sign if is_sine else minus, self.f)
            base = yield from self.regular(
                forms.scale(ring, minus, square) if self.name == "acosh" else square
            )
            root = yield from powers.rational_power(ring, base, Fraction(-1, 2))
            # On a branch cut the principal root may be minus the derivative at the value.
            h = ring.function(("cos" if is_sine else "sin") + self.name[4:], self.value)
            h = ring.neg(h) if self.name == "acos" else h
            sign = ring.div(ring.one, ring.mul(h, (yield from first_terms.coefficient(ring, root, 0))))
            body = self.times_slope(forms.scale(ring, sign, root))
        return self.integrate((self.unknown(self.value), body))

    def lambert(self) -> Task[Form]:
        """With E = exp(y), so that y E = f: θy = θf / (E + f) and θE = θy E."""
        ring = self.ring
        y, e = self.unknown(self.value), self.unknown(ring.function("exp", self.value))
        body = forms.divide(ring, self.slope, (yield from self.regular(forms.add(ring, e, self.f))))
        return self.integrate((y, body), (e, forms.multiply(ring, body, e)))


_RECIPES: dict[str, Callable[[_Equation], Task[Form]]] = {
    "exp": _Equation.exponential,
    "log": _Equation.logarithm,
    "lambertw": _Equation.lambert,
    **dict.fromkeys(("sin", "cos", "sinh", "cosh"), _Equation.rotation),
    **dict.fromkeys(("tan", "tanh"), _Equation.tangent),
    **dict.fromkeys(("atan", "atanh", "asin", "asinh", "acos", "acosh"), _Equation.inverse),
}
