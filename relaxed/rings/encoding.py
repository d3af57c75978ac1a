"""Built-in rings and their elements as JSON data. Decoding runs no code, and keeps within `allowance`.

| ring | as data | an element |
| --- | --- | --- |
| ZZ, QQ | ["ZZ"], ["QQ"] | "-12", "3/4" |
| Zmod | ["Zmod", "7"] | "5" |
| RR, CC | ["RR", bits], ["CC", bits] | a ["mantissa", exponent] pair for each part |
| Balls | ["Balls", bits, is complex] | ["m", e, "r", f], for m 2^e ± r 2^f, for each part |
| the exact constants | ["Constants"] | the generators, each [name, arguments, detail], and two lists of terms |
| PolynomialRing | ["PolynomialRing", base, names] | a list of [exponents, coefficient] |
| with `laurent`, `prec`; of `gens` | "LaurentRing", "TruncatedRing" (and the degree), "GradedRing" | the same |
| FractionField | ["FractionField", base, names] | two such lists |
| NumberField, GF(p, k) | ["NumberField" or "GF", base, name, polynomial] | the list of coordinates |
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from math import prod
from typing import Any

from gmpy2 import mpq, mpz

from relaxed.errors import DomainError, LimitError
from relaxed.limits import MAX_BITS
from relaxed.rings import allowance, balls
from relaxed.rings.adapter.flint_divisors import are_coprime
from relaxed.rings.adapter.flint_polynomials import FlintPolynomials
from relaxed.rings.base import Element, Ring
from relaxed.rings.constants import CONSTANTS, Constants
from relaxed.rings.constants.towers import MAX_ATOMS
from relaxed.rings.floats import CC, RR
from relaxed.rings.generated.algebras import Terms, generators
from relaxed.rings.generated.extensions import Algebraic, Extension, storeys
from relaxed.rings.generated.finite_fields import GaloisField
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.number_fields import NumberField
from relaxed.rings.generated.polynomials import GradedRing, PolynomialRing
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ, ZZ
from relaxed.rings.scalars import brief

MAX_DEPTH = 32
"""The most rings that a decoded ring may stand on."""

_SMALL_BOX = 1 << 16
"""A quotient of polynomials that have room for this many terms is cheap to cancel, whatever they are."""

_WITH_VARIABLES: dict[str, Callable[[Ring, list[str]], Ring]] = {
    "PolynomialRing": PolynomialRing,
    "LaurentRing": partial(PolynomialRing, laurent=True),
    "GradedRing": GradedRing,
    "FractionField": FractionField,
}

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
    if isinstance(ring, balls.Balls):
        return ["Balls", ring.bits, ring.complex]
    if ring is CONSTANTS:
        return ["Constants"]
    if isinstance(ring, PolynomialRing) and ring.prec is not None:
        return ["TruncatedRing", encode_ring(ring.base), list(ring.names), ring.prec]
    if isinstance(ring, PolynomialRing) and ring.laurent:
        return ["LaurentRing", encode_ring(ring.base), list(ring.names)]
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
    if isinstance(ring, balls.Balls):
        return [[str(mpz(m)), e, str(r), f] for m, e, r, f in balls.to_integers(a)]
    if ring is CONSTANTS:
        atoms, *parts = CONSTANTS._export(a)
        named = [
            [name, [encode_element(ring, b) for b in args], list(detail)] for name, args, detail in atoms
        ]
        return [named, *([[list(e), str(c)] for e, c in part.items()] for part in parts)]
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
    with _reading("a ring"), allowance.one_file() as file:
        if (key := json.dumps(data)) not in file.rings:
            file.rings[key] = _new_ring(data, depth - 1, file)
        return file.rings[key]


def _new_ring(data: Any, depth: int, file: allowance.Allowance) -> Ring:
    match data:
        case ["ZZ" | "QQ" as kind]:
            return ZZ if kind == "ZZ" else QQ
        case ["Zmod", text]:
            file.admit_modulus(modulus := decode_element(ZZ, text))
            return Zmod(modulus)
        case ["RR" | "CC" as kind, int(bits)]:
            return RR(bits) if kind == "RR" else CC(bits)
        case ["Balls", int(bits), bool(is_complex)]:
            return balls.Balls(bits, complex=is_complex)
        case ["Constants"]:
            return CONSTANTS
        case ["TruncatedRing", below, list(names), int(prec)]:
            base = decode_ring(below, depth)
            file.admit_variables(len(names) + len(generators(base)))
            return PolynomialRing(base, names, prec=prec)
        case [str(kind), below, list(names)] if kind in _WITH_VARIABLES:
            base = decode_ring(below, depth)
            file.admit_variables(len(names) + len(generators(base)))
            return _WITH_VARIABLES[kind](base, names)
        case ["GF", below, str(name), list(terms)] if isinstance(base := decode_ring(below, depth), Zmod):
            file.admit_finite_field(base.characteristic, len(terms) - 1)
            return GaloisField([decode_element(base, c) for c in terms], name, base)
        case ["NumberField", below, str(name), list(terms)]:
            base = decode_ring(below, depth)
            polynomial = [decode_element(base, c) for c in terms]
            degree = (len(terms) - 1) * prod(field.degree for field in storeys(base))
            is_monic = len(terms) > 1 and polynomial[-1] == base.one
            if file.admit_number_field(degree, _bulk(data)) or not is_monic:
                return NumberField(polynomial if is_monic else [], name, base)
            NumberField([0, 1], name, base)  # This checks the base and the name.
            return NumberField._trusted(polynomial, name, base)
    raise ValueError("it has no known form")


def _bulk(data: Any) -> int:
    """A rough size of some data once written out densely: its digits, and more for each power of a variable."""
    if isinstance(data, list):
        return prod(16 * e or 1 for e in data) if {*map(type, data)} == {int} else sum(map(_bulk, data))
    return len(str(data))


def decode_element(ring: Ring, data: Any) -> Element:
    """The element that `encode_element` wrote; `DomainError` for any other data."""
    with _reading("an element"):
        match ring, data:
            case RR() | CC(), list() if len(data) == len(ring._parts([ring.zero])):
                return _decode_floats(ring, data)
            case balls.Balls(), list() if len(data) == 1 + ring.complex:
                return ring(balls.from_integers(list(map(_decode_ball, data))))
            case Constants(), [list(), list(), list()]:
                return _decode_constant(*data)
            case PolynomialRing(), list():
                return ring._import(_decode_terms(ring.base, len(ring.names), data, ring.laurent))
            case FractionField(), [list(), list()]:
                return _decode_fraction(ring, data)
            case Extension(), list() if len(data) == ring.degree:
                return Algebraic(ring, tuple(decode_element(ring.base, c) for c in data))
            case _, str() if (ring is ZZ or ring is QQ or isinstance(ring, Zmod)) and _NUMBER.fullmatch(data):
                value = mpq(data)
                if (element := ring(value)) == value:
                    return element
        raise ValueError(f"it is not in {ring}")


def _decode_ball(data: Any) -> list[int]:
    match data:
        case [mantissa, int(e), radius, int(f)] if (r := decode_element(ZZ, radius)) >= 0:
            if max(abs(e), abs(f)) <= MAX_BITS:
                return [int(decode_element(ZZ, mantissa)), e, int(r), f]
    raise ValueError("a ball is a midpoint and a radius, each a mantissa and an exponent")


def _decode_constant(named: list[Any], *parts: list[Any]) -> Element:
    if len(named) > MAX_ATOMS:
        raise ValueError(f"a constant has at most {MAX_ATOMS} generators")
    atoms = []
    for name, args, detail in named:
        if not all(type(word) is str for word in (name, *detail)) or (name == "symbol") != bool(detail):
            raise ValueError("a generator has a name, and a symbol a name of its own")
        atoms.append((name, [decode_element(CONSTANTS, a) for a in args], detail))
    top, bottom = (_decode_terms(QQ, len(atoms), part) for part in parts)
    _check_cancelling(QQ, top, bottom)
    return CONSTANTS._import((atoms, top, bottom))


def _decode_floats(ring: RR | CC, data: list[Any]) -> Element:
    """At a high precision, a short text is a long number. Equal ones share their memory."""

    def decode() -> Element:
        return ring._finite(ring._from_parts([_decode_float(ring, part) for part in data]), "it")

    if (
        ring.bits <= allowance.SHORT_FLOAT_BITS
        or (padding := ring.size(ring.zero) - len(text := json.dumps(data))) < 0
    ):
        return decode()
    with allowance.one_file() as file:
        if (ring, text) not in file.floats:
            file.admit_padding(padding)
            file.floats[ring, text] = decode()
        return file.floats[ring, text]


def _decode_fraction(ring: FractionField, data: list[Any]) -> Element:
    top, bottom = (_decode_terms(ring.base, len(ring.names), part) for part in data)
    _check_cancelling(ring.base, top, bottom)
    fraction = ring._import([top, bottom])
    if bottom.keys() != ring._export(fraction)[1].keys():
        raise ValueError("a fraction is in lowest terms")
    return fraction


def _check_cancelling(base: Ring, top: Terms, bottom: Terms) -> None:
    """Cancelling a common factor could take all memory, as in (1 - u^1000) (1 - v^1000) / ((1 - u) (1 - v))."""
    if len(top) > 1 and len(bottom) > 1:
        degrees = list(map(max, zip(*top, *bottom, strict=True)))
        if prod(degree + 1 for degree in degrees) > _SMALL_BOX:
            with allowance.one_file() as file:
                gaps = sum(degrees) - len(degrees) * (len(top) + len(bottom))
                file.admit_gaps(gaps, base.characteristic)
            store = FlintPolynomials(base, len(degrees))
            if not are_coprime(store.from_terms(top), store.from_terms(bottom), base.characteristic):
                raise ValueError("a fraction is in lowest terms")


def _decode_float(ring: RR | CC, data: Any) -> Any:
    match data:
        case [mantissa, int(exponent)]:
            return ring._scaled(decode_element(ZZ, mantissa), exponent)
    raise ValueError("a floating-point number is a mantissa and an exponent")


def _decode_terms(base: Ring, variables: int, data: list[Any], is_laurent: bool = False) -> Terms:
    terms = {tuple(exponents): decode_element(base, c) for exponents, c in data}
    if len(terms) < len(data) or any(len(exponents) != variables for exponents in terms):
        raise ValueError("each term has exponents of its own, one for each variable")
    if not all(type(e) is int and (e >= 0 or is_laurent) for exponents in terms for e in exponents):
        raise ValueError("an exponent is a natural number, or an integer in a Laurent ring")
    return terms


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except (DomainError, LimitError):
        raise
    except (ValueError, TypeError, ArithmeticError) as error:
        raise DomainError(f"the data is not {what}: {brief(str(error))}") from None
