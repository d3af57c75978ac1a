"""The functions that a text may call."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from math import isqrt, prod
from typing import Any

import gmpy2

from relaxed.combinatorics import CYC, MSET, PSET, SEQ, SET
from relaxed.errors import DomainError
from relaxed.power_series.by_name import ELEMENTARY
from relaxed.power_series.functions import borel, hadamard, laplace, revert

MAX_ARGUMENT = 500_000
"""The largest argument of a factorial or another function of integers."""

FACTORIAL_STRIDE = 32

OF_SERIES: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, function) for name, function in ELEMENTARY.items()},
    **{function.__name__: (1, function) for function in (revert, laplace, borel)},
    "hadamard": (2, hadamard),
}
"""Each with its number of arguments."""

CONSTRUCTIONS: dict[str, Callable[..., Any]] = {
    "seq": SEQ,
    "mset": MSET,
    "pset": PSET,
    "set": SET,
    "cyc": CYC,
}


def _factors(n: int) -> Counter[int]:
    if n == 0:
        raise DomainError("this function of divisors takes a positive number")
    found: Counter[int] = Counter()
    for p in range(2, isqrt(n) + 1):
        while n % p == 0:
            found[p], n = found[p] + 1, n // p
    return found + Counter([n] * (n > 1))


def _multiplicative(at_power: Callable[[int, int], int]) -> Callable[[int], int]:
    """The function with the value at_power(p, e) at p^e."""
    return lambda n: prod(at_power(p, e) for p, e in _factors(n).items())


@lru_cache(maxsize=16)
def _round_factorial(n: int) -> Any:
    return gmpy2.fac(n)


def _factorial(n: int) -> Any:
    """A sum asks for neighbouring factorials, so each is found from a remembered one nearby."""
    below = n - n % FACTORIAL_STRIDE
    return _round_factorial(below) * prod(range(below + 1, n + 1))


OF_INTEGERS: dict[str, tuple[int, Callable[..., Any]]] = {
    "factorial": (1, _factorial),
    "binomial": (2, lambda n, k: gmpy2.comb(n, k) if k >= 0 else 0),
    "sigma": (1, _multiplicative(lambda p, e: (p ** (e + 1) - 1) // (p - 1))),
    "phi": (1, _multiplicative(lambda p, e: (p - 1) * p ** (e - 1))),
    "moebius": (1, _multiplicative(lambda _, e: -(e == 1))),
}

BOUNDS = ("size", "min_size", "max_size")
LABELLINGS = ("labelled", "unlabelled")

_SPECIAL = ("diff", "integral", "frac", "sum", "prod", "oo")
_SYNONYMS = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "tan", "sinh", "tanh")},
    **{"arsinh": "asinh", "artanh": "atanh", "productlog": "lambertw", "mobius": "moebius"},
    **{"series_reversion": "revert", "serreverse": "revert", "inverseseries": "revert"},
    **{"dfrac": "frac", "tfrac": "frac", "binom": "binomial"},
    **{"ln": "log", "int": "integral", "integrate": "integral", "product": "prod", "sigma1": "sigma"},
    **{"inf": "oo", "infty": "oo", "infinity": "oo", "labeled": "labelled", "unlabeled": "unlabelled"},
}

SPELLINGS = {
    **{name: name for name in (*OF_SERIES, *CONSTRUCTIONS, *OF_INTEGERS, *BOUNDS, *LABELLINGS, *_SPECIAL)},
    **_SYNONYMS,
}
"""Every reserved word in lower case, with its usual spelling."""
