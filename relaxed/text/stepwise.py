"""Solving for one unknown a term at a time, with the equation as a black box.

It is for what the library's solvers cannot see into: conditions on [x^n], and infinite sums of which several members
hold the newest term. Each term costs a few evaluations of the whole equation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from relaxed.errors import DomainError, NoSolutionError, UnderdeterminedError
from relaxed.rings import Element, Ring

Residual = Callable[[int], Element]
"""The conditions in order. Each is 0 at a solution."""

SEARCH = 12
"""How many conditions in a row may be free of the next term."""

WATCHED = 4
"""After this many terms that were each fixed by the next condition, the equation is taken to stay of degree 1."""


class Stepwise:
    """The coefficient of x^n as a function of n, to be called in order."""

    def __init__(
        self, ring: Ring, residual: Callable[[Sequence[Element]], Residual], given: Mapping[Any, Element]
    ) -> None:
        """`residual` takes the first terms of the unknown, with the others as 0."""
        if any(e < 0 or e % 1 for e in given):
            raise DomainError("this equation is solved for a power series only")
        self.ring, self.residual, self.given = ring, residual, given
        self.terms: list[Element] = []
        self.position, self.regular = 0, 0
        """The first condition that is not known to hold, and how often it has moved by just 1."""
        self.ahead: Residual | None = None
        """The conditions with 1 for the next term."""

    def __call__(self, n: int) -> Element:
        if n == len(self.terms):
            self.terms.append(self.given[n] if n in self.given else self._next(n))
        return self.terms[n]

    def _trial(self, *more: Any) -> Residual:
        return self.residual([*self.terms, *map(self.ring, more)])

    def _next(self, n: int) -> Element:
        ring, one, two = self.ring, self.ahead or self._trial(1), self._trial(2)
        for position in range(self.position, self.position + SEARCH + n):
            a, b = one(position), two(position)
            if not ring.is_zero(slope := ring.sub(b, a)):
                break
            if not ring.is_zero(a):
                raise self._failure(n, position, a)
        else:
            raise self._free(n)
        value = ring.sub(ring.one, ring.div(a, slope))
        regular = self.regular + 1 if position == self.position else 0
        if regular < WATCHED and (
            self._trial(1, 1)(position) != a or self._trial(3)(position) != ring.add(b, slope)
        ):
            raise self._free(n)
        if not ring.is_zero((ahead := self._trial(value, 1))(position)):
            raise self._free(n)
        self.position, self.regular, self.ahead = (
            position + 1,
            regular,
            None if n + 1 in self.given else ahead,
        )
        return value

    def _failure(self, n: int, position: int, value: Element) -> Exception:
        if self._trial(1, 1)(position) != value:
            return self._free(n)
        return NoSolutionError(f"no series with these first {n} terms solves the equation", n)

    def _free(self, n: int) -> UnderdeterminedError:
        return UnderdeterminedError(
            f"the equation does not fix the coefficient of exponent {n}; give it in `initial`", n
        )
