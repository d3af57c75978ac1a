"""Systems of many unknowns, against plain iteration on lists; and the work that they take, counted."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import GF, QQ, ZZ, IllFoundedError, fix, gen, kernel, series, solve, unknown
from relaxed.expressions.arithmetic import Sum
from relaxed.streams.lifting.proof import PrimeLift
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning import planner
from relaxed.streams.schedule import Schedule, find_lags
from relaxed.streams.stream import Edge, Stream

P = 998244353


def tangle(size, ring):
    """F_i = i + x F_(i+1) F_j, with j at random."""
    partners = random.Random(size).choices(range(size), k=size)
    x, unknowns = gen(ring), [unknown(ring) for _ in range(size)]
    for i, f in enumerate(unknowns):
        f.define(i + x * unknowns[(i + 1) % size] * unknowns[partners[i]])
    return unknowns, partners


@pytest.mark.parametrize("ring", [GF(P), ZZ], ids=str)
def test_every_unknown_is_read_in_a_few_runs(ring, monkeypatch):
    (unknowns, partners), runs, run = tangle(60, ring), [], Schedule.run
    monkeypatch.setattr(Schedule, "run", lambda self, targets: runs.append(run(self, targets)))
    terms = [[i] for i in range(60)]
    for n in range(9):
        for i, own in enumerate(terms):
            own.append(sum(terms[(i + 1) % 60][k] * terms[partners[i]][n - k] for k in range(n + 1)))
    assert [f[:10] for f in unknowns] == [list(map(ring, own)) for own in terms]
    assert len(runs) < 20


def test_a_function_is_not_called_ahead_in_a_large_system():
    calls, x = [], gen(GF(P))
    g = series(lambda n: calls.append(n) or 1, GF(P))
    *others, _ = fix(lambda *f: [1 + x * f[i + 1] for i in range(29)] + [g + x * f[0]], [None] * 30)
    assert all(f[:20] == [1] * 20 for f in others[:8]) and not calls


def test_a_ring_of_implicit_equations():
    x, size = gen(GF(P)), 45

    def residuals(*f):
        return [f[i] * f[i - 1] + f[i] - 2 - i * x * f[i - 7] for i in range(size)]

    found = [series(f[:12], GF(P)) for f in solve(residuals, [[1]] * size)]
    assert all(r.agrees(0, 12) for r in residuals(*found))


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(-2, 4)), max_size=12))
def test_lags_exist_exactly_when_every_cycle_has_a_delay(arcs):
    streams = [Stream(ZZ) for _ in range(6)]
    edges = {s: [Edge(streams[b], d) for a, b, d in arcs if streams[a] is s] for s in streams}
    least = [
        [min((d for *pair, d in arcs if pair == [a, b]), default=999) for b in range(6)] for a in range(6)
    ]
    for k in range(6):
        least = [[min(own[b], own[k] + least[k][b]) for b in range(6)] for own in least]
    if any(least[a][a] <= 0 for a in range(6)):
        with pytest.raises(IllFoundedError):
            find_lags(edges)
        return
    lags = find_lags(edges)
    places = {stream: place for place, stream in enumerate(lags)}
    for reader, own in edges.items():
        assert all((lags[s] - d, places[s]) < (lags[reader], places[reader]) for s, d, _ in own)


@pytest.mark.skipif(not kernel.available, reason="lifting needs the kernel")
@pytest.mark.parametrize("ring", [ZZ, QQ], ids=str)
def test_every_unknown_is_read_in_a_few_lifts(ring, monkeypatch):
    def system():
        x, f = gen(ring), [unknown(ring) for _ in range(12)]
        c = ring(1) / 3 if ring is QQ else 3
        for i, own in enumerate(f):
            own.define((i + c * x * f[i - 1] * f[i * i % 12]) * x ** (i % 3))
        return f

    expected, lifts, run = [f[:48] for f in system()], [], PrimeLift.run
    monkeypatch.setattr(PrimeLift, "run", lambda self: lifts.append(self) or run(self))
    monkeypatch.setattr(planner, "SHORTEST", 4)
    for name, value in ("shortest", 8), ("sample", 4), ("eagerness", 1e6):
        monkeypatch.setattr(TUNING, name, value)
    assert [f[:48] for f in system()] == expected and 2 <= len(lifts) <= 4
    assert [f[47] for f in system()] == [own[47] for own in expected] and len(lifts) <= 8


def test_precision_passes_along_a_cycle_in_linear_work(monkeypatch):
    x, size, lowered, lower = gen(QQ), 60, [], Sum.lower
    monkeypatch.setattr(Sum, "lower", lambda *args: lowered.append(0) or lower(*args))
    f = [unknown(QQ) for _ in range(size)]
    for i in range(size - 1):
        f[i].define(1 + x * f[i + 1])
    f[-1].define((1 / (1 - x)).truncate(5) + x * f[0])
    assert [own.prec for own in f] == [4 + size - i for i in range(size)]
    assert len(lowered) < 20 * size
