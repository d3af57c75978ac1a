"""Sums, polynomials and fields as mathematics."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import inf

from relaxed.errors import SeriesError
from relaxed.expressions import forms, reading
from relaxed.expressions.forms import Exponent
from relaxed.newton_puiseux.expansions import Expansion
from relaxed.power_series import printing
from relaxed.power_series.notation import PLAIN
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring
from relaxed.rings.generated.extensions import storeys

SHOWN_TERMS = 6
"""A longer sum is shown without its middle."""


def series(f: Series, variable: str) -> str:
    """As a series prints, but no more terms than it shows of a power series: a ramified term can be dear."""
    with suppress(SeriesError):
        form = reading.form_of(f._node)
        stop = min(min(form.order, 0) + printing.WINDOW, inf if f.prec is None else f.prec)
        grid = (form.order + Fraction(n, form.ram) for n in range(printing.FINE_WINDOW))
        exponents = (e for e in grid if e < stop and f[e])
        if (rest := next(islice(exponents, printing.WINDOW, None), None)) is not None:
            return printing.written(f.ring, variable, f.terms(rest), forms.exponent(rest))
    return printing.text(f._node, variable)


def power(exponent: Exponent, variable: str) -> str:
    return PLAIN.power(variable, exponent) or "1"


def joined(terms: Sequence[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"


def expansion(f: Expansion, variable: str) -> str:
    """By rising exponent. One that ends in an error term may be cut short."""
    exponents, prec = sorted(f.terms), f.prec
    is_long = len(exponents) > SHOWN_TERMS
    if is_long and prec < inf:
        exponents, prec, is_long = exponents[:SHOWN_TERMS], exponents[SHOWN_TERMS], False
    elif is_long:
        del exponents[SHOWN_TERMS - 2 : -1]
    terms = [printing.written(f.field, variable, [(e, f.terms[e])], None) for e in exponents]
    if is_long:
        terms.insert(-1, "...")
    return joined([*terms, f"O({power(prec, variable)})"] if prec < inf else terms)


def polynomial(field: Ring, coefficients: Sequence[Element], variable: str) -> str:
    """By falling degree."""
    terms = [PLAIN.term(field.format(c), PLAIN.power(variable, n)) for n, c in enumerate(coefficients) if c]
    return joined(terms[::-1])


def relations(field: Ring, known: Collection[str]) -> list[str]:
    """The equations of the roots in a tower, but for some."""
    added = [storey for storey in storeys(field) if storey.names[0] not in known]
    return [f"{polynomial(storey.base, storey.polynomial, storey.names[0])} = 0" for storey in added]


def annotated(text: str, notes: Sequence[str]) -> str:
    return f"{text}  [{'; '.join(notes)}]" if notes else text
