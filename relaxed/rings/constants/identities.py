"""The identities that keep generators few, and so keep relations from hiding: exp(2) is e^2, and log(4) is 2 log(2)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import factorial, prod
from typing import Any

from gmpy2 import iroot, mpq, next_prime, remove

from relaxed.errors import DomainError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element
from relaxed.rings.constants.towers import Value

SMALL_PRIMES = 1000
"""Rational numbers under a root or a logarithm are factored this far."""

MAX_POWER = 1 << 10
MAX_DENOMINATOR = 12
"""exp(p c / q) is a power of exp(c / q), or of a root, if p and q are within these."""

_ZEROS = dict.fromkeys(["sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "LambertW"], 0)
_ZEROS |= {"acos": 1, "acosh": 1}
_QUARTERS_OF_PI = {
    ("asin", 1): 2,
    ("asin", -1): -2,
    ("acos", 0): 2,
    ("acos", -1): 4,
    ("atan", 1): 1,
    ("atan", -1): -1,
}


def simplified(ring: Any, name: str, args: Sequence[Element]) -> Element:
    if len(args) == 1:
        number = ring._constant(args[0])
        if name in _ZEROS and number == _ZEROS[name]:
            return ring.zero
        if name == "cosh" and number == 0:
            return ring.one
        if (name, number) in _QUARTERS_OF_PI:
            return ring.generator("pi") * _QUARTERS_OF_PI[name, number] / 4
        if name in ("sin", "cos", "tan"):
            return _circular(ring, name, args[0])
    rule = _RULES.get((name, len(args)))
    return rule(ring, *args) if rule else ring.generator(name, *args)


def _factored(n: Any) -> Iterator[tuple[Any, int]]:
    """Pairs (factor, multiplicity) of a positive integer. The last factor may be composite."""
    p = 2
    while p < SMALL_PRIMES and n > 1:
        n, count = remove(n, p)
        if count:
            yield p, count
        p = next_prime(p)
    if n > 1:
        yield n, 1


def _root(ring: Any, a: Element, degree: Element) -> Element:
    """The principal root. Under that of a rational number is left an integer with no small n-th power in it."""
    n, number = int(ring._constant(degree)), ring._constant(a)
    if n == 1 or number in (0, 1):
        return a
    if number is None or n > MAX_DENOMINATOR:
        return ring.generator("root", a, n)
    whole, outside = number.numerator * number.denominator ** (n - 1), mpq(1, number.denominator)
    for p, count in _factored(abs(whole)):
        root, is_exact = iroot(p, n)
        taken = root**count if is_exact else p ** (count // n)
        whole, outside = whole // taken**n, outside * taken
    return ring(outside) * (1 if whole == 1 else ring.generator("root", whole, n))


def power(ring: Any, a: Element, exponent: Any) -> Element:
    """The principal value of a^exponent, for a rational exponent."""
    if exponent.denominator > MAX_POWER or (exponent.denominator > 1 and abs(exponent.numerator) > MAX_POWER):
        return _exp(ring, _log(ring, a) * exponent)
    return ring.power(_root(ring, a, ring(exponent.denominator)), int(exponent.numerator))


def _summands(ring: Any, a: Element) -> list[tuple[Any, Element]]:
    """a as a sum of rational multiples of monomials in the generators, all over its denominator."""
    if (number := ring._constant(a)) is not None:
        return [(number, ring.one)] if number else []
    atoms, top, bottom = ring._export(a)
    return [(c, ring._import((atoms, {e: 1}, bottom))) for e, c in top.items()]


def _exp(ring: Any, a: Element) -> Element:
    return prod((_exp_of_multiple(ring, q, monomial) for q, monomial in _summands(ring, a)), start=ring.one)


def _exp_of_multiple(ring: Any, q: Any, monomial: Element) -> Element:
    if abs(q.numerator) > MAX_POWER or q.denominator > MAX_DENOMINATOR:
        return ring.generator("exp", monomial * abs(q)) ** (1 if q > 0 else -1)
    if monomial == 1:
        return power(ring, ring.generator("exp", 1), q)
    if (argument := _argument(monomial, "log")) is not None:
        return power(ring, argument, q)
    if monomial == ring.generator("pi") * ring.root(-ring.one, 2):
        return power(ring, -ring.one, q)
    return ring.generator("exp", monomial / q.denominator) ** q.numerator


def _argument(a: Element, name: str) -> Element | None:
    """b, if a is the generator name(b)."""
    for atom in a._data.used.values():
        if atom.name == name and a == type(a)(a.ring, Value.of(atom)):
            return type(a)(a.ring, atom.args[0])
    return None


def _log(ring: Any, a: Element) -> Element:
    if (number := ring._constant(a)) is None:
        ring._check_nonzero(a)
        return ring.one if _argument(a, "exp") == 1 else ring.generator("log", a)
    if not number:
        raise DomainError("log(0) has no finite value")
    total = ring.generator("pi") * ring.root(-ring.one, 2) if number < 0 else ring.zero
    for sign, part in ((1, abs(number.numerator)), (-1, number.denominator)):
        total += sign * sum(count * ring.generator("log", p) for p, count in _factored(part))
    return total


def _circular(ring: Any, name: str, a: Element) -> Element:
    turns = ring._constant(2 * a / ring.generator("pi"))
    if turns is None or turns.denominator != 1:
        return ring.generator(name, a)
    sine, cosine = ((0, 1), (1, 0), (0, -1), (-1, 0))[int(turns) % 4]
    if name == "tan" and not cosine:
        raise DomainError(f"tan({a}) has no finite value")
    return ring(cosine if name == "cos" else sine)


def _zeta(ring: Any, s: Element, a: Any = 1) -> Element:
    """Hurwitz's function. At an integer s and a whole or half a, it comes down to Riemann's."""
    k, shift = ring._constant(s), ring._constant(ring(a))
    if k is None or k.denominator != 1 or not 1 < k <= MAX_POWER or shift not in (1, mpq(1, 2)):
        return ring.generator("zeta", s) if shift == 1 else ring.generator("zeta", s, a)
    k = int(k)
    if k % 2:
        value = ring.generator("zeta", k)
    else:
        value = (2 * ring.generator("pi")) ** k * ring(abs(flint.fmpq.bernoulli(k))) / (2 * factorial(k))
    return value if shift == 1 else value * (2**k - 1)


_RULES: dict[tuple[str, int], Callable[..., Element]] = {
    ("root", 2): _root,
    ("exp", 1): _exp,
    ("log", 1): _log,
    ("zeta", 1): _zeta,
    ("zeta", 2): _zeta,
}
