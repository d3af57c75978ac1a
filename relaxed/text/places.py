"""Places in a user's text, and the error that points at one."""

from __future__ import annotations

from typing import NamedTuple

from relaxed.errors import DomainError

CONTEXT = 50
"""How many characters of a line are shown on each side of a mistake."""


class Source(NamedTuple):
    text: str
    name: str = ""
    """The file or the option that it came from; empty for the command's own argument."""


class Place(NamedTuple):
    source: Source
    start: int
    stop: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.stop]

    def to(self, last: Place) -> Place:
        return self._replace(stop=last.stop)

    def describe(self, message: str) -> str:
        """The message, then the line with this place underlined."""
        text, name = self.source
        before = text[: self.start].rpartition("\n")[2]
        after = text[self.start : self.start + 2 * CONTEXT].partition("\n")[0]
        width = max(1, min(self.stop - self.start, len(after)))
        before = before if len(before) <= CONTEXT else f"...{before[-CONTEXT:]}"
        line = "".join(c if c.isprintable() else " " for c in before + after)
        number = text.count("\n", 0, self.start) + 1
        where = ", ".join(filter(None, [name, f"line {number}" if "\n" in text else ""]))
        return f"{where and where + ': '}{message}\n  {line}\n  {' ' * len(before)}{'^' * width}"


class InputError(DomainError):
    """A mistake or an ambiguity in what the user gave."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(place.describe(message) if place else message)
