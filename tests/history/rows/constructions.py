"""Combinatorial constructions, by their cycle indices; infinite sums, products and continued fractions."""

from functools import cache
from math import factorial, gcd

from histories import book
from histories.book import Book
from histories.table import counts, fractions, row

import relaxed


def raised(f, k):
    """f(x^k), with its marks raised to the k-th power too."""
    return Book(f.ring, lambda n: f.ring.zero if n % k else f.ring.adams(f[n // k], k), k * f.order)


def totient(k):
    return sum(gcd(i, k) == 1 for i in range(k))


def theta(f):
    return book.gen(f.ring) * f.derivative()


def over_index(f):
    return Book(f.ring, lambda n: f.ring.div(f[n], f.ring(n)), 1)


def power_sums(f, weight):
    return book.infinite_sum(lambda k: raised(f, k) * weight(k), 1, ring=f.ring)


def bounded(d, construction, whole, of_size, smallest=0, **options):
    """A construction with random bounds; by hand, from the whole of it and from its parts of each size."""
    f, m = d.small(), d.integer(1, 4)
    bound = d.choice(None, None, "size", "min_size", "max_size")
    if not d.by_hand:
        return construction(f, **({bound: m} if bound else {}), **options)
    if bound == "size":
        return of_size(f, m)
    if bound == "max_size":
        return sum(of_size(f, k) for k in range(smallest, m + 1))
    return whole(f) - sum(of_size(f, k) for k in range(smallest, m if bound else 0))


def sets(d, construction, sign):
    def whole(f):
        slope = Book(f.ring, power_sums(theta(f), lambda k: sign ** (k - 1)).__getitem__, 1)
        return book.fix(lambda A: 1 + over_index(slope * A), ring=f.ring)

    @cache
    def of_size(f, m):
        parts = (raised(f, k) * of_size(f, m - k) * sign ** (k - 1) for k in range(1, m + 1))
        return sum(parts) / m if m else f**0

    return bounded(d, construction, whole, of_size)


def objects(ring):
    """Whether the elements can count objects, or else every division succeeds."""
    return fractions(ring) or (counts(ring) and not ring.characteristic)


@row("SEQ")
def sequences(d):
    return bounded(d, relaxed.SEQ, lambda f: 1 / (1 - f), lambda f, m: f**m)


@row("MSET", needs=objects)
def multisets(d):
    return sets(d, relaxed.MSET, 1)


@row("PSET", needs=objects)
def subsets(d):
    return sets(d, relaxed.PSET, -1)


@row("CYC", needs=objects)
def cycles(d):
    def of_size(f, m):
        return sum(raised(f, k) ** (m // k) * totient(k) for k in range(1, m + 1) if m % k == 0) / m

    return bounded(d, relaxed.CYC, lambda f: over_index(power_sums(theta(f) / (1 - f), totient)), of_size, 1)


@row("SET", needs=fractions)
def labelled_sets(d):
    return bounded(d, relaxed.SET, book.exp, lambda f, m: f**m / factorial(m))


@row(needs=fractions)
def labelled_cycles(d):
    return bounded(d, relaxed.CYC, lambda f: -book.log(1 - f), lambda f, m: f**m / m, 1, labelled=True)


@row("infinite_sum", calls_back=True)
def lambert_sum(d):
    c, x = d.scalar(), d.x
    return d.lib.infinite_sum(lambda k: x**k * k / (1 - x**k * c), 1, ring=d.ring)


@row(calls_back=True)
def sum_of_powers(d):
    f, x = d.series(), d.x
    return d.lib.infinite_sum(lambda k: x ** (k * k) * f**k, 1, order=lambda k: k * k, ring=d.ring)


@row("infinite_product", calls_back=True)
def product_of_factors(d):
    f, e, x = d.choice(d.series(), d.scalar()), d.choice(-2, -1, 1, 3), d.x
    return d.lib.infinite_product(lambda k: (1 + x ** (k * k) * f) ** e, order=lambda k: k * k, ring=d.ring)


@row("continued_fraction", calls_back=True)
def continued_fraction(d):
    f, x = d.series(), d.x

    def a(k):
        return x**k * f * (k % 3 + 1)

    def tail(k):
        lazily = cache(lambda: a(k) / (1 + x + tail(k + 1)))
        return Book(d.ring, lambda n: lazily()[n], k)

    return tail(1) if d.by_hand else relaxed.continued_fraction(a, 1 + x, ring=d.ring)
