"""Making series, and the functions of a series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from relaxed.definitions.composition import Revert
from relaxed.expressions import sources, termwise
from relaxed.expressions.arithmetic import Function
from relaxed.expressions.node import Node
from relaxed.power_series.operands import as_exponent, as_ring
from relaxed.power_series.tracing import scalar_node
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring, Zmod, common_ring, is_scalar, ring_with
from relaxed.streams.leaves import Supply
from relaxed.streams.stream import check_length


def gen(ring: Ring = QQ, name: str = "x") -> Series:
    """The variable, as a series over a ring."""
    if not isinstance(name, str) or not name:
        raise TypeError("the name of a variable is a non-empty string")
    return Series(sources.polynomial(as_ring(ring), {1: ring.one}), name)


def series(
    source: Iterable[Any] | Callable[[int], Any], ring: Ring = QQ, *, prec: int | Fraction | None = None
) -> Series:
    """A series from a list of coefficients, a dict of them by exponent, a function of n, or an iterator.

    A function or iterator is called on demand, once for each index and in order. An exhausted iterator gives
    zeros. With `prec`, the series is known below x^prec only.
    """
    ring = as_ring(ring)
    result = source.change_ring(ring) if isinstance(source, Series) else Series(_source(source, ring))
    return result if prec is None else result.truncate(prec)


def _source(source: Any, ring: Ring) -> Node:
    if is_scalar(source):
        return scalar_node(ring, ring(source))
    if isinstance(source, Mapping):
        return sources.polynomial(ring, {as_exponent(e): ring(c) for e, c in source.items()})
    if isinstance(source, str | bytes | set | frozenset) or not (
        isinstance(source, Iterable) or callable(source)
    ):
        raise TypeError(
            f"a series comes from a list, a function of n or an iterator, not a {type(source).__name__}"
        )
    if not isinstance(source, Iterable):
        return sources.FunctionSource(ring, (), (source,))
    if isinstance(source, Iterator) or not hasattr(source, "__len__"):
        return sources.FunctionSource(ring, (), (Supply(iter(source)),))
    check_length(len(source))  # type: ignore[arg-type]
    if isinstance(ring, Zmod) and ring.word_modulus:
        return sources.from_vector(ring, ring._words(source))
    return sources.from_vector(ring, list(map(ring, source)))


def as_series(value: Any, ring: Ring | None = None) -> Series:
    """A series as it is, or a scalar as a constant over `ring`, by default its own and at least QQ."""
    if isinstance(value, Series):
        return value
    if ring is None:
        ring = ring_with(None, value)
        ring = ring if ring.characteristic else common_ring(ring, QQ)
    return Series(scalar_node(ring, ring(value)))


def _unary(kind: type[Node], f: Any, *data: Any) -> Series:
    f = as_series(f)
    return Series(kind(f.ring, (f._node,), data), f._name)


def _elementary(name: str, meaning: str) -> Callable[[Series], Series]:
    def function(f: Series) -> Series:
        # A Dirichlet series has its own exponential and logarithm.
        if name in ("exp", "log") and hasattr(f, "_series"):
            return getattr(f, name)()  # type: ignore[no-any-return]
        return _unary(Function, f, name)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = (
        f"The {meaning} of a series with no pole. The ring must hold its value at the constant term."
    )
    return function


exp = _elementary("exp", "exponential")
log = _elementary("log", "logarithm")
sin = _elementary("sin", "sine")
cos = _elementary("cos", "cosine")
tan = _elementary("tan", "tangent")
sinh = _elementary("sinh", "hyperbolic sine")
cosh = _elementary("cosh", "hyperbolic cosine")
tanh = _elementary("tanh", "hyperbolic tangent")
asin = _elementary("asin", "inverse sine")
acos = _elementary("acos", "inverse cosine")
atan = _elementary("atan", "inverse tangent")
asinh = _elementary("asinh", "inverse hyperbolic sine")
acosh = _elementary("acosh", "inverse hyperbolic cosine")
atanh = _elementary("atanh", "inverse hyperbolic tangent")
lambertw = _elementary("lambertw", "Lambert W function (the solution of W exp(W) = f)")


def sec(f: Series) -> Series:
    """The secant, 1 / cos(f)."""
    return 1 / cos(f)


def csc(f: Series) -> Series:
    """The cosecant, 1 / sin(f). It has a pole if f has no constant term."""
    return 1 / sin(f)


def cot(f: Series) -> Series:
    """The cotangent, cos(f) / sin(f). It has a pole if f has no constant term."""
    return cos(f) / sin(f)


def sech(f: Series) -> Series:
    """The hyperbolic secant, 1 / cosh(f)."""
    return 1 / cosh(f)


def csch(f: Series) -> Series:
    """The hyperbolic cosecant, 1 / sinh(f). It has a pole if f has no constant term."""
    return 1 / sinh(f)


def coth(f: Series) -> Series:
    """The hyperbolic cotangent, cosh(f) / sinh(f). It has a pole if f has no constant term."""
    return cosh(f) / sinh(f)


def sqrt(f: Series) -> Series:
    """The square root whose first coefficient is the ring's own root of f's."""
    return as_series(f) ** Fraction(1, 2)


def revert(f: Series) -> Series:
    """The g with f(g) = x, for f = c x^v + ... where c is a unit with a v-th root. At a pole, f(g) = 1/x."""
    return _unary(Revert, as_series(f)._in_one_variable("revert"))


def laplace(f: Series) -> Series:
    """Term n times n!: from an exponential generating function to an ordinary one."""
    return _unary(termwise.Laplace, as_series(f)._in_one_variable("laplace"))


def borel(f: Series) -> Series:
    """Term n over n!: from an ordinary generating function to an exponential one."""
    return _unary(termwise.Borel, as_series(f)._in_one_variable("borel"))


def hadamard(f: Series, g: Series) -> Series:
    """The product term by term."""
    result = (
        as_series(f)._in_one_variable("hadamard")._binary(g, lambda a, b: termwise.Hadamard(a.ring, (a, b)))
    )
    if result is NotImplemented:
        raise TypeError(f"hadamard takes two series, not a {type(g).__name__}")
    return result
