"""Arithmetic on values, which are rational numbers for as long as they can be; and the limits on their size."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, LimitError, NotInvertibleError, SeriesError
from relaxed.expressions.forms import Exponent
from relaxed.expressions.sources import Polynomial, polynomial
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Element, rational_value

MAX_NUMBER_BITS = 1 << 24
"""The longest number that a text may build."""

MAX_EXPONENT = 10**30
"""The largest numerator or denominator in the exponent of a series."""

HIGH_EXPONENT = 1 << 16

HALF = mpq(1, 2)

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def bits(number: Any) -> int:
    return int(max(number.numerator.bit_length(), number.denominator.bit_length()))


def check_bits(count: Any) -> None:
    if count > MAX_NUMBER_BITS:
        raise LimitError(f"this number would have more than {MAX_NUMBER_BITS} bits, the limit")


def is_whole(value: Any) -> bool:
    return isinstance(value, mpq) and value.denominator == 1


def whole(value: Any) -> int:
    if not is_whole(value := simplest(value)):
        raise DomainError("a whole number is needed here")
    return int(value)


def as_exponent(value: Any) -> Exponent:
    return int(value) if value.denominator == 1 else Fraction(int(value.numerator), int(value.denominator))


def plain_terms(value: Any) -> tuple[tuple[Exponent, Element], ...] | None:
    """The exponents and coefficients of a series that is plainly a polynomial."""
    return value._node.data if isinstance(value, Series) and type(value._node) is Polynomial else None


def rational(value: Series, c: Element) -> Any:
    """A coefficient of a series as a rational number, if it is one."""
    is_exact = value.ring.is_exact and not value.ring.characteristic
    return None if not is_exact or (number := rational_value(value.ring, c)) is None else mpq(number)


def simplest(value: Any) -> Any:
    """A series that is plainly a rational number, as that."""
    if type(value) is not Series:
        return value
    match plain_terms(value):
        case [] if not value.ring.characteristic:
            return mpq(0)
        case [(0, c)] if (number := rational(value, c)) is not None:
            return number
    return value


def check_power(base: Any, exponent: Any) -> None:
    """Refuse a power whose first coefficient is too long. A lazy base is read only for a high exponent."""
    first = base if type(base) is mpq else 1
    if type(base) is Series and base.ring is QQ:
        if terms := plain_terms(base):
            first = terms[0][1]
        elif abs(exponent) > HIGH_EXPONENT:
            with suppress(SeriesError):
                first = base[order] if (order := base.valuation()) != inf else first
    if first != 1:
        check_bits((bits(first) - 1) * abs(exponent))


def arithmetic(sign: str, a: Any, b: Any) -> Any:
    left, right = type(a), type(b)
    if right is mpq and sign == "/" and not b:
        raise NotInvertibleError("division by zero")
    if left is list or right is list:
        raise DomainError("a list has no meaning here; write numbers with no comma inside")
    # A whole number must not take a series over ZZ to QQ.
    if left is Series and right is mpq and b.denominator == 1:
        b = int(b)
    elif left is mpq and right is Series and a.denominator == 1:
        a = int(a)
    result = OPERATORS[sign](a, b)
    if type(result) is mpq:
        check_bits(bits(result))
    return result


def total(terms: Iterable[Any]) -> Any:
    """The polynomials among the terms are gathered into one, so that no coefficient is handled twice."""
    rest, ring = mpq(0), None
    support: dict[Exponent, Element] = {}
    for term in terms:
        if (pairs := plain_terms(term)) is not None and ring in (None, term.ring):
            ring = term.ring
            for e, c in pairs:
                support[e] = ring.add(support[e], c) if e in support else c
        else:
            rest = arithmetic("+", rest, term)
    if ring is None:
        return rest
    gathered = Series(polynomial(ring, support))
    return gathered if isinstance(rest, mpq) and not rest else gathered + rest
