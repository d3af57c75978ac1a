"""How fast the terms of a series grow."""

from __future__ import annotations

from math import inf, log2, log10
from typing import Any

from relaxed.errors import DomainError, UndecidedError
from relaxed.numerics.classes import spacing
from relaxed.numerics.poles import RationalFunction
from relaxed.numerics.results import Estimate
from relaxed.numerics.samples import Sample, bits_for, working
from relaxed.numerics.search import Finding, examine

FIRST_TERMS = 256
MOST_TERMS = 1 << 12
"""How many non-zero terms are read at first, and at most; or as many as 4 times the bits asked for."""

MOST_READ = 1 << 16
"""The most terms that are read, with the zeros."""

LATE_START = 8
"""The terms of a series that starts further from x^0 are numbered from its start, which suits the corrections."""


def asymptotics(f: Any, *, digits: int = 15) -> Estimate:
    """The law f[n] ~ constant n!^factorial growth^n n^exponent of a series, or of a list of terms from n = 0.

    It is an estimate, from independent extrapolations that agree on `digits` significant digits; more terms are
    read until they do. A rational function is done from its poles. Growth of another form is an `UndecidedError`.
    """
    bits = bits_for(digits)
    sample = Sample(f, "asymptotics", bits)
    if sample.ram > 1:
        raise DomainError(f"the series has fractional exponents; take asymptotics(f(x**{sample.ram}))")
    ratio = sample.ratio()
    function = RationalFunction.of(ratio)
    if (function and not function.factors) or (
        ratio and (len(ratio.denominator) == 1 or not ratio.numerator)
    ):
        raise DomainError(
            "a polynomial has no growth; if these are the first terms of a series, pass them as a list"
        )
    if function:
        law, precision = function.law(bits)
        with working(precision):
            return Estimate.of(law, digits, None)
    finding, count, offset = _search(sample, bits)
    if finding.law is None or finding.bits < bits:
        raise _refusal(sample, finding, count)
    with working(finding.precision):
        return Estimate.of(finding.law.moved(offset), digits, count)


def _search(sample: Sample, bits: int) -> tuple[Finding, int, int]:
    """What the terms show, how many were read, and the exponent that was taken for 0."""
    reach = max((index for index, _ in sample.landmarks()), default=0)
    if sample.available == inf and 2 * reach > MOST_READ:
        raise UndecidedError(
            f"a part of the series starts only at its term {reach}, too late to be seen; take the parts one by one"
        )
    count, before = max(FIRST_TERMS, 2 * reach), None
    while True:
        # The last terms at hand may differ from the first, and cost nothing.
        count = int(min(sample.available, count if sample.available > MOST_READ else inf))
        terms = sample.read(count)
        first = min(terms, default=0) + sample.shift
        offset = first - 1 if abs(first) > LATE_START else 0
        terms = {i + sample.shift - offset: c for i, c in terms.items()}
        end, lost = count + sample.shift - offset, log2(1 + abs(offset))
        finding = examine(terms, end, bits + int(lost) + 1, sample.bits)
        finding = finding._replace(bits=finding.bits - lost)
        seen, most = end / (spacing(terms, end) or 1), max(MOST_TERMS, 4 * bits)
        is_last = count >= sample.available or 2 * count > MOST_READ or seen >= most
        if is_last or (seen >= FIRST_TERMS / 2 and (finding.is_final or finding.bits >= bits)):
            return finding, count, offset
        if before and seen > 1.5 * FIRST_TERMS and _hope(before, finding, most / seen) < bits:
            return before if before.law and before.bits > finding.bits else finding, count, offset
        count, before = 2 * count, finding


def _hope(before: Finding, finding: Finding, room: float) -> float:
    """The bits that `room` times as many terms settle at best, if each doubling gains twice as much as the last."""
    return (
        finding.bits + 2 * room * (finding.bits - before.bits) if finding.bits > before.bits else finding.bits
    )


def _refusal(sample: Sample, finding: Finding, count: int) -> UndecidedError:
    advice = "; give more terms" if sample.available < FIRST_TERMS and not finding.is_final else ""
    if sample.bits < inf and not finding.is_final:
        advice = "; with rounded terms, work over QQ or with more bits"
    digits = int(int(max(finding.bits - 4, 0)) * log10(2))
    if finding.law and digits > 0:
        return UndecidedError(f"{count} terms settle only {digits} digits; ask for digits={digits}{advice}")
    reason = finding.reason or "no digit of one is settled"
    return UndecidedError(f"{count} terms show no law c n!^a g^n n^e: {reason}{advice}")
