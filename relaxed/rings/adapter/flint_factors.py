"""Factors of FLINT's polynomials in several variables, whatever the size of their coefficients.

python-flint raises `OverflowError` when it sorts two factors by a coefficient of 2^31 or more, except over QQ.
"""

from __future__ import annotations

from itertools import combinations
from math import prod
from random import Random
from typing import Any

from relaxed.rings.adapter.lazy_flint import flint


def factors(f: Any) -> list[tuple[Any, int]]:
    """The irreducible factors that hold the first variable, with their multiplicities."""
    context = f.context()
    if isinstance(f, flint.fmpz_mpoly):
        rational = flint.fmpq_mpoly_ctx.get(context.names()).from_dict(f.to_dict())
        return [(context.from_dict({e: c.p for e, c in g.terms()}), k) for g, k in factors(rational)]
    try:
        return [(g, k) for g, k in f.factor()[1] if g.degrees()[0]]
    except OverflowError:
        return [(g, _multiplicity(f, g)) for g in _lifted_factors(f / f.gcd(f.derivative(0)))]


def _multiplicity(f: Any, g: Any) -> int:
    count = 0
    while f.gcd(g) == g:
        f, count = f / g, count + 1
    return count


def _lifted_factors(f: Any) -> list[Any]:
    """The monic factors of a square-free f(t, a), primitive in t, modulo a prime far above its degree.

    With c the leading coefficient in t, F = c^(n-1) f(t/c, a) is monic. Its factors at a point a = p are lifted
    to power series in z along a = p + z b (Hensel), and each true factor is a product of some of those.
    """
    context, n = f.context(), int(f.degrees()[0])
    if n <= 1:
        return [f] * n
    t, *others = context.gens()
    lead = f // t**n
    monic = t**n + sum((f // t**k % t) * lead ** (n - 1 - k) * t**k for k in range(n))
    wider = context.append_gens("z")
    *variables, z = wider.gens()
    line = flint.fmpz_mod_poly_ctx(int(context.modulus()))
    points = Random(0)
    while True:
        point = [points.randrange(int(context.modulus())) for _ in others]
        rest = monic.compose(variables[0], *(p + z * b for p, b in zip(point, variables[1:], strict=True)))
        start = rest % z
        image = line([int(start[(k,) + (0,) * len(variables)]) for k in range(n + 1)])
        if image.is_squarefree():
            break
    bound = int(rest.degrees()[-1]) + 1
    pieces = [_lifted(rest, g, (image // g).inverse_mod(g), bound) for g, _ in image.factor()[1]]
    found, size = [], 1
    while 2 * size <= len(pieces):
        for chosen in combinations(pieces, size):
            candidate = prod(chosen) % z**bound
            if rest.gcd(candidate) == candidate:
                found.append(candidate)
                rest, pieces = rest / candidate, [g for g in pieces if g not in chosen]
                break
        else:
            size += 1
    back = (lead * t, *(a - p for a, p in zip(others, point, strict=True)), context.constant(1))
    return [f.gcd(g.compose(*back)) for g in (*found, rest)]


def _lifted(whole: Any, start: Any, inverse: Any, bound: int) -> Any:
    """The monic factor of `whole` modulo z^bound that is `start` at z = 0, given 1 / cofactor modulo that."""
    t, *_, z = whole.context().gens()
    start, inverse = (sum(int(c) * t**k for k, c in enumerate(g.coeffs())) for g in (start, inverse))
    factor = start
    for k in range(1, bound):
        order = z ** (k + 1)
        factor += whole % order % factor % order * inverse % start
    return factor
