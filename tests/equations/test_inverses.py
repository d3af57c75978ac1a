"""The inverse of a series with a definition, against that of its terms alone."""

import pytest

from relaxed import GF, QQ, ZZ, SeriesError, exp, fix, gen, ode, revert, series, sin, solve

P = GF(998244353)

ALGEBRAIC = {
    "fix": lambda x: fix(lambda t: x + t**2 + x * t**3),
    "an expression": lambda x: fix(lambda c: 1 + x * c**2) - 1,
    "a system": lambda x: fix(lambda a, b: (x + a * b, x * (1 + a + b**2)), [None, None])[0],
    "solve": lambda x: solve(lambda y: y + y**3 * x - x - y**2, [0]),
    "an implicit system": lambda x: solve(lambda a, b: (a + b * a - x, b + a * a - x * b), [[0], [0]])[0],
}
ANALYTIC = {
    "a function": lambda x: fix(lambda t: x * exp(t) + sin(t) ** 2),
    "a branch": lambda x: solve(lambda y: y**2 - x**2 - x * y**3, [0, -1]),
    "ode": lambda x: ode(lambda y: 2 + x * y + y**2, [0]),
    "second order": lambda x: ode(lambda y, z: x * z - sin(y), [0, 1]),
    "a derivative": lambda x: fix(lambda t: x + x * t * t.derivative()),
}
CASES = [(name, ring) for name in ALGEBRAIC for ring in (ZZ, GF(2))] + [(name, P) for name in ANALYTIC]


def from_terms(f):
    return revert(series(lambda n: f[n], f.ring))


@pytest.mark.parametrize(("name", "ring"), [*CASES, ("ode", QQ)], ids=str)
def test_the_definition_stands_in_for_the_terms(name, ring):
    f = (ALGEBRAIC | ANALYTIC)[name](gen(ring))
    found = revert(f)[: 100 if ring is ZZ or ring is QQ else 60]
    assert len(f._node.form.stream.terms) < 55
    assert found[:40] == from_terms(f)[:40]


@pytest.mark.parametrize(
    "build",
    [
        lambda: solve(lambda y: gen(QQ) * y.derivative() - 55 * y + 54 * gen(QQ) + y**2, [0]),
        lambda: fix(lambda t: gen(ZZ) + t**2 + (gen(ZZ) ** 53 * t).integral()),
        lambda: solve(lambda y: y - gen(P) - y**2, {0: 0, 30: 1}),
    ],
)
def test_an_error_is_that_of_the_series(build):
    with pytest.raises(SeriesError) as expected:
        build()[:70]
    inverse = revert(build())
    with pytest.raises(type(expected.value)) as found:
        inverse[:70]
    assert str(found.value) == str(expected.value)
    assert inverse[:25] == from_terms(build())[:25]


@pytest.mark.parametrize("lengths", [(5, 20, 21, 60), (40, 47, 100), (70, 110)])
def test_short_reads_agree_with_long_ones(lengths):
    x = gen(QQ)
    for f in 2 * x - x**3, x * exp(x), series([0, 1, *range(120)], QQ):
        inverse, expected = revert(f), revert(f)[:110]
        assert all(inverse[:n] == expected[:n] for n in lengths)
