"""The nodes that act term by term, with the precision of each result."""

from __future__ import annotations

from math import gcd
from typing import Any

from relaxed.errors import SeriesError
from relaxed.expressions import calculus, forms
from relaxed.expressions.arithmetic import plus, with_precision
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.rings import Element, Ring
from relaxed.streams.leaves import Converted, Mapped, Prefix, Sparse
from relaxed.streams.tasks import Task


class Derivative(Node):
    def lower(self, ring: Ring, f: Form) -> Form:
        return with_precision(calculus.derivative(ring, f), plus(f.prec, -1))


class Integral(Node):
    """The antiderivative with constant term 0."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.integral(ring, f)), plus(f.prec, 1))


class QDerivative(Node):
    """data: (q,)."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.q_derivative(ring, f, self.data[0])), plus(f.prec, -1))


class QIntegral(Node):
    """data: (q,)."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.q_integral(ring, f, self.data[0])), plus(f.prec, 1))


class Rescale(Node):
    """f(q x). data: (q,), not zero."""

    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.rescale(ring, f, self.data[0])), f.prec)


class Dilate(Node):
    """f(x^k). data: (k,), a positive rational."""

    def lower(self, ring: Ring, f: Form) -> Form:
        (power,), prec = self.data, f.prec
        return with_precision(calculus.dilate(ring, f, power), None if prec is None else prec * power)


class Laplace(Node):
    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.by_factorials(ring, f, divide=False)), f.prec)


class Borel(Node):
    def lower(self, ring: Ring, f: Form) -> Task[Form]:
        return with_precision((yield from calculus.by_factorials(ring, f, divide=True)), f.prec)


class Hadamard(Node):
    def lower(self, ring: Ring, a: Form, b: Form) -> Form:
        return with_precision(calculus.hadamard(ring, a, b), a.prec, b.prec)


class Truncate(Node):
    """f + O(x^n). data: (n,)."""

    truncates = True

    def lower(self, ring: Ring, f: Form) -> Form:
        f = with_precision(f, f.prec, self.data[0])
        assert f.prec is not None
        stop = f.count(f.prec)
        if isinstance(f.stream, Sparse):
            kept = {index + f.shift: c for index, c in f.stream.support.items() if index < stop}
            return forms.polynomial(ring, kept, f.ram)._replace(prec=f.prec)
        return f._replace(stream=Prefix(ring, f.stream, stop))


class Map(Node):
    """data: (a function of a coefficient,). It sees every term from x^0 on, and the non-zero ones before."""

    is_pure = False

    def lower(self, ring: Ring, f: Form) -> Form:
        (function,), source = self.data, self.args[0].ring
        f = forms.rebase(source if ring is self.ring else ring, f, min(f.shift, 0))

        def image(n: int, c: Element) -> Element:
            position = n + f.shift
            # How many zeros a form holds before x^0, or between integer exponents, is an accident.
            if (position < 0 or position % f.ram) and f.stream.ring.is_zero(c):
                return ring.zero
            return _through(ring, self.ring, function, c)

        return f._replace(stream=Mapped(ring, f.stream, image))


def respects_arithmetic(source: Ring, target: Ring) -> bool:
    """Whether conversion is a homomorphism where it is defined. Lifting a residue to an integer is not."""
    return gcd(source.characteristic, target.characteristic) == target.characteristic


class Convert(Node):
    """Its argument, over this node's ring."""

    def lower(self, ring: Ring, f: Form) -> Form:
        def image(n: int, c: Element) -> Element:
            try:
                return _through(ring, self.ring, self.ring, c)
            except SeriesError as error:
                raise f.place("change_ring").failure(type(error), error, n) from None

        return f._replace(stream=Converted(ring, f.stream, image))


def _through(ring: Ring, own: Ring, function: Any, c: Element) -> Element:
    """function(c) in the node's own ring. A solver's ring of symbols says itself what to do with a symbol."""
    return own(function(c)) if ring is own else ring.mapped(function, c)  # type: ignore[attr-defined]
