"""An expression near a point, as two series: one over the exact constants, and one over the ring that was asked for.

Every decision is read off the exact one: where a series starts, whether a constant is zero, and on which side
of a branch cut it lies. Only its first few terms are ever computed, unless it is the answer itself.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf, lcm
from typing import Any, TypeAlias

from relaxed.errors import DomainError, NotInvertibleError, PrecisionError, UndecidedError
from relaxed.expressions import reading
from relaxed.expressions.forms import Exponent, least
from relaxed.expressions.sources import Polynomial
from relaxed.interop import numbers
from relaxed.power_series.functions import hadamard, series
from relaxed.power_series.type import Series
from relaxed.rings import CC, RR, Element, Ring
from relaxed.rings.balls import Balls
from relaxed.rings.constants import CONSTANTS, Constant, identities
from relaxed.rings.scalars import magnitude

CANCELLED_TERMS = 64
"""How far a sum of floats is cleared of the rounding errors that are left where terms cancel exactly."""

CANCELLED_BITS = 8
"""A sum that loses this many bits is looked at."""

SIDE_TERMS = 24
"""How many terms are searched for one that takes a series off a branch cut."""

REAL, IMAGINARY = 0, 1


Operand: TypeAlias = "Germ | Constant | int | Fraction"


class RingTooSmallError(DomainError):
    """The ring lacks a constant that the expansion needs."""


@dataclass(frozen=True)
class Frame:
    """The ring of the answer, and the sign of the variable: None if it is not real."""

    ring: Ring
    direction: int | None

    def element(self, c: Element) -> Element:
        try:
            return CONSTANTS._map(c, self.ring)
        except DomainError as error:
            raise self.too_small(str(error).partition(";")[0]) from None

    def too_small(self, what: str) -> RingTooSmallError:
        advice = "leave out the ring, and from_sympy builds one that does"
        if isinstance(self.ring, RR | Balls) and "imaginary" in what:
            advice = f"pass ring={CC(self.ring.bits) if isinstance(self.ring, RR) else self.ring._complex}"
        return RingTooSmallError(f"{what}; {advice}")

    def monomial(self, c: Any, exponent: Exponent = 0) -> Germ:
        c = CONSTANTS(c)
        exact = series({exponent: c}, CONSTANTS)
        value = exact if self.ring is CONSTANTS else series({exponent: self.element(c)}, self.ring)
        phase = REAL if numbers.sign(c, "imag") == 0 else IMAGINARY if numbers.sign(c, "real") == 0 else None
        is_turned = exponent != 0 and (self.direction is None or (self.direction < 0 and exponent % 1 != 0))
        return Germ(self, exact, value, None if is_turned else phase)

    def germ(self, exact: Series, phase: int | None) -> Germ:
        """Each term of an exact series, converted as it is read."""
        return Germ(self, exact, exact if self.ring is CONSTANTS else exact.change_ring(self.ring), phase)

    def turned(self, c: Element, exponent: Exponent) -> Element:
        """c x^exponent / |x|^exponent."""
        if exponent == 0 or self.direction == 1:
            return c
        if self.direction is None:
            raise DomainError(
                "the expansion depends on the side from which the symbol comes, and it is not real"
            )
        return c * identities.power(CONSTANTS, -CONSTANTS.one, Fraction(exponent))


@dataclass(frozen=True, eq=False)
class Germ:
    """`phase` says that the values near the point are all `REAL` or all `IMAGINARY`, where that is known."""

    frame: Frame
    exact: Series
    value: Series
    phase: int | None

    def through(self, function: Callable[..., Series], *others: Germ) -> Germ:
        """function(self, *others), for a function that takes real series to a real one."""
        germs = self, *others
        exact = function(*(g.exact for g in germs))
        value = exact if self.value is self.exact else function(*(g.value for g in germs))
        return Germ(self.frame, exact, value, REAL if all(g.phase == REAL for g in germs) else None)

    def with_phase(self, phase: int | None) -> Germ:
        return Germ(self.frame, self.exact, self.value, phase)

    def _like(self, other: Any) -> Germ:
        return other if isinstance(other, Germ) else self.frame.monomial(other)

    # Arithmetic

    def plus(self, *others: Any) -> Germ:
        parts = [self, *(self._like(g) for g in others if isinstance(g, Germ) or g)]
        total = self.through(lambda *terms: reduce(operator.add, terms), *parts[1:])
        total = total.with_phase(self.phase if all(g.phase == self.phase for g in parts) else None)
        return total.cleaned() if len(parts) > 1 and total._may_cancel(parts) else total

    def __add__(self, other: Operand) -> Germ:
        return self.plus(other)

    def __sub__(self, other: Operand) -> Germ:
        return self.plus(-other)

    def __rsub__(self, other: Any) -> Germ:
        return (-self).plus(other)

    def __neg__(self) -> Germ:
        return self * -1

    def __mul__(self, other: Operand) -> Germ:
        if not isinstance(other, Germ) and other == 1:
            return self
        return self._combined(operator.mul, self._like(other))

    def __truediv__(self, other: Operand) -> Germ:
        if not isinstance(other, Germ):
            return self * self._like(1 / CONSTANTS(other))
        return self._combined(operator.truediv, other.as_divisor())

    def __rtruediv__(self, other: Any) -> Germ:
        return self._like(other) / self

    def _combined(self, operation: Callable[..., Series], other: Germ) -> Germ:
        phase = None if self.phase is None or other.phase is None else self.phase ^ other.phase
        return self.through(operation, other).with_phase(phase)

    def __pow__(self, n: int) -> Germ:
        base = self.as_divisor() if n < 0 else self
        return base.through(lambda f: f**n).with_phase(self.phase and self.phase * n % 2)

    def derivative(self) -> Germ:
        slope = self.through(Series.derivative).with_phase(self.phase if self.frame.direction else None)
        return slope.cleaned()

    def integral(self, what: str) -> Germ:
        if (residue := self.exact[-1]) != 0:
            CONSTANTS._check_nonzero(residue)
            raise beyond_series(what, "log(x)")
        return self.through(Series.integral).with_phase(self.phase if self.frame.direction else None)

    # Decisions

    def leading(self) -> tuple[Exponent, Element]:
        """The exponent and coefficient of the first term, which is proved not to be zero."""
        order: Any = self.exact.valuation()
        if order == inf:
            raise NotInvertibleError("the expression divides by zero, or takes the logarithm of zero")
        CONSTANTS._check_nonzero(c := self.exact[order])
        return order, c

    @property
    def has_pole(self) -> bool:
        for _, c in self.exact.terms(0):
            CONSTANTS._check_nonzero(c)
            return True
        return False

    def split(self, name: str) -> tuple[Element, Germ]:
        """The constant term and the rest, for the argument of a function."""
        if self.has_pole:
            raise DomainError(f"{name} has no power series here, since its argument tends to infinity")
        c = self.exact[0]
        return c, self - c

    def side(self, part: str) -> int:
        """The sign of the part "real" or "imag" near the point."""
        if self.phase == (IMAGINARY if part == "real" else REAL):
            return 0
        node = self.exact._node
        is_finite = type(node) is Polynomial
        for exponent, c in node.data if is_finite else self._first_terms(SIDE_TERMS):
            if found := numbers.proved_sign(self.frame.turned(c, exponent), part):
                return found
        if is_finite:
            return 0
        if self.phase is not None:
            return numbers.proved_sign(self.frame.turned(*self.leading()[::-1]), part)
        raise UndecidedError(
            "an argument lies on a branch cut as far as it was followed, and may leave it later; "
            "write it without complex numbers"
        )

    def _first_terms(self, count: int) -> Any:
        """The non-zero ones among the first `count` on the grid, one at a time."""
        form = reading.form_of(self.exact._node)
        for index in range(count if form.prec is None else min(count, form.count(form.prec))):
            if c := self.exact[exponent := Fraction(form.shift + index, form.ram)]:
                yield exponent, c

    # Rounding

    def _may_cancel(self, parts: Sequence[Germ]) -> bool:
        if self.frame.ring.is_exact:
            return False
        start = min(reading.form_of(g.value._node).order for g in parts)
        with suppress(PrecisionError):
            total = self.frame.ring.mul(self.value[start], self.frame.ring(1 << CANCELLED_BITS))
            return not isinstance(self.frame.ring, RR | CC | Balls) or not all(
                magnitude(g.value[start]) < magnitude(total) for g in parts
            )
        return False

    def cleaned(self) -> Germ:
        """With the exact terms, rounded, up to the first that is not zero."""
        if self.frame.ring.is_exact:
            return self
        form = reading.form_of(self.exact._node)
        last = form.order + Fraction(CANCELLED_TERMS - 1, form.ram)
        first = next((e for e, c in self._first_terms(CANCELLED_TERMS) if CONSTANTS.is_unit(c)), last)
        return self._exact_up_to(first)

    def as_divisor(self) -> Germ:
        if self.frame.ring.is_exact:
            return self
        order, c = self.leading()
        if not self.frame.ring.is_unit(self.frame.element(c)):
            raise self.frame.too_small(f"{self.frame.ring} does not hold 1/({c})")
        return self._exact_up_to(order)

    def _exact_up_to(self, last: Exponent) -> Germ:
        f, ring, prec = self.value, self.frame.ring, least(self.value.prec, self.exact.prec)
        ram = lcm(reading.form_of(f._node).ram, Fraction(last).denominator)
        bound = last + Fraction(1, ram) if prec is None else min(prec, last + Fraction(1, ram))
        head = {e: self.frame.element(c) for e, c in self.exact.terms(bound)}
        if dict(f.terms(bound)) == head:
            return self
        if type(f._node) is Polynomial:
            value = series(head | {e: c for e, c in f._node.data if e >= bound}, ring)
        else:
            ones = series({bound: 1}, ring) / series({0: 1, Fraction(1, ram): -1}, ring)
            value = series(head, ring) + hadamard(f, ones)
        return Germ(self.frame, self.exact, value, self.phase)


def beyond_series(what: str, term: str) -> DomainError:
    return DomainError(
        f"{what} has terms in {term} here, which a series cannot hold; divide or subtract them out, "
        "or give a differential equation of the function to local_basis"
    )
