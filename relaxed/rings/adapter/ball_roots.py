"""The roots of polynomials, each in a ball of its own."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import partial
from math import prod
from typing import Any

from gmpy2 import mpq

from relaxed.rings.adapter.lazy_flint import at_precision, flint
from relaxed.rings.rationals import integer_polynomial

_GUARD_BITS = 32
_EVEN_BITS, _MOST_SPREAD = 64, 1 << 14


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


def of_uneven(terms: Sequence[Any], bits: int) -> list[Any] | None:
    """The roots for exact complex coefficients whose parts differ greatly in size; None for any others.

    They may lie very near each other or their conjugates, and FLINT then takes hours to tell them apart.
    """
    parts = (part.mid().man_exp() for c in terms for part in (c.real, c.imag))
    sizes = [int(exponent) + mantissa.bit_length() for mantissa, exponent in parts if mantissa]
    if (spread := max(sizes) - min(sizes)) < _EVEN_BITS:
        return None
    bits += min(spread, _MOST_SPREAD)
    zeros = next(n for n, c in enumerate(terms) if not c.is_zero())
    return _isolated(terms, bits) or [*_iterated(terms[zeros:], bits), *[flint.acb(0)] * bool(zeros)]


def _iterated(terms: Sequence[Any], bits: int) -> list[Any]:
    """Weierstrass's method, which also converges to a cluster, by about a bit for each step.

    With w_i = f(z_i) / (lead * prod (z_i - z_j)), the discs of radius n |w_i| about the z_i hold all the roots.
    """
    f, n, precision = flint.acb_poly(list(terms)), len(terms) - 1, 2 * bits
    points = at_precision(bits, lambda: [(f.root_bound() * flint.acb(0.4, 0.9) ** i).mid() for i in range(n)])

    def step() -> tuple[list[Any], bool]:
        """The balls, and whether rounding has begun to hide the steps."""
        balls, is_blurred = [], False
        for i, z in enumerate(points):
            w = f(z) / prod((z - other for other in points[:i] + points[i + 1 :]), start=terms[-1])
            radius = flint.arb(0, 2 * n * n * w.abs_upper())
            balls.append(z - w + flint.acb(radius, radius))
            is_blurred |= w.rel_accuracy_bits() < _GUARD_BITS and balls[-1].rel_accuracy_bits() < bits
        return balls, is_blurred

    while True:
        balls, is_blurred = at_precision(precision, step)
        if all(ball.rel_accuracy_bits() >= bits for ball in balls):
            return list(balls)
        points, precision = [ball.mid() for ball in balls], precision + bits * is_blurred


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
