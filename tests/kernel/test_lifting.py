"""The kernel's bounds, residues and remainders, against exact fractions."""

import random
from array import array
from fractions import Fraction
from itertools import islice
from math import prod

import pytest
from gmpy2 import mpq, mpz

from relaxed import kernel
from relaxed.kernel.extension import native
from relaxed.kernel.lifting import BATCH, Digits, Graph, Kind, Rule, coprime_fraction, remainders
from relaxed.streams.lifting.primes import lucky_primes, primes_below

pytestmark = pytest.mark.skipif(not kernel.available, reason="the kernel is not in use")

PRIMES = list(islice(lucky_primes(64, ()), 9 * BATCH))
LENGTH = 45


def random_rules(rng):
    """Rules that read earlier steps, and their terms."""

    def table(choices):
        return [rng.choice(choices) for _ in range(rng.choice([1, 5, LENGTH]))]

    def at(table, n):
        return table[min(n, len(table) - 1)]

    nonzero = [1, -1, 2, 3, -12, 49, 2**32, 1 - 2**64, 3**50, -(6**90)]
    rules, terms = [], []
    for step in range(8):
        kind = Kind.TABLE if step < 2 else rng.choice([*list(Kind)[: Kind.COMPOSE], Kind.SUM, Kind.PRODUCT])
        i, j, k = rng.randrange(step or 1), rng.randrange(step or 1), rng.randrange(1, 4)
        a, b = (terms[i], terms[j]) if step else ((), ())
        u, v, d = table([0, *nonzero]), table([0, *nonzero]), table(nonzero)
        edges, new = [(i, 0, 1), (j, 0, 1)], []
        for n in range(LENGTH):
            if kind == Kind.TABLE:
                edges, term = [], at(d := u, n)
            elif kind == Kind.SUM:
                edges = [(i, 0, 1), (step, k, 1)]
                term = (at(u, n) * a[n] + (at(v, n) * new[n - k] if n >= k else 0)) / at(d, n)
            elif kind == Kind.PRODUCT:
                term = sum(a[m] * b[n - m] for m in range(n + 1))
            elif kind == Kind.TERMWISE:
                term = a[n] * b[n]
            elif kind == Kind.DILATE:
                edges, term = [(i, 0, k)], 0 if n % k else a[n // k]
            else:
                edges = [(i, 0, 2), (j, 0, 1)]
                term = sum(b[m] * a[n // m] for m in range(2, n + 1) if n % m == 0)
            new.append(mpq(term))
        rules.append(Rule(kind, LENGTH, edges=edges, weights=[u, v] * (kind == Kind.SUM), table=d))
        terms.append(new)
    return rules, terms


@pytest.mark.parametrize("seed", range(25))
def test_the_three_readings(seed):
    rules, terms = random_rules(random.Random(seed))
    graph, steps = Graph(rules), range(len(rules))
    outputs = [(step, list(range(LENGTH))) for step in steps]
    levels = [(2, 2, 4), (2, 4, 32), (8, 2, 16)][seed % 3]
    residues = graph.residues(levels, PRIMES[: 2 * BATCH], outputs, [[0] * len(rules), [7] * len(rules)])
    for step, sizes in zip(steps, graph.sizes(steps), strict=True):
        assert all(
            abs(c) < (2**size if size else 0) or c == 0 for c, size in zip(terms[step], sizes, strict=True)
        )
        rises = graph.denominators(step, [*primes_below(60), 257, 641, 65537, 6700417])
        for n, c in enumerate(terms[step]):
            assert prod(mpz(p) ** e for index, p, e in rises if index <= n) % c.denominator == 0
        for batch, skip in enumerate([0, 7]):
            primes = PRIMES[batch * BATCH :][:BATCH]
            images = [c.numerator * pow(c.denominator, -1, p) % p for c in terms[step][skip:] for p in primes]
            assert list(array("I", residues[batch])[step * len(images) :][: len(images)]) == images


@pytest.mark.parametrize("other", [0, 1], ids=["square", "product"])
def test_a_majorant_with_no_cancellation_is_tight(other):
    length = 2500
    cycle = Rule(Kind.SUM, length, head=3, start=1, edges=[(2, 1, 1)], weights=[[1]])
    product = Rule(Kind.PRODUCT, length, edges=[(0, 0, 1), (other, 0, 1)])
    (sizes,) = Graph([cycle, cycle, product, Rule(Kind.TABLE, 1)]).sizes([0])
    catalan = 1
    for n, size in enumerate(sizes):
        assert 0 <= size - catalan.bit_length() <= 1
        catalan = catalan * (4 * n + 2) // (n + 2)


def test_no_bound():
    one = Rule(Kind.TABLE, 40)
    waiting = Rule(Kind.SUM, 40, edges=[(1, 0, 1)], weights=[[1]])
    by_zero = Rule(Kind.SUM, 40, edges=[(0, 0, 1)], weights=[[1]], table=range(-9, 31))
    for rule in waiting, by_zero:
        assert Graph([one, rule]).sizes([1]) is Graph([one, rule]).denominators(1, [2]) is None
    squares = Rule(Kind.TERMWISE, 40, edges=[(2, 0, 1)] * 2)
    halved = Rule(Kind.SUM, 40, head=0, start=1, edges=[(1, 1, 1)], weights=[[5]], table=[2])
    graph = Graph([one, squares, halved])
    assert graph.sizes([2]) is graph.denominators(2, [2]) is None


def test_an_unlucky_prime_is_refused():
    rules = [
        Rule(Kind.TABLE, 3),
        Rule(Kind.SUM, 3, edges=[(0, 0, 1)], weights=[[1]], table=[1, 5 * PRIMES[3]]),
    ]
    with pytest.raises(ValueError, match="divides a divisor"):
        Graph(rules).residues((2, 2, 2), PRIMES[:BATCH], [], [[]])


@pytest.mark.parametrize(
    "rule",
    [
        Rule(Kind.PRODUCT, 3, edges=[(0, 0, 1)]),
        Rule(Kind.PRODUCT, 3, edges=[(0, 0, 1), (1, 0, 1)]),
        Rule(Kind.DILATE, 3, edges=[(0, 0, 0)]),
        Rule(Kind.TERMWISE, 3, edges=[(0, 1, 1)] * 2),
        Rule(Kind.TABLE, 3, table=[]),
        Rule(Kind.TABLE, 3, table=[Fraction(1, 2)]),
    ],
)
def test_bad_rules(rule):
    with pytest.raises((ValueError, TypeError, IndexError, AttributeError)):
        Graph([rule])


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": Kind.SLOPE},
        {"kind": Kind.SLOPE, "monomials": [(1, 0)]},
        {"kind": Kind.SLOPE, "monomials": [(1 << 25,)]},
        {"kind": Kind.SELECT, "monomials": [(0,)]},
        {"kind": Kind.DIVIDE, "monomials": [(0,)]},
        {"kind": Kind.DIVIDE, "monomials": [(-1,)]},
        {"kind": Kind.DIVIDE, "monomials": [(1,)], "table": [2]},
        {"kind": Kind.SUBSTITUTE, "monomials": [(1,)], "table": [1, 1]},
        {"kind": Kind.REDUCE, "start": 1},
    ],
)
def test_bad_rules_on_marks(fields):
    with pytest.raises((ValueError, TypeError)):
        Graph([Rule(Kind.TABLE, 3), Rule(length=3, edges=[(0, 0, 1)], **fields)], 1)


def test_boxes_hold_the_exponents():
    """f = 1 + x (1/u + u^2) f^2, whose term n runs from u^-n to u^2n; then with exponents out of range."""

    def graph(high):
        edges, monomials = [(2, 1, 1)] * 2, [(-1,), (high,)]
        cycle = Rule(Kind.SUM, 30, head=0, start=1, edges=edges, weights=[[1]] * 2, monomials=monomials)
        return Graph([Rule(Kind.TABLE, 1), cycle, Rule(Kind.PRODUCT, 30, edges=[(1, 0, 1)] * 2)], 1)

    assert graph(2).boxes(1, range(30)) == [[range(-n, 2 * n + 1)] for n in range(30)]
    assert graph(2).shapes()[2] == (sum(3 * n + 1 for n in range(30)), 88)
    assert graph(1 << 20).shapes() is None


@pytest.mark.parametrize("used", [1, 5, 16, 41, 64, 65, 144])
@pytest.mark.parametrize("count", [1, 6, 35])
def test_remainders(used, count):
    rng, primes, small = random.Random(count), PRIMES[:used], [*primes_below(200)[1:], 65521]
    modulus = prod(primes)
    edge, batches = modulus // 4, range(-(-used // BATCH))
    integers = [-edge, edge, 0, -1, 1, -65521 * 9, *(rng.randrange(-edge, edge) for _ in range(count))][
        :count
    ]
    rows = [
        array(
            "I", [c % p for c in [5] * batch + integers + [7, 7] for p in PRIMES[batch * BATCH :][:BATCH]]
        ).tobytes()
        for batch in batches
    ]
    radicals = [prod(p for p in small if c % p == 0) for c in integers]
    digits, found = remainders(primes, mpz(modulus), rows, batches, count, small)
    assert (digits.integers(), found) == (integers, radicals)


def test_integers_from_their_digits():
    edges = [
        sign * (2**bits + step) for bits in (0, 63, 64, 128, 200) for step in (-1, 0, 1) for sign in (1, -1)
    ]
    for integers in [edges, *([c] for c in edges)]:
        found = Digits.of(integers).integers()
        assert [(type(c), c + 0, hash(c)) for c in found] == [(mpz, c, hash(c)) for c in integers]
    assert native.integers(1, b"\1", 1) is None


@pytest.mark.parametrize(("top", "bottom"), [(0, 1), (-1, 1), (2, 3), (-(3**500), 2**900), (7, 10**50)])
def test_a_coprime_fraction_is_an_ordinary_one(top, bottom):
    a, b = mpz(top), mpz(bottom)
    fraction = coprime_fraction(a, b)
    assert type(fraction) is mpq
    assert (fraction.numerator, fraction.denominator) == (a, b) == (top, bottom)
    assert hash(fraction) == hash(Fraction(top, bottom))
    assert fraction + mpq(1, 3) == Fraction(top, bottom) + Fraction(1, 3)


def test_objects_of_another_layout_are_left_alone():
    assert native.coprime_fraction(Fraction, int, 2, 3) is None
    assert native.coprime_fraction(mpq, mpz, 2, 3) is None


def test_the_primes():
    divisors = [PRIMES[0] * PRIMES[5], 12, PRIMES[1]]
    assert list(islice(lucky_primes(64, divisors), 4)) == [PRIMES[i] for i in (2, 3, 4, 6)]
    every = list(lucky_primes(1 << 13, ()))
    assert every == [p for p in range(2**30 - 2**13 + 1, 2**24, -(2**13)) if mpz(p).is_prime()]
