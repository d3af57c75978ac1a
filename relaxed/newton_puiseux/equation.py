"""A differential polynomial whose coefficients are expanded, and the hull of its points.

It is written in the variables x^k y^(k). Each takes x^m to m (m - 1) ... (m - k + 1) x^m, so a term
x^u times a monomial of degree d takes c x^m to a multiple of c^d x^(u + m d). Its point is (u, d).
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import comb, inf
from typing import Any, NamedTuple, TypeVar

from relaxed.expressions.forms import Exponent, exponent
from relaxed.newton_puiseux import text
from relaxed.newton_puiseux.differential import Coefficients, Monomial, weight
from relaxed.newton_puiseux.expansions import Bound, Expansion
from relaxed.power_series.notation import PLAIN
from relaxed.rings import QQ, Element, Ring, dense

_Ring = TypeVar("_Ring", bound=Any)


def shifted(terms: Mapping[Monomial, _Ring], values: Sequence[_Ring | None]) -> dict[Monomial, _Ring]:
    """A polynomial with each variable k replaced by itself plus values[k], where None stands for 0."""
    result = dict(terms)
    for k, value in enumerate(values):
        if value is None:
            continue
        powers = [value]
        for monomial, c in list(result.items()):
            while len(powers) < monomial[k]:
                powers.append(powers[-1] * value)
            for taken in range(1, monomial[k] + 1):
                lower = (*monomial[:k], monomial[k] - taken, *monomial[k + 1 :])
                term = c * (powers[taken - 1] * comb(monomial[k], taken))
                result[lower] = result[lower] + term if lower in result else term
    return result


def multiplier(monomial: Monomial) -> list[Element]:
    """The polynomial in m, over QQ, by which a monomial multiplies x^m."""
    result = [QQ.one]
    for k in range(1, len(monomial)):
        for _ in range(sum(monomial[k:])):
            result = dense.product(QQ, result, [QQ(1 - k), QQ.one])
    return result


class Corner(NamedTuple):
    """A vertex of the hull: the one point that makes u + m d least, for m between `low` and `high`.

    An edge of inclination `high` joins it to the next corner. Either is hidden if an error term reaches it.
    """

    abscissa: Exponent
    height: int
    low: Bound
    high: Bound
    is_hidden: bool
    edge_is_hidden: bool


class Equation:
    """The sum of terms[monomial] times that monomial in y, x y', x^2 y'', ..."""

    def __init__(self, field: Ring, terms: Mapping[Monomial, Expansion], variable: str = "x") -> None:
        self.field, self.variable = field, variable
        self.terms = {monomial: c for monomial, c in terms.items() if c}
        self.order = max(map(len, terms), default=1) - 1

    @classmethod
    def of(cls, field: Ring, coefficients: Coefficients, reach: int, variable: str = "x") -> Equation:
        """The equation with each lazy coefficient read for `reach` powers of x."""
        terms = {m: Expansion.of(c, reach).map(field, field) for m, c in coefficients.items()}
        return cls(field, terms, variable)

    @property
    def size(self) -> int:
        return sum(len(c.terms) for c in self.terms.values())

    @property
    def is_exact(self) -> bool:
        return all(c.prec == inf for c in self.terms.values())

    @property
    def is_algebraic(self) -> bool:
        return not any(map(weight, self.terms))

    @property
    def holds_at_zero(self) -> bool:
        """Whether y = 0 is known to be a solution."""
        return all(map(any, self.terms))

    def map(self, field: Ring, function: Callable[[Element], Element]) -> Equation:
        return Equation(field, {m: c.map(field, function) for m, c in self.terms.items()}, self.variable)

    def shifted(self, start: Expansion) -> Equation:
        """F(start + y), over the field of `start`."""
        terms = self.terms if start.field is self.field else self.map(start.field, start.field).terms
        values = [value or None for value in start.euler_derivatives(self.order)]
        return Equation(start.field, shifted(terms, values), self.variable)

    def points(self) -> list[tuple[Exponent, int]]:
        return sorted({(exponent(e), sum(monomial)) for monomial, c in self.terms.items() for e in c.terms})

    def hull(self, floor: Bound = -inf) -> list[Corner]:
        """The corners that inclinations above `floor` touch, from the top down."""
        leftmost: dict[int, tuple[Exponent, bool]] = {}
        for monomial, c in self.terms.items():
            point = c.order, bool(c.terms)
            leftmost[sum(monomial)] = min(point, leftmost.get(sum(monomial), point))
        height = (
            max(leftmost) if floor == -inf else min((u + floor * d, d) for d, (u, _) in leftmost.items())[1]
        )
        corners = []
        while True:
            u, is_known = leftmost[height]
            slopes = {d: Fraction(v - u, height - d) for d, (v, _) in leftmost.items() if d < height}
            high = exponent(min(slopes.values())) if slopes else inf
            edge = [d for d, slope in slopes.items() if slope == high]
            edge_is_known = is_known and all(leftmost[d][1] for d in edge)
            corners.append(Corner(exponent(u), height, floor, high, not is_known, not edge_is_known))
            if not edge:
                return corners
            height, floor = min(edge), high

    def indicial(self, abscissa: Exponent, height: int) -> list[Element]:
        """The polynomial h for which the terms at a point take c x^m to h(m) c^height x^(abscissa + m height)."""
        total: list[Element] = []
        for monomial, c in self.terms.items():
            if sum(monomial) == height and abscissa in c.terms:
                total += [self.field.zero] * (weight(monomial) + 1 - len(total))
                for n, scale in enumerate(multiplier(monomial)):
                    total[n] += c.terms[abscissa] * scale
        return dense.trim(self.field, total)

    def characteristic(self, corner: Corner) -> list[Element]:
        """The polynomial in c that must vanish if a solution starts with c x^m, for m the corner's `high`."""
        total, m = [self.field.zero] * (corner.height + 1), QQ(corner.high)
        for monomial, c in self.terms.items():
            height = sum(monomial)
            if (term := c.terms.get(corner.abscissa + corner.high * (corner.height - height))) is not None:
                total[height] += term * sum(a * m**n for n, a in enumerate(multiplier(monomial)))
        return dense.trim(self.field, total)

    def __repr__(self) -> str:
        pieces = []
        for monomial in sorted(self.terms, key=lambda m: m[::-1], reverse=True):
            names = (
                "y" + "'" * k + (f"^{power}" if power > 1 else "")
                for k, power in enumerate(monomial)
                if power
            )
            c = text.expansion(self.terms[monomial].moved(weight(monomial)), self.variable)
            pieces.append(PLAIN.term(c, "*".join(names)))
        return text.joined(pieces)
