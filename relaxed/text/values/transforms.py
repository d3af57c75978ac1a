"""What the words of a line do to a series, such as "Euler transform of" and "even powers only"."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from relaxed.errors import DomainError
from relaxed.power_series.functions import gen, revert, series
from relaxed.power_series.type import Series
from relaxed.rings import QQ


def _x(f: Series) -> Series:
    return gen(f.ring, f._name or "x")


def binomial(f: Series, sign: int = 1) -> Series:
    """The sums of C(n, k) a(k), with alternating signs for -1."""
    x = _x(f)
    result: Series = f(x / (1 - sign * x)) / (1 - sign * x)
    return result


def construction(name: str, f: Series, **bounds: int) -> Series:
    from relaxed import combinatorics  # noqa: PLC0415

    result: Series = getattr(combinatorics, name.upper())(f, **bounds)
    return result


def _inverse_euler(f: Series) -> Series:
    from relaxed.special import euler_exponents  # noqa: PLC0415

    return euler_exponents(1 + f)


def section(f: Series, step: int, first: int = 0) -> Series:
    return Series(series(lambda n: f[step * n + first], f.ring)._node, f._name)


def _of_fractions(part: str) -> Callable[[Series], Series]:
    def transform(f: Series) -> Series:
        if f.ring is not QQ:
            raise DomainError(f"a {part} needs rational terms")
        return f.map(lambda c: getattr(c, part))

    return transform


OF_SERIES: dict[str, Callable[[Series], Series]] = {
    "reversion": revert,
    "reciprocal": lambda f: 1 / f,
    "logarithmic derivative": lambda f: f.derivative() / f,
}
"""These act on a generating function, before an exponential one is scaled."""

FROM_ONE: dict[str, Callable[[Series], Series]] = {
    "euler": partial(construction, "mset"),
    "weigh": partial(construction, "pset"),
    "invert": lambda f: 1 / (1 - f),
    "inverse euler": _inverse_euler,
}
"""These act on the terms from index 1 on."""

OF_TERMS: dict[str, Callable[[Series], Series]] = {
    "binomial": binomial,
    "inverse binomial": lambda f: binomial(f, -1),
    "partial sums": lambda f: f / (1 - _x(f)),
    "first differences": lambda f: (f * (1 - _x(f)) - f(0)) / _x(f),
    "numerators": _of_fractions("numerator"),
    "denominators": _of_fractions("denominator"),
    "even terms": lambda f: section(f, 2),
    "odd terms": lambda f: section(f, 2, 1),
}
