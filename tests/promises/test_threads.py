"""Threads wait for each other only on related series, and a fork leaves nobody waiting."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from math import comb

import pytest

from relaxed import GF, QQ, ZZ, exp, fix, gen, series

WORD = GF(998244353)
WAIT = 30

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


def catalan(x):
    return fix(lambda C: 1 + x * C**2)


def paused(x):
    """A series whose reader stops in a user's function, with the events that tell of that and end it."""
    inside, go_on, parent = threading.Event(), threading.Event(), os.getpid()

    def term(n):
        if n == 3 and os.getpid() == parent:
            inside.set()
            assert go_on.wait(WAIT)
        return 1

    return fix(lambda A: series(term, x.ring) + x * A, ring=x.ring), inside, go_on


def holds_in_a_child(check):
    if (child := os.fork()) == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(WAIT)
            os._exit(0 if check() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("ring", [ZZ, WORD], ids=str)
def test_an_unrelated_series_is_read_meanwhile(ring):
    x = gen(ring)
    f, inside, go_on = paused(x)
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(f.__getitem__, 9)
        assert inside.wait(WAIT)
        assert catalan(x)[200] == ring(comb(400, 200) // 201) and not reading.done()
        go_on.set()
        assert reading.result() == 10


def test_functions_that_read_each_other_from_two_threads():
    meeting = threading.Barrier(2)

    def reader(other):
        def term(n):
            if n == 0:
                meeting.wait(WAIT)
            return pair[other][n - 1] + 1 if n else 0

        return series(term, ZZ)

    pair = reader(1), reader(0)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda f: f[:50], pair)) == [list(range(50))] * 2


@pytest.mark.parametrize("ring", [QQ, WORD], ids=str)
def test_threads_link_series_as_they_read_them(ring):
    def total(parts, i):
        return (parts[i % 4] * parts[(i + 1) % 4] + parts[i // 4 % 4])[: 20 * i]

    shared, alone = ([catalan(k * gen(ring)) + exp(gen(ring)) for k in range(1, 5)] for _ in "ab")
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(total, [shared] * 12, range(12))) == [total(alone, i) for i in range(12)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.parametrize("ring", [ZZ, WORD], ids=str)
def test_a_child_goes_on_where_a_thread_was_reading(ring):
    f, inside, go_on = paused(gen(ring))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(f.__getitem__, 9)
        assert inside.wait(WAIT)
        went_on = holds_in_a_child(lambda: f[:9] == list(range(1, 10)))
        go_on.set()
    assert went_on
