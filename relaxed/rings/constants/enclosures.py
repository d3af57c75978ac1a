"""Balls around the values of named functions. The names, arguments and branch cuts are SymPy's."""

from __future__ import annotations

import hashlib
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from relaxed.rings.adapter import ball_roots
from relaxed.rings.adapter.lazy_flint import at_precision, flint
from relaxed.rings.rationals import QQ

SAMPLES = 4
"""At how many points an expression in symbols is tried."""

ROOT_DIGITS = 40
"""To how many digits a point says which root of a polynomial is meant."""

_ELEMENTARY = "exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
_METHODS = {
    **{name: name for name in f"{_ELEMENTARY} gamma digamma erf erfi".split()},
    **{name: name.lower() for name in ("Si", "Shi", "Ci", "Chi", "Ei", "LambertW")},
    **{f"elliptic_{kind}": f"elliptic_{kind}" for kind in "ke"},
    **{f"fresnel{kind}": f"fresnel_{kind}" for kind in "sc"},
    "loggamma": "lgamma",
    "Abs": "__abs__",
}
_WITH_ORDER = {"polylog": "polylog", **{f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"}}
"""FLINT takes the order after the argument."""
_AIRY = ("airyai", "airyaiprime", "airybi", "airybiprime")
_NUMBERS = {"pi": "pi", "EulerGamma": "const_euler", "Catalan": "const_catalan"}

ARITIES = {
    **dict.fromkeys(_NUMBERS, (0,)),
    **dict.fromkeys([*_METHODS, *_AIRY], (1,)),
    **dict.fromkeys([*_WITH_ORDER, "root"], (2,)),
    "zeta": (1, 2),
    "hyper": range(2, 66),
    "RootOf": range(3, 258),
}
"""`root` takes a number and a degree; `hyper` the number p, then p upper parameters, the lower, and the argument.

`RootOf` takes a point, and the integer coefficients of a polynomial whose root nearest to it is meant.
"""


def enclose(name: str, arguments: Sequence[Any], bits: int) -> Any:
    """An `acb` around the value, which is infinite if FLINT finds none at this precision."""
    if name == "RootOf":
        return _nearest_root(arguments[0], [c.unique_fmpz() for c in arguments[1:]], bits)
    if name in _AIRY:
        return at_precision(bits, arguments[0].airy)[_AIRY.index(name)]
    return flint.acb(at_precision(bits, _call(name, arguments)))


def _nearest_root(point: Any, terms: Sequence[Any], bits: int) -> Any:
    roots = ball_roots.of_rationals([QQ(c) for c in terms], bits)
    gaps = [at_precision(bits, abs, at_precision(bits, operator.sub, root, point)) for root in roots]
    near = [root for root, gap in zip(roots, gaps, strict=True) if not any(other < gap for other in gaps)]
    return near[0] if len(near) == 1 else flint.acb(flint.arb.nan())


def _call(name: str, arguments: Sequence[Any]) -> Callable[[], Any]:
    if name in _NUMBERS:
        return partial(getattr(flint.arb, _NUMBERS[name]))
    first, *others = arguments
    if name in _WITH_ORDER:
        return partial(getattr(others[0], _WITH_ORDER[name]), first)
    if name == "root":
        return partial(first.root, int(others[0].unique_fmpz()))
    if name == "hyper":
        count = int(first.unique_fmpz())
        return partial(others[-1].hypgeom, others[:count], others[count:-1])
    return partial(getattr(first, _METHODS.get(name, name)), *others)


def sample(symbol: str, facts: Sequence[str], number: int) -> Any:
    """A fixed point with nothing special about it, for a symbol of which SymPy knows some facts.

    The signs change from one sample to the next, as far as the facts allow.
    """
    digest = hashlib.sha256(f"{symbol} {number // 2}".encode()).digest()
    real, imaginary = (int.from_bytes(digest[n : n + 6]) + (1 << 46) for n in (0, 6))
    sign = (-1) ** (number + digest[-1])
    sign = 1 if "nonnegative" in facts else -1 if "nonpositive" in facts else sign
    if "integer" in facts:
        parity = 0 if "even" in facts else 1 if "odd" in facts else number % 2
        return flint.acb(sign * (2 * (real % 64) + 2 + parity))
    point = flint.arb((sign * real, -47))
    if "imaginary" in facts:
        return flint.acb(0, point)
    return flint.acb(point, 0 if "real" in facts else flint.arb(((-1) ** digest[-2] * sign * imaginary, -48)))
