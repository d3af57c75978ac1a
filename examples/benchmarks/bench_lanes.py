"""Finite fields and number fields on lanes, and how an executor shares the work on long integers."""

import multiprocessing
import os
import pickle
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from importlib.util import find_spec
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory

from harness import NTT_PRIME, best_time, mul_low_time, report

from relaxed import GF, MSET, ZZ, NumberField, fix, gen, set_threads, use_executor

TREES, WORKERS = 25_000, 2
FIELDS = [
    ("GF(2^8)", GF(2, 8), 16_000, 0.5),
    ("GF(p^3), p near 2^30", GF(10**9 + 7, 3), 16_000, None),
    ("QQ(2^(1/2))", NumberField([-2, 0, 1]), 4000, None),
    ("QQ(a), a^5 = a + 1", NumberField([-1, -1, 0, 0, 0, 1]), 2000, None),
]


def fields():
    unit = mul_low_time(1 << 20, NTT_PRIME)
    for name, field, length, target in FIELDS:
        scaled = field.gens[0] * gen(field)
        seconds = best_time(lambda: fix(lambda c: 1 + scaled * c**2)[:length])  # noqa: B023
        report(f"{length} terms of C = 1 + a x C^2 over {name}", seconds, unit, "U", target)


def trees():
    return fix(lambda t: gen(ZZ) * MSET(t))


READS = [
    (f"{TREES} rooted trees", lambda: trees()[:TREES], 0.2),
    (f"rooted trees of size {TREES}", lambda: [trees()[TREES]], None),
]


def processor_time(_):
    time.sleep(0.2)
    return os.getpid(), time.process_time()


class Weighed:
    """An executor that counts the bytes of its tasks and of their results."""

    def __init__(self, executor):
        self.executor, self.sent, self.futures = executor, 0, []

    def submit(self, task):
        self.sent += len(pickle.dumps(task))
        self.futures.append(self.executor.submit(task))
        return self.futures[-1]

    def received(self):
        return sum(len(pickle.dumps(future.result())) for future in self.futures if not future.cancelled())


def shares(name, executor, workers_time):
    """Processor times, which do not depend on how many cores the workers have."""
    for title, read, target in READS:
        with use_executor(weighed := Weighed(executor)):
            size = sum(c.bit_length() for c in read()) / 8
        before, start = workers_time(), time.process_time()
        with use_executor(executor):
            read()
        client = time.process_time() - start
        total = client + workers_time() - before
        report(f"{title}, {name}: the client", client, total, "of the work", target)
        report(f"{title}, {name}: all the work", total, best_time(read, 1), "of one thread")
        sent, received = weighed.sent / 1e6, weighed.received() / 1e6
        print(f"    result {size / 1e6:.3g} MB, sent {sent:.3g} MB, received {received:.3g} MB")


def on_processes():
    with ProcessPoolExecutor(WORKERS, multiprocessing.get_context("spawn")) as pool:
        shares("processes", pool, lambda: sum(dict(pool.map(processor_time, range(2 * WORKERS))).values()))


def on_dask():
    """The scheduler has a process of its own, which counts with the workers."""
    if not find_spec("distributed"):
        print("Dask is not installed")
        return
    from distributed import Client  # noqa: PLC0415

    with TemporaryDirectory() as folder, ExitStack() as stack:
        address = ["--scheduler-file", f"{folder}/scheduler.json", "--host", "127.0.0.1", "--no-dashboard"]
        address += ["--dashboard-address", "127.0.0.1:0"]
        worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder]
        for command in [["scheduler", "--port", "0"], *[worker] * WORKERS]:
            process = Popen([sys.executable, "-m", "dask", *command, *address], stderr=DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
        client = stack.enter_context(Client(scheduler_file=address[1]))
        client.wait_for_workers(WORKERS, timeout=120)
        shares(
            "Dask",
            client.get_executor(pure=False),
            lambda: sum(client.run(time.process_time).values()) + client.run_on_scheduler(time.process_time),
        )


def main():
    try:
        set_threads(1)
        fields()
        on_processes()
        on_dask()
    finally:
        set_threads(None)


if __name__ == "__main__":
    main()
