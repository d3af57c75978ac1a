"""The errors that the library raises."""

from __future__ import annotations

from fractions import Fraction


class SeriesError(Exception):
    """The base of every error of this library. `index` is the exponent at fault, where there is one."""

    def __init__(self, message: str = "", index: int | Fraction | None = None) -> None:
        super().__init__(message)
        self.index = index


class IllFoundedError(SeriesError, ValueError):
    """A definition needs term n to get term n, or an unknown was never defined."""


class NoSolutionError(SeriesError, ValueError):
    """An equation contradicts itself, or its initial values, at coefficient `index`."""


class UnderdeterminedError(SeriesError, ValueError):
    """An equation leaves coefficient `index` free, or allows it several values."""


class NotInvertibleError(SeriesError, ZeroDivisionError):
    """A division has no unique result in the ring."""


class DomainError(SeriesError, ValueError):
    """An argument lies outside the domain of a function or a method."""


class PrecisionError(SeriesError, IndexError):
    """A term was asked for at or past the precision of a truncated series."""


class UndecidedError(SeriesError, ArithmeticError):
    """A bounded search could not settle a question, such as whether a series is zero."""


class LimitError(SeriesError, OverflowError, MemoryError, ValueError):
    """A request lies past a documented limit of size or nesting."""
