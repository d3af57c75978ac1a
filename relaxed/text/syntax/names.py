"""Where a word such as xA splits, and which of its pieces are functions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from relaxed.text.places import InputError
from relaxed.text.syntax.tokens import Token, everything, names_in, neighbours, split, unknown_word
from relaxed.text.syntax.vocabulary import BARE, ENTRY, PLAIN_RESERVED, RESERVED, SUBSCRIPTED, known_word

VARIABLES = "xtzq"
"""The letters that are taken for the variable where several names could be it."""

MAX_NAME = 64
"""The most characters in a name."""

_LETTER = re.compile(r".(?:_.)?[0-9]*")
_SHORT_WORDS = frozenset("of to by at as on an be it we no so up".split())  # noqa: SIM905


class Head(NamedTuple):
    """A side of an equation that is just a name, perhaps with primes and arguments: y, y'', A(x), y'(0)."""

    name: Token
    order: int
    arguments: list[list[Token]]

    @property
    def is_value(self) -> bool:
        """Whether the one argument is a number."""
        return len(self.arguments) == 1 and all(t.kind in ("number", "-", "/") for t in self.arguments[0])

    @property
    def letters(self) -> list[str] | None:
        """The arguments, if each is a name."""
        is_plain = all([t.kind for t in argument] in (["word"], ["name"]) for argument in self.arguments)
        return [argument[0].text for argument in self.arguments] if is_plain else None


def head(side: Sequence[Token]) -> Head | None:
    if not side or side[0].kind not in ("word", "name"):
        return None
    order = len(list(takewhile(lambda token: token.kind == "'", side[1:])))
    match side[1 + order :]:
        case []:
            return Head(side[0], order, [])
        case [Token("group", items=items)] if items:
            found = Head(side[0], order, split(items, ","))
            return found if found.is_value or found.letters else None
    return None


def heads(statements: Sequence[Sequence[Token]]) -> Iterator[Head]:
    """Those on the left of an equals sign."""
    for statement in statements:
        yield from filter(None, map(head, split(split(statement, "if")[0], "=")[:-1]))


def is_coefficient(group: Token) -> bool:
    """Whether it may be the [x^n] that takes a coefficient."""
    match group:
        case Token("group", "[", items=[Token("name", letter), Token("^"), Token("name" | "group") as power]):
            return letter in VARIABLES and bool(names_in([power]))
    return False


def _group(like: Token, items: Sequence[Token]) -> Token:
    return Token("group", "(", like.place, items)


class Vocabulary:
    """A word is a product of letters and reserved words, unless it is declared or stands alone before `=`.

    The other known functions are whole words, and give way to a name of the text's own. The plain notation has
    none of them, and no numbers of entries.
    """

    def __init__(
        self,
        statements: Sequence[Sequence[Token]],
        declared: Collection[str],
        aliases: Mapping[str, str],
        is_plain: bool,
    ) -> None:
        words = {t.text for statement in statements for t in everything(statement) if t.kind == "word"}
        self.names, self.is_plain = set(declared), is_plain
        self.aliases = {name: meaning for name, meaning in aliases.items() if name not in declared}
        plain = {a.text for a, b in neighbours(statements) if b.kind != "^"}
        plain |= {t.items[-1].text for statement in statements for t in everything(statement) if t.items}
        self.bases = {"e", "E"} - ({"E"} & (plain | {statement[-1].text for statement in statements}))
        """The spellings of the number e. Mathematica's E is one only if it never lacks an exponent."""
        known = {*words, *declared, VARIABLES[0]}
        for word, _, arguments in heads(statements):
            letters = _LETTER.findall(word.text)
            if word.text in self.aliases or (
                word.text.lower() in self.reserved and arguments and word.text != "phi"
            ):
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
        self.letters = {*VARIABLES, *self.names, *self.aliases, *(word for word in words if len(word) == 1)}
        """The names that have a reason to be in a longer word."""

    @property
    def reserved(self) -> Mapping[str, str]:
        return PLAIN_RESERVED if self.is_plain else RESERVED

    def resolve(self, tokens: Sequence[Token]) -> list[Token]:
        """The tokens with each word replaced by names and functions."""
        result: list[Token] = []
        is_integrand = False
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            after = following.kind if following else ""
            if token.kind != "word":
                result.append(token._replace(items=self.resolve(token.items)) if token.items else token)
            elif is_integrand and re.fullmatch("d.", token.text) and not self.names & {"d", token.text}:
                result.append(token._replace(kind="dx", text=token.text[1]))
            else:
                result += self._whole(token, following) or self._pieces(token, after)
                is_integrand |= result[-1][:2] == ("function", "integral")
        return result

    def _whole(self, word: Token, following: Token | None) -> list[Token] | None:
        """A word that is one function, perhaps with a subscript."""
        text, after = word.text, following.kind if following else ""
        if text in self.aliases:
            return [word._replace(kind="function", text=self.aliases[text])]
        if text in self.names or (self.names | {VARIABLES[0]}).issuperset(_LETTER.findall(text)):
            return None
        items = following.items if following and after == "group" else ()
        parts = split(items, ",") if items else []
        name = {("O", 1): "O", ("D", 2): "diff", ("D", 3): "diff"}.get((text, len(parts)))
        if self.is_plain and not name:
            return None
        if (text, len(parts)) == ("C", 2) and not any(t.text in VARIABLES for t in parts[0]):
            name = "binomial"
        if text == "F" and len(split(items, ";")) == 3:
            name = "hypergeom"
        if name:
            return [word._replace(kind="function", text=name)]
        if (name := known_word(text)) and (after in ("group", "^", "_") or name in BARE):
            return [word._replace(kind="function", text=name)]
        found = re.fullmatch(r"(\w+?)(?:([0-9]+)|_([a-z]))", text)
        if found and (name := known_word(found[1]) or RESERVED.get(found[1].lower())) in SUBSCRIPTED:
            index = Token("number" if found[2] else "name", found[2] or found[3], word.place)
            return [word._replace(kind="function", text=name), word._replace(kind="_"), _group(word, [index])]
        return None

    def _pieces(self, word: Token, after: str) -> list[Token]:
        """A name keeps the place of its whole word, so that an error shows where it came from."""
        pieces, rest, start = [], word.text, 0
        while rest := word.text[start : start + MAX_NAME + 1]:
            letter = _LETTER.findall(rest[:MAX_NAME])[0]
            piece = next(
                p
                for p in (rest[:n] for n in range(min(len(rest), MAX_NAME), 0, -1))
                if p == letter
                or p.lower() in self.reserved
                or ((p in self.names or p in self.aliases) and not rest[len(p) :][:1].isdigit())
            )
            start += len(piece)
            pieces.append(self._piece(word, piece, rest[len(piece) :], after))
        if self.is_plain:
            return pieces
        strangers = {t.text for t in pieces if t.kind == "name"} - self.letters
        is_wordy = word.text[1:].isalpha() and word.text[1:].islower() and len(word.text) > 2
        if strangers and (
            (is_wordy and not self.names & {t.text for t in pieces}) or word.text in _SHORT_WORDS
        ):
            raise unknown_word(word.place)
        if len(strangers) > 1 and is_wordy and len(word.text) > 3:
            raise unknown_word(word.place)
        return pieces

    def _piece(self, word: Token, piece: str, rest: str, after: str) -> Token:
        if piece in self.aliases:
            return Token("function", self.aliases[piece], word.place)
        if piece in self.bases and piece not in self.names and not rest and after == "^":
            return Token("function", "e", word.place)
        if not self.is_plain and piece not in self.names and ENTRY.fullmatch(piece):
            return Token("function", piece, word.place)
        if piece in self.names or piece.lower() not in self.reserved:
            return Token("name", piece, word.place)
        if rest[:1].isdigit():
            advice = (
                "write the limits of an integral as in Integral_{t=0..x} f dt"
                if RESERVED[piece.lower()] == "integral"
                else f"write the argument of {piece} in brackets, with no base or index"
            )
            raise InputError(advice, word.place)
        if piece[0] in self.names and piece[1:].lower() in self.reserved:
            raise InputError(
                f"{piece} could be one function or a product; write {piece[0]}*{piece[1:]}, or rename {piece[0]}",
                word.place,
            )
        return Token("function", RESERVED[piece.lower()], word.place)
