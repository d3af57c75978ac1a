"""Threads take turns on related series, and on those alone.

Related nodes and streams share a domain. A thread's turn lasts as long as its outermost `with turn()`, and joins
all the domains that it enters into one. A new turn waits for all that have begun there, and one that has begun only
for those that are running. So nobody waits in a circle, and there is no deadlock.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import sleep
from typing import Any


class Domain:
    """A set of related series, as a tree of union and find."""

    __slots__ = ("parent", "turns")

    def __init__(self) -> None:
        self.parent: Domain | None = None
        self.turns: list[Turn] = []

    def root(self) -> Domain:
        top = self
        while top.parent:
            top = top.parent
        while (above := self.parent) and above is not top:
            self.parent, self = top, above
        return top

    def join(self, other: Domain) -> Domain:
        """The root of the union."""
        with table_lock:
            own, other = self.root(), other.root()
            if own is not other:
                other.turns, own.parent, own.turns = other.turns + own.turns, other, []
            return other


class Turn:
    """It is over when its lock is released. `with` does that in C, so no interrupt can leave a turn open."""

    __slots__ = ("domain", "is_running", "lock", "previous", "process")

    def __init__(self, previous: Turn | None) -> None:
        self.previous = previous
        """The same thread's last turn, which is over."""
        if previous:
            previous.previous = None
        self.lock: Any = threading.RLock()
        self.domain: Domain | None = None
        self.is_running, self.process = False, _process


class _Local(threading.local):
    turn: Turn | None = None


table_lock: Any = threading.RLock()
"""Held briefly, while domains or the links between nodes change."""

_local, _process = _Local(), 0
_gate: Any = threading.RLock()
_in_kernel: set[int] = set()


def turn() -> Any:
    """The context in which a thread may enter domains."""
    current = _local.turn
    if current is None or not current.lock._is_owned():
        current = _local.turn = Turn(current)
    return current.lock


def current_turn() -> object:
    """A mark for work under way. That of another turn was left by a thread that is waiting, or lost in a fork."""
    return _local.turn


def own_domain() -> Domain:
    """The domain for something new: that of the turn under way, if there is one."""
    current = _local.turn
    if current is None or not current.lock._is_owned():
        return Domain()
    if current.domain is None:
        enter(Domain())
    assert current.domain
    return current.domain


def enter(domain: Domain) -> None:
    """Within a turn, wait until no other thread is at work in a domain."""
    me = _local.turn
    assert me
    if (root := domain.parent or domain) is me.domain and not root.parent and len(root.turns) == 1:
        return
    while True:
        with table_lock:
            root = me.domain.join(domain) if me.domain else domain.root()
            if me.previous and me.previous in root.turns:
                root.turns.remove(me.previous)
            ahead = [other for other in root.turns if other is not me and (other.is_running or not me.domain)]
            me.is_running = not ahead
            if not ahead:
                if not me.domain:
                    root.turns.append(me)
                me.domain = root
                return
        if ahead[0].process == _process:
            with ahead[0].lock:
                pass
        with table_lock:
            root = root.root()
            root.turns = [other for other in root.turns if other is not ahead[0]]


@contextmanager
def unforkable() -> Iterator[None]:
    """For a run of the kernel, which a child could not take up half way. A fork waits for it to end."""
    thread = threading.get_ident()
    try:
        with _gate:
            _in_kernel.add(thread)
        yield
    finally:
        _in_kernel.discard(thread)


def _before_fork() -> None:
    _gate.acquire()
    while _in_kernel - {threading.get_ident()}:
        sleep(0.001)


def _in_child() -> None:
    """Only the thread that forked lives on. What the others began is as good as interrupted."""
    global _process
    _process += 1
    if _local.turn:
        _local.turn.process = _process
    table_lock._at_fork_reinit()
    _gate._at_fork_reinit()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_gate.release, after_in_child=_in_child)
