"""The special functions and q-series that a text may call, with their forms as in functions.py."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from gmpy2 import mpq

from relaxed import special
from relaxed.equations.holonomic import hypergeometric
from relaxed.errors import DomainError
from relaxed.families.infinite import infinite_sum
from relaxed.power_series.functions import gen
from relaxed.power_series.type import Series
from relaxed.text.values import integers
from relaxed.text.values.constants import PI, WithPi, cosine_of_turn, turn_of
from relaxed.text.values.integers import bounded
from relaxed.text.values.numbers import HALF, is_whole


def _psi(q: Series) -> Series:
    return special.theta(q, q**3)


def _theta(kind: int, z: Any, q: Series) -> Any:
    """Jacobi's function at a rational multiple of Pi."""
    if (r := turn_of(z)) is None or (z.parts.keys() != {1} if isinstance(z, WithPi) else z):
        raise DomainError("the first argument of a theta function is 0 or a rational multiple of Pi")
    if not r:
        return getattr(special, f"theta{kind}")(q)
    odd = int(kind == 2)
    sign = -1 if kind == 4 else 1

    def term(n: int) -> Any:
        return (
            sign**n
            * (2 if n or odd else 1)
            * cosine_of_turn(q.ring, (2 * n + odd) * r)
            * q ** (n * (n + odd))
        )

    for n in range(1, 7):  # A root that the ring lacks is then missed at once.
        term(n)
    return infinite_sum(term, order=lambda n: n * n, ring=q.ring) * q ** mpq(odd, 4)


def _hypergeometric(upper: list[Any], lower: list[Any], g: Any) -> Any:
    """At a number it must be a finite sum."""
    upper, lower = ([c if isinstance(c, mpq) else _constant(c) for c in side] for side in (upper, lower))
    if not isinstance(g, mpq):
        return hypergeometric(upper, lower, g)
    ends = [int(-a) for a in upper if is_whole(a) and a <= 0]
    if g and not ends:
        raise DomainError("at a number, a hypergeometric series must end")
    result = term = mpq(1)
    for k in range(bounded(min(ends, default=0), integers.MAX_TRIANGLE)):
        if not (below := math.prod(b + k for b in lower) * (k + 1)):
            raise DomainError("a lower parameter makes this series divide by zero")
        term = term * math.prod(a + k for a in upper) * g / below
        result += term
    return result


def _constant(c: Any) -> Any:
    if not isinstance(c, Series) or any(e for e, _ in c.terms(8)):
        raise DomainError("a parameter of a hypergeometric series is a constant")
    return c[0]


def _elliptic(first: Any, m: Series) -> Any:
    return PI * (hypergeometric([first, HALF], [1], m) / 2)


def _error_function(sign: int, f: Series) -> Any:
    return WithPi({-HALF: 2 * f * hypergeometric([HALF], [3 * HALF], sign * f * f)})


def _partitions(n: int) -> Any:
    return _PARTITIONS[bounded(n, least=n)] if n >= 0 else 0


_PARTITIONS = 1 / special.euler(gen())

SPECIALS: dict[str, dict[str, Callable[..., Any]]] = {
    "hypergeom": {"llv": _hypergeometric},
    "besseli": {"nf": special.besseli},
    "besselj": {"nf": special.besselj},
    **{f"besseli {k}": {"f": partial(special.besseli, k)} for k in range(10)},
    **{f"besselj {k}": {"f": partial(special.besselj, k)} for k in range(10)},
    "polylog": {"nf": special.polylog},
    "erf": {"f": partial(_error_function, -1)},
    "erfi": {"f": partial(_error_function, 1)},
    "elliptick": {"f": lambda k: _elliptic(HALF, k * k)},
    "elliptice": {"f": lambda k: _elliptic(-HALF, k * k)},
    "elliptick of parameter": {"f": partial(_elliptic, HALF)},
    "elliptice of parameter": {"f": partial(_elliptic, -HALF)},
    "agm": {"ff": lambda a, b: a / hypergeometric([HALF, HALF], [1], 1 - (b / a) ** 2)},
    # q-series
    "eta": {"f": special.eta},
    "euler product": {"f": special.euler},
    "qpochhammer": {"f": special.euler, "ff": special.qpochhammer, "ffn": special.qpochhammer},
    "theta2": {"f": special.theta2, "vf": partial(_theta, 2)},
    "theta3": {"f": special.theta3, "vf": partial(_theta, 3)},
    "theta4": {"f": special.theta4, "vf": partial(_theta, 4)},
    "j": {"f": special.j_invariant},
    "eisenstein": {"nf": special.eisenstein},
    **{f"eisenstein {k}": {"f": partial(special.eisenstein, k)} for k in range(2, 16, 2)},
    "ramanujan phi": {"f": special.theta3},
    "ramanujan psi": {"f": _psi},
    "ramanujan chi": {"f": lambda q: special.theta3(q) / special.euler(-q)},
    "ramanujan f": {"f": lambda q: special.euler(-q), "ff": special.theta},
    "cubic a": {"f": lambda q: special.theta3(q) * special.theta3(q**3) + 4 * q * _psi(q**2) * _psi(q**6)},
    "cubic b": {"f": lambda q: special.euler(q) ** 3 / special.euler(q**3)},
    "cubic c": {"f": lambda q: 3 * q ** mpq(1, 3) * special.euler(q**3) ** 3 / special.euler(q)},
    "numbpart": {"n": _partitions, "f": lambda q: 1 / special.euler(q)},
}
