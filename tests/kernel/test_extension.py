import os
import subprocess
import sys
from pathlib import Path

import pytest

import relaxed
from relaxed import kernel

needs_kernel = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")


def output_of(script, **variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RELAXED_")}
    root = Path(relaxed.__file__).parent.parent
    command = [sys.executable, "-c", script]
    done = subprocess.run(
        command, env=inherited | variables, cwd=root, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


EVERY_LOOP = """
import random
from relaxed import kernel

print(kernel.backend())
rng = random.Random(0)
for m in 998244353, 10**9 + 7, 2**31 - 1, 2**32 - 5, 2**45 - 55, 2**63 - 25:
    a, y, p, q = (kernel.Terms(m) for _ in range(4))
    a.extend([c % m for c in memoryview(rng.randbytes(8 * 40_000)).cast("Q")])
    parts = [(q, 1, (1,)), (a, 0, (m - 1,)), (a, 3, (12345,)), (p, 300, (1, 2, 3))]
    steps = [("linear", y, 0, parts, (1, 1)), ("product", p, 0, y, y), ("product", q, 0, p, y)]
    assert kernel.Program(m, steps).run([len(a)] * 3) == -1
    print(hash(tuple(kernel.multiply(m, y[:], a[:3001], 777, 41_003))))
print(hash(tuple(kernel.multiply_naturals(rng.randbytes(5004), rng.randbytes(7000), 0, 3001))))
"""


@needs_kernel
def test_every_instruction_set_gives_the_same_terms():
    runs = {isa: output_of(EVERY_LOOP, RELAXED_ISA=isa) for isa in ("portable", "avx2", "best")}
    assert runs["portable"][0] == "native (portable)"
    assert runs["avx2"][0] in ("native (avx2)", runs["best"][0])
    assert runs["portable"][1:] == runs["avx2"][1:] == runs["best"][1:]


COUNT_WARNINGS = """
import warnings
from relaxed import kernel

print(kernel.backend(), kernel.available)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    for length in 10, 10**6, 10**6:
        kernel.note_large_job(length)
        print(len(caught))
"""


def test_a_missing_kernel_warns_once():
    missing = "import sys; sys.modules['relaxed.kernel._native'] = None"
    assert output_of(missing + COUNT_WARNINGS) == ["python False", "0", "1", "1"]


def test_choosing_python_is_silent():
    assert output_of(COUNT_WARNINGS, RELAXED_BACKEND="python") == ["python False", "0", "0", "0"]


EXIT_DURING_WORK = """
import threading, time
from array import array
from relaxed import kernel

def work(a=array("Q", range(50_000))):
    while True:
        kernel.multiply(2**61 - 1, a, a, 0, len(a))

for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.05)
print("leaving")
"""


@needs_kernel
def test_the_interpreter_may_exit_under_a_working_thread():
    assert output_of(EXIT_DURING_WORK) == ["leaving"]
