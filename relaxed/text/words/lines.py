"""What the words of a text say. The tables of phrases are slow to load, so a text with no words goes without."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from relaxed.text.places import Source
from relaxed.text.syntax.tokens import plain

_WORDY = re.compile(r"(?m)[^\W\d]{2}|[.:_\[#%]|//|A[0-9]{6}|(?<![\w'])\([0-9]+[a-zA-Z]?\)\s|^\*")
"""Every phrase and every comment holds one of these."""


@dataclass
class Line:
    """A text without its words, and what they said."""

    source: Source
    formulas: str = ""
    kind: str = ""
    """"ordinary", "exponential", "logarithmic" or "dirichlet", if a label says so."""
    main: int | None = None
    """Where the formula starts that a label announces."""
    is_equation: bool = False
    """Whether the series is said to satisfy it."""
    operations: list[str] = field(default_factory=list)
    """What is to be done to the series, the last first."""
    listed: tuple[bool, int] | None = None
    """If the formula is a list of terms: whether they repeat, and how many they are."""
    is_triangle: bool = False
    variable: str | None = None
    step: int = 1
    starts: list[int] | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    """The function that each explained name stands for."""
    definitions: list[Source] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def is_labelled(self) -> bool:
        return self.main is not None


def read_line(source: Source, aliases: Mapping[str, str] | None = None) -> Line:
    """`aliases` are names that were explained elsewhere."""
    line, text = Line(source, aliases=dict(aliases or {})), plain(source)
    if _WORDY.search(text):
        from relaxed.text.words.sentences import read  # noqa: PLC0415

        read(line)
    else:
        line.formulas = text
    return line
