"""The tree of a formula. It may be very deep, so nothing walks it by recursion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.text.places import Place


class Tree:
    """An operation on the values of its operands. `inner` are formulas that it evaluates as it sees fit."""

    __slots__ = ("data", "inner", "inner_names", "names", "operands", "operation", "place")

    def __init__(
        self,
        operation: str,
        operands: Sequence[Tree],
        place: Place,
        data: Any = None,
        inner: Sequence[Tree] = (),
        binds: str = "",
    ) -> None:
        self.operation, self.operands, self.place, self.data, self.inner = (
            operation,
            operands,
            place,
            data,
            inner,
        )
        self.inner_names = frozenset[str]().union(*(part.names for part in inner)) - {binds}
        names = self.inner_names | {data} if operation in ("name", "apply") else self.inner_names
        for part in operands:
            names = names | part.names if names else part.names
        self.names: frozenset[str] = names
        """Those that are free in it."""

    def walk(self) -> Iterator[Tree]:
        stack = [self]
        while stack:
            yield (tree := stack.pop())
            stack += [*tree.inner, *reversed(tree.operands)]

    def holds(self, *operations: str) -> bool:
        return any(tree.operation in operations for tree in self.walk())


def number(value: Any, place: Place) -> Tree:
    return Tree("number", (), place, mpq(value))


class Repeat(NamedTuple):
    """The data of a "repeated" tree. Its inner formulas are the member, and conditions on the index."""

    kind: str
    """"sum" or "prod"."""
    letter: str
    domain: str
    """"range" with two bounds as operands, "from" and "divisors" with one, "integers" and "primes" with none."""


def affine(tree: Tree, name: str) -> tuple[Any, Any] | None:
    """The a and b of a formula a*name + b in numbers."""
    found: dict[Tree, tuple[Any, Any]] = {}
    for part in reversed(list(tree.walk())):
        match part.operation, [found[operand] for operand in part.operands]:
            case "number", _:
                found[part] = 0, part.data
            case "name", _ if part.data == name:
                found[part] = 1, 0
            case "negative", [(a, b)]:
                found[part] = -a, -b
            case "+", [(a, b), (c, d)]:
                found[part] = a + c, b + d
            case "-", [(a, b), (c, d)]:
                found[part] = a - c, b - d
            case "*", [(a, b), (c, d)] if not a * c:
                found[part] = a * d + b * c, b * d
            case _:
                return None
    return found[tree]
