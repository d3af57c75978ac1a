"""The series that a text means, with its notes, and with what the text claims of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from relaxed.errors import SeriesError
from relaxed.expressions.forms import Exponent
from relaxed.power_series.type import Series
from relaxed.text.places import InputError, Place
from relaxed.text.values.numbers import plain_terms


class Claim(NamedTuple):
    """Something that the text says of its series: `residual` is 0 for each n below `stop`."""

    residual: Callable[[int], Any]
    place: Place | None
    stop: Exponent | None = None


@dataclass
class Solution:
    series: Series
    notes: dict[str, None]
    """Those of the evaluation too, which go on as members of sums are made."""
    radicands: list[tuple[Series, int, Place]]
    identity: tuple[Any, ...]
    """The text, and all else that the series depends on."""
    claims: list[Claim] = field(default_factory=list)
    checked: int = 0

    def check(self, count: int) -> None:
        """Raise if a claim fails within so many terms. One that cannot be computed leaves a note."""
        for claim in list(self.claims):
            for n in range(self.checked, count if claim.stop is None else min(count, int(claim.stop))):
                try:
                    holds = not claim.residual(n)
                except SeriesError as error:
                    self.notes[unchecked(error, n)] = None
                    self.claims.remove(claim)
                    break
                if not holds:
                    what = (
                        "the sides of this equation differ"
                        if claim.place
                        else "the first terms given are wrong"
                    )
                    raise InputError(f"{what} at term {n}", claim.place)
        self.checked = max(self.checked, count)

    def named(self, f: Series, *options: Any) -> Series:
        """Mark a series that comes from this one with its text, by which a checkpoint knows it again."""
        if plain_terms(f) is None:
            f._node.text = repr((*self.identity, str(f.ring), *options))
        return f


def unchecked(error: Exception, n: int = 0) -> str:
    reason = str(error).partition("\n")[0]
    return f"an equality in the text is not checked{f' from term {n} on' * bool(n)}: {reason}"


def cause(error: BaseException) -> BaseException:
    while isinstance(error, InputError) and error.__cause__:
        error = error.__cause__
    return error
