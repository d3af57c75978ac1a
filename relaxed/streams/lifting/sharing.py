"""When a lift keeps the unknowns that it runs through.

A lift rebuilds only the terms that are read, so reading each unknown of a system would run the whole system each
time. Rebuilding them all costs a few lifts, so that is done once another series has come the same way.
"""

from __future__ import annotations

from typing import NamedTuple

from relaxed.streams.planning.survey import Survey
from relaxed.streams.schedule import Schedule, Step
from relaxed.streams.stream import Stream

FEW = 4
"""Fewer unknowns than this are lifted one by one."""


class _Lifts(NamedTuple):
    """The last lift through a schedule, and how many series in a row were lifted about as far."""

    root: int
    length: int
    series: int


def shared(survey: Survey) -> tuple[list[Stream], int]:
    """The unknowns that the lifts of other series have found and dropped, and the number of those series."""
    root, length = survey.root, survey.lengths[survey.root]
    unknowns, most = list[Stream](), 0
    for schedule in _schedules(survey):
        if earlier := _earlier(schedule, root, length):
            most = max(most, earlier)
            unknowns += (
                u
                for u in schedule.unknowns
                if u is not root and u in survey.computed and len(u.terms) < length <= 2 * survey.lengths[u]
            )
    return (unknowns, most) if len(unknowns) >= FEW else ([], 0)


def record(survey: Survey) -> None:
    """Note a lift of the root alone."""
    root, length = survey.root, survey.lengths[survey.root]
    for schedule in _schedules(survey):
        schedule.lifts = _Lifts(root.serial, length, _earlier(schedule, root, length) + 1)


def _schedules(survey: Survey) -> dict[Schedule, None]:
    return {
        s.schedule: None
        for s in survey.computed
        if isinstance(s, Step) and s.schedule and s.schedule.unknowns
    }


def _earlier(schedule: Schedule, root: Stream, length: int) -> int:
    last: _Lifts | None = schedule.lifts
    return (
        last.series if last and last.root != root.serial and 2 * length > last.length > 3 * length // 4 else 0
    )
