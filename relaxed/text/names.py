"""What the letters of a text stand for: where a word such as xA splits, and which name is the variable."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from relaxed.text.functions import SPELLINGS
from relaxed.text.places import InputError
from relaxed.text.tokens import Token, everything, split

VARIABLES = "xtzq"
"""The letters that are taken for the variable where several names could be it."""

MAX_NAME = 64
"""The most characters in a name."""

_LETTER = re.compile(r".(?:_.)?[0-9]*")


class Head(NamedTuple):
    """A side of an equation that is just a name, perhaps with primes and an argument: y, y'', A(x), y'(0)."""

    name: Token
    order: int
    argument: Sequence[Token] | None

    @property
    def is_value(self) -> bool:
        """Whether the argument is a number."""
        return bool(self.argument) and all(t.kind in ("number", "-", "/") for t in self.argument or ())


def head(side: Sequence[Token]) -> Head | None:
    if not side or side[0].kind not in ("word", "name"):
        return None
    order = len(list(takewhile(lambda token: token.kind == "'", side[1:])))
    match side[1 + order :]:
        case []:
            return Head(side[0], order, None)
        case [Token("group", items=items)]:
            found = Head(side[0], order, items)
            return found if found.is_value or [t.kind for t in items] in (["word"], ["name"]) else None
    return None


def heads(statements: Sequence[Sequence[Token]]) -> Iterator[Head]:
    """Those on the left of an equals sign."""
    return filter(None, (head(side) for statement in statements for side in split(statement, "=")[:-1]))


def _neighbours(statements: Sequence[Sequence[Token]]) -> Iterator[tuple[Token, Token]]:
    for statement in statements:
        yield from pairwise(statement)
        for token in everything(statement):
            yield from pairwise(token.items)


def _has_comma(group: Token | None) -> bool:
    return group is not None and len(split(group.items, ",")) > 1


class Vocabulary:
    """A word is a product of letters and reserved words, unless it is declared or stands alone before `=`."""

    def __init__(self, statements: Sequence[Sequence[Token]], declared: Collection[str]) -> None:
        words = {t.text for statement in statements for t in everything(statement) if t.kind == "word"}
        self.names = set(declared)
        plain = {a.text for a, b in _neighbours(statements) if b.kind != "^"}
        plain |= {t.items[-1].text for statement in statements for t in everything(statement) if t.items}
        self.bases = {"e", "E"} - ({"E"} & (plain | {statement[-1].text for statement in statements}))
        """The spellings of the number e. Mathematica's E is one only if it never lacks an exponent."""
        known = {*words, *declared, VARIABLES[0]}
        for word, _, argument in heads(statements):
            letters = _LETTER.findall(word.text)
            if word.text.lower() in SPELLINGS and argument is not None and word.text != "phi":
                continue
            if len(letters) == 1 or not known.issuperset(letters):
                if len(letters) > 1 and letters[0] in (VARIABLES[0], *declared) and word.text not in declared:
                    raise InputError(
                        f"{word.text} could be one name or a product; write {'*'.join(letters)}, or rename it",
                        word.place,
                    )
                if len(word.text) > MAX_NAME:
                    raise InputError(f"a name has at most {MAX_NAME} characters", word.place)
                self.names.add(word.text)

    def resolve(self, tokens: Sequence[Token]) -> list[Token]:
        """The tokens with each word replaced by names and functions."""
        result: list[Token] = []
        is_integrand = False
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            after = following.kind if following else ""
            if token.kind != "word":
                result.append(token._replace(items=self.resolve(token.items)) if token.items else token)
            elif token.text not in self.names and (token.text, after) == ("O", "group"):
                result.append(token._replace(kind="function"))
            elif (
                token.text not in self.names
                and (token.text, after) == ("D", "group")
                and _has_comma(following)
            ):
                result.append(token._replace(kind="function", text="diff"))
            elif is_integrand and re.fullmatch("d.", token.text) and not self.names & {"d", token.text}:
                result.append(token._replace(kind="dx", text=token.text[1]))
            else:
                result += self._pieces(token, after)
                is_integrand |= result[-1][:2] == ("function", "integral")
        return result

    def _pieces(self, word: Token, after: str) -> Iterator[Token]:
        """A name keeps the place of its whole word, so that an error shows where it came from."""
        rest = word.text
        while rest:
            prefixes = [rest[:n] for n in range(min(len(rest), MAX_NAME), 0, -1)]
            letter = _LETTER.findall(prefixes[0])[0]
            piece = next(
                p
                for p in prefixes
                if p == letter
                or p.lower() in SPELLINGS
                or (p in self.names and not rest[len(p) :][:1].isdigit())
            )
            rest = rest[len(piece) :]
            if piece in self.bases and piece not in self.names and not rest and after == "^":
                yield Token("function", "e", word.place)
            elif piece in self.names or piece.lower() not in SPELLINGS:
                yield Token("name", piece, word.place)
            elif SPELLINGS[piece.lower()] == "integral" and (
                rest[:1].isdigit() or (not rest and after == "_")
            ):
                raise InputError(
                    "an integral runs from 0 to the variable; write it with no limits", word.place
                )
            elif rest[:1].isdigit():
                raise InputError(
                    f"write the argument of {piece} in brackets, with no base or index", word.place
                )
            elif piece[0] in self.names and piece[1:].lower() in SPELLINGS:
                raise InputError(
                    f"{piece} could be one function or a product; write {piece[0]}*{piece[1:]}, or rename {piece[0]}",
                    word.place,
                )
            else:
                yield Token("function", SPELLINGS[piece.lower()], word.place)


class Roles(NamedTuple):
    variable: str
    unknowns: dict[str, Token]
    """Each with its first appearance, in that order."""
    applied: set[str]
    """Those that are somewhere written as A(x), or never without an argument."""
    differentiated: set[str]
    indices: set[str]


def roles(
    statements: Sequence[Sequence[Token]], equations: int, parameters: Collection[str], variable: str | None
) -> Roles:
    """Every name that is no parameter, no index of a sum and not the variable is an unknown."""
    pairs = list(_neighbours(statements))
    indices = {b.items[0].text for a, b in pairs if a.kind == "_" and b.items}
    names: dict[str, Token] = {}
    for token in (token for statement in statements for token in everything(statement)):
        if token.kind == "name" and token.text not in parameters and token.text not in indices:
            names.setdefault(token.text, token)
    primed = {a.text for a, b in pairs if a.kind == "name" and b.kind == "'"}
    variable = _stated_variable(statements, parameters, variable)
    if variable is None:
        lefts = list(heads(statements))
        certain = primed | {h.name.text for h in lefts if h.is_value}
        variable = _likely_variable(names, certain, {h.name.text for h in lefts}, equations, parameters)
    names.pop(variable, None)
    applied = {a.text for a, b in pairs if a.text in names and [t.text for t in b.items] == [variable]}
    followed = Counter(a.text for a, b in pairs if a.kind == "name" and b.kind == "group")
    uses = Counter(token.text for statement in statements for token in everything(statement))
    applied |= {name for name in names if followed[name] == uses[name]}
    return Roles(variable, names, applied, primed, indices)


def _stated_variable(
    statements: Sequence[Sequence[Token]], parameters: Collection[str], variable: str | None
) -> str | None:
    """The z of dy/dz, of d/dz, of an integral's dz, or of A(z) = ..."""
    tokens = (token for statement in statements for token in everything(statement))
    found = [token for token in tokens if token.kind in ("'", "d/d", "dx") and token.text != "'"]
    lefts = list(heads(statements))
    defined = {h.name.text for h in lefts}
    if variable is None:
        arguments = (h.argument[0] for h in lefts if h.argument and not h.is_value)
        found += [token for token in arguments if token.text not in (*defined, *parameters)]
    for token in found:
        if token.text in parameters:
            raise InputError(
                f"{token.text} is a parameter, and calculus is in the variable only", token.place
            )
        if token.text != (variable := variable or token.text):
            raise InputError(f"both {variable} and {token.text} are used as the variable", token.place)
    return variable


def _likely_variable(
    names: dict[str, Token], certain: set[str], defined: set[str], equations: int, parameters: Collection[str]
) -> str:
    free = [name for name in names if name not in certain | defined and len(name) == 1]
    usual = [name for name in free if name in VARIABLES]
    if (first := VARIABLES[0]) in names and first not in certain:
        if first in free or not usual:
            return first
        free = [first, *usual]
    elif not free or (len(names) <= equations and not usual):
        unused = (name for name in VARIABLES if name not in names and name not in parameters)
        return next(unused, "_")
    else:
        for choice in (free, usual, [name for name in free if name.islower()]):
            if len(choice) == 1:
                return choice[0]
    word = names[free[-1]].place
    if len(word.text) > 2 and word.text.isalpha():
        raise InputError(f"{word.text} is no function or name that is known", word)
    raise InputError(
        f"the variable could be {' or '.join(free[:4])}; name it with --var, and any parameter with --param",
        word,
    )
