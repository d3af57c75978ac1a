"""Built-in rings and their elements as JSON data. Decoding runs no code and checks everything it reads.

| ring | as data | an element |
| --- | --- | --- |
| ZZ, QQ | ["ZZ"], ["QQ"] | "-12", "3/4" |
| Zmod | ["Zmod", "7"] | "5" |
| RR, CC | ["RR", bits], ["CC", bits] | a ["mantissa", exponent] pair for each part |
| PolynomialRing | ["PolynomialRing", base, names] | a list of [exponents, coefficient] |
| FractionField | ["FractionField", base, names] | two such lists |
| NumberField, GF(p, k) | ["NumberField" or "GF", base, name, polynomial] | the list of coordinates |
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from relaxed.errors import DomainError, LimitError
from relaxed.rings.base import Element, Ring
from relaxed.rings.floats import CC, RR
from relaxed.rings.generated.algebras import Terms
from relaxed.rings.generated.extensions import Algebraic, Extension
from relaxed.rings.generated.finite_fields import GaloisField
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.number_fields import NumberField
from relaxed.rings.generated.polynomials import PolynomialRing
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ, ZZ
from relaxed.rings.scalars import brief

MAX_DEPTH = 32
"""The most rings that a decoded ring may stand on."""

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]+)?")


def encode_ring(ring: Ring) -> list[Any]:
    """A built-in ring as data; `TypeError` for a user's ring."""
    kind = type(ring)
    if ring is ZZ or ring is QQ:
        return [repr(ring)]
    if kind is Zmod:
        return ["Zmod", str(mpz(ring.characteristic))]
    if isinstance(ring, RR | CC):
        return [kind.__name__, ring.bits]
    if isinstance(ring, PolynomialRing | FractionField):
        return [kind.__name__, encode_ring(ring.base), list(ring.names)]
    if isinstance(ring, Extension):
        polynomial = [encode_element(ring.base, c) for c in ring.polynomial]
        return [
            "GF" if ring.characteristic else "NumberField",
            encode_ring(ring.base),
            ring.names[0],
            polynomial,
        ]
    raise TypeError(f"{ring} is not a built-in ring, so it cannot be written as data; use pickle")


def encode_element(ring: Ring, a: Element) -> Any:
    """An element of a built-in ring as data."""
    if isinstance(ring, RR | CC):
        pairs = (part[0].as_mantissa_exp() for part in ring._parts([a]))
        return [[str(mantissa), int(exponent)] for mantissa, exponent in pairs]
    if isinstance(ring, PolynomialRing):
        return [[list(exponents), encode_element(ring.base, c)] for exponents, c in a.terms()]
    if isinstance(ring, FractionField):
        return [encode_element(part.ring, part) for part in (a.numerator, a.denominator)]
    if isinstance(ring, Extension):
        return [encode_element(ring.base, c) for c in a.coefficients()]
    return ring.format(a)


def decode_ring(data: Any, depth: int = MAX_DEPTH) -> Ring:
    """The ring that `encode_ring` wrote; `DomainError` for any other data."""
    if not depth:
        raise LimitError(f"a ring may stand on at most {MAX_DEPTH} others")
    with _reading("a ring"):
        match data:
            case ["ZZ" | "QQ" as kind]:
                return ZZ if kind == "ZZ" else QQ
            case ["Zmod", modulus]:
                return Zmod(decode_element(ZZ, modulus))
            case ["RR" | "CC" as kind, int(bits)]:
                return RR(bits) if kind == "RR" else CC(bits)
            case ["PolynomialRing" | "FractionField" as kind, below, list(names)]:
                base = decode_ring(below, depth - 1)
                return PolynomialRing(base, names) if kind == "PolynomialRing" else FractionField(base, names)
            case ["NumberField" | "GF" as kind, below, str(name), list(terms)]:
                base = decode_ring(below, depth - 1)
                polynomial = [decode_element(base, c) for c in terms]
                if kind == "NumberField":
                    return NumberField(polynomial, name, base)
                if isinstance(base, Zmod):
                    return GaloisField(polynomial, name, base)
        raise ValueError("it has no known form")


def decode_element(ring: Ring, data: Any) -> Element:
    """The element that `encode_element` wrote; `DomainError` for any other data."""
    with _reading("an element"):
        match ring, data:
            case RR() | CC(), list() if len(data) == len(ring._parts([ring.zero])):
                return ring._finite(ring._from_parts([_decode_float(ring.bits, part) for part in data]), "it")
            case PolynomialRing(), list():
                return ring._import(_decode_terms(ring, data))
            case FractionField(), [list(), list()]:
                return ring._import([_decode_terms(ring, part) for part in data])
            case Extension(), list() if len(data) == ring.degree:
                return Algebraic(ring, tuple(decode_element(ring.base, c) for c in data))
            case _, str() if (ring is ZZ or ring is QQ or isinstance(ring, Zmod)) and _NUMBER.fullmatch(data):
                value = mpq(data)
                if (element := ring(value)) == value:
                    return element
        raise ValueError(f"it is not in {ring}")


def _decode_float(bits: int, data: Any) -> Any:
    match data:
        case [mantissa, int(exponent)]:
            context = gmpy2.context(precision=bits)
            scale = context.mul_2exp if exponent >= 0 else context.div_2exp
            return scale(gmpy2.mpfr(decode_element(ZZ, mantissa), bits, context), abs(exponent))
    raise ValueError("a floating-point number is a mantissa and an exponent")


def _decode_terms(ring: PolynomialRing | FractionField, data: list[Any]) -> Terms:
    terms = {tuple(exponents): decode_element(ring.base, c) for exponents, c in data}
    if len(terms) < len(data) or any(len(exponents) != len(ring.names) for exponents in terms):
        raise ValueError("each term has exponents of its own, one for each variable")
    if not all(type(e) is int and e >= 0 for exponents in terms for e in exponents):
        raise ValueError("an exponent is a natural number")
    return terms


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except (DomainError, LimitError):
        raise
    except (ValueError, TypeError, ArithmeticError) as error:
        raise DomainError(f"the data is not {what}: {brief(str(error))}") from None
