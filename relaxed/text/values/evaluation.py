"""Evaluating a tree: infinite sums, products and continued fractions."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, LimitError, SeriesError
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.text.syntax.ellipses import TAIL
from relaxed.text.syntax.tree import Tree
from relaxed.text.values.numbers import whole
from relaxed.text.values.operations import Operations
from relaxed.text.values.scope import MAX_REPEATS

MATCHED_INDICES, MATCHED_TERMS = range(-1, 41), 48
"""Where a general term is compared with the last term shown, and to how many powers."""

TAILS = (mpq(7), mpq(11))
"""Two values for the rest of a continued fraction. A term is settled when they give the same."""

LEVELS_PER_TERM, SPARE_LEVELS = 4, 32


class Evaluator(Operations):
    def unending(self, tree: Tree, start: int = 0) -> Any:
        if abs(start) > MAX_REPEATS:
            raise LimitError(f"an infinite sum or product starts within {MAX_REPEATS} of 0")
        half = self.one_way(tree, start, 1)
        if tree.data.domain != "integers":
            return half
        return self.combine("+" if tree.data.kind == "sum" else "*", half, self.one_way(tree, -1, -1))

    def one_way(self, tree: Tree, start: int, step: int) -> Series:
        """The members are numbered from `start` on, whatever values the index takes."""
        from relaxed.families.infinite import infinite_product, infinite_sum  # noqa: PLC0415
        from relaxed.text.values.estimates import Estimate  # noqa: PLC0415

        kind, index, _ = tree.data
        scope, estimate = type(self)(self.world, self.bound), Estimate(self.world, self.bound)
        key, shared = self.key(tree, tree.names, start, step), self.world.orders
        shared = {} if shared is None or key is None else shared
        if key not in shared:
            shared[key] = estimate.orders(tree, start, step)
        value, orders = shared[key]
        is_plain = step == 1 and len(tree.inner) == 1 and tree.data.domain != "primes"
        grows = orders.grows()
        order: Callable[[int], Any] = orders if grows else lambda j: j + min(start, 0) * is_plain
        if grows and not orders.is_sure:
            self.world.notes[
                f"the powers of {self.world.variable} in the {'sum' if kind == 'sum' else 'product'} over {index} "
                "are not proved to keep growing; a low one far ahead would be missed"
            ] = None
        return (infinite_sum if kind == "sum" else infinite_product)(
            lambda k: scope.series(scope.given(index, mpq(value(k - start)), index).run(tree.inner[0])),
            start,
            order=lambda k: order(k - start),
            ring=self.world.ring,
        )

    def match(self, tree: Tree) -> Any:
        """The index at which the general terms are those shown. A polynomial stands in for each unknown."""
        x = self.variable()
        stand_ins = {name: x * (1 + (3 + i) * x) for i, name in enumerate(self.world.leads)}
        scope = type(self)(replace(self.world, values=self.world.values | stand_ins, known={}), self.bound)
        for k in MATCHED_INDICES:
            with suppress(SeriesError):
                sides = [scope.series(scope.given(tree.data, mpq(k)).run(part)) for part in tree.inner]
                if all(a.agrees(b, MATCHED_TERMS) for a, b in zip(sides[::2], sides[1::2], strict=True)):
                    return mpq(k)
        raise DomainError("the general term after these dots does not give the term before them")

    def fraction(self, tree: Tree, start: Any) -> Any:
        def level(j: int, tail: Any) -> Any:
            return (
                self.given(tree.data, mpq(whole(start) + j), tree.data).given(TAIL, tail).run(tree.inner[0])
            )

        return self.limit(level)

    def limit(self, level: Callable[[int, Any], Any]) -> Series:
        """level(0, level(1, level(2, ...))), as far as its terms no longer depend on what is left out."""
        depth = 0
        convergents: list[Series] = []

        def cut(tail: Any) -> Series:
            for j in reversed(range(depth)):
                tail = level(j, tail)
            return self.series(tail)

        def term(n: int) -> Any:
            nonlocal depth, convergents
            while not convergents or not convergents[0].agrees(convergents[1], n + 1):
                if depth > LEVELS_PER_TERM * n + SPARE_LEVELS:
                    raise DomainError(f"term {n} of this continued fraction depends on all its levels", n)
                depth = max(2 * depth, 8)
                convergents = [cut(tail) for tail in TAILS]
            if not n and convergents[0].terms(0):
                raise DomainError("this continued fraction has a pole; write its first level outside")
            return convergents[0][n]

        return Series(series(term, self.world.ring)._node, self.world.variable)
