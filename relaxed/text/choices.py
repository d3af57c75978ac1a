"""Telling the user of the other solutions of an equation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from relaxed.definitions.alternatives import other_starts
from relaxed.errors import SeriesError
from relaxed.expressions.forms import Exponent
from relaxed.power_series import printing
from relaxed.power_series.type import Series
from relaxed.rings import Element


def _condition(unknown: Any, variable: str, exponent: Exponent, value: Element) -> str:
    """The text that asks for a solution with this term, and with the unknown's own terms before it."""
    terms = Series(unknown).terms(exponent)
    if exponent == 0 and not terms:
        return f"{unknown.label}(0) = {unknown.ring.format(value)}"
    written = printing.written(unknown.ring, variable, [*terms, (exponent, value)], exponent + 1)
    return f"{unknown.label} = {written}"


def other_solutions(f: Series, variable: str) -> Iterator[str]:
    """A note for each explicit system under f that another series solves too."""
    for choice in other_starts(f._node):
        unknowns: Any = choice.unknowns
        with suppress(SeriesError):
            starts = [
                ", ".join(
                    _condition(unknown, variable, choice.exponent, value)
                    for unknown, value in zip(unknowns, values, strict=True)
                    if unknown.label
                )
                for values in choice.values
            ]
            term = f"{unknowns[0].label}(0)" if choice.exponent == 0 else f"term {choice.exponent}"
            what = f"{term} is free" if choice.is_free else "there are other solutions"
            if starts and all(starts):
                quoted = " or ".join(f'"{start}"' for start in starts)
                yield f"{what}; to choose {'a value' if choice.is_free else 'one'}, add {quoted} to the text"
