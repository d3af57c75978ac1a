"""Polynomials in one variable over ZZ or GF(p), held by FLINT, and their fractions at a metered cost."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from math import inf
from typing import Any, TypeAlias

from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Ring

Polynomial: TypeAlias = Any
"""An `fmpz_poly`, `nmod_poly` or `fmpz_mod_poly`. They share their operators; `//` divides exactly here."""


class TooLargeError(Exception):
    """A computation has outgrown its meter, or a limit on its size."""


class Meter:
    """An allowance of work, in rough nanoseconds. It counts sizes and not time, so that runs repeat."""

    def __init__(self, allowance: float = inf) -> None:
        self.left = allowance

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0:
            raise TooLargeError


def polynomial(p: int, coefficients: Iterable[Any]) -> Polynomial:
    """From integers, constant term first: over ZZ if p is 0, else modulo p."""
    if not p:
        return flint.fmpz_poly(list(map(int, coefficients)))
    residues = [int(c % p) for c in coefficients]
    return flint.nmod_poly(residues, p) if p < 1 << 63 else flint.fmpz_mod_poly_ctx(p)(residues)


def coefficients(f: Polynomial) -> list[int]:
    return list(map(int, f.coeffs()))


def theta(f: Polynomial) -> Polynomial:
    """x df/dx."""
    return f.derivative().left_shift(1)


def translated(p: int, f: Polynomial, step: int, scale: int = 1) -> Polynomial:
    """f(scale x + step)."""
    line = polynomial(p, [step, scale])
    return f.compose(line) if p else f(line)


def content(polynomials: Iterable[Polynomial]) -> Polynomial:
    return reduce(lambda f, g: f.gcd(g), sorted(polynomials, key=len))


def primitive(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Some polynomials, not all zero, without their common factor."""
    common = content(polynomials)
    return [f // common for f in polynomials]


def rational_roots(p: int, f: Polynomial) -> list[Fraction]:
    """The distinct roots of a non-zero polynomial, rising: in QQ if p is 0, else in range(p)."""
    if f.degree() < 1:
        return []
    if p:
        return sorted(Fraction(int(root)) for root, _ in f.roots())
    return sorted(Fraction(-int(g[0]), int(g[1])) for g, _ in f.factor()[1] if g.degree() == 1)


class Ratio:
    """A rational function in lowest terms."""

    __slots__ = ("bottom", "field", "top")

    def __init__(self, field: RationalFunctions, top: Polynomial, bottom: Polynomial) -> None:
        length = len(top) + len(bottom)
        words = 1 + (field.characteristic.bit_length() or max(top.height_bits(), bottom.height_bits())) // 64
        field.meter.spend(7000 + 50 * length * words * (length * words).bit_length())
        if not bottom.is_one():
            common = top.gcd(bottom)
            top, bottom = top // common, bottom // common
        self.field, self.top, self.bottom = field, top, bottom

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Ratio) -> Ratio:
        if not (self and other):
            return self or other
        common = self.bottom.gcd(other.bottom)
        left, right = other.bottom // common, self.bottom // common
        return Ratio(self.field, self.top * left + other.top * right, self.bottom * left)

    def __neg__(self) -> Ratio:
        return Ratio(self.field, -self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if not (self and other):
            return self.field.zero
        return Ratio(self.field, self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratio) -> Ratio:
        if not other:
            raise ZeroDivisionError
        return Ratio(self.field, self.top * other.bottom, self.bottom * other.top)

    def theta(self) -> Ratio:
        """x d/dx of it."""
        top, bottom = self.top, self.bottom
        return Ratio(self.field, theta(top) * bottom - top * theta(bottom), bottom * bottom)

    def shifted(self) -> Ratio:
        """Its value at x + 1."""
        p = self.field.characteristic
        return Ratio(self.field, translated(p, self.top, 1), translated(p, self.bottom, 1))


class RationalFunctions(Ring):
    """QQ(x) or GF(p)(x). Its arithmetic raises `TooLargeError` once the meter has run out."""

    is_field = is_domain = True
    zero: Ratio
    one: Ratio

    def __init__(self, characteristic: int, meter: Meter) -> None:
        self.characteristic, self.meter = characteristic, meter
        self._unit = polynomial(characteristic, [1])

    def convert(self, value: Any) -> Ratio:
        return value if isinstance(value, Ratio) else self.of(polynomial(self.characteristic, [value]))

    def of(self, top: Polynomial, bottom: Polynomial | None = None) -> Ratio:
        return Ratio(self, top, self._unit if bottom is None else bottom)

    def div(self, a: Ratio, b: Ratio) -> Ratio:
        return a / b

    def is_zero(self, a: Ratio) -> bool:
        return not a

    def cleared(self, ratios: Sequence[Ratio]) -> list[Polynomial]:
        """Coprime polynomials in the proportion of some ratios, not all zero."""
        common = reduce(lambda f, g: f * (g // f.gcd(g)), (r.bottom for r in ratios))
        return primitive([self.of(r.top * (common // r.bottom)).top for r in ratios])
