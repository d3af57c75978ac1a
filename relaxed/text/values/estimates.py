"""Evaluating a tree on how each series starts, in place of the series."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, SeriesError
from relaxed.power_series.functions import gen
from relaxed.power_series.type import Series
from relaxed.text.syntax.tree import Tree
from relaxed.text.values import functions
from relaxed.text.values.constants import WithPi
from relaxed.text.values.horizons import RISING, Horizon, outcome
from relaxed.text.values.leading import CONSTANT, Lead, inf, lead
from relaxed.text.values.operations import Operations
from relaxed.text.values.orders import Orders

MAX_REACH = 1000
"""How far ahead a number in an exponent makes the search for a lower member go."""


@cache
def _start(name: str) -> Lead:
    """That of a function of one series, at the variable."""
    try:
        return lead(functions.forms_of(name)["f"](gen()))
    except SeriesError:
        return Lead()


def _exponents(tree: Tree) -> Iterator[Tree]:
    """The parts of those exponents of series in a member that depend on its index."""
    index = tree.data.letter
    for part in tree.inner[0].walk():
        if part.operation == "^" and part.operands[0].names - {index} and index in part.operands[1].names:
            yield from part.operands[1].walk()


def _is_irregular(part: Tree) -> bool:
    is_named = part.operation == "call" and part.data not in RISING and part.data != "abs"
    return is_named or part.operation in ("apply", "repeated")


class Estimate(Operations):
    """Numbers stay exact, and every other value is a `Lead`."""

    def name(self, tree: Tree) -> Any:
        value, leads = super().name(tree), self.world.leads
        if isinstance(value, mpq | Lead):
            return value
        if tree.data in self.bound:
            return Lead() if leads else lead(value)
        if tree.data in leads:
            return leads[tree.data]
        if (key := ("lead", tree.data)) not in self.world.known:
            self.world.known[key] = lead(value)
        return self.world.known[key]

    def power(self, tree: Tree, base: Any, exponent: Any) -> Any:
        if not (isinstance(base, mpq) and isinstance(exponent, mpq)):
            return lead(base) ** exponent
        return super().power(tree, base, exponent) if exponent.denominator == 1 else CONSTANT

    def call(self, tree: Tree, *arguments: Any) -> Any:
        name = tree.data
        if name == "sqrt" and len(arguments) == 1:
            return self.power(tree, arguments[0], mpq(1, 2))
        if name in ("pi", "imaginary"):
            return CONSTANT
        if arguments and all(isinstance(argument, mpq) for argument in arguments):
            value = super().call(tree, *arguments)
            return CONSTANT if isinstance(value, Series | WithPi) else value
        last = lead(arguments[-1]) if arguments else Lead(mpq(1), 1, inf)
        if name == "log":
            return last.log()
        if name in ("revert", "laplace", "borel"):
            return Lead(last.first if last.order == 0 else None, last.order, last.rest)
        if len(arguments) <= 1 and "f" in functions.forms_of(name):
            return _start(name)(last)
        if name == "qpochhammer":
            last = lead(arguments[0])
        return (
            Lead(mpq(1), 0, last.order) if name in ("hypergeom", "qpochhammer") and last.order > 0 else Lead()
        )

    def derivative(self, tree: Tree, value: Any) -> Any:
        order, letter = tree.data
        start = lead(value)
        return start.derivative(order) if letter in (None, self.world.variable) else start * CONSTANT

    def integral(self, _: Tree, value: Any) -> Any:
        return lead(value).integral()

    def compose(self, tree: Tree, f: Any, *arguments: Any) -> Any:
        if self.world.variable not in tree.data:
            return lead(f)
        return lead(f)(lead(arguments[tree.data.index(self.world.variable)]))

    def coefficient(self, _: Tree, exponent: Any, f: Any) -> Any:
        return CONSTANT

    def order(self, _: Tree, value: Any) -> Any:
        return lead(value) * CONSTANT

    def construction(self, tree: Tree, f: Any, *values: Any) -> Any:
        is_plain = not values and tree.data[0] != "cyc" and lead(f).order > 0
        return Lead(mpq(1), 0, lead(f).order) if is_plain else Lead()

    def match(self, _: Tree) -> Any:
        raise DomainError("the order of this member is not plain")

    def fraction(self, _: Tree, start: Any) -> Any:
        return Lead()

    def limit(self, *_: Any) -> Any:
        return Lead()

    def start_of(self, tree: Tree) -> Lead:
        return lead(outcome(self, tree))

    def gain(self, tree: Tree, k: int) -> Any:
        """The order of a term of a sum, or of a factor less 1."""
        member = lead(self.given(tree.data.letter, mpq(k), tree.data.letter).run(tree.inner[0]))
        return (member - 1 if tree.data.kind == "prod" else member).order

    def orders(self, tree: Tree, start: int, step: int) -> tuple[Callable[[int], int], Orders]:
        """The value of the index in member j of an infinite sum, and the orders of the members."""
        source, taken = self.indices(tree, start, step), list[int]()
        is_plain = len(tree.inner) == 1 and tree.data.domain != "primes"

        def value(j: int) -> int:
            if is_plain:
                return start + step * j
            taken.extend(islice(source, max(j + 1 - len(taken), 0)))
            if j >= len(taken):
                raise DomainError("no further value of this index meets its conditions")
            return taken[j]

        parts = list(_exponents(tree))
        named = self.world.values | dict(self.bound)
        numbers = (named.get(part.data) if part.operation == "name" else part.data for part in parts)
        reach = max((int(abs(number)) for number in numbers if isinstance(number, mpq)), default=0)
        is_irregular = any(map(_is_irregular, parts))
        horizon = Horizon(self, tree, start, step)
        formula = horizon.formula
        return value, Orders(
            lambda j: self.gain(tree, value(j)),
            formula if formula is None or is_plain else lambda j: formula((value(j) - start) * step),
            min(reach, MAX_REACH),
            horizon.first,
            is_irregular=is_irregular,
            is_sure=horizon.is_sure,
        )

    def unending(self, tree: Tree, start: int = 0) -> Any:
        ways = [(start, 1), (-1, -1)][: 1 + (tree.data.domain == "integers")]
        least = min(self.orders(tree, *way)[1](0) for way in ways)
        if tree.data.kind == "sum":
            return Lead(None, least, least)
        return Lead(mpq(1), 0, least) if least > 0 else Lead()
