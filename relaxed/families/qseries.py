"""The nodes of the q-series in two arguments. Each stands for an infinite sum or product, and is plain data."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import lcm
from weakref import WeakValueDictionary

from relaxed.errors import DomainError, PrecisionError
from relaxed.expressions import algebra, first_terms, forms
from relaxed.expressions.arithmetic import sharpened
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Lowering, Node
from relaxed.expressions.sources import Polynomial, constant
from relaxed.families.euler import takes_polynomials
from relaxed.families.infinite import Defined, accumulate
from relaxed.families.members import Family, Plan
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring
from relaxed.streams.given.thetas import Theta, exponents, theta_product
from relaxed.streams.schedule import Leaf
from relaxed.streams.tasks import Task, done


def _monomial(node: Node) -> tuple[Exponent, Element] | None:
    term: tuple[Exponent, Element] | None = (
        node.data[0] if type(node) is Polynomial and len(node.data) == 1 else None
    )
    return term


_FINITE: WeakValueDictionary[tuple[object, int], Node] = WeakValueDictionary()
"""The (a; q)_n of monomials that some series still holds, by (what a and q are, n)."""


def finite_pochhammer(a: Node, q: Node, n: int) -> Node:
    """(a; q)_n for n >= 0. It goes on from a shorter one that is in use, so a sum over n builds each factor once."""
    one, key = constant(a.ring, a.ring.one), _monomials_key(a, q)
    shorter = ((k, found) for k in range(n if key else 0, 0, -1) if (found := _FINITE.get((key, k))))
    start, product = next(shorter, (0, one))
    if start:
        a = algebra.multiply(a, algebra.power(q, start))
    for _ in range(start, n):
        product = algebra.multiply(product, algebra.subtract(one, a))
        a = algebra.multiply(a, q)
    if key:
        _FINITE[key, n] = product
    return product


def _monomials_key(a: Node, q: Node) -> object:
    """None unless both are exact monomials whose coefficients can be hashed."""
    if not (a.ring.is_exact and _monomial(a) and _monomial(q)):
        return None
    try:
        hash(key := (id(a.ring), a.data, q.data))
    except TypeError:
        return None
    return key


class _QSeries(Defined):
    needs: str
    """How an error begins if q has a constant term."""

    def expand(self, context: Lowering) -> Task[Form]:
        if form := self.direct(context.ring(self)):
            return form
        a, q = (series._node for series in self.operands())
        ring, inner = context.ring(self), (yield from context.form(q))
        if inner.prec is not None and inner.prec <= 0:
            raise PrecisionError(f"{self.needs}, which is unknown; give more terms", 0)
        low, _ = yield from first_terms.split(ring, inner, 1)
        if low:
            raise DomainError(f"{self.needs} to be 0, and no pole", forms.exponent(min(low), inner.ram))
        if self.definition is None:
            step = max((yield from _order(context, q)), Fraction(1, inner.ram))
            lowest = yield from _order(context, a)
            self.definition = accumulate(self.plan(lowest, step), self.ring, lends=True)._node
        return (yield from context.form(self.definition))

    def operands(self) -> tuple[Series, Series]:
        """A series a that may start anywhere, and a series q that has no constant term."""
        raise NotImplementedError

    def direct(self, ring: Ring) -> Form | None:
        """The form, if the arguments are monomials that give it without a family."""
        raise NotImplementedError

    def plan(self, lowest: Exponent, step: Exponent) -> Plan:
        """The family, given that a is O(x^lowest) and q is O(x^step)."""
        raise NotImplementedError


def _order(context: Lowering, node: Node) -> Task[Exponent]:
    """A lower bound on the valuation, which does not rest on a solver's trial terms."""
    form = yield from context.form(node)
    assert node.group
    if (node.group.level and not node.group.pure) or context.is_inside(node):
        return min(form.order, 0)
    return (yield from sharpened(node.ring, form, node))[0].order


class _Lacunary(Leaf):
    """The sum of c^u d^v x^(i u + j v), over u = n(n+1)/2 and v = n(n-1)/2 for all integers n."""

    def __init__(self, ring: Ring, i: int, c: Element, j: int, d: Element) -> None:
        super().__init__(ring)
        self.i, self.c, self.j, self.d = i, c, j, d

    def extend(self, length: int) -> Task[None]:
        ring, known = self.ring, len(self.terms)
        terms = [ring.zero] * (length - known)
        for index, u, v in exponents(self.i, self.j, length):
            if index >= known:
                term = ring.mul(ring.power(self.c, u), ring.power(self.d, v))
                terms[index - known] = ring.add(terms[index - known], term)
        self.terms.extend(terms)
        return done(None)


class RamanujanTheta(_QSeries):
    """f(a, b) = 1 + the sum over n >= 1 of (a b)^(n(n-1)/2) (a^n + b^n)."""

    needs = "theta(a, b) needs the constant term of a b"

    def operands(self) -> tuple[Series, Series]:
        a, b = map(Series, self.args)
        return a + b, a * b

    def direct(self, ring: Ring) -> Form | None:
        a, b = map(_monomial, self.args)
        if not a or not b or min(a[0], b[0]) < 0 or a[0] == b[0] == 0:
            return None
        ram, signs = lcm(a[0].denominator, b[0].denominator), (ring.one, ring.neg(ring.one))
        (i, c), (j, d) = sorted(((int(e * ram), c) for e, c in (a, b)), key=lambda term: term[0])
        if i and c in signs and d in signs:
            theta = Theta(i, 1 if c == ring.one else -1, j, 1 if d == ring.one else -1)
            return Form(theta_product(ring, {theta: 1}), 0, ram)
        return Form(_Lacunary(ring, i, c, j, d), 0, ram)

    def plan(self, lowest: Exponent, step: Exponent) -> Plan:
        """If a or b has a pole, the other has none, so a + b starts where the earlier of them does."""
        a, b = map(Series, self.args)
        q, lowest = a * b, min(lowest, 0)

        def term(n: int) -> Series:
            return q ** (n * (n - 1) // 2) * (a**n + b**n) if n else q**0

        return Plan(
            Family(term, "term"), Family(lambda n: step * (n * (n - 1) // 2) + lowest * n, "order"), 0
        )


class Pochhammer(_QSeries):
    """(a; q)_∞: the product of 1 - a q^k over k >= 0, which is the sum of (-a)^n q^(n(n-1)/2) / (q; q)_n (Euler)."""

    needs = "qpochhammer(a, q) needs the constant term of q"

    def operands(self) -> tuple[Series, Series]:
        return Series(self.args[0]), Series(self.args[1])

    def direct(self, ring: Ring) -> Form | None:
        """(±x^k; x^k)_∞ and (±x^k; x^2k)_∞ are quotients of Euler's products."""
        a, q = map(_monomial, self.args)
        if not a or not q or q[0] <= 0 or not ring._is_one(q[1]) or q[0] not in (a[0], 2 * a[0]):
            return None
        sign = 1 if a[1] == ring.one else -1 if a[1] == ring.neg(ring.one) else 0
        powers = _ETA_QUOTIENTS.get((sign, q[0] // a[0]))
        if not powers or (ring.characteristic and len(powers) > 1):
            return None
        stream = theta_product(ring, {Theta.euler(m * a[0].numerator): e for m, e in powers.items()})
        return Form(stream, 0, a[0].denominator)

    def plan(self, lowest: Exponent, step: Exponent) -> Plan:
        a, q = self.operands()
        if all(map(_monomial, self.args)) and takes_polynomials(self.ring):
            factors = Family(lambda k: 1 - a * q**k, "factor")
            return Plan(factors, Family(lambda k: lowest + step * k, "order"), 0)

        @cache
        def term(n: int) -> Series:
            return -a * q ** (n - 1) * term(n - 1) / (1 - q**n) if n else q**0

        return Plan(
            Family(term, "term"), Family(lambda n: step * (n * (n - 1) // 2) + lowest * n, "order"), 0
        )


_ETA_QUOTIENTS = {
    (1, 1): {1: 1},
    (-1, 1): {2: 1, 1: -1},
    (1, 2): {1: 1, 2: -1},
    (-1, 2): {2: 2, 1: -1, 4: -1},
}
"""For (s, m), the exponent of each E(x^k) in (s x; x^m)_∞."""
