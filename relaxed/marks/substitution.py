"""Series in place of marks, or of the variables of a series in several variables.

The term c u^k x^n goes to c g^k x^n. A variable y of a series in several variables is y x, with x counting the
total degree, so giving it the value g is giving the mark y the value g / x. Either way each power of x gets
finitely many terms if that value has no pole and, for a mark with negative powers, no zero at x = 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import lcm

from relaxed.errors import DomainError, PrecisionError
from relaxed.expressions import algebra, first_terms, forms, rational, sources
from relaxed.expressions.arithmetic import plus, with_precision
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Lowering, Node
from relaxed.marks.power_sums import PowerSum
from relaxed.rings import Element, PolynomialRing, Ring
from relaxed.rings.generated.operators import marks, parts, variables
from relaxed.streams.tasks import Task

WRITTEN_TERMS = 64
"""A rational function with at most this many monomials is written out anew at the values."""

SHOWN_TERMS = 8
"""How many terms are searched for the one to name when a substitution does not converge."""


class Substitution(Node):
    """args: f, over any ring, then a series over this ring for each mark. data: (the marks,)."""

    def expand(self, context: Lowering) -> Task[Form]:
        ring, source = context.ring(self), self.args[0].ring
        values, failure = [], None
        for name, node in zip(self.data[0], self.args[1:], strict=True):
            g = yield from context.form(node)
            start = int(name in variables(source))
            is_inverted = self._has_inverse(name) and not (g.is_zero and g.prec is None)
            if g.prec is not None and g.prec < start + is_inverted:
                raise PrecisionError(f"the value of {name} is O(x^{g.prec}); give more of its terms")
            low, rest = yield from first_terms.split(ring, g, start * g.ram)
            if low or (is_inverted and ring.is_zero((yield from first_terms.coefficient(ring, g, 0)))):
                failure = failure or (name, bool(low))
            values.append(rest._replace(shift=rest.shift - start * g.ram, prec=plus(g.prec, -start)))
        written = yield from self._written_out(context, is_needed=failure is not None)
        if written is not None:
            return (yield from context.form(written))
        f = yield from context.form(self.args[0])
        if failure:
            raise (yield from self._divergence(f, *failure, context))
        return self._summed(ring, f, values)

    def _has_inverse(self, name: str) -> bool:
        storey = marks(self.args[0].ring)[name]
        return isinstance(storey, PolynomialRing) and storey.laurent

    def _summed(self, ring: Ring, f: Form, values: Sequence[Form]) -> Form:
        source, names = self.args[0].ring, self.data[0]
        ram = lcm(f.ram, *(h.ram for h in values))
        f, values = forms.refine(f.stream.ring, f, ram), [forms.refine(ring, h, ram) for h in values]
        graded = [h for name, h in zip(names, values, strict=True) if name in variables(source)]
        # With every variable replaced by a series of order v or more, the part of degree n starts at degree v n.
        orders = [h.shift // f.ram for h in graded if not h.is_zero]
        is_whole = 0 < len(graded) == len(variables(source))
        stride = 1 + min(orders, default=0) if is_whole and f.shift >= 0 else 1
        bounds = [None if f.prec is None else f.prec * stride]
        for name, h in zip(names, values, strict=True):
            bounds.append(plus(h.prec, max(f.order, 1) if name in variables(source) else f.order))
        stream = PowerSum(ring, source, f, dict(zip(names, values, strict=True)), stride)
        return with_precision(Form(stream, f.shift * stride, f.ram), *bounds)

    def _written_out(self, context: Lowering, is_needed: bool) -> Task[Node | None]:
        """f at the values, if it is a rational function P / (1 + Q) and the powers of Q then tend to 0."""
        f = self.args[0]
        if not all(isinstance(marks(f.ring)[name], PolynomialRing) for name in self.data[0]):
            return None
        ratio = rational.as_ratio(f, unknowns=False)
        if ratio is None:
            return None
        top, bottom = (
            [
                (e, key, c)
                for e, whole in side.items()
                for key, c in parts(f.ring, whole, self.data[0]).items()
            ]
            for side in ratio
        )
        if not is_needed and len(top) + len(bottom) > WRITTEN_TERMS:
            return None
        ring = self.ring
        tail = [self._monomial(*term) for term in bottom if term[0]]
        for node in tail if is_needed else ():
            if (yield from first_terms.split(context.ring(self), (yield from context.form(node)), 1))[0]:
                return None
        numerator = algebra.linear(ring, *((ring.one, self._monomial(*term)) for term in top))
        denominator = algebra.linear(
            ring, *((ring.one, g) for g in (sources.constant(ring, ring.one), *tail))
        )
        return algebra.divide(numerator, denominator) if tail else numerator

    def _monomial(self, exponent: Exponent, key: Sequence[int], c: Element) -> Node:
        graded = variables(self.args[0].ring)
        exponent -= sum(k for name, k in zip(self.data[0], key, strict=True) if name in graded)
        first: Node = sources.polynomial(self.ring, {exponent: self.ring(c)})
        return reduce(algebra.multiply, map(algebra.power, self.args[1:], key), first)

    def _divergence(self, f: Form, name: str, is_large: bool, context: Lowering) -> Task[DomainError]:
        """The error, with the first term that the value moves to a lower power of x, if one comes early."""
        source, index, example = self.args[0].ring, None, ""
        count = SHOWN_TERMS if f.prec is None else min(SHOWN_TERMS, f.count(f.prec))
        for n in range(0 if context.is_inside(self.args[0]) else count):
            yield from f.stream.require(n + 1)
            powers = [k for (k,) in parts(source, f.stream.terms[n], [name]) if k and (k > 0) == is_large]
            if powers:
                index = forms.exponent(n + f.shift, f.ram)
                example = f", as the term of exponent {index} holds {name}^{max(powers, key=abs)}"
                break
        if name in variables(source):
            reason = f"needs a value with no constant term; to set it to a number, make {name} a mark"
        elif is_large:
            reason = "needs a value with no pole; multiply the series' own variable by a power first, as in f(x**2)"
        else:
            reason = (
                "may have negative powers, and so needs a value with a constant term; if it has none, "
                "use change_ring to a PolynomialRing without laurent"
            )
        return DomainError(
            f"the substitution does not converge term by term{example}: {name} {reason}", index
        )
