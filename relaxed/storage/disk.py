"""Writing files so that a crash, a second job or a prying neighbour does no harm."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO, TypeAlias

from relaxed.errors import DomainError

Path: TypeAlias = str | os.PathLike[str]

DRAFT_STEM = 32
"""So many characters of a file's name start that of its draft, which must fit wherever the file's does."""


@contextmanager
def _draft(path: Path) -> Iterator[tuple[BinaryIO, str]]:
    """A new file beside the target, with its permissions, and the target's real path. Unless moved, it is deleted."""
    target = os.path.realpath(os.fsdecode(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise DomainError(f"{os.fspath(path)} is not a regular file, so a series cannot be saved there")
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f"{name[:DRAFT_STEM]}.{os.urandom(4).hex()}.part")
    old = os.stat(target) if os.path.exists(target) else None
    try:
        with open(draft, "xb", opener=lambda p, flags: os.open(p, flags, 0o600 if old else 0o666)) as file:
            if old:
                with suppress(OSError, AttributeError):  # Not every user or system can give a file away.
                    os.chown(draft, -1, old.st_gid)
                    os.chown(draft, old.st_uid, -1)
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            yield file, target
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of the target, all at once, when the block ends well."""
    with _draft(path) as (file, target):
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()
        os.replace(file.name, target)
    with suppress(OSError), _folder(path) as folder:  # Not every system can sync a folder.
        os.fsync(folder)


def check_writable(path: Path) -> None:
    """Raise now what `replacing` would raise later."""
    with _draft(path):
        pass


@contextmanager
def _folder(path: Path) -> Iterator[int]:
    descriptor = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Keep other jobs from the file, where the system has locks. The lock is the folder's, which outlives a rename."""
    with ExitStack() as held:
        with suppress(ImportError, OSError):
            import fcntl  # noqa: PLC0415

            folder = held.enter_context(_folder(path))
            fcntl.flock(folder, fcntl.LOCK_EX)
            held.callback(fcntl.flock, folder, fcntl.LOCK_UN)  # A forked child may hold the descriptor too.
        yield


def stamp(path: Path) -> tuple[int, int, int] | None:
    """What changes whenever the file does; None if there is no file."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
