"""What the parts of the parser share: a position in the tokens of one pair of brackets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from relaxed.text.places import InputError, Place
from relaxed.text.syntax.roles import Roles
from relaxed.text.syntax.tokens import Token
from relaxed.text.syntax.tree import Tree

OPERANDS = ("number", "name", "function", "group", "d/d")


class Cursor:
    def __init__(
        self,
        tokens: Sequence[Token],
        roles: Roles,
        place: Place,
        depth: int = 0,
        bound: frozenset[str] = frozenset(),
    ) -> None:
        """`place` is blamed if there are no tokens. `bound` are the indices that have a value here."""
        self.tokens, self.roles, self.depth, self.bound = tokens, roles, depth, bound
        self.position, self.end = 0, Token("end", "", tokens[-1].place if tokens else place)

    def peek(self, ahead: int = 0) -> Token:
        position = self.position + ahead
        return self.tokens[position] if position < len(self.tokens) else self.end

    def take(self, *kinds: str) -> Token | None:
        if (token := self.peek()).kind not in kinds:
            return None
        self.position += 1
        return token

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def since(self, first: Token) -> Place:
        return first.place.to(self.last.place)

    def tree(self, operation: str, operands: Sequence[Tree], first: Token, data: Any = None) -> Tree:
        return Tree(operation, operands, self.since(first), data)

    def inner(self, tokens: Sequence[Token], place: Place) -> Self:
        return type(self)(tokens, self.roles, place, self.depth, self.bound)

    def ambiguous(self, first: Token, one: str, other: str) -> InputError:
        return InputError(
            f"this is ambiguous; write it like {one} or like {other}", first.place.to(self.peek().place)
        )

    def whole(self) -> Tree:
        raise NotImplementedError
