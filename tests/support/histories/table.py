"""The table of constructors, rings and settings. Each file of tests/history/rows adds those of its area."""

import runpy
from collections.abc import Callable
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

from relaxed import QQ, ZZ

LARGE_PRIME = 1 << 20


class Row(NamedTuple):
    build: Callable
    covers: tuple[str, ...]
    over: Callable
    needs: Callable
    calls_back: bool
    far: int


class Setup(NamedTuple):
    ring: object
    length: int
    weight: int


ROWS, RINGS, SETTINGS, COVERED = {}, [], {}, set()


def anywhere(ring):
    return True


def exact(ring):
    return ring.is_exact


def rationals(ring):
    return ring is QQ


def numbers(ring):
    return ring is ZZ or ring is QQ


def counts(ring):
    """Whether a multiple of an index can be divided by that index."""
    return not ring.characteristic or (ring.is_domain and ring.characteristic > LARGE_PRIME)


def fractions(ring):
    """Whether every element can be divided by any index."""
    return counts(ring) and ring.is_unit(ring(30))


def row(*covers, over=anywhere, needs=anywhere, calls_back=False, far=0):
    """Add a function from a `Draw` to a power series. It is called once for the library, and once `by_hand`.

    covers: the public names that it tries, such as "exp", "zealous.exp" or "Series.map".
    over: the rings that it makes sense in.
    needs: the rings in which no term fails. In the others it is drawn too, and its errors must have no history.
    calls_back: whether it holds a Python function, and so may refuse to be saved or pickled.
    far: how many terms to read when it is the whole expression, if the schoolbook takes linear time for them.
    """

    def add(build):
        assert build.__name__ not in ROWS
        ROWS[build.__name__] = Row(build, covers, over, needs, calls_back, far)
        COVERED.update(covers)
        return build

    return add


def ring(value, *covers, length=40, weight=1):
    """Add a ring, and the most terms that the schoolbook can afford in it."""
    RINGS.append(Setup(value, length, weight))
    COVERED.update(covers)


def setting(change):
    """Add a function that lowers or raises cutoffs, through the `MonkeyPatch` that it is given, for one read."""

    @contextmanager
    def context():
        with pytest.MonkeyPatch.context() as patch:
            change(patch)
            yield

    SETTINGS[change.__name__] = context
    return change


def exempt(*names):
    """Public names that make no series, or that the events of a history call."""
    COVERED.update(names)


def fill(folder):
    for path in sorted(Path(folder).glob("*.py")):
        runpy.run_path(str(path))
