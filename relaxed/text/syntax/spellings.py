"""Rewrites the spellings of other systems as those of the OEIS, so that the parser has one form to read."""

from __future__ import annotations

import re
from collections.abc import Sequence

from relaxed.text.places import InputError
from relaxed.text.syntax.tokens import Token, span, split
from relaxed.text.syntax.vocabulary import SUBSCRIPTED

RELATIONS = ("=", "<", "<=", ">", ">=", "<>", "|")


def _token(kind: str, like: Token, text: str | None = None, items: Sequence[Token] = ()) -> Token:
    return Token(kind, kind if text is None else text, like.place, items)


def _joined(parts: Sequence[Sequence[Token]], like: Token, bracket: str = "(") -> Token:
    items = [token for part in parts for token in (_token(",", like), *part)]
    return _token("group", like, bracket, items[1:])


def is_limit(part: Sequence[Token]) -> bool:
    """Whether it bounds or restricts an index."""
    is_prime = len(part) == 2 and {t[:2] for t in part} > {("function", "prime")} and not part[1].items
    return is_prime or any(token.kind in (*RELATIONS, "odd", "even", "in", "is") for token in part)


def _range(index: Sequence[Token], low: Sequence[Token], high: Sequence[Token], like: Token) -> list[Token]:
    return [*index, _token("=", like), *low, _token("..", like), *high]


def _replaced(tokens: Sequence[Token], name: str, value: Token) -> list[Token]:
    return [
        value if t[:2] == ("name", name) else t._replace(items=_replaced(t.items, name, value))
        for t in tokens
    ]


def _limits_and_member(name: str, group: Token) -> tuple[list[list[Token]], list[Token] | None] | None:
    """What a sum has inside one pair of brackets."""
    parts = split(group.items, ",", ";")
    marks = [is_limit(part) for part in parts]
    one, last = [_token("number", group, "1")], parts[-1]
    if name == "sumdiv" and len(parts) == 3:
        return [[*parts[1], _token("|", group), *parts[0]]], last
    is_listed = marks[0] or (group.text == "{" and [t.kind for t in parts[0]] == ["name"])
    if (
        is_listed
        and marks[-1]
        and all(mark or len(part) == 1 for mark, part in zip(marks, parts, strict=True))
    ):
        return parts, None
    if marks == [True, False, True] and [t.kind for t in last[:2]] == [
        "name",
        "=",
    ]:  # sum(k>=0, t/(1+t), t=x^2^k)
        return parts[:1], _replaced(parts[1], last[0].text, _token("group", last[0], "(", last[2:]))
    if marks[0] and not marks[-1]:
        is_open = [t.kind for t in parts[0][1:2]] == ["="] and len(split(parts[0], "..", "...")) == 1
        if is_open and len(parts) <= 3:  # PARI
            high = parts[1] if len(parts) == 3 else [_token("function", group, "oo")]
            return [[*parts[0], _token("..", group), *high]], last
        return parts[:-1], last
    if len(parts) > 1 and all(marks[1:]):  # Maple
        return parts[1:], parts[0]
    if len(parts) == 4 and [t.kind for t in parts[1]] == ["name"]:  # Maxima
        return [_range(parts[1], parts[2], parts[3], group)], parts[0]
    lists = [split(part[0].items, ",") for part in parts[1:] if [t.text for t in part] == ["{"]]
    if (
        lists and len(lists) == len(parts) - 1 and all(len(bounds) in (2, 3) for bounds in lists)
    ):  # Mathematica
        return [_range(b[0], b[1] if len(b) == 3 else one, b[-1], group) for b in lists], parts[0]
    return None


def _hypergeometric(function: Token, upper: int, lower: int, groups: Sequence[Token]) -> list[Token]:
    """pFq with its parameters and its argument parted in any way."""
    parts = [part for group in groups for part in split(group.items, ",", ";", "|") if part]
    *parameters, argument = parts or [[]]
    flat: list[list[Token]] = []
    for part in parameters:
        is_list = len(part) == 1 and part[0].kind == "group"
        flat += (
            filter(None, split(part[0].items, ",")) if is_list else [part] * ([t.kind for t in part] != ["-"])
        )
    if len(flat) != upper + lower:
        raise InputError(f"{upper}F{lower} takes {upper + lower} parameters and an argument", span(groups))
    lists = [[_joined(some, groups[0], "[")] for some in (flat[:upper], flat[upper:])]
    return [_token("function", function, "hypergeom"), _joined([*lists, argument], groups[-1])]


def _rewritten(tokens: Sequence[Token]) -> tuple[int, list[Token]] | None:
    """How many of the first tokens to replace, and by what."""
    match tokens:
        case [Token("function", "sum" | "prod" | "sumdiv") as word, *rest] if rest:
            subscript = rest[0].kind == "_"
            group = rest[subscript] if len(rest) > subscript else word
            if group.items and (found := _limits_and_member(word.text, group)):
                limits, member = found
                opening = [word._replace(text=word.text.removesuffix("div")), _token("_", word)]
                opening.append(_joined(limits, group, "{"))
                if member is None:
                    return 2 + subscript, opening
                whole = _token("group", group, "(", [*opening, _token("group", group, "(", member)])
                return 2 + subscript, [whole._replace(place=span([word, group]))]
        case [Token("function", name) as word, Token("_"), index, Token("group") as group, *_] if (
            name in SUBSCRIPTED
        ):
            parts = split(group.items, ",")
            parts.insert(SUBSCRIPTED[name], list(index.items or [index]))
            return 4, [word, _joined(parts, group)]
        case [Token("number", upper) as word, Token("name", name), Token("group") as group, *rest] if (
            re.fullmatch("[0-9]F[0-9]", upper + name) and len(split(group.items, ",", ";")) > 1
        ):
            parts = [part for part in split(group.items, ",", ";") if part]
            is_apart = rest and rest[0].kind == "group" and len(parts) == 2 < int(upper) + int(name[1])
            groups = [group, *rest[: bool(is_apart)]]
            return 2 + len(groups), _hypergeometric(word, int(upper), int(name[1]), groups)
        case [Token("function", name) as word, Token("group") as group, *_] if re.search(
            "[0-9]f[0-9]$", name
        ):
            return 2, _hypergeometric(word, int(name[-3]), int(name[-1]), [group])
        case [Token("function", "hypergeom") as word, Token("group") as group, *_]:
            if len(lists := split(group.items, ";")) == 3 and not any(t.text == "[" for t in group.items):
                above, below = ([_token("group", group, "[", items)] for items in lists[:2])
                return 2, [word, _joined([above, below, lists[2]], group)]
        case [Token("group") as group, Token("_"), count, *_] if len(parts := split(group.items, ";")) == 2:
            parts += [list(count.items or [count])] * ("oo" not in [t.text for t in count.items or [count]])
            return 3, [_token("function", group, "qpochhammer"), _joined(parts, count)]
        case [Token("group", items=[Token("d/d"), *_] as signs), *_] if {t.kind for t in signs} == {"d/d"}:
            return 1, list(signs)
    return None


def usual(tokens: Sequence[Token]) -> list[Token]:
    tokens = [token._replace(items=usual(token.items)) if token.items else token for token in tokens]
    result: list[Token] = []
    position = 0
    while position < len(tokens):
        found = tokens[position].kind in ("function", "number", "group") and _rewritten(
            tokens[position : position + 4]
        )
        count, replacement = found or (1, [tokens[position]])
        result += replacement
        position += count
    return result


def with_limits_in_place(statements: Sequence[list[Token]]) -> list[list[Token]]:
    """`Product 1 - x^m; m = 1..oo` has its limits in the next statement."""
    result: list[list[Token]] = []
    for statement in statements:
        before = result[-1] if result else []
        bare = [
            i
            for i, token in enumerate(before[:-1])
            if token[:2] in (("function", "sum"), ("function", "prod")) and before[i + 1].kind != "_"
        ]
        if (
            len(bare) == 1
            and statement[0].kind == "name"
            and is_limit(statement)
            and (statement[1].kind != "=" or len(split(statement, "..")) == 2)
        ):
            word = before[bare[0]]
            before[bare[0] + 1 : bare[0] + 1] = _token("_", word), _token("group", word, "{", statement)
        else:
            result.append(statement)
    return result
