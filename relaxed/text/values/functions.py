"""The functions that a text may call.

Each has forms, of which the first that fits its arguments is taken. A form lists them by a letter each:
n a whole number, r a rational one, l a list, v a number or a series, f a series (or a number, as one).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import gmpy2
from gmpy2 import mpq

from relaxed.equations.functional import fix
from relaxed.errors import DomainError
from relaxed.power_series.by_name import ELEMENTARY
from relaxed.power_series.functions import borel, hadamard, laplace, revert
from relaxed.power_series.type import Series
from relaxed.text.values import integers, transforms
from relaxed.text.values.constants import WithPi, complex_part
from relaxed.text.values.integers import bounded, factors, multiplicative
from relaxed.text.values.numbers import HALF, simplest

Forms = dict[str, Callable[..., Any]]


def _trees(degree: int, x: Series) -> Any:
    return fix(lambda T: 1 + x * T**degree, ring=x.ring)


def _gamma(r: Any) -> Any:
    if r.denominator > 2:
        raise DomainError("Gamma takes a whole number, or half of one")
    if r.denominator == 1:
        return integers.factorial(int(r) - 1)
    steps = int(r - HALF)
    return WithPi({HALF: integers.rising(HALF, steps) if steps >= 0 else 1 / integers.rising(r, -steps)})


_FUNCTIONS: dict[str, Forms] = {
    **{name: {"f": function} for name, function in ELEMENTARY.items()},
    **{function.__name__: {"f": function} for function in (revert, laplace, borel)},
    "hadamard": {"ff": hadamard},
    "re": {"r": mpq, "f": partial(complex_part, 0)},
    "im": {"f": partial(complex_part, 1)},
    **{name: {"f": transforms.FROM_ONE[name]} for name in ("euler", "weigh", "invert")},
    # Whole numbers
    "factorial": {"n": integers.factorial},
    "double factorial": {"n": integers.double_factorial},
    "binomial": {"vn": integers.binomial, "f": transforms.binomial},
    "pochhammer": {"vn": integers.rising},
    "gamma": {"r": _gamma},
    "floor": {"r": math.floor},
    "ceiling": {"r": math.ceil},
    "round": {"r": lambda r: math.floor(r + HALF)},
    "abs": {"r": abs},
    "sign": {"r": gmpy2.sign},
    "min": {"r" * count: min for count in (2, 3, 4)},
    "max": {"r" * count: max for count in (2, 3, 4)},
    "gcd": {"nn": math.gcd, "nnn": math.gcd},
    "lcm": {"nn": math.lcm, "nnn": math.lcm},
    "mod": {"rr": integers.modulo},
    "valuation": {"nn": integers.valuation},
    "hammingweight": {"n": int.bit_count},
    "kronecker": {"nn": gmpy2.kronecker},
    "isodd": {"r": lambda r: r % 2 == 1},
    "iseven": {"r": lambda r: r % 2 == 0},
    "issquare": {"n": gmpy2.is_square},
    "isprime": {"n": integers.is_prime},
    "issquarefree": {"n": multiplicative(lambda _, e: e == 1)},
    "prime": {"n": integers.prime},
    "primepi": {"n": integers.primepi},
    "sigma": {"n": integers.sigma, "nn": integers.sigma},
    "tau": {"n": multiplicative(lambda _, e: e + 1)},
    "phi": {"n": multiplicative(lambda p, e: (p - 1) * p ** (e - 1))},
    "moebius": {"n": multiplicative(lambda _, e: -(e == 1))},
    "liouville": {"n": multiplicative(lambda _, e: (-1) ** e)},
    "rad": {"n": multiplicative(lambda p, _: p)},
    "omega": {"n": lambda n: len(factors(n))},
    "bigomega": {"n": lambda n: sum(e for _, e in factors(n))},
    "stirling1": {"nn": integers.stirling(1)},
    "stirling2": {"nn": integers.stirling(2)},
    "bernoulli": {"n": integers.bernoulli},
    "harmonic": {"n": integers.harmonic},
    "bell": {"n": integers.bell},
    # Sequences, and their generating functions
    "fibonacci": {"n": integers.fibonacci, "f": lambda x: x / (1 - x - x**2)},
    "lucas": {"n": integers.lucas, "f": lambda x: (2 - x) / (1 - x - x**2)},
    "pell": {"n": integers.pell, "f": lambda x: x / (1 - 2 * x - x**2)},
    "catalan": {"n": integers.fuss_catalan, "f": partial(_trees, 2)},
    "motzkin": {"n": integers.motzkin, "f": lambda x: fix(lambda M: 1 + x * M + (x * M) ** 2, ring=x.ring)},
}

_PAIRS = """
    A000005 tau A000010 phi A000032 lucas A000040 prime A000041 numbpart A000045 fibonacci A000108 catalan
    A000110 bell A000120 hammingweight A000129 pell A000142 factorial A000203 sigma A000720 primepi A001006 motzkin
    A001221 omega A001222 bigomega A007947 rad A008683 moebius A008836 liouville
""".split()  # noqa: SIM905
_NAMED_ENTRIES = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))

_ENTRIES: dict[str, Forms] = {
    **{
        entry: {"n": partial(integers.fuss_catalan, degree=degree), "f": partial(_trees, degree)}
        for degree, entry in enumerate(("A001764", "A002293", "A002294", "A002295", "A002296"), 3)
    },
    "A000204": {"n": lambda n: integers.lucas(bounded(n, n, 1))},
    "A000984": {"n": lambda n: integers.binomial(mpq(2 * n), n), "f": lambda x: (1 - 4 * x) ** -HALF},
    "A001147": {"n": lambda n: integers.double_factorial(2 * bounded(n) - 1)},
    "A001157": {"n": lambda n: integers.sigma(n, 2)},
    "A001511": {"n": lambda n: integers.valuation(2 * n, 2)},
    "A007814": {"n": lambda n: integers.valuation(n, 2)},
}
"""The other entries of the OEIS that need no file. Each is 0 where its function is not defined."""

_KINDS = {"n": "whole number", "r": "number", "l": "list", "v": "value", "f": "series"}


def forms_of(name: str) -> Forms:
    """Those of a function or a classical entry. The special functions are slow to load, so they come last."""
    name = _NAMED_ENTRIES.get(name, name)
    if forms := _FUNCTIONS.get(name) or _ENTRIES.get(name):
        return forms
    from relaxed.text.values.specials import SPECIALS  # noqa: PLC0415

    return SPECIALS.get(name, {})


def _fits(kind: str, value: Any) -> bool:
    if kind in "nr":
        return type(value) is mpq and (kind == "r" or value.denominator == 1)
    return kind == "l" or not isinstance(value, list)


def _converted(kind: str, value: Any) -> Any:
    return int(value) if kind == "n" else [value] if kind == "l" and not isinstance(value, list) else value


def call(name: str, forms: Forms, arguments: list[Any], lift: Callable[[Any], Any]) -> Any:
    """`lift` makes a series of a value."""
    plain = list(map(simplest, arguments))
    for form, function in forms.items():
        if len(form) == len(plain) and all(map(_fits, form, plain)):
            result = function(
                *[
                    lift(arguments[i]) if kind == "f" else _converted(kind, plain[i])
                    for i, kind in enumerate(form)
                ]
            )
            return result if isinstance(result, (Series, WithPi)) else mpq(result)
    wanted = " or ".join(f"({', '.join(_KINDS[kind] for kind in form)})" for form in forms)
    advice = '; for Ramanujan\'s, add "where phi() is a Ramanujan theta function"' * (name == "phi")
    raise DomainError(f"{name} takes {wanted}{advice}")
