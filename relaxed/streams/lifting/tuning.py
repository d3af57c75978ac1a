"""The cutoffs of lifting. None of them changes a result; tests lower them to reach every path."""

from __future__ import annotations

from dataclasses import dataclass

from relaxed.rings import Ring

_DEARER = 4
"""The terms of a ring with generators cost far more, so its counts of terms are this many times as small."""


@dataclass
class Tuning:
    shortest: int = 96
    """Up to this many terms, the direct path always runs."""

    sample: int = 48
    """How many terms are found directly, to see how fast they grow and whether they are integers."""

    eagerness: float = 1
    """A lift may cost this many times as much as the direct path."""

    picks: float = 2.5
    """Lifting every term is taken to cost this many times as much as lifting one."""

    levels: tuple[int, int, int] = (16, 8, 1024)
    """The smallest block of an online product, the ratio between levels, and the largest block."""

    chunk: int = 96
    widening: int = 8
    """How many numbers are remaindered together; and up to how many times as many, if they are short."""

    leaf: int = 64
    longest: int = 2048
    """The most batches of primes in a leaf of the tree that remainders long numbers, and without that tree."""

    shortest_share: float = 1e6
    longest_share: float = 4e7
    """The nanoseconds of work that are worth a thread, and that a thread may go on with after Ctrl-C."""

    patience: float = 1e9
    """The nanoseconds, beyond a task's own time, that an executor may go without finishing one."""

    def sample_of(self, ring: Ring) -> int:
        return self.sample // _DEARER + 1 if ring.gens else self.sample

    def shortest_of(self, ring: Ring) -> int:
        return self.shortest // _DEARER if ring.gens else self.shortest


TUNING = Tuning()
