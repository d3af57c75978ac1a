"""The nodes of composition and reversion, and substitution into a series' definition."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from relaxed.definitions import reversion, substitution
from relaxed.definitions.progress import Solution
from relaxed.definitions.solver import Unknown
from relaxed.errors import DomainError, NotInvertibleError, PrecisionError
from relaxed.expressions import algebra, calculus, first_terms, forms, powers, rational, reading
from relaxed.expressions.arithmetic import plus, sharpened, with_precision
from relaxed.expressions.forms import SPARSE_FACTOR, Form
from relaxed.expressions.node import SHARED, Lowering, Node, walk
from relaxed.expressions.sources import Polynomial, Support, Vector, constant, polynomial
from relaxed.expressions.termwise import Derivative, Integral
from relaxed.rings import Element, Ring
from relaxed.streams.composition import Composition
from relaxed.streams.given.taylor_shift import TaylorShift
from relaxed.streams.leaves import Sparse
from relaxed.streams.tasks import Task
from relaxed.truncated import vectors

DENSE_SHARE = 64
"""A polynomial with one term in this many is moved to another point as a whole, not by Horner's rule."""


def compose(f: Node, g: Node) -> Node:
    """f(g), for two nodes over one ring."""
    if type(g) is Polynomial and len(g.data) == 1 and g.data[0][0] > 0:
        ((k, q),) = g.data
        if type(f) is not Polynomial:
            return algebra.substitute_monomial(f, q, k)
    if type(f) is Polynomial and len(f.data) <= SPARSE_FACTOR:
        return evaluate(dict(f.data), g)
    if type(g) is Polynomial and g.data and g.data[0][0] > 0 and (ratio := algebra.small_ratio(f)):
        # A common power of x is cancelled first, since g's first coefficient may have no inverse.
        common = max(0, min(e for part in ratio for e, _ in part.data))
        return algebra.divide(*(evaluate({e - common: c for e, c in part.data}, g) for part in ratio))
    return Compose(f.ring, (f, g), (True,))


def evaluate(support: Support, g: Node) -> Node:
    """A polynomial at any g: Horner's rule on the natural exponents, and a power for each other one."""
    ring = g.ring
    natural = sorted((e for e in support if type(e) is int and e > 0), reverse=True)
    total: Node = constant(ring, ring.zero)
    for e, lower in zip(natural, [*natural[1:], 0], strict=False):
        total = algebra.multiply(algebra.add(total, constant(ring, support[e])), algebra.power(g, e - lower))
    others = [(c, algebra.power(g, e)) for e, c in support.items() if type(e) is not int or e <= 0]
    return algebra.linear(ring, (ring.one, total), *others)


def value_at(f: Node, point: Element) -> Element:
    """The value of a polynomial at a scalar, or of any series with no pole at 0."""
    ring = f.ring
    if ring.is_zero(point):
        if reading.terms(f, 0):
            raise NotInvertibleError("the series has a pole at 0")
        return reading.coefficient(f, 0)
    support = rational.as_polynomial(f)
    if support is None:
        raise DomainError(
            "only a polynomial has an exact value away from 0; use evaluate(f, point) for an estimate, "
            "or series(f[:n], f.ring)(point) for a partial sum"
        )
    roots = {b: point if b == 1 else ring.root(point, b) for b in {e.denominator for e in support}}
    return ring.dot(list(support.values()), [ring.power(roots[e.denominator], e.numerator) for e in support])


class Compose(Node):
    """f(g). data: (whether g may be substituted into f's definition,)."""

    def expand(self, context: Lowering) -> Task[Form]:
        f, g = self.args
        ring, inner = context.ring(self), (yield from context.form(g))
        support = None if type(f) is Vector else rational.as_polynomial(f)
        if support is not None and len(support) <= SPARSE_FACTOR:
            return (yield from context.form(evaluate(support, g)))
        if (support is not None or type(f) is Vector) and (yield from first_terms.split(ring, inner, 1))[0]:
            return (yield from self._away_from_zero(support, inner, context))
        if inner.prec is not None and inner.prec <= 0:
            raise PrecisionError("f(g) needs the constant term of g, which is unknown")
        low, inner = yield from first_terms.split(ring, inner, 1)
        if low:
            raise DomainError(
                "f(g) needs a g with no constant term and no pole, unless f is a polynomial; "
                "to expand f about another point, substitute into its equation",
                forms.exponent(min(low), inner.ram),
            )
        if self.data[0] and inner.prec is None and (yield from substitution.takes(f, g, context)):
            return (yield from context.form(substitute(f, g)))
        return (yield from self._general(ring, (yield from context.form(f)), inner))

    def _away_from_zero(self, support: Support | None, g: Form, context: Lowering) -> Task[Form]:
        """A long polynomial, which is a vector if it has no `support`, at a g with a constant term or a pole."""
        f, ring = self.args[0], self.ring
        low, rest = yield from first_terms.split(context.ring(self), g, 1)
        is_dense = support is None or all(
            type(e) is int and 0 <= e < DENSE_SHARE * len(support) for e in support
        )
        if not (
            is_dense and set(low) == {0} and g.prec is None and ring.is_exact and context.ring(self) is ring
        ):
            support = support or {e: c for e, c in enumerate(f.data[0]) if not ring.is_zero(c)}
            return (yield from context.form(evaluate(support, self.args[1])))
        terms = (
            f.data[0]
            if support is None
            else (support.get(e, ring.zero) for e in range(int(max(support)) + 1))
        )
        moved = Form(TaylorShift(ring, vectors.vector(ring, terms), low[0]))
        if isinstance(rest.stream, Sparse) and len(rest.stream.support) == 1:
            ((index, q),) = rest.stream.support.items()
            moved = moved if q == ring.one else (yield from calculus.rescale(ring, moved, q))
            return calculus.dilate(ring, moved, forms.exponent(index + rest.shift, rest.ram))
        return (yield from self._general(ring, moved, rest))

    def _general(self, ring: Ring, f: Form, g: Form) -> Task[Form]:
        """f = x^(s/r) F(x^(1/r)) gives h^s F(h), with h the r-th root of g."""
        outer, inner = self.args
        if f.shift < 0:
            f, _ = yield from sharpened(ring, f, outer)
        if g.is_zero and g.prec is None:
            if f.prec is not None and f.prec <= 0:
                raise PrecisionError("f(0) needs the constant term of f, which is unknown", 0)
            f = yield from first_terms.without_pole(ring, f, "f(0)")
            return forms.constant(ring, (yield from first_terms.coefficient(ring, f, 0)))
        if f.ram > 1 or f.shift < 0 or (f.prec is not None and f.prec < 1):
            g = yield from first_terms.leading(ring, g, "the inner series")
        prec = None
        if f.prec is not None or g.prec is not None:
            g, order = yield from sharpened(ring, g, inner)
            assert order is not None
            # An error in g comes through times f'(g). In characteristic p its higher powers may be larger.
            _, flat = yield from sharpened(ring, with_precision(forms.theta(ring, f), f.prec), outer)
            if ring.characteristic:
                flat = min(1, f.order or Fraction(1, f.ram))
            through_g = None if flat is None else plus(g.prec, (flat - 1) * order)
            prec = forms.least(None if f.prec is None else f.prec * order, through_g)
        elif inner.group and inner.group.pure:
            g, _ = yield from sharpened(ring, g, inner)
        if f.ram > 1:
            g = yield from powers.rational_power(ring, g, Fraction(1, f.ram))
        g = forms.rebase(ring, g, max(g.shift, 1))
        result = Form(Composition(ring, f.stream, forms.rebase(ring, g, 0).stream, g.shift), 0, g.ram)
        if f.shift > 0:
            result = forms.multiply(ring, result, (yield from powers.natural_power(ring, g, f.shift)))
        elif f.shift < 0:
            g = yield from first_terms.leading(ring, g, "the inner series")
            result = forms.multiply(ring, result, (yield from powers.rational_power(ring, g, f.shift)))
        return with_precision(result, prec)


def substitute(f: Node, g: Node) -> Node:
    """f's definition with g for x, by the chain rule. Each unknown u of f becomes one for u(g)."""
    return _images(f, g, g, {})[f]


def _images(f: Node, g: Node, guide: Node, known: dict[Node, Node]) -> dict[Node, Node]:
    """Each node of f's definition at g, which is the same series as `guide`. Some unknowns' images are `known`."""
    ring, slope, images = f.ring, algebra.derivative(g), dict(known)
    for node in walk(f):
        args = () if node.is_unknown else tuple(images[arg] for arg in node.args)
        match node:
            case Polynomial():
                images[node] = evaluate(dict(node.data), g)
            case Unknown():
                images.setdefault(node, Unknown(ring, (), (node.data[0], ())))
            case Derivative():
                images[node] = algebra.divide(algebra.derivative(args[0]), slope)
            case Integral():
                images[node] = Integral(ring, (algebra.multiply(slope, args[0]),))
            case _:
                images[node] = type(node)(ring, args, node.data)
    for node, image in images.items():
        if node.is_unknown and node not in known:
            image.args = images[node.args[0]], Compose(ring, (node, guide), (False,))
    return images


class Revert(Node):
    """The inverse under composition."""

    def expand(self, context: Lowering) -> Task[Form]:
        (f,), ring = self.args, context.ring(self)
        form = yield from reversion.leading(ring, (yield from context.form(f)))
        assert f.group
        if not (form.shift == form.ram == 1 and ring.is_exact and f.group.pure) or context.is_inside(f):
            return (yield from reversion.inverse(ring, form))
        is_defined = not algebra.small_ratio(f) and type(f) is not Vector
        solve = partial(_solved, f, form.stream.terms[0])
        return (yield from reversion.of_known(ring, form, solve, is_defined))


class _Guide(Node):
    """The inverse from the terms alone. It picks the solution of the inverse's equations."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return (yield from reversion.inverse(ring, (yield from reversion.leading(ring, f))))


def _solved(f: Node, c: Element) -> Task[Form | None]:
    """The A with f(A) = x, for f = c x + ..., if f's definition takes A. That costs a few products, not many."""
    if (inverse := (yield from _equation(f, c))) is None:
        return None
    form = yield from SHARED.form(inverse)
    # With no engine, each term would be found the slow way.
    has_engine = isinstance(form.stream, Solution) and form.stream.progress.engine is not None
    return form if has_engine and (form.shift, form.ram) == (0, 1) else None


def _equation(f: Node, c: Element) -> Task[Node | None]:
    """In f's definition, x becomes A and f becomes x. Its other unknowns u become unknowns u(A) beside A."""
    ring = f.ring
    x, ratio = polynomial(ring, {1: ring.one}), algebra.small_ratio(f)
    inverse = Unknown(ring, (), (bool(ratio), ((0, ring.zero), (1, ring.div(ring.one, c)))))
    if ratio:
        # P(A) = x Q(A) is explicit in the first term of P, in any characteristic.
        top, bottom = ({e - ratio[1].data[0][0]: a for e, a in part.data} for part in ratio)
        first = ring.div(ring.one, top.pop(1))
        terms = (
            (first, algebra.multiply(x, evaluate(bottom, inverse))),
            (ring.neg(first), evaluate(top, inverse)),
        )
        inverse.args = (algebra.linear(ring, *terms),)
    elif (yield from substitution.takes_inverse(f)):
        guide = _Guide(ring, (f,))
        images = _images(f, inverse, guide, {f: x} if f.is_unknown else {})
        body = images[f.args[0] if f.is_unknown else f]
        is_residual = f.is_unknown and not f.data[0]
        inverse.args = (body if is_residual else algebra.subtract(body, x),)
        if any(node.is_unknown for node in images):
            inverse.args += (guide,)
    return inverse if inverse.args else None
