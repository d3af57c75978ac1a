"""Lazy Dirichlet series: the sums of a(n) n^-s over n >= 1. n terms take O(n log n) operations."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from typing import Any, NoReturn

from relaxed import schemes
from relaxed.combinatorics.divisors import (
    DirichletFunction,
    DirichletPower,
    DirichletProduct,
    DirichletQuotient,
    EulerProduct,
    Zeta,
)
from relaxed.errors import DomainError, LimitError, SeriesError
from relaxed.expressions.node import Node
from relaxed.power_series import functions
from relaxed.power_series.operands import as_ring, rational_exponent
from relaxed.power_series.type import Series
from relaxed.rings import ZZ, Element, Ring, is_scalar

__all__ = ["euler_product", "series", "zeta"]

WINDOW = 8
"""How many terms a series shows."""

SQUARINGS = 16
"""A power with an integer exponent of up to this many bits comes by squaring, which never divides."""


class DirichletSeries:
    """An immutable Dirichlet series. Start from `zeta`, `series` or `euler_product`."""

    __slots__ = ("_series",)
    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, coefficients: Series) -> None:
        self._series = Series(coefficients._node)
        """The sum of a(n) x^n."""

    @property
    def ring(self) -> Ring:
        """The ring of the coefficients."""
        return self._series.ring

    def __getitem__(self, key: Any) -> Any:
        """The coefficient of n^-s, or for a slice a list of them. The first is at n = 1."""
        if isinstance(key, slice):
            if key.step is not None and key.step < 0:
                key = slice(key.start, max(key.stop or 0, 0), key.step)
            elif key.stop is None and self._series.prec is None:
                raise LimitError("a Dirichlet series has no last term; give the slice an end, as in f[1:10]")
            elif key.start is None:
                key = slice(1, key.stop, key.step)
        first = key.start if isinstance(key, slice) else operator.index(key)
        if first is not None and first < 1:
            raise DomainError("the terms of a Dirichlet series start at n = 1; read f[1], or f[1:10]", first)
        return self._series[key]

    def __iter__(self) -> Iterator[Element]:
        return islice(self._series, 1, None)

    def __contains__(self, value: object) -> NoReturn:
        raise TypeError("`in` would search a series without end; use a slice, as in `c in f[1:100]`")

    def __eq__(self, other: object) -> bool:
        result: bool = self._linear(other, operator.eq, bool)
        return result

    def __bool__(self) -> bool:
        return bool(self._series)

    def __repr__(self) -> str:
        text, n = "", 1
        try:
            for n in range(1, WINDOW + 1):
                if not self.ring.is_zero(c := self[n]):
                    shown = self.ring.format(c)
                    shown = f"({shown})" if " " in shown or "/" in shown else shown
                    text += f"{shown}/{n}^s + " if n > 1 else f"{shown} + "
            n += 1
        except SeriesError:
            if n == 1:
                raise
        return f"{text}O({n}^-s)".replace("+ -", "- ")

    def _linear(self, other: Any, operation: Callable[[Series, Series], Any], wrap: Any = None) -> Any:
        """An operation on the coefficients of two series, where a scalar c is c 1^-s."""
        if isinstance(other, DirichletSeries):
            right = other._series
        elif is_scalar(other):
            right = functions.gen(self.ring) * other
        else:
            return NotImplemented
        return (wrap or DirichletSeries)(operation(self._series, right))

    def _convolved(self, other: Any, kind: type[Node], step: int = 1) -> Any:
        return self._linear(other, lambda f, g: f._binary(g, lambda *args: kind(args[0].ring, args[::step])))

    def _unary(self, kind: type[Node], *data: Any) -> DirichletSeries:
        return DirichletSeries(Series(kind(self.ring, (self._series._node,), data)))

    def __add__(self, other: Any) -> Any:
        return self._linear(other, operator.add)

    def __sub__(self, other: Any) -> Any:
        return self._linear(other, operator.sub)

    def __rsub__(self, other: Any) -> Any:
        return self._linear(other, lambda f, g: g - f)

    def __mul__(self, other: Any) -> Any:
        if is_scalar(other):
            return DirichletSeries(self._series * other)
        return self._convolved(other, DirichletProduct)

    def __truediv__(self, other: Any) -> Any:
        if is_scalar(other):
            return DirichletSeries(self._series / other)
        return self._convolved(other, DirichletQuotient)

    def __rtruediv__(self, other: Any) -> Any:
        return self._convolved(other, DirichletQuotient, -1)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> DirichletSeries:
        return DirichletSeries(-self._series)

    def __pos__(self) -> DirichletSeries:
        return self

    def __pow__(self, exponent: Any) -> Any:
        number = rational_exponent(exponent, floats=not self.ring.is_exact)
        if number is None:
            if not is_scalar(exponent) and not isinstance(exponent, DirichletSeries):
                return NotImplemented
            return (self.change_ring((self * exponent).ring).log() * exponent).exp()
        if not isinstance(number, int) or number.bit_length() > SQUARINGS:
            return self._unary(DirichletPower, number)
        if number < 0:
            return 1 / self**-number
        return schemes.power(operator.mul, self, number) if number else series([1], self.ring)

    def exp(self) -> DirichletSeries:
        """The exponential, if the ring holds that of the first term."""
        return self._unary(DirichletFunction, "exp")

    def log(self) -> DirichletSeries:
        """The logarithm, if the ring holds that of the first term."""
        return self._unary(DirichletFunction, "log")

    def change_ring(self, R: Ring) -> DirichletSeries:
        """The same coefficients in another ring."""
        return DirichletSeries(self._series.change_ring(R))

    def __reduce__(self) -> tuple[Any, ...]:
        return DirichletSeries, (self._series,)


def zeta(a: int = 1, b: int = 0, ring: Ring = ZZ) -> DirichletSeries:
    """ζ(a s - b), for integers a >= 1 and b: the coefficient of (n^a)^-s is n^b."""
    if operator.index(a) < 1:
        raise DomainError("zeta(a, b) is ζ(a s - b), which is a Dirichlet series only for a >= 1")
    return DirichletSeries(Series(Zeta(as_ring(ring), (), (operator.index(a), operator.index(b)))))


def series(source: Iterable[Any] | Callable[[int], Any], ring: Ring = ZZ) -> DirichletSeries:
    """A series from a function of n >= 1, from a list or an iterator that starts at n = 1, or from a dict by n.

    A function or iterator is called on demand, once for each n and in order.
    """
    if isinstance(source, DirichletSeries):
        return source.change_ring(ring)
    if is_scalar(source):
        source = [source]
    if isinstance(source, Series):
        raise TypeError("a power series f is no Dirichlet series; for its coefficients, pass lambda n: f[n]")
    if isinstance(source, Mapping):
        if any(operator.index(n) < 1 for n in source):
            raise DomainError("the terms of a Dirichlet series start at n = 1")
        return DirichletSeries(functions.series(source, ring))
    if callable(source) and not isinstance(source, Iterable):
        return DirichletSeries(functions.series(partial(_from_one, source), ring))
    if isinstance(source, str | bytes | set | frozenset) or not isinstance(source, Iterable):
        raise TypeError(
            f"a Dirichlet series comes from a list or a function of n, not a {type(source).__name__}"
        )
    return DirichletSeries(
        functions.series([0, *source] if hasattr(source, "__len__") else chain([0], source), ring)
    )


def _from_one(function: Callable[[int], Any], n: int) -> Any:
    return function(n) if n else 0


def euler_product(factor: Callable[[int, Series], Any], ring: Ring = ZZ) -> DirichletSeries:
    """The product over the primes p of factor(p, t), a power series in t = p^-s with the constant term 1."""
    if not callable(factor) or isinstance(factor, Series):
        raise TypeError("`factor` is a function of p and t, such as lambda p, t: 1 / (1 - t)")
    local = partial(_local_terms, factor, functions.gen(as_ring(ring), "t"))
    return DirichletSeries(Series(EulerProduct(ring, (), (local,))))


def _local_terms(factor: Callable[[int, Series], Any], t: Series, p: int) -> Callable[[int], Element]:
    value = factor(p, t)
    if not isinstance(value, Series) and not is_scalar(value):
        raise TypeError(f"factor({p}, t) must be a series in t, not a {type(value).__name__}")
    local = functions.series(value, t.ring)
    if [e for e, _ in local.terms(1)] != [0] or not t.ring._is_one(local[0]):
        raise DomainError(f"factor({p}, t) must be 1 + O(t), as 1 / (1 - t) is", p)

    def term(e: int) -> Element:
        if e > 1 and any(k.denominator > 1 for k, _ in local.terms(e)):
            raise DomainError(f"factor({p}, t) has a fractional power of t, which stands for no term", p**e)
        return local[e]

    return term
