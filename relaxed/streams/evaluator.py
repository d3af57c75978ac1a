"""The way to terms over ZZ and QQ from many primes."""

from __future__ import annotations

from math import inf

from relaxed import kernel
from relaxed.limits import term_limit
from relaxed.rings import QQ, ZZ, Element
from relaxed.streams.lifting.choice import lifted_terms
from relaxed.streams.lifting.survey import Survey
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planner import fill as fill
from relaxed.streams.schedule import Schedule, Step
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task, done
from relaxed.streams.ways import Request, Way


def direct_cost(request: Request) -> Task[float]:
    return done(1000.0 * min(request.length, 1 << 62) or inf)


def _applies(stream: Stream, length: int) -> bool:
    is_long = max(len(stream.terms), TUNING.shortest) < length <= term_limit()
    return is_long and stream.ring in (ZZ, QQ) and kernel.available


class Lanes(Way):
    def cost(self, request: Request) -> Task[float | None]:
        return done(900.0 * request.length if _applies(request.stream, request.length) else None)

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        stream, survey = request.stream, Survey(request.stream, request.length)
        if survey.is_closed:
            terms = yield from lifted_terms(survey, request.indices, request.is_pick)
            if terms is None and not request.is_pick:
                stream.account = stream.account._replace(spent=0)
            return terms
        if not request.is_pick and (survey.products or survey.sums):
            yield from _fill_in_turn(stream, request.length)
        return None


def _fill_in_turn(stream: Stream, length: int) -> Task[None]:
    """Lift one schedule at a time, in the direct path's order, so that a user's code sees no difference."""
    if isinstance(stream, Step) and not stream.is_open and _applies(stream, length):
        _, inputs = (stream.schedule or Schedule({stream: 0})).demand(stream, length)
        for source, needed in inputs.items():
            yield _fill_in_turn(source, needed)
        if Survey(stream, length).is_closed:
            yield from fill(stream, length)
    yield from stream.require(length)
