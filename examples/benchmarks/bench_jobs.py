"""Long jobs: resuming one that was killed at three quarters, the memory of the largest allowed, and two at once."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from harness import NTT_PRIME, best_time, report

from relaxed import GF, MSET, fix, gen

JOBS = {
    "30000 rooted trees over ZZ": ("fix(lambda T: gen(ZZ) * MSET(T))", 30_000),
    "8000 terms of exp(tan(x)) over QQ": ("exp(tan(gen(QQ)))", 8000),
    "2^23 rooted trees modulo 998244353": ("fix(lambda T: gen(GF(998244353)) * MSET(T))", 1 << 23),
    "2^23 rooted trees modulo 2^61 - 1": ("fix(lambda T: gen(GF(2**61 - 1)) * MSET(T))", 1 << 23),
}
TEXTS = [
    ("A = Sum_{k>=0} x^k*(1 + x*A^(k+1))^k", "ZZ", 900),
    ("Sum_{k>=1} k*x^k/(1 - x^k)", "ZZ", 100_000),
    ("Product_{k>=1} 1/(1 - x^k)^k", "GF(998244353)", 100_000),
    ("Sum_{k>=0} x^k*exp(k^2*x)/k!", "QQ", 1200),
    ("Sum_{k>=0} x^k/Product_{j=1..k} (1 + j*x)", "GF(998244353)", 10_000),
    ("A = 1 + Sum_{k>=1} x^k*A^(2*k)/(1 + k*x)", "GF(998244353)", 6000),
]
JOBS |= {f"{n} terms of {text} over {ring}": (f"parse({text!r}, ring={ring})", n) for text, ring, n in TEXTS}

SCRIPT = """
import sys, time
from relaxed import *
set_threads(1)
print(flush=True)
start = time.perf_counter()
terms = compute({}, {}, checkpoint=sys.argv[1] or None, interval=0.25)
print(time.perf_counter() - start)
"""


def seconds(script, path, cut=None):
    """The time that a job takes. The file `cut` gets what a kill at three quarters of that time would have left.

    The job only appends until it replaces its file at the end, so that is a start of the file that it replaces.
    A real kill would have to guess the time of this run from another's.
    """
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as job:
        job.stdout.readline()
        start, sizes = time.perf_counter(), []
        while cut and job.poll() is None:
            time.sleep(0.01)
            with suppress(FileExistsError, FileNotFoundError):
                os.link(path, cut)
            sizes.append((time.perf_counter() - start, cut.stat().st_size if cut.exists() else 0))
        taken = float(job.stdout.readline())
    if cut:
        os.truncate(cut, max(size for moment, size in sizes if moment <= 0.75 * taken))
    return taken


def one_round(script):
    with tempfile.TemporaryDirectory() as folder:
        plain, fresh = seconds(script, ""), seconds(script, Path(folder, "job"), cut := Path(folder, "cut"))
        return seconds(script, cut), fresh, plain


def resuming(name, job):
    """Each ratio is the median of three, of runs that follow each other."""
    rounds = [one_round(SCRIPT.format(*job)) for _ in range(3)]
    report(name, *sorted(rounds, key=lambda r: r[0] / r[1])[1][:2], "fresh runs", 0.5)
    report("    the fresh run", *sorted(rounds, key=lambda r: r[1] / r[2])[1][1:], "runs with no checkpoint")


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
        resuming(name, job)
