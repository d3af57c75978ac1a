"""Streams that hold given terms, or that run code outside the kernel."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from relaxed.errors import IllFoundedError, SeriesError
from relaxed.rings import Element, Ring
from relaxed.streams.planning.planner import fill
from relaxed.streams.schedule import Leaf
from relaxed.streams.stream import Edge, Stream
from relaxed.streams.tasks import Task, done
from relaxed.streams.turns import current_turn


class Sparse(Leaf):
    """A polynomial, by its non-zero terms."""

    is_given = True

    def __init__(self, ring: Ring, support: dict[int, Element]) -> None:
        super().__init__(ring)
        self.support, self.degree = support, max(support, default=0)

    def extend(self, length: int) -> Task[None]:
        for index in sorted(self.support):
            if len(self.terms) <= index < length:
                self.pad(index)
                self.terms.append(self.support[index])
        self.pad(length)
        return done(None)


class Dense(Leaf):
    """A polynomial, by all its terms."""

    is_given = True

    def __init__(self, ring: Ring, terms: Sequence[Element]) -> None:
        super().__init__(ring)
        self.adopt(terms)
        self.degree = len(terms) - 1

    def extend(self, length: int) -> Task[None]:
        self.pad(length)
        return done(None)


class Prefix(Leaf):
    """The first `stop` terms of a stream, then zeros."""

    def __init__(self, ring: Ring, source: Stream, stop: int) -> None:
        super().__init__(ring)
        self.source, self.stop = source, stop
        self.edges = (Edge(source),)

    def extend(self, length: int) -> Task[None]:
        stop = min(length, self.stop)
        while len(self.terms) < stop:
            end = len(self.terms) + 1 if self.in_cycle else stop
            yield from fill(self.source, end)
            self.terms.extend(self.source.vector(len(self.terms), end))
        self.pad(length)


class Continued(Leaf):
    """The terms of a stream, of which the first were found in an earlier life."""

    def __init__(self, source: Stream, terms: Sequence[Element]) -> None:
        super().__init__(source.ring)
        self.source = source
        self.restore(terms)

    def extend(self, length: int) -> Task[None]:
        yield from fill(self.source, length)
        self.terms.extend(self.source.vector(min(len(self.terms), length), length))

    def delegate(self) -> tuple[Stream, int]:
        return self.source, 0


class Computed(Leaf):
    """A stream with a Python rule for each term, which may read any stream, this one included.

    A term that turns out to need itself is an `IllFoundedError`.
    """

    _busy: object = None

    def term(self, n: int) -> Task[Element]:
        """Term n. The edges' sources are known far enough."""
        raise NotImplementedError

    def extend(self, length: int) -> Task[None]:
        if not self.in_cycle:
            yield from self.fetch(length)
        while (n := len(self.terms)) < length:
            if self._busy is current_turn():
                raise IllFoundedError(
                    f"term {n} of a series is needed to compute itself; a function may read earlier terms only",
                    n,
                )
            # Not `finally`, which an interrupt could cut short.
            try:
                self._busy = current_turn()
                if self.in_cycle:
                    yield from self.fetch(n + 1)
                term = yield from self.term(n)
                # A user's function may have waited for another thread, which needed this term too.
                if len(self.terms) == n:
                    self.terms.append(term)
                self._busy = None
            except BaseException:
                self._busy = None
                raise

    def fetch(self, length: int) -> Task[None]:
        for edge in self.edges:
            yield from fill(edge.source, edge.reach(length))


class Mapped(Computed):
    """function(n, source[n])."""

    is_resumable = True

    def __init__(self, ring: Ring, source: Stream, function: Callable[[int, Element], Element]) -> None:
        super().__init__(ring)
        self.source, self.function = source, function
        self.edges = (Edge(source),)

    def term(self, n: int) -> Task[Element]:
        return done(self.function(n, self.source.terms[n]))


class Converted(Mapped):
    """A stream carried to another ring by the natural map."""


class FromFunction(Computed):
    """A user's function of n."""

    is_resumable = True

    def __init__(self, ring: Ring, function: Callable[[int], object]) -> None:
        super().__init__(ring)
        self.function = function

    def term(self, n: int) -> Task[Element]:
        return done(self.ring(self.function(n)))


class Supply:
    """A user's iterator with the values drawn from it, which must be copied or pickled together."""

    def __init__(self, iterator: Iterator[object]) -> None:
        self.iterator = iterator
        self.drawn: list[object] = []
        self.exhausted = False
        self.failure: tuple[int, BaseException] | None = None

    def __call__(self, n: int) -> object:
        while len(self.drawn) <= n and not self.exhausted:
            self._draw(len(self.drawn))
        return self.drawn[n] if n < len(self.drawn) else 0

    def _draw(self, n: int) -> None:
        try:
            # One call, so that no interrupt falls between drawing a value and keeping it.
            self.drawn.extend(islice(self.iterator, 1))
        except BaseException as error:
            traceback = error.__traceback__
            if isinstance(error, Exception) or (traceback and traceback.tb_next):
                self.failure = n, error
            raise
        if len(self.drawn) > n:
            return
        # A generator that has raised looks exhausted, and zeros from there on would be wrong terms.
        if self.failure and self.failure[0] == n:
            raise SeriesError(
                f"the iterator raised {self.failure[1]!r} at term {n} and cannot go on; "
                "build the series anew, or from a function of n, which can be asked again",
                n,
            ) from self.failure[1]
        self.exhausted = True
