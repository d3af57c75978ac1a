"""q-series and special functions by their defining sums and products, and Dirichlet series by sums over divisors."""

from fractions import Fraction
from math import factorial, inf

from histories import book
from histories.book import Book, total
from histories.table import counts, exact, fractions, row, setting

import relaxed
from relaxed import dirichlet, special
from relaxed.truncated import sparse


@setting
def squaring_of_sparse_series(monkeypatch):
    monkeypatch.setattr(sparse, "PASSES", 4)


@row("sec", "csc", "cot", "sech", "csch", "coth", needs=fractions)
def reciprocal_functions(d):
    f, h, g = d.small(), d.choice("", "h"), d.x * d.choice(1, -1)
    if not d.by_hand:
        sec, csc, cot = (getattr(relaxed, name + h) for name in ("sec", "csc", "cot"))
        return sec(f) + d.x * csc(g) + d.x * cot(g)
    cos, sine = getattr(book, "cos" + h), getattr(book, "sin" + h)(g)
    return 1 / cos(f) + (1 + cos(g)) / Book(d.ring, lambda n: sine[n + 1])


@row("acos", "acosh", over=lambda ring: ring is relaxed.QQ)
def inverse_cosines(d):
    g, h = d.x + d.x**2 * d.known(), d.choice("", "h")
    if d.by_hand:
        return 2 * getattr(book, "asin" + h)(g)
    return getattr(relaxed, "acos" + h)(1 + (2 if h else -2) * g**2)


def argument(d):
    return d.choice(d.x, -d.x, d.x**2, d.small())


def euler(d, q):
    return book.infinite_product(lambda k: 1 - d.x**k, ring=d.ring)(q)


def theta(d, a, b):
    def term(n):
        return (a * b) ** (n * (n - 1) // 2) * (a**n + b**n) if n else a**0

    return book.infinite_sum(term, order=lambda n: n * (n - 1) // 2, ring=d.ring)


@row("special.euler", "special.eta", over=exact)
def eta_quotient(d):
    q, e, x = argument(d), d.choice(-5, -1, 1, 7), d.x
    if d.by_hand:
        return euler(d, q) ** e * x * euler(d, x**2) ** 13 / euler(d, x) ** 2
    return special.euler(q) ** e * special.eta(x**2) ** 13 / special.eta(x) ** 2


@row("special.theta2", "special.theta3", "special.theta4", over=exact)
def jacobi_thetas(d):
    q, x = argument(d), d.x
    if d.by_hand:
        return theta(d, q, q) / theta(d, -x, -x) + 2 * x * theta(d, x**8, x**24)
    return special.theta3(q) / special.theta4(x) + special.theta2(x**4)


@row("special.theta", over=exact)
def ramanujan_theta(d):
    a, b = d.choice(d.x * d.scalar(), d.small()), d.choice(-(d.x**2), d.small())
    return theta(d, a, b) if d.by_hand else special.theta(a, b)


@row("special.qpochhammer", over=exact)
def pochhammer(d):
    a, q, n = d.choice(d.x, d.x * d.scalar(), d.small()), argument(d), d.choice(3, inf)
    if d.by_hand:
        return book.infinite_product(lambda k: 1 - a * q**k if k < n else a**0, 0, ring=d.ring)
    return special.qpochhammer(a, q, n)


@row("special.eisenstein", "special.j_invariant", over=exact)
def modular_forms(d):
    q, x = argument(d), d.x
    if not d.by_hand:
        return special.eisenstein(4, q) + x * special.j_invariant(x)
    e4 = Book(d.ring, lambda n: d.ring(240 * sum(k**3 for k in range(1, n + 1) if n % k == 0) or 1))
    return e4(q) + e4**3 / euler(d, x) ** 24


@row("special.euler_exponents", over=exact, needs=counts)
def euler_exponents(d):
    f = d.small()
    return f if d.by_hand else special.euler_exponents(relaxed.MSET(f))


@row("special.besselj", "special.besseli", "special.polylog", needs=fractions)
def bessel_and_polylog(d):
    g, n, s, ring = d.small(), d.choice(0, 1, 4), d.choice(-2, 1, 3), d.ring
    name, sign = d.choice(("besselj", -1), ("besseli", 1))
    if not d.by_hand:
        return getattr(special, name)(n, g) + special.polylog(s, g)
    bessel = Book(ring, lambda m: ring(Fraction(sign**m, 2 ** (2 * m + n) * factorial(m) * factorial(m + n))))
    return g**n * bessel(g * g) + Book(ring, lambda m: ring(Fraction(m) ** -s), 1)(g)


@row("dirichlet.zeta", "dirichlet.series", "dirichlet.euler_product", over=exact, calls_back=True)
def dirichlet_quotient(d):
    """ζ(s - 1) / ζ(s) has Euler's totients, and their sums over divisors are those of ζ(s - 1) again."""
    f, ring = d.x * d.known(), d.ring
    if d.by_hand:
        return Book(
            ring,
            lambda n: total(ring, (ring.mul(f[n // k], ring(k)) for k in range(1, n + 1) if n % k == 0)),
            1,
        )
    totients = dirichlet.euler_product(lambda p, t: (1 - t) / (1 - p * t), ring)
    zeta = dirichlet.zeta(ring=ring)
    return (dirichlet.series(f.__getitem__, ring) * zeta**2 * totients / zeta)._series


@row(calls_back=True)
def sum_over_all_integers(d):
    f, x = d.series(), d.x

    def term(k):
        return x ** (k * (2 * k + 1)) * f ** abs(k) * k

    if d.by_hand:
        return book.infinite_sum(lambda k: term(k) + term(-k), 1, order=lambda k: k * k, ring=d.ring)
    return relaxed.infinite_sum(term, -inf, order=lambda k: k * (2 * k + 1), ring=d.ring)
