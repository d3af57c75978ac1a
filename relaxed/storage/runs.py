"""Runs of known terms, as the lines of a file."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from gmpy2 import mpq, mpz

from relaxed import kernel
from relaxed.expressions import forms
from relaxed.expressions.resuming import Known
from relaxed.kernel.lifting import coprime_fraction
from relaxed.rings import QQ, Element, Ring
from relaxed.storage.fields import (
    EXPONENT,
    NATURAL,
    POSITIVE,
    RUN,
    expect,
    is_numeric,
    list_of,
    little_endian,
)

RUN_TERMS, RUN_WORDS = 1 << 12, 1 << 18
"""How many terms go on one line, which is all that is held twice at a time; and how many raw words."""


def lines(ring: Ring, known: Known, is_raw: bool) -> Iterator[dict[str, Any]]:
    """With `is_raw`, numbers are attached as bytes, which is several times faster than any text."""
    shift, ram, terms = known
    step = RUN_WORDS if is_raw and ring.word_modulus else RUN_TERMS
    for done in range(0, len(terms), step):
        run = terms[done : done + step]
        yield {
            "start": EXPONENT.write(QQ, forms.exponent(shift + done, ram)),
            "step": EXPONENT.write(QQ, forms.exponent(1, ram)),
            **(_packed(ring, run) if is_raw and is_numeric(ring) else {"terms": RUN.write(ring, run)}),
        }


def extended(ring: Ring, known: Known | None, line: Any) -> Known:
    """Some known terms, and then those on a line."""
    start, step = EXPONENT.read(QQ, line["start"]), POSITIVE.read(QQ, line["step"])
    first = start * step.denominator
    expect(step.numerator == first.denominator == 1, "a step 1/r, and a start that is a multiple of it")
    run: Any = _unpacked(ring, line) if "bytes" in line else RUN.read(ring, line["terms"])
    if known is None:
        return int(first), step.denominator, run
    shift, ram, terms = known
    expect((first, step.denominator) == (shift + len(terms), ram), "consecutive terms")
    terms.extend(run)  # type: ignore[attr-defined]
    return known


def end(ring: Ring, line: Any) -> tuple[int, int]:
    """The position at which the terms on a line of a checkpoint end, and their ramification."""
    ram = POSITIVE.read(QQ, line["step"]).denominator
    if "sizes" in line:
        count = len(line["sizes"]) // (2 if ring is QQ else 1)
    else:
        count = line["bytes"].size // 8 if "bytes" in line else len(line["terms"])
    return int(EXPONENT.read(QQ, line["start"]) * ram) + count, ram


def _packed(ring: Ring, terms: Sequence[Element]) -> dict[str, Any]:
    if ring.word_modulus:
        return {"bytes": little_endian(array("Q", terms))}
    numbers = (
        [part for c in terms for part in (c.numerator, c.denominator)] if ring is QQ else map(mpz, terms)
    )
    parts = [n.to_bytes(n.bit_length() // 8 + 1, "little", signed=True) for n in numbers]
    return {"sizes": list(map(len, parts)), "bytes": b"".join(parts)}


def _unpacked(ring: Ring, line: Any) -> Sequence[Element]:
    expect(is_numeric(ring), "raw bytes for numbers only")
    data = line["bytes"].read()
    if modulus := ring.word_modulus:
        words = little_endian(array("Q", data))
        if kernel.available:
            kernel.Terms(modulus).extend(words)  # It makes the same check, with no object for each word.
        else:
            expect(max(words, default=0) < modulus, "residues below the modulus")
        return words
    ends = [0, *accumulate(list_of(NATURAL).read(QQ, line["sizes"]))]
    expect(ends[-1] == len(data), "as many bytes as the sizes add up to")
    numbers = [mpz.from_bytes(data[a:b], "little", signed=True) for a, b in pairwise(ends)]
    if ring is QQ:
        expect(len(numbers) % 2 == 0 and min(numbers[1::2], default=1) > 0, "positive denominators")
        # They were written in lowest terms, and a gcd would cost as much as finding the term did.
        return list(map(coprime_fraction if kernel.available else mpq, numbers[::2], numbers[1::2]))
    return list(map(ring, numbers))
