"""How large the terms of a sum are and will be, from the largest in each of a few windows."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from math import expm1, inf, log

WINDOWS = 5
"""Each window is twice as long as the one before."""

DIVERGENT = 0.01
"""Slopes that rise by this much with every doubling belong to a power of n!."""


class Envelope:
    """The logarithms of the sizes of the non-zero terms before `end`, by index."""

    def __init__(self, sizes: Mapping[int, float], end: int) -> None:
        self.sizes, self.end = sizes, end
        self.slopes: list[float] = []
        """From the last quarter of each window to that of the next."""
        windows = [[n for n in sizes if end >> k <= 2 * n < 2 * (end >> k)] for k in reversed(range(WINDOWS))]
        while not all(windows):
            del windows[0]
        for left, right in pairwise(windows):
            self.slopes.append(self._slope(left[3 * len(left) // 4 :], right[3 * len(right) // 4 :]))

    def _slope(self, left: list[int], right: list[int]) -> float:
        """That between the highest points of two windows, seen along the line through them."""
        sizes, slope = self.sizes, 0.0
        for _ in range(4):
            a, b = (max(window, key=lambda n, slope=slope: sizes[n] - slope * n) for window in (left, right))  # type: ignore[misc]
            slope = (sizes[b] - sizes[a]) / (b - a)
        return slope

    @property
    def is_dense(self) -> bool:
        """Whether enough windows in a row hold terms to show a trend."""
        return len(self.slopes) >= 3

    def latest_slope(self) -> float:
        """That of the last window, or of its last eighth if a part that grows faster has just come out there."""
        left, right = (
            [n for n in self.sizes if k * self.end <= 32 * n < (k + 1) * self.end] for k in (28, 31)
        )
        return max(self.slopes[-1], self._slope(left, right) if left and right else -inf)

    @property
    def rises(self) -> list[float]:
        return [b - a for a, b in pairwise(self.slopes)]

    @property
    def is_divergent(self) -> bool:
        """Whether the radius is 0."""
        rises = self.rises
        if len(rises) < WINDOWS - 2 or min(rises) < DIVERGENT:
            return False
        return all(0.85 < b / a < 1.5 for a, b in pairwise(rises))

    def limit(self) -> tuple[float, float]:
        """Bounds on the slope in the long run. Where terms fall like a power of n!, there is no lower one."""
        if not self.is_dense:
            return -inf, inf
        *_, before, rise = self.rises
        slope, noise = self.slopes[-1], 4 / self.end
        if abs(rise) <= noise and abs(before) <= 4 * noise:
            return slope - 4 * noise, slope + 4 * noise
        # A power of n halves the rise at each doubling, and exp(sqrt(n)) takes it to 0.7 times.
        if abs(rise) <= 0.8 * abs(before):
            return slope + 5 * min(rise, 0) - noise, slope + 5 * max(rise, 0) + noise
        return (-inf, slope + noise) if rise < 0 else (slope - noise, inf)

    def needed(self, depth: float, most: float) -> float:
        """About how many terms it takes for them to fall `depth` below the largest, if it is under `most`."""
        *_, before, rise = self.rises
        ratio = min(rise / before, 1) if rise * before > 0 else 0
        end, slope, top, size = (
            self.end,
            self.slopes[-1],
            max(self.sizes.values()),
            self.sizes[max(self.sizes)],
        )
        while end < most:
            rise *= ratio
            slope += rise
            if slope < 0 and size + slope * end <= top - depth:
                return end + (top - depth - size) / slope
            end, size = 2 * end, size + slope * end
            top = max(top, size)
        return inf

    def tail(self, slope: float) -> float:
        """The logarithm of the sum of the sizes from `end` on, if they fall no slower than this from now on."""
        late = [n for n in self.sizes if 4 * n >= 3 * self.end] or list(self.sizes)[-1:]
        return max(self.sizes[n] + slope * (self.end - n) for n in late) - log(-expm1(slope))
