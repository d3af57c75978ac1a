"""The terms of a series along residue classes: their signs, their smoothness, and the law that each follows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import gcd, log2
from operator import sub

import gmpy2
from gmpy2 import mpc, mpfr

from relaxed.numerics.extrapolation import Fit, extrapolations
from relaxed.numerics.laws import Law
from relaxed.numerics.samples import Number, floated, working

MAX_CLASSES = 24
"""The most classes that are tried, beyond those that the zeros of the terms show."""

FEWEST = 8
"""No fewer terms are fitted."""

SMOOTHNESS = 8
ROUGH_BITS = 128
"""Smoothness is judged by the differences of this order of the logarithms, at this precision."""

SMOOTHER = 100
"""Classes are fitted apart if that makes them this much smoother."""


class Run:
    """The last terms of a residue class, as far back as none is zero and real ones keep or alternate their sign."""

    def __init__(self, terms: Mapping[int, Number], last: int, period: int) -> None:
        self.period, values = period, [terms[last]]
        self.is_real = not isinstance(values[0], mpc) and not isinstance(terms.get(last - period), mpc)
        self.turn = -1 if self.is_real and (values[0] < 0) != (terms.get(last - period, 0) < 0) else 1
        for n in range(last - period, 0, -period):
            if (c := terms.get(n)) is None:
                break
            if self.is_real and (isinstance(c, mpc) or ((c < 0) != (values[-1] < 0)) != (self.turn < 0)):
                break
            values.append(c)
        self.values, self.last = values[::-1], last
        self._logarithms: dict[tuple[int, int], Number] = {}

    def __len__(self) -> int:
        return len(self.values)

    def place(self, j: int) -> int:
        return self.last - (len(self) - 1 - j) * self.period

    @cached_property
    def _phases(self) -> list[Number]:
        """Roughly, the arguments of complex terms, with steps that stay near the last one."""
        with working(64):
            angles, whole = [gmpy2.phase(mpc(c)) for c in self.values], 2 * gmpy2.const_pi()
            phases, step = angles[-2:], angles[-1] - angles[-2]
            for angle in angles[-3::-1]:
                phases.insert(0, angle + whole * gmpy2.rint((phases[0] - step - angle) / whole))
            return phases

    def point(self, j: int) -> tuple[int, Number]:
        """n, and the logarithm of that term at the working precision: without its sign, if the terms are real."""
        key = j, gmpy2.get_context().precision
        if key not in self._logarithms:
            if self.is_real:
                value = gmpy2.log(abs(floated(self.values[j])))
            else:
                value, whole = gmpy2.log(mpc(self.values[j])), 2 * gmpy2.const_pi()
                value += mpc(0, whole * gmpy2.rint((self._phases[j] - value.imag) / whole))
            self._logarithms[key] = value
        return self.place(j), self._logarithms[key]

    def count_below(self, bound: float) -> int:
        return max(0, len(self) - int((self.last - bound) // self.period) - 1)

    def roughness(self, start: int, stop: int) -> Number:
        """The largest high difference of the logarithms of some of the terms; None if they are too few."""
        with working(ROUGH_BITS):
            column = [self.point(j)[1] for j in range(max(start, 0), stop)]
            for _ in range(SMOOTHNESS):
                column = list(map(sub, column[1:], column))
            return max(map(abs, column), default=None)

    def gets_smoother(self, bits: float) -> bool:
        """Whether no term of the second half stands out. A fit looks at only some of them."""
        half, quarter = self.count_below(self.last / 2), self.count_below(self.last / 4)
        early, late = self.roughness(quarter, half), self.roughness(half, len(self))
        return early is None or late is None or late <= max(early / 2, 2.0 ** (32 - min(bits, ROUGH_BITS)))

    def precision(self, order: int, bits: int) -> int:
        """What it takes to have `bits` left after the cancellation in a table."""
        return bits + 64 + int(min(order, len(self)) * log2(4 + 12 * self.last / self.period / order))

    def fit(self, count: int, order: int, root: int, is_stretched: bool = False) -> Fit | None:
        """The best of the extrapolations from the first `count` terms."""
        if count < FEWEST or not (fits := extrapolations(self.point, count, order, root, is_stretched)):
            return None
        best = min(fits, key=lambda fit: fit.error)
        # A table that is far less accurate than the best one can only show its own faults.
        return best._replace(
            swelling=max(fit.swelling for fit in fits if fit.error**2 <= max(best.error, best.error**2))
        )

    def law(self, fit: Fit) -> Law:
        turns, residue = divmod(self.last, self.period)
        factorial, rate, exponent = fit.parameters[:3]
        if self.is_real:
            sign = gmpy2.sign(self.values[-1]) * self.turn**turns
            return Law(
                self.period, residue, sign * gmpy2.exp(fit.level), mpfr(self.turn), factorial, rate, exponent
            )
        amplitude = gmpy2.exp(fit.level + mpc(0, rate.imag * residue))
        turn = gmpy2.exp(mpc(0, rate.imag * self.period))
        factorial = factorial if isinstance(factorial, Fraction) else factorial.real
        return Law(self.period, residue, amplitude, turn, factorial, rate.real, exponent)


def spacing(terms: Mapping[int, Number], end: int) -> int:
    """The common difference of the places of the non-zero terms in the second half; 0 for fewer than two."""
    return gcd(*(b - a for a, b in pairwise(n for n in terms if 2 * n >= end)))


def partitions(terms: Mapping[int, Number], end: int) -> Iterator[list[Run]]:
    """The ways to split the terms before `end` into classes that are worth a fit, the coarsest first."""
    step, roughness = spacing(terms, end), None
    late = [n for n in terms if 2 * n >= end]
    for period in range(step, step * MAX_CLASSES + 1, step) if step else ():
        lasts = {n % period: n for n in late}
        if end < 2 * period * (FEWEST if period > step else 1) or min(lasts.values()) + period < end:
            continue
        runs = [Run(terms, lasts[residue], period) for residue in sorted(lasts)]
        if all(2 * (run.place(0) - period) < end for run in runs):
            own = _roughness(runs)
            if roughness is None or own * SMOOTHER < roughness:
                roughness = own
                yield runs


def _roughness(runs: Sequence[Run]) -> float:
    return max(float(run.roughness(len(run) - 2 * SMOOTHNESS, len(run)) or 0) for run in runs)
