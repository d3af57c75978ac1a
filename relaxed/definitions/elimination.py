"""What a few polynomial equations force on some of their symbols, by pseudo-division and root finding."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import TypeAlias

from relaxed.definitions.symbols import FIRST_OPAQUE, Symbolic, Symbols, symbols_of
from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings import Element

Assignment: TypeAlias = dict[int, Element]

MAX_BRANCHES = 64
MAX_DEGREE = 1 << 10


class Eliminator:
    """Lists the assignments that the equations allow. One that lacks a wanted symbol leaves it open."""

    def __init__(self, ring: Symbols, wanted: Sequence[int]) -> None:
        self.ring, self.wanted = ring, set(wanted)
        self.is_stuck = False
        """Whether a symbol may have been left open only because its equation could not be solved."""

    def solve(self, equations: Sequence[Element]) -> list[Assignment]:
        found: list[Assignment] = []
        work: list[tuple[Sequence[Element], Assignment]] = [(equations, {})]
        while work:
            equations, values = self._propagated(*work.pop())
            if (rest := self._live(equations)) is None:
                continue
            is_complete = self.wanted <= values.keys()
            choice = None if is_complete else self._univariate(rest)
            if choice is None and (not is_complete or work or found):
                if (consequences := self._live(self._triangular(rest))) is None:
                    continue
                rest += consequences
                choice = None if is_complete else self._univariate(rest)
            if choice is None or len(found) + len(work) > MAX_BRANCHES:
                found.append({symbol: values[symbol] for symbol in self.wanted & values.keys()})
                continue
            symbol, roots = choice
            work.extend(
                ([self.ring.substitute(e, symbol, root) for e in rest], {**values, symbol: root})
                for root in reversed(roots)
            )
        return [values for i, values in enumerate(found) if values not in found[:i]]

    def _propagated(
        self, equations: Sequence[Element], values: Assignment
    ) -> tuple[list[Element], Assignment]:
        """Put in every wanted symbol that is alone in an equation with a unit for its factor, in linear time."""
        ring, base = self.ring, self.ring.base
        equations, values, users = list(equations), dict(values), defaultdict(list)
        for i, equation in enumerate(equations):
            for symbol in symbols_of(equation):
                users[symbol].append(i)
        pending = deque(range(len(equations)))
        while pending:
            equation = equations[pending.popleft()]
            if len(symbols := symbols_of(equation)) == 1 and symbols <= self.wanted:
                terms = ring.coefficients(equation, symbol := symbols.pop())
                if max(terms) == 1 and base.is_unit(terms[1]):
                    values[symbol] = base.div(base.neg(terms.get(0, base.zero)), terms[1])
                    for i in users[symbol]:
                        equations[i] = ring.substitute(equations[i], symbol, values[symbol])
                    pending += users[symbol]
        return equations, values

    def _live(self, equations: Sequence[Element]) -> list[Element] | None:
        """The equations that still say something; None if one is a contradiction."""
        if not all(isinstance(e, Symbolic) or self.ring.may_vanish(e) for e in equations):
            return None
        return [e for e in equations if isinstance(e, Symbolic)]

    def _univariate(self, equations: Sequence[Element]) -> tuple[int, list[Element]] | None:
        """A symbol that has an equation to itself, the lowest if there are several, and that equation's roots."""
        base = self.ring.base
        alone = [(*symbols, e) for e in equations if len(symbols := symbols_of(e)) == 1]
        parts = [(symbol, self.ring.coefficients(e, symbol)) for symbol, e in alone]
        for symbol, terms in sorted(parts, key=lambda part: (part[0], max(part[1]))):
            try:
                if max(terms) == 1:
                    return symbol, [base.div(base.neg(terms.get(0, base.zero)), terms[1])]
                if len(terms) == 1 and base.is_domain:
                    return symbol, [base.zero]
                if max(terms) <= MAX_DEGREE:
                    return symbol, base.roots(
                        [terms.get(power, base.zero) for power in range(max(terms) + 1)]
                    )
            except NotInvertibleError:
                if symbol in self.wanted:
                    raise
            except DomainError:
                pass
            self.is_stuck = True
        return None

    def _triangular(self, equations: Sequence[Element]) -> list[Element]:
        """Consequences of the equations, no two with the same highest symbol (Wu's method)."""
        pivots: dict[int, Element] = {}
        constants, work = [], list(equations)
        while work:
            equation = work.pop()
            if not isinstance(equation, Symbolic):
                constants.append(equation)
            elif (symbol := max(symbols_of(equation), key=self._rank)) not in pivots:
                pivots[symbol] = equation
            else:
                pair = (pivots[symbol], equation)
                pivots[symbol], larger = sorted(pair, key=lambda e: max(self.ring.coefficients(e, symbol)))
                work.append(self._reduced(larger, pivots[symbol], symbol))
        return [*constants, *pivots.values()]

    def _rank(self, symbol: int) -> tuple[bool, bool, int]:
        """Later terms are eliminated first, then opaque values, and the wanted terms last."""
        return symbol not in self.wanted, symbol < FIRST_OPAQUE, symbol

    def _reduced(self, a: Element, b: Element, symbol: int) -> Element:
        """The combination of a and b in which a's highest power of the symbol cancels."""
        ring = self.ring
        left, right = ring.coefficients(a, symbol), ring.coefficients(b, symbol)
        gap = max(left) - max(right)
        lead_a, lead_b = left.pop(max(left)), right.pop(max(right))
        if ring.base.is_field and not isinstance(lead_b, Symbolic):
            lead_a, lead_b = ring.div(lead_a, lead_b), ring.one
        terms = [ring.mul(lead_b, c) for c in left.values()] + [
            ring.neg(ring.mul(lead_a, c)) for c in right.values()
        ]
        powers = [*left, *(power + gap for power in right)]
        return ring.dot(terms, [ring.power(ring.symbol(symbol), power) for power in powers])
