"""What the tasks of one lift share, and the tasks. All of it pickles, so that they can run anywhere."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from relaxed.kernel.lifting import BATCH, ROW_BYTES, Digits, Graph, Levels, Rule, Wanted, coprime_fraction
from relaxed.streams.lifting.crt import Remainders
from relaxed.streams.lifting.denominators import Denominators

_WIDTHS = struct.Struct("<QQ")


class Rows(NamedTuple):
    """Where the residues of a run of integers are: see `Remainders`."""

    primes: int
    batches: Sequence[bytes]
    starts: Sequence[int]
    length: int
    indices: Sequence[int]
    """For fractions, the term of each row."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Only its own rows travel."""
        size, pairs = ROW_BYTES * self.length, zip(self.batches, self.starts, strict=True)
        rows = b"".join(memoryview(batch)[ROW_BYTES * start :][:size] for batch, start in pairs)
        starts = range(0, len(self.batches) * self.length, self.length)
        return Rows, (self.primes, [rows] * len(starts), starts, self.length, self.indices)


@dataclass
class Job:
    rules: Sequence[Rule]
    marks: int
    levels: Levels
    primes: Sequence[int]
    wanted: Wanted
    denominators: Denominators | None

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (list(self.rules), self.marks, self.levels, self.primes, self.wanted, self.denominators)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.rules, self.marks)

    def residues(self, batches: Sequence[int], skips: Sequence[Sequence[int]]) -> list[bytes] | None:
        """The rows of some rising batches, or None if a division by a polynomial is not exact."""
        primes = [p for batch in batches for p in self.primes[BATCH * batch : BATCH * (batch + 1)]]
        return self.graph.residues(self.levels, primes, self.wanted, skips)

    def finish(self, runs: Sequence[Rows], is_packed: bool) -> list[Any]:
        """The numbers of each run, as a list, or as plain bytes for `unpacked`."""
        return list(map(self._packed if is_packed else self._numbers, runs))

    def _remainders(self, rows: Rows) -> Remainders:
        return Remainders(self.primes[: rows.primes], rows.batches, rows.starts, rows.length)

    def _numbers(self, rows: Rows) -> list[Any]:
        if self.denominators is None:
            return self._remainders(rows).integers()
        return self.denominators.fractions(rows.indices, self._remainders(rows))

    def _packed(self, rows: Rows) -> bytes:
        remainders, bottoms = self._remainders(rows), Digits(b"", 0)
        if self.denominators is not None:
            fractions = self._numbers(rows)
            tops = Digits.of([c.numerator for c in fractions])
            bottoms = Digits.of([c.denominator for c in fractions])
        else:
            tops = Digits.of(remainders.integers()) if remainders.is_long else remainders.digits()[0]
        return b"".join((tops.data, bottoms.data, _WIDTHS.pack(tops.width, bottoms.width)))

    def fits(self, record: bytes, count: int) -> bool:
        """Whether a record has the length and the kind of so many packed numbers."""
        top, bottom = _WIDTHS.unpack(record[-_WIDTHS.size :].rjust(_WIDTHS.size, b"\0"))
        is_of_kind = top and bool(bottom) == (self.denominators is not None)
        return bool(is_of_kind) and len(record) == count * (top + bottom) + _WIDTHS.size

    @staticmethod
    def unpacked(record: bytes, count: int) -> list[Any]:
        top, bottom = _WIDTHS.unpack(record[-_WIDTHS.size :])
        tops = Digits(record[: count * top], top).integers()
        if not bottom:
            return tops
        bottoms = Digits(record[count * top : -_WIDTHS.size], bottom).integers()
        return list(map(coprime_fraction, tops, bottoms))
