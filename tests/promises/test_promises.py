"""The five promises: online, no history, no depth, nothing lost, exact."""

import gc
import pickle
import random
import signal
import sys
import threading
import time
from itertools import islice
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    IllFoundedError,
    SeriesError,
    exp,
    fix,
    gen,
    hadamard,
    log,
    ode,
    revert,
    series,
    sin,
    solve,
    sqrt,
)

WORD = GF(998244353)

BUILDS = {
    "square": lambda x, f: f * f,
    "product": lambda x, f: f * exp(x),
    "quotient": lambda x, f: sin(x) / f,
    "functions": lambda x, f: exp(f - 1) + log(f) + sqrt(f) + f**40,
    "hadamard": lambda x, f: hadamard(f, f**2),
    "dilation": lambda x, f: f(x**2) * f(3 * x),
    "fix": lambda x, f: fix(lambda a: f + x * a**2),
    "fix with exp": lambda x, f: fix(lambda a: x * f * exp(a)),
    "ode": lambda x, f: ode(lambda y: f * y**2, [1]),
    "solve": lambda x, f: solve(lambda a: a**3 + a - 1 - f, [1]),
    "composition": lambda x, f: f(f - 1),
    "reversion": lambda x, f: revert(x * f),
    "map": lambda x, f: fix(lambda a: f + x * a.map(lambda c: c + 1) * f),
}
builds = st.sampled_from(list(BUILDS))
rings = st.sampled_from([QQ, WORD])


def term(n):
    return n * n % 7 + 1


def reference(name, ring, n):
    return BUILDS[name](gen(ring), series([term(k) for k in range(n)], ring))[:n]


@pytest.mark.parametrize("ring", [QQ, WORD], ids=str)
@pytest.mark.parametrize("name", BUILDS)
def test_online(name, ring):
    calls = []
    f = BUILDS[name](gen(ring), series(lambda n: calls.append(n) or term(n), ring))
    assert not calls
    expected = reference(name, ring, 80)
    for n in (1, 2, 3, 40, *range(41, 80)):
        assert f[n] == expected[n] and calls == list(range(len(calls))) and len(calls) <= n + 1


@pytest.mark.parametrize("ring", [ZZ, WORD], ids=str)
def test_a_function_may_read_a_series_built_on_it(ring):
    f = series(lambda n: square[n - 1] if n else 1, ring)
    square = f * f
    g = series(lambda n: a[n], ring)
    a = fix(lambda a: 1 + gen(ring) * g * a)
    assert square[:200] == a[1:201] == [ring(comb(2 * n, n) // (n + 1)) for n in range(1, 201)]
    loop = series(lambda n: (loop + 1)[n], ring)
    with pytest.raises(IllFoundedError):
        loop[3]


def outcome(f, n):
    try:
        return f[n]
    except SeriesError as error:
        return type(error), error.index


@given(
    builds,
    st.sampled_from([QQ, WORD, GF(37), ZZ, RR()]),
    st.booleans(),
    st.lists(st.tuples(st.booleans(), st.integers(0, 70)), max_size=6),
)
def test_no_history(name, ring, pure, reads):
    def fresh():
        source = series([term(n) for n in range(80)] if pure else term, ring)
        return source, BUILDS[name](gen(ring), source)

    both = fresh()
    for which, n in reads:
        assert outcome(both[which], n) == outcome(fresh()[which], n)


def test_work_done_ahead_raises_nothing():
    f = exp(gen(GF(101)))
    assert list(islice(f, 101)) == [pow(factorial(n), -1, 101) for n in range(101)]


@pytest.fixture
def late_collection():
    """Passes of the collector over a large graph would take most of the time. One is left, which frees it."""
    gc.disable()
    yield
    gc.collect(0)
    gc.enable()


@pytest.mark.usefixtures("late_collection")
def test_no_depth_in_a_sum():
    ones = series(abs, WORD)
    total = sum(k * ones for k in range(100_000))
    assert total[3] == 3 * comb(100_000, 2) % 998244353 and "O(x^8)" in str(total)
    assert pickle.loads(pickle.dumps(total))[:3] == total[:3]


@pytest.mark.usefixtures("late_collection")
@pytest.mark.parametrize(
    ("wrap", "depth"),
    [
        (lambda x, f: 1 / (1 - x * f), 5000),
        (lambda x, f: fix(lambda a: 1 + x * f * a, ring=ZZ), sys.getrecursionlimit() + 100),
    ],
    ids=["quotients", "equations"],
)
def test_no_depth_in_nested_divisions(wrap, depth):
    x = gen(ZZ)
    f = series(abs, ZZ)
    for _ in range(depth):
        f = wrap(x, f)
    assert f[:6] == pickle.loads(pickle.dumps(f))[:6] == [1, 1, 2, 5, 14, 42] and str(f).startswith("1 + x")


@given(builds, rings, st.integers(0, 50), st.sampled_from([ValueError, KeyboardInterrupt]))
def test_an_exception_in_a_function_loses_nothing(name, ring, bad, kind):
    calls = []

    def fragile(n):
        calls.append(n)
        if n == bad and calls.count(n) == 1:
            raise kind
        return term(n)

    f = BUILDS[name](gen(ring), series(fragile, ring))
    with pytest.raises(kind):
        f[60]
    assert f[:61] == reference(name, ring, 61) and len(calls) == len(set(calls)) + 1


def test_a_generator_that_has_raised_gives_no_zeros():
    f = series(1 // (3 - n) for n in range(9))
    with pytest.raises(ZeroDivisionError):
        f[5]
    with pytest.raises(SeriesError, match="cannot go on"):
        f[5]
    assert f[:3] == [0, 0, 1]


@given(builds, rings, st.booleans(), st.lists(st.integers(1, 4000), min_size=1, max_size=5))
def test_an_interrupt_at_any_call_loses_nothing(name, ring, pure, fuses):
    f = BUILDS[name](gen(ring), series([term(n) for n in range(70)] if pure else term, ring))
    for fuse in fuses:
        calls = iter(range(fuse, 0, -1))

        def tracer(frame, event, arg, calls=calls):
            if event == "call" and next(calls, 0) == 1:
                raise KeyboardInterrupt

        previous = sys.gettrace()
        sys.settrace(tracer)
        try:
            f[69]
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(previous)
    assert f[:70] == reference(name, ring, 70)


@pytest.mark.parametrize("name", ["functions", "fix with exp", "solve", "composition"])
def test_real_signals_lose_nothing(name):
    def interrupt(*_):
        raise KeyboardInterrupt

    n, rng = 3000, random.Random(0)
    f = BUILDS[name](gen(WORD), series(term, WORD))
    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        for _ in range(20):
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, rng.uniform(1e-4, 3e-3))
                f[n - 1]
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            except KeyboardInterrupt:
                pass
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert f[:n] == reference(name, WORD, n)


@pytest.mark.parametrize("ring", [QQ, WORD], ids=str)
@pytest.mark.parametrize("name", ["functions", "solve", "map"])
def test_threads_read_together(name, ring):
    calls, results = [], []

    def slow(n):
        calls.append(n)
        time.sleep(0)
        return term(n)

    def read(seed):
        order = random.Random(seed).sample(range(70), 70)
        results.append([value for _, value in sorted((n, f[n]) for n in order)])

    f = BUILDS[name](gen(ring), series(slow, ring))
    threads = [threading.Thread(target=read, args=(seed,)) for seed in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [reference(name, ring, 70)] * 4 and calls == list(range(70))


def test_truncation_keeps_a_function_online():
    f = series(lambda n: n and square[n - 1] + 1, prec=10)
    square = f * f
    assert f[:6] == [0, 1, 1, 2, 3, 6] and square.prec == 11


def test_a_quotient_reads_no_further_than_the_valuations_ask():
    terms = [0, 0, 1, 2, 3]
    assert (series(terms.__getitem__) / series(terms.__getitem__))[:3] == [1, 0, 0]
