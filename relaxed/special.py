"""q-series and special functions. Below, q and g are series with no constant term; they may hold an unknown."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from math import factorial, inf
from typing import Any

from relaxed.combinatorics.divisors import DirichletProduct, Zeta
from relaxed.combinatorics.polya import EulerExponents
from relaxed.definitions.composition import compose
from relaxed.equations.holonomic import hypergeometric
from relaxed.errors import DomainError, LimitError
from relaxed.expressions import algebra
from relaxed.expressions.node import Node
from relaxed.expressions.sources import Polynomial, constant, polynomial
from relaxed.families.qseries import Pochhammer, RamanujanTheta, finite_pochhammer
from relaxed.power_series.functions import as_series, cosh, gen, laplace, sinh
from relaxed.power_series.type import Series
from relaxed.rings import QQ

__all__ = [
    "besseli",
    "besselj",
    "eisenstein",
    "eta",
    "euler",
    "euler_exponents",
    "j_invariant",
    "polylog",
    "qpochhammer",
    "theta",
    "theta2",
    "theta3",
    "theta4",
]

MAX_FACTORS = 1 << 20
"""The most factors of a finite q-Pochhammer symbol."""

MAX_INDEX = 1 << 14
"""The largest weight of an Eisenstein series, order of a Bessel function or index of a polylogarithm."""


def _index(value: Any, name: str, limit: int = MAX_INDEX) -> int:
    try:
        index = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if abs(index) > limit:
        raise LimitError(f"{name} is limited to {limit} in size")
    return index


def _pair(kind: type[Node], a: Any, b: Any) -> Series:
    """A node on two series or scalars, over the ring in which they meet."""
    swap = not isinstance(a, Series)
    first, second = (as_series(b), a) if swap else (a, b)
    result: Series = first._binary(second, lambda *args: kind(args[0].ring, args[:: -1 if swap else 1]))
    if result is NotImplemented:
        raise TypeError(f"expected a series or a scalar, not a {type(second).__name__}")
    return result


def _at(q: Any, function: Callable[[Series], Series]) -> Series:
    """function(q), by a composition unless q is a monomial, which keeps a sparse series sparse."""
    q = as_series(q)
    is_monomial = type(q._node) is Polynomial and len(q._node.data) == 1 and q._node.data[0][0] > 0
    return function(q) if is_monomial else _composed(function(_variable(q)), q)


def _variable(q: Series) -> Series:
    return Series(polynomial(q.ring, {1: q.ring.one}))


def _composed(f: Series, g: Series) -> Series:
    return g._like(compose(f._node, g._node))


def _offset(q: Any, exponent: Fraction) -> Series:
    q = as_series(q)
    return Series(algebra.offset(q._node, exponent), q._name)


def theta(a: Any, b: Any) -> Series:
    """Ramanujan's f(a, b): the sum over all integers n of a^(n(n+1)/2) b^(n(n-1)/2). a b has no constant term."""
    return _pair(RamanujanTheta, a, b)


def euler(q: Series) -> Series:
    """The product of 1 - q^k over k >= 1."""
    return _at(q, lambda x: theta(-x, -(x**2)))


def eta(q: Series) -> Series:
    """Dedekind's eta function, q^(1/24) euler(q)."""
    return _offset(q, Fraction(1, 24)) * euler(q)


def theta2(q: Series) -> Series:
    """Jacobi's: the sum over all integers n of q^((n + 1/2)^2)."""
    return 2 * _offset(q, Fraction(1, 4)) * _at(q, lambda x: theta(x**2, x**6))


def theta3(q: Series) -> Series:
    """Jacobi's: the sum over all integers n of q^(n^2)."""
    return _at(q, lambda x: theta(x, x))


def theta4(q: Series) -> Series:
    """Jacobi's: the sum over all integers n of (-1)^n q^(n^2)."""
    return _at(q, lambda x: theta(-x, -x))


def qpochhammer(a: Any, q: Series, n: int | float = inf) -> Series:
    """(a; q)_n: the product of 1 - a q^k for 0 <= k < n. For n < 0 it is 1 / (a q^n; q)_(-n)."""
    if isinstance(n, float) and n == inf:
        return _pair(Pochhammer, a, q)
    n = _index(n, "n, unless it is math.inf,", MAX_FACTORS)
    factor = _pair(Pochhammer, a, q)
    (first, ratio), one = factor._node.args, constant(factor.ring, factor.ring.one)
    if n < 0:
        ratio = algebra.divide(one, ratio)
        first = algebra.multiply(first, ratio)
    product = finite_pochhammer(first, ratio, abs(n))
    return factor._like(product if n >= 0 else algebra.divide(one, product))


def eisenstein(k: int, q: Series) -> Series:
    """E_k = 1 - 2k / B_k times the sum of n^(k-1) q^n / (1 - q^n), for an even k >= 2."""
    if _index(k, "the weight k") < 2 or k % 2:
        raise DomainError(f"the weight of an Eisenstein series is even and at least 2, not {k}")
    q, half = as_series(q), gen(QQ) / 2
    bernoulli = laplace(half * cosh(half) / sinh(half))[k]
    factor = Fraction(-2 * k * int(bernoulli.denominator), int(bernoulli.numerator))
    sigma = DirichletProduct(q.ring, (Zeta(q.ring, (), (1, 0)), Zeta(q.ring, (), (1, k - 1))))
    return 1 + factor.numerator * _composed(Series(sigma), q) / factor.denominator


def j_invariant(q: Series) -> Series:
    """Klein's j = E_4^3 / eta^24 = 1/q + 744 + 196884 q + ..."""
    q = as_series(q)
    x = _variable(q)
    return _composed(eisenstein(4, x) ** 3 * euler(x) ** -24 / x, q)


def euler_exponents(f: Series) -> Series:
    """The series a with MSET(a) = f, so that f is the product of (1 - x^n)^-a[n]. f has the constant term 1."""
    f = as_series(f)
    return f._like(EulerExponents(f.ring, (f._node,)))


def besseli(n: int, g: Series) -> Series:
    """The modified Bessel function I_n(g) = (g/2)^n / n! 0F1(; n + 1; g^2/4), where I_(-n) = I_n."""
    return _bessel(abs(_index(n, "the order n")), as_series(g), 1)


def besselj(n: int, g: Series) -> Series:
    """The Bessel function J_n(g) = (g/2)^n / n! 0F1(; n + 1; -g^2/4), where J_(-n)(g) = J_n(-g)."""
    return _bessel(abs(_index(n, "the order n")), as_series(g) * (-1 if n < 0 else 1), -1)


def _bessel(n: int, g: Series, sign: int) -> Series:
    scale: int = 2**n * factorial(n)
    return g**n * hypergeometric([], [n + 1], sign * g**2 / 4) / scale


def polylog(s: int, g: Series) -> Series:
    """Li_s(g): the sum of g^n / n^s over n >= 1."""
    g = as_series(g)
    return _composed(Series(Zeta(g.ring, (), (1, -_index(s, "s")))), g)
