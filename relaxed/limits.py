"""The documented limits. A request past one is refused before the work starts."""

from __future__ import annotations

from operator import index

from relaxed.errors import DomainError, LimitError

MAX_TERMS = 1 << 28
"""The most coefficients that one series stores, however much memory it may use."""

DEFAULT_BYTES = 1 << 32
"""The default limit on memory."""

MAX_BITS = 1 << 30
"""The largest single number that a power may produce. GMP aborts the process when it runs out of memory."""

SEARCH_TERMS = 512
"""How many coefficients a search for a non-zero term reads by default."""

MAX_DERIVATIVE = 1 << 16
"""The highest order of a derivative."""

LEAST_BYTES = 1 << 20

TERM_BYTES = 64
"""What a term of one word takes, with its share of the tables of a product."""

_bytes = DEFAULT_BYTES


def set_memory_limit(size: int | None) -> None:
    """Refuse a job that is expected to need more than `size` bytes. None is the default, 4 GiB."""
    global _bytes
    try:
        size = DEFAULT_BYTES if size is None else index(size)
    except TypeError:
        raise TypeError(f"the limit is a whole number of bytes, such as 16 * 2**30, not {size!r}") from None
    if size < LEAST_BYTES:
        raise DomainError(f"the limit is in bytes and at least 2**20; for {size} GiB write {size} * 2**30")
    _bytes = size


def byte_limit() -> int:
    """The most memory that a job may be expected to take."""
    return _bytes


def term_limit() -> int:
    """The most coefficients that one series stores."""
    return min(_bytes // TERM_BYTES, MAX_TERMS)


def too_large(problem: str, advice: str = "ask for fewer terms") -> LimitError:
    """The error for a job past the limit on memory."""
    limit = f"{_bytes / 2**30:.4g} GiB" if _bytes >> 30 else f"{_bytes / 2**20:.4g} MiB"
    return LimitError(
        f"{problem}, past the memory limit of {limit}; {advice}, or raise the limit with set_memory_limit "
        "(--memory for the command)"
    )
