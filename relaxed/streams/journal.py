"""What the work tells the long job that it is part of, and what it gets back from an earlier run of that job."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from typing import Any

from relaxed.streams.stream import Stream


class Journal:
    """This one keeps nothing; a checkpoint does. It is called on the thread that reads."""

    is_kept = False

    interval = inf
    """The seconds between its writes."""

    wants_strides = False
    """Set by work that is best given long stretches: it starts afresh each time, or keeps itself as it goes."""

    def get(self, key: bytes) -> bytes | None:
        """A record of a lift. Its key tells the rules, the terms wanted and the primes, but no thread or executor."""
        return None

    def put(self, key: bytes, value: bytes) -> None:
        """Keep such a record while the stretch lasts."""

    def get_members(self, total: Stream, first: int) -> Any:
        """What an earlier run kept of some members of an infinite sum or product, or None."""

    def put_members(self, total: Stream, first: int, make: Callable[[], Any]) -> None:
        """Keep such data, for JSON, while the job lasts. It is made only if it is written."""

    def keep(self, streams: Iterable[Stream]) -> None:
        """The work needs all the terms of these streams to go on."""

    def pause(self, stream: Stream, length: int) -> None:
        """A chance to write, on the way to so many terms. Of the streams under it, those that are finished will do."""

    def restore(self) -> None:
        """New members have come in, whose streams may have had terms in the earlier run."""


_current = ContextVar("journal", default=Journal())  # noqa: B039
current_journal = _current.get


@contextmanager
def keeping(journal: Journal) -> Iterator[None]:
    token = _current.set(journal)
    try:
        yield
    finally:
        _current.reset(token)
