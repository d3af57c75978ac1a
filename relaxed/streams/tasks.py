"""Recursion off the Python stack.

A task is a generator. It calls another task by yielding it, and is resumed with the result or the
exception, so a graph of any depth is walked at the default recursion limit. `yield from` is the plain
call, for wherever the depth is bounded.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

from relaxed.errors import LimitError
from relaxed.streams.turns import turn

T = TypeVar("T")
Task: TypeAlias = Generator[Any, Any, T]


def run(task: Task[T]) -> T:
    """Run a task, and all that it calls, to the end."""
    stack: list[Task[Any]] = [task]
    result: Any = None
    failure: Exception | None = None
    with turn():
        try:
            while stack:
                try:
                    called = stack[-1].send(result) if failure is None else stack[-1].throw(failure)
                except StopIteration as finished:
                    result, failure = finished.value, None
                    stack.pop()
                except Exception as error:
                    failure = error
                    stack.pop()
                else:
                    stack.append(called)
                    result = failure = None
        except BaseException:
            while stack:
                stack.pop().close()
            raise
    if isinstance(failure, RecursionError):
        raise LimitError(
            "functions that read series are nested too deeply; read the inner series first"
        ) from failure
    if failure is not None:
        raise failure
    return result  # type: ignore[no-any-return]


def done(value: T) -> Task[T]:
    """A task with nothing left to do."""
    return value
    yield
