"""The protocol that every coefficient ring follows."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.limits import MAX_BITS
from relaxed.rings.products.karatsuba import karatsuba
from relaxed.rings.products.windows import windowed
from relaxed.rings.scalars import as_ratio, brief, is_float

Element: TypeAlias = Any

_STEADY_BYTES = 1 << 12
"""An element this large that still doubles in size at each step is taken to go on doing so."""


class Ring(ABC):
    """A commutative ring with 1.

    A subclass supplies `convert`, and `div` if it can divide. Everything else has a default built on the
    elements' own `+`, `-`, `*` and `==`. The library does arithmetic through these methods only, so a ring
    may reduce or round. Equal rings compare equal and hash alike.
    """

    characteristic: int = 0
    is_field: bool = False
    is_domain: bool = False
    """Whether a product of non-zero elements is never zero."""
    is_exact: bool = True
    """False where arithmetic rounds."""
    word_modulus: int | None = None
    """n, if this is the integers mod n < 2^63, whose elements are the `int`s in `range(n)`."""
    gens: tuple[Element, ...] = ()

    @abstractmethod
    def convert(self, value: Any) -> Element:
        """The element that `value` stands for. It takes at least an `int` and an element of this ring."""

    def __call__(self, value: Any) -> Element:
        """Convert a value. Integers of any type reach `convert` as `int`, and a fraction as two of them."""
        if type(value) is type(self.zero):
            return self.convert(value)
        if (ratio := as_ratio(value)) is not None:
            numerator, denominator = (self.convert(int(part)) for part in ratio)
            return numerator if ratio[1] == 1 else self.div(numerator, denominator)
        if self.is_exact and is_float(value):
            raise float_error(self, value)
        return self.convert(value)

    def __eq__(self, other: object) -> bool:
        """Instances of a class with no attributes are one ring; any other class says when they are."""
        if self is other:
            return True
        return type(self) is type(other) and {*vars(self), *vars(other)} <= {"zero", "one"}

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    @cached_property
    def zero(self) -> Element:
        return self.convert(0)

    @cached_property
    def one(self) -> Element:
        return self.convert(1)

    def add(self, a: Element, b: Element) -> Element:
        return a + b

    def sub(self, a: Element, b: Element) -> Element:
        return a - b

    def neg(self, a: Element) -> Element:
        return self.sub(self.zero, a)

    def mul(self, a: Element, b: Element) -> Element:
        return a * b

    def div(self, a: Element, b: Element) -> Element:
        """The only q with q b = a, else `NotInvertibleError`."""
        if b == self.one or b == self.neg(self.one):
            return self.mul(a, b)
        raise NotInvertibleError(
            f"{self} cannot divide by {brief(self.format(b))}; give the ring a `div` method"
        )

    def is_zero(self, a: Element) -> bool:
        return bool(a == self.zero)

    def _is_one(self, a: Element) -> bool:
        """Unlike `not a != 1`, this is right for a ball."""
        return bool(a == self.one)

    def _check_nonzero(self, a: Element) -> None:  # noqa: B027
        """`UndecidedError` if a may be zero although `is_zero` is false, as a ball that holds 0 may."""

    def is_unit(self, a: Element) -> bool:
        try:
            self.div(self.one, a)
        except ZeroDivisionError:
            return False
        return True

    def power(self, a: Element, exponent: int) -> Element:
        """a^exponent for any integer exponent; `LimitError` if the result would not fit in memory."""
        if exponent < 0:
            a, exponent = self.div(self.one, a), -exponent
        result = self.one
        digits = bin(exponent)[2:]
        for done, digit in enumerate(digits, 1):
            before = self.size(result)
            result = self.mul(result, result)
            after = self.size(result)
            if keeps_doubling(before, after):
                check_bits(8 * after << (len(digits) - done))
            if digit == "1":
                result = self.mul(result, a)
        return result

    def root(self, a: Element, degree: int) -> Element:
        """A root of t^degree = a, always the same one, and 1 for a = 1; else `DomainError`."""
        if a == self.one:
            return a
        raise no_root_error(self, a, degree)

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """The distinct roots in this ring of a non-zero polynomial, constant term first, in a fixed order."""
        raise DomainError(f"cannot find the roots of a polynomial over {self}")

    def function(self, name: str, a: Element) -> Element:
        """The value at a of exp, log, lambertw, or a circular or hyperbolic function or its inverse."""
        if name in ("log", "acos", "acosh"):
            if a == self.one:
                return self.zero
        elif self.is_zero(a):
            return self.one if name in ("exp", "cos", "cosh") else self.zero
        raise DomainError(f"{self} does not hold {name}({brief(self.format(a))}); use RR or CC")

    def adams(self, a: Element, k: int) -> Element:
        """The image of a when every mark (variable of a polynomial ring) is raised to the k-th power."""
        return a

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        """The sum of left[i] * right[i], for sequences of one length."""
        total = self.zero
        for a, b in zip(left, right, strict=True):
            total = self.add(total, self.mul(a, b))
        return total

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        """Coefficients start, ..., stop - 1 of the product of two polynomials, zeros included."""
        return windowed(
            lambda u, v, low, high: karatsuba(self, u, v, low, high), a, b, start, stop, self.zero
        )

    block_cutoff: int = 32
    """The power of two below which `dot` beats `multiply` on blocks of that length."""

    def size(self, a: Element) -> int:
        """Roughly how many bytes an element takes."""
        return sys.getsizeof(a)

    def format(self, a: Element) -> str:
        """An element as mathematics, however long."""
        return str(a)


def keeps_doubling(before: int, after: int) -> bool:
    """Whether an element that a step took from one size in bytes to another will grow so at every step."""
    return before > _STEADY_BYTES and 2 * after > 3 * before


def check_bits(bits: int) -> None:
    """Refuse a number too large to hold: GMP and FLINT abort the process when memory runs out."""
    if bits > MAX_BITS:
        raise LimitError(f"the result would take more than {MAX_BITS} bits; work modulo a prime, or in RR")


def no_root_error(ring: Ring, a: Element, degree: int, larger: object = "a NumberField or CC") -> DomainError:
    return DomainError(
        f"{ring} holds no root of t^{degree} = {brief(ring.format(a))}; "
        f"use a ring that does, such as {larger}"
    )


def float_error(ring: Ring, value: Any) -> TypeError:
    return TypeError(f"{value} is a floating-point number and {ring} is exact; use a Fraction, or RR or CC")
