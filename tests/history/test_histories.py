"""No history: whatever is done to a series, each term that is read is the one that the schoolbook gives.

Each file of rows/ adds the constructors, rings and settings of one area; `histories.table.row` says how.

    RELAXED_HISTORY_SECONDS=900 pytest tests/history         a long run, with new seeds
    RELAXED_HISTORY_SEED=123 pytest tests/history -k NAME    the one history that a failure names
"""

import os
import random
import time
import zlib
from contextlib import closing
from pathlib import Path
from types import ModuleType

import pytest
from histories import table
from histories.history import History
from histories.other_back_end import OtherBackEnd

import relaxed

QUICK_RUNS = 5

table.fill(Path(__file__).parent / "rows")


def seeds(name):
    if seed := os.environ.get("RELAXED_HISTORY_SEED"):
        yield int(seed)
    elif seconds := os.environ.get("RELAXED_HISTORY_SECONDS"):
        end = time.monotonic() + float(seconds) / len(table.ROWS)
        while time.monotonic() < end:
            yield random.SystemRandom().getrandbits(32)
    else:
        yield from (zlib.crc32(name.encode(), run) for run in range(QUICK_RUNS))


@pytest.fixture(scope="module")
def other_back_end():
    with closing(OtherBackEnd()) as process:
        yield process


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", table.ROWS)
def test_no_history(name, tmp_path, other_back_end):
    for seed in seeds(name):
        history = History(name, seed, tmp_path, other_back_end)
        try:
            history.run()
        except Exception as error:
            error.add_note(str(history))
            raise


def public_names():
    for name in relaxed.__all__:
        value = getattr(relaxed, name)
        if isinstance(value, ModuleType):
            yield from (f"{name}.{inner}" for inner in value.__all__)
        elif value is relaxed.Series:
            yield from (f"Series.{method}" for method in dir(value) if not method.startswith("_"))
        elif not (isinstance(value, type) and issubclass(value, Exception)):
            yield name


def test_every_public_name_has_a_row():
    assert set(public_names()) - table.COVERED == set()
