"""Series in several variables."""

from __future__ import annotations

from collections.abc import Iterable

from relaxed.expressions import sources
from relaxed.marks.diagonals import Diagonal
from relaxed.power_series.operands import as_ring
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring
from relaxed.rings.generated.polynomials import GradedRing


def gens(names: str | Iterable[str], ring: Ring = QQ) -> tuple[Series, ...]:
    """The variables, such as "x y", of series in several variables, which are lazy by total degree.

    f[i, j] is a coefficient, in `ring`, and f[n] the polynomial that is the part of degree n.
    """
    graded = GradedRing(as_ring(ring), names)
    return tuple(Series(sources.polynomial(graded, {1: variable})) for variable in graded.gens)


def diagonal(f: Series) -> Series:
    """The series of f[n, n, ...], for a series in several variables."""
    if not isinstance(f, Series) or not isinstance(f.ring, GradedRing):
        raise TypeError('diagonal takes a series in several variables, built from gens("x y")')
    return Series(Diagonal(f.ring.base, (f._node,)))
