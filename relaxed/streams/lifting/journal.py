"""Where a lift keeps its finished work, so that it goes on from there if it is asked again."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Journal(Protocol):
    """Records by their keys. It is called on the thread that reads, and must give back what was put."""

    def get(self, key: bytes) -> bytes | None: ...
    def put(self, key: bytes, value: bytes) -> None: ...


current_journal: ContextVar[Journal | None] = ContextVar("journal", default=None)


@contextmanager
def keeping(journal: Journal) -> Iterator[None]:
    """Within a `with` block, keep each batch of residues and each run of rebuilt terms, and look for them first.

    A key tells the rules, the terms wanted and the primes. It does not depend on threads or executors.
    """
    token = current_journal.set(journal)
    try:
        yield
    finally:
        current_journal.reset(token)
