"""The lazy f(g) of an f that solves a linear differential equation, online in g.

Write the equation as I(θ) f + sum of c_i(t) Q_i(θ) f = 0, with θ = t d/dt and c_i(0) = 0. Let ϑ = x d/dx, let
g have the valuation v, and F_j = (θ^j f)(g). The chain rule reads F_(j+1) = (1/v + w) ϑF_j, where w = g/ϑg - 1/v
has no constant term. So F_j is (ϑ/v)^j F_0 plus a part that needs only earlier terms, and term n of the
equation gives I(n/v) times term n of f(g). That takes one quotient, a product for each order, and one for
each c_i. At the few n where I(n/v) = 0, the term comes from a general composition.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from relaxed.definitions.composition import Compose, compose
from relaxed.errors import DomainError
from relaxed.expressions import algebra, first_terms, forms, sources
from relaxed.expressions.arithmetic import with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import SHARED, Lowering, Node
from relaxed.expressions.sources import Polynomial, Support
from relaxed.rings import Element, Ring
from relaxed.streams import weights
from relaxed.streams.composition import Composition
from relaxed.streams.leaves import Sparse
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf, TermUnavailableError
from relaxed.streams.steps import Linear, Place
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task, run
from relaxed.streams.weights import Weight
from relaxed.truncated import composition

AWAITED_TERMS = 32
"""If g holds an unknown, the solver finds up to this many of its terms the slow way, to learn its valuation."""


def euler_form(coefficients: Sequence[Node]) -> Task[list[Node]]:
    """From the sum of a_j (d/dt)^j, the p_j of the same equation as a sum of p_j θ^j, with some p_j(0) not 0."""
    ring, order = coefficients[0].ring, len(coefficients) - 1
    leading = yield from first_terms.leading(
        ring, (yield from SHARED.form(coefficients[-1])), "the last coefficient"
    )
    lowest = leading.order - order
    for j, a in enumerate(coefficients[:-1]):
        form = yield from SHARED.form(a)
        low, _ = yield from first_terms.split(ring, form, form.shift + form.count(lowest + j))
        lowest = min([lowest, *(forms.exponent(position, form.ram) - j for position in low)])
    parts: list[list[tuple[Element, Node]]] = [[] for _ in coefficients]
    falling: Weight = (ring.one,)
    for j, a in enumerate(coefficients):
        # t^j (d/dt)^j = θ (θ - 1) ... (θ - j + 1)
        moved = algebra.multiply(sources.polynomial(ring, {-lowest - j: ring.one}), a)
        for part, c in zip(parts, falling, strict=False):
            part.append((c, moved))
        falling = weights.multiply(ring, falling, weights.weight(ring, -j, 1))
    return [algebra.linear(ring, *part) for part in parts]


class _Operator(NamedTuple):
    """I, and the pairs (c_i(g), Q_i). The polynomials in θ all have one length."""

    indicial: Weight
    rest: list[tuple[Form, Weight]]


class Pullback(Node):
    """f(g). args: f, g, and the coefficients of f's equation. data: (how many terms of f were given,)."""

    def expand(self, context: Lowering) -> Task[Form]:
        f, g, *coefficients = self.args
        ring, general = self.ring, Compose(self.ring, (f, g), (False,))
        # With rounding, the zeros of g' would be poles of the errors.
        if context.ring(self) is not ring or not ring.is_exact or context.is_inside(f):
            return (yield from context.form(general))
        outer, inner = (yield from SHARED.form(f)), (yield from context.form(g))
        is_plain = outer.ram == 1 and outer.shift >= 0 and outer.prec is None
        if not is_plain or (inner.prec is not None and inner.prec <= 0):
            return (yield from context.form(general))
        low, inner = yield from first_terms.split(ring, inner, 1)
        if low:
            raise DomainError(
                "g must have no constant term and no pole; about another point, use linear_ode with `at`, "
                "or hypergeometric over RR or CC",
                forms.exponent(min(low), inner.ram),
            )
        outer = forms.rebase(ring, outer, 0)
        yield from fill(outer.stream, max(self.data[0], 1))
        operator = yield from _operator(coefficients, g, context)
        if operator is None:
            return (yield from context.form(general))
        build = partial(_solution, ring, operator, outer.stream, inner)
        if not context.is_inside(g):
            return Form(_Awaiting(ring, outer.stream.terms[0], inner, build), 0, inner.ram, inner.prec)
        try:
            index = yield from first_terms.first_nonzero(ring, inner, AWAITED_TERMS)
        except TermUnavailableError:
            if inner.shift < AWAITED_TERMS:
                raise
            index = None
        if index is None:
            return (yield from context.form(general))
        return with_precision((yield from build(inner.shift + index)), inner.prec)


def _operator(coefficients: Sequence[Node], g: Node, context: Lowering) -> Task[_Operator | None]:
    """Grouped by powers of t or by powers of θ, whichever takes fewer products. None if t has roots."""
    ring, euler = g.ring, (yield from euler_form(coefficients))
    indicial = []
    for p in euler:
        form = yield from SHARED.form(p)
        if form.ram != 1:
            return None
        indicial.append((yield from first_terms.coefficient(ring, form, 0)))
    groups: list[tuple[Node, Weight]] = []
    if all(type(p) is Polynomial for p in euler):
        supports: list[Support] = [dict(p.data) for p in euler]
        for e in sorted({e for support in supports for e in support} - {0}):
            groups.append((algebra.power(g, e), tuple(support.get(e, ring.zero) for support in supports)))
    if not groups or len(groups) > len(euler):
        groups = [
            (compose(p, g), tuple(ring.one if i == j else ring.zero for i in range(len(euler))))
            for j, p in enumerate(euler)
        ]
    rest = []
    for node, polynomial in groups:
        rest.append(((yield from context.form(node)), polynomial))
    return _Operator(tuple(indicial), rest)


def _solution(ring: Ring, operator: _Operator, f: Stream, g: Form, v: int) -> Task[Form]:
    """f(g), where g's first term is at position v."""
    whole, g = forms.rebase(ring, g, 0).stream, forms.rebase(ring, g._replace(prec=None), v)
    yield from g.stream.require(1)
    if not ring.is_unit(ring.mul(ring(v), g.stream.terms[0])):
        return Form(Composition(ring, f, whole, v), 0, g.ram)
    step = ring.div(ring.one, ring(v))
    slope = forms.theta(ring, g)
    yield from slope.stream.require(1)
    excess = forms.rebase(ring, forms.combine(ring, ((ring.one, g), (ring.neg(step), slope))), v + 1)
    w = None if isinstance(g.stream, Sparse) else forms.divide(ring, excess, slope)

    def advanced(form: Form) -> Form:
        return forms.scale(ring, step, forms.theta(ring, form))

    tail = Form(Linear(ring), v, g.ram)
    plain, older = tail, [forms.polynomial(ring, {})]
    values = [forms.add(ring, forms.constant(ring, f.terms[0]), tail)]
    for _ in operator.indicial[1:]:
        rate = forms.theta(ring, forms.add(ring, plain, older[-1]))
        if w is None:  # For a polynomial g, a product and a quotient by polynomials take linear time.
            gain = forms.divide(ring, forms.multiply(ring, excess, rate), slope)
        else:
            gain = forms.multiply(ring, w, rate)
        plain = advanced(plain)
        older.append(forms.add(ring, advanced(older[-1]), gain))
        values.append(forms.add(ring, plain, older[-1]))
    terms = list(zip(operator.indicial, older, strict=True))
    for factor, polynomial in operator.rest:
        factor = forms.rebase(ring, forms.refine(ring, factor, g.ram), v)
        combination = forms.combine(ring, zip(polynomial, values, strict=True))
        terms.append((ring.one, forms.multiply(ring, factor, combination)))
    pivot = (ring.neg(ring.mul(c, ring.power(step, j))) for j, c in enumerate(operator.indicial))
    place = _Resonances("the composition", v)
    place.f, place.g = f, whole
    divisor = weights.translate(ring, weights.trimmed(ring, pivot), v)
    forms.define(ring, tail, forms.combine(ring, terms), divisor, place)
    forms.close(tail)
    return values[0]


class _Resonances(Place):
    """Where the equation leaves a term of f(g) free, it is read off f and g."""

    f: Stream
    g: Stream

    def divide(self, ring: Ring, a: Element, b: Element, n: int) -> Element:
        try:
            return ring.div(a, b)
        except ZeroDivisionError:
            length = n + self.shift + 1
        count = -(-length // self.shift)
        run(fill(self.f, count))
        run(fill(self.g, length))
        return composition.compose(ring, self.f.vector(0, count), self.g.vector(0, length), length)[-1]


class _Awaiting(Leaf):
    """f(g): f(0) and zeros until g's first non-zero term turns up, and from then on the stream built for it."""

    def __init__(self, ring: Ring, first: Element, g: Form, build: Callable[[int], Task[Form]]) -> None:
        super().__init__(ring)
        self.terms.append(first)
        self.g, self.build = g, build
        self.edges = (Edge(g.stream, g.shift),)
        self.zeros = 0
        """How many terms of g are seen to vanish. The terms in hand may be saved ones, and say nothing of that."""
        self.solution: Stream | None = None

    def delegate(self) -> tuple[Stream, int] | None:
        return None if self.solution is None else (self.solution, 0)

    def extend(self, length: int) -> Task[None]:
        ring, g = self.ring, self.g
        self.pad(min(length, g.shift))
        while self.solution is None and (n := g.shift + self.zeros) < length:
            yield from fill(g.stream, self.zeros + 1)
            if ring.is_zero(g.stream.terms[self.zeros]):
                self.pad(n + 1)
                self.zeros += 1
            else:
                self.solution = forms.rebase(ring, (yield from self.build(n)), 0).stream
        if self.solution is not None:
            yield from fill(self.solution, length)
            self.terms.extend(self.solution.vector(min(len(self.terms), length), length))
