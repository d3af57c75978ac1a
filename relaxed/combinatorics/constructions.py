"""The constructions of the symbolic method, with bounds on the number of components."""

from __future__ import annotations

import operator
from typing import Any

from relaxed.combinatorics.cycle_indices import (
    Construction,
    Cycles,
    LabelledCycles,
    LabelledSets,
    Multisets,
    Sequences,
    Subsets,
)
from relaxed.errors import DomainError
from relaxed.power_series.functions import as_series
from relaxed.power_series.type import Series


def SEQ(
    f: Series, *, size: int | None = None, min_size: int | None = None, max_size: int | None = None
) -> Series:
    """The sequences of objects counted by f: the sum of f^j over the numbers j of components allowed."""
    return _construct(Sequences, f, size, min_size, max_size)


def MSET(
    f: Series, *, size: int | None = None, min_size: int | None = None, max_size: int | None = None
) -> Series:
    """The multisets of unlabelled objects: exp(f(x) + f(x^2)/2 + f(x^3)/3 + ...)."""
    return _construct(Multisets, f, size, min_size, max_size)


def PSET(
    f: Series, *, size: int | None = None, min_size: int | None = None, max_size: int | None = None
) -> Series:
    """The sets of distinct unlabelled objects: exp(f(x) - f(x^2)/2 + f(x^3)/3 - ...)."""
    return _construct(Subsets, f, size, min_size, max_size)


def SET(
    f: Series, *, size: int | None = None, min_size: int | None = None, max_size: int | None = None
) -> Series:
    """The sets of labelled objects, on exponential series: exp(f)."""
    return _construct(LabelledSets, f, size, min_size, max_size)


def CYC(
    f: Series,
    *,
    labelled: bool = False,
    size: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
) -> Series:
    """The non-empty cycles: the sum of φ(k)/k log 1/(1 - f(x^k)); if labelled, log 1/(1 - f)."""
    return _construct(LabelledCycles if labelled else Cycles, f, size, min_size, max_size)


def _construct(
    kind: type[Construction], f: Any, size: int | None, least: int | None, most: int | None
) -> Series:
    f = as_series(f)
    if size is not None:
        if least is not None or most is not None:
            raise DomainError("give either size, or min_size and max_size")
        least = most = size
    least, most = 0 if least is None else _as_count(least), None if most is None else _as_count(most)
    if most is not None and most < least:
        raise DomainError(f"min_size is {least} but max_size is only {most}")
    return Series(kind(f._node).between(least, most), f._name)


def _as_count(bound: Any) -> int:
    try:
        count = operator.index(bound)
    except TypeError:
        raise TypeError(
            f"a number of components is an integer, or None for no bound, not {bound!r}"
        ) from None
    if count < 0:
        raise DomainError("a number of components cannot be negative")
    return count
