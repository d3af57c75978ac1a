"""A checkpoint: a saved series, to which a job appends its new terms and its unfinished work."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from time import monotonic
from typing import Any

from relaxed.errors import DomainError, SeriesError
from relaxed.expressions import forms, reading
from relaxed.expressions.arithmetic import Sum
from relaxed.expressions.forms import Form
from relaxed.expressions.records import kept_nodes
from relaxed.power_series.type import Series
from relaxed.storage import container, disk, interior, runs
from relaxed.storage.disk import Path
from relaxed.storage.saving import Contents, contents, definition
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import run
from relaxed.streams.turns import turn

COMPARED_TERMS = 256
"""At least so many terms must agree, for a series that an earlier version built in another way to count as the same."""


class OtherSeriesError(DomainError):
    """A checkpoint belongs to another series."""


def _definition(f: Series) -> list[Any]:
    try:
        return definition(f, by_text=True)
    except DomainError:
        raise DomainError(
            "a series that calls a function, as an infinite sum or product does, cannot have a checkpoint; "
            "give it as text, to parse or to the command"
        ) from None


def resumed(f: Series, path: Path) -> Series:
    """f with the terms that an earlier run left in the file, if there is one."""
    wanted = _definition(f)
    if not os.path.exists(path):
        return f
    found = contents(path)
    if found.definition == wanted and not wanted[0].get("text"):
        return Series(found.root, f._name)
    if found.definition != wanted and not _is_rebuilt(f, found):
        raise OtherSeriesError(f"{os.fspath(path)} holds another series; name another file, or delete it")
    # The steps of an infinite sum depend on how it was read. So batches are found only by reading it so again.
    if found.definition == wanted and found.batch_length <= len((found.root.saved or (0, 1, ()))[2]):
        node = Sum(f.ring, (f._node,), (f.ring.one,))
        node.saved, node.text = found.root.saved, f._node.text
        return Series(node, f._name)
    return f


def _is_rebuilt(f: Series, found: Contents) -> bool:
    """Whether a file of format 1 holds only terms of f, which are then computed again, and goes on as f does."""
    if found.end.format != container.SAVED or found.root.ring != f.ring:
        return False
    shift, ram, terms = found.root.saved or (0, 1, ())
    reached, old = forms.exponent(shift + len(terms), ram), Series(found.root)
    with suppress(SeriesError):
        if f.prec == old.prec and f.agrees(old, forms.least(f.prec, COMPARED_TERMS) or 0):
            return f.terms(forms.least(f.prec, reached) or 0) == old.terms(forms.least(f.prec, reached) or 0)
    return False


class Checkpoint:
    """Writes a job's file, and is the journal of its lanes. Other jobs on the same series may write it too."""

    def __init__(self, f: Series, path: Path, interval: float) -> None:
        self.node, self.path, self.interval = f._node, path, interval
        self.form, self.definition = reading.form_of(f._node), _definition(f)
        self.header = [{**self.definition[0], "variable": f._name}, *self.definition[1:]]
        self.target = self.unfinished = 0
        """The length of the stretch under way, and of the one that an earlier run left unfinished."""
        self.batches: dict[bytes, bytes] = {}
        """Those of the earlier run."""
        self.unsaved: list[dict[str, Any]] = []
        self.ends: dict[Any, tuple[int, int]] = {}
        """Where the file's terms of each node and inner stream end, and their ramification."""
        self.end: container.End | None = None
        """None if the file must be written anew."""
        self.stamp: object = None
        self.has_batches, self.time = False, monotonic()
        disk.check_writable(path)
        with disk.exclusive(path):
            if os.path.exists(path):
                self._take_up(contents(path, with_terms=False))
            if self.end is None:
                self._rewrite()

    def _take_up(self, found: Contents) -> None:
        """Give the inner streams their terms, and keep the batches of the stretch that was under way."""
        self._note(found)
        if self.end is None:
            return
        with suppress(SeriesError), turn():
            run(reading.reach(self.node, self.form, min(interior.SAMPLE, len(self.form.stream.terms))))
        streams = self._interior()
        with container.read(self.path) as (lines, _), turn():
            self.node.enter()
            for line in lines:
                if stream := streams.get(line.get("stream")):
                    start, _, terms = runs.extended(stream.ring, None, line)
                    if start <= len(stream.terms):
                        stream.terms.extend(
                            terms[len(stream.terms) - start :] if start < len(stream.terms) else terms
                        )
                elif "batch" in line and line["length"] > len(self.form.stream.terms):
                    self.unfinished = found.batch_length
                    self.batches[bytes.fromhex(line["batch"])] = line["bytes"].read()

    def _note(self, found: Contents) -> None:
        is_own = found.end.format == container.CHECKPOINT and found.definition == self.definition
        self.end, self.ends = (found.end, found.ends) if is_own else (None, {})
        self.stamp, self.has_batches = disk.stamp(self.path), found.batch_length > 0

    def _interior(self) -> dict[str, Stream]:
        """But for the streams that a node's saved terms already stand for."""
        copies = set()
        for form in self._forms().values():
            copies.add(stream := form.stream)
            while delegate := stream.delegate():
                copies.add(stream := delegate[0])
        return {name: s for name, s in interior.interior(self.form.stream).items() if s not in copies}

    def _forms(self) -> dict[Any, Form]:
        if self.definition[0].get("text"):
            return {0: self.form}
        return {position: node.form for position, node in kept_nodes(self.node).items() if node.form}

    def _news(self, with_interior: bool) -> Iterator[Any]:
        """Lines for the terms that the file lacks."""
        inner = {name: Form(stream) for name, stream in self._interior().items()} if with_interior else {}
        for key, form in (self._forms() | inner).items():
            stream, (end, ram) = form.stream, self.ends.get(key, (form.shift, form.ram))
            if not stream.is_given and ram == form.ram and 0 <= end - form.shift < len(stream.terms):
                known = end, ram, stream.vector(end - form.shift, len(stream.terms))
                name = {"stream" if key in inner else "node": key}
                yield from (name | line for line in runs.lines(stream.ring, known, is_raw=True))
                self.ends[key] = form.shift + len(stream.terms), ram

    def _rewrite(self) -> None:
        self.ends, self.stamp = {}, None
        self.end = container.write(self.path, chain(self.header, self._news(False)), container.CHECKPOINT)
        self.stamp, self.has_batches = disk.stamp(self.path), False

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
            elif is_longest or self.unsaved:
                news = self._news(not is_finished) if is_longest else ()
                self.stamp = None  # If this is cut short, the file is looked at again.
                self.end = container.append(self.path, chain(news, self.unsaved), self.end)
                self.stamp, self.has_batches = disk.stamp(self.path), self.has_batches or bool(self.unsaved)
        self.unsaved, self.time = [], monotonic()

    def is_due(self, within: float = 0) -> bool:
        return monotonic() + within - self.time >= self.interval

    def first_stretch(self) -> int:
        """The length to ask for first, if that is the one for which there are batches; else 0."""
        return 0 if self.definition[0].get("text") else self.unfinished

    def begin(self, length: int) -> None:
        """A stretch starts, to this length."""
        self.target, self.unsaved = length, []
        if len(self.form.stream.terms) >= self.unfinished:
            self.batches = {}

    def get(self, key: bytes) -> bytes | None:
        return self.batches.get(key)

    def put(self, key: bytes, value: bytes) -> None:
        self.unsaved.append({"batch": key.hex(), "length": self.target, "bytes": value})
        if self.is_due():
            self.save()
