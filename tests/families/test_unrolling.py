"""Long reads of infinite families: lifted, on one schedule, or a term at a time. Each is checked by finite sums."""

from fractions import Fraction
from itertools import islice
from math import inf, prod

import pytest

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
    backend,
    continued_fraction,
    exp,
    fix,
    gen,
    infinite_product,
    infinite_sum,
    log,
    series,
    set_memory_limit,
    solve,
)
from relaxed.families import euler
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.lifting.way import Lanes
from relaxed.streams.planning import planner, sparse_powers

N = 27
P = GF(998244353)
x = gen(ZZ)


class Finite:
    """The same operations, written out to N members."""

    @staticmethod
    def sum(term, start=0):
        return sum(term(k) for k in range(start, N))

    @staticmethod
    def product(factor):
        return prod(factor(k) for k in range(1, N))

    @staticmethod
    def fraction(a, b):
        value = 0
        for k in range(N, 0, -1):
            value = a(k) / (b(k) + value)
        return value


class Infinite:
    sum, product, fraction = map(staticmethod, (infinite_sum, infinite_product, continued_fraction))


EQUATIONS = {
    "powers": lambda do, z, A: do.sum(lambda k: z**k * (1 + z * A ** (k + 1)) ** k),
    "squares": lambda do, z, A: 1 + do.sum(lambda k: z**k * A ** (k * k) / (1 - z * A) ** k, 1),
    "quotients": lambda do, z, A: do.product(lambda k: (1 + z**k * A) ** 2 / (1 - z**k * A) ** 2),
    "mixed factors": lambda do, z, A: do.product(lambda k: 1 - z**k * A if k % 2 else (1 + z**k) ** -3),
    "chains": lambda do, z, A: do.sum(
        lambda n: z**n / prod(1 - k % 3 * z * A for k in range(min(n, 9))) ** 2
    ),
    "dilations": lambda do, z, A: (
        1 + do.sum(lambda k: z * (A(z**k) - 1) ** 2 + z**k * A(z**k) / (1 - z**k), 1)
    ),
    "nested": lambda do, z, A: (
        1 + do.sum(lambda k: z**k * do.product(lambda j: 1 + z**j * A**k) if k < 5 else 0, 1)
    ),
    "two sums": lambda do, z, A: do.sum(lambda k: z**k * A**k) / do.sum(lambda k: (-z) ** k * A ** (2 * k)),
    "fraction": lambda do, z, A: 1 + do.fraction(lambda k: z * A ** (k % 4), lambda k: 1 + k * z * A),
    "composition": lambda do, z, A: 1 + do.sum(lambda k: z**k * (A(z * A) if k < 6 else A) ** k, 1),
}


@pytest.fixture
def lifts(monkeypatch):
    """Lifting from a few terms on. The list gains the number of streams in each graph that is lifted."""
    found, lift = [], Lanes._lift

    def spy(self, survey, *rest):
        terms = yield from lift(self, survey, *rest)
        found.extend([len(survey.computed)] * (terms is not None))
        return terms

    monkeypatch.setattr(Lanes, "_lift", spy)
    for name, value in {"shortest": 16, "sample": 10, "eagerness": 1e9}.items():
        monkeypatch.setattr(TUNING, name, value)
    return found


@pytest.mark.parametrize("name", EQUATIONS)
def test_every_way_satisfies_the_equation(name, request):
    def solution(ring):
        return fix(lambda A: EQUATIONS[name](Infinite, gen(ring), A), ring=ring)

    terms = solution(ZZ)[:N]
    residues = series(terms, P)
    assert EQUATIONS[name](Finite, gen(P), residues)[:N] == residues[:N] == solution(P)[:N]
    assert list(islice(solution(Zmod(12)), 12)) == series(terms, Zmod(12))[:12]
    if backend() == "python":
        return
    lifted = request.getfixturevalue("lifts")
    assert solution(ZZ)[:N] == solution(QQ)[:N] == terms
    assert max(lifted) > N // 2


def test_members_with_fractions_and_functions(lifts):
    t = gen(QQ)

    def phi(do, A):
        return exp(do.sum(lambda k: t**k * A ** Fraction(k, 2) / k + log(1 + k * t * A) ** k / (1 + t**k), 1))

    terms = fix(lambda A: phi(Infinite, A))[:N]
    residues = series(terms, P)
    t = gen(P)
    assert phi(Finite, residues)[:N] == residues[:N]


def test_an_implicit_equation(lifts):
    terms = solve(lambda A: infinite_sum(lambda k: (1 / A - 1 / (1 + x) ** k) ** k) - 1, [1])[:N]
    z, A = gen(P), series(terms, P)
    assert Finite.sum(lambda k: (1 / A - 1 / (1 + z) ** k) ** k)[:N] == [1] + [0] * (N - 1)


def test_a_long_read_calls_no_member_ahead():
    calls = []

    def term(A, k):
        calls.append(k)
        return x ** (2 * k) * A**k

    f = fix(lambda A: infinite_sum(lambda k: term(A, k), order=lambda k: 2 * k), ring=ZZ)
    calls.clear()
    f[:101]
    assert calls == list(range(3, 51))


def test_a_late_failure_leaves_the_earlier_terms():
    f = fix(lambda A: infinite_sum(lambda k: x**k * A**k / (1 + (k == 50))), ring=ZZ)
    with pytest.raises(NotInvertibleError):
        f[:120]
    assert f[:50] == fix(lambda A: 1 / (1 - x * A))[:50]
    g = fix(lambda A: infinite_sum(lambda k: x ** (k - (k == 60)) * A**k), ring=ZZ)
    with pytest.raises(DomainError, match=r"term\(60\)"):
        g[:120]
    assert g[:50] == f[:50]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(3)], ids=repr)
def test_products_that_are_eta_quotients_only_at_first(ring, monkeypatch):
    monkeypatch.setattr(euler, "SHORTEST_SEARCH", 8)
    z = gen(ring)

    def factor(k):
        return (1 + z**k + z ** (2 * k)) ** 2 / (1 - z**k) ** (3 + (k == 21))

    f, expected = infinite_product(factor), Finite.product(factor)
    assert (f[:20], f[:N]) == (expected[:20], expected[:N])


@pytest.mark.parametrize("base", [ZZ, GF(998244353), GF(3)], ids=repr)
def test_a_product_with_a_mark_modulo_a_degree(base):
    q, (d,) = gen(base), PolynomialRing(base, "d", prec=2).gens
    partitions = infinite_product(lambda k: 1 / (1 - (1 + d) * q**k))
    divisors = infinite_sum(lambda k: q**k / (1 - q**k), 1)
    assert partitions.coefficient(d=1)[:40] == (divisors * partitions(d=0))[:40]


def test_a_product_of_fractions_in_floats():
    def product(x):
        return infinite_product(lambda k: (1 + 3 * x ** (2 * k)) / (2 - 2 * x**k - x ** (k + 1)) * 2)

    assert list(map(float, product(gen(RR()))[:40])) == pytest.approx(
        list(map(float, product(gen(QQ))[:40])), rel=1e-13
    )


def test_exponents_that_are_no_integers():
    t = gen(QQ)
    assert (
        infinite_product(lambda k: (1 - t**k) ** Fraction(-1, k))[:N]
        == exp(infinite_sum(lambda k: -log(1 - t**k) / k, 1))[:N]
    )
    (u,) = PolynomialRing(QQ, "u").gens
    assert infinite_product(lambda k: (1 - t**k) ** -u)[2] == u * (u + 3) / 2


def test_all_integers():
    assert infinite_sum(lambda k: k * x ** abs(k) + x ** (k * k), -inf)[:5] == [1, 2, 0, 0, 2]
    assert infinite_sum(lambda k: x ** (k * k + 3 * k), -inf, order=lambda k: k * k + 3 * k)[-3:5] == [
        0,
        2,
        0,
        2,
        0,
        0,
        0,
        2,
    ]
    assert infinite_sum(lambda k: (-1) ** k * 2**k * x ** abs(k), -inf)[:3] == [
        1,
        Fraction(-5, 2),
        Fraction(17, 4),
    ]
    assert infinite_product(lambda k: 1 + x ** abs(k), -inf)[:4] == [2, 4, 6, 12]
    (w,) = PolynomialRing(ZZ, "w", laurent=True).gens
    jacobi = infinite_sum(lambda n: w ** (2 * n) * x ** (n * n), -inf, order=lambda n: n * n)
    assert jacobi[:5] == [1, w**2 + w**-2, 0, 0, w**4 + w**-4]
    with pytest.raises(DomainError, match=r"term\(-1\)"):
        infinite_sum(lambda k: x**k, -inf)[:3]
    with pytest.raises(TypeError, match=r"-math\.inf"):
        infinite_sum(lambda k: x**k, inf)


@pytest.mark.parametrize("ring", [ZZ, P], ids=repr)
def test_sparse_members(ring):
    z = gen(ring)

    def term(k):
        return (z**k - 3 * z ** (2 * k + 1)) / (1 - 2 * z**k) ** (k % 3) + z ** (2**k) / (
            1 - z**k - z ** (3 * k)
        )

    lambert = infinite_sum(lambda k: k * z**k / (1 - z**k) if k % 7 else z**k / (1 + z**k), 1)
    assert lambert[1:99] == [
        ring(sum(k if k % 7 else -((-1) ** (n // k)) for k in range(1, n + 1) if n % k == 0))
        for n in range(1, 99)
    ]
    f = infinite_sum(term, 1)
    assert [f[n] for n in range(20)] + f[20:N] == Finite.sum(term, 1)[:N]


@pytest.mark.skipif(backend() == "python", reason="the way needs the kernel")
@pytest.mark.parametrize("ring", [ZZ, QQ], ids=repr)
def test_powers_of_a_sum_that_turns_out_sparse(ring, monkeypatch):
    monkeypatch.setitem(planner.WAYS, "relaxed.streams.planning.sparse_powers.SparsePowers", 0)
    monkeypatch.setattr(sparse_powers, "FEWEST", 4)

    def jobs(z):
        f = infinite_sum(lambda k: (k % 3 - 2) * z ** (k * k), 1, order=lambda k: k * k) - 1
        late = 1 + infinite_sum(lambda k: z**k * (k > 260 or k % 50 == 1), 1)
        return f**21, f**-19, 1 / f, f**3 / series({k**3: 1 for k in range(7)}, z.ring), late**2

    for found, expected in zip(jobs(gen(ring)), jobs(gen(P)), strict=True):
        assert P(found[200]) == expected[200]
        assert list(map(P, found[:340])) == expected[:340]


def test_members_that_would_not_fit_in_memory():
    f = fix(lambda A: infinite_sum(lambda k: x**k * A**k))
    set_memory_limit(1 << 20)
    try:
        with pytest.raises(LimitError, match="set_memory_limit"):
            f[:250]
    finally:
        set_memory_limit(None)
    assert f[:5] == [1, 1, 2, 5, 14]
