import pytest

from relaxed import GF, QQ, ZZ, LimitError, exp, gen, series, sqrt
from relaxed.expressions import rational, reading


def test_known_terms_are_not_read_ahead_of():
    f = exp(gen(QQ))
    f[:40]
    stream = reading.form_of(f._node).stream
    known = len(stream.terms)
    for _ in range(20):
        f.terms(9)
    assert len(stream.terms) == known


@pytest.mark.parametrize("ring", [ZZ, GF(998244353)])
def test_a_scan_of_far_terms_turns_to_the_recurrence(ring, monkeypatch):
    far_term, calls = rational.far_term, []
    monkeypatch.setattr(rational, "far_term", lambda *job: calls.append(job) or far_term(*job))
    x = gen(ring)
    f = x**2 / (1 - x - x**2)
    assert [f[n] for n in range(5000, 6000)] == (x**2 / (1 - x - x**2))[:6000][5000:]
    assert 0 < len(calls) < 100


def test_a_scan_too_far_to_fill_goes_on(monkeypatch):
    monkeypatch.setattr(reading, "FAR_COST", 10**15)
    f = 1 / (1 - gen(ZZ)) ** 2
    assert [f[n] for n in (10**12, 10**7 * 3)] == [10**12 + 1, 10**7 * 3 + 1]


def test_a_length_too_long_to_print():
    with pytest.raises(LimitError, match="past the limit"):
        exp(gen(QQ))[: 10**5000]


def test_known_data_need_no_search():
    assert sqrt(series([0] * 600 + [1] * 100))[300] == 1
    f = series([0] * 2000 + [1] * 100)
    assert (1 / f)[-2000:-1998] == [1, -1] and exp(f / gen() ** 2000 - 1)[1] == 1
    assert (1 / (series([1] + [0] * 2000 + [1] * 100) - 1))[-2001] == 1
