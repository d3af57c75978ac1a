"""Polynomials in undetermined coefficients: the ring in which the first terms of an equation are worked out."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from relaxed.definitions import rounding
from relaxed.definitions.operand import Operand
from relaxed.errors import DomainError, LimitError
from relaxed.rings import Element, Ring

Monomial: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs (symbol, power), by falling symbol."""

FIRST_OPAQUE = 1 << 62
"""Symbols from here on stand for values that are no polynomial in the others, such as exp(a) or 1 / (1 - a)."""

WORK_LIMIT = 1 << 17
"""The most pairs of terms that the products of two symbolic values may take, in all."""


class MissingValueError(DomainError):
    """The ring does not hold a root of a constant, or the value of a function at one."""


@contextmanager
def _evaluating() -> Iterator[None]:
    try:
        yield
    except DomainError as error:
        raise MissingValueError(str(error), error.index) from None


class Symbolic:
    """A polynomial that is not constant."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[Monomial, Element]) -> None:
        self.terms = terms


def symbols_of(a: Element) -> set[int]:
    return {symbol for monomial in a.terms for symbol, _ in monomial} if isinstance(a, Symbolic) else set()


def _times(u: Monomial, v: Monomial) -> Monomial:
    if not u or not v:
        return u or v
    powers = dict(u)
    for symbol, power in v:
        powers[symbol] = powers.get(symbol, 0) + power
    return tuple(sorted(powers.items(), reverse=True))


class Symbols(Ring):
    """Polynomials over `base` in numbered symbols. A constant is a plain element of the base."""

    def __init__(self, base: Ring) -> None:
        self.base = base
        self.characteristic, self.is_exact = base.characteristic, base.is_exact
        self.reciprocals: dict[int, Element] = {}
        """The polynomial that an opaque symbol is the inverse of."""
        self.relations: dict[int, list[Element]] = {}
        """Polynomials that vanish wherever the base holds a value for an opaque symbol."""
        self.covered: dict[int, tuple[int, str]] = {}
        """For the value of an operation that is not followed on symbols: the newest under it, and its name."""
        self.consequences: Callable[[Sequence[Element]], list[Element]] | None = None
        """Gives what else must vanish with some conditions, once marks have been given values in a symbol."""
        self._opaque = itertools.count(FIRST_OPAQUE)
        self._work, self._has_mapped = 0, False

    @property
    def may_mislead(self) -> bool:
        """Whether a root may be a false one: from a cleared denominator, another branch, or a user's function."""
        return bool(self.relations or self.reciprocals or self._has_mapped)

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = Ring.__hash__

    def __repr__(self) -> str:
        return repr(self.base)

    def __call__(self, value: Any) -> Element:
        return self.convert(value)

    def convert(self, value: Any) -> Element:
        return value if isinstance(value, Symbolic) else self.base(value)

    def symbol(self, number: int) -> Symbolic:
        return Symbolic({((number, 1),): self.base.one})

    def _terms(self, a: Element) -> dict[Monomial, Element]:
        return a.terms if isinstance(a, Symbolic) else {(): a}

    def _element(self, terms: dict[Monomial, Element]) -> Element:
        terms = {monomial: c for monomial, c in terms.items() if not self.base.is_zero(c)}
        return Symbolic(terms) if any(terms) else terms.get((), self.base.zero)

    def _sum(self, a: Element, b: Element) -> Element:
        """A sum of constants, in which what cancels down to rounding error is zero."""
        total = self.base.add(a, b)
        return total if self.is_exact or not rounding.is_lost_beside(self.base, total, a) else self.zero

    def add(self, a: Element, b: Element) -> Element:
        if not isinstance(a, Symbolic) and not isinstance(b, Symbolic):
            return self._sum(a, b)
        terms = dict(self._terms(a))
        for monomial, c in self._terms(b).items():
            terms[monomial] = self._sum(terms[monomial], c) if monomial in terms else c
        return self._element(terms)

    def neg(self, a: Element) -> Element:
        return self._element({monomial: self.base.neg(c) for monomial, c in self._terms(a).items()})

    def sub(self, a: Element, b: Element) -> Element:
        return self.add(a, self.neg(b))

    def mul(self, a: Element, b: Element) -> Element:
        base = self.base
        if not isinstance(a, Symbolic) and not isinstance(b, Symbolic):
            return base.mul(a, b)
        left, right = self._terms(a), self._terms(b)
        if isinstance(a, Symbolic) and isinstance(b, Symbolic):
            self._work += len(left) * len(right)
        if self._work > WORK_LIMIT:
            raise LimitError(
                "the equation's first terms are too tangled to find; give more of them in `initial`"
            )
        terms: dict[Monomial, Element] = {}
        for u, c in left.items():
            for v, d in right.items():
                monomial, term = _times(u, v), base.mul(c, d)
                terms[monomial] = self._sum(terms[monomial], term) if monomial in terms else term
        return self._element(terms)

    def div(self, a: Element, b: Element) -> Element:
        base = self.base
        if not isinstance(b, Symbolic):
            if not isinstance(a, Symbolic):
                return base.div(a, b)
            base.div(b, b)
            # Over ZZ a sum can be a multiple of b though its terms are not.
            with suppress(ZeroDivisionError):
                return self._element({monomial: base.div(c, b) for monomial, c in a.terms.items()})
        known = (s for s, other in self.reciprocals.items() if self._terms(other) == self._terms(b))
        symbol = next(known, None) or next(self._opaque)
        self.reciprocals[symbol] = b
        return self.mul(a, self.symbol(symbol))

    def is_zero(self, a: Element) -> bool:
        a = self.cleared(a)
        return not isinstance(a, Symbolic) and self.base.is_zero(a)

    def may_vanish(self, a: Element) -> bool:
        """Whether an equation a = 0 says nothing of the symbols, and passes its check."""
        a = self.cleared(a)
        return not isinstance(a, Symbolic) and rounding.may_vanish(self.base, a)

    def _check_nonzero(self, a: Element) -> None:
        if not isinstance(a, Symbolic):
            self.base._check_nonzero(a)

    def root(self, a: Element, degree: int) -> Element:
        if not isinstance(a, Symbolic):
            with _evaluating():
                return self.base.root(a, degree)
        number = next(self._opaque)
        self.relations[number] = [self.sub(self.power(self.symbol(number), degree), a)]
        return self.symbol(number)

    def function(self, name: str, a: Element) -> Element:
        if not isinstance(a, Symbolic):
            with _evaluating():
                value = self.base.function(name, a)
            is_root = name in ("sin", "cos", "tan") and rounding.is_lost_beside(self.base, value, a)
            return self.zero if is_root else value
        number = next(self._opaque)
        if self.is_exact:
            point = self.one if name == "log" else self.zero
            value = self.base.function(name, point)
            self.relations[number] = [self.sub(a, point), self.sub(self.symbol(number), value)]
        return self.symbol(number)

    def fresh(self) -> int:
        """The symbol of a value about which nothing is known."""
        return next(self._opaque)

    def opaque(self, function: Callable[[Element], Element], a: Element, name: str = "") -> Element:
        """function(a), about which nothing is known unless a is constant. An error may blame it by its name."""
        if not isinstance(a, Symbolic):
            return function(a)
        number = self.fresh()
        if name and (under := self.terms_under(a)):
            newest, inner = max(under)
            self.covered[number] = newest, inner or name
        return self.symbol(number)

    def terms_under(self, a: Element) -> list[tuple[int, str]]:
        """The terms that a depends on, each with the name of the operation that covers it, if there is one."""
        return [self.covered.get(s, (s, "")) for s in symbols_of(a) if s < FIRST_OPAQUE or s in self.covered]

    def mapped(self, function: Callable[[Element], Any], a: Element) -> Element:
        """A user's function of a coefficient, followed on symbols if it does only arithmetic."""
        if not isinstance(a, Symbolic):
            return self.base(function(a))
        self._has_mapped = True
        try:
            return Operand.element(self, function(Operand(self, a)))
        except Exception:
            return self.opaque(function, a, "a map whose function does more than + - * / and **")

    def adams(self, a: Element, k: int) -> Element:
        return self.opaque(lambda c: self.base.adams(c, k), a) if self.base.gens else a

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        """The constants go through the base's fast product; few terms are symbolic."""
        plain_a, plain_b = ([self.zero if isinstance(c, Symbolic) else c for c in terms] for terms in (a, b))
        product = list(self.base.multiply(plain_a, plain_b, start, stop))
        for terms, others in ((a, b), (b, plain_a)):
            for i, c in enumerate(terms):
                if isinstance(c, Symbolic):
                    for j in range(max(0, start - i), min(len(others), stop - i)):
                        product[i + j - start] = self.add(product[i + j - start], self.mul(c, others[j]))
        return product

    def format(self, a: Element) -> str:
        return "an undetermined term" if isinstance(a, Symbolic) else self.base.format(a)

    def coefficients(self, a: Element, symbol: int) -> dict[int, Element]:
        """The non-zero coefficients of a as a polynomial in one symbol, by power."""
        grouped: dict[int, dict[Monomial, Element]] = {}
        for monomial, c in self._terms(a).items():
            rest = tuple(pair for pair in monomial if pair[0] != symbol)
            grouped.setdefault(dict(monomial).get(symbol, 0), {})[rest] = c
        return {power: self._element(terms) for power, terms in grouped.items()}

    def substitute(self, a: Element, symbol: int, value: Element) -> Element:
        if symbol not in symbols_of(a):
            return a
        parts = self.coefficients(a, symbol)
        return self.dot(list(parts.values()), [self.power(value, power) for power in parts])

    def cleared(self, a: Element) -> Element:
        """a times the least powers of its denominators that leave none."""
        while self.reciprocals and (inverses := symbols_of(a) & self.reciprocals.keys()):
            parts = self.coefficients(a, max(inverses))
            denominator = self.reciprocals[max(inverses)]
            a = self.dot(
                list(parts.values()), [self.power(denominator, max(parts) - power) for power in parts]
            )
        return a


def is_linear(a: Element) -> bool:
    return not isinstance(a, Symbolic) or all(
        not monomial or (len(monomial) == 1 and monomial[0][1] == 1 and monomial[0][0] < FIRST_OPAQUE)
        for monomial in a.terms
    )
