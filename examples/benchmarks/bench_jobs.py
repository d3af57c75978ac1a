"""Long jobs: resuming one that was killed at three quarters, the memory of the largest allowed, and two at once."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import NTT_PRIME, best_time, report

from relaxed import GF, MSET, fix, gen

JOBS = {
    "30000 rooted trees over ZZ": ("fix(lambda T: gen(ZZ) * MSET(T))", 30_000),
    "8000 terms of exp(tan(x)) over QQ": ("exp(tan(gen(QQ)))", 8000),
    "2^23 rooted trees modulo 998244353": ("fix(lambda T: gen(GF(998244353)) * MSET(T))", 1 << 23),
    "500 terms of a sum that holds its unknown": ("parse('A = Sum_{k>=0} x^k*(1 + x*A^(k+1))^k')", 500),
}

SCRIPT = """
import sys, time
from relaxed import *
set_threads(1)
print(flush=True)
start = time.perf_counter()
terms = compute({}, {}, checkpoint=sys.argv[1], interval=0.25)
print(time.perf_counter() - start)
"""


def seconds(script, path, killed_after=None):
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as job:
        job.stdout.readline()
        if killed_after is None:
            return float(job.stdout.readline())
        time.sleep(killed_after)
        job.kill()


LARGEST = """
import resource
from relaxed import *
set_threads(1)
set_memory_limit(2**27)
x = gen({})
f, length = fix(lambda A: x + A**2 + x * A(x**2)), 2**21
f[:300]
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
while length:
    try:
        f[:length]
        break
    except LimitError:
        length = length * 9 // 10
print(length, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 2**17)
"""


def memory():
    for ring in "GF(998244353)", "GF(2**61 - 1)", "GF(2**127 - 1)", "ZZ":
        length, ratio = subprocess.check_output(
            [sys.executable, "-c", LARGEST.format(ring)], text=True
        ).split()
        print(f"the longest read in 128 MiB over {ring}: {length} terms, {float(ratio):.2f} times the limit")


def side_by_side():
    x = gen(GF(NTT_PRIME))

    def trees(_):
        return fix(lambda T: x * MSET(T))[1 << 21]

    with ThreadPoolExecutor(2) as pool:
        both = best_time(lambda: list(pool.map(trees, range(2))))
    report("two threads, each with its own 2^21 rooted trees", both, best_time(lambda: trees(0)), "times one")


def main():
    memory()
    side_by_side()
    for name, job in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            script = SCRIPT.format(*job)
            fresh = seconds(script, Path(folder, "fresh"))
            seconds(script, Path(folder, "killed"), 0.75 * fresh)
            report(name, seconds(script, Path(folder, "killed")), fresh, "fresh runs", 0.5)
