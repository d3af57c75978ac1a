"""Summing a series at a point until the estimate of its tail lies below the last digit."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf, log, log10, sqrt

import gmpy2

from relaxed.errors import DomainError, SeriesError, UndecidedError
from relaxed.expressions.forms import exponent
from relaxed.numerics.envelope import Envelope
from relaxed.numerics.samples import CANCELLED_BITS, Number, Sample, floated, power, rounded, working
from relaxed.numerics.search import radius_of, shown

FIRST_TERMS = 256
VERDICT_TERMS = 1 << 10
MOST_TERMS = 1 << 17
MOST_BYTES = 1 << 26
"""How many terms are read at first, before a point is refused, and at most; and how much room they may take."""

MARGIN = 12
"""By how many bits the estimate of the tail must lie below the last digit."""

DEEPEST = CANCELLED_BITS * log(2)


class NearRadiusError(DomainError, UndecidedError):
    """The point is at the radius of convergence, or so near that the terms do not tell on which side."""


def outside(radius: str) -> DomainError:
    return DomainError(f"the point is at or past the radius of convergence, {radius}; take one inside it")


def _size(c: Number) -> float:
    with working(64):
        return float(gmpy2.log(abs(floated(c))))


class Sum:
    """Term i of the sum is term i of the series times w^i, where w^ram is the point. Sizes are logarithms."""

    def __init__(self, sample: Sample, z: Number, bits: int) -> None:
        self.sample, self.z, self.bits = sample, z, bits
        self.step = _size(z) / sample.ram
        self.slack = (bits + MARGIN) * log(2)

    def of_series(self) -> Number:
        count, limit = self._first_count(), None
        while True:
            count = int(min(count, self.sample.available))
            terms = self.sample.read(count)
            envelope, room = Envelope(self._sizes(terms), count), self._room(terms, count)
            slope, needed = self._slope(envelope), inf
            if is_due := count >= min(VERDICT_TERMS, room):
                limit = self._check_radius(terms, envelope) if limit is None and slope >= 0 else limit
            if limit is not None and envelope.is_dense:
                slope = max(limit, envelope.latest_slope())
            if slope < 0:
                tail, largest = envelope.tail(slope), max(envelope.sizes.values())
                total = self._total(terms, largest, min(largest - tail, DEEPEST))
                if (short := tail + self.slack - _size(total)) <= 0:
                    return self._rounded(total, envelope.sizes)
                if tail < largest - DEEPEST:
                    raise UndecidedError("the value is 0, or too near 0 for any of its digits to be found")
                needed = count + short / -slope
            expected = envelope.needed(self.slack, 2 * room) if envelope.is_dense else needed
            is_hopeless = expected > 1.5 * room and (envelope.is_dense or count >= 4 * VERDICT_TERMS)
            if is_due and (count >= room or is_hopeless):
                raise self._too_near(envelope, is_inside=slope < 0 or limit is not None)
            count = int(min(max(1.1 * needed, 1.25 * count), 2 * count, 1.25 * room))

    def of_polynomial(self, terms: Mapping[int, Number]) -> Number:
        sizes = self._sizes(terms := dict(sorted(terms.items())))
        return self._rounded(self._total(terms, max(sizes.values()), DEEPEST), sizes)

    def _first_count(self) -> int:
        """Past every place where a part of the formula starts, unless that part is far too small to matter."""
        places = ((i, c) for i, c in self.sample.landmarks() if 2 * i > FIRST_TERMS)
        last = max((i for i, c in places if _size(c) + i * self.step > -4 * self.slack), default=0)
        if last > MOST_TERMS < self.sample.available:
            raise UndecidedError(
                f"a part of the series starts only at its term {last}; evaluate it on its own"
            )
        return max(FIRST_TERMS, 2 * last)

    def _sizes(self, terms: Mapping[int, Number]) -> dict[int, float]:
        with working(64):
            return {i: float(gmpy2.log(abs(floated(c)))) + i * self.step for i, c in terms.items()}

    def _slope(self, envelope: Envelope) -> float:
        """A bound on the slope from here on."""
        if envelope.is_dense:
            return inf if envelope.is_divergent else max(envelope.limit()[1], envelope.latest_slope())
        # Few and far terms are taken to grow as fast as they have so far, and not to shrink.
        if envelope.end < VERDICT_TERMS or not envelope.sizes:
            return inf
        (first, start), *others = envelope.sizes.items()
        return max([self.step, *((size - start) / (i - first) for i, size in others[len(others) // 2 :])])

    def _room(self, terms: Mapping[int, Number], count: int) -> float:
        """How many terms may be read. Exact ones grow, and their total size as the square of their number."""
        sample = self.sample
        size = sum(map(sample.ring.size, terms.values())) if sample.bits == inf else 0
        return min(MOST_TERMS, sample.available, max(VERDICT_TERMS, count * sqrt(MOST_BYTES / (size + 1))))

    def _check_radius(self, terms: Mapping[int, Number], envelope: Envelope) -> float | None:
        """Refuse a point that is seen to be outside the disc. For one inside, the slope that the law leads to."""
        ram, (low, high) = self.sample.ram, envelope.limit()
        if envelope.is_divergent:
            raise DomainError(
                "the series diverges at every point but 0; for a Borel sum, start from borel(f)"
            )
        if found := radius_of(terms, envelope.end, self.sample.bits):
            rate, error = found
            with working(rate.precision):
                if (limit := gmpy2.log(abs(floated(self.z))) / ram + rate + error) >= 0:
                    raise outside(shown(gmpy2.exp(-rate * ram)))
            return float(limit)
        if low > 0 and high < inf:
            with working(64):
                raise outside(f"about {shown(gmpy2.exp((self.step - envelope.slopes[-1]) * ram), 2)}")
        if (
            self.step >= 0
            and envelope.slopes
            and all(getattr(c, "denominator", 0) == 1 for c in terms.values())
        ):
            raise outside("which for integer terms is at most 1")
        return None

    def _too_near(self, envelope: Envelope, is_inside: bool) -> SeriesError:
        (low, _), count = envelope.limit(), envelope.end
        advice = "give more terms" if count >= self.sample.available else "ask for fewer digits"
        if not envelope.is_dense:
            return UndecidedError(
                f"too few of the first {count} terms are not zero to estimate the rest from; "
                "give more terms, or take a point nearer 0"
            )
        if is_inside or low == -inf:
            return UndecidedError(
                f"the point is too near the radius of convergence, or too large, for the {count} terms that were "
                f"read; {advice}, or take a point nearer 0"
            )
        return NearRadiusError(
            f"the point is at or past the radius of convergence, or too near it for {count} terms to tell; "
            "take one further inside"
        )

    def _total(self, terms: Mapping[int, Number], largest: float, depth: float) -> Number:
        """By Horner's rule, at a precision that makes up for cancellation down to `depth` below the largest term."""
        extra = 64
        while True:
            with working(self.bits + MARGIN + extra):
                w, total, above = power(floated(self.z), exponent(1, self.sample.ram)), 0, max(terms)
                for i, c in reversed(list(terms.items())):
                    total, above = total * (w if above - i == 1 else w ** (above - i)) + floated(c), i
                total *= w**above
            if (extra - 40) * log(2) >= min(depth, largest - _size(total)):
                return total
            extra *= 4

    def _rounded(self, total: Number, sizes: Mapping[int, float]) -> Number:
        sample = self.sample
        if sample.bits < inf:
            # Term i of a rounded series is taken to have the error of i + 1 roundings.
            with working(64):
                noise = _size(gmpy2.fsum(gmpy2.exp(size) * (i + 1) for i, size in sizes.items()))
            right = max(0, sample.bits + (_size(total) - noise) / log(2)) * log10(2)
            if right < (self.bits - 5) * log10(2):
                raise UndecidedError(
                    f"rounding in {sample.ring} leaves only {int(right)} digits of the sum; "
                    "ask for no more, or work over QQ or with more bits"
                )
        with working(self.bits + 64):
            return rounded(total * power(floated(self.z), exponent(sample.shift, sample.ram)), self.bits)
