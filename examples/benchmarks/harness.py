"""Timing and reporting, shared by the benchmarks."""

import random
import time
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

import flint

from relaxed.streams.planning import planner

NTT_PRIME = 998244353


def best_time(job, repeat=3, budget=4.0):
    """The least time of `repeat` calls, or of fewer once they have taken `budget` seconds."""
    times = []
    while len(times) < repeat and sum(times) < budget:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        del result  # Freeing the answer is no part of the job.
    return min(times)


def random_terms(length, modulus, seed=0):
    rng = random.Random(seed)
    return [rng.randrange(modulus) for _ in range(length)]


@cache
def mul_low_time(length, modulus):
    """M: one python-flint product of two dense polynomials, truncated to their length."""
    a, b = (flint.nmod_poly(random_terms(length, modulus, seed), modulus) for seed in (1, 2))
    return best_time(lambda: a.mul_low(b, length))


def report(job, seconds, peer=1.0, unit="s", target=None):
    """Print a time, its ratio to the peer's time, and whether the ratio is at most `target`."""
    ratio = seconds / peer
    verdict = "" if target is None else f"  target {target:g}: {'met' if ratio <= target else 'MISSED'}"
    print(f"{job:<66} {seconds:9.4f} s  {ratio:8.3g} {unit:<14}{verdict}", flush=True)


def unit_time():
    """U: M for 2^20 terms modulo 998244353."""
    return mul_low_time(1 << 20, NTT_PRIME)


@contextmanager
def no_recurrences():
    """Keep the planner from using a series' recurrence, so that its products are what is timed."""
    with patch.dict(planner.WAYS):
        del planner.WAYS["relaxed.relations.terms.way.Recurrences"]
        yield
