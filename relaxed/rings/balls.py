"""Real and complex balls, on FLINT's `arb` and `acb`: numbers with a proved bound on their error."""

from __future__ import annotations

import copyreg
import operator
from collections.abc import Sequence
from functools import partial
from math import ceil, log10
from typing import Any

from gmpy2 import is_finite, mpfr

from relaxed.errors import DomainError, LimitError, NotInvertibleError, UndecidedError
from relaxed.limits import MAX_BITS
from relaxed.rings.adapter import ball_roots
from relaxed.rings.adapter.lazy_flint import at_precision, flint, is_ball
from relaxed.rings.base import Element, Ring, no_root_error
from relaxed.rings.builtin import BuiltinRing
from relaxed.rings.factoring import nonzero_polynomial
from relaxed.rings.floats import CC, DOUBLE_PRECISION, RR, checked_precision
from relaxed.rings.products.windows import windowed
from relaxed.rings.rationals import QQ, ZZ
from relaxed.rings.scalars import brief, complex_parts, is_complex

_WORD_BITS = 62


class Balls(BuiltinRing):
    """Real or complex numbers as a midpoint of `bits` bits and a radius. An element is an `arb` or an `acb`.

    Each result contains the true one, for any numbers in the operands. Only the exact 0 counts as zero, and
    a ball that contains 0 is never divided by.
    """

    is_field = is_domain = True
    is_exact = False
    block_cutoff = 16

    def __init__(self, bits: int = DOUBLE_PRECISION, *, complex: bool = False) -> None:
        self.bits, self.complex = checked_precision(bits), bool(complex)
        self._ball, self._polynomial = (flint.acb, flint.acb_poly) if complex else (flint.arb, flint.arb_poly)
        # python-flint's balls do not pickle by themselves.
        for kind in flint.arb, flint.acb:
            copyreg.dispatch_table.setdefault(kind, lambda ball: (from_integers, (to_integers(ball),)))

    def _arguments(self) -> tuple[Any, ...]:
        return self.bits, self.complex

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Balls, complex=self.complex), (self.bits,)

    def __repr__(self) -> str:
        return f"Balls({self.bits}, complex=True)" if self.complex else f"Balls({self.bits})"

    def _join(self, other: Ring) -> Ring | None:
        """Not with RR or CC, whose terms have errors that nobody knows."""
        if isinstance(other, Balls):
            return Balls(max(self.bits, other.bits), complex=self.complex or other.complex)
        return self if other is QQ else None

    def convert(self, value: Any) -> Element:
        if type(value) is int:
            return self._ball(value)
        if type(value) is self._ball and value.is_finite():
            return value
        return self._from_ball(value) if is_ball(value) else super().convert(value)

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        top = self._ball(int(numerator))
        return top if denominator == 1 else self.div(top, self._ball(int(denominator)))

    def _from_float(self, value: Any) -> Element:
        """A float stands for its exact binary value."""
        parts = [part if isinstance(part, mpfr) else float(part) for part in complex_parts(value)]
        if not all(map(is_finite, parts)):
            raise DomainError(f"the number has no finite value in {self}")
        exact = (tuple(map(int, p.as_mantissa_exp())) if isinstance(p, mpfr) else p for p in parts)
        return self._from_ball(flint.acb(*map(flint.arb, exact)))

    def _from_ball(self, ball: Any) -> Element:
        if not ball.is_finite():
            raise DomainError(f"the ball has no finite value in {self}")
        if not (self.complex or ball.imag.is_zero()):
            raise DomainError(f"{self} holds no number with an imaginary part; use {self._complex}")
        return flint.acb(ball) if self.complex else ball.real

    def _from_member(self, value: Any) -> Element:
        enclose = getattr(value.ring, "_enclose", None)
        return self._from_ball(enclose(value, self.bits)) if enclose else super()._from_member(value)

    @property
    def _complex(self) -> Balls:
        return Balls(self.bits, complex=True)

    @property
    def _floats(self) -> Ring:
        """The ring of the midpoints."""
        return (CC if self.complex else RR)(self.bits)

    def _around_zero(self, a: Element) -> Element:
        """A ball centred on 0 that holds twice any number of a's size."""
        part = flint.arb(0, at_precision(_WORD_BITS, self.add(a, a).abs_upper))
        return flint.acb(part, part) if self.complex else part

    def add(self, a: Element, b: Element) -> Element:
        return at_precision(self.bits, operator.add, a, b)

    def sub(self, a: Element, b: Element) -> Element:
        return at_precision(self.bits, operator.sub, a, b)

    def neg(self, a: Element) -> Element:
        """Rounded: python-flint's `acb.neg(exact=True)` keeps the sign."""
        return at_precision(self.bits, operator.neg, a)

    def mul(self, a: Element, b: Element) -> Element:
        return at_precision(self.bits, operator.mul, a, b)

    def div(self, a: Element, b: Element) -> Element:
        if b.is_zero():
            raise NotInvertibleError("division by zero")
        quotient = at_precision(self.bits, operator.truediv, a, b)
        if b.contains(self.zero) or not quotient.is_finite():
            raise self._undecided(f"the divisor {self.format(b)} may be zero")
        return quotient

    def is_zero(self, a: Element) -> bool:
        return bool(a.is_zero())

    def is_unit(self, a: Element) -> bool:
        return not a.contains(self.zero)

    def _check_nonzero(self, a: Element) -> None:
        if a.contains(self.zero):
            raise self._undecided(f"the coefficient {self.format(a)} may be zero")

    def _undecided(self, doubt: str) -> UndecidedError:
        return UndecidedError(
            f"{doubt} in {self}; if it is not, use more bits, and if it is, write the series without it"
        )

    def power(self, a: Element, exponent: int) -> Element:
        result = super().power(a, exponent)
        mantissa, scale = at_precision(_WORD_BITS, result.abs_upper).man_exp()
        if mantissa and abs(scale) > MAX_BITS:
            raise LimitError(f"the power is too large for {self}")
        return result

    def root(self, a: Element, degree: int) -> Element:
        """The principal root in complex balls; else the real one, and the positive one of two."""
        if degree == 1 or a.is_zero() or a == self.one:
            return a
        self._check_nonzero(a)
        if not self.complex and a < 0:
            if degree % 2 == 0:
                raise no_root_error(self, a, degree, self._complex)
            return self.neg(self.root(self.neg(a), degree))
        if degree.bit_length() <= _WORD_BITS:
            return self._finite(at_precision(self.bits, a.root, degree), "a root", a)
        return self.function("exp", self.div(self.function("log", a), self(degree)))

    def function(self, name: str, a: Element) -> Element:
        """The principal value. A complex ball that lies across a cut gives one that holds both sides."""
        a = self(a)
        return self._finite(at_precision(self.bits, getattr(a, name)), name, a)

    def _finite(self, value: Element, name: str, a: Element) -> Element:
        if value.is_finite():
            return value
        call = f"{name}({brief(self.format(a))})"
        if not self.complex and at_precision(self.bits, getattr(flint.acb(a), name, flint.arb.nan)).imag != 0:
            raise DomainError(f"{call} is not real; use {self._complex}")
        raise (
            DomainError(f"{call} has no finite value")
            if a.is_exact()
            else self._undecided(f"{call} may be infinite")
        )

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """By real part, then imaginary part. Each ball holds exactly one root."""
        terms = nonzero_polynomial(self, polynomial)
        self._check_nonzero(terms[-1])
        if len(terms) == 2:
            return [self.neg(self.div(*terms))]
        found = ball_roots.roots(terms, self.bits, real=not self.complex)
        if found is None:
            raise UndecidedError(f"a polynomial's roots cannot be told apart in {self}; use more bits")
        return found

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        return at_precision(self.bits, sum, map(operator.mul, left, right), self.zero)

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        return windowed(self._product, a, b, start, stop, self.zero)

    def _product(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        """FLINT's product by blocks of like size, whose radii are as small as the schoolbook product's."""
        left = self._polynomial(list(a))
        right = left if a is b else self._polynomial(list(b))
        product = at_precision(self.bits, operator.mul, left, right)
        terms = product.right_shift(start).truncate(stop - start).coeffs()
        return [*terms, *[self.zero] * (stop - start - len(terms))]

    def size(self, a: Element) -> int:
        return (1 + self.complex) * (2 * ZZ.size(0) + self.bits // 8)

    def format(self, a: Element) -> str:
        real, imaginary = (_written(part, self.bits) for part in (a.real, a.imag))
        if imaginary == "0":
            return real
        if real == "0":
            return f"{imaginary}j"
        return f"{real} - {imaginary[1:]}j" if imaginary[0] == "-" else f"{real} + {imaginary}j"


def _written(ball: Any, bits: int) -> str:
    """As python-flint writes it, but with no zeros at the end of an exact number."""
    text: str = at_precision(bits, ball.str, max(1, ceil(bits * log10(2))))
    digits, mark, scale = text.partition("e")
    return text if "[" in text or "." not in digits else digits.rstrip("0").rstrip(".") + mark + scale


def ring_beside(ring: Ring | None, value: Any) -> Balls:
    """The balls in which a ring takes a ball, or `Balls` a float: at its precision, or else the midpoint's."""
    is_wider = isinstance(value, flint.acb) if is_ball(value) else is_complex(value)
    ground = getattr(ring, "_ground", ring)
    bits = ground.bits if isinstance(ground, Balls) else max(DOUBLE_PRECISION, value.bits())
    return Balls(bits, complex=is_wider)


def to_integers(ball: Any) -> list[list[int]]:
    """[m, e, r, f] for each part m 2^e ± r 2^f."""
    parts = (ball.real, ball.imag) if isinstance(ball, flint.acb) else (ball,)
    return [[*map(int, (*part.mid().man_exp(), *part.rad().man_exp()))] for part in parts]


def from_integers(parts: Sequence[Sequence[int]]) -> Any:
    balls = []
    for m, e, r, f in parts:
        # FLINT rounds a radius up even when it fits, so give it one that is just too small.
        ball = flint.arb((m, e), ((r << _WORD_BITS) - 1, f - _WORD_BITS)) if r else flint.arb((m, e))
        balls.append(ball if ball.rad() >= flint.arb((r, f)) else flint.arb((m, e), (r, f)))
    return flint.acb(*balls) if len(balls) == 2 else balls[0]
