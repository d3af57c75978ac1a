"""The law of growth that some terms show, or the reason why they show none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf, log2
from typing import NamedTuple

import gmpy2

from relaxed.numerics import laws
from relaxed.numerics.classes import FEWEST, Run, partitions, spacing
from relaxed.numerics.extrapolation import EXPONENT, FACTORIAL, RATE, STRETCH, Fit, rough_fit
from relaxed.numerics.laws import Law
from relaxed.numerics.samples import Number, working

MARGIN = 5
"""How many bits of an agreement between extrapolations are not trusted."""

LEAST_BITS = 10
"""An agreement on fewer trusted bits is no sign of a law."""

DEPTH = 330
"""Fits aim at this many bits more than were asked for. A faint second singularity shows only that far down."""

IMPROVEMENT = 2**-8
SHORT, SHORT_IMPROVEMENT = 100, 0.55
"""Twice the terms must take the error down to this part, or in a short run to that. Corrections of another form
fade more slowly, and could hide a second singularity."""


class Finding(NamedTuple):
    law: Law | None = None
    bits: float = -inf
    """How many bits of each of its numbers are settled."""
    reason: str = ""
    """What was seen, if there is no law."""
    is_final: bool = False
    """Whether more terms would not help."""
    precision: int = 64
    """That of the law's numbers."""


def examine(terms: Mapping[int, Number], end: int, wanted: int, known: float) -> Finding:
    """From the non-zero terms before `end`, of which `known` bits are right, aiming at `wanted` bits."""
    best = None
    for runs in partitions(terms, end):
        finding = _Search(runs, wanted, known).finding()
        if finding.is_final or finding.bits >= wanted:
            return finding
        best = finding if best is None or finding.bits > best.bits else best
    return best or Finding(reason=_irregularity(terms, end))


class _Search:
    def __init__(self, runs: Sequence[Run], wanted: int, known: float) -> None:
        self.runs, self.wanted, self.known = runs, wanted, known
        self.order = int(min(50 + wanted // 3, 4 + known // 4 if known < inf else inf))
        self.precision = max(run.precision(self.order, wanted + DEPTH) for run in runs)

    def finding(self) -> Finding:
        with working(self.precision):
            found = []
            for run in self.runs:
                fit, bits = self._fit(run)
                if fit is None or bits < LEAST_BITS:
                    return self._refusal(run, fit)._replace(bits=bits)
                found.append((run.law(fit), bits))
            bits = min(bits for _, bits in found)
            tolerance = gmpy2.exp2(-bits)
            largest = laws.dominant([law for law, _ in found], tolerance)
            if law := laws.merged(largest, tolerance):
                return Finding(law, bits - _smallness(law), precision=self.precision)
            return Finding(reason=_oscillation(largest), is_final=bits > self.wanted)

    def _fit(self, run: Run) -> tuple[Fit | None, float]:
        """The best fit with corrections in 1/n, else in 1/sqrt(n); and how many of its bits can be trusted."""
        best: tuple[Fit | None, float] = None, -inf
        for root in (1, 2):
            fit = run.fit(len(run), self.order, root)
            # A less accurate fit would only hide what is wrong with the other.
            if fit and (best[0] is None or fit.error < best[0].error):
                bits = min(_bits(fit), self.wanted + DEPTH, self.known - MARGIN)
                best = fit, bits if bits < LEAST_BITS or self._converges(run, fit, root) else 0
            if best[1] >= self.wanted:
                break
        return best

    def _converges(self, run: Run, fit: Fit, root: int) -> bool:
        if not run.gets_smoother(self.known):
            return False
        if _bits(fit) >= min(self.wanted + DEPTH, self.known / 3):
            return True
        if fit.swelling > gmpy2.exp2(-self.wanted - DEPTH):
            return False
        earlier = run.fit(run.count_below(run.last / 2), self.order, root)
        part = SHORT_IMPROVEMENT if len(run) < SHORT else IMPROVEMENT
        return earlier is None or fit.error <= part * earlier.error

    def _refusal(self, run: Run, fit: Fit | None) -> Finding:
        if fit is None:
            return Finding(
                reason=f"too few of them follow one pattern of signs; it takes {FEWEST} in a class"
            )
        if not run.gets_smoother(self.known):
            return Finding(reason="they oscillate, or jump about, by a part that does not fade")
        stretched = run.fit(len(run), self.order, 2, is_stretched=True)
        if stretched and 100 * stretched.error < min(fit.error, abs(factor := stretched.parameters[STRETCH])):
            reason = f"they have a factor exp({shown(factor, 3)} sqrt(n)), beside {_described(stretched)}"
            return Finding(reason=reason, is_final=_bits(stretched) > LEAST_BITS)
        return Finding(reason=_drift(run, fit))


def _bits(fit: Fit) -> float:
    return float(-gmpy2.log2(fit.error)) - MARGIN


def _smallness(law: Law) -> float:
    """Errors are absolute, so a small parameter has fewer significant bits."""
    sizes = [abs(c) for c in (law.factorial, law.exponent) if not isinstance(c, Fraction)]
    return max([0, *(float(-gmpy2.log2(size)) for size in sizes)])


def shown(c: Number, digits: int = 6) -> str:
    return str(c) if isinstance(c, Fraction) else format(c, f".{digits}g")


def _described(fit: Fit) -> str:
    factorial, growth = fit.parameters[FACTORIAL], gmpy2.exp(fit.parameters[RATE].real)
    power = f"n!^{shown(factorial, 3)}, " if factorial else ""
    return f"{power}a growth of {shown(growth, 4)} and an exponent of {shown(fit.parameters[EXPONENT], 3)}"


def _drift(run: Run, fit: Fit) -> str:
    if _bits(fit) >= LEAST_BITS:
        return (
            f"they come near {_described(fit)}, but hardly nearer with more terms: the corrections may hold a "
            "logarithm or other powers of n, or a faint second singularity lies too close to tell apart"
        )
    if (half := run.count_below(run.last / 2)) < 3 * FEWEST:
        return f"they suggest {_described(fit)}, but are too few to settle that"
    early, late = rough_fit(run.point, half), rough_fit(run.point, len(run))
    seen = f"the first half suggests {_described(early)}, and the whole {_described(late)}"
    if abs(late.parameters[FACTORIAL]) > 0.1 and not isinstance(fit.parameters[FACTORIAL], Fraction):
        return f"{seen}: the power of n! drifts, as for the Bell numbers"
    return (
        f"{seen}: the estimates drift, as they do with a logarithm, with other powers of n, with oscillation, or "
        "with two singularities too close to tell apart"
    )


def _oscillation(classes: Sequence[Law]) -> str:
    constants = ", ".join(f"{shown(law.amplitude)} at {law.residue}" for law in classes[:4])
    period = classes[0].period
    return (
        f"they oscillate: the constant depends on n modulo {period} ({constants}); "
        f"take one class at a time, as in asymptotics(f[r:n:{period}])"
    )


def _irregularity(terms: Mapping[int, Number], end: int) -> str:
    if not spacing(terms, end):
        return "nearly all of the later ones are zero"
    signs = "".join(
        "0" if n not in terms else "*" if isinstance(terms[n], gmpy2.mpc) else "+-"[terms[n] < 0]
        for n in range(max(0, end - 32), end)
    )
    return f"they oscillate: their signs and zeros have no short period, and end in {signs}"


def radius_of(terms: Mapping[int, Number], end: int, known: float) -> tuple[Number, float] | None:
    """Minus the logarithm of the radius of convergence, and its error, if the terms are regular enough to tell."""
    for runs in partitions(terms, end):
        search = _Search(runs, 64, known)
        with working(search.precision):
            fits = [run.fit(len(run), search.order, 2, is_stretched=True) for run in runs]
            if all(fit and _bits(fit) >= 2 * LEAST_BITS and fit.parameters[FACTORIAL] == 0 for fit in fits):
                rate = max(fit.parameters[RATE].real for fit in fits if fit)
                return rate, 2.0 ** -min(DEPTH, known - log2(end), *(_bits(fit) for fit in fits if fit))
    return None
