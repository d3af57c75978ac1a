"""Recognising polynomials and rational functions in an expression."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from relaxed import schemes
from relaxed.errors import SeriesError
from relaxed.expressions import forms, recurrent
from relaxed.expressions.arithmetic import Power, Product, Quotient, Sum
from relaxed.expressions.node import SHARED, Node, analyse, walk
from relaxed.expressions.sources import Polynomial, Support, Vector, sparse_product
from relaxed.expressions.termwise import Convert, Derivative, Dilate, Integral, Rescale, respects_arithmetic
from relaxed.rings import Element, Ring
from relaxed.streams.tasks import run

WORK_LIMIT = 1 << 21
"""About how many words of coefficients may be produced before the attempt is given up."""


class Ratio(NamedTuple):
    """numerator / denominator, not reduced. The denominator starts with 1 x^0."""

    numerator: Support
    denominator: Support


class _NotRationalError(Exception):
    pass


def as_ratio(root: Node, unknowns: bool = True, work: int = WORK_LIMIT) -> Ratio | None:
    """The rational function that an expression is by its construction, if no division in it can fail.

    With `unknowns`, solutions of linear equations with polynomial coefficients count; they are read for it.
    """
    nodes = []
    for node in walk(root, definitions=False):
        if type(node) not in _KINDS and not (unknowns and node.is_unknown):
            return None
        nodes.append(node)
    readers = Counter(arg for node in nodes for arg in node.args)
    values: dict[Node, Ratio] = {}
    calculator = _Calculator(root.ring, work + 8 * len(nodes))
    try:
        for node in nodes:
            calculator.ring = node.ring
            if node.is_unknown:
                values[node] = calculator.solution(node)
                continue
            reusable = bool(node.args) and readers[node.args[0]] == 1
            values[node] = calculator.evaluate(node, [values[arg] for arg in node.args], reusable)
    except (_NotRationalError, SeriesError):
        return None
    return values[root]


def as_polynomial(root: Node) -> Support | None:
    """The terms of an expression that is a polynomial by its construction; poles and roots of x count."""
    ratio = as_ratio(root, unknowns=False)
    return ratio.numerator if ratio and len(ratio.denominator) == 1 else None


_KINDS = (Polynomial, Vector, Sum, Product, Quotient, Power, Derivative, Integral, Dilate, Rescale, Convert)


class _Calculator:
    def __init__(self, ring: Ring, budget: int) -> None:
        self.ring, self.budget = ring, budget

    def evaluate(self, node: Node, args: list[Ratio], reusable: bool) -> Ratio:
        ring = self.ring
        one: Support = {0: ring.one}
        match node, args:
            case Polynomial(), _:
                return Ratio(dict(node.data), {**one})
            case Vector(), _:
                return Ratio(self.clean(dict(enumerate(node.data[0]))), {**one})
            case Sum(), [first, *others]:
                total = first
                if not (reusable and node.data[0] == ring.one):
                    total = Ratio(self.times(first.numerator, {0: node.data[0]}), first.denominator)
                for c, other in zip(node.data[1:], others, strict=True):
                    total = self.accumulate(total, c, other)
                return total
            case Product(), [(a, b), (c, d)]:
                return Ratio(self.times(a, c), self.times(b, d))
            case Quotient(), [(a, b), (c, d)]:
                return self.normal(self.times(a, d), self.times(b, c))
            case Power(data=(int(exponent),)), [ratio]:
                a, b = (self.power(part, abs(exponent)) for part in ratio)
                return Ratio(a, b) if exponent > 0 else self.normal(b, a)
            case Derivative(), [(a, b)]:
                slope = Ratio(self.times(self.slope(a), b), {**one})
                drag = Ratio(self.times(a, self.slope(b)), {**one})
                return Ratio(self.accumulate(slope, ring.neg(ring.one), drag).numerator, self.times(b, b))
            case Integral(), [(a, b)] if len(b) == 1 and not ring.characteristic:
                return Ratio({e + 1: ring.div(c, ring(e + 1)) for e, c in a.items()}, b)
            case Dilate(data=(k,)), [ratio]:
                return Ratio(*({forms.exponent(e * k): c for e, c in part.items()} for part in ratio))
            case Rescale(data=(q,)), [ratio] if all(e.denominator == 1 for part in ratio for e in part):
                scaled = ({e: ring.mul(c, ring.power(q, int(e))) for e, c in part.items()} for part in ratio)
                return Ratio(*map(self.clean, scaled))
            case Convert(), [ratio] if len(ratio[1]) == 1 or respects_arithmetic(node.args[0].ring, ring):
                return Ratio(*(self.clean({e: ring(c) for e, c in part.items()}) for part in ratio))
        raise _NotRationalError

    def solution(self, unknown: Node) -> Ratio:
        group = run(analyse(unknown))
        form = run(SHARED.form(unknown)) if group.pure and not group.truncated else None
        if form is None or (parts := recurrent.fraction_of(form.stream)) is None:
            raise _NotRationalError
        top, bottom = (
            {forms.exponent(i + shift, form.ram): c for i, c in enumerate(part)}
            for part, shift in zip(parts, (form.shift, 0), strict=True)
        )
        return Ratio(self.clean(top), self.clean(bottom))

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise _NotRationalError

    def clean(self, support: Support) -> Support:
        return {e: c for e, c in support.items() if not self.ring.is_zero(c)}

    def slope(self, a: Support) -> Support:
        return self.clean({e - 1: self.ring.mul(self.ring(e), c) for e, c in a.items()})

    def accumulate(self, total: Ratio, factor: Element, other: Ratio) -> Ratio:
        """total + factor * other. It writes into total's numerator, so that a long sum takes linear time."""
        ring, (a, b), (c, d) = self.ring, total, other
        if b != d:
            a, b, c = self.times(a, d), self.times(b, d), self.times(c, b)
        self.spend(len(c))
        for e, term in c.items():
            a[e] = ring.add(a.get(e, ring.zero), ring.mul(factor, term))
            if ring.is_zero(a[e]):
                del a[e]
        return Ratio(a, b)

    def times(self, a: Support, b: Support) -> Support:
        ring = self.ring
        if not a or not b:
            return {}
        words = 1 + sum(max(map(ring.size, part.values())) for part in (a, b)) // 128
        span = max(a) - min(a) + max(b) - min(b) + 1
        self.spend(words * min(len(a) * len(b), int(span) * 4))
        if span * 4 < len(a) * len(b) and all(e.denominator == 1 for part in (a, b) for e in part):
            product = ring.multiply(dense(ring, a), dense(ring, b), 0, int(span))
            return self.clean(dict(enumerate(product, int(min(a) + min(b)))))
        self.spend(len(a) * len(b))
        return self.clean(sparse_product(ring, a.items(), b.items()))

    def power(self, a: Support, exponent: int) -> Support:
        return schemes.power(self.times, dict(a), exponent)

    def normal(self, a: Support, b: Support) -> Ratio:
        if not b:
            raise _NotRationalError
        order = min(b)
        first = b[order]
        if len(b) > 1 and not self.ring.is_unit(first):
            raise _NotRationalError
        return Ratio(*({e - order: self.ring.div(c, first) for e, c in part.items()} for part in (a, b)))


def dense(ring: Ring, support: Support) -> list[Element]:
    """The coefficients from the lowest exponent to the highest, which are integers."""
    return [support.get(e, ring.zero) for e in range(int(min(support)), int(max(support)) + 1)]
