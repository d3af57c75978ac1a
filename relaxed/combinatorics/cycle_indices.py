"""Each construction as an expression in f(x), f(x^2), ..., for any bounds on the number of components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import repeat
from math import factorial, gcd, lcm

from relaxed.combinatorics.polya import (
    DIRECT_BOUNDS,
    Components,
    ConstantTerm,
    EmptySubsets,
    Many,
    RaisedMarks,
    Several,
    Sized,
    has_marks,
)
from relaxed.errors import NotInvertibleError
from relaxed.expressions import algebra, powers, sources
from relaxed.expressions.arithmetic import Function, Quotient
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node

MAX_PARTS = 1 << 12
"""The largest bound on the components for which Euler's products are written out."""

MAX_POWER = 1 << 14
"""The most components for which a narrow range of cycles or labelled sets is written out."""

FEW_OBJECTS = 32
"""A class with at most this many sizes, and fewer objects of each, has its multisets as a finite product."""


def _one(f: Node) -> Node:
    return sources.constant(f.ring, f.ring.one)


def _combination(f: Node, terms: Sequence[tuple[int, Node]], divisor: int = 1) -> Node:
    """The sum of c * node over an integer: one division, so that it is exact over ZZ."""
    ring = f.ring
    total = algebra.linear(ring, *((ring(c), node) for c, node in terms))
    if divisor == 1:
        return total
    if ring.is_zero(ring(divisor)):
        raise NotInvertibleError(
            f"this bound on the components takes a division by zero in {ring}; "
            "work over ZZ or QQ, then call change_ring"
        )
    return algebra.divide(total, sources.constant(ring, ring(divisor)))


def _progression(f: Node) -> tuple[Exponent, Exponent] | None:
    """(a, b), if f is plainly x^a / (1 - x^b): one object of each size in a progression."""
    match f.args if type(f) is Quotient and powers.divides_by_indices(f.ring) else ():
        case sources.Polynomial(data=((a, top),)), sources.Polynomial(data=((0, first), (b, last))):
            if top == first == f.ring.neg(last) == f.ring.one:
                return a, b
    return None


def _listed(f: Node) -> list[tuple[Exponent, int]] | None:
    """Each size and how many objects have it, if f is plainly a polynomial that counts a few."""
    ring = f.ring
    if type(f) is not sources.Polynomial or not (ring.is_exact and powers.divides_by_indices(ring)):
        return None
    objects = [(size, n) for size, c in f.data[:FEW_OBJECTS] for n in range(FEW_OBJECTS) if c == ring(n)]
    return objects if len(objects) == len(f.data) else None


def _binomial(f: Node, sign: int, exponent: Exponent) -> Node:
    """1 + sign x^exponent."""
    return sources.polynomial(f.ring, {0: f.ring.one, exponent: f.ring(sign)})


def _components(f: Node, name: str) -> Node:
    """f, with a check for a constant term unless it is a rational function that plainly has none."""
    top, bottom = f.args if type(f) is Quotient else (f, _one(f))
    if type(top) is type(bottom) is sources.Polynomial and all(e > bottom.data[0][0] for e, _ in top.data):
        return f
    return Components(f.ring, (f,), (name,))


class Construction:
    """A construction on f, from its objects with a bounded number of components and with several."""

    name: str
    labelled = False
    fewest = 0
    """The least number of components that an object has."""

    def __init__(self, f: Node) -> None:
        self.f = f
        self.limit = DIRECT_BOUNDS[self.name]
        self.raised: Callable[[int], Node] = cache(self._raised)

    def _raised(self, k: int) -> Node:
        """f(x^k), with the marks raised too."""
        f, ring = self.f, self.f.ring
        if type(f) is sources.Polynomial:
            return sources.polynomial(ring, {k * e: ring.adams(c, k) for e, c in f.data})
        if k > 1 and has_marks(ring):
            f = RaisedMarks(ring, (f,), (k,))
        return algebra.substitute_monomial(f, ring.one, k)

    def bounded(self, sizes: range) -> Node:
        """The objects whose number of components lies in a range that is not empty."""
        raise NotImplementedError

    def is_direct(self, least: int, most: int) -> bool:
        """Whether `bounded` is the way. Each size of a cycle or labelled set is a few powers, however large."""
        return most <= self.limit or (most - least <= self.limit and most <= MAX_POWER)

    def between(self, least: int, most: int | None) -> Node:
        least = max(least, self.fewest)
        if most is None:
            return self.unbounded(least)
        if not self.is_direct(least, most):
            f = _components(self.f, self.name)
            return algebra.subtract(self.at_least(f, least), self.at_least(f, most + 1))
        return self.bounded(range(least, most + 1)) if least <= most else _combination(self.f, [])

    def unbounded(self, least: int) -> Node:
        return self.at_least(_components(self.f, self.name), least)

    def at_least(self, f: Node, least: int) -> Node:
        """The objects with no upper bound, on an f with no constant term."""
        construction = type(self)(f)
        if least - 1 > construction.limit:
            return Many(f.ring, (f,), (self.name, self.labelled, least))
        terms: list[tuple[int, Node]] = [(1, Several(f.ring, (f,), (self.name, self.labelled)))]
        terms += [(1, _one(f)), (1, f)][least:]
        if least > 2:
            terms.append((-1, construction.bounded(range(2, least))))
        return _combination(f, terms)


class Sequences(Construction):
    name = "SEQ"

    def bounded(self, sizes: range) -> Node:
        """f^j (1 + f + ... + f^(m-1)), by the binary digits of m."""
        f = self.f
        total, power = _one(f), f
        for digit in bin(sizes.stop - sizes.start)[3:]:
            total, power = algebra.add(total, algebra.multiply(power, total)), algebra.multiply(power, power)
            if digit == "1":
                total, power = algebra.add(total, power), algebra.multiply(power, f)
        return algebra.multiply(algebra.power(f, sizes.start), total)

    def at_least(self, f: Node, least: int) -> Node:
        return algebra.divide(algebra.power(f, least), algebra.subtract(_one(f), f))


class Multisets(Construction):
    name, sign = "MSET", 1

    def __init__(self, f: Node) -> None:
        super().__init__(f)
        self.progression = _progression(f)
        if self.progression:
            self.limit = MAX_PARTS

    def is_direct(self, least: int, most: int) -> bool:
        return most <= self.limit

    def at_least(self, f: Node, least: int) -> Node:
        """With a few objects in all, it is a rational function: the product of (1 - sign x^size)^-sign."""
        objects = None if least else _listed(f)
        if objects is None:
            return super().at_least(f, least)
        product = _one(f)
        for size, count in objects:
            factor = algebra.power(_binomial(f, -self.sign, size), count)
            product = (algebra.divide if self.sign > 0 else algebra.multiply)(product, factor)
        return product

    def bounded(self, sizes: range) -> Node:
        return _combination(self.f, [(1, node) for node in self.by_size(sizes.stop)[sizes.start :]])

    def by_size(self, count: int) -> list[Node]:
        """M_0, M_1, ..., where M_j counts the objects with j components."""
        found = [_one(self.f), self.f][:count]
        for j in range(2, count):
            found.append(
                self._euler(found[-1], j, *self.progression) if self.progression else self._newton(found)
            )
        return found

    def _newton(self, found: list[Node]) -> Node:
        """j M_j is the sum of sign^(k-1) f(x^k) M_(j-k)."""
        terms = [
            (self.sign**k, algebra.multiply(self.raised(k + 1), m)) for k, m in enumerate(reversed(found))
        ]
        return _combination(self.f, terms, len(found))

    def _euler(self, last: Node, j: int, a: Exponent, b: Exponent) -> Node:
        """For f = x^a / (1 - x^b), M_j is M_(j-1) x^a / (1 - x^bj), times x^(b (j-1)) if the parts are distinct."""
        ring = self.f.ring
        step = sources.polynomial(ring, {a if self.sign > 0 else a + b * (j - 1): ring.one})
        return algebra.divide(algebra.multiply(step, last), _binomial(self.f, -1, b * j))


class Subsets(Multisets):
    name, sign = "PSET", -1

    def unbounded(self, least: int) -> Node:
        """Objects of size 0 are allowed, since each is taken once at most.

        A subset of j of them goes with a subset of at least `least` - j of the others.
        """
        if least - 1 > DIRECT_BOUNDS[self.name] or _components(self.f, self.name) is self.f:
            return super().unbounded(least)
        ring = self.f.ring
        rest = Sized(ring, (self.f,))
        everything = self.at_least(rest, 0)
        # The subsets that hold some object of size 0. Where there is none this is 0, and costs nothing.
        empties = EmptySubsets(ring, (self.f,))
        terms = [
            (1, self.at_least(rest, least) if least else everything),
            (1, algebra.multiply(empties, everything)),
        ]
        if least > 1:
            few_empty = Subsets(ConstantTerm(ring, (self.f,))).by_size(least)
            few_others = Subsets(rest).by_size(least - 1)
            terms += [
                (
                    -1,
                    algebra.multiply(
                        few_empty[j], _combination(rest, [(1, node) for node in few_others[: least - j]])
                    ),
                )
                for j in range(1, least)
            ]
        return _combination(self.f, terms)


class Cycles(Construction):
    name, fewest = "CYC", 1

    def bounded(self, sizes: range) -> Node:
        """Those of length j are the sum over d | j of φ(d) f(x^d)^(j/d), over j."""

        @cache
        def power(d: int, m: int) -> Node:
            return self.raised(d) if m == 1 else algebra.multiply(power(d, m // 2), power(d, m - m // 2))

        def of_length(j: int) -> Node:
            orbits = Counter(map(gcd, repeat(j), range(j)))
            return _combination(self.f, [(count, power(j // m, m)) for m, count in orbits.items()], j)

        return _combination(self.f, [(1, of_length(j)) for j in sizes])


class _Labelled(Construction):
    labelled = True

    def symmetries(self, j: int) -> int:
        """How many sequences of j components give one object."""
        raise NotImplementedError

    def whole(self, f: Node) -> Node:
        """The construction with no bounds, as an elementary function."""
        raise NotImplementedError

    def bounded(self, sizes: range) -> Node:
        f, common = self.f, lcm(*map(self.symmetries, sizes))
        products = [algebra.power(f, sizes.start)]
        for _ in sizes[1:]:
            products.append(algebra.multiply(products[-1], f))
        return _combination(
            f, [(common // self.symmetries(j), p) for j, p in zip(sizes, products, strict=True)], common
        )

    def at_least(self, f: Node, least: int) -> Node:
        return self.whole(f) if least == self.fewest else super().at_least(f, least)


class LabelledSets(_Labelled):
    name = "SET"

    def symmetries(self, j: int) -> int:
        return factorial(j)

    def whole(self, f: Node) -> Node:
        return Function(f.ring, (f,), ("exp",))


class LabelledCycles(_Labelled):
    name, fewest = "CYC", 1

    def symmetries(self, j: int) -> int:
        return j

    def whole(self, f: Node) -> Node:
        return _combination(f, [(-1, Function(f.ring, (algebra.subtract(_one(f), f),), ("log",)))])
