"""Each algorithm for a window of a product, against the definition."""

import random
from array import array
from math import factorial
from operator import mul

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from relaxed.errors import LimitError
from relaxed.rings import CC, QQ, RR, ZZ, Ring, Zmod
from relaxed.rings.products.floats import float_product
from relaxed.rings.products.integers import flint_product, integer_product, kronecker_product
from relaxed.rings.products.karatsuba import karatsuba
from relaxed.rings.products.windows import windowed


def definition(a, b, start, stop):
    a = [*a, *[0] * stop]
    return [sum(map(mul, a[n::-1], b)) if n >= 0 else 0 for n in range(start, stop)]


integers = st.lists(st.one_of(st.integers(-2, 2), st.integers(-(2**200), 2**200)).map(mpz), max_size=40)
ALGORITHMS = {
    "chosen": integer_product,
    "flint": flint_product,
    "kronecker": lambda *job: kronecker_product(*job, width=410),
    "kernel": lambda *job: kronecker_product(*job, width=410, kernel_bits=1),
    "karatsuba": lambda *job: karatsuba(ZZ, *job, cutoff=1),
}


@given(integers, integers, st.integers(-3, 45), st.integers(0, 50), st.booleans())
def test_integer_windows(a, b, start, count, square):
    b = a if square else b
    window = (start, start + count)
    expected = definition(a, b, *window)
    for name, algorithm in ALGORITHMS.items():
        assert windowed(algorithm, a, b, *window, ZZ.zero) == expected, name


@pytest.mark.parametrize(("left", "right"), [(5, 5), (900, 900), (20000, 3)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_widest_coefficients_fit(left, right, sign):
    a, b = [mpz(2) ** left - 1] * 63, [sign * (mpz(2) ** right - 1)] * 63
    assert ZZ.multiply(a, b, 30, 100) == definition(a, b, 30, 100)


@pytest.mark.parametrize("modulus", [2, 998244353, 2**63 - 1])
@pytest.mark.parametrize("length", [3, 70])
def test_words_may_come_in_arrays(modulus, length):
    rng = random.Random(length)
    a, b = (array("Q", [rng.randrange(modulus) for _ in range(length)]) for _ in range(2))
    assert Zmod(modulus).multiply(a, b, 2, 150) == [c % modulus for c in definition(a, b, 2, 150)]


def test_a_product_too_large_for_memory_is_refused():
    a = [mpz(1) << 10**7] + [mpz(1)] * 10**4
    with pytest.raises(LimitError):
        ZZ.multiply(a, a, 0, len(a))


def test_a_users_ring_is_sub_quadratic():
    class Counting(Ring):
        products = 0

        def convert(self, value):
            return value

        def mul(self, a, b):
            self.products += 1
            return a * b

    ring, a = Counting(), list(range(256))
    assert ring.multiply(a, a, 0, 511) == definition(a, a, 0, 511)
    assert ring.products < 256**2 / 4


LENGTH = 70
SHAPES = {
    "level": lambda n, rng: mpq(rng.randrange(-99, 99), 7),
    "factorial": lambda n, rng: mpq(1, factorial(n)),
    "alternating": lambda n, rng: mpq((-1) ** n, factorial(n)),
    "odd": lambda n, rng: mpq(n % 2, factorial(n) ** 2),
    "divergent": lambda n, rng: mpq(factorial(n)),
    "theta": lambda n, rng: mpq(1, 3 ** (n * n // 4)),
    "spike": lambda n, rng: mpq(2**900 if n == 3 else 1, 3),
    "wild": lambda n, rng: mpq(3) ** rng.randrange(-400, 400) * rng.randrange(-1, 2),
    "late": lambda n, rng: mpq(n > 45, 3),
    "zero": lambda n, rng: mpq(0),
}


@pytest.mark.parametrize("first", SHAPES)
@pytest.mark.parametrize("ring", [RR(), RR(150), CC()], ids=repr)
def test_floats_are_accurate_term_by_term(ring, first):
    rng = random.Random(0)
    for second in filter(first.__le__, SHAPES):
        exact = [[SHAPES[shape](n, rng) for n in range(LENGTH)] for shape in rng.sample([first, second], 2)]
        a, b = ([ring(c) for c in side] for side in exact)
        if isinstance(ring, CC):
            a, b = ([ring.mul(c, ring(complex(1, n % 3))) for n, c in enumerate(side)] for side in (a, b))
        start, stop = rng.choice([0, 30]), 2 * LENGTH - 1
        found = float_product(ring, a, b, start, stop, cutoff=rng.choice([1, 24]), slack=rng.choice([8, 128]))
        scales = QQ.multiply(*([abs(c) for c in side] for side in exact), start, stop)
        for value, expected, scale in zip(found, reference(ring, a, b, start, stop), scales, strict=True):
            assert abs(value - expected) <= scale * mpq(8, 2**ring.bits)


def reference(ring, a, b, start, stop):
    with gmpy2.context(precision=3 * ring.bits):
        return definition(a, b, start, stop)


@pytest.mark.parametrize("ring", [RR(100), CC(100)], ids=repr)
def test_floats_ignore_the_current_context(ring):
    def work():
        a = [ring.neg(ring(mpq(1, factorial(n) + 2))) for n in range(LENGTH)]
        values = [ring.function(name, a[0]) for name in ("exp", "lambertw", "atanh")]
        values += [ring.root(a[0], 3), ring.power(a[0], -5), ring.dot(a, a), ring.format(a[0]), ring(0.1)]
        return values + ring.multiply(a, a, 0, LENGTH) + ring.roots([a[0], a[1], ring.one])

    expected = work()
    with gmpy2.context(precision=5, round=gmpy2.RoundUp, allow_complex=True):
        found = work()
    assert found == expected
