"""The stream: the terms of a power series that are known so far, and a way to get more."""

from __future__ import annotations

import itertools
import sys
from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpz

from relaxed import kernel
from relaxed.limits import term_limit, too_large
from relaxed.rings import Element, Ring, Zmod
from relaxed.rings.scalars import brief
from relaxed.streams import turns
from relaxed.streams.tasks import Task

_serials = itertools.count()


class Edge(NamedTuple):
    """Term n of a stream reads `source` no further than index (n - offset) // stride."""

    source: Stream
    offset: int = 0
    stride: int = 1

    def reach(self, length: int) -> int:
        """How many terms of the source the first `length` terms need."""
        return (length - 1 - self.offset) // self.stride + 1


class Stream:
    """A power series with exponents 0, 1, 2, ... Its terms are computed in order, once, and kept."""

    edges: Sequence[Edge] = ()

    is_given = False
    """Whether it holds all its terms from the start, so that extending it runs no other code and cannot fail."""

    is_family = False
    """Whether it is an infinite sum, product or fraction."""

    is_resumable = False
    """Whether its rule can start at any term, so that it may be given the first ones."""

    degree = sys.maxsize
    """Past this index, all terms are known to vanish."""

    powers_of: Sequence[tuple[Stream, int]] = ()
    """Older streams and exponents, if its rule is known to give the product of those powers."""

    ledger: Any = None
    """The planner's own. A weak table would run code as streams die, where a Ctrl-C is lost."""

    growth: tuple[float, float] | None = None
    """What `sizes` has made of its first terms."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.native = (
            kernel.available and isinstance(ring, Zmod) and ring.characteristic <= kernel.MAX_MODULUS
        )
        """Whether the kernel holds its terms and runs its steps."""
        self.terms: Any = kernel.Terms(ring.characteristic) if self.native else []
        self.serial = next(_serials)
        self.domain = turns.own_domain()

    def require(self, length: int) -> Task[None]:
        """See to it that the first `length` terms are known."""
        if len(self.terms) < length:
            turns.enter(self.domain)
            if len(self.terms) < length:
                check_length(length)
                yield self.extend(length)

    def extend(self, length: int) -> Task[None]:
        """Compute terms up to `length`, which is more than are known. An error leaves the known ones intact."""
        raise NotImplementedError

    def delegate(self) -> tuple[Stream, int] | None:
        """Another stream and a count, if this one is that many zeros and then that stream, while that succeeds."""
        return None

    def unrolled(self, length: int) -> Stream | None:
        """For an infinite sum, product or fraction: steps that give its first terms, if their members are in."""
        return None

    def behind(self) -> Sequence[Stream]:
        """The streams that it takes its terms from, other than along edges."""
        return [delegate[0]] if (delegate := self.delegate()) else []

    def vector(self, start: int, stop: int, room: Callable[[int], Any] | None = None) -> Sequence[Element]:
        """A run of known terms, with no object per term where they are words. Those go into `room(count)`, if any."""
        run: Sequence[Element]
        if not self._has_words():
            run = self.terms[start:stop]
        elif room is None or start:
            run = self.terms.words(start, stop)
        else:
            buffer: Sequence[Element] = room(stop)
            self.terms.write(run := buffer)
        return run

    def pad(self, length: int) -> None:
        """Append zeros up to `length`."""
        count = length - len(self.terms)
        self.terms.extend((array("Q", [0]) if self._has_words() else [self.ring.zero]) * count)

    def restore(self, terms: Sequence[Element]) -> None:
        """Adopt the first terms from an earlier computation."""
        self.terms.extend(terms[len(self.terms) :])

    def adopt(self, terms: Sequence[Element]) -> None:
        """Start a new stream with a vector that never changes. Words are not copied."""
        if self._has_words():
            self.terms = kernel.Terms(self.ring.characteristic, terms)
        else:
            self.terms.extend(terms)

    def _has_words(self) -> bool:
        return self.native and self.ring.word_modulus is not None


def check_length(length: int) -> None:
    if length > term_limit():
        raise too_large(f"this needs {brief(str(mpz(length)))} terms of a series, where {term_limit()} fit")
