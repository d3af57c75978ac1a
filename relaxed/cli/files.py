"""Reading a user's files of equations and of terms, however they were saved."""

from __future__ import annotations

import codecs
import os
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from gmpy2 import mpq, mpz

from relaxed.text.entries import Entry, read_entries
from relaxed.text.places import InputError, Place, Source
from relaxed.text.syntax.vocabulary import RESERVED, known_word

MAX_FILE = 1 << 28
"""The most bytes that are read from a file."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = "cp1252"
_STRAY = re.compile("[\udc80-\udcff]")
_COLOUR = re.compile("\x1b\\[[0-9;]*[mK]")
_STANDARD_INPUT = 0
_ENDINGS = (".seq", ".txt", "")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    return "utf-8"


def read_text(path: str, encoding: str | None = None) -> Source:
    """A file, or standard input for "-". Bytes that are not Unicode are read as Windows-1252."""
    name = "standard input" if path == "-" else path
    with open(_STANDARD_INPUT if path == "-" else path, "rb", closefd=path != "-") as file:
        data = file.read(MAX_FILE + 1)
    if len(data) > MAX_FILE:
        raise InputError(f"{name} is longer than the limit of {MAX_FILE >> 20} MiB")
    try:
        text = data.decode(encoding or _encoding(data))
    except LookupError:
        raise InputError(f"{encoding} is no known encoding") from None
    except UnicodeError:
        if encoding or _encoding(data) != "utf-8":
            raise InputError(f"{name} is not text in {encoding or _encoding(data)}; see --encoding") from None
        text = _STRAY.sub(
            lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(_LEGACY, "replace"),
            data.decode(errors="surrogateescape"),
        )
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    text = unicodedata.normalize("NFC", _COLOUR.sub("", text).replace("\ufeff", "").rstrip("\x1a"))
    return Source("\n".join(text.splitlines()) + "\n", name)


class Folder:
    """The entries of the OEIS in a folder, by number: in A000108.seq or .txt, there or in A000/ or seq/A000/."""

    def __init__(self, path: str | None, encoding: str | None = None, known: Sequence[Entry] = ()) -> None:
        if path is not None and not os.path.isdir(path):
            raise InputError(f"--entries takes a folder, and {path} is none")
        self.path, self.encoding = path, encoding
        self.entries = {entry.name: entry for entry in known}

    def __call__(self, name: str) -> Entry:
        if name not in self.entries:
            if self.path is None:
                raise InputError(
                    f"the terms of {name} are not known; give a folder of entries with --entries"
                )
            for folder, stem, ending in product(
                ("", name[:4], f"seq/{name[:4]}"), (name, name.lower()), _ENDINGS
            ):
                if os.path.isfile(path := os.path.join(self.path, folder, stem + ending)):
                    self.entries[name] = next(read_entries(read_text(path, self.encoding)))
                    break
            else:
                raise InputError(f"{self.path} has no file {name}.seq or {name}.txt")
        return self.entries[name]


def without_title(source: Source, declared: Sequence[str]) -> Source:
    """Blank the first lines that have no equals sign and hold a word which no equation uses."""
    lines = re.sub(r"(?m)^(?:[-=]{3,}|```.*)$", "", source.text).split("\n")
    first = next((n for n, line in enumerate(lines) if "=" in line.partition("#")[0]), None)
    if first is None:
        first = max((n for n, line in enumerate(lines) if line.partition("#")[0].strip()), default=0)
    body = " ".join([*declared, *(line.partition("#")[0] for line in lines[first:])])
    for n, line in enumerate(lines[:first]):
        words = re.findall(r"[^\W\d_]\w{2,}", line)
        is_formula = re.search(r"[+*^]|\w\(", line) and not re.search(r"[^\W\d]{3} [^\W\d]{2}", line)
        goes_on = lines[n + 1].lstrip().startswith(("+", "*", "/", "- ")) and "=" not in lines[n + 1]
        is_foreign = any(
            word.lower() not in RESERVED and not known_word(word) and word not in body for word in words
        )
        if is_foreign and not (is_formula or goes_on):
            from relaxed.text.words.sentences import leads_in  # noqa: PLC0415

            lines[n] = line if leads_in(line) else ""
    return source._replace(text="\n".join(lines))


_NUMBER = re.compile(r"([-+−–]?)([0-9]+)(?:/(0*[1-9][0-9]*)|\.(?!000$)0*)?")
_NUMBER_LIKE = re.compile(r"(?i)\W*[0-9][^a-df-z]*|[(\[{]|-?(nan|inf(inity)?)|#?n/a|#.*")
"""A field that was meant for a term."""

_FIELD = re.compile(r"""[^\s,;|"'\u200b]+""")
_CONTENT = re.compile(r"(?m)^(?!```)(?:[^#\n]|#(?=N/A|[A-Z/0]+[!?]))+")
"""A line up to its comment. A spreadsheet's errors, such as #REF!, are no comments."""

_ENDING = ".…)]}"
"""What may follow the last term."""

_Row = list[Place]


def _rows(source: Source) -> tuple[_Row, list[_Row]]:
    """The fields of the last line of the title, and of each line after it that has any."""
    title: _Row = []
    rows: list[_Row] = []
    for line in _CONTENT.finditer(source.text):
        fields = [Place(source, *match.span()) for match in _FIELD.finditer(source.text, *line.span())]
        if fields and (rows or not _is_title(fields)):
            rows.append(fields)
        elif fields:
            title = fields
    while rows and not rows[-1][-1].text.strip(_ENDING):
        rows[-1].pop()
        if not rows[-1]:
            rows.pop()
    # Brackets may hold the whole list. Around one number they might be an accountant's minus sign.
    if rows and rows[0][0].text[0] in "([{":
        rows[0][0] = rows[0][0]._replace(start=rows[0][0].start + 1)
    if rows and (last := rows[-1][-1]).text[:1] != "(":
        rows[-1][-1] = last._replace(stop=last.start + len(last.text.rstrip(_ENDING)))
    return title, [kept for row in rows if (kept := [field for field in row if field.text])]


def _is_title(fields: _Row) -> bool:
    """A line that is mostly numbers is data with a mistake in it, and must not be dropped."""
    is_number = [bool(_NUMBER_LIKE.fullmatch(field.text)) for field in fields]
    return 2 * sum(is_number) + is_number[0] <= len(fields)


def _number(field: Place) -> Any:
    if not (
        match := _NUMBER.fullmatch(
            unicodedata.normalize("NFKC", field.text) if field.text.isdecimal() else field.text
        )
    ):
        raise InputError("a term is an integer or a fraction such as -3/4, written out in full", field)
    value = mpq(mpz(match[2], 10), mpz(match[3] or "1", 10))
    return value if match[1] in ("", "+") else -value


def read_terms(source: Source) -> tuple[int, list[Any]]:
    """The first index and the terms: of a b-file if the lines are numbered or are pairs, else of a list."""
    title, rows = _rows(source)
    if not rows:
        raise InputError(f"{source.name} holds no terms")
    starts = [row[0].text for row in rows]
    is_numbered = min(map(len, rows)) > 1 and any(
        starts == [str(n + k) for n in range(len(rows))] for k in (0, 1)
    )
    if len(rows) == 1 or not (
        2 * sum(len(row) == 2 for row in rows) > len(rows) or (is_numbered and len(rows) > 2)
    ):
        fields = [field for row in rows for field in row]
        _check_grouping(fields)
        ends = [bool(_NUMBER.fullmatch(field.text.lstrip("([{"))) for field in title[-2:]]
        if ends and ends[-1] and (ends[0] or re.match(r",[ \t]*\n", source.text[title[-1].stop :])):
            raise _doubtful(title)
        return 0, [_number(field) for field in fields]
    first = _number(rows[0][0])
    if first > 0 and title and _NUMBER.fullmatch(title[-1].text) and len(title) <= 3:
        raise _doubtful(title)
    for n, row in enumerate(rows):
        if len(row) != 2:
            raise InputError(
                "a line of a b-file holds just an index and a term, with no separator inside",
                row[0].to(row[-1]),
            )
        if (index := _number(row[0])) != first + n or index.denominator != 1:
            raise InputError(
                f"the index should be {mpz(first) + n}: it comes first on a line, with no gaps or repeats",
                row[0],
            )
    return int(first), [_number(row[1]) for row in rows]


def _doubtful(title: _Row) -> InputError:
    return InputError(
        "this could be a title or a faulty term; mend it, or start it with #", title[0].to(title[-1])
    )


def _check_grouping(fields: _Row) -> None:
    """Refuse 1,430 in a list whose terms are otherwise parted by blanks."""
    gaps = [a.source.text[a.stop : b.start] for a, b in pairwise(fields)]
    is_mixed = any(gap != "," and not ("," in gap and "\n" in gap) for gap in gaps)
    for gap, a, b in zip(gaps, fields, fields[1:], strict=False):
        if (
            len(b.text) == 3
            and (gap in ("\u00a0", "\u202f", "'") or (gap == "," and is_mixed))
            and len(a.text) <= 4
        ):
            raise InputError(
                "this could be one number or two; write numbers with no separator inside", a.to(b)
            )
