"""Tasks on a `concurrent.futures.Executor`, whose workers cannot be counted or addressed.

A task goes without the job that it shares with the others. A worker that lacks the job says so, with its name.
The task then goes again with the job, which the worker keeps. Any more tasks that this worker turned down
meanwhile wait until that one is done. So a job is sent about once to each worker.
"""

from __future__ import annotations

import os
import pickle
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from relaxed.streams.lifting.tuning import TUNING

_MOST_REFUSALS = 4
"""A task that was turned down this often takes the job along in any case."""

_own: WeakValueDictionary[bytes, Any] = WeakValueDictionary()
"""The jobs that this process has started, for an executor that runs on its threads."""

_kept: tuple[tuple[bytes, Any], ...] = ()
"""The last jobs that this process was sent."""

_KEPT_JOBS = 2
_MACHINE = os.urandom(8)


class _Refusal(NamedTuple):
    worker: tuple[bytes, int]


def _serve(name: bytes, parcel: bytes | None, task: Callable[[Any], Any], attempt: int) -> Any:
    """What a worker runs. The number of the attempt keeps an executor from reusing the answer to an earlier one."""
    global _kept
    job = _own.get(name) or dict(_kept).get(name)
    if job is None:
        if parcel is None:
            return _Refusal((_MACHINE, os.getpid()))
        job = pickle.loads(parcel)
        _kept = ((name, job), *_kept[: _KEPT_JOBS - 1])
    return task(job)


class Remote:
    """One job on one executor."""

    def __init__(self, executor: Executor, job: object) -> None:
        self.executor, self.job, self.name = executor, job, os.urandom(16)
        self.parcel: bytes | None = None
        self.has_failed = False
        _own[self.name] = job

    def run(
        self, tasks: Sequence[Callable[[Any], Any]], cost: float, receive: Callable[[int, Any], object]
    ) -> Sequence[int]:
        """Pass on the results, and give the positions of the tasks that the executor failed to do, with a warning."""
        if self.has_failed:
            return range(len(tasks))
        run = _Run(self, tasks, receive)
        try:
            for position in reversed(range(len(tasks))):
                run.submit(position)
            run.wait(TUNING.patience + 2 * cost / len(tasks))
        finally:
            for future in run.futures.values():
                future.cancel()
        if run.lost:
            self.has_failed = len(run.lost) == len(tasks)
            warnings.warn(
                f"the executor failed with {run.failure!r}, so {len(run.lost)} of {len(tasks)} tasks run here",
                RuntimeWarning,
                stacklevel=2,
            )
        return sorted(run.lost)


class _Run:
    def __init__(
        self, remote: Remote, tasks: Sequence[Callable[[Any], Any]], receive: Callable[[int, Any], object]
    ) -> None:
        self.remote, self.tasks, self.receive = remote, tasks, receive
        self.futures: dict[int, Future[Any]] = {}
        self.news: SimpleQueue[int] = SimpleQueue()
        self.refusals = Counter[int]()
        self.waiting: dict[object, list[int]] = {}
        """For each worker that the job is on its way to: the task that carries it, then those that wait."""
        self.lost: list[int] = []
        self.failure: object = None

    def submit(self, position: int, with_job: bool = False) -> None:
        remote = self.remote
        if with_job and remote.parcel is None:
            remote.parcel = pickle.dumps(remote.job)
        parcel = remote.parcel if with_job else None
        try:
            future = remote.executor.submit(
                partial(_serve, remote.name, parcel, self.tasks[position], self.refusals[position])
            )
        except Exception as error:
            self._lose(position, error)
        else:
            self.futures[position] = future
            future.add_done_callback(lambda _: self.news.put(position))

    def wait(self, patience: float) -> None:
        """An executor's threads may all be waiting to read a series, behind this reader.

        So after `patience` nanoseconds with no news, the tasks are cancelled and run here one by one, the last
        submitted first, until there is some.
        """
        is_stalled = False
        while self.futures:
            try:
                position = self.news.get(timeout=0 if is_stalled else patience / 1e9)
            except Empty:
                position = next((i for i, future in reversed(self.futures.items()) if future.cancel()), -1)
                if is_stalled := self.futures.pop(position, None) is not None:
                    self._release(position)
                    self.receive(position, self.tasks[position](self.remote.job))
            else:
                if future := self.futures.pop(position, None):
                    is_stalled = False
                    self._settle(position, future)

    def _settle(self, position: int, future: Future[Any]) -> None:
        if future.cancelled() or future.exception():
            self._lose(position, "a cancellation" if future.cancelled() else future.exception())
        elif isinstance(result := future.result(), _Refusal):
            self.refusals[position] += 1
            if self.refusals[position] < _MOST_REFUSALS:
                self.waiting.setdefault(result.worker, []).append(position)
                if len(self.waiting[result.worker]) > 1:
                    return
            self.submit(position, with_job=True)
        else:
            self._release(position)
            self.receive(position, result)

    def _lose(self, position: int, failure: object) -> None:
        self.lost.append(position)
        self.failure = failure
        self._release(position)

    def _release(self, position: int) -> None:
        """A task is over, so those that waited for it go again."""
        for worker in [worker for worker, positions in self.waiting.items() if positions[0] == position]:
            for waiter in self.waiting.pop(worker)[1:]:
                self.submit(waiter)
