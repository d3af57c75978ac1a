"""Functions that a text defines: by a formula, by cases, by a recurrence, or as a continued fraction."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.errors import DomainError, IllFoundedError, LimitError, UnderdeterminedError
from relaxed.text.places import InputError, Place
from relaxed.text.syntax.tree import Tree, affine
from relaxed.text.values.numbers import arithmetic, is_whole, simplest, whole

MAX_CALLS = 60
"""How deep the functions of a text may call each other."""

MAX_VALUES = 1 << 22
"""How many of their values are kept."""

_BUSY = object()


class Pattern(NamedTuple):
    """An argument on the left of a definition: slope * letter + offset."""

    letter: str | None
    slope: Any
    offset: Any


class Rule(NamedTuple):
    patterns: list[Pattern]
    body: Tree
    guards: Sequence[Tree]
    is_implicit: bool
    """Whether the body is 0 at the value, rather than the value."""
    place: Place

    def number(self) -> Any:
        """The value, if the rule is no more than a number at one place."""
        is_single = not self.guards and not any(p.letter for p in self.patterns)
        return line[1] if is_single and (line := affine(self.body, "")) else None

    def binding(self, arguments: Sequence[Any]) -> dict[str, Any] | None:
        bound: dict[str, Any] = {}
        for (letter, slope, offset), argument in zip(self.patterns, arguments, strict=True):
            if letter and (slope, offset) == (1, 0) and letter not in bound:
                bound[letter] = argument
            elif not isinstance(argument, mpq):
                return None
            elif letter is None:
                if argument != offset:
                    return None
            else:
                value = (argument - offset) / slope
                if not is_whole(value) or (value < 0 < offset) or bound.setdefault(letter, value) != value:
                    return None
        return bound


def pattern(tree: Tree) -> Pattern | None:
    letter = min(tree.names, default=None)
    line = affine(tree, letter or "")
    return Pattern(letter, *line) if line and (line[0] > 0 or not letter) else None


def calls(tree: Tree, name: str) -> list[Tree]:
    return [part for part in tree.walk() if part.operation == "apply" and part.data == name]


class NoRuleError(UnderdeterminedError):
    """No rule gives a value."""


class Helper:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rules: list[Rule] = []
        self.table: Callable[..., Any] | None = None
        """If its values are known otherwise, and the rules are only to be checked."""

    def add(self, rule: Rule) -> None:
        """The rules for single values come first, and one that always holds comes last."""
        if self.rules and len(rule.patterns) != len(self.rules[0].patterns):
            raise InputError(f"{self.name} has another number of arguments before", rule.place)
        if (value := rule.number()) is not None and any(
            other.patterns == rule.patterns and other.number() not in (None, value) for other in self.rules
        ):
            raise InputError(f"this contradicts an earlier value of {self.name}", rule.place)
        self.rules.append(rule)
        self.rules.sort(key=lambda r: (len({p.letter for p in r.patterns} - {None}), not r.guards))

    @property
    def starts(self) -> list[int]:
        """The single arguments at which a value is given."""
        return [int(r.patterns[0].offset) for r in self.rules if [p.letter for p in r.patterns] == [None]]

    @property
    def is_recursive(self) -> bool:
        return any(calls(rule.body, self.name) for rule in self.rules)

    def __call__(self, scope: Any, arguments: Sequence[Any]) -> Any:
        """A scope that binds the name holds the rest of a continued fraction, or one value on trial."""
        if len(arguments) != len(self.rules[0].patterns):
            raise DomainError(f"{self.name} is defined with {len(self.rules[0].patterns)} arguments")
        match scope.bound.get(self.name):
            case None:
                pass
            case tuple([at, value]):
                if at == tuple(arguments):
                    return value
            case tail:
                return tail
        if self.table:
            return self.table(*map(whole, arguments))
        known, depth = scope.world.known, scope.bound.get("", 0) + 1
        if depth > MAX_CALLS or len(known) > MAX_VALUES:
            raise LimitError(
                f"{self.name} calls itself past the limit of {MAX_CALLS} levels; is a first value missing?"
            )
        if not all(isinstance(argument, mpq) for argument in arguments):
            return self.value(scope, arguments, depth)
        key = type(scope), self.name, *arguments
        if known.get(key) is _BUSY:
            raise IllFoundedError(f"{self.written(arguments)} is needed to compute itself")
        if key not in known:
            known[key] = _BUSY
            try:
                known[key] = self.value(scope, arguments, depth)
            finally:
                if known[key] is _BUSY:
                    del known[key]
        return known[key]

    def written(self, arguments: Sequence[Any]) -> str:
        return f"{self.name}({', '.join(str(a) if isinstance(a, mpq) else '...' for a in arguments)})"

    def value(self, outer: Any, arguments: Sequence[Any], depth: int) -> Any:
        for rule in self.rules:
            if (bound := rule.binding(arguments)) is None:
                continue
            scope = type(outer)(outer.world, {**bound, "": depth})
            if not all(scope.run(guard) for guard in rule.guards):
                continue
            if step := self.step(rule):
                return scope.limit(partial(self.level, scope, rule.body, *step))
            if self.is_too_early(rule, arguments):
                break
            return self.solved(scope, rule, arguments) if rule.is_implicit else scope.run(rule.body)
        is_negative = any(isinstance(argument, mpq) and argument < 0 for argument in arguments)
        advice = (
            f"more first terms, from {self.name}(0) = ... on"
            if is_negative
            else f"{self.written(arguments)} = ..."
        )
        raise NoRuleError(f"{self.written(arguments)} is needed, and is not given; add {advice}")

    def level(self, scope: Any, body: Tree, letter: str, size: Any, j: int, tail: Any) -> Any:
        return scope.given(letter, scope.bound[letter] + j * size, letter).given(self.name, tail).run(body)

    def is_too_early(self, rule: Rule, arguments: Sequence[Any]) -> bool:
        """Whether a recurrence is asked for a term before those that start it."""
        if (
            len(arguments) > 1
            or rule.guards
            or not rule.patterns[0].letter
            or not isinstance(arguments[0], mpq)
        ):
            return False
        return bool(arguments[0] < min(self.starts, default=0) and calls(rule.body, self.name))

    def step(self, rule: Rule) -> tuple[str, Any] | None:
        """The k and the 1, if the only rule gives Q(k) in terms of Q(k + 1)."""
        if len(self.rules) > 1 or rule.is_implicit or rule.guards:
            return None
        shifts = {
            tuple(
                affine(argument, p.letter or "")
                for argument, p in zip(call.operands, rule.patterns, strict=False)
            )
            for call in calls(rule.body, self.name)
        }
        if len(shifts) != 1 or any(p[1:] != (1, 0) for p in rule.patterns):
            return None
        moved = [
            (p.letter, line) for p, line in zip(rule.patterns, shifts.pop(), strict=False) if line != (1, 0)
        ]
        match moved:
            case [(str(letter), (1, size))] if size > 0:
                return letter, size
        return None

    def solved(self, scope: Any, rule: Rule, arguments: Sequence[Any]) -> Any:
        """The value that makes the body 0, if it is of degree 1 in it."""

        def residual(value: Any) -> Any:
            if not isinstance(
                r := simplest(scope.given(self.name, (tuple(arguments), value)).run(rule.body)), mpq
            ):
                raise DomainError(f"with a parameter or a series, write {self.name}(n) alone on the left")
            return r

        a, b, c = (residual(mpq(t)) for t in (1, 2, 3))
        if a == b or a + c != 2 * b or residual(value := 1 - arithmetic("/", a, b - a)):
            raise NoRuleError(
                f"the recurrence does not fix {self.written(arguments)}; add {self.written(arguments)} = ..."
            )
        return value
