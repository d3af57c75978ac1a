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

from relaxed import special
from relaxed.combinatorics import CYC, MSET, PSET, SEQ, SET
from relaxed.equations.functional import fix
from relaxed.equations.holonomic import hypergeometric
from relaxed.errors import DomainError
from relaxed.families.infinite import infinite_sum
from relaxed.power_series.by_name import ELEMENTARY
from relaxed.power_series.functions import borel, gen, hadamard, laplace, revert
from relaxed.power_series.type import Series
from relaxed.text.values import integers, transforms
from relaxed.text.values.constants import PI, WithPi, complex_part, cosine_of_turn, turn_of
from relaxed.text.values.integers import bounded, factors, multiplicative
from relaxed.text.values.numbers import is_whole, simplest

CONSTRUCTIONS: dict[str, Callable[..., Any]] = {
    "seq": SEQ,
    "mset": MSET,
    "pset": PSET,
    "set": SET,
    "cyc": CYC,
}

_HALF = mpq(1, 2)


def _trees(degree: int, x: Series) -> Any:
    return fix(lambda T: 1 + x * T**degree, ring=x.ring)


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
    return PI * (hypergeometric([first, _HALF], [1], m) / 2)


def _gamma(r: Any) -> Any:
    if r.denominator > 2:
        raise DomainError("Gamma takes a whole number, or half of one")
    if r.denominator == 1:
        return integers.factorial(int(r) - 1)
    steps = int(r - _HALF)
    return WithPi({_HALF: integers.rising(_HALF, steps) if steps >= 0 else 1 / integers.rising(r, -steps)})


def _error_function(sign: int, f: Series) -> Any:
    return WithPi({-_HALF: 2 * f * hypergeometric([_HALF], [3 * _HALF], sign * f * f)})


def _partitions(n: int) -> Any:
    return _PARTITIONS[bounded(n, least=n)] if n >= 0 else 0


_PARTITIONS = 1 / special.euler(gen())

FUNCTIONS: dict[str, dict[str, Callable[..., Any]]] = {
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
    "round": {"r": lambda r: math.floor(r + _HALF)},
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
    "numbpart": {"n": _partitions, "f": lambda q: 1 / special.euler(q)},
    # Special functions
    "hypergeom": {"llv": _hypergeometric},
    "besseli": {"nf": special.besseli},
    "besselj": {"nf": special.besselj},
    **{f"besseli {k}": {"f": partial(special.besseli, k)} for k in range(10)},
    **{f"besselj {k}": {"f": partial(special.besselj, k)} for k in range(10)},
    "polylog": {"nf": special.polylog},
    "erf": {"f": partial(_error_function, -1)},
    "erfi": {"f": partial(_error_function, 1)},
    "elliptick": {"f": lambda k: _elliptic(_HALF, k * k)},
    "elliptice": {"f": lambda k: _elliptic(-_HALF, k * k)},
    "elliptick of parameter": {"f": partial(_elliptic, _HALF)},
    "elliptice of parameter": {"f": partial(_elliptic, -_HALF)},
    "agm": {"ff": lambda a, b: a / hypergeometric([_HALF, _HALF], [1], 1 - (b / a) ** 2)},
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
}

_NAMED_ENTRIES = """
    A000005 tau A000010 phi A000032 lucas A000040 prime A000041 numbpart A000045 fibonacci A000108 catalan
    A000110 bell A000120 hammingweight A000129 pell A000142 factorial A000203 sigma A000720 primepi A001006 motzkin
    A001221 omega A001222 bigomega A007947 rad A008683 moebius A008836 liouville
""".split()  # noqa: SIM905

ENTRIES: dict[str, dict[str, Callable[..., Any]]] = {
    **{entry: FUNCTIONS[name] for entry, name in zip(_NAMED_ENTRIES[::2], _NAMED_ENTRIES[1::2], strict=True)},
    **{
        entry: {"n": partial(integers.fuss_catalan, degree=degree), "f": partial(_trees, degree)}
        for degree, entry in enumerate(("A001764", "A002293", "A002294", "A002295", "A002296"), 3)
    },
    "A000204": {"n": lambda n: integers.lucas(bounded(n, n, 1))},
    "A000984": {"n": lambda n: integers.binomial(mpq(2 * n), n), "f": lambda x: (1 - 4 * x) ** -_HALF},
    "A001147": {"n": lambda n: integers.double_factorial(2 * bounded(n) - 1)},
    "A001157": {"n": lambda n: integers.sigma(n, 2)},
    "A001511": {"n": lambda n: integers.valuation(2 * n, 2)},
    "A007814": {"n": lambda n: integers.valuation(n, 2)},
}
"""The entries of the OEIS that need no file. Each is 0 where its function is not defined."""

_KINDS = {"n": "whole number", "r": "number", "l": "list", "v": "value", "f": "series"}


def _fits(kind: str, value: Any) -> bool:
    if kind in "nr":
        return type(value) is mpq and (kind == "r" or value.denominator == 1)
    return kind == "l" or not isinstance(value, list)


def _converted(kind: str, value: Any) -> Any:
    return int(value) if kind == "n" else [value] if kind == "l" and not isinstance(value, list) else value


def call(
    name: str, forms: dict[str, Callable[..., Any]], arguments: list[Any], lift: Callable[[Any], Any]
) -> Any:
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
