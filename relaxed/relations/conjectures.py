"""Guessing an equation for a series from its first terms."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from itertools import count
from math import ceil, isqrt
from operator import itemgetter
from typing import Any

from relaxed.errors import DomainError, SeriesError
from relaxed.power_series.functions import series
from relaxed.power_series.operands import as_ring
from relaxed.power_series.printing import Coefficients
from relaxed.power_series.truncation import as_natural
from relaxed.power_series.type import Series
from relaxed.relations import is_supported, solutions
from relaxed.relations.operators import Operator
from relaxed.relations.proofs import check_kind
from relaxed.relations.recurrences import from_recurrence
from relaxed.relations.results import KINDS, Equation
from relaxed.relations.search import SPARE_SHARE, Data, Derivatives, Family, Forced, Found, Powers, Shifts
from relaxed.rings import QQ, ZZ, Element, PolynomialRing, Ring
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Polynomial

BUDGETS = (24, 72, 200, 480)
"""The numbers of unknown coefficients in an equation that are tried in turn. They then go on tripling."""

LOW_ORDER = 12
"""Equations up to this order, or degree in A, are tried before the others of their size."""

SHORT_SEARCH = 200
"""Up to this many terms, trying every size takes under a second or so."""

FEW_TERMS = 72
"""Up to this many terms, a search that fails tells whether a few more might do."""


def guess(
    terms: Iterable[Any] | Series, *, kind: str = "auto", ring: Ring | None = None, confirm: int | None = None
) -> Equation | None:
    """An equation for the series that starts with `terms`, or None.

    `kind` is "rational", "algebraic", "differential" or "recurrence"; "auto" tries them all. The equation is found
    from the first terms and confirmed, exactly, on the rest, which are at least `confirm`. The terms are over QQ,
    or GF(p) if `ring` says so or they are a slice of such a series.
    """
    search = Search(terms, kind, ring, confirm)
    if (found := search.run()) is None and (advice := search.advice()):
        warnings.warn(advice, stacklevel=2)
    return found


class Search:
    """Tries equations from small to large, until their coefficients are as many as the terms can fix."""

    def __init__(self, terms: Any, kind: str, ring: Ring | None, confirm: int | None) -> None:
        check_kind(kind)
        if confirm is not None and not as_natural(confirm, "confirm"):
            raise DomainError(
                "confirm must be at least 1: with no term to spare, any terms fit some equation"
            )
        self.kind, (self.ring, self.terms) = kind, _data(terms, ring)
        self.data = data = Data(self.ring, self.terms, confirm and int(confirm))
        self.powers, self.derivatives, self.shifts, self.forced = (
            family(data) for family in (Powers, Derivatives, Shifts, Forced)
        )

    def run(self) -> Equation | None:
        """The first equation found; but where the whole search is short, a thinly confirmed one waits for a better."""
        data, thin = self.data, []
        for fitted, result in self._equations():
            if fitted <= data.length - data.usual or data.length > SHORT_SEARCH:
                return result
            thin.append((fitted, result))
        return min(thin, key=itemgetter(0))[1] if thin else None

    def _equations(self) -> Iterator[tuple[int, Equation]]:
        for family, order, budget in self._attempts():
            if found := family.relation(order, budget):
                if family is self.shifts:
                    # A recurrence of lower order may have more coefficients.
                    lower = (family.relation(r, self.data.length) for r in range(1, order))
                    found = next(filter(None, lower), found)
                with suppress(SeriesError):
                    if (
                        result := self._algebraic(found)
                        if family is self.powers
                        else self._linear(family, found)
                    ):
                        yield found.fitted, result

    def _attempts(self) -> Iterator[tuple[Family, int, int]]:
        """Rational functions of any size come first, then the other kinds from small to large."""
        most, kinds = self.data.length - self.data.spare + 1, KINDS if self.kind == "auto" else [self.kind]
        budgets = list(BUDGETS)
        while budgets[-1] < most:
            budgets.append(3 * budgets[-1])
        budgets = [budget for budget, before in zip(budgets, (0, *budgets), strict=False) if before < most]
        if kinds[0] in KINDS[:2]:
            yield from ((self.powers, 1, budget) for budget in budgets)
        for is_low in (True, False):
            for budget in budgets:
                for family, orders in self._orders(kinds, min(budget, most), is_low):
                    yield from ((family, order, budget) for order in orders)

    def _orders(
        self, kinds: Sequence[str], unknowns: int, is_low: bool
    ) -> Iterator[tuple[Family, Iterable[int]]]:
        """A differential equation of high order and low degree is a recurrence of low order, and conversely.

        So neither needs an order past the root of the number of unknowns. An algebraic equation of high degree
        in A needs only the highest for each degree in x.
        """
        root, p = isqrt(unknowns), self.ring.characteristic
        orders = range(1, LOW_ORDER + 1) if is_low else range(LOW_ORDER + 1, root + 1)
        if "algebraic" in kinds:
            highest = (unknowns // width - 1 for width in range(root, 1, -1))
            further = () if is_low else sorted({r for r in highest if r > max(root, LOW_ORDER)})
            yield self.powers, [r for r in (*orders, *further) if r > 1]
        if "differential" in kinds:
            # In characteristic p, θ^p = θ on every series.
            yield self.derivatives, [r for r in orders if not p or r < p]
        if "differential" in kinds or "recurrence" in kinds:
            yield self.shifts, orders if "recurrence" in kinds else () if is_low else range(1, root + 1)
            yield self.forced, () if is_low else [r for r in range(1, root + 2) if not p or r <= p]
        if list(kinds) == ["recurrence"] and not is_low:
            yield self.derivatives, [r for r in range(1, root + 1) if not p or r < p]

    def _counts(self, found: Found) -> tuple[int, int]:
        return found.fitted, len(self.terms) - found.fitted

    def _elements(self, polynomials: Iterable[Polynomial]) -> list[tuple[Element, ...]]:
        return [tuple(map(self.ring, univariate.coefficients(f))) for f in polynomials]

    def _algebraic(self, found: Found) -> Equation | None:
        ring, terms, polynomials = self.ring, self.terms, univariate.primitive(found.polynomials)
        while not polynomials[-1]:
            polynomials.pop()
        relation = self._elements(polynomials)
        if len(relation) < 3:
            f = -series(relation[0], ring) / series(relation[1] if relation[1:] else [], ring)
        else:
            v, parts = solutions.separated(ring, relation, terms)
            f = solutions.solution(ring, terms[: v + 1], parts)
        if f[: len(terms)] != terms:
            return None
        return Equation(
            "rational" if len(relation) == 2 else "algebraic", f, polynomials, self._counts(found)
        )

    def _linear(self, family: Family, found: Found) -> Equation | None:
        p, polynomials = self.ring.characteristic, found.polynomials
        if not any(polynomials[family is self.forced :]):
            return None
        if family is self.shifts:
            used = [i for i, f in enumerate(polynomials) if f]
            weights = [
                univariate.translated(p, f, -used[-1]) for f in polynomials[used[0] : used[-1] + 1][::-1]
            ]
            operator = Operator.of_recurrence(p, weights, self.terms[: len(polynomials) - 1])
        elif family is self.forced:
            operator = Operator.of(p, polynomials[1:], -polynomials[0])
        else:
            operator = Operator.of(p, polynomials, polynomials[0] * 0)
        kind = self.kind
        if kind == "auto":
            kind = "differential" if family is self.derivatives else "recurrence"
        f = from_recurrence(self.ring, self.terms, self._elements(operator.recurrence()[0]))
        return Equation(kind, f, operator, self._counts(found))

    def advice(self) -> str | None:
        """After a search that failed: whether the terms fit an equation with too few to spare."""
        data = self.data
        if data.length > FEW_TERMS or not all(self.terms[1:]) or 0 < data.p < 1 << 16:
            return None
        families = self.powers, self.powers, self.derivatives, self.shifts
        for kind, family in zip(KINDS, families, strict=True):
            for order in (
                range(1, 2 if kind == "rational" else LOW_ORDER + 1) if self.kind in ("auto", kind) else ()
            ):
                skipped = family.skipped(order)
                fitting = family.screen(family.prime, order, max(0, data.length - skipped), data.length)
                if fitting and (needed := fitting.needed + skipped) > data.length - data.spare:
                    least = needed + data.least
                    enough = next(n for n in count(least) if n - n // SPARE_SHARE >= needed)
                    if needed < data.length:
                        return (
                            f"an equation ({kind}) fits the {data.length} terms, but perhaps by chance: too few are "
                            f"left to confirm it; give at least {enough}, or lower confirm to {data.length - needed}"
                        )
        return None

    def ruled_out(self) -> str:
        """After a search that failed: the largest equations that it has tried."""
        data = self.data
        lines = [f"no equation up to these sizes fits the {data.length} terms with {data.spare} to spare:"]
        most = self.powers.unknowns(1, data.length + 1)
        if self.kind in ("auto", "rational") and most >= 2:
            lines.append(f"rational: numerator and denominator of degree up to {most // 2 - 1}")
        for kind, family, size, first in (
            ("algebraic", self.powers, "degree {} in A and {} in x", 2),
            ("differential", self.derivatives, "order {} and degree {} in x", 1),
            ("recurrence", self.shifts, "order {} and degree {} in n", 1),
        ):
            # In terms of θ, the coefficient of a derivative takes a power of x more for each order that it lacks.
            degrees = {
                r: family.unknowns(r, most) // (r + 1) - 1 - r * (kind == "differential")
                for r in range(first, most)
            }
            orders = [r for r, d in degrees.items() if d >= 0 and (r < first + 3 or r & (r - 1) == 0)]
            if self.kind in ("auto", kind) and orders:
                lines.append(f"{kind}: " + "; ".join(size.format(r, degrees[r]) for r in orders[:6]))
        return (
            "\n  ".join(lines) if lines[1:] else f"{data.length} terms are too few to rule out any equation"
        )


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
    if isinstance(ring, PolynomialRing):
        if any(c.degree() > 0 for c in map(ring, terms)):
            raise DomainError(
                f"guess takes numbers; give each mark a value first, as in f({ring.gens[0]}=1)[:50]"
            )
        terms, ring = [ring.base(c) for c in terms], ring.base
    ring = QQ if ring is ZZ else ring
    if not is_supported(ring):
        raise DomainError(f"guess works over QQ or GF(p), not {ring}")
    return ring, [ring(c) for c in terms]
