"""Text to statements: lists of tokens, in which a pair of brackets is one token that holds others."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from relaxed.text.places import InputError, Place, Source

MAX_TEXT = 1_000_000
"""The most characters in a text of equations."""

MAX_NESTING = 100
"""How deep brackets, powers and functions may nest."""


class Token(NamedTuple):
    kind: str
    """"number", "word", "group", or an operator itself. A word later becomes "name"s and "function"s."""
    text: str
    place: Place
    items: Sequence[Token] = ()


_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏˣ"
_DIGITS = str.maketrans(_RAISED[:10], "0123456789")
_FRACTIONS = "¼½¾⅓⅔⅕⅙⅛"
_ALIKE = {"-": "−–—‐‑‒", "*": "×·⋅∗•∙", "/": "÷⁄∕", "'": "′’‘´ʹʼ", "^": "ˆ", " ": "\u200b\u2060\ufeff$"}
_PLAIN = {c: plain for plain, alike in _ALIKE.items() for c in alike}
_SPELLINGS = {
    **{"**": "^", "==": "=", ":=": "=", "≥": ">=", "≤": "<=", "≠": "<>", "…": "...", "\\\\": "\n"},
    **{"\\geq": ">=", "\\ge": ">=", "\\leq": "<=", "\\le": "<=", "\\mid": "|", "\\cdot": "*", "\\times": "*"},
    **{"″": "''", '"': "''", "”": "''", "‴": "'''", "⁗": "''''", "where": ";", "with": ";", "and": ";"},
    **{"for": "if", "when": "if", "else": "otherwise", "\\dots": "...", "\\cdots": "...", "\\ldots": "..."},
}
_SYMBOLS = {"√": "sqrt", "∑": "sum", "Σ": "sum", "∏": "prod", "Π": "prod", "∞": "oo", "∫": "integral"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LETTER = rf"[^\W\d_{_RAISED}{_FRACTIONS}]"
_ORDER = r"(?:\^?[2-9]|[²³⁴-⁹])?"
_TOKEN = re.compile(
    rf"""(?P<skip> \#.* | ^[ \t]*(?:%|//).* | [^\S\n] | \\\n | & | [.:](?=[ \t]*(?:\#|$|\\\]))
        | \\(?:(?:left|right|[bB]igg?[lr]?|q?quad|limits|displaystyle)(?![a-zA-Z]) | [,;! ()\[\]])
        | \\(?:begin|end|label|tag)\{{[^}}]*\}} )
    | (?P<dots> \.{{3,}} )
    | (?P<leibniz> (?P<frac>\\[dt]?frac\{{)? d(?P<order>{_ORDER})[ ]?(?P<of>{_LETTER})?[ ]?(?(frac)\}}\{{|/)
        [ ]?d(?P<by>{_LETTER})(?P<again>{_ORDER}) (?(frac)\}}) )
    | (?P<primes> \^\\prime | \^\{{(?:\\prime[ ]?)+\}} )
    | (?P<scientific> [0-9.]+[eE][-+]?[0-9]+ )
    | (?P<number> [0-9]*\.[0-9]+ | [0-9]+ )
    | (?P<operator> \*\* | [:=<>]= | <> | \.\. | \\\\ | \\(?:[gl]eq?|cdot|times|mid|[cl]?dots)\b
        | \b(?:where|with|and)\b | [-+*/^=!_,;'"”″‴⁗≥≤≠…<>|\n] )
    | (?P<keyword> \b(?:[fF]or(?:[ ]all)?|[iI]f|when|else|otherwise|mod|odd|even|is|in|or)\b )
    | (?P<symbol> [{"".join(_SYMBOLS)}] )
    | (?: (?P<font>\\(?:math[a-z]+|operatorname|text)\{{) | \\ )?
        (?P<word> {_LETTER}(?:_?(?:{_LETTER}|[0-9]))* ) (?(font)\}}) (?:_\{{(?P<index>[0-9]+)\}}(?!\^\{{?{_LETTER}))?
    | (?P<raised> [{_RAISED}]+ ) | (?P<fraction> [{_FRACTIONS}] ) | (?P<open> [(\[{{] ) | (?P<close> [)\]}}] )
    """,
    re.VERBOSE | re.MULTILINE,
)


def _plain(character: str) -> str:
    """The usual form of a character, such as x for a mathematical italic x."""
    if character in _PLAIN:
        return _PLAIN[character]
    usual = unicodedata.normalize("NFKC", character)
    return usual if len(usual) == 1 and "<super>" not in unicodedata.decomposition(character) else character


def plain(source: Source) -> str:
    if len(source.text) > MAX_TEXT:
        raise InputError(f"the text has {len(source.text)} characters, past the limit of {MAX_TEXT}")
    return source.text.translate({ord(c): _plain(c) for c in set(source.text)})


def _scan(text: str, source: Source, is_plain: bool = False) -> Iterator[Token]:
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        place = Place(source, position, match.end() if match else position + 1)
        if not match and text[position] in ".:":  # A word before it is likelier to be at fault.
            position += 1
            yield Token("stray", place.text, place)
            continue
        if not match:
            raise InputError(f"the character {place.text!r} has no meaning here", place)
        position, found = match.end(), match[0]
        match "word" if match["word"] else match.lastgroup:
            case "number" | "open" | "close" as kind:
                yield Token(kind, found, place)
            case "dots":
                yield Token("...", "...", place)
            case "word":
                yield Token("word", re.sub("_(?=[0-9])", "", match["word"]) + (match["index"] or ""), place)
            case "primes":
                yield from [Token("'", "'", place)] * found.count("prime")
            case "symbol":
                yield Token("word", _SYMBOLS[found], place)
            case "keyword" if is_plain:
                yield Token("word", found, place)
            case "operator" | "keyword":
                spelled = _SPELLINGS.get(found := found.lower().removesuffix(" all"), found)
                yield from (Token(part, part, place) for part in (spelled if "'" in spelled else [spelled]))
            case "fraction" if text[max(match.start() - 2, 0) : match.start()].rstrip()[-1:].isdecimal():
                raise InputError("write a mixed number as a fraction, such as 5/2", place)
            case "raised" | "fraction" as kind:
                inside = "".join(map(_plain, unicodedata.normalize("NFKC", found)))
                if kind == "raised":
                    yield Token("^", "^", place)
                for token in _scan(f"{{{inside}}}", source):
                    yield token._replace(place=place)
            case "leibniz":
                orders = {
                    int(match[part].lstrip("^")[-1:].translate(_DIGITS) or 1) for part in ("order", "again")
                }
                if len(orders) > 1:
                    raise InputError("the two orders of this derivative differ", place)
                if match["of"]:
                    yield Token("word", match["of"], place)
                yield from [Token("'" if match["of"] else "d/d", match["by"], place)] * orders.pop()
            case "scientific":
                raise InputError("write a power of ten as in 2*10^5, or a product with e as in 2*e", place)


def _nest(tokens: Iterator[Token]) -> list[Token]:
    levels: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind == "open":
            if len(levels) > MAX_NESTING:
                raise too_deep(token.place)
            levels.append([token])
        elif token.kind == "close":
            if len(levels) == 1:
                raise InputError(f"this {token.text!r} closes nothing", token.place)
            opener, *items = levels.pop()
            if _CLOSERS[opener.text] != token.text:
                raise InputError(f"{opener.text!r} is closed by {token.text!r}", token.place)
            levels[-1].append(Token("group", opener.text, opener.place.to(token.place), items))
        elif token.kind != "\n" or len(levels) == 1:
            levels[-1].append(token)
    if len(levels) > 1:
        if dots := [token for token in levels[-1] if token.kind == "..."]:
            raise no_general_term(dots[0].place)
        raise InputError(f"this {levels[-1][0].text!r} is never closed", levels[-1][0].place)
    return levels[0]


def too_deep(place: Place) -> InputError:
    return InputError(f"this is nested past the limit of {MAX_NESTING} levels; name a part of it", place)


def no_general_term(place: Place) -> InputError:
    return InputError(
        "three dots need a general term after them, as in x + 2*x^2 + ... + k*x^k + ...; or write a Sum or Product",
        place,
    )


def unknown_word(place: Place) -> InputError:
    return InputError(
        f'the word "{place.text}" is no known function or name, and is not understood here', place
    )


def split(tokens: Sequence[Token], *separators: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def everything(tokens: Sequence[Token]) -> Iterator[Token]:
    """The tokens at every depth, in order."""
    stack = list(reversed(tokens))
    while stack:
        yield (token := stack.pop())
        if token.items:
            stack.extend(reversed(token.items))


def span(tokens: Sequence[Token]) -> Place:
    return tokens[0].place.to(tokens[-1].place)


def _continues(before: Sequence[Token], line: Sequence[Token]) -> bool:
    if before[-1].kind in ("+", "-", "*", "/", "^", "=") or line[0].kind in ("*", "/", "="):
        return True
    is_whole = any(token.kind == "=" for token in line) and any(token.kind == "=" for token in before)
    return line[0].kind in ("+", "-") and not is_whole and before[-1].kind not in (";", ",")


def statements(source: Source, text: str | None = None, is_plain: bool = False) -> list[list[Token]]:
    """Statements end at a semicolon, a comma, or the end of a line that an operator does not join to the next.

    `text` is the source with some of it blanked. With `is_plain`, "if", "mod" and the like are ordinary words.
    """
    text = plain(source) if text is None else text
    lines: list[list[Token]] = []
    for line in filter(None, split(_nest(_scan(text, source, is_plain)), "\n")):
        if lines and _continues(lines[-1], line):
            lines[-1] += line
        else:
            lines.append(line)
    return [statement for line in lines for statement in _divided(line)]


def _divided(line: Sequence[Token]) -> Iterator[list[Token]]:
    """The statements on a line, and in a list of equations such as {y' = y, y(0) = 1}."""
    for a, comma, b in zip(line, line[1:], line[2:], strict=False):
        if (a.kind, comma.kind, b.kind) == ("number", ",", "number") and a.place.stop + 1 == b.place.start:
            raise InputError(
                "write a number as in 0.5 or 1000, and put a blank after a comma that ends a statement",
                span([a, b]),
            )
    for statement in filter(None, split(line, ";", ",")):
        if len(statement) == 1 and any(token.kind == "=" for token in statement[0].items):
            yield from _divided(statement[0].items)
        else:
            yield statement


def levels(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """The tokens themselves, and those inside each pair of brackets."""
    yield tokens
    yield from (token.items for token in everything(tokens) if token.items)


def neighbours(statements: Sequence[Sequence[Token]]) -> Iterator[tuple[Token, Token]]:
    for statement in statements:
        for level in levels(statement):
            yield from pairwise(level)


def names_in(tokens: Sequence[Token]) -> set[str]:
    return {token.text for token in everything(tokens) if token.kind == "name"}
