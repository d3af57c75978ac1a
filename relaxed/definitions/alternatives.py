"""The solutions of A = phi(A) other than the one that iteration from 0 reaches."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relaxed.definitions.system import Heads, OffGridError, System
from relaxed.definitions.undetermined import NextTerms
from relaxed.errors import SeriesError, UnderdeterminedError
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node, walk
from relaxed.rings import Element
from relaxed.streams.schedule import TermUnavailableError
from relaxed.streams.tasks import Task, run

MAX_UNKNOWNS = 16
MAX_INDEX = 8
"""Larger systems, and later terms, are not searched."""

CHECKED_TERMS = 3
"""Another first term counts if this many more can follow it."""

_FAILURES = (SeriesError, OffGridError, TermUnavailableError)


class Choice(NamedTuple):
    """Other coefficients that some unknowns may have at an exponent: all of them, or an example if they are free."""

    unknowns: tuple[Node, ...]
    exponent: Exponent
    values: list[tuple[Element, ...]]
    is_free: bool


def other_starts(root: Node) -> list[Choice]:
    """For each explicit system under a node that has been read, the first place where the user had a choice."""
    solvers = {node.group.solver: None for node in walk(root) if node.is_unknown and node.group}
    choices = []
    for progress in (solver.progress for solver in solvers if solver):
        if progress.system.explicit and len(progress.solutions) <= MAX_UNKNOWNS:
            heads = progress.heads(min(progress.chosen, progress.known(), MAX_INDEX))
            choices.append(run(_first_choice(progress.system, heads)))
    return [choice for choice in choices if choice]


def _first_choice(system: System, terms: Heads) -> Task[Choice | None]:
    for index in range(min(map(len, terms))):
        heads, taken = [head[:index] for head in terms], tuple(head[index] for head in terms)
        if all(index in own for own in system.given):
            continue
        try:
            candidates = yield from NextTerms(system, heads).candidates()
        except _FAILURES:
            return None
        listed: list[tuple[Element, ...]] = []
        free: list[tuple[Element, ...]] = []
        for candidate in candidates:
            values = tuple(
                system.ring.add(own, system.ring.one) if c is None else c
                for c, own in zip(candidate, taken, strict=True)
            )
            is_other = not all(map(system.agree, values, taken))
            if is_other and (yield from _goes_on(system, heads, values)):
                (free if any(c is None for c in candidate) else listed).append(values)
        if free or listed:
            return Choice(tuple(system.unknowns), system.grid.exponent(index), free[:1] or listed, bool(free))
    return None


def _goes_on(system: System, heads: Heads, values: Sequence[Element]) -> Task[bool]:
    """Whether some solution seems to start with the heads and then these values."""
    start, chosen = len(heads[0]), list[Element | None](values)
    for index in range(start, start + 1 + CHECKED_TERMS):
        try:
            values = yield from NextTerms(system, heads).find(chosen)
        except UnderdeterminedError:
            return True
        except _FAILURES:
            return False
        heads = [[*head, value] for head, value in zip(heads, values, strict=True)]
        chosen = [own.get(index + 1) for own in system.given]
    return True
