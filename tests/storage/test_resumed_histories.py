"""Seeded histories of a job: reads before it, crashes, interrupts at any line, and other lengths on resuming."""

import random
import sys
from contextlib import contextmanager, suppress

import pytest
from kills import Killed

from relaxed import GF, QQ, ZZ, SeriesError, Zmod, compute, parse
from relaxed.families import accumulators, joint, unrolled
from relaxed.storage import checkpoints, container, interior, jobs
from relaxed.streams.lifting.tuning import TUNING

LONGEST = 40

CASES = [
    ("Sum_{k=-oo..oo} k*x^(abs(k) + floor(k/3))/(1 - 2*x^(k^2 + 1))", ZZ),
    ("Sum_{k>=1} x^k/(1 - x^k)*sqrt(1 + 4*x)^floor((k mod 11)/10)", QQ),
    ("Sum_{k>=1} x^k/(k*(1 - x^k))", GF(31)),
    ("Sum_{k>=-3} x^k/(1 - x - k*x^2)", Zmod(2**127 - 1)),
    ("Product_{k>=1} (1 + x^k/(1 - x)^floor((k mod 11)/10))", Zmod(2**32)),
    ("A = 1 + x*B^2; B = A + Sum_{k>=1} x^k/(1 - x^k)", QQ),
    ("A' = 1 + Sum_{k>=1} x^k*A^k; A(0) = 1", GF(31)),
]

INTERRUPTED = {module.__file__ for module in (accumulators, joint, unrolled, checkpoints, interior)}


def outcome(read, *arguments, **options):
    """The terms, or the kind of error and the coefficient at which it comes."""
    try:
        return read(*arguments, **options)
    except SeriesError as error:
        return type(error), error.index


@contextmanager
def crash_after(writes, monkeypatch):
    append, left = container.append, iter(range(writes))

    def mortal(*arguments):
        if next(left, None) is None:
            raise Killed
        return append(*arguments)

    with monkeypatch.context() as patch, suppress(Killed):
        patch.setattr(container, "append", mortal)
        yield


@contextmanager
def interrupt_after(lines):
    earlier, left = sys.gettrace(), iter(range(lines))

    def trace(frame, event, _):
        if event == "line" and next(left, None) is None:
            raise KeyboardInterrupt
        return trace if frame.f_code.co_filename in INTERRUPTED else None

    with suppress(KeyboardInterrupt):
        try:
            sys.settrace(trace)
            yield
        finally:
            sys.settrace(earlier)


@pytest.mark.filterwarnings("ignore:the powers of x")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("text, ring", CASES, ids=[text for text, _ in CASES])
def test_no_history_changes_a_term_or_an_error(text, ring, seed, tmp_path, monkeypatch):
    draw, path = random.Random(f"{text} {seed}"), tmp_path / "job"
    expected = outcome(compute, parse(text, ring=ring), LONGEST)
    monkeypatch.setattr("os.fsync", lambda _: None)
    monkeypatch.setattr(accumulators, "RECORDED", draw.choice([2, 4, 7]))
    monkeypatch.setattr(joint, "SUBTOTAL", draw.choice([1, 2, 9]))
    monkeypatch.setattr(checkpoints.Checkpoint, "is_due", lambda *_: draw.random() < 0.7)
    monkeypatch.setattr(jobs, "_growth", lambda *_: draw.choice([1.2, 2, 4]))
    if seed % 2:
        for name, value in {"shortest": 12, "sample": 8, "eagerness": 1e6}.items():
            monkeypatch.setattr(TUNING, name, value)
    for _ in range(3):
        f, n = parse(text, ring=ring), draw.randint(LONGEST // 2, LONGEST + 10)
        if draw.random() < 0.3:
            outcome(compute, f, draw.randrange(n))
        is_crash = draw.random() < 0.6
        stop = (
            crash_after(draw.randrange(8), monkeypatch) if is_crash else interrupt_after(draw.randrange(3000))
        )
        with stop:
            outcome(compute, f, n, checkpoint=path)
        assert is_crash or outcome(compute, f, LONGEST) == expected
    assert outcome(compute, parse(text, ring=ring), LONGEST, checkpoint=path) == expected
