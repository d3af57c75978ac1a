"""Long jobs: resuming one that was killed at three quarters, the memory of the largest allowed, and two at once."""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from harness import NTT_PRIME, best_time, report

from relaxed import GF, MSET, fix, gen

JOBS = {
    "30000 rooted trees over ZZ": ("fix(lambda T: gen(ZZ) * MSET(T))", 30_000),
    "8000 terms of exp(tan(x)) over QQ": ("exp(tan(gen(QQ)))", 8000),
    "2^23 rooted trees modulo 998244353": ("fix(lambda T: gen(GF(998244353)) * MSET(T))", 1 << 23),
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


def seconds(script, path, patience=None):
    """The time that a job takes, or None if it was killed when the patience ran out."""
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as job:
        job.stdout.readline()
        try:
            return float(job.communicate(timeout=patience)[0])
        except subprocess.TimeoutExpired:
            job.kill()


def copied(path, copy):
    shutil.copy(path, copy)
    os.sync()  # Else the job's first write would wait for the whole copy to reach the disk.
    return copy


def resuming(name, job):
    with tempfile.TemporaryDirectory() as folder:
        script, paths = SCRIPT.format(*job), (Path(folder, str(i)) for i in count())
        plain = min(seconds(script, "") for _ in range(3))
        fresh = min(seconds(script, next(paths)) for _ in range(3))
        while faster := seconds(script, killed := next(paths), 0.75 * fresh):
            fresh = faster
        resumed = min(seconds(script, copied(killed, next(paths))) for _ in range(3))
    report(name, resumed, fresh, "fresh runs", 0.5)
    report("    the fresh run", fresh, plain, "runs with no checkpoint")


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
