"""A checkpoint: a saved series, to which a job appends its new terms and its unfinished work."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from time import monotonic
from typing import Any

from relaxed.expressions import forms, reading
from relaxed.expressions.forms import Form
from relaxed.expressions.records import kept_nodes
from relaxed.power_series.type import Series
from relaxed.storage import container, disk, runs
from relaxed.storage.disk import Path
from relaxed.storage.identity import OtherSeriesError, job_definition
from relaxed.storage.interior import Interior
from relaxed.storage.leftovers import Leftovers
from relaxed.storage.saving import Contents, contents
from relaxed.streams.journal import Journal
from relaxed.streams.planning.survey import Survey
from relaxed.streams.stream import Stream
from relaxed.streams.turns import turn


class Checkpoint(Journal):
    """Writes a job's file, and gives the work what an earlier run left there. Other jobs may write it too."""

    is_kept = True

    def __init__(self, f: Series, path: Path, interval: float) -> None:
        self.node, self.path, self.interval = f._node, path, interval
        self.form, self.definition = reading.form_of(f._node), job_definition(f)
        self.header = [{**self.definition[0], "variable": f._name}, *self.definition[1:]]
        self.interior, self.earlier = Interior(self.form.stream), Leftovers()
        self.target = self.unfinished = 0
        """The length of the stretch under way, and of the one that an earlier run left unfinished."""
        self.first_stretch = 0
        """The length to ask for first, or 0 for any."""
        self.batches: list[dict[str, Any]] = []
        self.members: dict[str, Callable[[], Any]] = {}
        self.needed: set[Stream] = set()
        self.goals: dict[Stream, int] = {}
        """What the work has handed in, or asked to have kept, since the last write."""
        self.ends: dict[Any, tuple[int, int]] = {}
        """Where the file's terms of each node and inner stream end, and their ramification."""
        self.end: container.End | None = None
        """None if the file must be written anew."""
        self.stamp: object = None
        self.has_batches, self.time = False, monotonic()
        disk.check_writable(path)
        with turn(), disk.exclusive(path):
            self.node.enter()
            if os.path.exists(path):
                self._take_up(contents(path, with_terms=False))
            if self.end is None:
                self._rewrite()

    def _take_up(self, found: Contents) -> None:
        self._note(found)
        if self.end is not None:
            known = len(self.form.stream.terms)
            self.unfinished = found.batch_length if found.batch_length > known else 0
            self.earlier.read(self.path, known)
            if self.unfinished and found.is_replayed:
                self.earlier.streams.clear()
            else:
                self.first_stretch = self.unfinished
            self.restore()

    def _note(self, found: Contents) -> None:
        is_own = found.end.format == container.CHECKPOINT and found.definition == self.definition
        self.end, self.ends = (found.end, dict(found.ends)) if is_own else (None, {})
        self.stamp, self.has_batches = disk.stamp(self.path), found.batch_length > 0

    def _forms(self) -> dict[Any, Form]:
        if self.definition[0].get("text"):
            return {0: self.form}
        return {position: node.form for position, node in kept_nodes(self.node).items() if node.form}

    def _inner_forms(self) -> dict[Any, Form]:
        """The outer steps, and those of members that the work needs; but for copies of a node's terms."""
        self.interior.look()
        wanted = self.needed | self.interior.outer.keys()
        for stream, length in self.goals.items():
            if len(stream.terms) < length:
                survey = Survey(stream, length)
                wanted |= survey.lengths.keys() - survey.computed.keys()
        for form in self._forms().values():
            wanted.discard(stream := form.stream)
            while delegate := stream.delegate():
                wanted.discard(stream := delegate[0])
        names = {step: name for name, step in self.interior.steps() if step in wanted}
        return {name: Form(step) for step, name in names.items()}

    def _news(self, inner: dict[Any, Form]) -> Iterator[Any]:
        """Lines for the terms that the file lacks."""
        for key, form in (self._forms() | inner).items():
            stream, (end, ram) = form.stream, self.ends.get(key, (form.shift, form.ram))
            if not stream.is_given and ram == form.ram and 0 <= end - form.shift < len(stream.terms):
                known = end, ram, stream.vector(end - form.shift, len(stream.terms))
                name = {"stream" if key in inner else "node": key}
                yield from (name | line for line in runs.lines(stream.ring, known, is_raw=True))
                self.ends[key] = form.shift + len(stream.terms), ram

    def _work(self) -> Iterator[Any]:
        """The same, with all that an unfinished job needs to go on."""
        yield from self._news(self._inner_forms())
        yield from ({"members": key, "value": make()} for key, make in self.members.items())
        # Nested sums share steps in the order of their coming, so only the same stretches lead to the same lift.
        replay = {"replay": True} if self.definition[0].get("text") and self.interior.is_nested() else {}
        yield from (batch | replay for batch in self.batches)
        if self.target and not self.batches:  # An empty batch tells the next run which stretch to take up.
            yield {"batch": "", "length": self.target, "bytes": b""}

    def _rewrite(self) -> None:
        self.ends, self.stamp = {}, None
        self.end = container.write(self.path, chain(self.header, self._news({})), container.CHECKPOINT)
        self.stamp, self.has_batches = disk.stamp(self.path), False

    def _append(self, lines: Iterator[Any]) -> None:
        assert self.end
        self.stamp = None  # If this is cut short, the file is looked at again.
        self.end = container.append(self.path, lines, self.end)
        self.stamp, self.has_batches = disk.stamp(self.path), self.has_batches or self.target > 0

    def save(self, is_finished: bool = False) -> None:
        """Append what is new. A finished job drops the batches, unless a longer one shares the file."""
        with turn(), disk.exclusive(self.path):
            self.node.enter()
            if disk.stamp(self.path) is None:
                self._rewrite()
            elif disk.stamp(self.path) != self.stamp:
                self._note(contents(self.path, with_terms=False))
            if self.end is None:
                raise OtherSeriesError(
                    f"another series was written to {os.fspath(self.path)}; name another file"
                )
            end, ram = self.ends.get(self.definition[0]["root"], (self.form.shift, self.form.ram))
            is_longest = self.form.count(forms.exponent(end, ram)) < len(self.form.stream.terms)
            if is_longest and (
                ram != self.form.ram or end < self.form.shift or (is_finished and self.has_batches)
            ):
                self._rewrite()
            elif is_longest or self.target:
                self._append(self._news({}) if is_finished else self._work())
        self.batches, self.members, self.needed, self.goals, self.time = [], {}, set(), {}, monotonic()

    def is_due(self, within: float = 0) -> bool:
        return monotonic() + within - self.time >= self.interval

    def begin(self, length: int) -> None:
        """A stretch starts, to this length; or with 0, it is over."""
        self.target, self.batches, self.goals = length, [], {}
        if length:
            self.needed = set()
            self.interior.look()
        if len(self.form.stream.terms) >= self.unfinished:
            self.earlier.batches = {}

    def get(self, key: bytes) -> bytes | None:
        return self.earlier.batches.get(key.hex())

    def put(self, key: bytes, value: bytes) -> None:
        self.batches.append({"batch": key.hex(), "length": self.target, "bytes": value})
        self._save_if_due()

    def get_members(self, total: Stream, first: int) -> Any:
        return self.earlier.members.pop(f"{self.interior.outer.get(total)} {first}", None)

    def put_members(self, total: Stream, first: int, make: Callable[[], Any]) -> None:
        if name := self.interior.outer.get(total):
            self.members[f"{name} {first}"] = make
            self._save_if_due()

    def keep(self, streams: Iterable[Stream]) -> None:
        self.needed.update(streams)

    def pause(self, stream: Stream, length: int) -> None:
        self.goals[stream] = length
        self._save_if_due()

    def _save_if_due(self) -> None:
        if self.is_due():
            self.save()

    def restore(self) -> None:
        if self.earlier.streams:
            for name, step in self.interior.steps():
                if count := self.earlier.restore(name, step):
                    self.ends[name] = count, 1
