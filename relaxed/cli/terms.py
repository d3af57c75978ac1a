"""The terms in a b-file or a list."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise
from typing import Any

from gmpy2 import mpq, mpz

from relaxed.text.places import InputError, Place, Source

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
