import sys
from contextlib import contextmanager
from functools import partialmethod

import pytest

from relaxed import kernel
from relaxed.streams.lifting import proof, set_threads
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning import planner

EAGER = {
    "shortest": 6,
    "sample": 3,
    "eagerness": 1e12,
    "levels": (2, 2, 8),
    "chunk": 5,
    "widening": 2,
    "shortest_share": 1e5,
    "longest_share": 1e5,
}


class Lifting:
    """Switches between the two paths, and keeps the lifts that succeeded, and counts those that failed a check."""

    def __init__(self):
        self.lifts, self.refusals = [], 0

    @contextmanager
    def tuned(self, **cutoffs):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(planner, "SHORTEST", min(planner.SHORTEST, cutoffs.get("shortest", sys.maxsize)))
            for name, value in cutoffs.items():
                patch.setattr(TUNING, name, value)
            self.lifts.clear()
            self.refusals = 0
            yield self.lifts

    def eager(self, **cutoffs):
        return self.tuned(**EAGER | cutoffs)

    def never(self):
        return self.tuned(shortest=sys.maxsize)


@pytest.fixture(scope="module")
def lifting():
    if not kernel.available:
        pytest.skip("lifting needs the kernel")
    switch = Lifting()

    def recorded(lift, run):
        switch.refusals += 1
        if (terms := run(lift)) is not None:
            switch.refusals -= 1
            switch.lifts.append(lift)
        return terms

    with pytest.MonkeyPatch.context() as patch:
        for kind in proof.PrimeLift, proof.WordLift:
            patch.setattr(kind, "run", partialmethod(recorded, kind.run))
        patch.setattr(
            planner, "WAYS", {name: least for name, least in planner.WAYS.items() if "Lanes" in name}
        )
        yield switch
    set_threads(None)
