"""Composition through a linear differential equation, and hypergeometric series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import zip_longest
from math import ceil
from typing import Any

from relaxed.definitions.composition import compose
from relaxed.equations import methods
from relaxed.equations.functional import solve
from relaxed.equations.pullback import Pullback, euler_form
from relaxed.equations.recentring import Recentred
from relaxed.errors import DomainError, NotInvertibleError
from relaxed.expressions import sources
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.power_series.truncation import Setting, as_list, as_precision, check_growth, settled
from relaxed.power_series.type import Series
from relaxed.power_series.vectors import polynomial_degree
from relaxed.rings import CC, QQ, RR, Element, Ring, rational_value
from relaxed.schemes import by_derivatives
from relaxed.streams import weights
from relaxed.streams.leaves import Prefix
from relaxed.streams.steps import Linear, Part, Place
from relaxed.streams.tasks import run
from relaxed.streams.weights import Weight
from relaxed.truncated import chain_rule, composition
from relaxed.truncated.polynomials import PolyMatrix

EXPANDED_DEGREE = 1 << 10
"""A hypergeometric sum that ends at this degree or before is worked out at once, as a polynomial."""


def compose_ode(
    coeffs: Sequence[Any], initial: Any, g: Any, *, prec: int | None = None, method: str = "auto"
) -> Series:
    """f(g), where the sum of coeffs[i] f^(i) is 0 and f has the coefficients `initial`, a list or a dict.

    0 may be a singular point. g has no constant term; it is read online, and may hold an unknown.
    """
    methods.check_method(method, prec, methods.GENERAL, "compose_ode")
    coeffs = as_list(coeffs, "coeffs")
    if len(coeffs) < 2:
        raise DomainError("coeffs needs at least two entries: those of f and of f'")
    given = dict(initial if isinstance(initial, Mapping) else enumerate(as_list(initial, "initial")))
    # The equation may be in another variable than g.
    coeffs = [Series(a._node) if isinstance(a, Series) else a for a in coeffs]
    own = Setting.of([*coeffs, g, *given.values()]).in_one_variable("compose_ode")
    setting = _with_fractions(own, [*coeffs, g])
    equation = [setting.series(a) for a in coeffs]
    if polynomial_degree(equation[-1]) == -1:
        raise DomainError("the last entry of coeffs is zero; leave it out")
    f = solve(lambda y: sum(a * y.derivative(j) for j, a in enumerate(equation)), given, ring=setting.ring)
    count = ceil(max(given, default=0)) + 1
    found = _composed(setting, f._node, [a._node for a in equation], count, g, prec, method)
    return own.evaluated(own.series(found), prec)


def hypergeometric(
    a: Sequence[Any], b: Sequence[Any], g: Any, *, prec: int | None = None, method: str = "auto"
) -> Series:
    """pFq(a; b; g): the sum of (a_1)_n ... (a_p)_n / ((b_1)_n ... (b_q)_n n!) g^n, for any p and q.

    g has no constant term; it is read online, and may hold an unknown. An integer a_i <= 0 ends the sum; from
    -1024 on, g may then be any series. Over RR and CC, g may have a constant term where the function is analytic.
    """
    methods.check_method(method, prec, methods.GENERAL, "hypergeometric")
    upper, lower = as_list(a, "a"), as_list(b, "b")
    own = Setting.of([g, *upper, *lower])
    setting = _with_fractions(own, [g])
    ring = setting.ring
    parameters = tuple(setting.scalar(c, "a") for c in upper), tuple(setting.scalar(c, "b") for c in lower)
    rise = _product(ring, parameters[0])
    fall = _product(ring, [ring.zero, *(ring.sub(c, ring.one) for c in parameters[1])])
    numbers = (rational_value(QQ, c) for c in upper)
    degree = min((-int(c) for c in numbers if c is not None and c <= 0 and c.denominator == 1), default=None)
    f = Hypergeometric(ring, (), (rise, fall, degree))
    if (
        degree is not None
        and degree <= EXPANDED_DEGREE
        and method in methods.LAZY
        and (polynomial := _expanded(setting, f, degree))
    ):
        found = Series(compose(polynomial, setting.series(g)._node), setting.name)
    else:
        found = _composed(setting, f, _hypergeometric_equation(ring, rise, fall), 1, g, prec, method)
        if method in methods.LAZY and isinstance(ring, RR | CC):
            found = Series(Recentred(ring, (found._node.args[1], found._node), parameters), setting.name)
    return own.evaluated(own.series(found), prec)


def _with_fractions(setting: Setting, operands: Sequence[Any]) -> Setting:
    """f(g) may be integral where f is not. But no definition can take its unknown through another ring."""
    wider = setting.widened().working
    if wider == setting.ring or not all(settled(setting.series(f)) for f in operands):
        return setting
    return Setting(wider, wider, setting.name)


class Hypergeometric(Node):
    """f[0] = 1 and fall(n) f[n] = rise(n - 1) f[n - 1]. data: (rise, fall, the degree if it ends there)."""

    def lower(self, ring: Ring) -> Form:
        rise, fall, degree = self.data
        stream = Linear(ring, [ring.one])
        stream.define([Part(stream, 1, rise)], fall, Place("the hypergeometric series"))
        return Form(stream if degree is None else Prefix(ring, stream, degree + 1))


def _expanded(setting: Setting, f: Node, degree: int) -> Node | None:
    """f as a polynomial, unless a term fails: that is left for the read that meets it."""
    with suppress(NotInvertibleError):
        return sources.from_vector(f.ring, setting.polynomial(Series(f), degree + 1, "f").data)
    return None


def _product(ring: Ring, shifts: Sequence[Element]) -> Weight:
    """The product of the n + shift."""
    unit: Weight = (ring.one,)
    return reduce(partial(weights.multiply, ring), ((c, ring.one) for c in shifts), unit)


def _hypergeometric_equation(ring: Ring, rise: Weight, fall: Weight) -> list[Node]:
    """fall(θ) - t rise(θ) by powers of d/dt."""
    sides = (by_derivatives(ring.add, lambda j, c: ring.mul(ring(j), c), side) for side in (fall, rise))
    pairs = zip_longest(*sides, fillvalue=ring.zero)
    return [sources.polynomial(ring, {j: u, j + 1: ring.neg(v)}) for j, (u, v) in enumerate(pairs)]


def _composed(
    setting: Setting, f: Node, equation: list[Node], count: int, g: Any, prec: int | None, method: str
) -> Series:
    """f(g) by a method. The first `count` terms of f are read, so that those given are checked."""
    inner = setting.series(g)._node
    if method in methods.LAZY:
        return Series(Pullback(setting.ring, (f, inner, *equation), (count,)), setting.name)
    prec = as_precision(prec, len(equation))
    ring, terms = setting.ring, setting.polynomial(g, prec, "g")
    if not ring.is_zero(terms.constant_term):
        raise DomainError(f"method {method!r} needs a g with no constant term", 0)
    first = setting.polynomial(Series(f), count, "f")
    if not len(terms):
        return setting.result(first.window(0, 1), prec)
    v = terms.valuation
    if not ring.is_unit(ring.mul(ring(v), terms.data[v])):
        raise DomainError(
            f'method {method!r} divides by the first term of g\', which is no unit of {ring}; use "relaxed"',
            v,
        )

    def head(length: int) -> PolyMatrix:
        outer = setting.polynomial(Series(f), ceil(length / v), "f")
        return outer.like(composition.compose(ring, outer.data, terms.data, length))

    check_growth(ring, head, prec)
    operator = [
        setting.polynomial(Series(compose(p, inner)), prec, "a coefficient at g")
        for p in run(euler_form(equation))
    ]
    problem = chain_rule.ChainRule(operator, terms.window(v, prec), v, head, prec)
    found = (
        problem.newton() if method == "newton" else problem.substitute(prec if method == "naive" else None)
    )
    return setting.result(found, prec)
