"""Finite fields and number fields on lanes, and how an executor shares the work on long integers."""

import multiprocessing
import os
import pickle
import time
from concurrent.futures import ProcessPoolExecutor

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


def trees(length):
    return fix(lambda t: gen(ZZ) * MSET(t))[:length]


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


def executor_shares():
    with ProcessPoolExecutor(WORKERS, multiprocessing.get_context("spawn")) as pool:

        def workers_time():
            return sum(dict(pool.map(processor_time, range(2 * WORKERS))).values())

        with use_executor(weighed := Weighed(pool)):
            size = sum(c.bit_length() for c in trees(TREES)) / 8
        before, start = workers_time(), time.process_time()
        with use_executor(pool):
            trees(TREES)
        client = time.process_time() - start
        total = client + workers_time() - before
    report(f"{TREES} rooted trees on processes: the client's time", client, total, "of the work", 0.2)
    report(
        f"{TREES} rooted trees on processes: all the work",
        total,
        best_time(lambda: trees(TREES), 1),
        "of one thread",
    )
    sent, received = weighed.sent / size, weighed.received() / size
    print(f"the result takes {size / 1e6:.0f} MB; {sent:.2f} times that is sent, and {received:.2f} received")


def main():
    try:
        set_threads(1)
        fields()
        executor_shares()
    finally:
        set_threads(None)


if __name__ == "__main__":
    main()
