"""The order of each member of an infinite sum or product: a bound for it and for all that follow it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import Any

from relaxed.errors import DomainError, SeriesError
from relaxed.text.values.numbers import as_exponent

LOOKAHEAD = 8
"""How many later members bound the order of one, at the least."""

IRREGULAR_REACH = 8
"""With an exponent such as phi(k), member j is bounded by those up to this multiple of j."""

PATIENCE = 64
"""The order must grow within this many members."""

MAX_DESCENT = 256
"""How far past the window a falling order is followed."""

MAX_STALL = 1024
"""Past this many members, an order that is in doubt must have grown since an eighth of them."""


class Orders:
    """order(j) for j = 0, 1, ...: the least estimate from member j on, over a window and down any slope after it.

    The window reaches at least to member `horizon`. The library checks each member that it makes against its order,
    so a wrong estimate is an error. Unless `is_sure`, a member past the window may be lower, and is then missed.
    Past the horizon, a `formula` takes the place of the estimates if it gave those of the first window.
    """

    def __init__(
        self,
        estimate: Callable[[int], Any],
        formula: Callable[[int], Any] | None,
        reach: int,
        horizon: int,
        *,
        is_irregular: bool,
        is_sure: bool,
    ) -> None:
        self.horizon, self.is_sure = horizon, is_sure
        self.estimate, self.formula, self.reach = estimate, formula, LOOKAHEAD + reach
        self.factor = IRREGULAR_REACH if is_irregular else 1
        self.orders: dict[int, Any] = {}
        self.next = 0
        self.window: deque[tuple[int, Any]] = deque()
        """Members and their estimates, which increase."""
        self.seen, self.is_falling, self.last = 0, False, inf
        self.unknown: set[int] = set()

    def __call__(self, j: int) -> int | Fraction:
        while j not in self.orders:
            if self.formula is not None and self.orders and j > self.horizon:
                return as_exponent(self.formula(j))
            if self.orders and not 0 <= j - self.next <= PATIENCE:
                # A job that goes on from a checkpoint skips members, so the window starts anew.
                self.window, self.seen, self.is_falling, self.last, self.next = deque(), j, False, inf, j
            self.orders.setdefault(self.next, self._next(self.next))
            self.next += 1
        return as_exponent(self.orders[j])

    def grows(self) -> bool:
        self(0)
        span = self.reach + self.horizon
        return self.seen < span + MAX_DESCENT and any(
            self(j) > max(self(0), 0) for j in range(1, PATIENCE + span)
        )

    def _next(self, j: int) -> Any:
        previous = self.orders.get(j - 1)
        if not self.is_sure and j > MAX_STALL + self.horizon and previous == self.orders.get(j // 8, inf):
            raise DomainError(
                f"the powers of the variable do not grow within {j} members of a sum or product"
            )
        stop = max(self.factor * j, self.horizon) + self.reach
        while self.seen <= stop or (self.is_falling and self.seen < stop + MAX_DESCENT):
            self._look(self.seen)
            self.seen += 1
        while self.window and self.window[0][0] < j:
            self.window.popleft()
        if not self.window or j in self.unknown:  # The member is then made at once, and tells its own error.
            return min([0, *(order for _, order in self.window)]) if previous is None else previous
        return self.window[0][1] if previous is None else max(previous, self.window[0][1])

    def _look(self, j: int) -> None:
        try:
            order = self.estimate(j)
        except SeriesError:
            self.unknown.add(j)
            order = inf
        if self.formula is not None and j > self.horizon and (order == inf or order != self.formula(j)):
            self.formula = None
        self.is_falling, self.last = order < self.last < inf, order
        if order < inf:
            while self.window and self.window[-1][1] >= order:
                self.window.pop()
            self.window.append((j, order))
