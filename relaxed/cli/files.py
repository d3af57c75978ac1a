"""Reading a user's file, however it was saved."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Sequence

from relaxed.text.places import InputError, Source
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
