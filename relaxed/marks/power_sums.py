"""The stream of a series whose marks are replaced by series with no pole."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice

from relaxed.definitions.symbols import Symbolic, Symbols
from relaxed.errors import SeriesError
from relaxed.expressions import forms
from relaxed.expressions.forms import Form
from relaxed.rings import Element, Ring
from relaxed.rings.generated.algebras import Exponents
from relaxed.rings.generated.operators import parts, variables
from relaxed.streams.leaves import Computed, Sparse
from relaxed.streams.schedule import Leaf
from relaxed.streams.stream import Edge
from relaxed.streams.tasks import Task


class PowerSum(Computed):
    """The sum of c h^k x^n over the terms c u^k x^n of f, for several marks u and values h on f's grid.

    As the terms of f arrive they are sorted into a sum over k of h^k times a sum over the next mark, and so on:
    one online product for each k. A value of one term only moves and scales c, and costs no product.
    """

    def __init__(self, ring: Ring, source: Ring, f: Form, values: Mapping[str, Form], stride: int) -> None:
        """f is over `source`. Term n needs f's terms up to n // stride."""
        super().__init__(ring)
        self.source, self.f, self.values, self.stride = source, f, values, stride
        self.edges = [Edge(f.stream, 0, stride)]
        for name, h in values.items():
            lowest = max(f.shift, f.ram) if name in variables(source) else f.shift
            self.edges.append(Edge(h.stream, lowest + h.shift - f.shift * stride))
        self.sums: _Sums | None = None

    def extend(self, length: int) -> Task[None]:
        if self.in_cycle or isinstance(self.ring, Symbols):
            yield from super().extend(length)
        else:
            yield from self.fetch(length)
            self.terms.extend((yield from self._terms(len(self.terms), length)))

    def term(self, n: int) -> Task[Element]:
        if isinstance(self.ring, Symbols):
            read = (c for edge in self.edges for c in islice(edge.source.terms, max(0, edge.reach(n + 1))))
            if any(isinstance(c, Symbolic) for c in read):
                return self.ring.symbol(self.ring.fresh())
        return (yield from self._terms(n, n + 1))[0]

    def _terms(self, start: int, stop: int) -> Task[list[Element]]:
        # The sums are a cache, which an interrupt leaves to be built again.
        sums, self.sums = self.sums or _Sums(self), None
        for n in range(sums.count, self.edges[0].reach(stop)):
            try:
                yield from sums.include(n + self.f.shift, self.f.stream.terms[n])
            except SeriesError as error:
                raise self.f.place("a substitution").failure(type(error), error, n) from None
        yield from sums.total.require(stop)
        self.sums = sums
        return list(sums.total.terms[start:stop])


class _Gathered(Leaf):
    """A sum of monomials and of forms, which may be added to past its known terms. It starts at `shift`."""

    def __init__(self, ring: Ring, shift: int) -> None:
        super().__init__(ring)
        self.shift = shift
        self.monomials: dict[int, list[Element]] = {}
        self.forms: list[Form] = []

    def extend(self, length: int) -> Task[None]:
        ring, start, stop = self.ring, len(self.terms) + self.shift, length + self.shift
        rows = [self.monomials.pop(position, []) for position in range(start, stop)]
        for form in self.forms:
            if form.shift < stop:
                yield from form.stream.require(stop - form.shift)
                first = max(start, form.shift)
                terms = form.stream.terms[first - form.shift : stop - form.shift]
                for row, c in zip(rows[first - start :], terms, strict=True):
                    row.append(c)
        self.terms.extend([ring.dot(row, [ring.one] * len(row)) for row in rows])


class _Sums:
    def __init__(self, owner: PowerSum) -> None:
        self.ring, self.source, self.ram = owner.ring, owner.source, owner.f.ram
        self.monomials = {name: h for name, h in owner.values.items() if _is_monomial(h)}
        others = {name: h for name, h in owner.values.items() if name not in self.monomials}
        self.names = [*others, *self.monomials]
        self.powers = [
            {0: forms.polynomial(self.ring, {0: self.ring.one}, self.ram), 1: h} for h in others.values()
        ]
        self.is_single = set(others) >= set(variables(self.source)) != set() and not self.monomials
        """Whether a monomial in the marks occurs in one term of f only."""
        self.total = _Gathered(self.ring, owner.f.shift * owner.stride)
        self.sums: dict[Exponents, _Gathered] = {(): self.total}
        self.count = 0

    def include(self, position: int, term: Element) -> Task[None]:
        ring, depth = self.ring, len(self.powers)
        for key, part in parts(self.source, term, self.names).items():
            c, moved = ring(part), position
            for h, k in zip(self.monomials.values(), key[depth:], strict=True):
                if k:
                    assert isinstance(h.stream, Sparse)
                    c = ring.mul(c, ring.power(h.stream.support.get(0, ring.zero), k))
                    moved += k * h.shift
            if ring.is_zero(c):
                continue
            if self.is_single:
                single = forms.polynomial(ring, {position: c}, self.ram)
                yield from self._attach(key, single, position)
            else:
                (yield from self._sum(key[:depth], position)).monomials.setdefault(moved, []).append(c)
        self.count += 1

    def _sum(self, key: Exponents, position: int) -> Task[_Gathered]:
        """What multiplies the powers `key` of the first values. It has no term before `position`."""
        if key not in self.sums:
            self.sums[key] = _Gathered(self.ring, position)
            yield from self._attach(key, Form(self.sums[key], position, self.ram), position)
        return self.sums[key]

    def _attach(self, key: Exponents, factor: Form, position: int) -> Task[None]:
        power = yield from self._power(self.powers[len(key) - 1], key[-1])
        (yield from self._sum(key[:-1], position)).forms.append(forms.multiply(self.ring, factor, power))

    def _power(self, known: dict[int, Form], k: int) -> Task[Form]:
        if k == -1 and k not in known:
            yield from known[1].stream.require(1)
            known[k] = forms.divide(self.ring, known[0], forms.rebase(self.ring, known[1], 0))
        elif k not in known:
            half = yield self._power(known, k // 2)
            known[k] = forms.multiply(self.ring, half, (yield self._power(known, k - k // 2)))
        return known[k]


def _is_monomial(h: Form) -> bool:
    return isinstance(h.stream, Sparse) and h.stream.support.keys() <= {0}
