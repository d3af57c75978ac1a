import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from math import comb

import pytest

from relaxed import (
    QQ,
    ZZ,
    DomainError,
    PolynomialRing,
    exp,
    fix,
    gen,
    set_memory_limit,
    set_threads,
    use_executor,
)
from relaxed.streams.lifting import crt
from relaxed.streams.lifting.job import Job
from relaxed.streams.lifting.workers import in_threads, thread_count

LENGTH = 2000
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(LENGTH)]


def catalan():
    return fix(lambda c: 1 + gen(ZZ) * c**2)


class Watched:
    """An executor that calls `hook(number, future)` on each task that it passes on."""

    def __init__(self, executor, hook=lambda number, future: None):
        self.executor, self.hook, self.futures, self.tasks = executor, hook, [], []

    def submit(self, task):
        self.futures.append(future := self.executor.submit(task))
        self.tasks.append(task)
        self.hook(len(self.futures), future)
        return future


@pytest.mark.parametrize("count", [1, 2, 7, None])
def test_threads_change_nothing(lifting, count):
    with lifting.never():
        expected = exp(exp(gen(QQ)) - 1)[:200]
    set_threads(count)
    with lifting.eager() as lifts:
        assert exp(exp(gen(QQ)) - 1)[:200] == expected
        assert lifts


@pytest.mark.parametrize("count", [1, 3])
def test_the_thread_count_is_heeded(lifting, count):
    set_threads(count)
    together = threading.Barrier(count, timeout=10)
    names = {}
    in_threads(
        [lambda: (together.wait(), threading.get_ident())[1]] * 6, thread_count(1e9), names.__setitem__
    )
    assert len(set(names.values())) == count


def test_a_failure_in_a_thread_reaches_the_reader(lifting):
    set_threads(2)
    together, reader = threading.Barrier(2, timeout=10), threading.get_ident()

    def task():
        together.wait()
        if threading.get_ident() != reader:
            raise MemoryError

    with pytest.raises(MemoryError):
        in_threads([task, task], 2, {}.__setitem__)


def test_the_memory_limit_leaves_room_for_fewer_threads(lifting):
    set_threads(64)
    set_memory_limit(1 << 22)
    try:
        with lifting.tuned(shortest_share=1) as lifts:
            assert catalan()[:LENGTH] == CATALAN
            assert lifts[-1].indices[-1] == LENGTH - 1
            assert 0 < lifts[-1].estimate().threads() < 4
    finally:
        set_memory_limit(None)


def test_bad_arguments():
    with pytest.raises(DomainError, match="at least 1"):
        set_threads(0)
    with pytest.raises(TypeError):
        set_threads(1.5)
    with pytest.raises(TypeError, match="Executor"), use_executor(4):
        pass


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_loses_nothing(lifting, threads):
    set_threads(threads)
    f, length = catalan(), 9000
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    interrupts = 0
    try:
        for delay in 0.002, 0.01, 0.03, 0.06:
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, delay)
                f[:length]
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            except KeyboardInterrupt:
                interrupts += 1
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    terms = f[:length]
    assert interrupts
    assert terms[0] == 1
    assert all((n + 1) * terms[n] == (4 * n - 2) * terms[n - 1] for n in range(1, length))


@pytest.mark.filterwarnings("error")
def test_an_executor_serves_only_inside_the_block(lifting):
    with ThreadPoolExecutor(2) as executor:
        watched = Watched(executor)
        with use_executor(watched):
            assert catalan()[:LENGTH] == CATALAN
        tasks = len(watched.futures)
        assert catalan()[:LENGTH] == CATALAN
        assert 1 < tasks == len(watched.futures)


def touchard():
    return exp(PolynomialRing(QQ, "u").gens[0] * (exp(gen(QQ)) - 1))


@pytest.mark.filterwarnings("error")
def test_workers_do_both_passes_and_get_the_job_once(lifting, monkeypatch):
    expected = exp(exp(gen(QQ)) - 1)[:600], touchard()[:50]
    with (
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor,
        lifting.tuned(patience=6e10) as lifts,
    ):
        monkeypatch.setattr(crt, "remainders", None)
        monkeypatch.setattr(Job, "residues", None)
        with use_executor(watched := Watched(executor)):
            assert exp(exp(gen(QQ)) - 1)[:600] == expected[0]
            carriers = sum(task.args[1] is not None for task in watched.tasks)
            assert 1 <= carriers <= 4 < len({task.args[2] for task in watched.tasks})
            assert touchard()[:50] == expected[1]
        assert len(lifts) == 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_leaves_the_executor_alone(lifting):
    with ThreadPoolExecutor(1) as pool, use_executor(watched := Watched(pool)):
        if not (child := os.fork()):
            try:
                signal.alarm(60)
                os._exit(catalan()[:LENGTH] != CATALAN or bool(watched.futures))
            finally:
                os._exit(2)
        assert os.waitpid(child, 0)[1] == 0


@pytest.mark.filterwarnings("error")
def test_an_executor_whose_threads_wait_for_this_reader(lifting):
    with ThreadPoolExecutor(1) as pool:
        readers = []

        class Busy:
            def submit(self, task):
                readers.append(pool.submit(lambda: catalan()[5]))
                return pool.submit(task)

        with use_executor(Busy()), lifting.tuned(patience=1e7):
            assert catalan()[:LENGTH] == CATALAN
        assert {reader.result() for reader in readers} == {42}


class Unreliable:
    """It fails one task in three, and cancels another."""

    count = 0

    def submit(self, task):
        self.count, future = self.count + 1, Future()
        if self.count % 3 == 0:
            future.set_result(task())
        elif self.count % 3 == 1:
            future.set_exception(OSError("lost"))
        else:
            future.cancel()
        return future


def shut_down():
    with ThreadPoolExecutor(1) as executor:
        return executor


@pytest.mark.parametrize("executor", [Unreliable, shut_down])
def test_what_an_executor_fails_to_do_is_done_here(lifting, executor):
    with use_executor(executor()), pytest.warns(RuntimeWarning, match="the executor failed"):
        assert catalan()[:LENGTH] == CATALAN


def test_a_dask_cluster_that_loses_a_worker(lifting, tmp_path, recwarn):
    distributed = pytest.importorskip("distributed")
    length, unfinished = 12000, []
    expected = catalan()[:length]
    f = catalan()
    f[:300]
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
            silence_logs=50,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victim = next(iter(cluster.workers.values()))
        address, pid = victim.worker_address, victim.pid

        def kill_in_mid_run(number, future):
            if unfinished or number < 24:
                return
            deadline = time.monotonic() + 10
            while not client.processing()[address] and time.monotonic() < deadline:
                time.sleep(0.001)
            unfinished.append(sum(not future.done() for future in watched.futures))
            os.kill(pid, signal.SIGKILL)

        watched = Watched(client.get_executor(), kill_in_mid_run)
        with use_executor(watched), lifting.tuned(patience=60e9):
            assert f[:length] == expected
        assert address not in client.nthreads()
    assert unfinished[0] > 0
    assert not [warning for warning in recwarn if "executor failed" in str(warning.message)]
