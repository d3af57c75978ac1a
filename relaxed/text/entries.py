"""Entries of the OEIS in its internal format, in which each line starts with a field such as %S or %F."""

from __future__ import annotations

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import isqrt
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from relaxed.errors import DomainError, PrecisionError
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.rings import Ring
from relaxed.text.places import InputError, Place, Source

MAX_OFFSET = 1 << 20

_FIELD = re.compile(r"""[\s>"]*%([A-Za-z])(?:\s+(A[0-9]{6})(?![(\w]))?(?:\s+(.*?))?\s*""")
_NAME = re.compile(r"\bid:(A[0-9]{6})|^\s*(A[0-9]{6})\b", re.I)
_MARKUP = re.compile(r"</?(?:a|p|br|tt|pre|div|span|td|tr|b|i|font)\b(?: [^<>]*)?/?>", re.I)
_END = re.compile(r"\s*(?:#|```|$|Search:|Showing |Lookup )")


class Formula(NamedTuple):
    line: int
    text: str


@dataclass
class Entry:
    name: str
    terms: list[Any]
    offset: int
    keywords: list[str]
    formulas: list[Formula]
    """Its name, and the lines of its formula section."""
    comments: list[str]

    def term(self, n: int) -> Any:
        if not 0 <= n - self.offset < len(self.terms):
            error = DomainError if n < self.offset else PrecisionError
            raise error(f"the entry {self.name} has no term {n}")
        return self.terms[n - self.offset]

    def cell(self, n: int, k: int, column: int | None = None) -> Any:
        """Of a regular triangle. Its rows start at the offset, and its columns too unless `column` is given."""
        if "tabl" not in self.keywords:
            raise DomainError(f"the entry {self.name} is no regular triangle")
        n, k = n - self.offset, k - (self.offset if column is None else column)
        if not 0 <= k <= n:
            raise DomainError(f"this lies outside the triangle {self.name}")
        return self.term(self.offset + n * (n + 1) // 2 + k)

    @property
    def rows(self) -> int:
        """How many are complete, if it is a regular triangle."""
        return (isqrt(8 * len(self.terms) + 1) - 1) // 2

    def series(self, ring: Ring) -> Series:
        return series(dict(enumerate(self.terms, self.offset)), ring, prec=self.offset + len(self.terms))


def read_entries(source: Source) -> Iterator[Entry]:
    """A line with no field continues the one before it, as after an editor has wrapped it."""
    text = source.text
    if re.search(r"(?i)<(?:html|pre|tt|p)\b", text):
        text = html.unescape(_MARKUP.sub("", re.sub(r"(?i)(?<!\n)(<br\s*/?>|<p\b)", r"\n\1", text)))
    fields: dict[str, list[Formula]] = defaultdict(list)
    name, announced, open_field = "", "", ""
    for number, line in enumerate(text.split("\n"), 1):
        if found := _FIELD.fullmatch(line):
            letter, own, content = found[1], found[2] or "", found[3] or ""
            if fields and (
                letter == "I" or (own and name and own != name) or (letter == "S" and "S" in fields)
            ):
                yield _entry(source, name, fields)
                fields, name = defaultdict(list), ""
            name, open_field = name or own or announced, letter
            fields[letter].append(Formula(number, content))
        elif heading := not fields.get("S") and _NAME.search(line):
            announced = (heading[1] or heading[2]).upper()
        elif _END.match(line):
            open_field = open_field if not line.strip() and open_field in "STUVWX" else ""
        elif open_field:
            last = fields[open_field].pop()
            fields[open_field].append(last._replace(text=f"{last.text} {line.strip()}"))
    if not fields:
        raise InputError(
            f"{source.name} holds no entry; save one in the internal format, whose lines start with %S, %N, %F"
        )
    yield _entry(source, name, fields)


def _entry(source: Source, name: str, fields: dict[str, list[Formula]]) -> Entry:
    """Older files have the signed terms in %V, %W and %X."""
    name = name or source.name

    def joined(letters: str) -> str:
        return ",".join(part.text for letter in letters for part in fields[letter])

    def numbers(letters: str, what: str) -> list[Any]:
        text = joined(letters).replace("−", "-")
        found = list(re.finditer(r"[^,\s](?:[^,]*[^,\s])?", text))
        for field in found:
            if not re.fullmatch("-?[0-9]+", field[0]):
                place = Place(Source(text, source.name), *field.span())
                raise InputError(f"the {what} of {name} are whole numbers with commas between them", place)
        if not found:
            raise InputError(f"{source.name}: {name} has no line %{letters[0]} with its {what}")
        return [mpq(mpz(field[0], 10)) for field in found]

    terms = numbers("VWX" if fields["V"] else "STU", "terms")
    if abs(offset := int(numbers("O", "offsets")[0])) > MAX_OFFSET:
        raise InputError(f"{source.name}: the offset of {name} is past the limit of {MAX_OFFSET}")
    comments = [part.text for part in fields["C"]]
    return Entry(name, terms, offset, re.findall(r"\w+", joined("K")), fields["N"] + fields["F"], comments)
