"""The terms of a series or a list as numbers, and the precision at which those are worked with."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import ceil, inf, log2
from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpc, mpfr

from relaxed.errors import DomainError, LimitError
from relaxed.expressions import rational, reading
from relaxed.expressions.arithmetic import Power
from relaxed.expressions.forms import Exponent, exponent
from relaxed.expressions.node import walk
from relaxed.expressions.sources import Polynomial, Vector
from relaxed.expressions.termwise import Dilate
from relaxed.power_series.functions import series
from relaxed.power_series.truncation import as_natural, is_list
from relaxed.power_series.type import Series
from relaxed.rings import CC, QQ, RR, ZZ, common_ring, ring_with
from relaxed.rings.balls import Balls
from relaxed.rings.scalars import complex_parts

Number: TypeAlias = Any
"""An `mpz`, `mpq`, `mpfr` or `mpc`. Arithmetic on these stands inside `with working(bits)`."""

MAX_DIGITS = 10_000

CONSTANT_BITS = 1000
"""Exact constants, such as pi, are evaluated to this many bits more than four times those asked for."""

CANCELLED_BITS = 1 << 15
"""What is still lost in rounding at this many bits more than were asked for is taken to be 0."""


def working(bits: int) -> Any:
    """A context of our own, so that the caller's has no effect."""
    return gmpy2.context(precision=bits)


def bits_for(digits: int) -> int:
    """A precision that holds so many significant digits."""
    digits = as_natural(digits, "digits")
    if digits < 1:
        raise DomainError(f"digits must be at least 1, and is {digits}")
    if digits > MAX_DIGITS:
        raise LimitError(f"digits is at most {MAX_DIGITS}")
    return ceil(digits * log2(10)) + 4


def floated(c: Number) -> Number:
    """At the working precision."""
    return mpc(c) if isinstance(c, mpc) else +mpfr(c, 0)


def plain(c: Number) -> Number:
    """A real number if it has no imaginary part."""
    real, imaginary = complex_parts(c) if isinstance(c, mpc) else (c, 0)
    return c if imaginary else real


def rounded(c: Number, bits: int) -> Number:
    """With no part that is lost beside the other."""
    with working(bits):
        if not isinstance(c, mpc):
            return floated(c) + 0
        real, imaginary = (
            part if abs(part) > gmpy2.div_2exp(abs(c), bits) else 0 for part in (c.real, c.imag)
        )
        return mpc(real, imaginary) if imaginary else mpfr(real, bits)


def accurate(function: Callable[[], Number], bits: int) -> Number:
    """The value of a formula, at a precision that is doubled until cancellation has no effect on it."""
    before, extra = 0, 64
    while extra <= CANCELLED_BITS:
        with working(bits + extra):
            value = function()
            if gmpy2.is_finite(value) and abs(value - before) < gmpy2.div_2exp(abs(value), bits):
                return value
        before, extra = value, 2 * extra
    if not gmpy2.is_finite(value):
        raise LimitError("the value is too large for an mpfr")
    return mpfr(0)


def value_of(terms: Iterable[tuple[Exponent, Number]], point: Number) -> Number:
    """The sum of c point^e, with principal powers."""
    z = floated(point)
    return sum((floated(c) * power(z, e) for e, c in terms if c), mpfr(0))


def power(z: Number, e: Exponent) -> Number:
    if e.denominator == 1:
        return z ** int(e)
    return (z if isinstance(z, mpc) or z > 0 else mpc(z)) ** (mpfr(e.numerator) / e.denominator)


class Sample:
    """A series with numbers for coefficients. Term i has the exponent (i + shift) / ram."""

    def __init__(self, f: Any, task: str, bits: int) -> None:
        if is_list(f):
            values = list(f)
            f = series(values, common_ring(QQ, *{ring_with(None, c) for c in values}), prec=len(values))
        if not isinstance(f, Series):
            raise TypeError(f"{task} takes a series or a list of terms, not a {type(f).__name__}")
        self.node, self.ring = f._node, f.ring
        f._in_one_variable(task)
        self.bits: float = getattr(
            self.ring, "bits", inf if self.ring in (ZZ, QQ) else 4 * bits + CONSTANT_BITS
        )
        """How many bits of the terms that were read may be right."""
        self._floats = (
            CC(int(self.bits)) if isinstance(self.ring, Balls) or hasattr(self.ring, "_enclose") else None
        )
        if self.ring not in (ZZ, QQ) and not isinstance(self.ring, RR | CC) and not self._floats:
            raise DomainError(
                f"the elements of {self.ring} have no size, which {task} needs; work over ZZ, QQ, RR or CC, "
                "and give any marks values"
            )
        form = reading.form_of(self.node)
        self.shift, self.ram = form.shift, form.ram
        self.available = inf if form.prec is None else form.count(form.prec)

    def read(self, count: int) -> dict[int, Number]:
        """The non-zero terms among the first few, by index."""
        pairs = reading.terms(self.node, exponent(count + self.shift, self.ram))
        numbers = ((int(e * self.ram) - self.shift, self.number(c)) for e, c in pairs)
        return {index: c for index, c in numbers if c != 0}

    def number(self, c: Any) -> Number:
        if isinstance(self.ring, Balls):
            self.bits = min(self.bits, max(c.rel_accuracy_bits(), 0))
        return plain(self._floats(c) if self._floats else c)

    def ratio(self) -> rational.Ratio | None:
        """The rational function that it is by its construction. With rounding, only a polynomial counts."""
        ratio = None if self._floats else rational.as_ratio(self.node)
        return ratio if ratio and (self.ring.is_exact or len(ratio.denominator) == 1) else None

    def landmarks(self) -> Iterator[tuple[int, Number]]:
        """The indices, and the likely sizes, of terms at which a part of the formula may first show."""
        for node in walk(self.node):
            places: Iterable[tuple[Exponent, Any]] = ()
            if type(node) is Polynomial:
                places = node.data
            elif type(node) is Vector:
                places = [(len(node.data[0]) - 1, node.data[0][-1])]
            elif type(node) is Dilate:
                places = [(node.data[0], 1)]
            elif type(node) is Power and node.args[0].form:
                places = [(node.data[0] * node.args[0].form.order, 1)]
            for e, c in places:
                yield ceil(e * self.ram) - self.shift, c if node.ring in (ZZ, QQ) else 1
