"""Finding entries of the OEIS in a user's folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from itertools import product

from relaxed.cli.files import read_text
from relaxed.text.entries import Entry, read_entries
from relaxed.text.places import InputError

_ENDINGS = (".seq", ".txt", "")


class Folder:
    """The entries of the OEIS in a folder, by number: in A000108.seq or .txt, there or in A000/ or seq/A000/."""

    def __init__(self, path: str | None, encoding: str | None = None, known: Sequence[Entry] = ()) -> None:
        if path is not None and not os.path.isdir(path):
            raise InputError(f"--entries takes a folder, and {path} is none")
        self.path, self.encoding = path, encoding
        self.entries = {entry.name: entry for entry in known}

    def __call__(self, name: str) -> Entry:
        if name not in self.entries:
            if self.path is None:
                raise InputError(
                    f"the terms of {name} are not known; give a folder of entries with --entries"
                )
            for folder, stem, ending in product(
                ("", name[:4], f"seq/{name[:4]}"), (name, name.lower()), _ENDINGS
            ):
                if os.path.isfile(path := os.path.join(self.path, folder, stem + ending)):
                    self.entries[name] = next(read_entries(read_text(path, self.encoding)))
                    break
            else:
                raise InputError(f"{self.path} has no file {name}.seq or {name}.txt")
        return self.entries[name]
