"""The way to get terms on lanes: whether it applies, whether it pays, and by which proof."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed import kernel
from relaxed.errors import SeriesError
from relaxed.kernel.lifting import ROW_BYTES
from relaxed.limits import byte_limit, term_limit
from relaxed.rings import ZZ, Element, Ring
from relaxed.rings.lanes import Layout, layout_of
from relaxed.streams.composition import Composition
from relaxed.streams.journal import current_journal
from relaxed.streams.lifting import costs, sharing
from relaxed.streams.lifting.proof import Lift, PrimeLift, WordLift
from relaxed.streams.lifting.rules import NoProofError
from relaxed.streams.lifting.translation import Translation
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning import direct, planner
from relaxed.streams.planning.survey import Survey, survey_of
from relaxed.streams.planning.ways import Request, Way
from relaxed.streams.schedule import Schedule, Step
from relaxed.streams.steps import Product
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

PLANS, PLANS_FOR_SUMS = 2, 8
"""A plan may be in vain. So the direct path must cost this many; and a few sums, this many in their gcds alone."""

FEW_SUMS = 16

IN_TURN = 0.9
"""A graph that is lifted a part at a time may gain nothing, so any other way goes first."""

GAIN = 50
"""A lift of one term is seldom more than this many times as fast as the direct path."""


def _serves(ring: Ring) -> bool:
    return kernel.available and layout_of(ring) is not None


class Lanes(Way):
    """A lift leaves nothing for the next one to build on.

    So lifts stop once they have cost as much, together, as the direct path would.
    """

    spent = 0.0
    """The estimated cost of the lifts since the direct path last ran."""
    may_be_integral = True

    def cost(self, request: Request) -> Task[float | None]:
        """A guess: only the plan can tell."""
        if not _is_leap(request.stream, request.length):
            return None
        survey = survey_of(request)
        if not survey.is_closed:
            has_parts = not request.is_pick and isinstance(request.stream, Step)
            return IN_TURN * direct.time_of(request) if has_parts else None
        if not (yield from _sample(survey)):
            return None
        planning = _planning(survey)
        least_gcds = PLANS_FOR_SUMS * planning / TUNING.eagerness
        if _has_few_sums(survey) and direct.gcds_of_sums(survey) <= least_gcds:
            return None
        guess = max(planning, direct.time_of(request) / GAIN)
        return guess * (1 if request.is_pick else TUNING.picks) / TUNING.eagerness

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        stream, indices, survey = request.stream, request.indices, survey_of(request)
        if not survey.is_closed:
            yield from _fill_in_turn(stream, request.length)
        known = list(stream.terms[indices.start : indices.stop][:: indices.step])
        rest = indices[len(known) :]
        terms = (yield from self._find(survey, rest, budget)) if rest else []
        if terms is None and not request.is_pick:
            self.spent = 0
        return None if terms is None else known + terms

    def _find(self, survey: Survey, indices: range, budget: float) -> Task[list[Element] | None]:
        """Lift the root, with the unknowns under it if they are in demand. Failing that, earlier lifts count."""
        unknowns, earlier = sharing.shared(survey)
        if unknowns and (joint := Survey(survey.root, indices[-1] + 1, unknowns)).is_closed:
            start = min(len(stream.terms) for stream in joint.wanted)
            if found := (yield from self._lift(joint, range(start, indices[-1] + 1), direct.time_for(joint))):
                for unknown, terms in zip(unknowns, found[1:], strict=True):
                    unknown.terms.extend(terms[len(unknown.terms) - start :])
                return found[0][indices.start - start :: indices.step]
        if found := (yield from self._lift(survey, indices, budget / (1 + earlier))):
            sharing.record(survey)
        return found[0] if found else None

    def _lift(
        self, survey: Survey, indices: Sequence[int], budget: float
    ) -> Task[list[list[Element]] | None]:
        planning, budget = _planning(survey), TUNING.eagerness * budget - self.spent
        rows = _layout(survey).rank * sum(survey.lengths.values())
        if budget < PLANS * planning or ROW_BYTES * rows > byte_limit():
            return None
        for stream, length in survey.lengths.items():
            if stream.is_given:
                yield from stream.require(length)
        try:
            while True:
                lift = self._plan(Translation(survey, budget), indices)
                estimate = lift.estimate()
                if estimate.time > budget or estimate.threads() < 1:
                    return None
                self.spent += planning + estimate.time
                current_journal().keep(survey.lengths)  # With other known terms, the plan would be another.
                if (terms := lift.run()) is not None:
                    return terms
                self.may_be_integral = False
        except NoProofError:
            return None

    def _plan(self, translation: Translation, indices: Sequence[int]) -> Lift:
        """The proof for integers checks only new terms, so every division that is known must have been exact."""
        layout = translation.layout
        if layout.modulus:
            return WordLift(translation, indices)
        known = (
            c for stream in {division.stream for division in translation.divisions} for c in stream.terms
        )
        is_integral = self.may_be_integral and not translation.rules.has_fractional_data
        if layout.ground is ZZ and not is_integral:
            raise NoProofError
        if is_integral and layout.ground is not ZZ:
            is_integral = all(scalar.denominator == 1 for c in known for _, _, scalar in layout.split(c))
        return PrimeLift(translation, indices, is_integral)


def _layout(survey: Survey) -> Layout:
    layout = layout_of(survey.root.ring)
    assert layout is not None
    return layout


def _sample(survey: Survey) -> Task[bool]:
    """Find the first terms directly, unless that fails. In a large graph, only those that the root needs."""
    has_few = len(survey.computed) <= direct.MANY_STREAMS
    count = TUNING.sample_of(survey.root.ring)
    try:
        for stream in survey.computed:
            if stream is survey.root or (has_few and isinstance(stream, Step)):
                yield from stream.require(min(survey.lengths[stream], count))
    except SeriesError:
        return False
    return True


def _has_few_sums(survey: Survey) -> bool:
    """Then the direct path takes linear time in the size of the result, but for its gcds."""
    streams = survey.computed
    return (
        not _layout(survey).layers
        and len(streams) <= FEW_SUMS
        and not any(isinstance(s, Product | Composition) for s in streams)
    )


def _planning(survey: Survey) -> float:
    layout, lengths, pairs, products = _layout(survey), survey.lengths, 0.0, list[int]()
    for stream in survey.computed:
        if isinstance(stream, Product | Composition):
            n = lengths[stream]
            pairs += n * n * (stream.products(n) if isinstance(stream, Composition) else 1)
            products.append(n)
    side_by_side = [*lengths.values()] * layout.rank + products * (layout.rank**2 - 1)
    return costs.planning(side_by_side, 0 if layout.modulus else pairs * layout.rank**2)


def _is_leap(stream: Stream, length: int) -> bool:
    """Whether lifting is worth a look. It must be quick to say no."""
    return max(len(stream.terms), TUNING.shortest_of(stream.ring)) < length <= term_limit() and _serves(
        stream.ring
    )


def _fill_in_turn(stream: Stream, length: int) -> Task[None]:
    """Lift one schedule at a time, in the direct path's order, so that a user's code sees no difference."""
    if isinstance(stream, Step) and not stream.is_open and _is_leap(stream, length):
        _, inputs = (stream.schedule or Schedule({stream: 0})).demand(stream, length)
        for source, needed in inputs.items():
            yield _fill_in_turn(source, needed)
        if _is_leap(stream, length) and Survey(stream, length).is_closed:
            yield from planner.fill(stream, length)
    yield from stream.require(length)
