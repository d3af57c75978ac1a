"""The nodes behind the constructions. θ is x d/dx, and f(x^k) raises the marks to the k-th power too."""

from __future__ import annotations

from collections import Counter
from functools import reduce
from math import inf
from typing import Any

from relaxed.combinatorics.counting import Counted
from relaxed.errors import DomainError, PrecisionError
from relaxed.expressions import calculus, first_terms, forms, sources
from relaxed.expressions.arithmetic import Quotient, plus, sharpened, with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.rings import QQ, ZZ, Element, PolynomialRing, Ring, rational_value
from relaxed.rings.generated.algebras import generators
from relaxed.rings.generated.operators import Evaluation, marks, without
from relaxed.rings.generated.polynomials import Polynomial
from relaxed.rings.scalars import complex_parts, is_float
from relaxed.streams import weights
from relaxed.streams.given.thetas import Theta, theta_product
from relaxed.streams.leaves import Computed, FromFunction, Mapped
from relaxed.streams.marks import Marked
from relaxed.streams.steps import DivisorSum, Linear, Part, Progression
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task

DIRECT_BOUNDS = {"SEQ": inf, "MSET": 64, "PSET": 64, "SET": 1024, "CYC": 1024}
"""The largest bound on the components that is written out as a polynomial in f(x), f(x^2), ..."""

_KNOWN_ZEROS = 1 << 12
"""The most leading zeros that a divisor sum is given in advance."""

_PERIOD = 1 << 10
"""The longest period of the counts for which an eta quotient is sought."""


def has_marks(ring: Ring) -> bool:
    return type(ring).adams is not Ring.adams


class RaisedMarks(Node):
    """Its argument with each mark raised to a power. data: (the power,)."""

    def lower(self, ring: Ring, *argument: Any) -> Form:
        f: Form = argument[0]
        (k,) = self.data
        names = [name for name, storey in marks(ring).items() if isinstance(storey, PolynomialRing)]
        if ring is self.ring and names and not has_marks(without(ring, names)):
            powers = Evaluation(ring, {name: ring.power(generators(ring)[name], k) for name in names})
            return f._replace(stream=Marked(ring, f.stream, powers))
        return f._replace(stream=Mapped(ring, f.stream, lambda _, c: ring.adams(c, k)))


def _split_constant(ring: Ring, f: Form, name: str) -> Task[tuple[Element | None, Form]]:
    """The constant term, if it is not zero, and the rest of a series that must have no pole."""
    if f.prec is not None and f.prec <= 0:
        raise PrecisionError(f"{name} needs the constant term of its argument, which is O(x^{f.prec})")
    head, rest = yield from first_terms.split(ring, (yield from first_terms.without_pole(ring, f, name)), 1)
    return head.get(0), rest


class Components(Node):
    """Its argument, checked to have no object of size 0. data: (the name of the construction,)."""

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        (name,) = self.data
        constant, rest = yield from _split_constant(ring, argument[0], name)
        if constant is not None:
            remedy = "a max_size" if name == "SEQ" else f"a max_size of at most {DIRECT_BOUNDS[name]}"
            raise DomainError(
                f"{name} of a series with the constant term {ring.format(constant)} takes any number of "
                f"components of size 0; subtract that term, or give {remedy}",
                0,
            )
        return rest


class Sized(Node):
    """Its argument without the constant term, for PSET."""

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        return (yield from _split_constant(ring, argument[0], "PSET"))[1]


class ConstantTerm(Node):
    """The constant term of its argument, for PSET."""

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        constant, _ = yield from _split_constant(ring, argument[0], "PSET")
        return forms.constant(ring, ring.zero if constant is None else constant)


class EmptySubsets(Node):
    """The subsets of the objects of size 0, less the empty one: the product of 1 + marks over them, minus 1."""

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        constant, _ = yield from _split_constant(ring, argument[0], "PSET")
        return forms.constant(
            ring, ring.zero if constant is None else ring.sub(_subsets(ring, constant, ring.one), ring.one)
        )


def _subsets(ring: Ring, objects: Element, weight: Element) -> Element:
    if isinstance(objects, Polynomial):
        total = ring.one
        for exponents, c in objects.terms():
            monomial = objects.ring._import({exponents: objects.ring.base.one})
            total = ring.mul(total, _subsets(ring, c, ring.mul(weight, ring(monomial))))
        return total
    whole = int(complex_parts(objects)[0]) if is_float(objects) else objects
    count = rational_value(ZZ, whole if objects == whole else objects)
    if count is None or count.denominator != 1:
        raise DomainError(
            "the constant term under PSET counts objects of size 0, so it must be an integer", 0
        )
    return ring.power(ring.add(ring.one, weight), count.numerator)


class Several(Node):
    """The objects of a construction that have two components or more. data: (its name, whether labelled).

    Term n reads the argument below n only, so a definition that holds it needs no solving. The argument
    has no constant term.
    """

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        f, order = argument[0], None
        if f.prec is not None:
            f, order = yield from sharpened(ring, f, self.args[0])
        return with_precision(f if f.is_zero else self.count(ring, f), plus(f.prec, order))

    def count(self, ring: Ring, f: Form) -> Form:
        name, _ = self.data
        powers = _eta_powers(self.args[0], name) if name in ("MSET", "PSET") else None
        if powers is None:
            return _several(ring, f, *self.data)
        few = forms.add(ring, forms.constant(ring, ring.one), f)
        return forms.subtract(ring, Form(theta_product(ring, powers)), few)


class Many(Several):
    """The objects with at least some number of components, 3 or more. data: as `Several`, then that number."""

    def count(self, ring: Ring, f: Form) -> Form:
        return Form(_ManyStream(ring, f, *self.data), 2 * f.shift, f.ram)


class _ManyStream(Computed):
    """The objects with several components, less those with too few, which a mark on each tells apart.

    It costs nothing below the size of the smallest one, then an online product of vectors of `least` terms.
    """

    def __init__(self, ring: Ring, f: Form, name: str, labelled: bool, least: int) -> None:
        super().__init__(ring)
        self.edges, self.zeros = (Edge(f.stream),), (least - 2) * f.shift
        terms, counted = f.stream.terms, Counted(ring, least)
        # These have no edge to f, so that a cycle through f keeps one ring.
        plain = FromFunction(ring, lambda n: terms[n])
        marked = FromFunction(counted, lambda n: [] if ring.is_zero(terms[n]) else [ring.zero, terms[n]])
        self.every, self.few = (
            _several(source.ring, f._replace(stream=source), name, labelled).stream
            for source in (plain, marked)
        )

    def extend(self, length: int) -> Task[None]:
        self.pad(min(length, self.zeros))
        if len(self.terms) < length:
            yield from super().extend(length)

    def term(self, n: int) -> Task[Element]:
        for stream in (self.every, self.few):
            yield from stream.require(n + 1)
        return reduce(self.ring.sub, self.few.terms[n], self.every.terms[n])


def _eta_powers(f: Node, name: str) -> dict[Theta, int] | None:
    """MSET(f) or PSET(f) by Euler's products, if f is plainly a sum of multiples of x^m / (1 - x^m), m dividing b."""
    if (f.ring is not ZZ and f.ring is not QQ) or type(f) is not Quotient:
        return None
    match f.args:
        case sources.Polynomial(data=top), sources.Polynomial(data=((0, 1), (int(b), -1))) if b <= _PERIOD:
            counts, powers = dict(top), Counter[Theta]()
        case _:
            return None
    for m in range(1, b + 1):
        if b % m == 0 and (c := counts.get(m, 0)).denominator == 1:
            counts.update({n: counts.get(n, 0) - c for n in range(m, b + 1, m)})
            powers.update({Theta.euler(m): -int(c), Theta.euler(2 * m): int(c) * (name == "PSET")})
    return None if any(counts.values()) else powers


def _several(ring: Ring, f: Form, name: str, labelled: bool) -> Form:
    stream = Linear(ring)
    stream.is_integral = not labelled  # It counts orbits, by Pólya's theorem.
    result = Form(stream, 2 * f.shift, f.ram)
    slope = _cycles(ring, f, labelled) if name == "CYC" else _sets(ring, f, result, name)
    forms.define(ring, result, slope, weights.weight(ring, result.shift, 1), result.place(name))
    forms.close(result)
    return result


def _sets(ring: Ring, f: Form, several: Form, name: str) -> Form:
    """θW, where 1 + f + W = exp(sum of s^(k-1) f(x^k) / k), with s = 1 (MSET), -1 (PSET) or 0 (SET).

    With D the sum over k >= 2 of s^(k-1) (θf)(x^k), it is D + (θf + D)(f + W).
    """
    slope, repeats = forms.theta(ring, f), forms.polynomial(ring, {})
    if name != "SET":
        sign = ring.one if name == "MSET" else ring.neg(ring.one)
        repeats = _divisor_sum(ring, slope, Progression(ring, sign, sign, ring.zero))
    product = forms.multiply(ring, forms.add(ring, slope, repeats), forms.add(ring, f, several))
    return forms.add(ring, repeats, product)


def _cycles(ring: Ring, f: Form, labelled: bool) -> Form:
    """θW, where f + W is the sum of φ(k) / k log 1/(1 - f(x^k)), or its first term alone if labelled.

    With L = θf / (1 - f) = θf + f L, it is f L plus the sum over k >= 2 of φ(k) L(x^k).
    """
    slope = Form(Linear(ring), f.shift, f.ram)
    longer = forms.multiply(ring, f, slope)
    forms.define(ring, slope, forms.add(ring, forms.theta(ring, f), longer))
    forms.close(slope)
    return longer if labelled else forms.add(ring, longer, _divisor_sum(ring, slope, _totients(ring)))


class EulerExponents(Node):
    """The a with MSET(a) = f. With D the divisor sum, θf / f = θa + D(θa), which gives θa a term at a time."""

    def lower(self, ring: Ring, *argument: Any) -> Task[Form]:
        constant, rest = yield from _split_constant(ring, argument[0], "euler_exponents")
        if constant is None or not ring._is_one(constant):
            raise DomainError("euler_exponents needs the constant term 1; divide by the first term", 0)
        if rest.is_zero:
            return rest
        f = yield from first_terms.leading(ring, argument[0], "the argument")
        total = forms.divide(ring, forms.theta(ring, rest), f)
        slope = Form(Linear(ring), rest.shift, rest.ram)
        ones = Progression(ring, ring.one, ring.one, ring.zero)
        forms.define(ring, slope, forms.subtract(ring, total, _divisor_sum(ring, slope, ones)))
        forms.close(slope)
        result = calculus.divided(ring, slope, weights.weight(ring, slope.shift, 1), "euler_exponents")
        assert isinstance(result.stream, Linear)
        result.stream.is_integral = True
        return with_precision(result, f.prec)


def _divisor_sum(ring: Ring, f: Form, factors: Stream) -> Form:
    """The sum over k >= 2 of factors[k] f(x^k), for an f with no constant term."""
    if f.is_zero:
        return f
    stream = DivisorSum(ring, forms.rebase(ring, f, 0).stream, factors)
    # Knowing its first zeros shows a cycle that the sum lags behind f.
    stream.pad(min(2 * f.shift, _KNOWN_ZEROS))
    return forms.rebase(ring, Form(stream, 0, f.ram), 2 * f.shift)


def _totients(ring: Ring) -> Stream:
    """Euler's φ, from the sum of φ(d) over the divisors of n being n."""
    ones = Progression(ring, ring.one, ring.one, ring.zero)
    totients = Form(Linear(ring, [ring.zero, ring.one]))
    proper = DivisorSum(ring, totients.stream, ones)
    proper.pad(2)
    parts = [Part(ones, 0, weights.weight(ring, 0, 1)), Part(proper, 0, weights.weight(ring, -1))]
    forms.define(ring, totients, Form(Linear(ring).define(parts)))
    forms.close(totients)
    return totients.stream
