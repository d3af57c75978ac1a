import pytest

from relaxed.relations.terms import plans, way
from relaxed.rings.linear import splitting
from relaxed.streams import planner

WAY = "relaxed.relations.terms.way.Recurrences"


@pytest.fixture(params=["steps", "jumps"])
def by_recurrence(request, monkeypatch):
    """A function that does a read with recurrences forced, and says whether one gave the terms; or with none."""
    run, served = plans.Plan._terms, []

    def recorded(plan, request):
        terms = yield from run(plan, request)
        served.append(request)
        return terms

    def costs(plan, asked):
        return (1, 0) if asked.is_pick and request.param == "jumps" else (0, 1)

    monkeypatch.setattr(plans.Plan, "_terms", recorded)
    monkeypatch.setattr(plans.Plan, "_costs", costs)
    monkeypatch.setattr(way, "SEARCH_SHARE", 1e9)
    monkeypatch.setattr(way, "SHORTEST_SEARCH", 1)
    monkeypatch.setattr(splitting, "SHORTEST_RUN", 1 << 11)
    monkeypatch.setattr(splitting, "LEAF_DEGREE", 6)
    monkeypatch.setattr(plans.all_terms, "WINDOW", 50)

    def attempt(read, is_on=True):
        served.clear()
        monkeypatch.setattr(planner, "WAYS", {WAY: 0} if is_on else {})
        return read(), bool(served)

    return attempt
