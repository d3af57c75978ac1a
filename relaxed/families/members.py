"""A user's family of series, one for each k: calling it, and the order in which its members come in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from relaxed.errors import DomainError, LimitError
from relaxed.expressions import sources
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.power_series.operands import as_exponent, shared_name
from relaxed.power_series.tracing import carried, meet, meet_scalar
from relaxed.power_series.type import Series
from relaxed.rings import Ring, is_scalar

MAX_STALL = 1 << 14
"""The order must grow by 1 in this many members."""


Entry: TypeAlias = tuple[int, Exponent, int]
"""An index k, its order, and the highest k so far."""


class _Negative(int):
    """A negative index. As an exponent it gives an exact number, where Python makes (-1)**k a float."""

    def __rpow__(self, base: Any, modulus: Any = None) -> Any:
        if type(base) is not int or modulus is not None:
            return NotImplemented
        return base ** -int(self) if abs(base) == 1 else Fraction(base) ** int(self)


class Family:
    """A function of k, called once for each k. `label` names it in an error, as in "term"."""

    def __init__(self, function: Callable[[int], Any], label: str) -> None:
        if not callable(function) or isinstance(function, Series):
            raise TypeError(
                f"`{label}` is a function of k, such as lambda k: {'k * k' if label == 'order' else 'x**k'}"
            )
        self.function, self.label = function, label
        self.values: dict[int, Any] = {}

    def __call__(self, k: int) -> Any:
        if k not in self.values:
            self.values[k] = self.function(k if k >= 0 else _Negative(k))
        return self.values[k]

    def __getstate__(self) -> dict[str, Any]:
        """The members may lead back to the series that is being pickled, and can be made again."""
        return {**vars(self), "values": {}}

    def node(self, k: int, ring: Ring, name: str | None) -> Node:
        """Member k over a ring."""
        value = self(k)
        if type(value) is Series and value._node.ring is ring and value._name == name:
            return value._node
        try:
            needed = ring_of([value], ring)
        except TypeError as error:
            raise TypeError(f"{self.label}({k}): {error}") from None
        if needed != ring:
            raise TypeError(
                f"{self.label}({k}) is over {needed}, but the first ones are over {ring}; pass ring="
            )
        if not isinstance(value, Series):
            return sources.constant(ring, ring(value))
        shared_name(name, value._name)
        return carried(value._node, ring)


def ring_of(values: Sequence[Any], ring: Ring) -> Ring:
    """Where a ring meets some series and scalars."""
    for value in sorted(values, key=is_scalar):
        ring = meet(ring, value.ring) if isinstance(value, Series) else meet_scalar(ring, value)
    return ring


class Plan:
    """The indices k from `start` on, or all integers if it is None, by the order that is promised for each."""

    def __init__(self, family: Family, order: Family | None, start: int | None) -> None:
        self.family, self.order, self.start = family, order, start
        self._entries: dict[int, Entry] = {}

    def __getitem__(self, i: int) -> tuple[int, Exponent]:
        """The i-th index and its order."""
        return (self._entries.get(i) or self.entry(i))[:2]

    def entry(self, i: int) -> Entry:
        """Each follows from the one before."""
        if self.order is None and self.start is not None:
            return self.start + i, self.start + i, self.start + i
        entries, known = self._entries, i
        while known >= 0 and known not in entries:
            known -= 1
        for j in range(known + 1, i + 1):
            entries[j] = self._next(j)
        return entries[i]

    def skip_to(self, i: int, entry: Entry) -> None:
        """Take an entry from an earlier run, so that those before it are not needed."""
        self._entries.setdefault(i, entry)

    def _next(self, i: int) -> Entry:
        _, previous, highest = self._entries[i - 1] if i else (0, 0, (self.start or 0) - 1)
        k, order = highest + 1, self._order_of(highest + 1, 1 if highest >= (self.start or 0) else 0)
        lowest = highest - i
        if self.start is None and (other := self._order_of(lowest, -1 if lowest < -1 else 0)) < order:
            k, order = lowest, other
        if (early := self._entries.get(i - MAX_STALL)) and order < early[1] + 1:
            raise LimitError(f"order(k) is only {order} at k = {k}; it must grow by 1 in {MAX_STALL} steps")
        # After a skip, an order that rests on a look ahead may come out lower than the one already relied on.
        return k, max(order, previous) if previous > 0 else order, max(k, highest)

    def _order_of(self, k: int, step: int) -> Exponent:
        """`step` leads to k from the index before it, or is 0. Only a positive order may not fall."""
        if self.order is None:
            return abs(k)
        before, order = as_exponent(self.order(k - step)), as_exponent(self.order(k))
        if before > 0 and order < before:
            raise DomainError(f"order({k}) is below order({k - step}); give a bound that never decreases")
        return order


class Promise(NamedTuple):
    """What is checked of a member: that, less `constant`, it has no term below x^bound."""

    label: str
    bound: Exponent
    constant: int = 0
    reason: str = ""
    """How an error goes on after "but"."""

    @staticmethod
    def of(family: Family, k: int, order: Exponent) -> Promise:
        is_factor = family.label == "factor"
        reason = f"must be O(x^{order}) at k = {k}; pass an order= that holds"
        return Promise(f"{family.label}({k}){' - 1' * is_factor}", order, is_factor, reason)
