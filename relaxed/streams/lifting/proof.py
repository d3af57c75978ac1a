"""One lift: bounds on the terms, then their images in each lane, then the terms.

Every step's residues are the images of its true rational terms, since no prime divides a divisor. So an
integer is known once the product of the primes passes its bound. There are two ways to have integers.

- With fractions, the root is multiplied by denominators that hold by the same rules as the terms do.
- With integer data, only a division can leave ZZ. At the first that does, S / d with S an integer and
  |S / d| < 2^b, a remainder r with |r| < 2^b would give r d = S, as both are below half of a modulus that
  passes 2^(b+1) |d|. So if every remainder of every division keeps within its bound, all terms are integers.

What a division by a monomial or a binomial leaves over is no larger than its dividend. The kernel finds it to
be 0 modulo primes whose product passes that size, so it is 0.
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice, repeat
from math import ceil, log2, prod
from typing import Any

from gmpy2 import mpz

from relaxed.kernel.lifting import BATCH, Graph, Kind, Levels, coprime_fraction
from relaxed.rings import ZZ, Element
from relaxed.rings.lanes import Block
from relaxed.streams.lifting import costs
from relaxed.streams.lifting.denominators import Denominators, find_denominators, prime_factors
from relaxed.streams.lifting.job import Job
from relaxed.streams.lifting.primes import has_roots, lucky_primes, supply
from relaxed.streams.lifting.remaindering import Output, Remaindering
from relaxed.streams.lifting.rules import NoProofError
from relaxed.streams.lifting.translation import Translation
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning.direct import Growth

_Run = tuple[int, Sequence[int], Sequence[Any]]
"""A step, some of its indices, and the scalars in their slots."""


class Lift:
    """The plan for the same terms of each wanted stream. Making it finds the bounds, and `run` does the rest."""

    def __init__(self, translation: Translation, indices: Sequence[int]) -> None:
        self.translation, self.indices = translation, indices
        self.rules, self.layout, self.roots = translation.rules, translation.layout, translation.roots

    def estimate(self) -> costs.Estimate:
        raise NotImplementedError

    def run(self) -> list[list[Element]] | None:
        """The terms of each; or None if they are not all integers, as they were taken to be."""
        raise NotImplementedError

    def _close(self) -> None:
        """No rule is added from here on."""
        self.graph = Graph(self.rules, self.layout.width)
        if (shapes := self.graph.shapes() if self.layout.width else []) is None:
            raise NoProofError
        self.shapes = shapes
        self.points = max((points for _, points in self.shapes), default=0)

    def _order(self, levels: Levels) -> int:
        """That of the roots of unity that each prime must have."""
        return 1 << (max(2 * levels[-1], self.points and max(self.points, BATCH)) - 1).bit_length()

    def _slots(self, step: int, indices: Sequence[int]) -> list[int]:
        if not self.layout.width:
            return [1] * len(indices)
        return [prod(map(len, box)) for box in self.graph.boxes(step, indices)]

    def _terms(self, found: Iterable[_Run]) -> list[list[Element]]:
        """The wanted terms of each stream, from runs of its roots."""
        rank = self.layout.rank
        owners = {step: i // rank for i, step in enumerate(self.roots)}
        runs: list[list[_Run]] = [[] for _ in self.roots[::rank]]
        for run in found:
            runs[owners[run[0]]].append(run)
        return [self._joined(self.roots[i * rank : (i + 1) * rank], own) for i, own in enumerate(runs)]

    def _joined(self, roots: Sequence[int], runs: Iterable[_Run]) -> list[Element]:
        layout, terms, blocks = self.layout, dict[int, Element](), defaultdict[int, list[Block]](list)
        for step, indices, scalars in runs:
            if not layout.layers:
                terms.update(zip(indices, scalars, strict=True))
                continue
            boxes = self.graph.boxes(step, indices) if layout.width else repeat((), len(indices))
            position, start = roots.index(step), 0
            for n, box in zip(indices, boxes, strict=True):
                blocks[n].append((position, box, scalars[start : (start := start + prod(map(len, box)))]))
        terms.update((n, layout.join(blocks.pop(n))) for n in self.indices if n in blocks)
        return list(map(terms.get, self.indices, repeat(layout.ring.zero)))


class WordLift(Lift):
    """Over a ring built on the integers modulo a word. Only its products need other primes."""

    def __init__(self, translation: Translation, indices: Sequence[int]) -> None:
        super().__init__(translation, indices)
        self._close()
        modulus, length = self.layout.modulus, max(rule.length for rule in self.rules)
        self.levels = TUNING.levels
        self.primes = [modulus]
        if not has_roots(self.layout.ground, self._order(self.levels)):
            if any(rule.kind == Kind.COMPOSE for rule in self.rules):
                raise NoProofError
            bound, self.primes = length * max(self.points, 1) * (modulus - 1) ** 2, []
            for p in islice(lucky_primes(self._order(self.levels), ()), BATCH):
                if prod(self.primes) <= bound:
                    self.primes.append(p)
            if prod(self.primes) <= bound:
                raise NoProofError

    def estimate(self) -> costs.Estimate:
        slots = sum(sum(self._slots(step, self.indices)) for step in self.roots)
        return costs.words(self.rules, self.shapes, self.levels, len(self.primes), len(self.indices), slots)

    def run(self) -> list[list[Element]]:
        wanted = [(step, self.indices) for step in self.roots]
        words = self.graph.words(self.levels, self.primes, wanted, self.layout.modulus)
        if words is None:
            raise NoProofError
        return self._terms((step, self.indices, own) for step, own in zip(self.roots, words, strict=True))


class PrimeLift(Lift):
    """Over a ring built on ZZ or QQ."""

    def __init__(self, translation: Translation, indices: Sequence[int], is_integral: bool) -> None:
        super().__init__(translation, indices)
        rules, length = self.rules, indices[-1] + 1
        self.divisors = rules.divisors()
        dividends = [
            r.edges[0][0] for r in rules if r.kind == Kind.DIVIDE or (r.kind == Kind.SELECT and r.parameter)
        ]
        self.denominators, self.checks, excess = None, dict[int, int](), 0.0
        """`checks` holds the divisions that may not be exact, each with its first new term."""
        if is_integral:
            # Over QQ a theorem's premise may fail out of sight, as when the slope of a fraction is an integer.
            self.checks = {
                step: known
                for stream, step, known in translation.divisions
                if not (self.layout.ground is ZZ and getattr(stream, "is_integral", False))
            }
        else:
            self.denominators, *others = self._find_denominators(
                [rules.total(length, self.roots), *dividends]
            )
            excess = max((sum(map(log2, other.factors)) for other in others if other), default=0)
        if self.denominators:
            scale = rules.running(self.denominators.factors, length)
            self.roots = [rules.binary(Kind.TERMWISE, length, step, scale) for step in self.roots]
        self._close()
        self.remaindering = self._plan(dividends, ceil(excess))
        self.levels = self._levels()

    def _find_denominators(self, steps: Sequence[int]) -> list[Denominators | None]:
        """None where there are none."""
        rules, primes = self.rules, prime_factors(self.divisors)
        if primes is None or (cost := costs.poles(rules, len(primes))) * len(steps) > rules.budget:
            raise NoProofError
        graph = Graph(rules, self.layout.width)
        found = [find_denominators(graph, step, rules[step].length, primes, cost) for step in steps]
        if None in found:
            raise NoProofError
        return [own if own and any(factor > 1 for factor in own.factors) else None for own in found]

    def _plan(self, dividends: Sequence[int], excess: int) -> Remaindering:
        """If a root is a division to check, all its new terms are found anyway."""
        wanted: dict[int, tuple[Sequence[int], int]] = dict.fromkeys(self.roots, (self.indices, 0))
        for step, first in self.checks.items():
            rule = self.rules[step]
            wanted[step] = range(first, rule.length), max(map(abs, rule.table)).bit_length()
        bounds = self.graph.sizes([*wanted, *dividends])
        if bounds is None:
            raise NoProofError
        outputs = []
        for (step, (indices, margin)), sizes in zip(wanted.items(), bounds, strict=False):
            live = {
                n: slots
                for n, slots in zip(indices, self._slots(step, indices), strict=True)
                if slots and sizes[n]
            }
            outputs.append(Output(step, list(live), list(live.values()), sizes, margin))
        return Remaindering(outputs, max((max(sizes) + excess for sizes in bounds[len(wanted) :]), default=0))

    def _levels(self) -> Levels:
        """Smaller blocks need fewer roots of unity, which more primes have."""
        smallest, ratio, largest = TUNING.levels
        while supply(2 * largest) < self.remaindering.bits and largest > smallest:
            largest = max(largest // ratio, smallest)
        return smallest, ratio, largest

    def estimate(self) -> costs.Estimate:
        plan = self.remaindering
        residues = costs.residues(self.rules, self.shapes, self.levels, plan.bits)
        time = costs.remainders(
            [(len(chunk.rows), chunk.bits) for chunk in plan.chunks], bool(self.denominators)
        )
        if self.layout.layers:
            time += costs.joining(len(self.indices), sum(len(chunk.rows) for chunk in plan.chunks))
        elif self.denominators:
            bits = list(accumulate(map(log2, self.denominators.factors)))
            lasts = [
                (len(chunk.rows), plan.outputs[chunk.output].indices[chunk.terms.stop - 1])
                for chunk in plan.chunks
            ]
            growth = Growth.of(self.translation.survey.root, lambda c: c.denominator.bit_length())
            time += costs.cancelling([(count, bits[n] - growth.at(n)) for count, n in lasts])
        return costs.Estimate(residues, time, costs.workspace(self.rules, self.shapes), 2 * plan.kept_bytes())

    def run(self) -> list[list[Element]] | None:
        plan = self.remaindering
        primes = plan.primes_from(lucky_primes(self._order(self.levels), self.divisors))
        wanted = [(output.step, array("Q", output.indices)) for output in plan.outputs]
        job = Job(self.rules, self.layout.width, self.levels, primes, wanted, self.denominators)
        job.graph = self.graph
        found, one, roots = [], mpz(1), set(self.roots)
        for chunk, numbers in zip(plan.chunks, plan.run(job, self.estimate()), strict=True):
            step, indices, _, sizes, _ = plan.outputs[chunk.output]
            if step in self.checks and any(
                r.bit_length() > sizes[n] for n, r in zip(plan.indices(chunk), numbers, strict=True)
            ):
                return None
            if step in roots:
                is_done = self.denominators or self.layout.ground is ZZ
                found.append(
                    (
                        step,
                        indices[chunk.terms],
                        numbers if is_done else list(map(coprime_fraction, numbers, repeat(one))),
                    )
                )
        return self._terms(found)
