"""Cutoffs under which the shortest series of every ring run on lanes, and are rebuilt by the tree."""

from histories.table import setting

from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning import planner


@setting
def always_on_lanes(patch):
    patch.setattr(planner, "SHORTEST", 3)
    cutoffs = {"shortest": 4, "sample": 2, "eagerness": 1e12, "levels": (2, 4, 8), "leaf": 1, "longest": 1}
    for name, value in cutoffs.items():
        patch.setattr(TUNING, name, value)
