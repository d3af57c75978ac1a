"""Checking the arguments of `from_sympy`, and choosing its ring."""

from __future__ import annotations

from contextlib import suppress
from itertools import count
from typing import Any

import sympy

from relaxed.errors import DomainError
from relaxed.interop.germs import Frame, RingTooSmallError
from relaxed.interop.numbers import Numbers
from relaxed.interop.translation import Translator
from relaxed.power_series.operands import as_ring
from relaxed.power_series.sympy_export import sympy_element
from relaxed.power_series.type import Series
from relaxed.rings import CC, QQ, RR, FractionField, PolynomialRing, Ring, is_scalar, ring_with
from relaxed.rings.constants import CONSTANTS
from relaxed.rings.generated.extensions import Extension
from relaxed.streams.tasks import run


def expansion(expr: Any, symbol: Any, at: Any, ring: Ring | None) -> Series:
    if not isinstance(symbol, sympy.Symbol):
        raise TypeError(f"the second argument is a SymPy symbol, not {symbol!r}")
    expr, point = _expression(expr), _point(at, symbol)
    names = sorted(str(other) for other in (expr.free_symbols | point.free_symbols) - {symbol})
    if symbol.name in names or len(set(names)) < len(names):
        raise DomainError(
            "two symbols have one name but different assumptions; use the same symbol throughout"
        )
    bits = max((number._prec for number in sympy.Tuple(expr, point).atoms(sympy.Float)), default=0)
    if ring is not None:
        if bits and as_ring(ring).is_exact and ring is not CONSTANTS:
            raise DomainError(
                f"{ring} is exact and holds no float; leave out the ring, or call sympy.nsimplify(expr, rational=True)"
            )
        return _over(as_ring(ring), expr, symbol, point)
    for plain in _plain_rings(names, bits, expr.has(sympy.I)):
        with suppress(RingTooSmallError):
            return _over(plain, expr, symbol, point)
    return _over(CONSTANTS, expr, symbol, point)


def _plain_rings(names: list[str], bits: int, is_complex: bool) -> list[Ring]:
    if not bits:
        return [FractionField(QQ, names) if names else QQ]
    floats: list[Ring] = [CC(bits)] if is_complex else [RR(bits), CC(bits)]
    return [PolynomialRing(base, names) for base in floats] if names else floats


def _expression(expr: Any) -> Any:
    try:
        found = sympy.sympify(expr, strict=True)
    except ValueError:
        found = None
    found = found.as_expr() if isinstance(found, sympy.Poly) else found
    if not isinstance(found, sympy.Expr) or not all(s.is_commutative for s in found.free_symbols):
        raise TypeError(f"expected a SymPy expression, not a {type(expr).__name__}")
    return found


def _point(at: Any, symbol: Any) -> Any:
    is_ours = is_scalar(at) and not isinstance(at, sympy.Basic | float | complex)
    if is_ours:
        ring = ring_with(None, at)
        if isinstance(ring, Extension):
            raise DomainError("a number field does not say which root it means; give `at` as a SymPy number")
        at = sympy_element(ring, ring(at))
    point = _expression(at)
    if point.has(symbol, sympy.nan, sympy.zoo) or (point.has(sympy.oo, -sympy.oo) and not point.is_Number):
        raise DomainError(f"`at` is a constant, math.inf or -math.inf, not {point}")
    return point


def _over(ring: Ring, expr: Any, symbol: Any, point: Any) -> Series:
    """SymPy comes to a point from above, unless the symbol cannot be there."""
    if point.is_zero:
        direction = None if symbol.is_real is False else -1 if symbol.is_nonpositive else 1
    else:
        direction = -1 if point == -sympy.oo else 1
    frame = Frame(ring, direction)
    germ = run(Translator(frame, Numbers(ring), symbol, point).germ(expr))
    taken = set(map(str, (expr.free_symbols | point.free_symbols) - {symbol}))
    name = next(name for name in ("t" + "_" * n for n in count()) if name not in taken)
    return Series(germ.value._node, symbol.name if point.is_zero else name)
