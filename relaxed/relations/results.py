"""The equations that `equation` proves and `guess` conjectures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import Any

from relaxed.errors import DomainError, LimitError, SeriesError
from relaxed.expressions import reading
from relaxed.optional import require
from relaxed.power_series.notation import PLAIN, following
from relaxed.power_series.type import Series
from relaxed.relations.function_fields import FunctionField
from relaxed.relations.operators import Operator, residual
from relaxed.relations.termwise import MAX_EXCEPTION
from relaxed.rings import GF, QQ, PolynomialRing
from relaxed.rings.generated.algebras import Terms
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Meter, Polynomial, RationalFunctions, TooLargeError, polynomial

KINDS = "rational", "algebraic", "differential", "recurrence"

ALLOWANCE = 2e10
"""The work that the recurrence of an algebraic equation may take."""


class Equation:
    """An equation of a series. A polynomial is a list of integers, with its constant term first.

    kind: "rational", "algebraic", "differential" or "recurrence".
    series: the series that it was derived from, or its solution that starts with the terms given.
    is_proved: False if it was only fitted to some terms, and confirmed on the others.
    """

    def __init__(
        self,
        kind: str,
        series: Series,
        relation: Sequence[Polynomial] | Operator,
        counts: tuple[int, int] | None = None,
    ) -> None:
        """The relation is by powers of the series, or an operator. `counts` are the terms fitted and confirmed."""
        self.kind, self.series, self.is_proved = kind, series, counts is None
        self._counts, self._p = counts, series.ring.characteristic
        # Lists, since FLINT's polynomials do not all pickle.
        parts = [relation.rest, *relation.by_theta] if isinstance(relation, Operator) else relation
        self._relation = _normal(self._p, parts)

    @property
    def _is_algebraic(self) -> bool:
        return self.kind in KINDS[:2]

    def _operator(self) -> Operator:
        p = self._p
        parts = [polynomial(p, c) for c in self._relation]
        if not self._is_algebraic:
            return Operator(p, parts[1:], parts[0])
        try:
            field = FunctionField(RationalFunctions(p, Meter(ALLOWANCE)), parts)
            return field.annihilator({-1: field.y}, {})
        except TooLargeError:
            raise LimitError(
                "the recurrence of this algebraic equation is too large to derive; take terms from .series"
            ) from None
        except ZeroDivisionError:
            raise DomainError(f"this equation is inseparable modulo {p}, and gives no recurrence") from None

    @cached_property
    def coefficients(self) -> list[list[int]]:
        """The c_i(x) with the sum of c_i A^i zero; or for the last two kinds, the sum of c_i A^(i)."""
        if self._is_algebraic:
            return [list(c) for c in self._relation]
        return _normal(self._p, self._operator().by_derivatives())

    @cached_property
    def recurrence(self) -> list[list[int]]:
        """The p_0(n), ..., p_r(n) with the sum of p_j(n) a(n - j) zero for every n >= r.

        They have a common factor only where the recurrence would fail without it.
        """
        p, ram = self._p, reading.form_of(self.series._node).ram
        operator = self._operator()
        weights, end = operator.recurrence()
        common, order = univariate.content(weights), len(weights) - 1
        shift = end - operator.rest.degree()
        exceptions = {
            e + shift for e, c in enumerate(operator.rest.coeffs()) if c != 0 and e + shift >= order
        }
        weights = [w // common for w in weights]
        for root in univariate.rational_roots(p, common):
            if ram % root.denominator == 0 and not self._holds_at(weights, root):
                exceptions.add(root)
        for e in {e % p for e in exceptions} if p else exceptions:
            weights = [w * polynomial(p, [-e.numerator, e.denominator]) for w in weights]
        return _normal(p, weights, int(weights[0].leading_coefficient()))

    def _holds_at(self, weights: Sequence[Polynomial], root: Fraction) -> bool:
        """Whether a recurrence is seen to hold at an index; modulo p, at each of its class that a guess rests on."""
        p, order = self._p, len(weights) - 1
        if p and self._counts is None:
            return False
        indices = range(int(root), sum(self._counts), p) if p and self._counts else [root]
        try:
            term = self.series.__getitem__
            return all(
                n < order or (n <= MAX_EXCEPTION and not residual(p, weights, term, n)) for n in indices
            )
        except SeriesError:
            return False

    def to_sympy(self) -> Any:
        """A SymPy `Eq` in A(x), or for a recurrence in a(n)."""
        sympy = require("sympy")
        v = sympy.Symbol("n" if self.kind == "recurrence" else self.series._name or "x")
        if self.kind == "recurrence":
            pairs = [(c, sympy.Function("a")(v - j)) for j, c in enumerate(self.recurrence)]
        else:
            A = sympy.Function("A")(v)
            pairs = [
                (c, A**i if self._is_algebraic else A.diff(v, i)) for i, c in enumerate(self.coefficients)
            ]
        return sympy.Eq(sympy.Add(*(sympy.Poly(c[::-1], v).as_expr() * y for c, y in pairs)), 0)

    def __repr__(self) -> str:
        where = f" over {GF(self._p)}" if self._p else ""
        if self._counts is None:
            return f"proved equation{where} ({self.kind}):\n{self._statement()}"
        fitted, confirmed = self._counts
        evidence = f"found from {fitted} terms, confirmed on {confirmed} more"
        return f"conjecture{where} ({self.kind}; {evidence}):\n{self._statement()}"

    def _statement(self) -> str:
        x = self.series._name or "x"
        if self.kind == "rational":
            top, bottom = self._text([-c for c in self._relation[0]], x), self._text(self._relation[1], x)
            return f"A = {top}" if bottom == "1" else f"A = {_grouped(top)}/{_grouped(bottom, '*')}"
        if self.kind == "algebraic":
            symbols = ["", "A", *(f"A^{i}" for i in range(2, len(self._relation)))]
            return self._sum(zip(self._relation[::-1], symbols[::-1], strict=True), x)
        weights, lines = self.recurrence, []
        if self.kind == "differential":
            lines.append(self._sum([(c, "A" + "'" * i) for i, c in enumerate(self.coefficients)][::-1], x))
            # Scaled as the equation is, by its term of highest order.
            weights = _normal(self._p, [polynomial(self._p, c) for c in weights], max(weights, key=len)[-1])
        lines.append(self._sum(((c, f"a(n - {j})" if j else "a(n)") for j, c in enumerate(weights)), "n"))
        return "\n".join(lines)

    def _sum(self, pairs: Iterable[tuple[Sequence[int], str]], variable: str) -> str:
        """The sum of polynomial * symbol is 0, as text."""
        first, *others = (PLAIN.term(self._text(terms, variable), symbol) for terms, symbol in pairs if terms)
        return f"{first}{''.join(map(following, others))} = 0"

    def _text(self, terms: Sequence[int], variable: str) -> str:
        """Residues are shown between -p/2 and p/2."""
        p = self._p
        shown: Terms = {(n,): QQ(c % p - p * (c % p > p // 2) if p else c) for n, c in enumerate(terms)}
        return str(PolynomialRing(QQ, variable)._import(shown))


def _grouped(text: str, also: str = " ") -> str:
    return f"({text})" if " " in text or also in text else text


def _normal(p: int, polynomials: Sequence[Polynomial], first: int | None = None) -> list[list[int]]:
    """Scaled to coprime integers of which one is positive, or to residues of which it is 1.

    That one is `first`, or else the lowest coefficient of the last polynomial.
    """
    lists = list(map(univariate.coefficients, polynomials))
    first = first or next(filter(None, lists[-1]))
    if p:
        inverse = pow(first, -1, p)
        return [[c * inverse % p for c in terms] for terms in lists]
    divisor = gcd(*(c for terms in lists for c in terms)) * (1 if first > 0 else -1)
    return [[c // divisor for c in terms] for terms in lists]
