"""When a recurrence is worth looking for. The search itself is loaded only then."""

from __future__ import annotations

import sys
from importlib import import_module
from math import inf
from typing import Any

from relaxed.rings import QQ, ZZ, Element, Zmod
from relaxed.streams.lifting.direct import direct_cost
from relaxed.streams.tasks import Task, done
from relaxed.streams.ways import Request, Way

SEARCH_SHARE = 0.03
"""A search that may be in vain takes at most this part of the time of the next best way."""

SHORTEST_SEARCH = 3e5
LOADING = 4e7
"""The nanoseconds that the simplest search takes, and that the first takes more."""

OPTIMISM = 4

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
            return done(self.plan.cost(request))
        ring = request.stream.ring
        is_supported = ring is ZZ or ring is QQ or (isinstance(ring, Zmod) and ring.is_field)
        return done(SHORTEST_SEARCH if is_supported and self.tried < inf else None)

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        if not self.plan:
            # Allowances that grow fourfold add up to little more than the last.
            allowance = SEARCH_SHARE * budget - LOADING * (_SEARCH not in sys.modules)
            if self.tried == inf or allowance < max(SHORTEST_SEARCH, 4 * self.tried):
                return None
            self.plan, self.tried = import_module(_SEARCH).search(request.node, allowance)
        if not self.plan:
            return None
        if budget < inf:
            # The price that lanes name before they have a plan is on the low side.
            budget = max(budget, min(OPTIMISM * budget, (yield from direct_cost(request))))
        terms: list[Element] | None = yield from self.plan.run(request, budget)
        return terms
