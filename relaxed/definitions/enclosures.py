"""First terms in `Balls`: found over floats, and then proved to lie in a ball by the interval Newton method."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.definitions import approximation
from relaxed.definitions.approximation import Map, Point
from relaxed.definitions.symbols import Monomial, Symbolic, Symbols
from relaxed.definitions.system import Heads, System, attempt
from relaxed.errors import DomainError
from relaxed.expressions import elementary, first_terms, forms
from relaxed.expressions.forms import Exponent
from relaxed.rings import Element
from relaxed.rings.linear import matrices
from relaxed.streams.leaves import Dense
from relaxed.streams.tasks import Task, run

WIDENINGS = 6
"""How many ever larger balls are tried."""


class _Slopes(Symbols):
    """Symbols whose products vanish. A value then carries its derivatives in them."""

    def _element(self, terms: dict[Monomial, Element]) -> Element:
        return super()._element({m: c for m, c in terms.items() if sum(power for _, power in m) < 2})

    def part(self, a: Element, symbol: int | None = None) -> Element:
        return self._terms(a).get(() if symbol is None else ((symbol, 1),), self.base.zero)

    def _chain(self, a: Element, value: Element, slope: Element) -> Element:
        return self._element({m: self.base.mul(slope, c) for m, c in a.terms.items()} | {(): value})

    def div(self, a: Element, b: Element) -> Element:
        if not isinstance(b, Symbolic):
            return super().div(a, b)
        inverse = self.base.div(self.base.one, self.part(b))
        return self.mul(a, self._chain(b, inverse, self.base.neg(self.base.mul(inverse, inverse))))

    def root(self, a: Element, degree: int) -> Element:
        base, value = self.base, self.base.root(c := self.part(a), degree)
        return (
            self._chain(a, value, base.div(value, base.mul(base(degree), c)))
            if isinstance(a, Symbolic)
            else value
        )

    def function(self, name: str, a: Element) -> Element:
        if not isinstance(a, Symbolic):
            return self.base.function(name, a)
        form = run(
            elementary.apply(
                self.base, name, forms.polynomial(self.base, {0: self.part(a), 1: self.base.one})
            )
        )
        return self._chain(a, *(run(first_terms.coefficient(self.base, form, n)) for n in (0, 1)))

    def fresh(self) -> int:
        raise DomainError("the function has no known derivative")


class Residuals:
    """The coefficients of x^order in the equations of a system over `Balls`, as functions of its next terms."""

    def __init__(self, system: System, heads: Heads, orders: Sequence[Exponent]) -> None:
        self.system, self.heads, self.orders = system, heads, orders
        balls: Any = system.ring
        self.ring, self.floats = balls, balls._floats

    def _at(self, ring: Any, point: Point) -> Task[list[Element]]:
        trial = self.system.trial(
            self.heads, lambda u, zeros: Dense(ring, [*self.heads[u][zeros:], point[u]]), ring
        )
        return trial.residuals_at(self.orders)

    def _jacobian(self, box: Point) -> Task[list[list[Element]]]:
        ring = _Slopes(self.ring)
        values = yield from self._at(ring, [ring.add(ball, ring.symbol(u)) for u, ball in enumerate(box)])
        return [[ring.part(value, u) for u in range(len(box))] for value in values]

    def _rounded(self, function: Map) -> Map:
        def on_floats(point: Point) -> Task[list[Element]]:
            return [self.floats(c.mid()) for c in (yield from function(list(map(self.ring, point))))]

        return on_floats

    def root_near(self, guess: Point) -> Task[list[Element] | None]:
        function = self._rounded(lambda point: self._at(self.ring, point))
        root = yield from attempt(
            approximation.simple_root(self.floats, function, list(map(self.floats, guess)))
        )
        return root and (yield from attempt(self._enclosed(root)))

    def limit(self, phi: Map, iterate: Point) -> Task[list[Element] | None]:
        """The fixed point that an iteration is approaching."""
        root = yield from attempt(
            approximation.limit(self.floats, self._rounded(phi), list(map(self.floats, iterate)))
        )
        return root and (yield from attempt(self._enclosed(root)))

    def _enclosed(self, root: Point) -> Task[list[Element] | None]:
        """If N = m - f(m) / f'(B) lies in a ball B around m, then B holds exactly one root, and it lies in N."""
        ring = self.ring
        box = centre = list(map(ring, root))
        values = [[c] for c in (yield from self._at(ring, centre))]
        for _ in range(WIDENINGS):
            steps = [step for (step,) in matrices.solve(ring, (yield from self._jacobian(box)), values)]
            image = list(map(ring.sub, centre, steps))
            if all(outer.contains(inner) for outer, inner in zip(box, image, strict=True)):
                return image
            box = [ring.add(m, ring._around_zero(ring.sub(c, m))) for m, c in zip(centre, image, strict=True)]
        return None
