"""Polynomials in x and a few other variables over QQ or GF(p), held by FLINT, for metered elimination."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import lcm, prod
from typing import Any, TypeAlias

from relaxed.rings.adapter.flint_factors import factors
from relaxed.rings.adapter.flint_sizes import height
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.linear import univariate
from relaxed.rings.linear.univariate import Meter, Polynomial, TooLargeError

Multivariate: TypeAlias = Any

VARIABLES = 16
"""Their number beside x, which comes last."""

MAX_DEGREE = 1 << 14
"""In any one variable."""

QUICK_DEGREE = 32
"""Past this degree, a look for a proof of irreducibility is cheap beside factoring."""


class Polynomials:
    """What FLINT's own operators do not give. A costly operation is charged to the meter before it starts."""

    def __init__(self, p: int, meter: Meter) -> None:
        self.p, self.meter = p, meter
        names = (*(f"y{i}" for i in range(VARIABLES)), "x")
        if not p:
            self._context = flint.fmpq_mpoly_ctx.get(names)
        else:
            kind = flint.nmod_mpoly_ctx if p < 1 << 63 else flint.fmpz_mod_mpoly_ctx
            self._context = kind.get(names, modulus=p)
        *self.gens, self.x = self._context.gens()
        self.one = self._context.constant(1)

    def _scalar(self, c: Any) -> Any:
        return int(c) % self.p if self.p else flint.fmpq(int(c.numerator), int(c.denominator))

    def in_x(self, support: Mapping[int, Any]) -> Multivariate:
        """From the non-zero terms of a polynomial in x."""
        self.meter.spend(3000 * len(support))
        if max(support, default=0) > MAX_DEGREE:
            raise TooLargeError
        return self._context.from_dict({(0,) * VARIABLES + (e,): self._scalar(c) for e, c in support.items()})

    def variables(self, f: Multivariate) -> set[int]:
        """Those that f holds, beside x."""
        return {i for i, degree in enumerate(f.degrees()[:-1]) if degree > 0}

    def _words(self, f: Multivariate) -> int:
        return 1 + (self.p.bit_length() or height(f)) // 64

    def product(self, f: Multivariate, g: Multivariate) -> Multivariate:
        degrees = [int(a + b) for a, b in zip(f.degrees(), g.degrees(), strict=True)]
        if max(degrees) > MAX_DEGREE:
            raise TooLargeError
        terms = min(len(f) * len(g), 16 * prod(max(d, 0) + 1 for d in degrees))
        self.meter.spend(15_000 + 300 * (len(f) + len(g)) + 30 * terms * self._words(f) * self._words(g))
        return f * g

    def lowest_terms(self, f: Multivariate, g: Multivariate) -> tuple[Multivariate, Multivariate]:
        if g.is_constant():
            return f / g, self.one
        self.meter.spend(20_000 + 5000 * (len(f) + len(g)) * self._words(f))
        common = f.gcd(g)
        return f / common, g / common

    def resultant(self, f: Multivariate, g: Multivariate, variable: int) -> Multivariate:
        m, n = (int(h.degrees()[variable]) for h in (f, g))
        degrees = [int(n * a + m * b) for a, b in zip(f.degrees(), g.degrees(), strict=True)]
        degrees[variable] = 0
        if max(degrees) > MAX_DEGREE:
            raise TooLargeError
        terms = min(prod(d + 1 for d in degrees), len(f) ** n * len(g) ** m)
        words = 1 if self.p else 1 + (n * self._words(f) + m * self._words(g)) // 8
        self.meter.spend(30_000 + 20 * min(terms, 1 << 40) ** 1.5 * m * n * words)
        return f.resultant(g, variable)

    def factors(self, f: Multivariate) -> list[Multivariate]:
        """The distinct irreducible factors that hold a variable other than x. One may keep a factor in x alone."""
        degree = int(f.total_degree())
        if degree > QUICK_DEGREE and self._is_plainly_irreducible(f):
            return [f]
        self.meter.spend(50_000 + 300 * degree * (len(f) + degree) * self._words(f))
        try:
            return [g for g, _ in f.factor()[1] if self.variables(g)]
        except OverflowError:
            self.meter.spend(10_000 * int(f.total_degree()) ** 2 * len(f))
            found: list[Multivariate] = []
            for variable in self.variables(f):
                swap = [*self.gens, self.x]
                swap[0], swap[variable] = swap[variable], swap[0]
                for g, _ in factors(f.compose(*swap)):
                    g = g.compose(*swap)
                    if (g := g / g.leading_coefficient()) not in found:
                        found.append(g)
            return found

    def _is_plainly_irreducible(self, f: Multivariate) -> bool:
        """Whether f, in x and one variable, keeps its degree and is irreducible at some value of x."""
        if len(variables := self.variables(f)) != 1:
            return False
        [rows] = self.by_powers(min(variables), f)
        for point in range(1, 9):
            image = univariate.polynomial(self.p, (int(row(point)) for row in rows))
            self.meter.spend(2000 * len(rows) ** 2 * (1 + max(map(len, rows)) // 64))
            if len(image) == len(rows) and [(len(g), k) for g, k in image.factor()[1]] == [(len(rows), 1)]:
                return True
        return False

    def _grouped(self, f: Multivariate) -> Iterator[tuple[tuple[int, ...], list[Any]]]:
        """Each monomial in the variables beside x, with the list of its coefficients by powers of x."""
        self.meter.spend(6000 * len(f))
        groups: dict[tuple[int, ...], dict[int, Any]] = {}
        for exponents, c in f.terms():
            groups.setdefault(tuple(map(int, exponents[:-1])), {})[int(exponents[-1])] = c
        for monomial, terms in groups.items():
            yield monomial, [terms.get(e, 0) for e in range(max(terms) + 1)]

    def by_powers(self, variable: int, *several: Multivariate) -> list[list[Polynomial]]:
        """Polynomials in x and one variable, by powers of the latter. All are scaled alike, to integers."""
        scale = 1 if self.p else lcm(*(int(c.q) for f in several for c in f.coeffs()))
        result = []
        for f in several:
            rows = {monomial[variable]: map(int, terms) for monomial, terms in self._grouped(f * scale)}
            result.append(
                [univariate.polynomial(self.p, rows.get(k, ())) for k in range(max(rows, default=-1) + 1)]
            )
        return result

    def is_refuted(self, f: Multivariate, values: Mapping[int, tuple[int, Sequence[Any]]], ram: int) -> bool:
        """Whether f has a non-zero term at some series in t = x^(1/ram), each given as (its shift, its first terms)."""
        length = min(len(terms) for _, terms in values.values())

        def series(terms: Sequence[Any]) -> Any:
            return univariate.polynomial(self.p, map(int, terms)) if self.p else flint.fmpq_poly(list(terms))

        bases = {i: series([self._scalar(c) for c in terms]) for i, (_, terms) in values.items()}
        parts = []
        for monomial, terms in self._grouped(f):
            self.meter.spend(100 * length**2)
            order = next(e for e, c in enumerate(terms) if c != 0)
            spread = [0] * length
            spread[::ram] = (terms[order:] + [0] * length)[: len(spread[::ram])]
            shift, value = order * ram, series(spread)
            for i, e in enumerate(monomial):
                if e:
                    shift, value = (
                        shift + e * values[i][0],
                        value.mul_low(bases[i].pow_trunc(e, length), length),
                    )
            parts.append((shift, value))
        lowest = min(shift for shift, _ in parts)
        total: Any = sum(
            value.left_shift(shift - lowest) for shift, value in parts if shift - lowest < length
        )
        return not total.truncate(length).is_zero()
