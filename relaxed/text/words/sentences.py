"""Takes the words out of a text, and notes what they say.

    text   = [title] clause {connector clause}
    clause = {opening} (explanation | formula [apposition]) {closing}

What is left has the length of the text, so that an error can point into the original.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from relaxed.text.places import InputError, Place, Source
from relaxed.text.syntax.tokens import plain
from relaxed.text.words.glossary import APPOSITION, EXPLANATION, INVERTED, explained
from relaxed.text.words.lines import Line
from relaxed.text.words.phrases import CLOSINGS, CONNECTORS, ENTRY, GF, LABELS, OPENINGS, Phrase, compiled

MAX_PHRASES = 64
"""The most closing phrases in a row."""

_COMMENT = re.compile(r"(?m)#.*|^[ \t]*(?:%|//).*")
_BLANKS = re.compile(r"[^\S\n]*")
_EQUALS = re.compile(r"\s*=")
_STOP = re.compile(r"[()\[\]{},;.:\n=]|(?<![\w\\])[^\W\d]{2}|(?<=\s)[-_a]|\s-")
"""Where a formula may end, or its depth changes."""
_END = re.compile(r"(?m)[^\S\n]*(?:[,;]|\.(?!\.)|$)")
_SENTENCE_END = re.compile(r"[.:;,]\s+(?:the\s+)?", re.I)
_GENERATED_BY = compiled(rf"(?:the )?{GF} (?:of|for) (?={ENTRY})")
_DESCRIBED = compiled(
    rf"\s*(?:[oe]\.)?g\.f\. (?P<words>(?:of|for) (?!th(?:is|e) (?:seq|tri)|{ENTRY})[^\n=:]*) satisfies"
)
_LIST_END = re.compile(r",\s*(?:\.{3}|…)\s*(?=[)\]])")
_SUBJECT = re.compile(r"[\s;]*([A-Z])\b")
_DEFINED = re.compile(r"\s*(\w+)(?:\(\w\))?\s*=")
_WORD = re.compile(r"[^\W\d_]{3,} [^\W\d_]{2,}")


def read_line(source: Source, aliases: Mapping[str, str] | None = None) -> Line:
    """`aliases` are names that were explained elsewhere."""
    line = Line(source, aliases=dict(aliases or {}))
    _Reader(line).read()
    return line


def leads_in(text: str) -> bool:
    """Whether a line of a file is words that announce a formula, with or without the formula."""
    reader, roles = _Reader(Line(Source(text))), set()
    while found := reader.find(OPENINGS, reader.position):
        roles.add(found[0].role)
        reader.position = found[1].end()
    rest = text[reader.position :]
    return bool(roles - {"filler"}) and (not rest.strip() or bool(re.search(r"[+*/^]|\w\(", rest)))


class _Reader:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.text = _COMMENT.sub(lambda comment: " " * len(comment[0]), plain(line.source))
        self.kept, self.position = list(self.text), 0
        self.defines_terms = bool(re.search(r"\ba\(\w\)\s*=", self.text))
        self.start, self.clauses = 0, 0
        """Where this clause's formula starts, and how many had one before it."""

    def read(self) -> None:
        self.title()
        while self.position < len(self.text):
            while not (self.clauses and INVERTED.match(self.text, self.next_word())) and self.take(OPENINGS):
                pass
            self.start = self.position
            if not self.explanation():
                self.formula()
        self.line.formulas = "".join(self.kept)

    def next_word(self) -> int:
        blanks = _BLANKS.match(self.text, self.position)
        return blanks.end() if blanks else self.position

    def find(
        self, table: Sequence[Phrase], position: int, must_end: bool = False
    ) -> tuple[Phrase, re.Match[str]] | None:
        blanks = _BLANKS.match(self.text, position)
        for start in dict.fromkeys([position, blanks.end() if blanks else position]):
            for phrase in table:
                found = phrase.pattern.match(self.text, start)
                if not found or (phrase.role == "own_terms" and self.defines_terms):
                    continue
                if phrase.role in ("filler", "triangle") and _EQUALS.match(self.text, found.end()):
                    continue  # It is the name of a series.
                if not must_end or self.ends(found.end()):
                    return phrase, found
        return None

    def ends(self, position: int) -> bool:
        """Whether the clause ends here, or after more closing phrases."""
        for _ in range(MAX_PHRASES):
            if _END.match(self.text, position) or self.find(CONNECTORS, position):
                return True
            if not (following := self.find(CLOSINGS, position)):
                break
            position = following[1].end()
        return False

    def take(self, table: Sequence[Phrase]) -> bool:
        if not (result := self.find(table, self.position, table is CLOSINGS)):
            return False
        phrase, found = result
        self.blank(*found.span())
        self.position = found.end()
        if phrase.role not in ("filler", "remark"):
            getattr(self, phrase.role)(found, phrase.value)
        return True

    def blank(self, start: int, stop: int) -> None:
        self.kept[start:stop] = " " * (stop - start)

    def skip(self, start: int, stop: int, what: str) -> None:
        words = " ".join(self.text[start:stop].split()).rstrip(".:;,")
        self.line.notes.append(f'{what} "{words if len(words) < 60 else words[:57] + "..."}" is not read')
        self.blank(start, stop)
        self.position = stop

    def title(self) -> None:
        """A finished sentence before a label names the series, as do the words in "G.f. of ... satisfies"."""
        if found := _DESCRIBED.match(self.text):
            start, stop = found.span("words")
            self.skip(start, stop, "the title")
            self.text, self.position = self.text[:start] + " " * (stop - start) + self.text[stop:], 0
        first = self.text.partition("=")[0].partition("\n")[0]
        position = 0
        while result := self.find(OPENINGS, position):
            if result[0] in LABELS:
                return
            position = result[1].end()
        for end in _SENTENCE_END.finditer(first, position):
            if (label := self.find(LABELS, end.end())) and _WORD.search(first, position, end.start()):
                if end[0][0] != "," or not label[0].value:
                    self.line.is_triangle = bool(
                        re.search(r"(?i)\btriangle\b.*\brows\b", first[: end.start()])
                    )
                    self.skip(0, end.start() + 1, "the title")
                return

    def explanation(self) -> bool:
        start = self.next_word()
        if found := _GENERATED_BY.match(self.text, start):
            self.blank(*found.span())
            self.position = self.start = found.end()
        if not self.clauses or not (
            found := INVERTED.match(self.text, start) or EXPLANATION.match(self.text, start)
        ):
            return False
        words = found["words"]
        # A closing phrase in brackets may follow the words.
        for stop in dict.fromkeys([len(words), *(m.start() for m in re.finditer(r"\s\(", words))]):
            end = found.start("words") + stop
            if self.ends(end) and (meaning := explained(found["names"], words[:stop])):
                self.line.aliases.update(meaning[0])
                if not re.match(r"\s*(?:given by|defined by|satisfying)", self.text[end:]):
                    self.line.definitions += map(Source, meaning[1])
                self.blank(start, end)
                self.position = self.start = end
                self.formula()
                return True
        return False

    def formula(self) -> None:
        """Passes over it, to the end of the clause."""
        depth, text = 0, self.text
        while stop := _STOP.search(text, self.position):
            self.position, character = stop.start(), stop[0]
            if not depth:
                if self.take(CLOSINGS) or self.apposition():
                    continue
                if self.take(CONNECTORS):
                    break
                if character in ",;\n":
                    self.position += 1
                    break
            depth = max(depth + (character in "([{") - (character in ")]}"), 0)
            self.position += 1
        else:
            self.position = len(text)
        self.clauses += bool("".join(self.kept[self.start : self.position]).strip(" \t\n,;"))

    def apposition(self) -> bool:
        found = self.clauses and APPOSITION.match(self.text, self.position)
        if not found or "=" not in self.text[self.start : self.position] or not self.ends(found.end()):
            return False
        # "P(x) = A(x/P(x)) is the g.f. of ..." rests on the series that is sought, so it is the words that define P.
        name, _, body = self.text[self.start : self.position].partition("=")
        subject = _SUBJECT.match("".join(self.kept[: self.start]))
        if subject and re.search(rf"\b{subject[1]}\(", body) and (meaning := explained(name, found["words"])):
            self.line.definitions += map(Source, meaning[1])
        self.blank(*found.span())
        self.position = found.end()
        return True

    # What the phrases say

    def clause(self, found: re.Match[str], _: str) -> None:
        self.kept[found.start()] = ";"

    def solves(self, found: re.Match[str], _: str) -> None:
        if self.clauses and "=" not in self.text[self.start : found.start()]:
            self.blank(self.start, found.start())
        self.line.is_equation |= not self.clauses
        self.clause(found, "")

    def label(self, found: re.Match[str], kind: str) -> None:
        line = self.line
        if line.main is not None and (
            first := "".join(self.kept[line.main : found.start()]).strip(" \t\n,;")
        ):
            defined, (left, _, right) = _DEFINED.match(self.text, found.end()), first.partition("=")
            if defined and defined[1] in right and defined[1] not in left:  # The first formula needs it.
                return
            if not self.text[: found.start()].rstrip(" \t").endswith((";", ".", "\n")):
                raise InputError("a second label starts a new sentence", Place(line.source, *found.span()))
            end = self.text.find("\n", found.end())
            self.skip(found.start(), len(self.text) if end < 0 else end, "the second formula")
            return
        line.kind = kind or line.kind
        line.main = found.end()

    def own_terms(self, found: re.Match[str], _: str) -> None:
        """The sum of a(n) x^n is the series itself, and says what kind it is."""
        if self.line.operations:
            raise InputError(
                "say what is done to the series on the other side of the equals sign", self.place(found)
            )
        over = (found["over"] or "")[-1:]
        kind = "exponential" if over == "!" else "logarithmic" if over else "ordinary"
        self.line.kind = "dirichlet" if found[0].rstrip("= ").endswith("^s") else kind
        if self.line.main is None:
            self.line.main = min(self.start, found.start())

    def operation(self, found: re.Match[str], name: str) -> None:
        is_closing = name.endswith(" terms")
        if self.clauses and not is_closing:
            raise InputError("these words may stand before the first formula only", self.place(found))
        self.line.operations.insert(0 if is_closing else len(self.line.operations), name)
        if not is_closing:
            self.label(found, "")

    def place(self, found: re.Match[str]) -> Place:
        return Place(self.line.source, *found.span())

    def listed(self, found: re.Match[str], _: str) -> None:
        self.line.listed = found["kind"].lower() == "period", int(found["count"])
        if dots := _LIST_END.search(self.text, found.end()):
            self.blank(*dots.span())

    def triangle(self, _: re.Match[str], __: str) -> None:
        self.line.is_triangle = True

    def riordan(self, found: re.Match[str], _: str) -> None:
        self.line.is_triangle = True
        self.operation(found, "exponential riordan" if found["exponential"] else "riordan")
        self.line.kind = "exponential" if found["exponential"] else "ordinary"

    def variable(self, found: re.Match[str], _: str) -> None:
        self.line.variable, self.line.step = found["name"], int(found["step"] or 1)

    def offset(self, found: re.Match[str], _: str) -> None:
        """It numbers the terms of a series, and changes none of them."""
        if not self.line.is_labelled:
            raise InputError("write the formula for the offset that is wanted", self.place(found))

    def starts(self, found: re.Match[str], _: str) -> None:
        self.line.starts = [int(term) for term in found["terms"].split(",")]
