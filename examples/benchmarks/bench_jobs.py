"""A job with a checkpoint that is killed at three quarters: the time to finish it, beside a fresh run."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import report

JOBS = {
    "30000 rooted trees over ZZ": ("fix(lambda T: gen(ZZ) * MSET(T))", 30_000),
    "12000 terms of exp(tan(x)) over QQ": ("exp(tan(gen(QQ)))", 12_000),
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


def main():
    for name, job in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            script = SCRIPT.format(*job)
            fresh = seconds(script, Path(folder, "fresh"))
            seconds(script, Path(folder, "killed"), 0.75 * fresh)
            report(name, seconds(script, Path(folder, "killed")), fresh, "fresh runs", 0.5)
