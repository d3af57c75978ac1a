"""Irrational constants. Square roots and i extend the ring to a number field, and Pi is carried along until it cancels.

Only what is left takes the ring of all constants, which is much slower.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from gmpy2 import is_square, isqrt, mpq

from relaxed.errors import DomainError, LimitError
from relaxed.power_series.functions import atan, cos, series, sin
from relaxed.power_series.type import Series
from relaxed.rings import QQ, FractionField, NumberField, PolynomialRing, Ring, generators
from relaxed.text.values.integers import factors
from relaxed.text.values.numbers import arithmetic, as_exponent, simplest

MAX_ROOTS = 3
"""How many square roots, with i, a number field may take in. More go to the slower ring of all constants."""

MAX_POWERS = 64

_COSINES = {0: (1, 1), mpq(1, 6): (mpq(1, 2), 3), mpq(1, 4): (mpq(1, 2), 2), mpq(1, 3): (mpq(1, 2), 1)}
"""cos(r Pi) as a number and a radicand."""

ANY = "any"


class MissingConstantError(DomainError):
    """The ring lacks "i", a root such as "sqrt2", or `ANY` other constant."""

    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.name = name


def _all_constants() -> Any:
    from relaxed.rings.constants import CONSTANTS  # noqa: PLC0415

    return CONSTANTS


def extended(ring: Ring, names: Collection[str]) -> Ring:
    """The ring with these constants. A tower of roots has i at its top."""
    if not names:
        return ring
    field: Ring
    if ANY in names or len(names) > MAX_ROOTS:
        field = _all_constants()
    else:
        field = ring if isinstance(ring, FractionField) else QQ
        for name in sorted(names, reverse=True):
            field = NumberField([1 if name == "i" else -int(name.removeprefix("sqrt")), 0, 1], name, field)
    names = getattr(ring, "names", ())
    return PolynomialRing(field, names) if names and not generators(field).keys() >= set(names) else field


def _is_open(ring: Ring) -> bool:
    return _all_constants() in (ring, getattr(ring, "base", None))


def _named(ring: Ring, name: str) -> Series:
    if _is_open(ring):
        field = _all_constants()
        return series([field.root(field(-1 if name == "i" else int(name.removeprefix("sqrt"))), 2)], ring)
    if name not in (named := generators(ring)):
        raise MissingConstantError(f"{ring} does not hold {name}", name)
    return series([named[name]], ring)


def takes_constants(ring: Ring) -> bool:
    return ring.is_exact and not ring.characteristic


def square_root(ring: Ring, radicand: Any) -> Any:
    """The positive root, or i times it. It is built from the roots of primes, so that all roots agree."""
    size = abs(radicand.numerator) * radicand.denominator
    if not takes_constants(ring) and not (is_square(size) and radicand >= 0):
        return series([radicand], ring) ** mpq(1, 2)
    root = _named(ring, "i") if radicand < 0 else mpq(1)
    for p, e in () if is_square(size) else factors(int(size)):
        if e % 2:
            root, size = root * _named(ring, f"sqrt{p}"), size // p
    return root * mpq(isqrt(size), radicand.denominator)


def complex_part(position: int, f: Series) -> Series:
    """The real part for 0, and the imaginary one for 1."""
    if not takes_constants(f.ring) or isinstance(f.ring, PolynomialRing) or _is_open(f.ring):
        raise DomainError("Re and Im need rational numbers and square roots, and no parameter")
    if "i" not in generators(f.ring):
        return f * (1 - position)
    return f.map(lambda c: c.coefficients()[position])


class WithPi:
    """A sum of values times powers of Pi."""

    def __init__(self, parts: dict[Any, Any]) -> None:
        if len(parts) > MAX_POWERS:
            raise LimitError(f"a formula is limited to {MAX_POWERS} powers of Pi")
        self.parts = parts

    @staticmethod
    def of(parts: dict[Any, Any]) -> Any:
        parts = {e: c for e, c in parts.items() if not (isinstance(c, mpq) and not c)}
        return WithPi(parts) if any(parts) else parts.get(0, mpq(0))

    def map(self, function: Callable[[Any], Any]) -> Any:
        return WithPi.of({e: function(c) for e, c in self.parts.items()})

    def __add__(self, other: Any) -> Any:
        parts = dict(self.parts)
        for e, c in _parts(other).items():
            parts[e] = arithmetic("+", parts[e], c) if e in parts else c
        return WithPi.of(parts)

    def __mul__(self, other: Any) -> Any:
        products = (
            WithPi({e + f: arithmetic("*", c, d)})
            for e, c in self.parts.items()
            for f, d in _parts(other).items()
        )
        return sum(products, WithPi({}))

    def __neg__(self) -> Any:
        return self * mpq(-1)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        ((e, c),) = _parts(other).items()
        return WithPi.of({f - e: arithmetic("/", d, c) for f, d in self.parts.items()})

    def __rtruediv__(self, other: Any) -> Any:
        return WithPi({0: other}) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def in_ring(self, ring: Ring) -> Any:
        if ring.is_exact and not _is_open(ring):
            raise MissingConstantError(f"{ring} does not hold Pi", ANY)
        pi = series([_all_constants().special("pi")], ring) if ring.is_exact else 4 * atan(series([1], ring))
        return sum(c * pi ** as_exponent(mpq(e)) for e, c in self.parts.items())


def _parts(value: Any) -> dict[Any, Any]:
    return value.parts if isinstance(value, WithPi) else {0: value}


PI = WithPi({1: mpq(1)})


def cosine_of_turn(ring: Ring, r: Any) -> Any:
    """cos(r Pi)."""
    r = min(r % 2, -r % 2)
    if 2 * r >= 1:
        return mpq(0) if 2 * r == 1 else -cosine_of_turn(ring, 1 - r)
    if r not in _COSINES:
        raise DomainError("a multiple of Pi in a circular function needs the denominator 1, 2, 3, 4 or 6")
    factor, radicand = _COSINES[r]
    return factor * square_root(ring, mpq(radicand))


def turn_of(value: Any) -> Any:
    """The rational r, if a value is r Pi plus something free of Pi."""
    parts = _parts(value)
    r = simplest(parts.get(1, mpq(0)))
    return r if parts.keys() <= {0, 1} and isinstance(r, mpq) else None


def circular(name: str, ring: Ring, angle: WithPi) -> Any:
    """By the addition theorems."""
    r, rest = turn_of(angle), angle.parts.get(0)
    c, s = cosine_of_turn(ring, r), cosine_of_turn(ring, r - mpq(1, 2))
    if rest is not None:
        rest = rest if isinstance(rest, Series) else series([rest], ring)
        c, s = c * cos(rest) - s * sin(rest), s * cos(rest) + c * sin(rest)
    one = mpq(1)
    top, bottom = {
        "sin": (s, one),
        "cos": (c, one),
        "tan": (s, c),
        "cot": (c, s),
        "sec": (one, c),
        "csc": (one, s),
    }[name]
    return arithmetic("/", top, bottom)


CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
