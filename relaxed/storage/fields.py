"""How each kind of value is written as JSON data, and checked as it is read."""

from __future__ import annotations

import base64
import re
import sys
from array import array
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.expressions import forms
from relaxed.rings import QQ, ZZ, Element, Ring, Zmod, rational_value
from relaxed.rings.encoding import decode_element, encode_element

_HEXADECIMAL = re.compile(r"-?[0-9a-f]+(/[0-9a-f]+)?")


class Field(NamedTuple):
    """Both functions take the ring of the coefficients first."""

    write: Callable[[Ring, Any], Any]
    read: Callable[[Ring, Any], Any]


def expect(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(f"expected {what}")


def where(field: Field, test: Callable[[Ring, Any], object], what: str) -> Field:
    def read(ring: Ring, data: Any) -> Any:
        value = field.read(ring, data)
        expect(test(ring, value), what)
        return value

    return Field(field.write, read)


def one_of(*choices: Any) -> Field:
    return where(PLAIN, lambda _, v: type(v) is type(choices[0]) and v in choices, f"one of {choices}")


def optional(field: Field) -> Field:
    return Field(
        lambda ring, value: None if value is None else field.write(ring, value),
        lambda ring, data: None if data is None else field.read(ring, data),
    )


def list_of(field: Field) -> Field:
    return Field(
        lambda ring, values: [field.write(ring, value) for value in values],
        lambda ring, data: tuple(field.read(ring, item) for item in _LIST.read(ring, data)),
    )


def _write_pair(ring: Ring, pair: Sequence[Any]) -> list[Any]:
    return [EXPONENT.write(ring, pair[0]), ELEMENT.write(ring, pair[1])]


def _read_pair(ring: Ring, data: Any) -> tuple[Any, Element]:
    exponent, coefficient = _LIST.read(ring, data)
    return EXPONENT.read(ring, exponent), ELEMENT.read(ring, coefficient)


def _write_run(ring: Ring, terms: Sequence[Element]) -> Any:
    """Long runs avoid decimal, whose conversion takes more than linear time, and an object for each word."""
    if ring.word_modulus:
        return base64.b64encode(little_endian(array("Q", terms))).decode()
    if is_numeric(ring):
        return [mpq(c).digits(16).replace("0x", "") for c in terms]
    return [encode_element(ring, c) for c in terms]


def _read_run(ring: Ring, data: Any) -> Sequence[Element]:
    if ring.word_modulus:
        words = little_endian(array("Q", base64.b64decode(data, validate=True)))
        expect(max(words, default=0) < ring.word_modulus, "residues below the modulus")
        return words
    if not is_numeric(ring):
        return [decode_element(ring, item) for item in _LIST.read(ring, data)]
    expect(all(map(_HEXADECIMAL.fullmatch, _LIST.read(ring, data))), "hexadecimal numbers")
    numbers = [mpq(item, 16) for item in data]
    terms = list(map(ring, numbers))
    expect(terms == numbers, f"elements of {ring}")
    return terms


def is_numeric(ring: Ring) -> bool:
    return ring is ZZ or ring is QQ or isinstance(ring, Zmod)


def little_endian(words: array[int]) -> array[int]:
    if sys.byteorder == "big":
        words.byteswap()
    return words


PLAIN = Field(lambda _, value: value, lambda _, data: data)
_LIST = where(PLAIN, lambda _, data: type(data) is list, "a list")

FLAG = one_of(False, True)
INTEGER = where(PLAIN, lambda _, n: type(n) is int, "an integer")
NATURAL = where(PLAIN, lambda _, n: type(n) is int and n >= 0, "a natural number")
ELEMENT = Field(encode_element, decode_element)
ELEMENTS = list_of(ELEMENT)
EXPONENT = Field(
    lambda _, e: encode_element(QQ, QQ(e)),
    lambda _, data: forms.exponent(rational_value(QQ, decode_element(QQ, data)) or Fraction(0)),
)
POSITIVE = where(EXPONENT, lambda _, e: e > 0, "a positive number")
PAIRS = where(
    list_of(Field(_write_pair, _read_pair)),
    lambda _, pairs: all(a[0] < b[0] for a, b in pairwise(pairs)),
    "rising exponents",
)
RUN = Field(_write_run, _read_run)
