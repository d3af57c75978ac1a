"""What errors call the unknowns of a system."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextvars import ContextVar
from os.path import basename
from typing import Any, NamedTuple


class Declaration(NamedTuple):
    """Where `unknown` was called, and how many times in a row it had been called there."""

    file: str
    line: int
    number: int

    def __str__(self) -> str:
        return f"unknown {self.number} ({basename(self.file)}:{self.line})"


_latest = ContextVar[Declaration | None]("latest", default=None)


def declaration() -> Declaration:
    """That of the caller's caller. The numbers are the positions in a list that is built in a loop."""
    frame, latest = sys._getframe(2), _latest.get()
    place = frame.f_code.co_filename, frame.f_lineno
    _latest.set(found := Declaration(*place, latest.number + 1 if latest and latest[:2] == place else 0))
    return found


def end_declarations() -> None:
    _latest.set(None)


def parameter_names(function: Callable[..., Any], count: int) -> list[str]:
    """The names that a function gives its unknowns, or else their positions."""
    code = getattr(function, "__code__", None)
    if code and code.co_argcount >= count and not hasattr(function, "__self__"):
        return list(code.co_varnames[:count])
    return [f"unknown {position}" for position in range(count)]
