"""The forms of output. Each turns terms into text a batch at a time, so that none waits for the last."""

from __future__ import annotations

import json
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent
from relaxed.power_series.notation import LATEX, PLAIN, following


class Layout(NamedTuple):
    """Term i has the exponent (first + i * stride) / ram."""

    variable: str
    first: int
    ram: int
    is_exponential: bool
    is_endless: bool
    stride: int = 1

    @property
    def step(self) -> Exponent:
        return forms.exponent(self.stride, self.ram)

    def count(self, bound: Exponent) -> int:
        """How many terms lie below x^bound."""
        return -((self.first - ceil(bound * self.ram)) // self.stride)

    def exponent(self, index: int) -> Exponent:
        return (
            self.first + index
            if self.ram == 1
            else forms.exponent(self.first + index * self.stride, self.ram)
        )


class Format:
    """The list: terms with commas between them."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.count = 0
        """How many terms have been written."""

    def write(self, terms: Sequence[str]) -> str:
        text = self.batch(terms) if self.count else self.opening() + self.batch(terms)
        self.count += len(terms)
        return text

    def close(self) -> str:
        return self.closing() if self.count else self.opening() + self.closing()

    def opening(self) -> str:
        return ""

    def batch(self, terms: Sequence[str]) -> str:
        if self.layout.is_endless:  # Lines, which `head` can count.
            return "".join(f"{term},\n" for term in terms)
        return ", " * bool(self.count) + ", ".join(terms)

    def closing(self) -> str:
        return "" if self.layout.is_endless else "\n"


class _BFile(Format):
    separator = " "

    def batch(self, terms: Sequence[str]) -> str:
        exponent, separator = self.layout.exponent, self.separator
        return "".join([f"{exponent(i)}{separator}{term}\n" for i, term in enumerate(terms, self.count)])

    def closing(self) -> str:
        return ""


class _Csv(_BFile):
    separator = ","

    def opening(self) -> str:
        return "n,coefficient\n"


class _Triangle(_BFile):
    def batch(self, terms: Sequence[str]) -> str:
        return "".join(f"{row}\n" for row in terms)


class _Json(Format):
    """Numbers are strings, since most readers of JSON would round a long one."""

    def opening(self) -> str:
        variable, start, step = self.layout.variable, str(self.layout.exponent(0)), str(self.layout.step)
        return json.dumps({"variable": variable, "start": start, "step": step, "terms": []})[:-2]

    def batch(self, terms: Sequence[str]) -> str:
        return "," * bool(self.count) + ",".join(f"\n{json.dumps(term)}" for term in terms)

    def closing(self) -> str:
        return "\n]}\n"


class _Series(Format):
    notation, has_terms = PLAIN, False

    def batch(self, terms: Sequence[str]) -> str:
        return "".join(self._piece(self._term(i, c)) for i, c in enumerate(terms, self.count) if c != "0")

    def _term(self, index: int, coefficient: str) -> str:
        exponent = self.layout.exponent(index)
        power = self.notation.power(self.layout.variable, exponent)
        if self.layout.is_exponential and exponent > 1:
            power = self.notation.over_factorial(power, exponent)
        return self.notation.term(coefficient, power)

    def _piece(self, term: str) -> str:
        term, self.has_terms = following(term) if self.has_terms else term, True
        return term + "\n" * self.layout.is_endless

    def closing(self) -> str:
        rest = self.notation.order(self.layout.variable, self.layout.exponent(self.count))
        return self._piece(rest) + super().closing()


class _Latex(_Series):
    notation = LATEX


FORMATS = {
    "list": Format,
    "bfile": _BFile,
    "json": _Json,
    "csv": _Csv,
    "series": _Series,
    "latex": _Latex,
    "triangle": _Triangle,
}
