"""When a recurrence is worth looking for. The search itself is loaded only then."""

from __future__ import annotations

import sys
from importlib import import_module
from math import inf
from typing import Any

from relaxed.relations import is_supported
from relaxed.rings import Element
from relaxed.streams.planning.ways import Request, Way
from relaxed.streams.tasks import Task, done

SEARCH_SHARE = 0.015
"""A search that may be in vain takes at most this part of the time of the next best way."""

SHORTEST_SEARCH = 3e5
"""The nanoseconds that the simplest search takes."""

WORTH_LOADING = 3e8
"""A read must take this long to repay loading the search."""

OPTIMISM = 5
"""Over ZZ and QQ the other ways name prices about this many times too low: lanes have no plan yet, and the direct
way does not count the memory that it fills."""

_SEARCH = "relaxed.relations.terms.plans"


class Recurrences(Way):
    """Derives a recurrence, and then takes all terms by it, or far ones by splitting or by giant steps."""

    needs_node = True

    def __init__(self) -> None:
        self.plan: Any = None
        self.tried = 0.0
        """The largest allowance that a search has had; infinite once more would not help."""

    def cost(self, request: Request) -> Task[float | None]:
        if self.plan:
            cost = self.plan.cost(request)
            return done(cost and cost / _optimism(request))
        return done(SHORTEST_SEARCH if is_supported(request.stream.ring) and self.tried < inf else None)

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        budget *= _optimism(request)
        if not self.plan:
            # Allowances that grow fourfold add up to little more than the last.
            allowance = SEARCH_SHARE * budget
            if self.tried == inf or allowance < max(SHORTEST_SEARCH, 4 * self.tried):
                return None
            if budget < WORTH_LOADING and _SEARCH not in sys.modules:
                return None
            self.plan, self.tried = import_module(_SEARCH).search(request.node, allowance)
        terms: list[Element] | None = (yield from self.plan.run(request, budget)) if self.plan else None
        return terms


def _optimism(request: Request) -> float:
    return 1 if request.stream.ring.characteristic else OPTIMISM
