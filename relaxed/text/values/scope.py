"""Evaluating a tree: names, arithmetic, and finite sums and products."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from math import ceil, floor
from typing import Any, Self

from gmpy2 import mpq

from relaxed.errors import DomainError, LimitError, SeriesError
from relaxed.power_series.type import Series
from relaxed.rings import Ring
from relaxed.text.places import InputError, Place
from relaxed.text.syntax.tokens import no_general_term
from relaxed.text.syntax.tree import Tree
from relaxed.text.values import integers
from relaxed.text.values.helpers import Helper
from relaxed.text.values.numbers import OPERATORS, arithmetic, bits, simplest, total, whole

MAX_SUM_BITS = 1 << 31
"""The most bits in all the numbers that one finite sum or product may build."""

MAX_REPEATS = 10_000
"""The most terms of a finite sum or product."""

MAX_NESTED_REPEATS = 1_000_000
"""The most terms, counting those of the finite sums around it."""

MAX_GAP = 20_000
"""How many values of an index in a row may fail its conditions."""


@contextmanager
def blaming(place: Place) -> Iterator[None]:
    """Point at a place if the library refuses what stands there."""
    try:
        yield
    except InputError:
        raise
    except SeriesError as error:
        raise InputError(str(error), place) from error


@dataclass
class World:
    """What is the same throughout one evaluation of a text."""

    ring: Ring
    values: dict[str, Any]
    variable: str = ""
    helpers: Mapping[str, Helper] = field(default_factory=dict)
    entries: Callable[[str], Any] | None = None
    """Gives the terms of an entry of the OEIS, if there is a file of it."""
    is_exponential: bool = False
    is_array: bool = False
    """Whether each mark carries a factor of the variable, so that term n is an antidiagonal of an array."""
    notes: dict[str, None] = field(default_factory=dict)
    radicands: list[tuple[Series, int, Place]] = field(default_factory=list)
    """Each series of which a root is taken, with the degree."""
    leads: dict[str, Any] = field(default_factory=dict)
    """How the series start that cannot be read yet."""
    known: dict[Any, Any] = field(default_factory=dict)
    """The values that members of sums share."""
    orders: dict[Any, Any] | None = None
    """Those of the members of infinite sums, if other worlds have series that start in the same way."""


_Step = tuple[Callable[..., Any], Any, int, Tree]
"""A method, its first argument, how many more it takes off the stack, and the tree that this computes."""


@lru_cache(maxsize=1 << 10)
def _program(kind: Any, root: Tree, index: str, *bound: str) -> list[_Step]:
    """A tree in postfix order, for a kind of scope. What the members of the sum over `index` share is one step."""
    steps: list[_Step] = []
    work = [root]
    while work:
        tree = work.pop()
        operation, names = tree.operation, [name for name in bound if name in tree.names]
        may_recur = tree.inner or (tree.operands and index not in names)
        if index and may_recur and len(names) < len(bound):
            steps.append((kind.shared, (tree, _program(kind, tree, index, *names)), 0, tree))
            continue
        work += tree.operands
        if operation in OPERATORS:
            steps.append((kind.combine, operation, 2, tree))
        else:
            steps.append(
                (getattr(kind, "power" if operation == "^" else operation), tree, len(tree.operands), tree)
            )
    return steps[::-1]


class Scope:
    """A world, and the values of the indices and arguments. The operation "op" of a tree is the method `op`."""

    def __init__(self, world: World, bound: Mapping[str, Any] | None = None, index: str = "") -> None:
        self.world, self.bound = world, bound or {}
        self.index = index
        """That of the innermost sum: what is free of it is computed once."""
        self.repeats = 1
        self.built: list[int] | None = None
        """Inside a finite sum, one item: the bits of the numbers so far."""

    def given(self, name: str, value: Any, index: str | None = None) -> Self:
        scope = type(self)(self.world, {**self.bound, name: value}, self.index if index is None else index)
        scope.repeats, scope.built = self.repeats, self.built
        return scope

    def key(self, tree: Tree, names: frozenset[str], *more: Any) -> Any:
        """What tells a value in `known`, if the names are bound to numbers."""
        key = [type(self), tree, *more]
        for name, value in self.bound.items():
            if name in names:
                if type(value) is not mpq and type(value) is not tuple:
                    return None
                key.append(value)
        return tuple(key)

    def run(self, tree: Tree) -> Any:
        kind: Any = type(self)
        return self.execute(_program(kind, tree, self.index, *self.bound))

    def execute(self, program: list[_Step]) -> Any:
        stack: list[Any] = []
        built = self.built
        for method, first, arity, tree in program:
            try:
                if not arity:
                    stack.append(method(self, first))
                elif arity == 2:
                    last = stack.pop()
                    stack[-1] = method(self, first, stack[-1], last)
                else:
                    stack[-arity:] = [method(self, first, *stack[-arity:])]
                if built and type(stack[-1]) is mpq:
                    built[0] += bits(stack[-1])
                    if built[0] > MAX_SUM_BITS:
                        raise LimitError(
                            f"the numbers in this sum or product pass the limit of {MAX_SUM_BITS} bits"
                        )
            except InputError:
                raise
            except SeriesError as error:
                raise InputError(str(error), tree.place) from error
        return stack[0]

    def shared(self, part: tuple[Tree, list[_Step]]) -> Any:
        (tree, program), known = part, self.world.known
        if (key := self.key(tree, tree.names)) is None:
            return self.execute(program)
        if (value := known.get(key)) is None:
            value = known[key] = self.execute(program)
        return value

    def combine(self, sign: str, a: Any, b: Any) -> Any:
        return arithmetic(sign, a, b)

    def add_all(self, members: Iterable[Any]) -> Any:
        return total(members)

    def number(self, tree: Tree) -> Any:
        return tree.data

    def name(self, tree: Tree) -> Any:
        if tree.data in self.bound:
            return self.bound[tree.data]
        if tree.data not in self.world.values:
            raise DomainError(f"{tree.data} has no value here")
        return self.world.values[tree.data]

    def negative(self, _: Tree, value: Any) -> Any:
        return self.combine("*", value, mpq(-1)) if isinstance(value, list) else -value

    def items(self, _: Tree, *values: Any) -> Any:
        return [simplest(value) for value in values]

    def let(self, tree: Tree, value: Any) -> Any:
        return self.given(tree.data, value).run(tree.inner[0])

    def apply(self, tree: Tree, *arguments: Any) -> Any:
        if tree.data not in self.world.helpers:
            raise DomainError(f"{tree.data} is used as a sequence, and has no definition")
        return self.world.helpers[tree.data](self, [simplest(argument) for argument in arguments])

    def noted(self, tree: Tree, value: Any) -> Any:
        self.world.notes[tree.data] = None
        return value

    def bracket(self, tree: Tree, value: Any) -> Any:
        """In an exponent or a formula for terms, the OEIS writes [n/2] for the floor."""
        if not isinstance(value, mpq) or value.denominator == 1:
            return value
        self.world.notes[f'the brackets of "{tree.place.text}" are taken as the floor'] = None
        return mpq(floor(value))

    def compare(self, tree: Tree, *sides: Any) -> Any:
        values = [simplest(side) for side in sides]
        if not all(isinstance(value, mpq) for value in values):
            raise DomainError("a condition is on numbers")
        pairs = zip(tree.data, values, values[1:], strict=False)
        return mpq(all(_holds(relation, a, b) for relation, a, b in pairs))

    def require(self, tree: Tree, holds: Any, value: Any) -> Any:
        if not holds:
            raise no_general_term(tree.place)
        return value

    def open(self, tree: Tree) -> Any:
        raise no_general_term(tree.place)

    dots = levels = open

    def admits(self, tree: Tree, k: int) -> bool:
        """Whether a value of its index meets the conditions of a sum."""
        conditions = tree.inner[1:]
        return not conditions or all(map(self.given(tree.data.letter, mpq(k)).run, conditions))

    def indices(self, tree: Tree, start: int = 0, step: int = 1) -> Iterator[int]:
        """Those of an infinite sum, in one direction."""
        gap = 0
        for k in integers.primes() if tree.data.domain == "primes" else count(start, step):
            if (gap := 0 if self.admits(tree, k) else gap + 1) > MAX_GAP:
                raise LimitError(f"{MAX_GAP} values in a row fail the conditions; give this sum an upper end")
            if not gap:
                yield k

    def repeated(self, tree: Tree, *bounds: Any) -> Any:
        kind, index, domain = tree.data
        bounds = tuple(map(simplest, bounds))
        if set(map(type, bounds)) - {mpq}:
            raise DomainError("the ends of a sum or product are numbers")
        if domain not in ("range", "divisors"):
            return self.unending(tree, *map(int, map(ceil, bounds)))
        values: Sequence[int]
        if domain == "range":
            start, stop = ceil(bounds[0]), floor(bounds[1]) + 1
            values = range(start, min(stop, start + MAX_REPEATS + 1))
        else:
            values = integers.divisors(whole(bounds[0]))
        repeats, built = self.repeats * max(len(values), 1), self.built or [0]
        if len(values) > MAX_REPEATS or repeats > MAX_NESTED_REPEATS:
            raise LimitError(
                f"a sum or product is limited to {MAX_REPEATS} terms that are written out, and nested ones "
                f"to {MAX_NESTED_REPEATS} in all"
            )

        def member(k: int) -> Any:
            scope = self.given(index, mpq(k), index)
            scope.repeats, scope.built = repeats, built
            return scope.run(tree.inner[0])

        if kind == "sum":
            return self.add_all(member(k) for k in values if self.admits(tree, k))
        # The product up to n is the one up to n - 1 times a factor, so that the members of a sum share them.
        key = self.key(
            tree, tree.inner_names, "products", values.start if isinstance(values, range) else bounds[0]
        )
        products = self.world.known.setdefault(key, [mpq(1)]) if key else [mpq(1)]
        for k in values[len(products) - 1 :]:
            products.append(
                self.combine("*", products[-1], member(k)) if self.admits(tree, k) else products[-1]
            )
        return products[len(values)]

    def unending(self, tree: Tree, start: int = 0) -> Any:
        raise NotImplementedError


def _holds(relation: str, a: Any, b: Any) -> bool:
    if relation == "|":
        return bool(a) and not b % a
    return bool(
        relation in ("<", "<=", "<>")
        if a < b
        else relation in (">", ">=", "<>")
        if a > b
        else "=" in relation
    )
