"""The value of a series at a point inside its disc of convergence."""

from __future__ import annotations

from functools import partial
from math import inf
from typing import Any

import gmpy2
from gmpy2 import mpc, mpq

from relaxed.definitions.composition import value_at
from relaxed.numerics.poles import RationalFunction
from relaxed.numerics.samples import (
    Number,
    Sample,
    accurate,
    bits_for,
    floated,
    plain,
    rounded,
    value_of,
    working,
)
from relaxed.numerics.search import shown
from relaxed.numerics.sums import Sum, outside
from relaxed.rings import QQ, is_scalar
from relaxed.rings.floats import float_field
from relaxed.rings.scalars import as_ratio, is_float


def evaluate(f: Any, point: Any, *, digits: int = 15) -> Number:
    """The sum of a series at a real or complex point, to `digits` significant digits, as an `mpfr` or `mpc`.

    The tail is estimated from the growth of the terms. At or past the radius of convergence it is a `DomainError`,
    and too near it for so many digits, an `UndecidedError`.
    """
    bits, z = bits_for(digits), _as_number(point)
    sample = Sample(f, "evaluate", bits)
    ratio = sample.ratio()
    if z == 0:
        return rounded(sample.number(value_at(sample.node, sample.ring.zero)), bits)
    if ratio and (not ratio.numerator or (sample.bits == inf and len(ratio.denominator) == 1)):
        return rounded(accurate(partial(value_of, ratio.numerator.items(), z), bits), bits)
    if function := RationalFunction.of(ratio):
        _check_poles(function, z, bits)
        return rounded(accurate(partial(function.value, z), bits), bits)
    if ratio and len(ratio.denominator) == 1:
        terms = {int(e * sample.ram) - sample.shift: plain(c) for e, c in ratio.numerator.items()}
        return Sum(sample, z, bits).of_polynomial(terms)
    return Sum(sample, z, bits).of_series()


def _as_number(point: Any) -> Number:
    if (ratio := as_ratio(point)) is not None:
        return mpq(*map(int, ratio))
    if is_float(point):
        return plain(float_field(point)(point))
    hint = "" if is_scalar(point) else "; to substitute a series, call f(g)"
    raise TypeError(f"the point is a real or complex number, not a {type(point).__name__}{hint}")


def _check_poles(function: RationalFunction, z: Number, bits: int) -> None:
    if not function.is_plainly_inside(z):
        own = max(z.precision) if isinstance(z, mpc) else QQ.size(mpq(z)) * 8
        precision = function.precision(bits + own)
        place = function.nearest_poles(precision)[0].place
        with working(precision):
            if abs(floated(z)) >= abs(place) * (1 - gmpy2.exp2(-3 * precision // 4)):
                raise outside(shown(abs(place)))
