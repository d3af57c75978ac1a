"""Series of integers in planes of digits, against FLINT."""

import random

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import kernel
from relaxed.kernel.integers import MAX_WEIGHT, IntegerSeries, dirichlet_product

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")


def random_series(rng, length):
    """A product of powers of sparse factors, and its numerator and denominator."""
    series, sides = IntegerSeries(length), [flint.fmpz_poly([1])] * 2
    for _ in range(rng.randrange(4)):
        indices = rng.sample(range(1, length), min(length - 1, rng.choice([0, 1, 5])))
        size, exponent = rng.choice([1, 9, MAX_WEIGHT // 5]), rng.randint(-2, 3)
        support = {i: rng.choice([size, -size, rng.randint(-size, size)]) for i in indices}
        series.apply(support, exponent)
        factor = flint.fmpz_poly([1, *(support.get(i, 0) for i in range(1, length))])
        sides[exponent < 0] = (sides[exponent < 0] * factor ** abs(exponent)).truncate(length)
    return series, *sides


@given(st.sampled_from([1, 2, 63, 64, 65, 128, 150]), st.booleans(), st.integers(0, 2**32))
def test_products_and_quotients(length, is_square, seed):
    rng = random.Random(seed)
    f, top, bottom = first = random_series(rng, length)
    g, other_top, other_bottom = first if is_square else random_series(rng, length)
    f.multiply(g)
    found = flint.fmpz_poly(list(map(int, f.terms(0))))
    assert found.mul_low(bottom * other_bottom, length) == top.mul_low(other_top, length)
    assert f.terms(5) == f.terms(0)[5:]


@pytest.mark.parametrize("modulus", [0, 12, 2**63 - 25])
def test_dirichlet_products(modulus):
    rng = random.Random(0)
    a, b = ([rng.randrange(modulus) if modulus else rng.randint(-9, 9) for _ in range(n)] for n in (50, 9))
    sums = [sum(a[d] * b[e] for d in range(1, 50) for e in range(1, 9) if d * e == n) for n in range(7, 99)]
    assert list(dirichlet_product(modulus, a, b, 7, 99)) == [c % modulus if modulus else c for c in sums]


def test_a_dirichlet_product_that_leaves_the_words():
    assert (
        dirichlet_product(0, [0, 2**62], [0, 2], 1, 2) is dirichlet_product(0, [0, 2**63], [0], 1, 2) is None
    )
