"""The limits of a sum or product, and conditions on whole numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from relaxed.text.places import InputError, Place
from relaxed.text.syntax.cursor import Cursor
from relaxed.text.syntax.spellings import RELATIONS
from relaxed.text.syntax.tokens import Token, span, split
from relaxed.text.syntax.tree import Tree, number

_FLIPPED = {">": "<", ">=": "<="}


@dataclass
class Range:
    index: str
    domain: str
    bounds: list[Tree]
    conditions: list[Tree] = field(default_factory=list)


def _sides(tokens: Sequence[Token]) -> tuple[list[list[Token]], list[str]]:
    """The sides of a chain of relations, and those. Here != is one sign."""
    merged: list[Token] = []
    for token in tokens:
        if token.kind == "=" and merged and merged[-1].kind == "!":
            merged[-1] = token._replace(kind="<>")
        else:
            merged.append(token)
    return split(merged, *RELATIONS), [token.kind for token in merged if token.kind in RELATIONS]


def condition(cursor: Cursor, tokens: Sequence[Token], place: Place) -> Tree:
    """A formula whose value is 1 where the condition holds, and 0 elsewhere."""

    def formula(part: Sequence[Token]) -> Tree:
        return cursor.inner(part, place).whole()

    place = span(tokens) if tokens else place
    if len(choices := split(tokens, "or")) > 1:
        return Tree("call", [condition(cursor, choice, place) for choice in choices], place, "max")
    tokens = [token for token in tokens if token.kind != "is"]
    for word, rest in (tokens[-1:], tokens[:-1]), (tokens[:1], tokens[1:]):
        if [t.text for t in word] in (["odd"], ["even"], ["prime"]) and rest and rest[0].kind != "group":
            return Tree("call", [formula(rest)], place, f"is{word[0].text}")
    sides, relations = _sides(tokens)
    if not relations:
        raise InputError("a condition is written as in n > 1, n odd or n mod 3 = 1", place)
    last = sides[-1]
    if len(last) > 1 and [t.kind for t in last[-1].items[:1]] == ["mod"]:
        last[-1:] = last[-1].items
    if len(sides) == 2 and len(parts := split(last, "mod")) == 2 and relations[0] in ("=", "<>"):
        difference = Tree("-", [formula(sides[0]), formula(parts[0])], place)
        residue = Tree("call", [difference, formula(parts[1])], place, "mod")
        return Tree("compare", [residue, number(0, place)], place, relations)
    return Tree("compare", [formula(side) for side in sides], place, relations)


def _infinity(tokens: Sequence[Token]) -> int:
    return {("oo",): 1, ("+", "oo"): 1, ("-", "oo"): -1}.get(tuple(token.text for token in tokens), 0)


class Limits:
    """Reads k>=1, k=0..n, k=-oo..oo, i,j>=1, 1<=i<=j, d|n, p prime, n in Z, and further conditions."""

    def __init__(self, cursor: Cursor, place: Place) -> None:
        self.cursor, self.place = cursor, place
        self.ranges: dict[str, Range] = {}
        self.waiting: list[str] = []
        """The i of i, j >= 1."""

    def read(self, tokens: Sequence[Token]) -> list[Range]:
        """The outermost first."""
        later = [part for part in split(tokens, ",", ";") if not self.introduces(part)]
        if self.waiting or not self.ranges:
            raise self.error()
        for part in later:
            self.restrict(part)
        return list(self.ranges.values())

    def error(self) -> InputError:
        return InputError(
            "write sum_{k>=1}, sum_{k=1..n}, sum_{k=-oo..oo} or sum_{d|n}; prod likewise", self.place
        )

    def formula(self, tokens: Sequence[Token], shift: int = 0) -> Tree:
        """With a `shift` of 1 or -1, the next whole number above or below it."""
        tree = self.cursor.inner(tokens, self.place).whole()
        if not shift:
            return tree
        rounded = Tree("call", [tree], tree.place, "floor" if shift > 0 else "ceiling")
        return Tree("+", [rounded, number(shift, tree.place)], tree.place)

    def fresh(self, tokens: Sequence[Token]) -> str | None:
        is_name = [token.kind for token in tokens] == ["name"] and tokens[0].text not in self.ranges
        return tokens[0].text if is_name else None

    def add(self, index: str, domain: str, *bounds: Tree) -> bool:
        for name in (*self.waiting, index):
            if name == self.cursor.roles.variable:
                raise InputError(f"{name} is the variable; give the index another letter", self.place)
            self.ranges[name] = Range(name, domain, list(bounds))
        self.waiting = []
        return True

    def introduces(self, part: Sequence[Token]) -> bool:
        if name := self.fresh(part):
            self.waiting.append(name)
            return True
        words = [token for token in part if token.kind not in ("is", "in") and token.text != "prime"]
        name = self.fresh(words[:1])
        if name and len(words) < len(part) and [token.text for token in words[1:]] in (["Z"], []):
            return self.add(name, "integers" if words[1:] else "primes")
        sides, relations = _sides(part)
        name = self.fresh(sides[0])
        if name and relations == ["|"]:
            return self.add(name, "divisors", self.formula(sides[1]))
        if name and relations == ["="] and len(ends := split(sides[1], "..", "...")) == 2:
            match _infinity(ends[0]), _infinity(ends[1]):
                case -1, 1:
                    return self.add(name, "integers")
                case 0, 1:
                    return self.add(name, "from", self.formula(ends[0]))
            return self.add(name, "range", *map(self.formula, ends))
        if name and relations in ([">"], [">="]):
            return self.add(name, "from", self.formula(sides[1], relations == [">"]))
        if relations and set(relations) <= _FLIPPED.keys():
            sides, relations = sides[::-1], [_FLIPPED[relation] for relation in reversed(relations)]
        return bool(relations) and set(relations) <= {"<", "<="} and self.chain(sides, relations)

    def chain(self, sides: Sequence[list[Token]], relations: Sequence[str]) -> bool:
        """a <= i < j <= b. The last is an index too, unless it has a value."""
        last = self.fresh(sides[-1])
        is_open = bool(last) and last not in self.cursor.bound and last not in self.cursor.roles.unknowns
        names = [self.fresh(side) for side in sides[1 : None if is_open else -1]]
        if not names or not all(names):
            return False
        for name, (below, _), relation in zip(filter(None, names), pairwise(sides), relations, strict=False):
            if _infinity(below) < 0 < _infinity(sides[-1]):
                self.add(name, "integers")
            elif is_open or _infinity(sides[-1]) > 0:
                self.add(name, "from", self.formula(below, relation == "<"))
            else:
                high = self.formula(sides[-1], -(relations[-1] == "<"))
                self.add(name, "range", self.formula(below, relation == "<"), high)
        return True

    def restrict(self, part: Sequence[Token]) -> None:
        test = condition(self.cursor, part, self.place)
        if not (mentioned := [found for found in self.ranges.values() if found.index in test.names]):
            raise self.error()
        found = mentioned[-1]
        sides, relations = _sides(part)
        is_upper = relations in (["<"], ["<="]) and [token.text for token in sides[0]] == [found.index]
        if is_upper and found.domain == "from" and found.index not in self.formula(sides[1]).names:
            found.domain = "range"
            found.bounds.append(self.formula(sides[1], -(relations == ["<"])))
        elif is_upper and found.domain == "primes":
            found.domain, found.bounds = "range", [number(2, test.place), self.formula(sides[1])]
            found.conditions += [test, Tree("call", test.operands[:1], test.place, "isprime")]
        else:
            found.conditions.append(test)
