"""Unknowns, and the stages that their system goes through before its first term is read.

1. `_begin` finds terms the slow way until there is an engine, and returns what stopped it.
2. If that is a term off the grid, the system starts over on a finer one.
3. `precision.bounds` says how far each solution is determined.
4. Saved terms are adopted. From then on, `Progress` extends the solutions as they are read.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from relaxed.definitions import precision
from relaxed.definitions.progress import Guard, Progress
from relaxed.definitions.system import OffGridError, System
from relaxed.errors import DomainError, SeriesError
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Group, Lowering, Node
from relaxed.rings import Ring
from relaxed.streams.tasks import Task

EARLY_TERMS = 16
"""How many terms may be found before the first read, to learn the solution's poles and ramification."""

REGRIDS = 8
"""How often that may prove the grid too small."""


class Unknown(Node):
    """args: the equation's body, once defined; then perhaps a guide, a slower expression for the same series.

    data: (whether the equation is A = body rather than body = 0, the given pairs (exponent, coefficient)).
    """

    is_unknown = True
    label: object = None
    """What an error calls it."""
    _serials = itertools.count()

    def __init__(self, ring: Ring, args: tuple[Node, ...] = (), data: tuple[Any, ...] = ()) -> None:
        super().__init__(ring, args, data)
        self.serial = next(self._serials)

    def expand(self, context: Lowering) -> Task[Form]:
        assert self.group
        if self.group.solver is None:
            # In the order of declaration, whichever of them is read first.
            self.group.unknowns.sort(key=attrgetter("serial"))
            self.group.solver = Solver(self.group)
        solver: Solver = self.group.solver
        return solver.form(self)


class Solver:
    """Gives the unknowns of one system their forms."""

    def __init__(self, group: Group) -> None:
        self.group, self.progress = group, Progress(System(group))
        self._columns = {unknown: column for column, unknown in enumerate(group.unknowns)}
        self._bounds: Sequence[Exponent | None] = ()
        """The precision of each solution, once the system is prepared."""
        self._preparing = Guard()

    def form(self, unknown: Node) -> Task[Form]:
        """A user's function may ask for it while the system is being prepared. That fixes the grid."""
        if not self._bounds and not self._preparing.is_held:
            self._bounds = yield from self._preparing.holding(self._prepare())
        column, progress = self._columns[unknown], self.progress
        prec = self._bounds[column] if self._bounds else None
        return Form(progress.solutions[column], *progress.system.grid, prec)

    def _prepare(self) -> Task[Sequence[Exponent | None]]:
        for _ in range(REGRIDS):
            obstacle = yield from _begin(self.progress)
            if not isinstance(obstacle, OffGridError) or any(node.form for node in self._columns):
                bounds = precision.bounds(self.progress, obstacle)
                self.progress.resume()
                return bounds
            self.progress = Progress(System(self.group, self.progress.system.grid.holding(obstacle.exponent)))
        raise DomainError(
            "the exponents of the solution have no common denominator, or no lower bound; check the equation"
        )


def _begin(progress: Progress) -> Task[SeriesError | OffGridError | None]:
    """Seek the first engine, and return the error that stopped that. It is left for the read that meets it."""
    try:
        # A user's code is not called ahead of need, unless the precision depends on it.
        for _ in range(EARLY_TERMS if progress.system.pure else 1):
            if progress.engine is None:
                yield from progress.advance()
        if progress.system.truncated:
            yield from precision.settle(progress)
    except (SeriesError, OffGridError) as obstacle:
        return obstacle
    return None
