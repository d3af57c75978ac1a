"""The unfinished work in a checkpoint, until the job that goes on has come to the place for each piece."""

from __future__ import annotations

from collections import defaultdict
from io import BytesIO
from typing import Any

from relaxed.storage import container, runs
from relaxed.storage.disk import Path
from relaxed.streams.stream import Stream


class Leftovers:
    def __init__(self) -> None:
        self.batches: dict[str, bytes] = {}
        self.members: dict[str, Any] = {}
        self.streams: dict[str, list[dict[str, Any]]] = defaultdict(list)
        """The lines of each inner stream. Their ring is known only once the stream is there."""
        self.path: Path = ""

    def read(self, path: Path, known: int) -> None:
        """Batches for reads of at most `known` terms have served."""
        self.path = path
        with container.read(path) as (lines, _):
            for line in lines:
                if "stream" in line:
                    held = {"bytes": BytesIO(line["bytes"].read())} if "bytes" in line else {}
                    self.streams[line["stream"]].append(line | held)
                elif "members" in line:
                    self.members[line["members"]] = line["value"]
                elif "batch" in line and line["length"] > known:
                    self.batches[line["batch"]] = line["bytes"].read()

    def restore(self, name: str, stream: Stream) -> int:
        """Give a stream its terms, and return how many the file has."""
        count = 0
        with container.blaming(self.path):
            for line in self.streams.pop(name, ()):
                start, _, terms = runs.extended(stream.ring, None, line)
                if 0 <= start <= count:
                    stream.terms.extend(terms[len(stream.terms) - start :])
                    count = max(count, start + len(terms))
        return count
