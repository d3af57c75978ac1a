"""The main command: solve a text, and stream the terms."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from math import ceil, inf

from relaxed.cli.formats import FORMATS, Format, Layout
from relaxed.errors import LimitError, SeriesError
from relaxed.expressions import reading
from relaxed.power_series.functions import gen
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Element, PolynomialRing, Ring, Zmod
from relaxed.storage.jobs import stretches
from relaxed.text import triangles
from relaxed.text.places import InputError, Source
from relaxed.text.problem import Problem
from relaxed.text.reader import CHECKED, solved, wider_ring, with_parameters
from relaxed.text.solution import Solution, cause
from relaxed.text.solving import Request, solution

BATCH = 1 << 12
"""The most terms that are held as text at a time."""

MOST_CHECKED = 200
"""How many terms of a chain a = b = c are compared, at the most."""

WITH_OFFSET = ("eta", "theta2", "cubic c")
"""The functions with a factor such as q^(1/24), after which the exponents go up by 1."""

FEW = 100
"""So many terms take no time over the rationals."""


def note(message: str) -> None:
    print(f"relaxed: {message}", file=sys.stderr)


def attempts(problem: Problem, options: Namespace) -> list[Callable[[], Solution]]:
    """The fastest ring first, then one that can divide by a parameter, or by a factor of the modulus."""
    shown = None if options.show is None else Source(options.show, "--show")
    entries = None
    if options.entries is not None:
        from relaxed.cli.folders import Folder  # noqa: PLC0415

        entries = Folder(options.entries, options.encoding)
    request = Request(shown, options.egf, options.starts, entries)
    rationals = with_parameters(QQ, problem)
    if options.mod is None:
        if _is_flat(problem, options):
            return [partial(solved, problem, QQ, request._replace(is_array=True))]
        rings = [rationals, *([wider_ring(problem)] if problem.parameters else [])]
        return [partial(solution, problem, ring, request) for ring in rings]
    ring = with_parameters(Zmod(options.mod), problem)

    def modular() -> Solution:
        found = solution(problem, ring, request)
        if found.radicands:
            exact = found
            with suppress(SeriesError):  # It may have a meaning only modulo this number.
                exact = solution(problem, rationals, request)
            _check_roots(exact, ring)
        return found

    def reduced() -> Solution:
        found = solution(problem, rationals, request)
        found.series = found.series.change_ring(ring)
        return found

    return [modular, reduced]


def _is_flat(problem: Problem, options: Namespace) -> bool:
    """Whether the rows of a triangle are printed one after another, as the OEIS has them."""
    is_announced = problem.line.is_labelled or problem.line.is_triangle
    is_of_numbers = options.format in ("list", "bfile", "csv", "json")
    return is_announced and is_of_numbers and len(problem.parameters) == len(problem.roles.marks) == 1


def _check_roots(exact: Solution, ring: Ring) -> None:
    """Refuse a root that is not the residue of the rational one: modulo 5, sqrt(9 + x) would start with 2."""
    for f, degree, place in exact.radicands:
        is_alike = True
        with suppress(SeriesError, TypeError):
            if f.ring != ring and (order := f.valuation()) != inf:
                is_alike = ring(f.ring.root(f[order], degree)) == ring.root(ring(f[order]), degree)
        if not is_alike:
            raise InputError(
                f"modulo {ring.characteristic} this root is ambiguous; take out its first coefficient, "
                "as in 3*sqrt(1 + x/9)",
                place,
            )


def expand(problem: Problem, options: Namespace) -> None:
    *earlier, last = attempts(problem, options)
    output = _Output(problem, options)
    try:
        for attempt in earlier:
            try:
                return output.show(attempt())
            except SeriesError as error:
                if isinstance(cause(error), LimitError | InputError):
                    raise
                if options.mod is not None and output.format and output.format.count > FEW:
                    note("a division fails modulo this number; going on over the rationals, which is slower")
        return output.show(last())
    except (SeriesError, KeyboardInterrupt):
        output.break_off()
        raise


class _Output:
    """Writes the terms of a series. If that fails, another with the same first terms can take over."""

    def __init__(self, problem: Problem, options: Namespace) -> None:
        self.problem, self.options = problem, options
        self.variable = problem.roles.variable
        self.said: set[str] = set()
        self.format: Format | None = None
        self.read: Callable[[int, int], Sequence[Element]] | None = None
        self.owns_checkpoint = False
        self.progress = not options.quiet and sys.stderr is not None and sys.stderr.isatty()
        self.ends_line = True
        self.held: list[str] = []

    def tell(self, remarks: Iterable[str]) -> None:
        for remark in remarks:
            if remark not in self.said:
                self.said.add(remark)
                note(remark)

    def show(self, found: Solution) -> None:
        options, f = self.options, found.series
        found.check(CHECKED if options.terms is None else min(options.terms, CHECKED))
        if _is_flat(self.problem, options) and isinstance(f.ring, PolynomialRing):
            shape = triangles.shape(f)
            found.notes[f"the terms are the rows of a triangle, {shape}; --format triangle parts them"] = None
            f = triangles.flattened(f, shape)
        if options.term is not None:
            term = self._texts(f.ring, [f[options.term]])[0]
            self.tell(found.notes)
            return print(term)
        if options.checkpoint is not None:
            from relaxed.storage.identity import OtherSeriesError, resumed  # noqa: PLC0415

            try:
                f = resumed(found.named(f), options.checkpoint)
            except OtherSeriesError:
                if not self.owns_checkpoint:
                    raise
            self.owns_checkpoint = True
        layout, read = self._grid(f)
        bound = None if options.terms is None else layout.exponent(options.terms)
        job = stretches(f, bound, self.progress, options.checkpoint, options.interval, is_watched=True)
        with closing(job):
            output = self._take_over(layout, read)
            for reached in job:
                found.check(min(ceil(reached), MOST_CHECKED))
                self.tell(found.notes)
                self._write(output, f.ring, read, layout.count(reached))
        self._print(output.close())

    def _grid(self, f: Series) -> tuple[Layout, Callable[[int, int], Sequence[Element]]]:
        """The terms run from x^0, or from a pole, in steps that take in every exponent."""
        form = reading.form_of(f._node)
        is_endless = self.options.terms is None
        if form.ram > 1 and self.problem.calls(*WITH_OFFSET):
            moved = f * gen(f.ring, self.variable) ** -form.order
            if reading.form_of(moved._node).ram == 1:
                layout = Layout(self.variable, form.shift, form.ram, self.options.egf, is_endless, form.ram)
                return layout, lambda start, stop: moved[start:stop]
        ram, pole = form.ram, reading.first_exponent(f._node, form.count(0)) if form.shift < 0 else None
        first = int(min(pole or 0, 0) * ram)
        spread = f if ram == 1 else f(gen(f.ring) ** ram)
        layout = Layout(self.variable, first, ram, self.options.egf, is_endless)
        return layout, lambda start, stop: spread[first + start : first + stop]

    def _take_over(self, layout: Layout, read: Callable[[int, int], Sequence[Element]]) -> Format:
        if self.format and self.read and (count := self.format.count):
            if layout != self.format.layout or read(0, count) != self.read(0, count):
                raise InputError(f"term {count} needs a division that fails modulo {self.options.mod}")
        else:
            self.format = FORMATS[self.options.format](layout)
            if self.options.format == "list" and (layout.first, layout.ram) != (0, 1):
                note(f"the exponents start at {layout.exponent(0)} and go up by {layout.step}")
        self.read = read
        return self.format

    def _write(
        self, output: Format, ring: Ring, read: Callable[[int, int], Sequence[Element]], stop: int
    ) -> None:
        for start in range(output.count, stop, BATCH):
            terms = read(start, min(start + BATCH, stop))
            self._print(output.write(self._texts(ring, terms)))

    def _texts(self, ring: Ring, terms: Sequence[Element]) -> list[str]:
        if self.options.format == "triangle":
            return [", ".join(map(str, triangles.row(ring, term))) for term in terms]
        return list(map(str if ring.word_modulus else ring.format, terms))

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
