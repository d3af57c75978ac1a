"""Dirichlet series, against sums over divisors."""

import pickle
from fractions import Fraction as F
from itertools import islice
from math import factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    LimitError,
    NotInvertibleError,
    PolynomialRing,
    Zmod,
    exp,
    gen,
    log,
)
from relaxed.dirichlet import euler_product, series, zeta

N = 90


def convolution(ring, a, b):
    terms = [ring.zero] * len(a)
    for d, c in enumerate(a, 1):
        for e in range(1, len(a) // d + 1):
            terms[d * e - 1] = ring.add(terms[d * e - 1], ring.mul(ring(c), ring(b[e - 1])))
    return terms


@pytest.mark.parametrize(
    "ring", [ZZ, QQ, Zmod(12), GF(2**61 - 1), GF(3, 2), PolynomialRing(ZZ, "u")], ids=repr
)
@settings(max_examples=3)
@given(seed=st.integers(2, 2**32), bits=st.sampled_from([40, 2, 70]))
def test_products_and_quotients(ring, seed, bits):
    a, b = ([pow(seed + n, step, 2**bits + 1) - 2 ** (bits - 1) for n in range(N)] for step in (5, 7))
    b[0] = -1
    f, g = series(a, ring), series(lambda n: b[n - 1], ring)
    assert (f * g)[1 : N + 1] == convolution(ring, a, b)
    assert convolution(ring, (f / g)[1 : N + 1], b) == f[1 : N + 1]
    assert list(islice(f * g / g, N)) == f[1 : N + 1]


@pytest.mark.parametrize("size", [2**30, 2**31, 2**63])
def test_sums_that_outgrow_a_word(size):
    a = [size] * N
    assert (series(a) ** 2)[1 : N + 1] == convolution(ZZ, a, a)


def test_arithmetic_functions():
    z = zeta()
    assert (1 / z)[1:11] == [1, -1, -1, 0, -1, 1, -1, 0, 0, 1]
    assert sum((1 / z)[1:10001]) == -23
    assert (zeta(1, 1) / z)[:10] == [1, 1, 2, 2, 4, 2, 6, 4, 6]
    assert (z / zeta(2))[1:10] == [1, 1, 1, 0, 1, 1, 1, 0, 0]
    assert zeta(2, 1)[1:10] == [1, 0, 0, 2, 0, 0, 0, 0, 3]
    assert zeta(1, -2, QQ)[3] == F(1, 9)
    assert (z**2)[720] == 30
    assert (1 / (2 - z))[12] == 8
    assert (z**-3 * z**3)[1:40] == (z**0)[1:40] == [1] + [0] * 38
    assert (z * F(1, 2) + 1)[1:3] == [F(3, 2), F(1, 2)]
    assert repr(1 / z) == "1 - 1/2^s - 1/3^s - 1/5^s + 1/6^s - 1/7^s + O(9^-s)"


def test_functions():
    z = zeta(ring=QQ)
    assert log(z)[1:10] == [0, 1, 1, F(1, 2), 1, 0, 1, F(1, 3), F(1, 2)]
    f = series(lambda n: F(n % 5, n % 3 + 1) if n > 1 else 0, QQ)
    assert exp(f)[1:N] == sum((f**k / factorial(k) for k in range(1, 9)), 1)[1:N]
    assert f.exp().log()[1:N] == f[1:N]
    assert (((4 + f) ** F(-3, 2)) ** 2 * (4 + f) ** 3)[1:N] == [1] + [0] * (N - 2)
    assert (zeta() ** 10**6)[4] == 10**6 * (10**6 + 1) // 2
    (u,) = PolynomialRing(QQ, "u").gens
    assert (z**u)[12] == u * u * (u + 1) / 2
    assert (zeta(ring=RR()) ** 0.5)[4] == 0.375


def test_euler_products():
    primes = []

    def factor(p, t):
        primes.append(p)
        return (1 - t) / (1 - p * t)

    totient = euler_product(factor)
    assert totient[12] == 4
    assert primes == [2, 3, 5, 7, 11]
    assert totient[1:N] == (zeta(1, 1) / zeta())[1:N]
    assert len(primes) == len(set(primes))
    assert euler_product(lambda p, t: 1 + t if p == 2 else 1, GF(7))[1:5] == [1, 1, 0, 0]


def test_a_function_is_called_no_further_than_needed():
    calls = []
    f = 1 / series(lambda n: calls.append(n) or n)
    assert (f[5], f[70]) == (-5, -70)
    assert calls == list(range(1, 71))


def test_a_failure_is_at_its_own_term():
    f = series([2, 4, 6, 8, 10, 12, 13]) / series([2])
    with pytest.raises(NotInvertibleError, match="term 7"):
        f[1:20]
    assert f[1:7] == [1, 2, 3, 4, 5, 6]


def test_pickling():
    f = zeta(2, 1) / zeta() + 3
    f[10]
    assert pickle.loads(pickle.dumps(f))[1:N] == f[1:N]


def test_bad_input():
    for read in (lambda: zeta()[0], lambda: zeta()[0:5], lambda: zeta(0), lambda: log(zeta() - 1)[1]):
        with pytest.raises(DomainError):
            read()
    with pytest.raises(DomainError, match=r"factor\(3, t\)"):
        euler_product(lambda p, t: p - 1 + t)[3]
    with pytest.raises(NotInvertibleError, match="first term"):
        (1 / (zeta() - 1))[2]
    with pytest.raises(LimitError, match="end"):
        zeta()[1:]
    with pytest.raises(TypeError):
        series("123")


def test_no_term_is_dropped_in_silence():
    with pytest.raises(TypeError, match="lambda n"):
        series(1 / gen(ZZ))
    with pytest.raises(DomainError, match="fractional"):
        euler_product(lambda p, t: 1 + t ** F(3, 2))[8]
    assert euler_product(lambda p, t: 1 / (1 + t ** F(1, 2)) / (1 - t ** F(1, 2)))[1:9] == [1] * 8
