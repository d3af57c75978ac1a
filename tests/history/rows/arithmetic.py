"""Sources, operators, methods and elementary functions."""

from fractions import Fraction
from functools import partial
from itertools import cycle
from operator import add

from histories.table import exact, exempt, fractions, numbers, row

import relaxed
from relaxed import QQ, ZZ

exempt(
    *(
        f"Series.{name}"
        for name in ("ring", "prec", "terms", "valuation", "agrees", "plot_growth", "to_numpy")
    )
)


@row("gen", "series")
def long_list(d):
    return d.lib.series(d.scalars(d.integer(1, 2 * d.prec)), d.ring)


@row(calls_back=True)
def function_of_n(d):
    return d.lib.series(partial(pow, exp=d.integer(0, 3), mod=7), d.ring)


@row(calls_back=True)
def iterator(d):
    period = d.scalars(3)
    return d.lib.series((lambda n: period[n % 3]) if d.by_hand else cycle(period), d.ring)


@row(far=4500)
def rational_function(d):
    return d.polynomial() / (1 - d.x * d.polynomial()) + d.x ** d.integer(0, 9) / (1 + d.x) ** d.integer(1, 3)


@row()
def linear_combination(d):
    return d.series() * d.scalar() - d.series() + d.scalar()


@row()
def product(d):
    return d.series() * d.series()


@row()
def quotient(d):
    return d.series() / d.unit()


@row(needs=fractions)
def quotient_by_a_non_unit(d):
    c = d.integer(2, 3)
    return d.series() / ((5 if d.ring.is_zero(d.ring(c)) else c) + d.small())


@row()
def integer_power(d):
    return d.series() ** d.integer(0, 5) + d.unit() ** d.integer(-3, -1)


@row("sqrt", needs=fractions)
def root(d):
    return (
        d.lib.sqrt(d.unit())
        if d.integer(0, 1)
        else d.unit() ** Fraction(d.choice(-5, -1, 1, 7), d.integer(2, 3))
    )


@row(over=fractions)
def power_by_a_series(d):
    return d.unit() ** (d.series() if d.ring.characteristic or d.integer(0, 1) else d.scalar())


@row()
def through_a_pole(d):
    f, g, k = d.series(), d.unit(), d.integer(1, 3)
    return f / g + d.x**k if d.by_hand else (f / (g * d.x**k) + 1) * d.x**k


@row()
def through_fractional_exponents(d):
    f, g, k = d.series(), d.series(), d.integer(2, 3)
    if d.by_hand:
        return f * g + d.x
    t = d.x ** Fraction(1, k)
    return (f(t) * g(t) + t)(d.x**k)


@row("exp", "log", needs=fractions)
def exp_and_log(d):
    return d.lib.exp(d.small()) if d.integer(0, 1) else d.lib.log(d.unit())


def elementary(name):
    def build(d):
        return getattr(d.lib, name)(d.small())

    build.__name__ = name
    row(name, needs=fractions)(build)


for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "atan", "asinh", "atanh", "lambertw"):
    elementary(name)


@row("laplace")
def laplace(d):
    return d.lib.laplace(d.series())


@row("borel", needs=fractions)
def borel(d):
    return d.lib.borel(d.series())


@row("hadamard")
def hadamard(d):
    # An unknown on both sides would double the length of its numbers at every term.
    return d.lib.hadamard(d.series(), d.series() if d.ring.word_modulus else d.known())


@row("Series.derivative")
def derivative(d):
    k = d.integer(1, 2)
    return d.x**k * d.series().derivative(k) + d.known().derivative(k)


@row("Series.integral", needs=fractions)
def integral(d):
    return d.series().integral(d.scalar())


@row("Series.q_derivative")
def q_derivative(d):
    return d.x * d.series().q_derivative(d.integer(-2, 2))


@row("Series.q_integral", needs=lambda ring: fractions(ring) and ring.characteristic in (0, 998244353))
def q_integral(d):
    return d.series().q_integral(3)


@row("Series.truncate")
def truncation(d):
    return d.known().truncate(d.prec + d.integer(0, 2))


@row("Series.map", over=exact, calls_back=True)
def mapping(d):
    return d.series().map(partial(add, d.integer()))


@row("Series.change_ring")
def from_the_integers(d):
    a, b, z = d.integer(), d.integer(), d.lib.gen(ZZ)
    return d.lib.fix(lambda A: a + z * A * (A + b), ring=ZZ).change_ring(d.ring)


@row(over=numbers)
def through_the_rationals(d):
    return (d.series().change_ring(QQ) / 3 * 6).change_ring(d.ring)


@row()
def substitution(d):
    return d.series()(d.choice(-2, -1, 1, 2) * d.x ** d.integer(1, 3))


@row()
def composition(d):
    return d.series()(d.small())


@row()
def polynomial_of_a_series(d):
    return d.polynomial()(d.series())


@row("revert")
def reversion(d):
    return d.lib.revert(d.choice(-1, 1) * d.x * d.unit())


@row("from_flint", "Series.to_flint", over=lambda ring: numbers(ring) or isinstance(ring, relaxed.Zmod))
def through_flint(d):
    f = d.known()
    return f if d.by_hand else relaxed.from_flint(f.to_flint(d.prec)).truncate(d.prec)
