"""A hypergeometric function of a series that has a constant term, over RR and CC."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.definitions.composition import Compose
from relaxed.definitions.symbols import Symbolic, Symbols
from relaxed.errors import DomainError
from relaxed.expressions import algebra, first_terms, sources
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Lowering, Node
from relaxed.rings import Element, Ring
from relaxed.rings.adapter.hypergeometric_values import hypergeometric_value
from relaxed.streams.leaves import Computed, FromFunction
from relaxed.streams.tasks import Task, done


class Recentred(Node):
    """pFq(a; b; g). args: g, and the same series for when g has no constant term. data: (a, b)."""

    def expand(self, context: Lowering) -> Task[Form]:
        (g, at_zero), (upper, lower), ring = self.args, self.data, self.ring
        inner = yield from context.form(g)
        is_known = inner.prec is None or inner.prec > 0
        low = (yield from first_terms.split(context.ring(self), inner, 1))[0] if is_known else {}
        if set(low) != {0}:
            return (yield from context.form(at_zero))
        if isinstance(symbols := context.ring(self), Symbols) and isinstance(low[0], Symbolic):
            return Form(FromFunction(symbols, lambda _: symbols.symbol(symbols.fresh())), 0, inner.ram)
        if len(upper) > len(lower) + 1 or (len(upper) > len(lower) and low[0] == ring.one):
            raise DomainError(
                f"{len(upper)}F{len(lower)} has no Taylor series at {ring.format(low[0])}; expand it at 0, "
                "or use local_basis on its equation",
                0,
            )
        outer, rest = (
            _Taylor(ring, (), (upper, lower, low[0])),
            algebra.subtract(g, sources.constant(ring, low[0])),
        )
        return (yield from context.form(Compose(ring, (outer, rest), (False,))))


class _Taylor(Node):
    """pFq(a; b; c + x). data: (a, b, c)."""

    def lower(self, ring: Ring) -> Form:
        return Form(_Derivatives(ring, *self.data))


class _Derivatives(Computed):
    """Term n is term n of the series at 0, times pFq(a + n; b + n; c).

    Each is evaluated on its own. The recurrence of the equation at c would be quicker, but it also has the
    solutions that are singular at 0, which rounding brings in and which soon swamp the true terms.
    """

    def __init__(
        self, ring: Ring, upper: Sequence[Element], lower: Sequence[Element], point: Element
    ) -> None:
        super().__init__(ring)
        self.upper, self.lower, self.point = upper, lower, point
        self.factors = [ring.one]

    def term(self, n: int) -> Task[Element]:
        ring, factors = self.ring, self.factors
        while len(factors) <= n:
            factor, k = factors[-1], ring(len(factors) - 1)
            for a in self.upper:
                factor = ring.mul(factor, ring.add(a, k))
            for b in () if ring.is_zero(factor) else (*self.lower, ring.one):
                factor = ring.div(factor, ring.add(b, k))
            factors.append(factor)
        if ring.is_zero(factors[n]):
            return done(ring.zero)
        return done(ring.mul(factors[n], hypergeometric_value(ring, self.upper, self.lower, n, self.point)))
