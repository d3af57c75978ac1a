"""Numbers of known size from their residues: which primes each needs, and the two passes that find them."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from itertools import accumulate, chain, repeat
from math import log2
from operator import methodcaller
from typing import Any, NamedTuple

from relaxed.kernel.lifting import BATCH, ROW_BYTES
from relaxed.streams.journal import current_journal
from relaxed.streams.lifting import workers
from relaxed.streams.lifting.costs import Estimate
from relaxed.streams.lifting.job import Job, Rows
from relaxed.streams.lifting.rules import NoProofError
from relaxed.streams.lifting.tuning import TUNING

_SPARE_BITS = 3
"""Two make a modulus more than four times a bound, and one covers the rounding of a sum of logarithms."""

_ROW_BITS = 1 << 11
"""A chunk of numbers shorter than this takes more of them, so that its fixed cost does not count."""


class Output(NamedTuple):
    """Terms of a step that are not known to vanish, with |term n| < 2^sizes[n], and the slots of each."""

    step: int
    indices: list[int]
    slots: Sequence[int]
    sizes: Sequence[int]
    margin: int = 0
    """Bits of modulus that are wanted beyond the size."""


class Chunk(NamedTuple):
    """A run of an output's terms, and their rows. They are remaindered together."""

    output: int
    terms: slice
    rows: range
    bits: int


def _chunks(position: int, output: Output) -> Iterator[Chunk]:
    ends, start = [0, *accumulate(output.slots)], 0
    while start < len(output.indices):
        count = TUNING.chunk * min(max(_ROW_BITS // output.sizes[output.indices[start]], 1), TUNING.widening)
        stop = min(bisect_left(ends, ends[start] + count, start), len(output.indices))
        bits = max(map(output.sizes.__getitem__, output.indices[start:stop])) + output.margin + _SPARE_BITS
        yield Chunk(position, slice(start, stop), range(ends[start], ends[stop]), bits)
        start = stop


class Remaindering:
    """The plan for some outputs. The primes must also hold `checked_bits`, for what the kernel finds to be 0."""

    def __init__(self, outputs: Sequence[Output], checked_bits: int = 0) -> None:
        self.outputs = outputs
        self.chunks = [chunk for i, output in enumerate(outputs) for chunk in _chunks(i, output)]
        self.bits = max([checked_bits and checked_bits + _SPARE_BITS, *(chunk.bits for chunk in self.chunks)])

    def kept_bytes(self) -> int:
        """About what the residues take: the primes of a long term serve all later terms of its output too."""
        longest, total = [0] * len(self.outputs), 0
        for chunk in self.chunks:
            longest[chunk.output] = max(longest[chunk.output], chunk.bits)
            total += len(chunk.rows) * max(longest[chunk.output] // 7, ROW_BYTES)
        return total

    def primes_from(self, supply: Iterator[int]) -> Sequence[int]:
        primes, bits = array("Q"), 0.0
        while bits < self.bits:
            if not (p := next(supply, 0)):
                raise NoProofError
            primes.append(p)
            bits += log2(p)
        return primes

    def indices(self, chunk: Chunk) -> Sequence[int]:
        """For each row of a chunk, the index of its term."""
        _, indices, slots, _, _ = self.outputs[chunk.output]
        if len(chunk.rows) == chunk.terms.stop - chunk.terms.start:
            return indices[chunk.terms]
        return list(chain.from_iterable(map(repeat, indices[chunk.terms], slots[chunk.terms])))

    def run(self, job: Job, estimate: Estimate) -> list[list[Any]]:
        """The numbers of each chunk."""
        return _Passes(self, job, estimate.threads()).run(estimate)


class _Passes:
    """Batch i keeps the rows of each output from the first chunk that needs it on."""

    def __init__(self, plan: Remaindering, job: Job, threads: int) -> None:
        self.plan, self.job, self.journal = plan, job, current_journal()
        self.crew = workers.Crew(job, threads)
        self.name = _name(plan, job) if self.journal.is_kept else b""
        bits = list(accumulate(map(log2, job.primes)))
        self.counts = [min(bisect_left(bits, chunk.bits) + 1, len(bits)) for chunk in plan.chunks]
        """How many primes each chunk takes."""
        batches = range(-(-len(job.primes) // BATCH))
        ends = [(len(output.indices), sum(output.slots)) for output in plan.outputs]
        firsts, served = [list(ends) for _ in batches], [0] * len(ends)
        for chunk, count in zip(plan.chunks, self.counts, strict=True):
            for batch in batches[served[chunk.output] : -(-count // BATCH)]:
                firsts[batch][chunk.output], served[chunk.output] = (
                    (chunk.terms.start, chunk.rows.start),
                    batch + 1,
                )
        self.skips = [[terms for terms, _ in own] for own in firsts]
        lengths = [
            list(accumulate(end[1] - first[1] for end, first in zip(ends, own, strict=True)))
            for own in firsts
        ]
        self.lengths = [own[-1] if own else 0 for own in lengths]
        self.origins = [[own[i] - end[1] for own in lengths] for i, end in enumerate(ends)]
        """For each output and batch, where its first row would be."""
        self.batches: dict[int, bytes] = {}
        self.numbers: dict[int, list[Any]] = {}

    def _key(self, kind: bytes, position: int) -> bytes:
        return self.name + kind + position.to_bytes(4, "little")

    def _recall(self, kind: bytes, position: int) -> bytes | None:
        return self.journal.get(self._key(kind, position))

    def _keep(self, kind: bytes, position: int, record: bytes) -> None:
        self.journal.put(self._key(kind, position), record)

    def run(self, estimate: Estimate) -> list[list[Any]]:
        chunks = self.plan.chunks
        for i, chunk in enumerate(chunks):
            if (record := self._recall(b"n", i)) is not None and self.job.fits(record, len(chunk.rows)):
                self.numbers[i] = self.job.unpacked(record, len(chunk.rows))
        missing = [i for i in range(len(chunks)) if i not in self.numbers]
        # A chunk is kept only once every batch has passed the kernel's checks.
        count = max((self.counts[i] for i in missing), default=0) if self.numbers else len(self.job.primes)
        self._find_residues(range(-(-count // BATCH)), estimate.residues)
        self._find_numbers(missing, estimate.remainders)
        return [self.numbers[i] for i in range(len(chunks))]

    def _find_residues(self, needed: range, cost: float) -> None:
        for batch in needed:
            rows = self._recall(b"r", batch)
            if rows is not None and len(rows) == ROW_BYTES * self.lengths[batch]:
                self.batches[batch] = rows
        missing = [batch for batch in needed if batch not in self.batches]
        cost *= len(missing) / max(len(self.skips), 1)
        shares = [missing[share] for share in self.crew.shares(len(missing), cost, self.journal.is_kept)]

        def receive(position: int, found: list[bytes] | None) -> None:
            if found is None:
                raise NoProofError
            for batch, rows in zip(shares[position], found, strict=True):
                self.batches[batch] = rows
                self._keep(b"r", batch, rows)

        self.crew.run(
            [methodcaller("residues", s, [self.skips[b] for b in s]) for s in shares], cost, receive
        )

    def _find_numbers(self, missing: list[int], cost: float) -> None:
        """What leaves this process or is kept goes as bytes. Chunks grow, so they are dealt out like cards."""
        chunks, is_packed = self.plan.chunks, self.crew.is_remote or self.journal.is_kept
        count = len(self.crew.shares(len(missing), cost, self.journal.is_kept))
        shares = [missing[i::count] for i in range(count)]

        def receive(position: int, found: list[Any]) -> None:
            for i, numbers in zip(shares[position], found, strict=True):
                if is_packed:
                    self._keep(b"n", i, numbers)
                self.numbers[i] = self.job.unpacked(numbers, len(chunks[i].rows)) if is_packed else numbers

        tasks = [methodcaller("finish", list(map(self._rows, share)), is_packed) for share in shares]
        self.crew.run(tasks, cost, receive)

    def _rows(self, i: int) -> Rows:
        chunk, count = self.plan.chunks[i], self.counts[i]
        batches = [self.batches[batch] for batch in range(-(-count // BATCH))]
        starts = [origin + chunk.rows.start for origin in self.origins[chunk.output][: len(batches)]]
        return Rows(
            count, batches, starts, len(chunk.rows), self.plan.indices(chunk) if self.job.denominators else ()
        )


def _name(plan: Remaindering, job: Job) -> bytes:
    """A digest of all that the records depend on. It is of values, which a pickle's references are not."""
    digest = blake2b(digest_size=16)
    for rule in job.rules:
        digest.update(
            repr(
                (int(rule.kind), *rule[1:4], list(rule.edges), rule.parameter, list(rule.monomials))
            ).encode()
        )
        for table in (rule.table, *rule.weights):
            digest.update(" ".join(map(hex, table)).encode() + b";")
    factors = job.denominators.factors if job.denominators else ()
    digest.update(repr((job.marks, job.primes, job.wanted, plan.chunks, list(map(hex, factors)))).encode())
    return digest.digest()
