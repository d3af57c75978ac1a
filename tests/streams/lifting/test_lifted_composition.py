"""Compositions from many primes, against the direct path."""

import random
from fractions import Fraction

import pytest

from relaxed import QQ, ZZ, exp, fix, gen, revert, series, sin, solve


def data(ring, rng, order, length):
    """Signs make the bounds loose, and fractions try those on the denominators."""
    bottoms, low = rng.choice([[1], [1, 2], [1, 3, 35]]) if ring is QQ else [1], rng.choice([0, -9])
    terms = [Fraction(rng.randint(low, 9), rng.choice(bottoms)) for _ in range(length)]
    return series(
        [0] * order + [rng.choice([1, -1] if ring is ZZ else [1, -2, Fraction(1, 3)]), *terms], ring
    )


JOBS = {
    "lazy": lambda x, draw: draw(0)(draw(1)),
    "high order": lambda x, draw: draw(0)(draw(2)) + draw(0)(draw(7)) + draw(0)(draw(500)),
    "reversion": lambda x, draw: revert(draw(1)),
    "nested": lambda x, draw: revert(draw(1)(revert(draw(1)))),
    "outer unknown": lambda x, draw: (f := draw(1), fix(lambda a: 1 + x * a(f)))[1],
    "inner unknown": lambda x, draw: (f := draw(0), fix(lambda a: x * f(a)))[1],
    "both unknown": lambda x, draw: (f := draw(0), fix(lambda a: x + x * f * a(a)))[1],
    "order two": lambda x, draw: (f := draw(1), fix(lambda a: f + a(a * a)))[1],
    "implicit": lambda x, draw: (f := draw(2), solve(lambda a: a(x + a * a) - x - f, [0, 1]))[1],
    "unknown reverted": lambda x, draw: fix(lambda a: x + x * revert(a)),
}


def check(lifting, build, length):
    with lifting.never():
        expected = build()[:length]
    with lifting.eager(sample=6, shortest=12) as lifts:
        assert build()[:length] == expected
        assert lifts


@pytest.mark.parametrize("ring", [ZZ, QQ], ids=str)
@pytest.mark.parametrize("name", JOBS)
@pytest.mark.parametrize("length", [19, 47])
def test_lifted_composition(lifting, ring, name, length):
    def build():
        rng = random.Random(length)
        return JOBS[name](gen(ring), lambda order: data(ring, rng, order, 44))

    check(lifting, build, length)


def test_lifted_functional_roots_and_reversions(lifting):
    x = gen(QQ)
    check(lifting, lambda: solve(lambda a: a(a) - (exp(x) - 1), [0, 1]), 40)
    check(lifting, lambda: revert(x * exp(-x)), 40)
    check(lifting, lambda: revert(6 * (x - sin(x))), 15)
