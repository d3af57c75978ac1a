"""Real and complex floating-point numbers, on MPFR and MPC."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr, mpq, mpz

from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.rings import dense
from relaxed.rings.adapter import ball_roots
from relaxed.rings.adapter.lazy_flint import at_precision, flint, is_ball
from relaxed.rings.base import Element, Ring, no_root_error
from relaxed.rings.builtin import BuiltinRing
from relaxed.rings.factoring import nonzero_polynomial
from relaxed.rings.products.floats import float_product
from relaxed.rings.products.windows import windowed
from relaxed.rings.rationals import QQ, ZZ
from relaxed.rings.scalars import complex_parts, is_complex

MIN_PRECISION = 2
MAX_PRECISION = 1 << 24
DOUBLE_PRECISION = 53

_GUARD_BITS = 32
_PAST_ANY_EXPONENT = (1 << 32) - 1


class _Floats(BuiltinRing):
    """Every operation rounds to nearest in the ring's own context, whatever gmpy2's current one is."""

    is_field = is_domain = True
    is_exact = False
    block_cutoff = 64

    def __init__(self, bits: int = DOUBLE_PRECISION) -> None:
        self.bits = checked_precision(bits)
        self._context = gmpy2.context(precision=self.bits)
        self._wide = gmpy2.context(precision=2 * self.bits + _GUARD_BITS)

    @abstractmethod
    def _parts(self, terms: Sequence[Element]) -> list[Sequence[Any]]:
        """The real parts of some elements, and in CC their imaginary parts."""

    @abstractmethod
    def _from_parts(self, parts: Sequence[Any]) -> Element:
        """The element nearest to a real part, and in CC an imaginary one."""

    def _arguments(self) -> tuple[Any, ...]:
        return (self.bits,)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.bits})"

    def _join(self, other: Ring) -> Ring | None:
        if not isinstance(other, _Floats):
            return self if other is QQ else None
        return (CC if isinstance(other, CC) else type(self))(max(self.bits, other.bits))

    def _round(self, value: Any) -> Any:
        """The nearest real number of this precision. Zero has no sign, so that it picks no side of a cut."""
        return mpfr(value or 0, self.bits, self._context)

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        return self._from_parts([mpq(numerator, denominator), 0])

    def _from_float(self, value: Any) -> Element:
        exact = [part if isinstance(part, mpfr | int) else float(part) for part in complex_parts(value)]
        return self._finite(self._from_parts(exact), "the number")

    def _from_other(self, value: Any) -> Element:
        if is_ball(value) and value.is_finite():
            return self._finite(self._from_ball(value), "the number")
        return super()._from_other(value)

    def _from_member(self, value: Any) -> Element:
        enclose = getattr(value.ring, "_enclose", None)
        return self(enclose(value, self.bits + _GUARD_BITS)) if enclose else super()._from_member(value)

    def _finite(self, a: Element, what: str) -> Element:
        if not gmpy2.is_finite(a):
            raise DomainError(f"{what} has no finite value in {self}")
        return a

    def add(self, a: Element, b: Element) -> Element:
        return self._context.add(a, b)

    def sub(self, a: Element, b: Element) -> Element:
        return self._context.sub(a, b)

    def neg(self, a: Element) -> Element:
        return self._context.sub(self.zero, a)

    def mul(self, a: Element, b: Element) -> Element:
        return self._context.add(self._context.mul(a, b), self.zero)  # The sum turns -0 into 0.

    def div(self, a: Element, b: Element) -> Element:
        if self.is_zero(b):
            raise NotInvertibleError("division by zero")
        return self._context.add(self._context.div(a, b), self.zero)

    def is_zero(self, a: Element) -> bool:
        """In some releases of gmpy2, a complex zero is true."""
        return bool(a == 0)

    def power(self, a: Element, exponent: int) -> Element:
        if self.is_zero(a) and exponent < 0:
            raise NotInvertibleError("division by zero")
        result = self._context.pow(a, mpz(exponent))
        if not gmpy2.is_finite(result):
            raise LimitError(f"the power is too large for {self}")
        return self.add(result, self.zero)

    def function(self, name: str, a: Element) -> Element:
        """The principal value."""
        a = self(a)
        value = self._lambertw(a) if name == "lambertw" else getattr(self._context, name)(a)
        return self._finite(self.add(value, self.zero), f"{name}({self.format(a)})")

    def _lambertw(self, a: Element) -> Element:
        point = self._to_ball(a)
        precision = self.bits + _GUARD_BITS
        while True:
            value = at_precision(precision, point.lambertw)
            if value.rel_accuracy_bits() > self.bits:
                break
            precision *= 2
        if isinstance(self, RR) and not value.imag.is_zero():
            raise DomainError(f"lambertw({self.format(a)}) is not real; use CC")
        return self._from_ball(value)

    def _to_ball(self, a: Element) -> Any:
        pairs = (part[0].as_mantissa_exp() for part in self._parts([a]))
        return flint.acb(*(flint.arb((int(mantissa), int(exponent))) for mantissa, exponent in pairs))

    def _from_ball(self, ball: Any) -> Element:
        """The midpoint; but a part that may be zero is."""
        parts = [flint.arb(0) if part.contains(0) else part for part in (ball.real, ball.imag)]
        return self._from_parts([self._scaled(*map(int, part.mid().man_exp())) for part in parts])

    def _scaled(self, mantissa: Any, exponent: int) -> Any:
        """The real number nearest to mantissa 2^exponent."""
        scale = self._context.mul_2exp if exponent >= 0 else self._context.div_2exp
        return scale(self._round(mantissa), min(abs(exponent), _PAST_ANY_EXPONENT))

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """By real part, then imaginary part. The coefficients are taken as exact."""
        terms = nonzero_polynomial(self, polynomial)
        real, *others = ([mpq(c) for c in part] for part in self._parts(terms))
        imaginary = others[0] if others and any(others[0]) else None
        precision = 2 * self.bits + _GUARD_BITS
        if imaginary and (uneven := ball_roots.of_uneven(list(map(self._to_ball, terms)), precision)):
            return sorted(set(map(self._from_ball, uneven)), key=lambda r: self._parts([r]))
        if imaginary:  # The roots are among those of f times its conjugate.
            squares = (dense.product(QQ, part, part) for part in (real, imaginary))
            real = list(map(operator.add, *squares))
        balls = ball_roots.of_rationals(real, precision)
        if imaginary:
            f = flint.acb_poly(list(map(self._to_ball, terms)))
            balls = [ball for ball in balls if at_precision(precision, f, ball).contains(0)]
        rounded = {self._from_ball(ball) for ball in balls if isinstance(self, CC) or ball.imag.is_zero()}
        return sorted(rounded, key=lambda r: self._parts([r]))

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        """Summed at twice the precision, and rounded once."""
        total = reduce(self._wide.add, map(self._wide.mul, left, right), self.zero)
        return self._context.plus(total)

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        with gmpy2.context(self._context):  # It says which way a float rounds to an integer.
            return windowed(lambda *job: float_product(self, *job), a, b, start, stop, self.zero)

    def size(self, a: Element) -> int:
        return len(self._parts([a])) * (ZZ.size(0) + self.bits // 8)


class RR(_Floats):
    """The real numbers, rounded to `bits` bits. An element is an `mpfr`."""

    def _parts(self, terms: Sequence[Element]) -> list[Sequence[Any]]:
        return [terms]

    def _from_parts(self, parts: Sequence[Any]) -> Element:
        if any(parts[1:]):
            raise DomainError(f"{self} holds no number with an imaginary part; use CC")
        return self._round(parts[0])

    def root(self, a: Element, degree: int) -> Element:
        """The real root, and the positive one of two."""
        if a < 0 and degree % 2 == 0:
            raise no_root_error(self, a, degree)
        if degree.bit_length() < _GUARD_BITS:
            return self._context.rootn(a, degree)
        magnitude = self._round(self._wide.pow(self._wide.abs(a), mpq(1, degree)))
        return self.neg(magnitude) if a < 0 else magnitude


class CC(_Floats):
    """The complex numbers, with each part rounded to `bits` bits. An element is an `mpc`."""

    def _parts(self, terms: Sequence[Element]) -> list[Sequence[Any]]:
        with gmpy2.context(self._context):  # Even `.real` obeys it.
            return [[c.real for c in terms], [c.imag for c in terms]]

    def _from_parts(self, parts: Sequence[Any]) -> Element:
        return mpc(self._round(parts[0]), self._round(parts[1]), self.bits, self._context)

    def root(self, a: Element, degree: int) -> Element:
        """The principal root."""
        if degree == 2:
            return self._context.sqrt(self(a))
        return self(self._wide.pow(self(a), mpq(1, degree)))

    def format(self, a: Element) -> str:
        real, imaginary = complex_parts(a)
        if not imaginary:
            return str(real)
        if not real:
            return f"{imaginary!s}j"
        return f"{real!s} {'-' if imaginary < 0 else '+'} {str(imaginary).lstrip('-')}j"


def checked_precision(bits: int) -> int:
    bits = operator.index(bits)
    if bits < MIN_PRECISION:
        raise DomainError(f"a precision is at least {MIN_PRECISION} bits, not {bits}")
    if bits > MAX_PRECISION:
        raise LimitError(f"a precision is at most {MAX_PRECISION} bits")
    return bits


def float_field(value: Any) -> Ring:
    """The ring of a floating-point number, at its own precision."""
    if is_complex(value):
        return CC(max(value.precision) if isinstance(value, mpc) else DOUBLE_PRECISION)
    return RR(value.precision if isinstance(value, mpfr) else DOUBLE_PRECISION)
