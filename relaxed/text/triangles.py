"""A series in two variables as a table of numbers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from relaxed.errors import DomainError
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.rings import Element, PolynomialRing, Ring

SEEN_ROWS = 8
"""How many rows settle the shape."""


def row(ring: Ring, term: Element) -> list[Element]:
    """The coefficients of the powers of the one mark, from 0 to the degree."""
    if not isinstance(ring, PolynomialRing) or len(ring.names) != 1:
        raise DomainError(
            "the rows of a triangle are polynomials in one parameter; declare just one with --param"
        )
    return term.coefficients() or [ring.base.zero]


class Shape(NamedTuple):
    """Row n has the powers from `column` to its degree, and at least to n + `slack` if that is given."""

    first: int
    column: int
    slack: int | None

    def __str__(self) -> str:
        end = "the last that is not 0" if self.slack is None else f"n{self.slack:+}".removesuffix("+0")
        return f"n from {self.first} and k from {self.column} to {end}"


def shape(f: Series) -> Shape:
    """The smallest that holds the first rows. It is a full triangle if their degrees grow as n does."""
    rows = {n: row(f.ring, c) for n, c in enumerate(f[:SEEN_ROWS]) if c}
    if not rows:
        return Shape(0, 0, None)
    column = min(next(k for k, c in enumerate(cells) if c) for cells in rows.values())
    gaps = [len(cells) - 1 - n for n, cells in rows.items()]
    late = gaps[len(gaps) // 2 :]
    is_full = late.count(max(late)) > 1 and max(late) <= 1
    return Shape(min(rows), column, max(late) if is_full else None)


def flattened(f: Series, layout: Shape) -> Series:
    """The rows one after another."""
    assert isinstance(f.ring, PolynomialRing)
    base = f.ring.base

    def cells() -> Iterator[Element]:
        for n in count(layout.first):
            found = row(f.ring, f[n])
            if any(found[: layout.column]):
                raise DomainError(f"row {n} does not fit the shape of the first ones; use --format triangle")
            length = 0 if layout.slack is None else n + layout.slack + 1
            yield from [*found, *[base.zero] * (length - len(found))][layout.column :]

    return series(cells(), base)
