"""Whether the formulas of an entry of the OEIS give its terms."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.errors import PrecisionError, SeriesError
from relaxed.power_series.type import Series
from relaxed.rings import QQ, PolynomialRing
from relaxed.text import triangles
from relaxed.text.entries import Entry, Formula
from relaxed.text.places import Source
from relaxed.text.problem import Problem
from relaxed.text.reader import CHECKED, solved
from relaxed.text.solution import Solution, cause
from relaxed.text.solving import Request, with_constants
from relaxed.text.system import System
from relaxed.text.values.constants import MissingConstantError
from relaxed.text.values.helpers import Helper
from relaxed.text.values.numbers import rational, simplest
from relaxed.text.values.scope import World
from relaxed.text.values.transforms import OF_TERMS
from relaxed.text.words.glossary import CUBIC, RAMANUJAN
from relaxed.text.words.phrases import GF
from relaxed.text.words.sentences import read_line

AGREES, DIFFERS, UNREAD = "agrees", "differs", "not read"

SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)
STRIDES = (1, 2, 3, 4)
ENOUGH = 4
"""The fewest terms that count as agreement."""

MAX_STARTS = 4
"""How many of the entry's terms may be needed to choose a solution."""

_HEADING = re.compile(rf"(?i).*{GF}.*(?:satisfies|satisfying)[^=]*:\s*")
_ITEM = re.compile(r"\s*(?:\([0-9][\w.]*\)|\*)\s")
_ANNOUNCED = {"Ramanujan theta functions": RAMANUJAN, "Cubic AGM theta functions": CUBIC}
"""The comments by which an entry says what phi() or a() means in its formulas."""

Lookup = Callable[[str], Entry]


class Verdict(NamedTuple):
    outcome: str
    detail: str
    matched: int = 0
    """How many terms agree before the first that does not."""


def check(entry: Entry, lookup: Lookup) -> Iterator[tuple[Formula, Verdict]]:
    """Numbered lines under "G.f. A(x) satisfies:" are read with that heading."""
    aliases = {
        name: meaning
        for start, names in _ANNOUNCED.items()
        if any(comment.startswith(start) for comment in entry.comments)
        for name, meaning in names.items()
    }
    heading = ""
    for formula in entry.formulas:
        if _HEADING.fullmatch(formula.text):
            heading = formula.text.rstrip() + " "
            continue
        heading = heading if _ITEM.match(formula.text) else ""
        text = heading + (_ITEM.sub("", formula.text, 1) if heading else formula.text)
        try:
            own = {} if re.search(r"\b[af]\((?:n|u, ?v)\b", text) else aliases
            yield formula, _verdict(Problem(read_line(Source(text), own), is_of_terms=True), entry, lookup)
        except (SeriesError, MemoryError) as error:
            yield formula, Verdict(UNREAD, str(error).partition("\n")[0])


def _verdict(problem: Problem, entry: Entry, lookup: Lookup) -> Verdict:
    name = next((name for name in ("a", "T", entry.name) if name in problem.helpers), None)
    if name and not problem.line.is_labelled:
        return with_constants(partial(_by_terms, problem, problem.helpers[name], entry, lookup), QQ)
    if not problem.line.is_labelled:
        return Verdict(UNREAD, "it does not say that it is about this sequence")
    verdicts, failure = [], None
    for starts in _starts(problem, entry):
        try:
            request = Request(None, problem.line.kind == "exponential", starts, lookup, is_array=True)
            verdicts.append(_by_series(solved(problem, QQ, request), problem, entry))
        except SeriesError as error:
            failure = failure or error
        else:
            if verdicts[-1].outcome == AGREES:
                return verdicts[-1]
    if failure and not verdicts:
        raise failure
    best = max(verdicts, key=lambda verdict: verdict.matched)
    return Verdict(UNREAD, problem.line.notes[0]) if problem.line.notes and not best.matched else best


def _starts(problem: Problem, entry: Entry) -> Iterator[Sequence[Any] | None]:
    yield None
    if (
        System(problem, World(QQ, {}), None).is_open
        and not problem.parameters
        and not problem.line.operations
    ):
        for zeros in dict.fromkeys([min(max(entry.offset, 0), MAX_STARTS), 0, 1]):
            for count in range(1, MAX_STARTS + 1):
                yield [0] * zeros + entry.terms[:count]


def _by_series(found: Solution, problem: Problem, entry: Entry) -> Verdict:
    f = found.series
    if problem.roles.marks and isinstance(f.ring, PolynomialRing):
        usual = triangles.shape(f)
        shapes = [usual, *(triangles.Shape(n, k, s) for n in (0, 1) for k in (0, 1) for s in (0, -1, None))]
        readings = [
            (triangles.flattened(f, shape), 1, -entry.offset, f"by rows, {shape}") for shape in shapes
        ]
    else:
        readings = list(_readings(f, entry))
    best = Verdict(UNREAD, "too few of its terms can be computed", -1)
    for series, stride, shift, how in readings:
        try:
            verdict = _compared(series, stride, shift, entry, how)
        except SeriesError:
            if series is readings[0][0] and (stride, shift) == readings[0][1:3]:
                raise
            continue
        if verdict.outcome == AGREES:
            try:
                found.check(min(len(entry.terms), CHECKED))
            except SeriesError as error:
                return Verdict(DIFFERS, str(error).partition("\n")[0], verdict.matched)
            return verdict
        # Another reading must do clearly better than the plain one to be the one that is reported.
        if verdict.outcome == DIFFERS and (
            best.outcome == UNREAD or verdict.matched > max(best.matched, ENOUGH - 1)
        ):
            best = verdict
    return best


def _readings(f: Series, entry: Entry) -> Iterator[tuple[Series, int, Any, str]]:
    """The ways in which a(n) may be the coefficient of x^(stride n + shift)."""
    shifts: list[Any] = list(SHIFTS)
    with suppress(SeriesError, StopIteration):
        first = entry.offset + next(i for i, c in enumerate(entry.terms) if c)
        shifts += [exponent - first for exponent, _ in f.terms(64)[:1]]
    for stride in STRIDES:
        for shift in dict.fromkeys(shifts if stride == 1 else range(-stride, stride + 1)):
            index = f"{stride if stride > 1 else ''}n{f' + {shift}' if shift > 0 else f' - {-shift}' * (shift < 0)}"
            how = (
                f"at offset {entry.offset + shift}"
                if stride == 1
                else f"from exponent {stride * entry.offset + shift}"
            )
            yield f, stride, shift, how + (f": a(n) is its term {index}" if index != "n" else "")
    if "frac" in entry.keywords and f.ring is QQ:
        for part in ("numerators", "denominators"):
            yield OF_TERMS[part](f), 1, 0, f"in its {part}"


def _compared(f: Series, stride: int, shift: Any, entry: Entry, how: str) -> Verdict:
    count = 0
    for n, wanted in enumerate(entry.terms, entry.offset):
        try:
            c = f[stride * n + shift]
        except PrecisionError:  # Another entry has run out of terms.
            break
        if rational(f, c) != wanted:
            where = f", read {how}" if shift or stride > 1 else ""
            return Verdict(
                DIFFERS, f"first at a({n}): it gives {f.ring.format(c)}, not {wanted}{where}", count
            )
        count += 1
    return _agreement(count, entry, how)


def _agreement(count: int, entry: Entry, how: str) -> Verdict:
    if count < min(ENOUGH, len(entry.terms)):
        return Verdict(UNREAD, "too few of its terms can be computed")
    return Verdict(AGREES, f"on {'all ' * (count == len(entry.terms))}{count} terms, {how}", count)


def _by_terms(problem: Problem, helper: Helper, entry: Entry, lookup: Lookup, ring: Any) -> Verdict:
    """Each term is computed from the entry's others, wherever the formula applies and has what it needs."""
    world = World(ring, {}, problem.roles.variable, problem.helpers, lookup)
    scope = System(problem, world, None).solve()
    verdicts = []
    is_triangle = len(helper.rules[0].patterns) == 2
    for column in dict.fromkeys([entry.offset, 0, 1]) if is_triangle else [0]:
        first, rows = entry.offset, range(entry.rows if is_triangle else len(entry.terms))
        places = [
            (first + n, column + k) if is_triangle else (first + n,)
            for n in rows
            for k in range(n * is_triangle + 1)
        ]
        read = partial(entry.cell, column=column) if is_triangle else entry.term
        helper.table = read
        verdicts.append(_each_term(helper, type(scope)(replace(scope.world, known={})), places, entry))
    return max(verdicts, key=lambda verdict: (verdict.outcome == AGREES, verdict.matched))


def _each_term(helper: Helper, scope: Any, places: Sequence[tuple[int, ...]], entry: Entry) -> Verdict:
    count, failure = 0, None
    wrong: list[Verdict] = []
    for place, wanted in zip(places, entry.terms, strict=False):
        arguments = [mpq(i) for i in place]
        try:
            value = simplest(helper.value(scope, arguments, 0))
            value = value if isinstance(value, mpq) else rational(f := scope.series(value), f[0])
        except SeriesError as error:
            if isinstance(cause(error), MissingConstantError):
                raise
            failure = error
            continue
        if value is None:
            return Verdict(UNREAD, "its value is not plainly a rational number")
        if value == wanted:
            count += 1
            continue
        wrong.append(
            Verdict(DIFFERS, f"first at {helper.written(arguments)}: it gives {value}, not {wanted}", count)
        )
        if len(wrong) > 1:
            return wrong[0]
    if wrong:
        return wrong[0]._replace(detail=f"{wrong[0].detail}; {count} other terms agree")
    if failure and count < ENOUGH:
        raise failure
    return _agreement(count, entry, f"at offset {entry.offset}")
