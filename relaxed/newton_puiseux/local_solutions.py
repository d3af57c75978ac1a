"""All the formal solutions of a linear differential equation at a point.

The equation is kept as an operator, the sum of b_k(x) θ^k with θ = x d/dx. If θy / y starts with c x^-q, q > 0,
then the terms b_k (c x^-q)^k of least order cancel: q and c come from an edge of the polygon of the Riccati
equation for θy / y. Dividing y by exp(-c x^-q / q) turns θ into θ + c x^-q, and smaller q are sought in turn.
What is left at q = 0 is solved by Frobenius's method.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial, inf
from typing import Any

from relaxed.equations.points import expanded_at
from relaxed.errors import DomainError, LimitError
from relaxed.expressions import rational, reading
from relaxed.expressions.forms import Exponent
from relaxed.newton_puiseux import fields, text
from relaxed.newton_puiseux.differential import Point
from relaxed.newton_puiseux.equation import Equation, multiplier
from relaxed.newton_puiseux.expansions import Bound, Expansion, cleared, common_step, settled
from relaxed.newton_puiseux.recursion import along, dilated, recursive_solution, times_power
from relaxed.optional import require
from relaxed.power_series.functions import series
from relaxed.power_series.notation import PLAIN
from relaxed.power_series.operands import shared_name
from relaxed.power_series.type import Series
from relaxed.rings import (
    QQ,
    Element,
    Ring,
    adjoin_root,
    common_ring,
    dense,
    factor,
    generators,
    is_scalar,
    rational_value,
    ring_with,
)

MAX_RESONANCE = 1 << 14
"""The most terms that may lie between two exponents. They are computed at once, to count the logarithms."""

_Operator = list[Series]


@dataclass(frozen=True, eq=False, repr=False)
class LocalSolution:
    """exp(exponential) * x^exponent * the sum of logs[j] * log(x)^j, in the local variable x."""

    exponential: Series
    """A polynomial in a root of 1/x, with no constant term."""
    exponent: Element
    logs: list[Series]
    ring: Ring
    conjugates: int
    """How many solutions this stands for: one for each choice of the roots that it adjoins."""
    _point: Point
    _ground: Ring

    def to_sympy(self, n: int | Fraction, symbol: Any = None) -> Any:
        """The solution as a SymPy expression in x, with the terms of `logs` below the n-th power, and an O term."""
        sympy, point = require("sympy"), self._point
        symbol = (point.name or "x") if symbol is None else symbol
        x = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol

        def expression(f: Series, bound: int | Fraction) -> Any:
            return f.to_sympy(bound, x).removeO()

        at = sympy.oo if point.is_infinite else expression(series([point.at], self.ring), 1)
        t = 1 / x if point.is_infinite else x - at
        parts = [expression(f, n).subs(x, t) * sympy.log(t) ** j for j, f in enumerate(self.logs)]
        error = sympy.Order(t ** sympy.Rational(n) * sympy.log(t) ** (len(parts) - 1), (x, at))
        exponent = expression(series([self.exponent], self.ring), 1)
        return sympy.exp(expression(self.exponential, 0).subs(x, t)) * t**exponent * sympy.Add(*parts, error)

    def __repr__(self) -> str:
        x = self._point.variable
        logarithms = ["", f"log({x})", *(f"log({x})^{j}" for j in range(2, len(self.logs)))]
        parts = [PLAIN.term(text.series(f, x), log) for f, log in zip(self.logs, logarithms, strict=False)]
        number = rational_value(self.ring, self.exponent)
        factors = [f"exp({text.series(self.exponential, x)})"] if self.exponential else []
        if self.exponent:
            factors.append(f"{x}^({self.exponent})" if number is None else text.power(number, x))
        if (total := text.joined([part for part in parts if part != "0"])) != "1" or not factors:
            factors.append(f"({total})" if factors and " " in total else total)
        notes = [*self._point.legend, *text.relations(self.ring, generators(self._ground))]
        return text.annotated("*".join(factors), notes)


def local_basis(coeffs: Iterable[Any], *, at: Any = 0, ring: Ring = QQ) -> list[LocalSolution]:
    """A basis of the formal solutions of the sum of coeffs[i] * y^(i) = 0, in x - at, or in 1/x at `math.inf`.

    The coefficients are scalars or series in x; away from 0 they must be formulas, like sin(x - 1) / x.
    Conjugate solutions come once, so the `conjugates` add up to the order. Parameters are taken to be generic.
    """
    point, ground, given = _checked(coeffs, at, ring)
    return [
        LocalSolution(
            Series(exponential.change_ring(larger)._node, point.name),
            exponent,
            [Series(f._node, point.name) for f in logs],
            larger,
            fields.relative_degree(larger, ground),
            point,
            ground,
        )
        for exponential, operator in _exponential_parts(_operator(given, point), series([], ground), inf)
        for larger, exponent, logs in _Frobenius(operator).solutions()
    ]


def _checked(coeffs: Iterable[Any], at: Any, ring: Ring) -> tuple[Point, Ring, list[Series]]:
    """The point, the field, and the coefficients in the local variable up to the last that is not zero."""
    if isinstance(coeffs, Series) or not isinstance(coeffs, Iterable):
        raise TypeError("give the coefficients of y, y', y'', ... as a list, such as [x, 1, x]")
    values = list(coeffs)
    for value in values:
        if not (isinstance(value, Series) or is_scalar(value)):
            raise TypeError(f"a coefficient is a series or a scalar, not a {type(value).__name__}")
    ground = Point(at).field(ring)
    rings = [c.ring if isinstance(c, Series) else ring_with(ground, c) for c in values]
    ground = fields.ground_field(common_ring(ground, *map(fields.ground_field, rings)))
    name = shared_name(*(c._name for c in values if isinstance(c, Series)))
    given = [Series(series(c, ground)._node) for c in values]
    if at != 0:
        given = [expanded_at(c, Point(at).x(ground)) for c in given]
    while given and given[-1].valuation() == inf:
        given.pop()
    if not given:
        raise DomainError("the coefficients are all zero, so every series is a solution")
    return Point(at, name if at == 0 else None), ground, given


def _operator(coefficients: Sequence[Series], point: Point) -> _Operator:
    """The equation in powers of θ, for the local variable. x^k y^(k) is θ (θ - 1) ... (θ - k + 1) y."""
    ground, sign = coefficients[0].ring, -1 if point.is_infinite else 1
    operator = [series([], ground)] * len(coefficients)
    for k, c in enumerate(cleared(coefficients)):
        for n, scale in enumerate(multiplier((0,) * k + (1,))):
            operator[n] += times_power(c, -sign * k) * (scale * sign**n)
    return [settled(b) for b in operator]


def _leading_terms(operator: _Operator) -> dict[int, tuple[Exponent, Element]]:
    """The first term of the last coefficient, and of each other one that starts before it."""
    top: Bound = operator[-1].valuation()
    found = {k: terms[0] for k, b in enumerate(operator) if (terms := b.terms(top))}
    return found | {len(operator) - 1: (top, operator[-1][top])}


def _exponential_parts(
    operator: _Operator, found: Series, limit: Bound
) -> Iterator[tuple[Series, _Operator]]:
    """Each way to add poles of order below `limit` to an exponential part, with the operator for the rest."""
    yield found, operator
    ring = found.ring
    riccati = Equation(
        ring, {(k,): Expansion(ring, {e: c}) for k, (e, c) in _leading_terms(operator).items()}
    )
    for corner in reversed(riccati.hull(-limit)):
        if corner.high >= 0:
            continue
        for piece, _ in factor(ring, fields.without_zero_roots(riccati.characteristic(corner))):
            larger, root = adjoin_root(ring, piece, fields.fresh_name("a", generators(ring)))
            pole = series({corner.high: root}, larger)
            rest = _conjugated([b.change_ring(larger) for b in operator], pole)
            yield from _exponential_parts(
                rest, settled(found.change_ring(larger) + pole / corner.high), -corner.high
            )


def _theta(f: Series) -> Series:
    return times_power(f.derivative(), 1)


def _conjugated(operator: _Operator, pole: Series) -> _Operator:
    """The operator with θ + pole for θ."""
    zero = pole * 0
    result, power = [zero] * len(operator), [zero + 1]
    for b in operator:
        for n, c in enumerate(power):
            result[n] += b * c
        power = [
            settled(_theta(c) + pole * c + lower)
            for c, lower in zip([*power, zero], [zero, *power], strict=True)
        ]
    return [settled(b) for b in result]


class _Frobenius:
    """The solutions x^r times the sum of y_j(x^step) log(x)^j / j!, for power series y_j.

    On these θ acts as r + n step + N at term n, where N takes each y_(j+1) to y_j. The operator is the sum of
    x^(i step) P_i(θ), with P_0 the indicial polynomial. If r + n step is a root of it of multiplicity d, then
    term n of y_0, ..., y_(d-1) is free, and the equation at that term raises the powers of log(x) by d.
    """

    def __init__(self, operator: _Operator) -> None:
        self.ring = operator[0].ring
        order = min(e for e, _ in _leading_terms(operator).values())
        operator = [settled(times_power(b, -order)) for b in operator]
        self.indicial = dense.trim(self.ring, [b[0] for b in operator])
        exponents: list[Exponent] = []
        for b in operator:
            terms = rational.as_polynomial(b._node)
            exponents += [Fraction(1, reading.form_of(b._node).ram)] if terms is None else terms
        self.is_euler = not any(exponents)
        self.step = common_step(exponents) or 1
        self.operator = [settled(dilated(b, 1 / Fraction(self.step))) for b in operator]

    def solutions(self) -> Iterator[tuple[Ring, Element, list[Series]]]:
        """One for each root of the indicial polynomial and each j below its multiplicity, from x^r log(x)^j / j!."""
        pieces = factor(self.ring, self.indicial)
        for piece, multiplicity in pieces:
            ring, root = adjoin_root(self.ring, piece, fields.fresh_name("a", generators(self.ring)))
            last = 0 if self.is_euler else max(self._gap(piece, other) for other, _ in pieces)
            if last > MAX_RESONANCE:
                raise LimitError(f"two exponents lie {last} terms apart, past the limit of {MAX_RESONANCE}")
            operator = [b.change_ring(ring) for b in self.operator]
            for j in range(multiplicity):
                heads = self._heads(operator, root, [ring.zero] * j + [ring.one], last)
                logs = self._extended(operator, root, heads)
                yield ring, root, [dilated(y, self.step) / factorial(k) for k, y in enumerate(logs)]

    def _gap(self, piece: list[Element], other: list[Element]) -> int:
        """The n for which the roots of `other` are those of `piece` plus n step, or else 0."""
        shift = (piece[-2] - other[-2]) / (len(piece) - 1)
        number = rational_value(self.ring, shift / self.step)
        is_whole = number is not None and number.denominator == 1
        return int(number or 0) if is_whole and dense.translate(self.ring, other, shift) == piece else 0

    def _heads(
        self, operator: _Operator, root: Element, first: list[Element], last: int
    ) -> list[list[Element]]:
        """Terms 0, ..., last of each y_j, with every later free term 0."""
        ring = operator[0].ring
        columns = [dict(b.terms(last + 1)) for b in operator]
        parts = {int(i): [column.get(i, ring.zero) for column in columns] for i in set().union(*columns) if i}
        indicial, terms = [ring(c) for c in self.indicial], [first]
        for n in range(1, last + 1):
            rest = [ring.zero] * len(terms[-1])
            for i, polynomial in parts.items():
                if i <= n and any(earlier := terms[n - i]):
                    taylor = dense.translate(ring, polynomial, root + (n - i) * self.step)
                    for j in range(len(earlier)):
                        rest[j] -= sum(a * b for a, b in zip(taylor, earlier[j:], strict=False))
            taylor = dense.translate(ring, indicial, root + n * self.step)
            free = next(d for d, c in enumerate(taylor) if c)
            term = [ring.zero] * (free + len(rest))
            for j in reversed(range(len(rest))):
                term[j + free] = (
                    rest[j] - sum(a * b for a, b in zip(taylor, term[j:], strict=False))
                ) / taylor[free]
            terms.append(term[: max(len(rest), len(dense.trim(ring, term)))])
        return [[term[j] if j < len(term) else ring.zero for term in terms] for j in range(len(terms[-1]))]

    def _extended(self, operator: _Operator, root: Element, heads: list[list[Element]]) -> list[Series]:
        """The y_j, from the last down: L y_j is minus the sum over i > 0 of the i-th Taylor term of L at y_(j+i)."""
        ring, size = operator[0].ring, len(operator)
        if self.is_euler:
            return [series(head, ring) for head in heads]
        powers = [along(ring, [0] * k + [1], root, self.step) for k in range(size)]
        lead = along(ring, self.indicial, root, self.step)
        linear = {tuple(int(n == k) for n in range(size)): b for k, b in enumerate(operator)}
        found: list[list[Series]] = []
        for head in reversed(heads):
            terms = (
                operator[k] * images[k - i] * comb(k, i)
                for i, images in enumerate(found, 1)
                for k in range(i, size)
            )
            coefficients = linear | {(0,) * size: sum(terms, series([], ring))}
            images = [recursive_solution(ring, coefficients, powers, lead, head)]
            while len(images) < size - 1:
                images.append(images[-1] * root + _theta(images[-1]) * self.step)
            found.insert(0, images)
        return [images[0] for images in found]
