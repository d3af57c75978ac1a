"""A surveyed graph as the kernel's rules, in the layout of its ring."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from relaxed.errors import SeriesError
from relaxed.kernel.lifting import Kind, Monomial, Rule
from relaxed.limits import term_limit
from relaxed.rings import Element
from relaxed.rings.lanes import Layout, layout_of
from relaxed.streams.composition import Composition
from relaxed.streams.lifting import catalytic, costs
from relaxed.streams.lifting.powers import composed
from relaxed.streams.lifting.primes import has_roots
from relaxed.streams.lifting.rules import Head, NoProofError, Rules, Summand
from relaxed.streams.marks import Marked
from relaxed.streams.planning.survey import Survey, head_length
from relaxed.streams.steps import Dilation, DivisorSum, Linear, Product, Termwise
from relaxed.streams.stream import Stream
from relaxed.streams.weights import Weight

_HOMOGENEOUS_SAMPLE = 4

_POINTS = 1 << 12
"""A modulus with roots of unity of this order is taken to have enough for a composition."""

Action = list[tuple[int, int, Monomial, tuple[Any, ...]]]
"""What a weight does: from which stream of a source to which of the sum, by a monomial and a scalar weight."""


class Division(NamedTuple):
    """A rule that divides by more than a sign, and the stream that it serves."""

    stream: Stream
    step: int
    known: int
    """So many of its terms are integers if those that the stream knows are."""


class Translation:
    """`steps` gives the positions of each stream among the `rules`: one for each unit of the layout."""

    def __init__(self, survey: Survey, budget: float) -> None:
        self.survey, self.layout = survey, _choose_layout(survey)
        self.rules = rules = Rules(self.layout.one, budget)
        self.divisions: list[Division] = []
        self._actions: dict[Weight, Action] = {}
        rank, computed = self.layout.rank, survey.computed
        rules += [Rule(Kind.TABLE, 0)] * (rank * len(computed))
        self.steps: dict[Stream, Sequence[int]] = {
            s: range(rank * i, rank * (i + 1)) for i, s in enumerate(computed)
        }
        self.steps |= {s: self._data(s.terms[:n], n) for s, n in survey.lengths.items() if s not in computed}
        for stream in computed:
            self._define(stream, survey.lengths[stream])
        if rank > 1:
            rules.drop_zeros()
        self.roots = [step for stream in survey.wanted for step in self.steps[stream]]

    def _define(self, stream: Stream, length: int) -> None:
        """Each stream's last rule goes to the place that was kept for it."""
        rules, steps, heads = self.rules, self.steps[stream], [Head()] * self.layout.rank
        if known := min(head_length(stream), length):
            heads = [Head(step, known) for step in self._data(stream.terms[:known], known)]
        first = len(rules)
        for step, _ in zip(steps, self._results(stream, length, heads), strict=True):
            rules[step] = rules.pop()
        for step in (*steps, *range(first, len(rules))):
            if rules[step].kind == Kind.SUM and rules.divides(step):
                self.divisions.append(Division(stream, step, len(stream.terms) * isinstance(stream, Linear)))

    def _results(self, stream: Stream, length: int, heads: list[Head]) -> Iterator[int]:
        rules, edges = self.rules, self.survey.computed[stream]
        if isinstance(stream, Linear):
            return self._linear(stream, length, heads)
        sources = [self.steps[edge.source] if edge.offset < length else self._data([], 1) for edge in edges]
        if isinstance(stream, Product | Termwise):
            kind = Kind.PRODUCT if isinstance(stream, Product) else Kind.TERMWISE
            return self._product(kind, length, sources[0], sources[1])
        if isinstance(stream, DivisorSum):
            return self._divisor_sum(sources[0], sources[1], length, heads)
        if isinstance(stream, Marked):
            operation = stream.operation
            return (catalytic.operate(rules, self.layout, operation, step, length) for step in sources[0])
        if isinstance(stream, Composition):
            return self._composition(stream, sources[0], sources[1], length)
        if isinstance(stream, Dilation):
            stride = min(stream.factor, length)
            return (rules.add(Rule(Kind.DILATE, length, edges=[(step, 0, stride)])) for step in sources[0])
        zeros = min(edges[0].offset, length)
        return (rules.sum(length, [(step, zeros, rules.one, (1,))]) for step in sources[0])

    def _data(self, terms: Sequence[Element], length: int) -> list[int]:
        """Known terms, as a table for each monomial."""
        rules, layout = self.rules, self.layout
        if not layout.layers:
            return [rules.data(terms, length)]
        columns: list[dict[Monomial, dict[int, Any]]] = [defaultdict(dict) for _ in range(layout.rank)]
        for n, term in enumerate(terms):
            for position, monomial, scalar in layout.split(term):
                columns[position][monomial][n] = scalar
            if costs.tables(sum(map(len, columns)), length) > rules.budget:
                raise NoProofError

        def summand(monomial: Monomial, column: dict[int, Any]) -> Summand:
            scalars = [column.get(n, 0) for n in range(min(column), max(column) + 1)]
            return rules.data(scalars, length - min(column)), min(column), monomial, (1,)

        return [rules.sum(length, [summand(*item) for item in own.items()]) for own in columns]

    def _reduced(self, step: int, length: int) -> int:
        relation = self.layout.relation
        return self.rules.image(Kind.REDUCE, step, length, table=relation) if relation else step

    def _action(self, w: Weight) -> Action:
        if w not in self._actions:
            layout = self.layout
            scalars: dict[tuple[int, int, Monomial], list[Any]] = defaultdict(lambda: [0] * len(w))
            for (i, unit), (degree, c) in product(enumerate(layout.units), enumerate(w)):
                for k, monomial, scalar in layout.split(layout.ring.mul(c, unit) if i else c):
                    scalars[i, k, monomial][degree] = scalar
            self._actions[w] = [(*key, tuple(weight)) for key, weight in scalars.items()]
        return self._actions[w]

    def _linear(self, stream: Linear, length: int, heads: list[Head]) -> Iterator[int]:
        rules, layout = self.rules, self.layout
        divisor = catalytic.factor(layout, stream.divisor, self._action(stream.divisor))
        summands: list[list[Summand]] = [[] for _ in heads]
        for source, offset, w in stream.parts:
            if offset < length:
                steps = self.steps[source]
                scaled = (
                    w if divisor.inverse is None else tuple(layout.ring.mul(c, divisor.inverse) for c in w)
                )
                for i, k, monomial, weight in self._action(scaled):
                    summands[k].append((steps[i], offset, monomial, weight))
        for own, head in zip(summands, heads, strict=True):
            if divisor.monomial is None:
                yield self._reduced(rules.sum(length, own, divisor.scalars, head), length)
            else:
                # The rule does not hold in the head, so nothing is divided there.
                step = rules.sum(length, own, divisor.scalars, Head(rules.zero(length), head.length))
                step = catalytic.divide(rules, layout, divisor, self._reduced(step, length), length)
                yield rules.total(length, [step], head)

    def _product(self, kind: Kind, length: int, a: Sequence[int], b: Sequence[int]) -> Iterator[int]:
        heads = [Head()] * self.layout.rank
        return self._bilinear(lambda i, j: self.rules.binary(kind, length, a[i], b[j]), length, heads, a is b)

    def _composition(
        self, stream: Composition, f: Sequence[int], g: Sequence[int], length: int
    ) -> Iterator[int]:
        """The kernel's rule serves where a lane is a homomorphism of the whole ring."""
        rules, layout, count = self.rules, self.layout, stream.count(length)
        if (
            layout.rank == 1
            and not layout.relation
            and (not layout.modulus or has_roots(layout.ground, _POINTS))
        ):
            pairs = zip((f, g), stream.edges, strict=True)
            edges = [(steps[0], edge.offset, min(edge.stride, length)) for steps, edge in pairs]
            return iter([rules.add(Rule(Kind.COMPOSE, length, edges=edges, parameter=count))])
        if (
            costs.tables(2 * count * layout.rank**2, length) > rules.budget
            or count * length > term_limit() // 8
        ):
            raise NoProofError
        return composed(rules, lambda *product: list(self._product(*product)), stream, f, g, length)

    def _bilinear(
        self, multiply: Callable[[int, int], int], length: int, heads: list[Head], is_square: bool = False
    ) -> Iterator[int]:
        """The results of a product, where multiply(i, j) adds the rule for one pair of units."""
        rules, layout = self.rules, self.layout
        if layout.rank == 1 and not heads[0].length:
            yield self._reduced(multiply(0, 0), length)
            return
        summands: list[list[Summand]] = [[] for _ in heads]
        for same, pieces in layout.products:
            pairs = [(i, j, 1 + (is_square and i < j)) for i, j in same if i <= j or not is_square]
            step = rules.sum(length, [(multiply(i, j), 0, rules.one, (count,)) for i, j, count in pairs])
            for k, monomial, scalar in pieces:
                summands[k].append((step, 0, monomial, (scalar,)))
        for own, head in zip(summands, heads, strict=True):
            yield self._reduced(rules.sum(length, own, head=head), length)

    def _divisor_sum(
        self, source: Sequence[int], factors: Sequence[int], length: int, heads: list[Head]
    ) -> Iterator[int]:
        """The kernel raises the marks. What becomes of each unit at each power is data."""
        rules, layout = self.rules, self.layout
        raised = tuple(int(i < len(layout.marks) - bool(layout.relation)) for i in range(layout.width))
        images = [[(source[0], None)]] if layout.rank == 1 else self._raised_units(source, length)

        def multiply(j: int, k: int) -> int:
            steps = []
            for step, table in images[j]:
                weights = (
                    factors[k] if table is None else rules.binary(Kind.TERMWISE, length, factors[k], table)
                )
                steps.append(
                    rules.add(
                        Rule(Kind.DIVISORS, length, edges=[(step, 0, 2), (weights, 0, 1)], monomials=[raised])
                    )
                )
            return steps[0] if len(steps) == 1 else rules.total(length, steps)

        return self._bilinear(multiply, length, heads)

    def _raised_units(self, source: Sequence[int], length: int) -> list[list[Any]]:
        """For each unit, the streams that reach it when the marks are raised, each with a table by the power."""
        layout, images = self.layout, [list[Any]() for _ in source]
        for unit, step in zip(layout.units, source, strict=True):
            try:
                powers = [layout.ring.adams(unit, max(k, 1)) for k in range(length)]
            except SeriesError:
                raise NoProofError from None
            for j, table in enumerate(self._data(powers, length)):
                if self.rules[table].edges:
                    images[j].append((step, table))
        return images


def _choose_layout(survey: Survey) -> Layout:
    """A relation does not survive raising the marks, unless it is that of a field."""
    ring, streams = survey.root.ring, survey.computed
    layout = layout_of(ring)
    if (
        layout
        and layout.relation
        and not any(layout.relation)
        and any(isinstance(s, DivisorSum) for s in streams)
    ):
        layout = layout_of(ring, has_relation=False)
    elif layout and len(layout.marks) > 1 and _is_homogeneous(survey, layout):
        layout = layout_of(ring, is_graded=True)
    if layout is None:
        raise NoProofError
    return layout


def _is_homogeneous(survey: Survey, layout: Layout) -> bool:
    """Whether the last known terms are, and no rule needs the exponent of the first mark."""
    if layout.finite or layout.relation or any(isinstance(s, Marked) for s in survey.computed):
        return False
    divisors = (c for s in survey.computed if isinstance(s, Linear) for c in s.divisor)
    return all(monomial == layout.one for c in divisors for _, monomial, _ in layout.split(c)) and all(
        len({sum(monomial) for _, monomial, _ in layout.split(term)}) < 2
        for term in survey.root.terms[-_HOMOGENEOUS_SAMPLE:]
    )
