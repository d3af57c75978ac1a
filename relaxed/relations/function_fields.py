"""Algebraic extensions of the rational functions, and the differential equations of their elements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from relaxed import schemes
from relaxed.relations.dependence import Combination, Symbol, annihilator, total
from relaxed.relations.operators import Operator
from relaxed.rings import dense
from relaxed.rings.linear.univariate import Polynomial, Ratio, RationalFunctions


class FunctionField:
    """The rational functions of x and y, where P(x, y) = 0 is irreducible. An element is a list by powers of y."""

    def __init__(self, base: RationalFunctions, equation: Sequence[Polynomial]) -> None:
        self.base, self.modulus = base, [base.of(c, equation[-1]) for c in equation]
        self.y = self.reduced([base.zero, base.one])
        along_x = self.reduced([-c.theta() for c in self.modulus])
        self.slope = self.quotient(along_x, dense.derivative(base, self.modulus))
        """θy."""

    def reduced(self, f: Sequence[Ratio]) -> list[Ratio]:
        return dense.divide(self.base, f, self.modulus)[1]

    def product(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        return self.reduced(dense.product(self.base, f, g))

    def quotient(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        if not g:
            raise ZeroDivisionError
        return self.product(f, dense.inverse_modulo(self.base, g, self.modulus))

    def theta(self, f: Sequence[Ratio]) -> list[Ratio]:
        moved = self.product(dense.derivative(self.base, f), self.slope)
        return self._sum([c.theta() for c in f], moved)

    def _sum(self, f: Sequence[Ratio], g: Sequence[Ratio]) -> list[Ratio]:
        return dense.trim(
            self.base, [*(a + b for a, b in zip(f, g, strict=False)), *f[len(g) :], *g[len(f) :]]
        )

    def at(self, f: Ratio, g: Sequence[Ratio]) -> list[Ratio]:
        """f(g)."""
        parts = ([[self.base(int(c))] for c in part.coeffs()] for part in (f.top, f.bottom))
        return self.quotient(*(schemes.horner(self._sum, self.product, [*part, []], g) for part in parts))

    def annihilator(
        self, start: Mapping[int, Sequence[Ratio]], rules: Mapping[int, Mapping[int, Sequence[Ratio]]]
    ) -> Operator:
        """Of the sum of start[j] Y_j, where θY_i is the sum of rules[i][j] Y_j, and Y_-1 = 1.

        The symbol (k, j) is y^k Y_j.
        """

        def spread(parts: Iterable[tuple[int, Sequence[Ratio]]]) -> Combination:
            return total(((k, j), c) for j, element in parts for k, c in enumerate(element))

        def rule(symbol: Symbol) -> Combination:
            k, i = symbol
            power = [self.base.zero] * k + [self.base.one]
            moved = ((j, self.product(power, c)) for j, c in rules.get(i, {}).items())
            return spread([(i, self.theta(power)), *moved])

        return annihilator(self.base, spread(start.items()), rule)
