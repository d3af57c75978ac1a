"""Evaluating a tree as a Dirichlet series in s."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gmpy2 import gcd, lcm, mpq, remove

from relaxed import dirichlet
from relaxed.errors import DomainError
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.text.syntax.tree import Tree
from relaxed.text.values.evaluation import Evaluator
from relaxed.text.values.numbers import arithmetic, as_exponent, check_power, simplest, whole

MAX_STALL = 1000
"""How many members of a sum in a row may be free of s, or have the same power of it."""


@dataclass(frozen=True)
class Exponent:
    """slope * s + offset."""

    slope: Any
    offset: Any


@dataclass(frozen=True)
class Shifted:
    """base^-s times a number or a Dirichlet series. The base is a positive rational, so that 2^s - 1 is one."""

    base: Any
    factor: Any


S = Exponent(mpq(1), mpq(0))


class DirichletEvaluator(Evaluator):
    """Inside a product over the primes, the scope binds "prime" to p and "p^-s" to a series' variable."""

    foreign = "this has no meaning as a Dirichlet series"

    def combine(self, sign: str, a: Any, b: Any) -> Any:
        if isinstance(a, Exponent) or isinstance(b, Exponent):
            return self.of_exponents(sign, simplest(a), simplest(b))
        if not isinstance(a, Shifted) and not isinstance(b, Shifted):
            return super().combine(sign, a, b)
        a, b = self.shifted(a), self.shifted(b)
        if sign in "*/":
            return Shifted(arithmetic(sign, a.base, b.base), arithmetic(sign, a.factor, b.factor))
        base = mpq(gcd(a.base.numerator, b.base.numerator), lcm(a.base.denominator, b.base.denominator))
        return Shifted(base, arithmetic(sign, self.moved(a, base), self.moved(b, base)))

    def of_exponents(self, sign: str, a: Any, b: Any) -> Exponent:
        a, b = (Exponent(mpq(0), value) if isinstance(value, mpq) else value for value in (a, b))
        if isinstance(a, Exponent) and isinstance(b, Exponent):
            a, b = (b, a) if sign == "*" and b.slope else (a, b)
            if sign in "+-" or not b.slope:
                slope = arithmetic(sign, a.slope, b.slope if sign in "+-" else b.offset)
                return Exponent(slope, arithmetic(sign, a.offset, b.offset))
        raise DomainError("s may stand only in an exponent or in zeta, as in 2^(1 - s) and zeta(2*s - 1)")

    def shifted(self, value: Any) -> Shifted:
        if isinstance(value, Shifted):
            return value
        if isinstance(value, Exponent | list):
            raise DomainError(self.foreign)
        return Shifted(mpq(1), value if isinstance(value, mpq) else self.constant(self.series(value)[0]))

    def constant(self, c: Any, n: int = 1) -> Any:
        return dirichlet.series({n: c}, self.world.ring)

    def moved(self, value: Shifted, base: Any) -> Any:
        if (n := value.base / base) == 1:
            return value.factor
        if n.denominator != 1:
            raise DomainError("this is no Dirichlet series: it has a term that is no multiple of some n^-s")
        return self.constant(1, int(n)) * value.factor

    def terms(self, value: Any) -> Any:
        """A value as a Dirichlet series."""
        factor = self.moved(self.shifted(value), 1)
        return self.constant(factor) if isinstance(factor, mpq) else factor

    def negative(self, _: Tree, value: Any) -> Any:
        return self.combine("*", value, mpq(-1))

    def power(self, tree: Tree, base: Any, exponent: Any) -> Any:
        if isinstance(exponent, Exponent):
            if not isinstance(base := simplest(base), mpq) or base <= 0:
                raise DomainError("only a positive number has a power with s in it")
            ratio, factor = (
                super(Evaluator, self).power(tree, base, e) for e in (-exponent.slope, exponent.offset)
            )
            if not isinstance(ratio, mpq):
                raise DomainError(self.foreign)
            if "prime" not in self.bound:
                return self.combine("*", Shifted(ratio, mpq(1)), factor)
            (top, up), (bottom, down) = (
                remove(n, whole(self.bound["prime"])) for n in ratio.as_integer_ratio()
            )
            if (top, bottom) != (1, 1):
                raise DomainError("in a product over the primes p, only p has a power with s in it")
            return factor * self.bound["p^-s"] ** (up - down)
        if isinstance(base, Shifted):
            if not isinstance(exponent, mpq) or not isinstance(
                moved := super().power(tree, base.base, exponent), mpq
            ):
                raise DomainError(self.foreign)
            if isinstance(base.factor, mpq):
                return self.combine("*", Shifted(moved, mpq(1)), super().power(tree, base.factor, exponent))
            check_power(base.factor._series, exponent)
            return Shifted(moved, base.factor ** as_exponent(exponent))
        return super().power(tree, self.series(base) if isinstance(base, Exponent) else base, exponent)

    def call(self, tree: Tree, *arguments: Any) -> Any:
        match tree.data, arguments:
            case "zeta", [Exponent(slope, offset)] if "prime" not in self.bound:
                return Shifted(mpq(1), dirichlet.zeta(whole(slope), whole(-offset), self.world.ring))
            case "exp" | "log" as name, [Shifted() as value]:
                return Shifted(mpq(1), getattr(self.terms(value), name)())
        return super().call(tree, *arguments)

    def add_all(self, members: Any) -> Any:
        result = mpq(0)
        for member in members:
            result = self.combine("+", result, member)
        return result

    def unending(self, tree: Tree, start: int = 0) -> Any:
        kind, index, domain = tree.data
        if "prime" in self.bound:
            return super().unending(tree, start)
        if (kind, domain) == ("prod", "primes"):

            def factor(p: int, t: Series) -> Any:
                scope = self.given(index, mpq(p)).given("prime", mpq(p)).given("p^-s", t)
                scope.index = ""
                return scope.series(scope.run(tree.inner[0])) if self.admits(tree, p) else 1

            return Shifted(mpq(1), dirichlet.euler_product(factor, self.world.ring))
        if kind == "prod" or domain == "integers":
            raise DomainError(
                "in a Dirichlet series, an infinite product runs over the primes: Product_{p prime}"
            )
        source, reached, active = self.indices(tree, start), mpq(0), list[Any]()
        singles: dict[Any, Any] = {}

        def term(n: int) -> Any:
            nonlocal reached
            for _ in range(MAX_STALL):
                if reached > n:
                    return singles.pop(n, 0) + sum(member[n] for member in active)
                member = self.shifted(self.given(index, mpq(next(source))).run(tree.inner[0]))
                if member.base < reached or member.base.denominator != 1:
                    break
                if isinstance(member.factor, mpq):
                    singles[member.base] = singles.get(member.base, 0) + member.factor
                else:
                    active.append(self.terms(member))
                reached = member.base
            raise DomainError("the terms of this sum must be multiples of m^-s, for whole m that increase")

        return Shifted(mpq(1), dirichlet.series(term, self.world.ring))

    def generating_function(self, value: Any) -> Series:
        return series(self.terms(value)._series, self.world.ring)
