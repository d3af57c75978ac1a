"""Lifting gives the terms, the errors and the calls of the direct path."""

import pickle
import random
from fractions import Fraction
from itertools import islice, pairwise
from math import comb, factorial, prod

import pytest
from journals import Journal

from relaxed import (
    CYC,
    MSET,
    PSET,
    QQ,
    SEQ,
    ZZ,
    NotInvertibleError,
    SeriesError,
    borel,
    cos,
    exp,
    fix,
    gen,
    hadamard,
    infinite_product,
    lambertw,
    laplace,
    log,
    ode,
    series,
    sin,
    solve,
    sqrt,
    tan,
    unknown,
)
from relaxed.expressions.reading import form_of
from relaxed.streams.journal import keeping
from relaxed.streams.lifting.primes import lucky_primes
from relaxed.streams.lifting.rules import NoProofError
from relaxed.streams.lifting.translation import Translation
from relaxed.streams.planning.survey import Survey

FIRST_PRIMES = list(islice(lucky_primes(16, ()), 20))
"""Those that an eager lift would begin with."""


def outcome(read):
    try:
        terms = read()
    except SeriesError as error:
        return type(error), error.index, str(error)
    # Equal fractions that were not reduced alike would differ here.
    return [(type(c), c.numerator, c.denominator, hash(c)) for c in terms]


def agree(lifting, build, length=60, **cutoffs):
    """Check the first terms by both paths, and return the lifts."""
    with lifting.never():
        expected = outcome(lambda: build()[:length])
    with lifting.eager(**cutoffs) as lifts:
        assert outcome(lambda: build()[:length]) == expected
        return lifts


def catalan(ring=ZZ):
    return fix(lambda c: 1 + gen(ring) * c**2)


def bell():
    return exp(exp(gen(QQ)) - 1)


x, z = gen(QQ), gen(ZZ)
LIFTED = {
    "catalan": catalan,
    "catalan over QQ": lambda: catalan(QQ),
    "square of a solution": lambda: catalan() * catalan(),
    "bell": bell,
    "laplace": lambda: laplace(bell()),
    "tangent": lambda: ode(lambda y: 1 + y**2, [0]),
    "laplace of a solution": lambda: laplace(ode(lambda y: 1 + y**2, [0])),
    "second order": lambda: ode(lambda y, dy: x - y * dy / 3, [Fraction(1, 2), -5]),
    "system": lambda: ode(lambda u, v: (u * v, x - u * u), [1, 2])[1],
    "algebraic": lambda: fix(lambda a: 1 + x * a**3 / 6),
    "implicit": lambda: solve(lambda a: a**3 + 2 * a - 3 - x * a, [1]),
    "trees": lambda: fix(lambda t: z * MSET(t)),
    "trees over QQ": lambda: fix(lambda t: x * MSET(t)),
    "half a tree": lambda: fix(lambda t: x * MSET(t) / 2),
    "multiset of a fraction": lambda: MSET(x**2 / 2),
    "multiset of a late fraction": lambda: MSET(x + x**20 / 2),
    "infinite product": lambda: infinite_product(lambda k: 1 / (1 - z**k)),
    "identity trees": lambda: fix(lambda t: z * PSET(t)),
    "mobiles": lambda: fix(lambda t: z + z * CYC(t)),
    "exact halves": lambda: fix(lambda a: z + (a**2 + a(z**2)) / 2),
    "exact root": lambda: sqrt(1 - 4 * z * catalan()),
    "integers at first": lambda: sqrt(1 - 4 * x * catalan(QQ) + x**20),
    "cancellation": lambda: sin(tan(x)) ** 2 + cos(tan(x)) ** 2,
    "zero": lambda: bell() * bell() - bell() ** 2,
    "pole": lambda: 1 / (exp(x) - 1) ** 2,
    "ramified": lambda: exp(sqrt(x) / (1 - x)) * log(1 + x),
    "rescaled": lambda: fix(lambda a: 1 + x * a * a(-2 * x / 3)),
    "recurrence with gcds": lambda: exp(x + x**2 / 3),
    "rational function": lambda: 1 / series([7, *range(1, 20)]),
    "loose denominators": lambda: (1 + x + x**2) ** Fraction(1, 3),
    "lambert": lambda: lambertw(x),
    "divergent": lambda: fix(lambda a: 1 + z * a**2 + z**2 * a.derivative()),
    "long data": lambda: 1 / series([1, *((-7) ** (40 * n) for n in range(1, 45))], ZZ),
    "long fractions": lambda: exp(series([0, *(Fraction(n - 9, 6 ** (9 * n) * n) for n in range(1, 45))])),
    "quadratic divisor": lambda: solve(
        lambda a: a + x * (x * a.derivative()).derivative() - 1 - x * a**2, [1]
    ),
    "function": lambda: exp(x * series(lambda n: Fraction(1, n + 1))),
    "borel": lambda: exp(borel(catalan(QQ)) - 1),
    "mixed rings": lambda: exp(x) * catalan(),
    "unlucky denominators": lambda: fix(lambda a: 1 + x * a**2 / FIRST_PRIMES[0] + x**2 / FIRST_PRIMES[17]),
    "unlucky divisor": lambda: (prod(FIRST_PRIMES) * catalan()) / (prod(FIRST_PRIMES) * (1 + z)),
    "multiples of the primes": lambda: fix(lambda a: prod(FIRST_PRIMES) + z * a**2),
}


@pytest.mark.parametrize("name", LIFTED)
def test_is_lifted(lifting, name):
    assert agree(lifting, LIFTED[name])


@pytest.mark.parametrize("name", ["catalan", "trees", "laplace", "tangent"])
@pytest.mark.parametrize("levels", [(2, 4, 32), (4, 2, 4), (16, 8, 1024)])
def test_block_sizes(lifting, name, levels):
    assert agree(lifting, LIFTED[name], 300, levels=levels, chunk=37)


def test_every_level_of_the_tuned_product(lifting):
    with lifting.tuned() as lifts:
        terms = catalan()[:4200]
        motzkin = fix(lambda a: 1 + z * a * (1 + z * a))[:4200]
    assert lifts
    assert all(terms[n] == comb(2 * n, n) // (n + 1) for n in range(0, 4200, 199))
    assert all(
        (n + 2) * motzkin[n] == (2 * n + 1) * motzkin[n - 1] + 3 * (n - 1) * motzkin[n - 2]
        for n in range(2, 4200)
    )


def product():
    return sqrt(1 - 4 * z) * sqrt(1 - 8 * z)


NOT_LIFTED = {
    "inexact at once": lambda: sqrt(1 + z * product()),
    "inexact late": lambda: sqrt(1 - 4 * z * product() + z**41),
    "inexact but cancelled": lambda: (product() * 2 + z**33) / 2 * 2,
    "inexact by an unlucky prime": lambda: (FIRST_PRIMES[0] * product() + z**30) / FIRST_PRIMES[0],
    "inexact integral": lambda: (factorial(28) * product()).integral(),
    "resonance": lambda: solve(lambda a: x * a.derivative() - 25 * a - x - x * a**2, [0]),
    "hard denominator": lambda: fix(lambda a: 1 + x * a**2 / (2**89 - 1)),
    "integer recurrence": lambda: 1 / (1 - x - x**2),
}


@pytest.mark.parametrize("name", NOT_LIFTED)
def test_takes_the_direct_path(lifting, name):
    assert not agree(lifting, NOT_LIFTED[name])
    assert lifting.refusals == (name.startswith("inexact") and name != "inexact at once")


def test_terms_before_an_inexact_division_are_lifted(lifting):
    with lifting.eager() as lifts:
        f = NOT_LIFTED["inexact late"]()
        with pytest.raises(NotInvertibleError) as failure:
            f[50]
        assert failure.value.index == 41
        assert NOT_LIFTED["inexact late"]()[:41] == f[:41]
        assert lifts


def random_series(rng, ring, calls):
    """A random graph, with cycles. Over ZZ many of its divisions fail, early or late."""
    t = gen(ring)

    def scalar():
        top = rng.choice([1, 1, -1, 2, -3, 12, 10**12, FIRST_PRIMES[1]])
        return top if ring is ZZ else Fraction(top, rng.choice([1, 1, 1, 2, 9, FIRST_PRIMES[2]]))

    def leaf():
        if rng.random() < 0.1:
            label, bad = rng.random(), rng.choice([20, 1000, 1000])

            def term(n):
                calls.append((label, n))
                return ring.div(ring(n * n - 5), ring(int(n != bad)))

            return series(term, ring)
        return series([scalar() * rng.randrange(2) for _ in range(rng.choice([2, 3, 3, 40]))], ring) + t

    def plan(depth):
        """A function of the unknown, so that it is built alike each time that it is called."""
        if not depth:
            f = leaf()
            return rng.choice([lambda a: a, lambda a: a, lambda a: f])
        u, v, c, k = plan(depth - 1), plan(rng.randrange(depth)), scalar(), rng.randrange(2, 4)
        rules = [
            lambda a: u(a) * v(a),
            lambda a: u(a) * v(a) - c,
            lambda a: u(a) ** k,
            lambda a: c * u(a) + t**k * v(a),
            lambda a: u(a) - v(a)(t**k),
            lambda a: u(a) / (1 - t * v(a)),
            lambda a: t * u(a).derivative(),
            lambda a: hadamard(u(a), 1 / (1 - t - t**k)) + v(a)(-t),
            lambda a: sqrt(1 + 4 * t * u(a)),
            lambda a: (2 * u(a) + t ** (9 * k) * v(a)) / 2,
            lambda a: (MSET, PSET, CYC, SEQ)[k + depth & 3](t * u(a)),
        ]
        if ring is QQ:
            rules += [
                lambda a: u(a).integral(c),
                lambda a: (exp, sin, tan)[k - depth % 3 - 1](t * u(a)),
                lambda a: log(1 + t * u(a)),
                lambda a: (laplace, borel)[k - 2](u(a)) if depth == 1 else (1 + t * u(a)) ** Fraction(1, k),
            ]
        return rng.choice(rules)

    body, outer, start = plan(rng.randrange(1, 4)), plan(rng.randrange(3)), scalar()
    return outer(fix(lambda a: start + t * body(a), ring=ring))


@pytest.mark.parametrize("ring", [ZZ, QQ])
def test_random_graphs(lifting, ring, seeds=range(70)):
    lifted = 0
    for seed in seeds:
        results = []
        for path in lifting.never, lifting.eager:
            rng, calls = random.Random(seed), []
            with path() as lifts:
                f = random_series(rng, ring, calls)
                reads = [slice(n := rng.randrange(36), n + rng.choice([1, 1, 3, 9])) for _ in range(3)]
                results.append([(outcome(lambda: f[s]), list(calls)) for s in [*reads, slice(40)]])  # noqa: B023
                lifted += bool(lifts)
        assert results[0] == results[1], seed
    assert lifted > len(seeds) // 2


def test_one_far_term_is_one_lift(lifting):
    with lifting.tuned() as lifts:
        f = laplace(ode(lambda y: 1 + y**2, [0]))
        far = f[1501]
        assert f[1501] == far
        assert [sum(len(chunk.rows) for chunk in lift.remaindering.chunks) for lift in lifts] == [1]
        assert lifts[0].denominators is None
        assert f[:1502][-1] == far


@pytest.mark.parametrize("order", [range(3000), range(2999, -1, -1), range(1500, 3000, 7)])
def test_reading_on_takes_few_lifts(lifting, order):
    expected = catalan()[:3000]
    with lifting.tuned() as lifts:
        f = catalan()
        assert all(f[n] == expected[n] for n in order)
        assert 0 < len(lifts) < 12


def test_creeping_over_a_function_stops_lifting(lifting):
    calls = []
    with lifting.tuned() as lifts:
        f = 1 / (1 - z * series(lambda n: calls.append(n) or 2, ZZ))
        f[:1000]
        assert all(f[n] == 2 * 3 ** (n - 1) and calls == list(range(n)) for n in range(1000, 1300))
        assert 0 < len(lifts) < 20


def test_a_function_may_read_its_own_series(lifting):
    def build():
        f = series(lambda n: square[n - 1] if n else 1, ZZ)
        square = f * f
        return square

    agree(lifting, build)


def test_small_jobs_and_recurrences_are_left_alone(lifting):
    with lifting.tuned() as lifts:
        catalan()[:20], exp(x)[:1500], (1 / (1 - z - z**2))[:3000], sqrt(1 - 4 * z)[:3000]
        sqrt(1 + x + x**2)[:3000], ((1 + x + x**2) ** Fraction(1, 3))[:3000]
        (exp(x) + log(1 + x))[:3000], (log(1 + x) / (1 - x))[:3000]
        assert not lifts


def test_a_recurrence_with_long_gcds_is_lifted(lifting):
    with lifting.tuned() as lifts:
        involutions = laplace(exp(x + x**2 / 2))[:2000]
        assert lifts
    assert all(involutions[n] == involutions[n - 1] + (n - 1) * involutions[n - 2] for n in range(2, 2000))


def test_a_loose_bound_is_not_used(lifting):
    """The terms are 1, 1, 1, ..., but the majorant grows by 10^4 bits a term."""
    big = 2**10000
    with lifting.tuned() as lifts:
        assert fix(lambda a: 1 + z * a + big * z * (a * (a * (1 - z)) - a))[:400] == [1] * 400
        assert not lifts


def test_pickles_go_on(lifting):
    with lifting.eager():
        f = bell()
        f[:30]
        assert pickle.loads(pickle.dumps(f))[:70] == f[:70] == bell()[:70]


@pytest.mark.parametrize("build", [bell, catalan, LIFTED["laplace of a solution"]])
def test_a_few_terms_more_after_loading_are_lifted(lifting, build):
    f = build()
    f[:900]
    with lifting.tuned() as lifts:
        term = pickle.loads(pickle.dumps(f))[905]
        assert lifts
    assert term == f[905]


def test_unrelated_denominators_are_given_up_early(lifting):
    """Over their least common multiple, these numerators would take gigabytes."""
    data = [Fraction(1, 2 ** (n + 1) - 1) for n in range(5000)]
    with pytest.raises(NoProofError):
        Translation(Survey(form_of(series(data)._node).stream, len(data)), budget=1e9)
    assert (series(data) + catalan(QQ))[4999] == data[-1] + comb(9998, 4999) // 5000


def test_a_long_cycle(lifting):
    def build():
        chain = [unknown(ZZ) for _ in range(30)]
        for a, b in pairwise(chain):
            a.define(b - z * a)
        chain[-1].define(1 + z * chain[0] ** 2)
        return chain[0]

    assert agree(lifting, build, 40)


def test_the_residues_after_a_long_term_are_counted(lifting):
    journal = Journal()
    with lifting.eager() as lifts, keeping(journal):
        (product() + 2**20000 * z**9)[:60]
        assert sum(map(len, journal.residues().values())) < 1.2 * lifts[-1].remaindering.kept_bytes()


def test_a_deep_graph(lifting):
    def build():
        f = catalan()
        for _ in range(1500):
            f = f / (1 + z)
        return f

    assert agree(lifting, build, 12)
