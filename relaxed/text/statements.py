"""Sorting the statements of a text into expressions, equations, conditions and the rules of helpers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relaxed.text.places import InputError, Place
from relaxed.text.syntax.names import head
from relaxed.text.syntax.parser import parse, parse_condition
from relaxed.text.syntax.roles import Roles
from relaxed.text.syntax.spellings import RELATIONS
from relaxed.text.syntax.tokens import (
    Token,
    names_in,
    no_general_term,
    span,
    split,
)
from relaxed.text.syntax.tree import Tree, number
from relaxed.text.values.helpers import Helper, Pattern, Rule, calls, pattern
from relaxed.text.words.lines import Line


class Equation(NamedTuple):
    left: Tree
    right: Tree
    place: Place
    guards: Sequence[Tree] = ()
    is_spare: bool = False
    """Whether it comes from a chain, whose other links may do without it."""

    @property
    def names(self) -> frozenset[str]:
        return self.left.names | self.right.names


class Condition(NamedTuple):
    """y'(0) = 1 has the order 1 and a point; A = x + O(x^2) has neither; a(2) = 5 has only the order."""

    name: str
    order: int | None
    point: Tree | None
    value: Tree
    place: Place


class Statement(NamedTuple):
    tokens: list[Token]
    guards: list[list[Token]]


def _is_guard(tokens: Sequence[Token]) -> bool:
    kinds = {token.kind for token in tokens}
    return "=" not in kinds and bool(kinds & {*RELATIONS, "odd", "even"})


def guarded(found: Sequence[list[Token]], counters: set[str]) -> list[Statement]:
    """A condition goes with the statement before it. But "for p = 8" defines p, and "0 otherwise" is a case."""
    result: list[Statement] = []
    waiting: list[list[Token]] = []
    for statement in found:
        if [token.kind for token in statement[-1].items[:1]] == ["if"]:
            statement = [*statement[:-1], *statement[-1].items]
        for i, case in enumerate(split(statement, "otherwise")):
            first, *guards = split(case, "if")
            if _is_guard(first):
                first, guards = [], [first, *guards]
            is_case = i or guards or statement[-1].kind == "otherwise"
            if first and is_case and result and len(split(first, "=")) == 1 and result[-1].guards:
                left = split(result[-1].tokens, "=")[0]
                first = [*left, first[0]._replace(kind="=", text="=", items=()), *first]
            if first:
                result.append(Statement(first, waiting))
                waiting = []
            for guard in filter(None, guards):
                if [t.kind for t in guard[:2]] == ["name", "="] and guard[0].text not in counters:
                    result.append(Statement(guard, []))
                else:
                    is_opening = statement[0].place.text in ("For", "If") and statement is not found[-1]
                    is_behind = result and not is_opening and names_in(guard) & names_in(result[-1].tokens)
                    (result[-1].guards if first or is_behind else waiting).append(guard)
    if waiting and result:
        result[-1].guards.extend(waiting)
    return result


class Statements:
    def __init__(self, line: Line, roles: Roles, is_zero: bool) -> None:
        self.line, self.roles, self.is_zero = line, roles, is_zero
        self.expressions: list[Tree] = []
        self.conditions: list[Condition] = []
        self.openings: list[Equation] = []
        """A series on the left, and its first terms followed by dots."""
        self.equations: list[Equation] = []
        self.helpers: dict[str, Helper] = {}
        self.subject: Tree | None = None
        """The first side of the statement that a label announces, or of the first one."""

    def tree(self, tokens: Sequence[Token], bound: Sequence[str] = ()) -> Tree:
        return parse(tokens, self.roles, span(tokens), bound)

    def add(self, statement: Statement) -> None:
        tokens, place = statement.tokens, span(statement.tokens)
        parts = split(tokens, "=")
        if not all(parts):
            raise InputError("an equals sign needs something on each side", place)
        if tokens[0].text in self.roles.abbreviations and len(parts[0]) == 1 < len(parts):
            return
        is_rule = len(parts) > 1 and bool(names_in(tokens) & self.roles.helpers)
        bound = [
            "n",
            *(names_in(parts[0]) - self.roles.helpers if tokens[0].text in self.roles.helpers else ()),
        ]
        sides = [self.tree(part, bound if is_rule else ()) for part in parts]
        guards = [parse_condition(guard, self.roles, place) for guard in statement.guards]
        is_main = self.subject is None and place.start >= (self.line.main or 0)
        if is_rule and self._rule(sides, guards, place):
            return
        if guards and not all(guard.names <= self.roles.indices for guard in guards):
            raise InputError(
                "a condition belongs to a sequence, or to an equation with [x^n]", guards[0].place
            )
        if is_main and not ((left := head(parts[0])) and left.is_value):
            self.subject = sides[0]
        if dotted := [side for side in sides if side.operation == "open"]:
            parts = [part for part, side in zip(parts, sides, strict=True) if side not in dotted]
            if not (sides := [side for side in sides if side not in dotted]):
                raise no_general_term(dotted[0].place)
            self.openings += [Equation(sides[0], side.inner[0], side.place) for side in dotted]
            if len(sides) == 1 and sides[0].operation == "name":
                return
        if (
            len(sides) == 2
            and sides[0].operation == sides[1].operation == "name"
            and sides[0].data == sides[1].data
        ) and (parts[0][1:] or parts[1][1:]):  # G = G(t, z) only says what its arguments are.
            sides = sides[:1]
        if len(sides) > 1:
            self._chain(parts, sides, guards, place)
        elif self.is_zero:
            self.equations.append(Equation(sides[0], number(0, place), place))
        else:
            self.expressions.append(sides[0])

    def _chain(self, parts: list[list[Token]], sides: list[Tree], guards: list[Tree], place: Place) -> None:
        """a = b = c says that each of a and b is c; but A = b = c defines A as b."""
        last = len(sides) - 1
        is_named = sides[0].operation == "name" and not all(map(head, parts[:-1]))
        for i in range(last):
            a, b = (0, i + 1) if is_named else (i, last)
            found = head(parts[b])
            if found and found.is_value and not any(t.kind == "name" for t in parts[a]):
                a, b = b, a
            left = head(parts[a])
            is_opening = any(t[:2] == ("function", "O") for t in parts[b])
            if left and left.is_value:
                point = self.tree(left.arguments[0])
                self.conditions.append(Condition(left.name.text, left.order, point, sides[b], place))
            elif left and is_opening and left.name.text not in sides[b].names:
                self.conditions.append(Condition(left.name.text, left.order or None, None, sides[b], place))
            else:
                self.equations.append(Equation(sides[a], sides[b], place, guards, last > 1))

    def _rule(self, sides: list[Tree], guards: list[Tree], place: Place) -> bool:
        """Whether the statement defines a helper. Of a(n) = b = c, the first side that needs no entry is taken."""
        lefts = [
            side for side in sides[:-1] if side.operation == "apply" and all(map(pattern, side.operands))
        ]
        if sides[0] in lefts and not self._is_overtaken(sides[0], sides[-1]):
            values = [side for side in sides[1:] if side not in lefts or any(o.names for o in side.operands)]
            body = min(values or sides[-1:], key=lambda side: any(_is_entry(part) for part in side.walk()))
            if len(values) > 1:
                self.line.notes.append(
                    f'only "{body.place.text}" is used, and the other sides are not checked'
                )
            for left in [sides[0], *(side for side in lefts[1:] if side not in values)]:
                patterns = [found for found in map(pattern, left.operands) if found]
                self._define(left.data, Rule(patterns, body, guards, False, place))
            return True
        if len(sides) != 2 or (sides[0].names | sides[1].names) & self.roles.unknowns.keys():
            return False
        body = Tree("-", sides, place)
        for name in sorted(body.names & self.roles.helpers):
            if "n" in body.names and (top := _highest(body, name)):
                self._define(name, Rule([top], body, guards, True, place))
                return True
        return False

    def _is_overtaken(self, left: Tree, right: Tree) -> bool:
        """Whether a(n) = ... has a later term on its right, and first values that show it to be a recurrence."""
        own, top = pattern(left.operands[0]), _highest(right, left.data)
        return bool(
            own and top and own.letter == "n" and top.slope == own.slope and top.offset > own.offset
        ) and (not self.line.is_labelled)

    def _define(self, name: str, rule: Rule) -> None:
        self.helpers.setdefault(name, Helper(name)).add(rule)


def _is_entry(tree: Tree) -> bool:
    return tree.operation == "call" and tree.data[1:].isdigit()


def _highest(tree: Tree, name: str) -> Pattern | None:
    """The latest term of a sequence in a formula, among those whose index is a n + b."""
    found = (pattern(call.operands[0]) for call in calls(tree, name) if len(call.operands) == 1)
    return max((p for p in found if p and p.letter == "n"), key=lambda p: p[1:], default=None)
