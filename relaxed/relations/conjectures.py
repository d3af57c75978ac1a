"""Guessing an equation for a series from its first terms."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from math import ceil, comb
from typing import Any, ClassVar

from relaxed.equations.functional import fix
from relaxed.errors import DomainError, SeriesError, UnderdeterminedError
from relaxed.expressions import forms
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.power_series.functions import gen, series
from relaxed.power_series.operands import as_ring
from relaxed.power_series.printing import Coefficients
from relaxed.power_series.type import Series
from relaxed.relations.search import Relation, Search, derivatives, powers
from relaxed.rings import QQ, ZZ, Element, PolynomialRing, Ring, Zmod
from relaxed.rings.generated.algebras import Terms
from relaxed.rings.rationals import clear_denominators
from relaxed.streams import weights
from relaxed.streams.steps import Linear, Part, Place

BUDGETS = (24, 72, 200, 480)
"""The numbers of unknown coefficients in an equation that are tried in turn."""

MAX_ORDER = 12
"""The largest degree in A of an algebraic equation, and order of a differential one."""


class Conjecture:
    """An equation that every given term satisfies. `series` is its solution that starts with those terms."""

    kind: ClassVar[str]

    def __init__(self, ring: Ring, terms: Sequence[Element], relation: Relation, fitted: int) -> None:
        self._ring, self._terms, self._fitted = ring, terms, fitted
        self._relation = _primitive(ring, relation)
        self.series: Series = self._solution()

    @staticmethod
    def _orders(ring: Ring) -> range:
        raise NotImplementedError

    def _solution(self) -> Series:
        raise NotImplementedError

    def _statement(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        where = f" over {self._ring}" if self._ring.characteristic else ""
        return (
            f"conjecture{where} ({self.kind}; found from {self._fitted} terms, confirmed on "
            f"{len(self._terms) - self._fitted} more):\n{self._statement()}"
        )

    def _sum(self, pairs: Iterable[tuple[Sequence[Element], str]], variable: str = "x") -> str:
        """The sum of polynomial * symbol, as text."""
        text = ""
        for polynomial, symbol in pairs:
            if any(polynomial):
                term = self._polynomial(polynomial, variable)
                if symbol:
                    term = term[:-1] + symbol if term in ("1", "-1") else f"{_grouped(term)}*{symbol}"
                text += term if not text else f" - {term[1:]}" if term.startswith("-") else f" + {term}"
        return text

    def _polynomial(self, terms: Sequence[Element], variable: str = "x") -> str:
        """Residues are shown between -p/2 and p/2."""
        p = self._ring.characteristic
        shown: Terms = {(n,): QQ(c - p if c > p // 2 else c) for n, c in enumerate(terms)}
        return str(PolynomialRing(QQ, variable)._import(shown))


def _grouped(text: str) -> str:
    return f"({text})" if " " in text else text


def _primitive(ring: Ring, relation: Relation) -> Relation:
    """Scaled so that the last polynomial starts with 1, and over QQ then to coprime integers."""
    first = next(c for c in relation[-1] if c)
    relation = [[ring.div(c, first) for c in p] for p in relation]
    scale = 1 if ring.characteristic else clear_denominators([c for p in relation for c in p])[1]
    return [[c * scale for c in p] for p in relation]


class _Rational(Conjecture):
    kind = "rational"

    @staticmethod
    def _orders(ring: Ring) -> range:
        return range(1, 2)

    def _parts(self) -> Relation:
        return [list(map(self._ring.neg, self._relation[0])), self._relation[1]]

    def _solution(self) -> Series:
        top, bottom = (series(part, self._ring) for part in self._parts())
        return top / bottom

    def _statement(self) -> str:
        top, bottom = map(self._polynomial, self._parts())
        return f"A = {top}" if bottom == "1" else f"A = {_grouped(top)}/{_grouped(bottom)}"


class _Algebraic(Conjecture):
    kind = "algebraic"

    @staticmethod
    def _orders(ring: Ring) -> range:
        return range(2, MAX_ORDER + 1)

    def _solution(self) -> Series:
        """Let v be the valuation of dP/dA, and T the terms up to x^v. With A = T + x^v B, P(A) / x^2v is

            c_0 + c_1 B + c_2 B^2 + ...,  with c_0(0) = 0 and c_1(0) != 0,

        which gives B = O(x) term by term.
        """
        ring, terms, relation = self._ring, self._terms, self._relation
        slope = self._taylor(1, terms, len(terms))
        v = next((n for n, c in enumerate(slope) if c), len(terms))
        if 2 * v >= len(terms):
            raise UnderdeterminedError("the terms do not single out a solution")
        length = max(map(len, relation)) + v * len(relation)
        c = [
            series(([ring.zero] * (v * j) + self._taylor(j, terms[: v + 1], length))[2 * v :], ring)
            for j in range(len(relation))
        ]

        def step(b: Series) -> Any:
            higher = c[-1]
            for coefficient in c[-2:1:-1]:
                higher = higher * b + coefficient
            return -(c[0] + b * b * higher) / c[1]

        return series(terms[: v + 1], ring) + gen(ring) ** v * fix(step, [0], ring=ring)  # type: ignore[no-any-return]

    def _taylor(self, j: int, point: Sequence[Element], length: int) -> list[Element]:
        """The coefficient of h^j in P(point + h), to `length` terms."""
        ring, total = self._ring, [self._ring.zero] * length
        for i in reversed(range(j, len(self._relation))):
            scaled = ring.multiply(self._relation[i], [ring(comb(i, j))], 0, length)
            total = list(map(ring.add, ring.multiply(total, point, 0, length), scaled))
        return total

    def _statement(self) -> str:
        symbols = ["", "A", *(f"A^{i}" for i in range(2, len(self._relation)))]
        return f"{self._sum(zip(self._relation[::-1], symbols[::-1], strict=True))} = 0"


class _Differential(Conjecture):
    """The relation is in θ = x d/dx: the sum of x^j q_j(θ) A is 0, and so is that of q_j(n - j) a(n - j)."""

    kind = "differential"

    @staticmethod
    def _orders(ring: Ring) -> range:
        """In characteristic p, θ^p = θ on every series."""
        return range(1, min(MAX_ORDER + 1, ring.characteristic or MAX_ORDER + 1))

    def _recurrence(self) -> list[weights.Weight]:
        """q_0, q_1, ..., from the first that is not zero."""
        ring, relation = self._ring, self._relation
        rows = [
            weights.trimmed(ring, (p[j] if j < len(p) else ring.zero for p in relation))
            for j in range(max(map(len, relation)))
        ]
        return rows[next(j for j, row in enumerate(rows) if row) :]

    def _solution(self) -> Series:
        return Series(Recurrence(self._ring, (), (tuple(self._terms), tuple(self._recurrence()))))

    def _statement(self) -> str:
        ring, rows = self._ring, self._recurrence()
        # θ^i is the sum of S(i, m) x^m D^m, with the Stirling numbers S.
        stirling, operator = [1], [[ring.zero] * (len(rows) + len(self._relation)) for _ in self._relation]
        for i in range(len(self._relation)):
            for j, row in enumerate(rows):
                for m, s in enumerate(stirling if i < len(row) else ()):
                    operator[m][j + m] = ring.add(operator[m][j + m], ring.mul(ring(s), row[i]))
            stirling = [
                m * s + t for m, (s, t) in enumerate(zip([*stirling, 0], [0, *stirling], strict=True))
            ]
        shift = min(n for p in operator for n, c in enumerate(p) if c)
        names = ["A" + "'" * m for m in range(len(operator))]
        equation = self._sum((p[shift:], name) for p, name in zip(operator[::-1], names[::-1], strict=True))
        recurrence = self._sum(
            (
                (weights.translate(ring, row, -j), f"a(n - {j})" if j else "a(n)")
                for j, row in enumerate(rows)
            ),
            "n",
        )
        return f"{equation} = 0\n{recurrence} = 0"


class Recurrence(Node):
    """data: (the first terms, the polynomials q_j with the sum of q_j(n - j) a(n - j) zero from there on)."""

    def lower(self, ring: Ring, *_: Any) -> Form:
        head, (lead, *others) = self.data
        stream = Linear(ring, head)
        parts = [Part(stream, j, weights.negate(ring, q)) for j, q in enumerate(others, 1) if q]
        stream.define(parts, lead, Place("the guessed recurrence"))
        forms.close(Form(stream))
        return Form(stream)


_KINDS: dict[str, type[Conjecture]] = {cls.kind: cls for cls in (_Rational, _Algebraic, _Differential)}


def guess(
    terms: Iterable[Any] | Series, *, kind: str = "auto", ring: Ring | None = None
) -> Conjecture | None:
    """An equation for the series that starts with `terms`, or None.

    `kind` is "rational", "algebraic" or "differential"; "auto" tries them all. The equation is found from the
    first terms and confirmed, exactly, on the rest. The terms are over QQ, or GF(p) if `ring` says so or they
    are a slice of such a series.
    """
    if kind not in ("auto", *_KINDS):
        raise DomainError(f"kind is 'auto' or one of {', '.join(map(repr, _KINDS))}, not {kind!r}")
    ring, values = _data(terms, ring)
    among_powers, among_derivatives = Search(ring, values, powers), Search(ring, values, derivatives)
    for cls, budget in _attempts(kind, len(values)):
        search, orders = among_derivatives if cls is _Differential else among_powers, cls._orders(ring)
        for relation in search.relations(range(1, orders.stop) if cls.kind == kind else orders, budget):
            try:
                found = (_Rational if cls is _Algebraic and len(relation) == 2 else cls)(
                    ring, values, relation, search.fitted
                )
                if found.series[: len(values)] == values:
                    return found
            except SeriesError:
                continue
    for cls in _KINDS.values() if kind == "auto" else [_KINDS[kind]]:
        search = among_derivatives if cls is _Differential else among_powers
        if len(values) <= BUDGETS[1] and (needed := search.terms_to_confirm(cls._orders(ring), BUDGETS[1])):
            warnings.warn(
                f"these {len(values)} terms fit an equation ({cls.kind}), but too few are left to confirm it; "
                f"give at least {needed}",
                stacklevel=2,
            )
            break
    return None


def _attempts(kind: str, length: int) -> Iterator[tuple[type[Conjecture], int]]:
    """Rational functions of any size come first, then the other kinds from small to large."""
    budgets = [budget for budget, before in zip(BUDGETS, (0, *BUDGETS), strict=False) if before < length]
    for group in [["rational"], ["algebraic", "differential"]] if kind == "auto" else [[kind]]:
        yield from ((_KINDS[name], budget) for budget in budgets for name in group)


def _data(terms: Any, ring: Ring | None) -> tuple[Ring, list[Element]]:
    if isinstance(terms, Series):
        if terms.prec is None:
            raise TypeError("guess takes finitely many terms; pass a slice, such as f[:50]")
        for exponent, _ in terms.terms(terms.prec):
            if exponent < 0 or exponent.denominator != 1:
                raise DomainError(
                    f"guess takes a power series, and this one has a term of exponent {exponent}; "
                    "multiply by a power of x, or substitute one for x",
                    exponent,
                )
        terms = terms[: ceil(terms.prec)]
    if isinstance(terms, str | bytes | Iterator | Mapping | Set) or not isinstance(terms, Iterable):
        raise TypeError(f"guess takes a list of terms, not a {type(terms).__name__}")
    ring = as_ring(ring or (terms._ring if isinstance(terms, Coefficients) else None) or QQ)
    ring = QQ if ring is ZZ else ring
    if not (ring is QQ or (isinstance(ring, Zmod) and ring.is_field)):
        raise DomainError(f"guess works over QQ or GF(p), not {ring}")
    return ring, [ring(c) for c in terms]
