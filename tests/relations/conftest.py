import pytest

from relaxed.relations.terms import plans, way
from relaxed.rings.linear import splitting
from relaxed.streams.planning import planner

WAY = "relaxed.relations.terms.way.Recurrences"


@pytest.fixture
def by_recurrence(monkeypatch):
    """A function that reads by "steps", by "jumps" or with no recurrence, and says whether one gave the terms."""
    run, served = plans.Plan._terms, []

    def recorded(plan, request):
        terms = yield from run(plan, request)
        served.append(request)
        return terms

    monkeypatch.setattr(plans.Plan, "_terms", recorded)
    monkeypatch.setattr(way, "SEARCH_SHARE", 1e9)
    monkeypatch.setattr(way, "SHORTEST_SEARCH", 1)
    monkeypatch.setattr(splitting, "SHORTEST_RUN", 1 << 11)
    monkeypatch.setattr(splitting, "LEAF_DEGREE", 6)
    monkeypatch.setattr(plans.all_terms, "WINDOW", 50)

    def attempt(read, how=None):
        def costs(plan, request):
            return (1, 0) if request.is_pick and how == "jumps" else (0, 1)

        served.clear()
        monkeypatch.setattr(plans.Plan, "_costs", costs)
        monkeypatch.setattr(planner, "WAYS", {WAY: 0} if how else {})
        return read(), bool(served)

    return attempt
