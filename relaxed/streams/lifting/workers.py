"""Where the work runs: on this process's threads, and on an executor if the user names one."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import pairwise
from math import ceil, inf
from operator import index
from typing import TYPE_CHECKING, Any, TypeVar

from relaxed.errors import DomainError
from relaxed.kernel.extension import limit_threads
from relaxed.streams.lifting.tuning import TUNING

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

EXECUTOR_SHARES = 32
"""An executor's workers are not counted, so its work is cut into this many shares or more."""

_threads: int | None = None
_executor: ContextVar[tuple[Executor, int] | None] = ContextVar("executor", default=None)
"""With the process that named it: in a forked child, its queues and threads are gone."""


def set_threads(count: int | None) -> None:
    """Use at most this many threads for long series. None, the default, is one for each core."""
    global _threads
    if count is not None and index(count) < 1:
        raise DomainError(f"the number of threads must be at least 1, or None for one a core; got {count}")
    _threads = None if count is None else index(count)
    limit_threads(thread_count(inf))


@contextmanager
def use_executor(executor: Executor) -> Iterator[None]:
    """Within a `with` block, hand the work on long numbers to a `concurrent.futures.Executor`. It is not shut down."""
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(f"expected a concurrent.futures.Executor, not {type(executor).__name__}")
    token = _executor.set((executor, os.getpid()))
    try:
        yield
    finally:
        _executor.reset(token)


def thread_count(cost: float) -> int:
    """How many threads to use for so many nanoseconds of work."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(max(1, min(_threads or cores or 1, cost / TUNING.shortest_share)))


def shares(count: int, cost: float, workers: int) -> list[slice]:
    """Cut `count` like items, which take `cost` nanoseconds in all, into the same few runs for each worker."""
    pieces = min(count, 1 if workers == 1 else workers * max(ceil(cost / workers / TUNING.longest_share), 1))
    return [slice(*ends) for ends in pairwise(count * i // max(pieces, 1) for i in range(pieces + 1))]


def in_threads(tasks: Sequence[Callable[[], T]], count: int, receive: Callable[[int, T], object]) -> None:
    """Run tasks that change nothing, from the last. The caller works too, receives each result, and hears Ctrl-C."""
    waiting, results = deque(enumerate(tasks)), deque[tuple[int, T]]()
    failures: list[Exception] = []

    def work() -> bool:
        try:
            position, task = waiting.pop()
        except IndexError:
            return False
        results.append((position, task()))
        return True

    def assist() -> None:
        try:
            while work():
                pass
        except Exception as error:
            failures.append(error)
            waiting.clear()

    helpers = []
    try:
        for _ in range(min(count, len(tasks)) - 1):
            helper = threading.Thread(target=assist, name="relaxed", daemon=True)
            try:
                helper.start()
            except RuntimeError:
                break  # The system has no more threads to give.
            helpers.append(helper)
        while results or work() or helpers:
            if results:
                receive(*results.popleft())
            else:
                helpers.pop().join()
    finally:
        waiting.clear()
    if failures:
        raise failures[0]


class Crew:
    """The threads or the executor that run the tasks of one job. A task is a function of the job."""

    def __init__(self, job: object, most_threads: int) -> None:
        self.job, self._most_threads, self._remote = job, most_threads, None
        if (named := _executor.get()) and named[1] == os.getpid():
            from relaxed.streams.lifting.remote import Remote  # noqa: PLC0415

            self._remote = Remote(named[0], job)
        self.is_remote = self._remote is not None

    def _threads(self, cost: float) -> int:
        return min(thread_count(cost), self._most_threads)

    def shares(self, count: int, cost: float, is_kept: bool) -> list[slice]:
        """Work that is kept as it goes is cut up for one thread too."""
        return shares(
            count, cost, EXECUTOR_SHARES if self.is_remote else max(self._threads(cost), 1 + is_kept)
        )

    def run(
        self, tasks: Sequence[Callable[[Any], T]], cost: float, receive: Callable[[int, T], object]
    ) -> None:
        """Give `receive` the position and the result of each task, on this thread."""
        here = self._remote.run(tasks, cost, receive) if self._remote and tasks else range(len(tasks))
        local = [partial(tasks[i], self.job) for i in here]
        in_threads(local, self._threads(cost), lambda i, result: receive(here[i], result))


set_threads(None)
