"""Lazy power series by the schoolbook's rules. Of the library they use only the arithmetic of single coefficients.

The names are the library's, so that one formula builds either kind of series.
"""

import inspect
from fractions import Fraction
from functools import cache, reduce
from math import factorial, inf


class Book:
    """The series whose term n is rule(n) for order <= n <= degree, and else 0. A rule may read earlier terms."""

    def __init__(self, ring, rule, order=0, degree=inf):
        self.ring, self.rule, self.order, self.degree, self.known = ring, rule, order, degree, []

    def __getitem__(self, n):
        if not self.order <= n <= self.degree:
            return self.ring.zero
        while (k := self.order + len(self.known)) <= n:
            self.known.append(self.rule(k))
        return self.known[n - self.order]

    def _like(self, other):
        return other if isinstance(other, Book) else series([other], self.ring)

    def termwise(self, rule):
        """The series of rule(n, term n), for a rule that takes 0 to 0."""
        return Book(self.ring, lambda n: rule(n, self[n]), self.order, self.degree)

    def __add__(self, other):
        g, add = self._like(other), self.ring.add
        return Book(
            self.ring, lambda n: add(self[n], g[n]), min(self.order, g.order), max(self.degree, g.degree)
        )

    def __mul__(self, other):
        g, ring = self._like(other), self.ring

        def term(n):
            span = range(max(self.order, n - g.degree), min(self.degree, n - g.order) + 1)
            return total(ring, (ring.mul(self[i], g[n - i]) for i in span))

        return Book(ring, term, self.order + g.order, self.degree + g.degree)

    def __truediv__(self, other):
        g, ring = self._like(other), self.ring

        def term(n):
            known = (ring.mul(g[i], h[n - i]) for i in range(1, min(n - self.order, g.degree) + 1))
            return ring.div(ring.sub(self[n], total(ring, known)), g[0])

        h = Book(ring, term, self.order)
        return h

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -self._like(other)

    def __rsub__(self, other):
        return -self + other

    def __rtruediv__(self, other):
        return self._like(other) / self

    def __pow__(self, e):
        """Any integer power; any other power of a series that starts with 1."""
        if isinstance(e, int):
            return 1 / self**-e if e < 0 else reduce(Book.__mul__, [self] * e, self._like(1))
        if isinstance(e, Fraction):
            return _flow(self, 1, lambda y: y * e.numerator / (self * e.denominator))
        return exp(log(self) * e)

    def __call__(self, g):
        """f(g) for a g of positive order, or for a polynomial f."""
        ring, powers = self.ring, [self._like(1)]

        def term(n):
            last = min(self.degree, n // g.order) if g.order else self.degree
            while len(powers) <= last:
                powers.append(powers[-1] * g)
            return total(ring, (ring.mul(self[k], powers[k][n]) for k in range(self.order, last + 1)))

        return Book(ring, term, self.order * g.order)

    def derivative(self, k=1):
        ring = self.ring
        once = Book(ring, lambda n: ring.mul(ring(n + 1), self[n + 1]), 0, self.degree)
        return self if k == 0 else once.derivative(k - 1)

    def integral(self, constant=0):
        ring = self.ring
        return constant + Book(ring, lambda n: ring.div(self[n - 1], ring(n)), 1)

    def q_derivative(self, q):
        return Book(self.ring, lambda n: self.ring.mul(self[n + 1], _q_integer(self.ring, q, n + 1)))

    def q_integral(self, q):
        return Book(self.ring, lambda n: self.ring.div(self[n - 1], _q_integer(self.ring, q, n)), 1)

    def truncate(self, n):
        return self

    def map(self, function):
        return Book(self.ring, lambda n: self.ring(function(self[n])))

    def change_ring(self, ring):
        return Book(ring, lambda n: ring(self[n]), self.order, self.degree)


def total(ring, values):
    return reduce(ring.add, values, ring.zero)


def _q_integer(ring, q, n):
    return reduce(lambda value, _: ring.add(ring.mul(value, ring(q)), ring.one), range(n), ring.zero)


def series(source, ring):
    if callable(source):
        return Book(ring, lambda n: ring(source(n)))
    terms = [ring(c) for c in source]
    return Book(ring, terms.__getitem__, 0, len(terms) - 1)


def gen(ring):
    return Book(ring, lambda n: ring.one, 1, 1)


def fix(phi, *, ring, order=0):
    """For a phi whose term n reads only earlier terms of its arguments."""
    count = len(inspect.signature(phi).parameters)
    unknowns = [Book(ring, lambda n, i=i: sides[i][n], order) for i in range(count)]
    sides = phi(*unknowns) if count > 1 else [phi(*unknowns)]
    return tuple(unknowns) if count > 1 else unknowns[0]


def _flow(f, start, slope):
    """The y with y(0) = start and y' = slope(y) f'."""
    return fix(lambda y: (slope(y) * f.derivative()).integral(start), ring=f.ring)


def exp(f):
    return _flow(f, 1, lambda y: y)


def log(f):
    return _flow(f, 0, lambda _: 1 / f)


def sqrt(f):
    return f ** Fraction(1, 2)


def tan(f):
    return _flow(f, 0, lambda y: 1 + y * y)


def tanh(f):
    return _flow(f, 0, lambda y: 1 - y * y)


def sin(f):
    return _flow(f, 0, lambda y: sqrt(1 - y * y))


def sinh(f):
    return _flow(f, 0, lambda y: sqrt(1 + y * y))


def cos(f):
    return _flow(f, 1, lambda _: -sin(f))


def cosh(f):
    return _flow(f, 1, lambda _: sinh(f))


def asin(f):
    return _flow(f, 0, lambda _: 1 / sqrt(1 - f * f))


def asinh(f):
    return _flow(f, 0, lambda _: 1 / sqrt(1 + f * f))


def atan(f):
    return _flow(f, 0, lambda _: 1 / (1 + f * f))


def atanh(f):
    return _flow(f, 0, lambda _: 1 / (1 - f * f))


def lambertw(f):
    return _flow(f, 0, lambda y: exp(-y) / (1 + y))


def laplace(f):
    return f.termwise(lambda n, c: f.ring.mul(c, f.ring(factorial(n))))


def borel(f):
    return f.termwise(lambda n, c: f.ring.div(c, f.ring(factorial(n))))


def hadamard(f, g):
    return f.termwise(lambda n, c: f.ring.mul(c, g[n]))


def revert(f):
    higher = Book(f.ring, f.__getitem__, 2)
    slope = Book(f.ring, lambda _: f[1], 0, 0)
    return fix(lambda g: (gen(f.ring) - higher(g)) / slope, ring=f.ring, order=1)


def infinite_sum(term, start=0, *, order=lambda k: k, ring):
    term = cache(term)

    def coefficient(n):
        value, k = ring.zero, start
        while order(k) <= n:
            value, k = ring.add(value, term(k)[n]), k + 1
        return value

    return Book(ring, coefficient)


def infinite_product(factor, start=1, *, order=lambda k: k, ring):
    partial = [series([1], ring)]

    def coefficient(n):
        while order(k := start + len(partial) - 1) <= n:
            partial.append(partial[-1] * factor(k))
        return partial[-1][n]

    return Book(ring, coefficient)
