"""The main command: solve a text, and stream the terms."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from math import ceil, inf

from relaxed.cli.formats import FORMATS, Format, Layout
from relaxed.errors import LimitError, SeriesError
from relaxed.expressions import forms, reading
from relaxed.power_series.functions import gen, laplace
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Element, FractionField, PolynomialRing, Ring, Zmod
from relaxed.storage.jobs import OtherSeriesError, resumed, stretches
from relaxed.text.choices import other_solutions
from relaxed.text.places import InputError, Source
from relaxed.text.problem import Problem

BATCH = 1 << 12
"""The most terms that are held as text at a time."""

FEW = 100
"""So many terms take no time over the rationals."""


def note(message: str) -> None:
    print(f"relaxed: {message}", file=sys.stderr)


def _attempts(problem: Problem, options: Namespace) -> list[Callable[[], Series]]:
    """The fastest ring first, then one that can divide by a parameter, or by a factor of the modulus."""

    def with_parameters(base: Ring) -> Ring:
        return PolynomialRing(base, problem.parameters) if problem.parameters else base

    def solution(ring: Ring) -> Series:
        shown = None if options.show is None else Source(options.show, "--show")
        f = problem.solution(ring, shown, options.egf)
        if ring.characteristic and problem.radicands:
            with suppress(SeriesError, InputError):  # It may have a meaning only modulo this number.
                problem.solution(with_parameters(QQ), shown, options.egf)
            _check_roots(problem, ring)
        return laplace(f) if options.egf else f

    ring = with_parameters(QQ if options.mod is None else Zmod(options.mod))
    attempts: list[Callable[[], Series]] = [partial(solution, ring)]
    if options.mod is not None:
        attempts.append(lambda: solution(with_parameters(QQ)).change_ring(ring))
    elif problem.parameters:
        attempts.append(partial(solution, FractionField(QQ, problem.parameters)))
    return attempts


def _check_roots(problem: Problem, ring: Ring) -> None:
    """Refuse a root that is not the residue of the rational one: modulo 5, sqrt(9 + x) would start with 2."""
    for f, degree, place in problem.radicands:
        with suppress(SeriesError):
            if f.ring != ring and (order := f.valuation()) != inf:
                lead = f[order]
                if ring(f.ring.root(lead, degree)) != ring.root(ring(lead), degree):
                    raise InputError(
                        f"modulo {ring.characteristic} this root is ambiguous; take out its first coefficient, "
                        "as in 3*sqrt(1 + x/9)",
                        place,
                    )


def expand(problem: Problem, options: Namespace) -> None:
    *earlier, last = _attempts(problem, options)
    output = _Output(problem.roles.variable, options)
    try:
        for attempt in earlier:
            try:
                return output.show(attempt())
            except (SeriesError, InputError) as error:
                cause = error if isinstance(error, SeriesError) else error.__cause__
                if isinstance(cause, LimitError) or not isinstance(cause, SeriesError):
                    raise
                if options.mod is not None and output.format and output.format.count > FEW:
                    note("a division fails modulo this number; going on over the rationals, which is slower")
        return output.show(last())
    except (SeriesError, InputError, KeyboardInterrupt):
        output.break_off()
        raise


class _Output:
    """Writes the terms of a series. If that fails, another with the same first terms can take over."""

    def __init__(self, variable: str, options: Namespace) -> None:
        self.variable, self.options = variable, options
        self.format: Format | None = None
        self.read: Callable[[int, int], Sequence[Element]] | None = None
        self.owns_checkpoint = False
        self.progress = not options.quiet and sys.stderr is not None and sys.stderr.isatty()
        self.ends_line = True
        self.held: list[str] = []

    def show(self, f: Series) -> None:
        options = self.options
        if options.checkpoint is not None:
            try:
                f = resumed(f, options.checkpoint)
            except OtherSeriesError:
                if not self.owns_checkpoint:
                    raise
            self.owns_checkpoint = True
        layout, read = self._grid(f)
        bound = None if options.terms is None else layout.exponent(options.terms)
        job = stretches(f, bound, self.progress, options.checkpoint, options.interval)
        with closing(job):
            output = self._take_over(layout, read)
            for number, reached in enumerate(job):
                for message in () if number else other_solutions(f, self.variable):
                    note(message)
                self._write(output, f.ring, read, ceil(reached * layout.ram) - layout.first)
        self._print(output.close())

    def _grid(self, f: Series) -> tuple[Layout, Callable[[int, int], Sequence[Element]]]:
        """The terms run from x^0, or from a pole, in steps that take in every exponent."""
        form = reading.form_of(f._node)
        ram, pole = form.ram, reading.first_exponent(f._node, form.count(0)) if form.shift < 0 else None
        first = int(min(pole or 0, 0) * ram)
        spread = f if ram == 1 else f(gen(f.ring) ** ram)
        layout = Layout(self.variable, first, ram, self.options.egf, self.options.terms is None)
        return layout, lambda start, stop: spread[first + start : first + stop]

    def _take_over(self, layout: Layout, read: Callable[[int, int], Sequence[Element]]) -> Format:
        if self.format and self.read and (count := self.format.count):
            if layout != self.format.layout or read(0, count) != self.read(0, count):
                raise InputError(f"term {count} needs a division that fails modulo {self.options.mod}")
        else:
            self.format = FORMATS[self.options.format](layout)
            if self.options.format == "list" and (layout.first, layout.ram) != (0, 1):
                step = forms.exponent(1, layout.ram)
                note(f"the exponents start at {layout.exponent(0)} and go up by {step}")
        self.read = read
        return self.format

    def _write(
        self, output: Format, ring: Ring, read: Callable[[int, int], Sequence[Element]], stop: int
    ) -> None:
        for start in range(output.count, stop, BATCH):
            terms = read(start, min(start + BATCH, stop))
            self._print(output.write(list(map(str if ring.word_modulus else ring.format, terms))))

    def _print(self, text: str) -> None:
        """A progress bar on the same terminal would overwrite an unfinished line, so that is held back."""
        self.ends_line = text.endswith("\n") if text else self.ends_line
        self.held.append(text)
        if self.ends_line or not (self.progress and sys.stdout.isatty()):
            print("".join(self.held), end="", flush=True)
            self.held.clear()

    def break_off(self) -> None:
        """End the line, so that an error starts on its own."""
        if not self.ends_line:
            self._print("\n")
