"""Far terms over ZZ and QQ, by binary splitting."""

from __future__ import annotations

from collections.abc import Sequence
from math import log2

from gmpy2 import mpq, mpz

from relaxed.limits import term_limit
from relaxed.relations.terms.stepping import Stepping
from relaxed.rings import Element, Ring
from relaxed.rings.linear.splitting import InexactError, Splitting, State
from relaxed.rings.rationals import clear_denominators

CHECKING = 4
"""Proving every term on the way an integer takes this many times as long."""

MAX_WORK = 1 << 36
"""The most bits in all the steps' matrices together."""


def cost(stepping: Stepping, start: int, indices: range) -> float | None:
    order, length = stepping.order, indices[-1] + 1
    steps = (length - start) / stepping.stride * min(len(indices), stepping.stride)
    step = stepping.degree * log2(length + 1) + max(w.height_bits() for w in stepping.weights)
    if length > term_limit() or order**2 * steps * step > MAX_WORK:
        return None
    product = steps * step * (1 + order**3 / 4) * log2(length + 1) ** 3 / 300
    return float(3e5 + 4e4 * order**2 + product + len(indices) * (2e4 + order * length * step / 20))


class ExactTerms:
    """It goes on from the last far term of each class of indices, so a neighbour of one is cheap."""

    def __init__(self, stepping: Stepping) -> None:
        self.stepping = stepping
        self._classes: dict[tuple[int, bool], tuple[Splitting, State]] = {}

    def _state(
        self, head: Sequence[Element], index: int, is_checked: bool
    ) -> tuple[Sequence[Element], Element]:
        """The numerators of the terms of a class, from an index backward, and their denominator."""
        stepping, (m, residue) = self.stepping, divmod(index, self.stepping.stride)
        first, values = stepping.before(head, residue, len(head))
        if not any(values):
            return [0], 1
        splitting, state = self._classes.get((residue, is_checked)) or (
            Splitting(stepping.of_class(residue)),
            None,
        )
        if state is None or not first <= state.stop <= m + stepping.order:
            numerators, denominator = clear_denominators(values)
            state = State(first, list(map(int, numerators)), int(denominator))
        if state.stop <= m:
            try:
                state = splitting.advance(state, m + 1, is_checked)
            except InexactError as error:
                raise InexactError(residue + error.index * stepping.stride) from None
        self._classes[residue, is_checked] = splitting, state
        return state.values[state.stop - 1 - m :], state.denominator

    def term(self, ring: Ring, head: Sequence[Element], index: int, is_checked: bool) -> Element:
        """The term at an index past `head`, with no singular index between."""
        values, denominator = self._state(head, index, is_checked)
        top = mpz(int(values[0]))
        return ring(top if denominator == 1 else mpq(top, int(denominator)))

    def check(self, head: Sequence[Element], length: int) -> None:
        """Raise `InexactError` unless all terms from `head` to `length` are integers."""
        for index in range(max(len(head), length - self.stepping.stride), length):
            self._state(head, index, True)
