"""The roots of polynomials, each in a ball of its own."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from relaxed.rings.adapter.lazy_flint import at_precision, flint
from relaxed.rings.rationals import integer_polynomial

_GUARD_BITS = 32


def midpoint(ball: Any) -> Any:
    """Of a real ball, as a fraction."""
    mantissa, exponent = ball.mid().man_exp()
    return mpq(int(mantissa)) * mpq(2) ** int(exponent)


def of_rationals(terms: Sequence[Any], bits: int) -> list[Any]:
    """The distinct complex roots, found at a scale where they are about 1: FLINT is very slow on tiny ones."""
    sizes = [(n, c.numerator.bit_length() - c.denominator.bit_length()) for n, c in enumerate(terms) if c]
    (low, first), (high, last) = sizes[0], sizes[-1]
    shift = (first - last) // (high - low or 1)
    scaled = integer_polynomial([c * mpq(2) ** (shift * n) for n, c in enumerate(terms)])
    found, scale = at_precision(bits, scaled.complex_roots), flint.arb((1, shift))
    return [at_precision(2 * bits, operator.mul, ball, scale) for ball, _ in found]


def roots(terms: Sequence[Any], bits: int, *, real: bool) -> list[Any] | None:
    """Those of any polynomial whose coefficients lie in these balls; None if they cannot be told apart."""
    if all(c.is_exact() and c.imag.is_zero() for c in terms):
        found: list[Any] | None = of_rationals([midpoint(c.real) for c in terms], bits)
    else:
        found = _isolated(terms, bits + _GUARD_BITS)
    if found is None:
        return None
    if real:
        # The conjugate of a root is a root, so it is the same one if it meets no other ball.
        near = [ball for ball in found if ball.imag.contains(0)]
        if any(sum(map(ball.conjugate(exact=True).overlaps, found)) > 1 for ball in near):
            return None
        found = [ball.real for ball in near]
    return sorted(found, key=lambda ball: (midpoint(ball.real), midpoint(ball.imag)))


def _isolated(terms: Sequence[Any], bits: int) -> list[Any] | None:
    zeros = next(n for n, c in enumerate(terms) if not c.is_zero())
    f = flint.acb_poly(list(terms[zeros:]))
    try:
        found = at_precision(bits, partial(f.roots, maxprec=4 * bits))
    except ValueError:
        return None
    found = [_narrowed(f, ball, bits) for ball in found]
    if zeros and any(ball.contains(0) for ball in found):
        return None
    return [*found, flint.acb(0)] if zeros else found


def _narrowed(f: Any, ball: Any, bits: int) -> Any:
    """Newton's method: a root in a ball with centre m lies in m - f(m) / f'(ball)."""
    compute = partial(at_precision, bits)
    slope = compute(f.derivative)
    for _ in range(2 * bits.bit_length()):
        centre = ball.mid()
        better = compute(
            operator.sub, centre, compute(operator.truediv, compute(f, centre), compute(slope, ball))
        )
        if not compute(better.rad) < compute(ball.rad):
            break
        ball = better
    return ball
