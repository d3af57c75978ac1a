"""What the planner asks of a way to get terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, ClassVar

from relaxed.rings import Element
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task


@dataclass(frozen=True, eq=False)
class Request:
    """Some terms of a stream, all past the known ones."""

    stream: Stream
    indices: range
    is_pick: bool
    """False if they follow on from the known terms, and will be added to them."""
    node: Any = None
    """The expression whose form holds the stream, if a reader asks and it calls no code of a user's."""
    notes: dict[str, Any] = field(default_factory=dict)
    """What one way has worked out about it, for the others."""

    @property
    def length(self) -> int:
        return self.indices[-1] + 1


class Way:
    """A way to get terms. Each stream has its own instance, which may remember things about it.

    It changes no value and no error: it gives a term only if the direct way would reach it and give the same.
    """

    needs_node: ClassVar[bool] = False

    def cost(self, request: Request) -> Task[float | None]:
        """Roughly the nanoseconds that `run` would take, or None if this way does not apply. It must be quick."""
        raise NotImplementedError

    def run(self, request: Request, budget: float) -> Task[list[Element] | None]:
        """The terms. Or None, if on a closer look it cannot vouch for them or beat the next way's `budget`."""
        raise NotImplementedError
