"""The nodes of the ring operations, powers and elementary functions, with the precision of each result."""

from __future__ import annotations

from fractions import Fraction

from relaxed.errors import DomainError, SeriesError
from relaxed.expressions import elementary, first_terms, forms, powers, sums
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Lowering, Node, analyse
from relaxed.expressions.sources import Polynomial, Vector
from relaxed.limits import SEARCH_TERMS
from relaxed.rings import Ring
from relaxed.streams.given.product_tree import Factor, ProductTree
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.schedule import TermUnavailableError
from relaxed.streams.steps import Place
from relaxed.streams.tasks import Task

MANY_FACTORS = 16
"""From this many on, the polynomials in a product are multiplied by a balanced tree."""


def with_precision(form: Form, *bounds: Exponent | None) -> Form:
    """The form, known below the least of the bounds that are not None."""
    return form._replace(prec=forms.least(*bounds))


def plus(prec: Exponent | None, amount: Exponent | None) -> Exponent | None:
    """Addition where None is infinite."""
    return None if prec is None or amount is None else prec + amount


def _leading_zeros(ring: Ring, form: Form, limit: int) -> Task[int]:
    """How many of the stream's first `limit` terms can be read, and are zeros in a row."""
    limit = limit if form.prec is None else min(limit, form.count(form.prec))
    try:
        index = yield from first_terms.first_nonzero(ring, form, limit)
    except (TermUnavailableError, SeriesError):
        index = min(limit, len(form.stream.terms))
    return limit if index is None else index


def sharpened(ring: Ring, form: Form, node: Node) -> Task[tuple[Form, Exponent | None]]:
    """The form of a node without the leading zeros that a bounded search finds, and a bound on its valuation.

    A user's code is not run ahead for this: only its first term is looked at.
    """
    if form.is_zero:
        return form, form.prec
    limit = SEARCH_TERMS if form.prec is None else form.count(form.prec)
    if node.group and not node.group.pure:
        limit = min(limit, 1)
    form = forms.rebase(ring, form, form.shift + (yield from _leading_zeros(ring, form, limit)))
    return form, form.order if form.prec is None else min(form.order, form.prec)


def needs_valuation(node: Node) -> bool:
    """Whether a node searches for the first non-zero term of its last argument."""
    if isinstance(node, Power):
        return isinstance(node.data[0], Fraction) or node.data[0] < 0
    return isinstance(node, Quotient | ScalarPower)


class Sum(Node):
    """data: one coefficient for each argument."""

    def lower(self, ring: Ring, *terms: Form) -> Form:
        total = forms.combine(ring, zip(self.data, terms, strict=True))
        return with_precision(total, *(term.prec for term in terms))


class Product(Node):
    has_few_polynomials = False
    """Set once that is seen, so that a long chain is not searched again from each of its links."""

    def expand(self, context: Lowering) -> Task[Form]:
        is_chain = self.ring.is_exact and Product in map(type, self.args) and not self.has_few_polynomials
        polynomials, others = (yield from self._factors(context)) if is_chain else ([], [])
        if not polynomials:
            return (yield from super().expand(context))
        tree = ProductTree(
            self.ring, [[(e - p[0][0], c) for e, c in p] if p[0][0] else p for p in polynomials]
        )
        node: Node = Node(self.ring)
        yield from analyse(node)
        node.form = Form(tree, sum(p[0][0] for p in polynomials))
        for other in others:
            node = Product(self.ring, (node, other))
            node.has_few_polynomials = True
        return (yield from context.form(node))

    def _factors(self, context: Lowering) -> Task[tuple[list[Factor], list[Node]]]:
        """The polynomials in a chain of products, however it was bracketed, if they are many; and the other factors."""
        links, work, polynomials, others = {self}, list(self.args), [], []
        while work:
            node = work.pop()
            if type(node) is Product and node.form is None and node not in links:
                links.add(node)
                work += node.args
            elif terms := (yield from _polynomial_terms(node, context)):
                polynomials.append(terms)
            else:
                others.append(node)
        if (
            len(polynomials) >= MANY_FACTORS
            and sum(p[-1][0] - p[0][0] for p in polynomials) > sums.MERGED_TERMS
        ):
            return polynomials, others[::-1]
        for link in links:
            link.has_few_polynomials = True
        return [], []

    def lower(self, ring: Ring, a: Form, b: Form) -> Task[Form]:
        if a.prec is None and b.prec is None:
            return forms.multiply(ring, a, b)
        is_square = a is b
        a, order_a = yield from sharpened(ring, a, self.args[0])
        b, order_b = (a, order_a) if is_square else (yield from sharpened(ring, b, self.args[1]))
        return with_precision(forms.multiply(ring, a, b), plus(a.prec, order_b), plus(b.prec, order_a))


def _polynomial_terms(node: Node, context: Lowering) -> Task[Factor]:
    """The terms of a factor that is a polynomial with integer exponents; else none."""
    if type(node) is Polynomial:
        return () if Fraction in [type(e) for e, _ in node.data] else node.data
    if type(node) not in (Vector, Sum, Power, Product) or context.is_inside(node):
        return ()
    stream, shift, ram, prec = yield from context.form(node)
    if ram > 1 or prec is not None or not isinstance(stream, Sparse | Dense):
        return ()
    if isinstance(stream, Sparse):
        return [(shift + index, c) for index, c in sorted(stream.support.items())]
    return list(enumerate(stream.terms[: stream.degree + 1], shift))


class Quotient(Node):
    def lower(self, ring: Ring, a: Form, b: Form) -> Task[Form]:
        b = yield from first_terms.leading(ring, b, "the denominator")
        order = None
        # A leading zero left in the numerator would make each term read the denominator one term too far.
        excess = min(a.count(b.order), SEARCH_TERMS)
        a = forms.rebase(ring, a, a.shift + (yield from _leading_zeros(ring, a, excess))) if excess else a
        if b.prec is not None:
            a, order = yield from sharpened(ring, a, self.args[0])
        bounds = plus(a.prec, -b.order), plus(plus(b.prec, order), -2 * b.order)
        return with_precision(forms.divide(ring, a, b), *bounds)


class Power(Node):
    """data: (a rational exponent other than 0,)."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        (exponent,) = self.data
        order: Exponent | None = 0
        if f.is_zero and f.prec is None and exponent > 0:
            return f
        if needs_valuation(self):
            f = yield from first_terms.leading(ring, f, f"the base of the power {exponent}")
            result, order = (yield from powers.rational_power(ring, f, exponent)), f.order
        else:
            if f.prec is not None or exponent > powers.SQUARING_LIMIT:
                f, order = yield from sharpened(ring, f, self.args[0])
            result = yield from powers.natural_power(ring, f, exponent)
        return with_precision(result, None if order is None else plus(f.prec, order * (exponent - 1)))


class Offset(Power):
    """A fractional power that only places a series, as q^(1/24) does Dedekind's eta."""

    is_offset = True

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        (exponent,) = self.data
        if isinstance(f.stream, Sparse) and f.stream.support.keys() == {0} and f.prec is None:
            order, root = f.order * Fraction(exponent), ring.root(f.stream.support[0], exponent.denominator)
            return forms.polynomial(
                ring, {order.numerator: ring.power(root, exponent.numerator)}, order.denominator
            )
        return (yield from super().lower(ring, f))


class ScalarPower(Node):
    """data: (an exponent that is an element of the ring and no rational number,)."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        (exponent,) = self.data
        f = yield from first_terms.leading(ring, f, "the base of a power")
        if f.shift:
            raise DomainError(
                f"x^({ring.format(exponent)}) is no series: the base needs a constant term", f.order
            )
        first = ring.function("exp", ring.mul(exponent, ring.function("log", f.stream.terms[0])))
        result = powers.by_equation(ring, f, exponent, ring.one, first, Place("a power", 0, f.ram))
        return with_precision(result, f.prec)


class Function(Node):
    """data: (the name of an elementary function,)."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        form = yield from elementary.apply(ring, self.data[0], f)
        return with_precision(form, f.prec, form.prec)
