"""How an equation starts: what is found, what is refused, and what the errors say."""

import pickle
from fractions import Fraction as F
from itertools import pairwise

import pytest

from relaxed import (
    CC,
    QQ,
    RR,
    ZZ,
    DomainError,
    IllFoundedError,
    NoSolutionError,
    PolynomialRing,
    UnderdeterminedError,
    compose_ode,
    cos,
    exp,
    fix,
    gen,
    hypergeometric,
    laplace,
    ode,
    series,
    sin,
    solve,
    sqrt,
    unknown,
)
from relaxed.definitions.alternatives import other_starts

x, z, X = gen(QQ), gen(ZZ), gen(RR())


def chain(length):
    """Unknowns that each read the next, with the last two left to define."""
    links = [unknown(ZZ) for _ in range(length)]
    for link, following in pairwise(links[:-1]):
        link.define(1 + z * following)
    return links


@pytest.mark.parametrize("length", [10, 60])
def test_unknowns_defined_as_each_other_are_named(length):
    first, *_, a, b = chain(length)
    a.define(b)
    b.define(a)
    for _ in range(2):
        with pytest.raises(UnderdeterminedError, match=f"unknown {length - 2} .* and unknown {length - 1} "):
            first[length]
    assert first[: length - 2] == [1] * (length - 2)


@pytest.mark.parametrize(
    ("body", "error"),
    [
        (lambda a: a + z, NoSolutionError),
        (lambda a: z * a.derivative(), UnderdeterminedError),
        (lambda a: series(lambda n: a[n], ZZ), IllFoundedError),
    ],
)
def test_a_failure_passes_up_a_long_chain_at_once(body, error):
    first, *_, a, b = chain(40)
    a.define(b)
    b.define(body(b))
    with pytest.raises(error):
        first[45]


def test_errors_name_the_unknowns_of_a_system():
    with pytest.raises(UnderdeterminedError, match="exponent 0 of free;"):
        solve(lambda fixed, free: (fixed - 1, free.derivative() - fixed))[0][0]


def test_a_term_under_map():
    assert solve(lambda a: a.map(lambda c: 2 * c) - 1 / (1 - x))[:9] == [F(1, 2)] * 9
    assert solve(lambda a: a.map(lambda c: (c**3 + c) / 2) - 1 - 5 * x)[:3] == [1, 2, 0]
    assert fix(lambda a: a.map(lambda c: 3 - c / 2))[:3] == [2, 2, 2]
    for function in (abs, lambda c: c if c else 1, lambda c: c + (c == 2)):
        with pytest.raises(UnderdeterminedError, match="map"):
            solve(lambda a, function=function: a.map(function) - 1 / (1 - x))[0]


@pytest.mark.parametrize(
    ("phi", "lack"), [(lambda t, a: 1 + t * exp(a), r"exp\(1\)"), (lambda t, a: 2 + t * sqrt(a), "no root")]
)
def test_a_value_that_the_ring_lacks(phi, lack):
    with pytest.raises(DomainError, match=lack) as raised:
        fix(lambda a: phi(x, a))[1]
    assert raised.type is DomainError
    assert fix(lambda a: phi(gen(CC()), a))[1] != 0


@pytest.mark.parametrize("c", [0.2499, 0.2499999, -0.74])
def test_a_slow_iteration_gives_its_limit(c):
    assert fix(lambda a: 1 + (c + X) * a * a)[0] == pytest.approx((1 - (1 - 4 * c) ** 0.5) / (2 * c), 1e-11)


def test_an_iteration_is_followed_to_any_precision():
    ring = RR(1000)
    a = fix(lambda a: cos(a) + gen(ring))
    assert abs((cos(a) - a)[0]) < 1e-298


def test_polynomials_over_floats():
    (d,) = PolynomialRing(RR(), "d").gens
    assert ode(lambda y: y * y, [1 + d])[:6] == [(1 + d) ** (n + 1) for n in range(6)]


def test_a_rough_first_term():
    for guess in (1.288, 1):
        e = solve(lambda e: e - 0.3 * sin(e) - 1 - X, [guess])
        assert all(abs(c) < 1e-14 for c in (e - 0.3 * sin(e) - 1 - X)[:6])
    a, b = solve(lambda a, b: (a * a + b * b - 1 - X, sin(a) - b), [[0.7], None])
    assert all(abs(c) < 1e-13 for c in (a * a + b * b - 1 - X)[:4] + (sin(a) - b)[:4])
    assert complex(solve(lambda a: a * a + 2 - gen(CC()), [-1.4j])[0]) == pytest.approx(-(2**0.5) * 1j, 1e-15)
    with pytest.raises(NoSolutionError, match=r"0\.693147"):
        solve(lambda a: exp(a) - 2 - X, [0])[0]
    with pytest.raises(NoSolutionError):
        fix(lambda a: 1 + X * a * a, [1.01])[0]


@pytest.mark.parametrize(
    ("phi", "initial", "expected"),
    [
        (lambda a: a(x**3) / (1 - x - x**2), None, [(0, [(1,)], True)]),
        (lambda a: a**4 - 9 * x, None, [(0, [(1,)], False)]),
        (lambda a: x**2 + a**2 / x, None, [(1, [(1,)], False)]),
        (lambda a: a**4 - 9 * x, [1], []),
        (lambda a: 1 + x * a**2, None, []),
        (lambda a: x + exp(a) - 1 - a, None, []),
        (lambda a: x + 2 * a**2 - a**3, None, []),
    ],
)
def test_other_starts(phi, initial, expected):
    f = 1 + fix(phi, initial)
    f[9]
    assert [choice[1:] for choice in other_starts(f._node)] == expected


RESUMED = {
    "hypergeometric": lambda: hypergeometric([F(1, 2)] * 2, [1], sin(x)),
    "late inner series": lambda: hypergeometric([1], [2, 3], sin(x) - x),
    "bessel": lambda: compose_ode([x**2 - 4, x, x**2], {2: F(1, 8)}, sin(x)),
    "in a cycle": lambda: fix(lambda t: x * hypergeometric([1], [2], t)),
    "resonance": lambda: solve(lambda y: x * y.derivative() - 7 * y - x**9 * y * y, {7: 1}),
    "q-resonance": lambda: solve(lambda y: y(2 * x) - 64 * y - x * y, {6: 1}),
    "system": lambda: solve(lambda a, b: (a**2 + b**2 - 2 - x * b, a - b**2), [[1], [1]])[1],
    "never linear": lambda: solve(lambda a: laplace(a) - 1 / (1 - x)),
    "pole": lambda: fix(lambda a: 1 / x + x**3 * a**2),
    "leading zeros": lambda: fix(lambda a: x**4 + a * a / x),
}


@pytest.mark.parametrize("name", RESUMED)
def test_a_copy_goes_on_like_a_fresh_series(name):
    expected = RESUMED[name]()[:20]
    for known in (1, 2, 5, 11):
        f = RESUMED[name]()
        f[:known]
        assert pickle.loads(pickle.dumps(f))[:20] == expected
