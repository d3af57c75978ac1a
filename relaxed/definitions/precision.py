"""How far the solution of a system is determined, when its equations hold a truncated series."""

from __future__ import annotations

from relaxed.definitions.progress import Progress
from relaxed.definitions.undetermined import NextTerms
from relaxed.errors import PrecisionError
from relaxed.expressions import forms
from relaxed.expressions.forms import Exponent
from relaxed.limits import MAX_TERMS
from relaxed.streams.tasks import Task

ROUNDS = 8
TERMS_PER_ROUND = 32
"""How often, and after how many more terms, an engine that loses less precision is sought."""


def settle(progress: Progress) -> Task[None]:
    """Find the engine that loses least, as one does that knows more leading zeros, and see that it lasts."""
    while progress.engine is None:
        yield from progress.advance()
    # A user's code is called ahead of need only as far as it takes to have a precision at all.
    if not progress.system.pure:
        return
    for _ in range(ROUNDS):
        before = _determined(progress)
        yield from _extend_all(progress, progress.known() + TERMS_PER_ROUND)
        yield from progress.renew_engine(NextTerms(progress.system, progress.heads(progress.known())))
        if _determined(progress) <= before:
            break
    if progress.engine.is_linearised:
        yield from _extend_all(progress, MAX_TERMS)


def bounds(progress: Progress, obstacle: Exception | None) -> list[Exponent | None]:
    """The precision of each solution, given the error at which the search for it stopped, if any."""
    if isinstance(obstacle, PrecisionError):
        return [progress.system.grid.exponent(progress.known()) for _ in progress.solutions]
    if progress.engine:
        return [form.prec for form in progress.engine.forms]
    return [None for _ in progress.solutions]


def _determined(progress: Progress) -> int:
    """How many terms of every unknown the engine determines; 0 if no truncated series bears on them."""
    least = forms.least(*bounds(progress, None))
    return 0 if least is None else progress.system.grid.count(least)


def _extend_all(progress: Progress, length: int) -> Task[None]:
    """Get every solution to a length, or as far as it is determined, and have an engine there."""
    while progress.engine is None or progress.known() < min(length, _determined(progress)):
        engine, target = progress.engine, min(length, _determined(progress))
        for solution in sorted(progress.solutions, key=lambda solution: len(solution.terms)):
            if engine is None or len(solution.terms) < target:
                yield from progress.stride(solution.column, target)
            if engine is None or progress.engine is not engine:
                break
