"""Long computations, in stretches between which there is time for output, progress and checkpoints."""

from __future__ import annotations

import operator
import sys
from collections.abc import Generator
from contextlib import ExitStack
from math import cbrt, ceil, inf, log
from time import monotonic
from typing import Any

from relaxed.errors import DomainError, LimitError, SeriesError
from relaxed.expressions import forms, reading
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.optional import require
from relaxed.power_series.type import Series
from relaxed.rings import Element
from relaxed.rings.lanes import layout_of
from relaxed.storage.disk import Path
from relaxed.streams.journal import Journal, keeping
from relaxed.streams.planning.planner import fill, prepare, stretch
from relaxed.streams.stream import check_length
from relaxed.streams.tasks import Task, run

INTERVAL = 60.0
"""The default number of seconds between checkpoints."""

FIRST_STRETCH = 8

MIN_GROWTH, LIFTED_GROWTH, MAX_GROWTH = 1 + 1 / 64, 2.0, 4.0
"""The factors by which a stretch multiplies the number of terms. The least keep its fixed costs bounded."""

LIFTING_SHOWS = 256
"""If lanes pay for a series whose terms are dear, they do by this length."""

PATIENCE = 1.0
"""Seconds before progress is shown; and the least that a stretch is given, but for checkpoints."""


def compute(
    f: Series, n: int, *, progress: bool = False, checkpoint: Path | None = None, interval: float = INTERVAL
) -> list[Element]:
    """f[:n], as a long job.

    `progress` shows a bar on standard error. With `checkpoint`, the work is saved to that file about every
    `interval` seconds and at the end, and the same call after a crash goes on from there.
    """
    if not isinstance(f, Series):
        raise TypeError(f"compute takes a series, not a {type(f).__name__}")
    if checkpoint is not None:
        from relaxed.storage.identity import resumed  # noqa: PLC0415

        f = resumed(f, checkpoint)
    for _ in stretches(f, operator.index(n), progress, checkpoint, interval):
        pass
    terms: list[Element] = f[:n]
    return terms


def stretches(
    f: Series,
    bound: Exponent | None,
    progress: bool,
    checkpoint: Path | None,
    interval: float,
    is_watched: bool = False,
) -> Generator[Exponent, None, None]:
    """Compute the terms below x^bound, or without end, and after each stretch yield the exponent reached.

    The terms before a failure count as a stretch. If the job `is_watched`, stretches are kept short.
    """
    if not interval > 0:
        raise DomainError("the interval between checkpoints is a positive number of seconds")
    form = reading.form_of(f._node)
    stream = form.stream
    total = inf if (limit := forms.least(bound, form.prec)) is None else form.count(limit)
    if total < inf:
        check_length(int(total))
    started, is_watched = monotonic(), is_watched or progress or total == inf
    with ExitStack() as cleanup:
        keeper = None
        if checkpoint is not None:  # Files need every kind of node, whose import a job with none is spared.
            from relaxed.storage.checkpoints import Checkpoint  # noqa: PLC0415

            keeper = Checkpoint(f, checkpoint, interval)
            cleanup.callback(lambda: keeper.save(is_finished=len(stream.terms) >= total))
        bar = cleanup.enter_context(_bar(total, len(stream.terms))) if progress else None
        journal: Journal = keeper or Journal()
        first = max(FIRST_STRETCH, len(stream.terms) + stretch(stream) + 1)
        length = min((keeper and keeper.first_stretch) or first, total)
        while True:
            before, clock, failure, journal.wants_strides = len(stream.terms), monotonic(), None, False
            try:
                if keeper:
                    keeper.begin(int(length))
                with keeping(journal):
                    run(_advance(f._node, int(length), total))
            except LimitError:
                raise
            except SeriesError as error:
                failure = error
            known, now = len(stream.terms), monotonic()
            seconds = max(PATIENCE, (now - started) / 2) if is_watched else inf
            seconds = seconds if checkpoint is None else min(seconds, interval / 2)
            if keeper:
                keeper.begin(0)
                if known >= total or keeper.is_due(seconds):
                    keeper.save(is_finished=known >= total)
            if bar is not None and now - started > PATIENCE:
                bar.clear()  # The caller may write to the same terminal.
            reached = forms.exponent(form.shift + known, form.ram)
            yield reached if limit is None else min(reached, limit)
            if bar is not None:
                bar.update(min(known, total) - bar.n)
            if failure:
                raise failure
            if known >= total:
                return
            if journal.wants_strides or (known < LIFTING_SHOWS and layout_of(stream.ring)):
                # Lanes start each stretch from the first term, and a short one would never give them a chance.
                # The clock has no say, so that a job which is run again asks for the same stretches.
                growth = LIFTED_GROWTH if is_watched else MAX_GROWTH
            else:
                growth = _growth(known, before, now - clock, seconds)
            length = _next_length(known, growth, total)


def _advance(node: Node, length: int, total: float) -> Task[None]:
    node.enter()
    form, pure = reading.form_of(node), reading.if_pure(node)
    yield from prepare(form.stream, length if total == inf else int(total), pure)
    yield from fill(form.stream, length, pure)


def _growth(known: int, before: int, taken: float, seconds: float) -> float:
    """The factor by which the terms can grow in some seconds, if the time for n terms is n^3 at worst."""
    gain = (1 - (before / known) ** 3) * seconds / max(taken, sys.float_info.epsilon)
    return max(MIN_GROWTH, min(cbrt(1 + gain), MAX_GROWTH))


def _next_length(known: int, growth: float, total: float) -> int:
    """The stretches that remain grow evenly, so that the last, dearest one is not a short one."""
    if total < inf:
        growth = (total / known) ** (1 / ceil(log(total / known, growth)))
    return int(min(ceil(known * growth), total))


def _bar(total: float, known: int) -> Any:
    """It shows no time to go, since later terms cost more than a bar can know."""
    layout = "{n} terms [{elapsed}]" if total == inf else "{l_bar}{bar}| {n}/{total} terms [{elapsed}]"
    return require("tqdm").tqdm(
        total=total,
        initial=min(known, total),
        bar_format=layout,
        delay=PATIENCE,
        leave=False,
        miniters=1,
        mininterval=0,
    )
