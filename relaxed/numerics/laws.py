"""A law of growth along a residue class, and how those of several classes make one."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpq

from relaxed.numerics.samples import Number


class Law(NamedTuple):
    """f[n] ~ amplitude turn^((n - residue) / period) n!^factorial exp(rate n) n^exponent, where |turn| = 1."""

    period: int
    residue: int
    amplitude: Number
    turn: Number
    factorial: Fraction | Number
    rate: Number
    exponent: Fraction | Number

    @property
    def order(self) -> list[Number]:
        """What decides which of two laws is the larger, in turn."""
        return [number(c).real for c in (self.factorial, self.rate, self.exponent)]

    def moved(self, offset: int) -> Law:
        """The law of the same terms, `offset` places later."""
        turns, residue = divmod(self.residue + offset, self.period)
        amplitude = self.amplitude * gmpy2.exp(-self.rate * offset) / self.turn**turns
        is_exact = isinstance(self.exponent, Fraction) and isinstance(self.factorial, Fraction)
        exponent, factorial = (c if is_exact else number(c) for c in (self.exponent, self.factorial))
        if self.factorial and offset:
            self = self._replace(exponent=exponent - factorial * offset)
        return self._replace(residue=residue, amplitude=amplitude)

    def growth_and_constant(self) -> tuple[Number, Number]:
        """With a real growth where there is one, and else the principal root."""
        unit = self.turn
        if unit != 1 and not (unit == -1 and self.period % 2):
            unit = gmpy2.exp(mpc(0, gmpy2.phase(mpc(unit)) / self.period))
        return gmpy2.exp(self.rate) * unit, self.amplitude / unit**self.residue


def number(c: Fraction | Number) -> Number:
    return gmpy2.mpfr(mpq(c)) if isinstance(c, Fraction) else c


def dominant(laws: Sequence[Law], tolerance: Number) -> list[Law]:
    """Those beside which the others vanish."""
    laws = list(laws)
    for k in range(3):
        top = max(law.order[k] for law in laws)
        laws = [law for law in laws if top - law.order[k] <= tolerance]
    return laws


def merged(laws: Sequence[Law], tolerance: Number) -> Law | None:
    """The one law that some classes of one period and order follow, by rising residue; None if there is none."""
    first, count = laws[0], len(laws)
    if count == 1:
        return first
    period = first.period // count
    if [law.residue for law in laws] != list(
        range(first.residue, first.period, period)
    ) or first.period % count:
        return None
    amplitudes = [*(law.amplitude for law in laws), first.amplitude * first.turn]
    turn = amplitudes[1] / amplitudes[0]
    turn /= abs(turn)
    gaps = [abs(after / before - turn) for before, after in pairwise(amplitudes)]
    gaps += [abs(law.turn - first.turn) + abs(number(law.exponent) - number(first.exponent)) for law in laws]
    return first._replace(period=period, turn=turn) if max(gaps) <= tolerance else None
