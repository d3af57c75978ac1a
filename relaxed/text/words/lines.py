"""What the words of a text say."""

from __future__ import annotations

from dataclasses import dataclass, field

from relaxed.text.places import Source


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
