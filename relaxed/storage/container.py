"""The frame of a saved file: a line that names the format, and sections of JSON lines, each sealed by its SHA-256.

Format 1 has one section. In format 2 more may be appended, and a line may have raw bytes attached.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

from relaxed.errors import DomainError, LimitError
from relaxed.rings.scalars import brief
from relaxed.storage.disk import Path, replacing

SAVED, CHECKPOINT = 1, 2
"""The formats."""

_TITLE = b"relaxed series, format %d\n"
_TITLE_BYTES = 64
_ATTACHED = re.compile(rb"bytes ([0-9]{1,18}) ([0-9a-f]{8})\n")
_SEAL = b"sha256 "


class End(NamedTuple):
    """Where the last whole section of a file ends, and its seal, from which the next one's digest starts."""

    format: int
    offset: int
    seal: bytes


class Attachment(NamedTuple):
    """The raw bytes of a value, which are read only if they are wanted."""

    file: BinaryIO
    offset: int
    size: int
    checksum: int

    def read(self) -> bytes:
        position = self.file.tell()
        self.file.seek(self.offset)
        data = self.file.read(self.size)
        self.file.seek(position)
        if zlib.crc32(data) != self.checksum:
            raise ValueError("some of its bytes are damaged")
        return data


def _seal(digest: Any) -> bytes:
    return b"%s%s\n" % (_SEAL, digest.hexdigest().encode())


def _write_lines(file: BinaryIO, values: Iterable[Any], digest: Any) -> bytes:
    """Write a section but for its seal, and return that. A value's "bytes" go before it, outside the digest."""
    for value in values:
        if isinstance(value, dict) and "bytes" in value:
            value = dict(value)
            data = memoryview(value.pop("bytes")).cast("B")
            digest.update(line := b"bytes %d %08x\n" % (len(data), zlib.crc32(data)))
            file.writelines((line, data))
        digest.update(line := json.dumps(value, separators=(",", ":")).encode() + b"\n")
        file.write(line)
    return _seal(digest)


def write(path: Path, values: Iterable[Any], format: int = SAVED) -> End:
    """Whatever happens meanwhile, the path holds either its old contents or all the new ones."""
    with replacing(path) as file:
        file.write(title := _TITLE % format)
        file.write(seal := _write_lines(file, values, hashlib.sha256(title)))
        return End(format, file.tell(), seal)


def append(path: Path, values: Iterable[Any], end: End) -> End:
    """Add a section. It is on the disk before its seal is, so one that a crash cuts short has none."""
    with open(path, "r+b") as file:
        file.truncate(end.offset)
        file.seek(end.offset)
        seal = _write_lines(file, values, hashlib.sha256(end.seal))
        for piece in b"", seal:
            file.write(piece)
            file.flush()
            os.fsync(file.fileno())
        return End(end.format, file.tell(), seal)


@contextmanager
def read(path: Path) -> Iterator[tuple[Iterator[Any], End]]:
    """The values in a file whose checksums are right."""
    with open(path, "rb") as file:
        end = _verify(file, os.fspath(path))
        with blaming(path):
            yield _values(file, end), end


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Report a fault that is found in some values as that of their file."""
    try:
        yield
    except LimitError:
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, StopIteration) as error:
        raise DomainError(f"{os.fspath(path)} is not a valid saved series: {brief(str(error))}") from error


def _lines(file: BinaryIO, format: int) -> Iterator[tuple[bytes, Attachment | None]]:
    size = os.fstat(file.fileno()).st_size
    file.seek(0)
    for line in file:
        if file.tell() > size:
            return  # A job is appending to it.
        attachment = None
        if format == CHECKPOINT and (match := _ATTACHED.fullmatch(line)):
            attachment = Attachment(file, file.tell(), int(match[1]), int(match[2], 16))
            file.seek(min(attachment.offset + attachment.size, size))
        yield line[:-2] + b"\n" if line.endswith(b"\r\n") else line, attachment


def _values(file: BinaryIO, end: End) -> Iterator[Any]:
    lines, attached = _lines(file, end.format), None
    next(lines)
    for line, attachment in lines:
        if file.tell() >= end.offset:
            return
        if not attachment and not line.startswith(_SEAL):
            yield {**json.loads(line), "bytes": attached} if attached else json.loads(line)
        attached = attachment


def _verify(file: BinaryIO, name: str) -> End:
    title = re.match(rb"relaxed series, format ([0-9]+)\r?\n", file.read(_TITLE_BYTES))
    if not title:
        raise DomainError(f"{name} is not a saved series, or its start is damaged")
    if (format := int(title[1])) > CHECKPOINT:
        raise DomainError(
            f"{name} has format {format}, and this version reads up to {CHECKPOINT}; upgrade relaxed"
        )
    digest, end = hashlib.sha256(), None
    for line, _ in _lines(file, format):
        is_seal = line.startswith(_SEAL) and line.endswith(b"\n")
        if (is_seal and line != _seal(digest)) or (end and format != CHECKPOINT):
            end = None
            break
        if is_seal:
            digest, end = hashlib.sha256(), End(format, file.tell(), line)
        digest.update(line)
    if end is None:
        raise DomainError(f"{name} fails its checksum: it is cut, damaged or edited")
    return end
