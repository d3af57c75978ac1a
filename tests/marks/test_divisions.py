"""Divisions that wait for the whole expression, against the same expression in a field of fractions."""

import operator
from random import Random

import pytest

from relaxed import QQ, FractionField, NotInvertibleError, PolynomialRing, fix, gen

LENGTH = 4


def drawn(ring, seed):
    """An expression with denominators, and a multiple of them."""
    random, (u, v), t = Random(seed), ring.gens, gen(ring)
    leaves = [t * u, 1 + t * v, 2 + 0 * t, fix(lambda A: 1 + t * u * A**2), v / (1 - t * u)]
    multiple = [1]

    def expression(depth):
        if not depth:
            return random.choice(leaves)
        f, kind = expression(depth - 1), random.randrange(6)
        if kind < 2:
            multiple.append(random.choice([u, u - 1, u * v, u - t * v, (u - 1) * t]))
            return f / multiple[-1]
        if kind == 2:
            return -f / leaves[3]
        return random.choice([operator.add, operator.sub, operator.mul])(f, expression(depth - 1))

    return expression(3), multiple


@pytest.mark.parametrize("seed", range(24))
def test_a_division_waits(seed):
    ring, field = PolynomialRing(QQ, "u v"), FractionField(QQ, "u v")
    (f, factors), (g, same) = drawn(ring, seed), drawn(field, seed)
    for n in range(-3, LENGTH):
        if g[n].denominator != 1:
            with pytest.raises(NotInvertibleError):
                f[n]
            break
        assert f[n] == g[n]
    for factor, other in zip(factors, same, strict=True):
        f, g = f * factor, g * other
    assert f[-3:LENGTH] == g[-3:LENGTH]
