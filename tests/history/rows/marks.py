"""Marks and series in several variables."""

from functools import reduce

from histories import book
from histories.table import exact, ring, row

import relaxed
from relaxed import QQ, ZZ, PolynomialRing

ring(PolynomialRing(ZZ, "u", laurent=True), length=10)
ring(PolynomialRing(QQ, "u", prec=3), length=24)


def marked(ring):
    return isinstance(ring, PolynomialRing) and ring.prec is None


def polynomials(ring):
    return marked(ring) and not ring.laurent


def at(d, f, value):
    if d.by_hand:
        return f.termwise(lambda _, c: d.ring(c(u=value)))
    return f(u=value).change_ring(d.ring)


@row(over=marked)
def value_of_a_mark(d):
    u, v = d.ring.gens[0], d.ring.gens[-1]
    return at(d, d.series(), d.choice(1, -1, u * v, v))


@row(over=marked)
def divided_difference(d):
    f, g, u = d.series(), d.series(), d.ring.gens[0]
    if d.by_hand:
        return g * (f - at(d, f, 1)) / (u - 1)
    return g / (u - 1) * f - g * at(d, f, 1) / (u - 1)


@row(over=marked)
def derivative_in_a_mark(d):
    f, u = d.series(), d.ring.gens[0]
    return f.termwise(lambda _, c: c.derivative(u)) if d.by_hand else f.derivative(u)


@row("Series.coefficient", over=polynomials)
def coefficient_of_a_mark(d):
    f, k = d.series(), d.integer(0, 2)
    if d.by_hand:
        return f.termwise(lambda _, c: d.ring([*c.coefficients("u"), 0, 0, 0][k]))
    return f.coefficient(u=k).change_ring(d.ring)


@row(over=polynomials)
def series_for_a_mark(d):
    f, g = d.series(), d.choice(d.small(), d.x * d.ring.gens[0], 1 + d.x)
    if not d.by_hand:
        return f(u=g).change_ring(d.ring)
    images = {}

    def term(n):
        images[n] = reduce(lambda total, c: total * g + c, f[n].coefficients("u")[::-1], 0 * g)
        return book.total(d.ring, (images[m][n - m] for m in range(n + 1)))

    return book.Book(d.ring, term)


def plain(ring):
    return exact(ring) and not ring.gens


@row("gens", "diagonal", over=plain)
def diagonal_of_a_product(d):
    f, g = (d.polynomial() / (1 - d.x * d.polynomial()) for _ in range(2))
    if d.by_hand:
        return book.hadamard(f, g)
    x, y = relaxed.gens("x y", d.ring)
    return relaxed.diagonal(f(x) * g(y))


@row(over=lambda ring: ring is ZZ)
def through_two_variables(d):
    f, c = d.polynomial(), d.scalar()
    if d.by_hand:
        return 1 / (1 - d.x * f(d.x**2 * c))
    x, y = relaxed.gens("x y", d.ring)
    return relaxed.fix(lambda A: 1 + x * f(y) * A)(d.x, d.x**2 * c)
