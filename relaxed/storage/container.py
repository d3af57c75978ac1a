"""The frame of a saved file: a line that names the format, lines of JSON, and a line with their SHA-256."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, BinaryIO

from relaxed.errors import DomainError, LimitError
from relaxed.rings.scalars import brief
from relaxed.storage.disk import Path, replacing

FORMAT = 1

_TITLE = b"relaxed series, format %d\n"
_TITLE_BYTES = 64


def _seal(digest: Any) -> bytes:
    return f"sha256 {digest.hexdigest()}\n".encode()


def write(path: Path, values: Iterable[Any]) -> None:
    """Whatever happens meanwhile, the path holds either its old contents or all the new ones."""
    digest = hashlib.sha256()
    lines = (json.dumps(value, separators=(",", ":")).encode() + b"\n" for value in values)
    with replacing(path) as file:
        for line in chain([_TITLE % FORMAT], lines):
            digest.update(line)
            file.write(line)
        file.write(_seal(digest))


@contextmanager
def read(path: Path) -> Iterator[Iterator[Any]]:
    """The values in a file whose checksum is right. A fault found in them is reported as that of the file."""
    name = os.fspath(path)
    with open(name, "rb") as file:
        _verify(file, name)
        file.seek(0)
        file.readline()
        try:
            yield (json.loads(line) for line in file if not line.startswith(b"sha256 "))
        except LimitError:
            raise
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, StopIteration) as error:
            raise DomainError(f"{name} is not a valid saved series: {brief(str(error))}") from error


def _verify(file: BinaryIO, name: str) -> None:
    title = re.match(rb"relaxed series, format ([0-9]+)\r?\n", file.read(_TITLE_BYTES))
    if not title:
        raise DomainError(f"{name} is not a saved series, or its start is damaged")
    if int(title[1]) > FORMAT:
        raise DomainError(
            f"{name} has format {int(title[1])}, and this version reads up to {FORMAT}; upgrade relaxed"
        )
    digest, last = hashlib.sha256(), b""
    file.seek(0)
    for line in file:
        digest.update(last)
        last = line.replace(b"\r\n", b"\n")
    if last != _seal(digest):
        raise DomainError(f"{name} fails its checksum: it is cut, damaged or edited")
