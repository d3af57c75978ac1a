"""Fitting log f[n] = a log n! + r n + t log n + c + (a series in n^(-1/s)), by Richardson's method.

A divided difference of order k in h = n^(-1/s) removes the first k terms of the series. So three in a row are three
linear equations for a, r and t, and the interpolating polynomial at h = 0 then gives c. One table of k nodes takes
O(k^2) operations, and holds the fits of every order.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul, sub, truediv
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from relaxed.numerics.laws import number
from relaxed.numerics.samples import Number

FACTORIAL, RATE, EXPONENT, STRETCH = range(4)
"""The parameters. The last, the factor of sqrt(n), is fitted only to tell why there is no fit without it."""

EARLIER = 0.8
"""A fit is checked against one that ends at this part of the terms."""

SPAN = 0.55
"""The nodes of the widest table cover this part of the terms."""

FADING = 0.9
"""What fades is down to this part of itself from the one to the other."""

FEW_NODES = 16, 7
IRRATIONAL = 1.0471975511965976
"""The sizes of the small tables, and a factor that keeps a spacing from being an integer."""

RECOGNITION = 1000
"""A fraction is recognised if the odds against one that simple lying so near by chance are this long."""

MAX_DENOMINATOR = 1000


class Fit(NamedTuple):
    parameters: list[Number]
    level: Number
    """The logarithm of the constant."""
    error: Number = mpfr("inf")
    """How far the other extrapolations lie from it, in the parameter where they differ most."""
    swelling: Number = 0
    """The size of what the highest orders fail to remove, if that is no smaller among the later terms."""

    def gap(self, other: Fit) -> Number:
        """From another fit with the same known parameters."""
        pairs = zip((*self.parameters, self.level), (*other.parameters, other.level), strict=True)
        return max(abs(a - b) for a, b in pairs if a is not b)


class Table:
    """The divided differences of the data, and of the function of each parameter."""

    def __init__(self, points: Sequence[tuple[int, Number]], root: int, is_stretched: bool) -> None:
        """`points` are the pairs (n, log f[n]), by falling n."""
        ns = [mpfr(n) for n, _ in points]
        logs, half = list(map(gmpy2.log, ns)), gmpy2.log(2 * gmpy2.const_pi()) / 2
        stirling = [(n + 0.5) * log - n + half for n, log in zip(ns, logs, strict=True)]
        columns = [stirling, ns, logs, *[list(map(gmpy2.sqrt, ns))] * is_stretched, [y for _, y in points]]
        h = [1 / gmpy2.rootn(n, root) for n in ns]
        self.differences = [[column[0]] for column in columns]
        for k in range(1, len(h)):
            gaps = list(map(sub, h[k:], h))
            factors = list(map(truediv, [1] * len(gaps), gaps))
            columns = [list(map(mul, map(sub, column[1:], column), factors)) for column in columns]
            for found, column in zip(self.differences, columns, strict=True):
                found.append(column[0])
        products = list(accumulate((-c for c in h), mul, initial=1))
        self.at_zero = [list(accumulate(map(mul, found, products))) for found in self.differences]

    def fits(self, known: Mapping[int, Fraction]) -> list[Fit]:
        """With some parameters known, one for each number of corrections."""
        *functions, data = self.differences
        free = [j for j in range(len(functions)) if j not in known]
        *starts, levels = self.at_zero
        for j, value in known.items():
            c = number(value)
            data, levels = (
                [y - c * own for y, own in zip(*pair, strict=True)]
                for pair in ((data, functions[j]), (levels, starts[j]))
            )
        rows = [[*(functions[j][k] for j in free), y] for k, y in enumerate(data)]
        fits = []
        for k in range(1, len(rows) - len(free) + 1):
            found = dict(zip(free, _solved(rows[k : k + len(free)]), strict=True))
            level = levels[k - 1] - sum(c * starts[j][k - 1] for j, c in found.items())
            fits.append(Fit([known[j] if j in known else found[j] for j in range(len(functions))], level))
        return fits


def _solved(rows: Sequence[Sequence[Number]]) -> list[Number]:
    """By elimination. The functions form a Chebyshev system, so no pivot vanishes."""
    if not rows:
        return []
    (pivot, *first), *others = rows
    first = [c / pivot for c in first]
    rest = _solved([[c - row[0] * d for c, d in zip(row[1:], first, strict=True)] for row in others])
    return [first[-1] - sum(map(mul, first, rest)), *rest]


def _recognised(late: Table, early: Table) -> Fit | None:
    """The best fit from two tables of one shape that end at different terms.

    The power of n! and then the exponent become fractions, if they seem to be.
    """
    known: dict[int, Fraction] = {}
    fit = _best(late.fits(known), checks := early.fits(known))
    for j in (FACTORIAL, EXPONENT):
        if fit and (value := _fraction(fit, checks, j)) is not None:
            known[j] = value
            fit = _best(late.fits(known), checks := early.fits(known))
    return fit


def _best(late: Sequence[Fit], early: Sequence[Fit]) -> Fit | None:
    """The fit that lies nearest to that of the earlier terms, and to those with a correction more and less."""
    steps = [a.gap(b) for a, b in pairwise(late)]
    errors = {
        k: max(late[k].gap(early[k]), steps[k - 1], steps[k])
        for k in range(1, min(len(early), len(late) - 1))
    }
    if not errors:
        return None
    top = range(min(len(early), len(late)))[-3:]
    before, after = (max(fits[k].gap(fits[k - 1]) for k in top[1:]) for fits in (early, late))
    k = min(errors, key=errors.__getitem__)
    return late[k]._replace(error=errors[k], swelling=after if after > FADING * before else 0)


def _fraction(fit: Fit, early: Sequence[Fit], j: int) -> Fraction | None:
    value, earlier = fit.parameters[j], min(early, key=fit.gap).parameters[j]
    # A parameter that comes with a large function of n is known far better than the constant.
    spread = 4 * max(abs(value - earlier), fit.error / RECOGNITION)
    if not gmpy2.is_finite(value) or not spread < 1 / RECOGNITION:
        return None
    limit = min(gmpy2.rec_sqrt(RECOGNITION * spread), MAX_DENOMINATOR)
    simple = Fraction(*map(int, value.real.as_integer_ratio())).limit_denominator(int(limit))
    is_near = abs(value - number(simple)) <= spread + gmpy2.exp2(64 - gmpy2.get_context().precision)
    return simple if is_near else None


def extrapolations(
    point: Callable[[int], tuple[int, Number]], count: int, order: int, root: int, is_stretched: bool = False
) -> list[Fit]:
    """For `count` points: a fit on consecutive nodes, and others on nodes further apart, down to a few.

    Near nodes keep the error of the series small, and far ones that of exponentially small terms and of rounding.
    The spacings are no integers, so that the nodes meet every residue class.
    """
    tops = count - 1, int(EARLIER * (count - 1))
    span, shapes = SPAN * tops[1], [(order, 1.0)]
    if span > 6 * order:
        shapes.append((order, (span / order) ** 0.5))
    shapes += [(size, span / size) for size in (order, *FEW_NODES) if size <= order and span > 1.5 * size]

    def table(top: int, size: int, spacing: float) -> Table:
        nodes = (top - int(i * spacing * IRRATIONAL) if spacing > 1 else top - i for i in range(size))
        return Table([point(j) for j in nodes if j >= 0], root, is_stretched)

    fits = (_recognised(*(table(top, *shape) for top in tops)) for shape in shapes)
    return [fit for fit in fits if fit and not gmpy2.is_nan(fit.error)]


def rough_fit(point: Callable[[int], tuple[int, Number]], count: int) -> Fit:
    """With no corrections, through four points of the second half. It shows what any terms are like."""
    return Table([point(count - 1 - i * (count // 6)) for i in range(4)], 1, False).fits({})[0]
