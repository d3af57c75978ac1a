from fractions import Fraction
from itertools import islice
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import GF, QQ, ZZ, LimitError, Series, Zmod, exp, gen, series, sqrt
from relaxed.expressions import algebra, far_terms, rational, reading
from relaxed.streams import sizes
from relaxed.streams.planning import planner
from relaxed.streams.planning.ways import Request
from relaxed.streams.tasks import run


def test_known_terms_are_not_read_ahead_of():
    f = exp(gen(QQ))
    f[:40]
    stream = reading.form_of(f._node).stream
    known = len(stream.terms)
    for _ in range(20):
        f.terms(9)
    assert len(stream.terms) == known


@pytest.mark.parametrize("ring, start", [(ZZ, 5000), (GF(998244353), 500_000)], ids=str)
def test_a_scan_of_far_terms_turns_to_the_recurrence(ring, start, monkeypatch):
    far_term, calls = far_terms.far_term, []
    monkeypatch.setattr(far_terms, "far_term", lambda *job: calls.append(job) or far_term(*job))
    x = gen(ring)
    f = x**2 / (1 - x - x**2)
    assert [f[n] for n in range(start, start + 1000)] == (x**2 / (1 - x - x**2))[: start + 1000][start:]
    assert 0 < len(calls) < 100


def test_a_scan_too_far_to_fill_goes_on():
    f = 1 / (1 - gen(ZZ)) ** 2
    assert f[10**12] == 10**12 + 1
    planner._ledger(f._node.form.stream).spent = 10**30
    assert f[10**7 * 3] == 10**7 * 3 + 1


def test_the_search_for_a_rational_function_grows_with_the_index(monkeypatch):
    as_ratio, allowed = rational.as_ratio, []
    monkeypatch.setattr(rational, "as_ratio", lambda f, work: allowed.append(work) or as_ratio(f, work=work))
    x = gen(GF(998244353))
    f = 1 / prod(1 - x**k for k in range(1, 25))
    way = far_terms.FarTerms()
    for n in (100, 101, 10**9, 10**10):
        cost = run(way.cost(Request(reading.form_of(f._node).stream, range(n, n + 1), True, f._node)))
        assert (cost is None) == (n < 10**9)
    assert allowed == [256, rational.WORK_LIMIT]


def test_creeping_along_a_function_does_not_size_each_step(monkeypatch):
    growth, calls, n = sizes.growth, [], sizes.LARGE + 200
    monkeypatch.setattr(sizes, "growth", lambda stream: calls.append(stream) or growth(stream))
    assert list(islice(series(abs, ZZ), n)) == list(range(n)) and series(lambda n: 0, ZZ).agrees(0, n)
    assert len(calls) < 5


def test_a_length_too_long_to_print():
    with pytest.raises(LimitError, match=r"past the.* limit"):
        exp(gen(QQ))[: 10**5000]


def test_known_data_need_no_search():
    assert sqrt(series([0] * 600 + [1] * 100))[300] == 1
    f = series([0] * 2000 + [1] * 100)
    assert (1 / f)[-2000:-1998] == [1, -1] and exp(f / gen() ** 2000 - 1)[1] == 1
    assert (1 / (series([1] + [0] * 2000 + [1] * 100) - 1))[-2001] == 1


short = st.lists(st.integers(-3, 3), min_size=1, max_size=6)


@given(
    st.sampled_from([ZZ, GF(998244353), Zmod(360)]), short, short, st.integers(-5, 200), st.integers(1, 40)
)
def test_a_far_slice(ring, top, bottom, start, count):
    top, bottom = list(map(ring, top)), [ring.one, *map(ring, bottom)]
    expected = (series(top, ring) / series(bottom, ring))[start : start + count]
    assert far_terms.far_slice(ring, top, bottom, start, start + count) == expected


def test_a_slice_out_of_reach_of_the_recurrence():
    x, start = gen(ZZ), 10**18
    assert (x**3 / (1 - x) ** 2)[start : start + 9000 : 3] == list(range(start - 2, start + 8998, 3))


@pytest.mark.parametrize("ring", [ZZ, GF(998244353), Zmod(2**64), Zmod(360)], ids=str)
def test_a_product_of_many_polynomials(ring):
    x = gen(ring)
    factors = [[k % 5, k, *[0] * (k % 4), 1] for k in range(1, 130)] + [list(range(1, 50))]
    expected = [1] * 600
    for factor in factors:
        expected = [sum(c * expected[n - i] for i, c in enumerate(factor[: n + 1])) for n in range(600)]
    polynomials = [series(factor, ring) for factor in factors]
    f = prod(polynomials[:60]) * series(lambda n: 1, ring) * prod(polynomials[:59:-1])
    assert f[:40] + f[40:600] == list(map(ring, expected))
    assert prod([1 + x] * 20 + [x**-300 + 1])[-300:-297] == [1, 20, 190]


def test_an_offset_stores_no_zeros():
    def shifted(f, exponent):
        return Series(algebra.offset(x._node, Fraction(exponent))) * f

    x = gen()
    f, g = exp(x), 1 / (1 - x - x**2)
    h = (shifted(f, "1/24") + shifted(x * g, "25/24")) / shifted(g, "1/12")
    assert h.terms(50) == [(e - Fraction(1, 24), c) for e, c in ((f + x**2 * g) / g).terms(51)]
    assert h[Fraction(47, 24)] == h.terms(2)[-1][1] and h[:3] == [0, 0, 0]
    assert len(reading.form_of(h._node).stream.terms) < 5
    whole = h * shifted(g, "1/24")
    assert reading.form_of(whole._node).ram == 1 and whole.agrees(f + x**2 * g, 30)
