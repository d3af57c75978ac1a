"""The coefficients of a rational function in several variables, inside a cube of exponents."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product, zip_longest
from math import lcm
from operator import sub
from typing import Any

from relaxed.rings import dense
from relaxed.rings.adapter.flint_exchange import to_polynomial
from relaxed.rings.adapter.flint_polynomials import supports
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.algebras import Exponents, Terms
from relaxed.rings.rationals import QQ, ZZ


def diagonal_terms(ring: Ring, top: Terms, bottom: Terms, side: int) -> list[Element]:
    """The first `side` terms of the diagonal of F = P / Q, where Q has the constant term 1.

    A row is the coefficient of a monomial in all variables but the last, z, and Q F = P gives each row from
    earlier ones. Written from z^(side - 1) up to z^0, it is the quotient of a division by a monic polynomial.
    In k variables this takes side^k steps for each monomial of Q, and the room of a few faces of the cube.
    """
    count = len(next(iter(bottom)))
    if ring is QQ:
        # Scaling each variable makes Q integral, which spares a gcd at every step.
        above, below = (lcm(*(int(c.denominator) for c in part.values())) for part in (top, bottom))
        top = {e: ZZ(c * above * below ** sum(e)) for e, c in top.items() if max(e) < side}
        bottom = {e: ZZ(c * below ** sum(e)) for e, c in bottom.items() if max(e) < side}
        terms = diagonal_terms(ZZ, top, bottom, side)
        return [QQ(c) / (above * below ** (count * n)) for n, c in enumerate(terms)]
    make = (lambda terms: to_polynomial(ring, terms)) if supports(ring) else (lambda terms: _Row(ring, terms))
    degree = max(e[-1] for e in bottom if max(e) < side)
    given, steps = _rows(ring, top, side, side + degree, make), _rows(ring, bottom, side, degree + 1, make)
    divisor, zero = steps.pop((0,) * (count - 1)), make([])
    reach = max((sum(e * side**i for i, e in enumerate(reversed(head))) for head in steps), default=0)
    rows: dict[Exponents, Any] = {}
    kept: deque[Exponents] = deque()
    found = []
    for head in product(range(side), repeat=count - 1):
        total = given.get(head, zero)
        for back, factor in steps.items():
            if (earlier := rows.get(tuple(map(sub, head, back)))) is not None:
                total = total - factor * earlier
        rows[head] = row = total // divisor if degree else total
        kept.append(head)
        if len(kept) > reach:
            del rows[kept.popleft()]
        if len(set(head)) <= 1:
            found += [row[side - 1 - n] for n in head[:1] or range(side)]
    return [ring(int(c)) for c in found] if supports(ring) else found


def _rows(
    ring: Ring, terms: Terms, side: int, length: int, make: Callable[[list[Element]], Any]
) -> dict[Exponents, Any]:
    """The rows of a polynomial inside the cube, each reversed to a length."""
    rows: dict[Exponents, list[Element]] = defaultdict(lambda: [ring.zero] * length)
    for e, c in terms.items():
        if max(e) < side:
            rows[e[:-1]][length - 1 - e[-1]] = c
    return {head: make(row) for head, row in rows.items()}


@dataclass
class _Row:
    """A polynomial over any ring, with the operators of FLINT's."""

    ring: Ring
    terms: Sequence[Element]

    def __getitem__(self, n: int) -> Element:
        return self.terms[n] if n < len(self.terms) else self.ring.zero

    def __sub__(self, other: _Row) -> _Row:
        pairs = zip_longest(self.terms, other.terms, fillvalue=self.ring.zero)
        return _Row(self.ring, [self.ring.sub(a, b) for a, b in pairs])

    def __mul__(self, other: _Row) -> _Row:
        return _Row(self.ring, dense.product(self.ring, self.terms, other.terms))

    def __floordiv__(self, monic: _Row) -> _Row:
        return _Row(self.ring, dense.divide(self.ring, self.terms, monic.terms)[0])
