from fractions import Fraction as F
from math import isqrt

import gmpy2
import pytest
from gmpy2 import mpc, mpfr, mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from relaxed import (
    MSET,
    QQ,
    RR,
    ZZ,
    DomainError,
    NotInvertibleError,
    UndecidedError,
    evaluate,
    exp,
    fix,
    gen,
    laplace,
    log,
    series,
    sin,
    sqrt,
)
from relaxed.numerics.poles import RationalFunction

x, z = gen(QQ), gen(ZZ)
CATALAN = fix(lambda c: 1 + z * c * c)
STEEP = series(lambda n: F(1, (n + 1) ** 30))

FUNCTIONS = {
    "catalan": (CATALAN, 0.25, lambda w: 2 / (1 + gmpy2.sqrt(1 - 4 * w))),
    "bell": (exp(exp(x) - 1), 2, lambda w: gmpy2.exp(gmpy2.exp(w) - 1)),
    "cancelling": (exp(x), 80, gmpy2.exp),
    "harmonic": (log(1 - x) / (1 - x), 1, lambda w: gmpy2.log(1 - w) / (1 - w)),
    "oscillating": (1 / sqrt(1 - x + 2 * x * x), 0.7, lambda w: 1 / gmpy2.sqrt(1 - w + 2 * w * w)),
    "pole": (1 / sin(x), 2, lambda w: 1 / gmpy2.sin(w)),
    "root of x": (sqrt(x + x * x), 1, lambda w: gmpy2.sqrt(w) * gmpy2.sqrt(1 + w)),
    "rational": (1 / (1 - x - x * x), 0.618, lambda w: 1 / (1 - w - w * w)),
    "late part": (exp(x) + x**300, 2, lambda w: gmpy2.exp(w) + w**300),
    "lacunary": (series(lambda n: int(n & (n - 1) == 0)), 1, lambda w: 1 + sum(w**2**k for k in range(14))),
    "squares": (series(lambda n: int(isqrt(n) ** 2 == n)), 1, lambda w: sum(w ** (k * k) for k in range(99))),
}


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=5)
@given(st.floats(0.05, 0.85), st.sampled_from([1, -1, 1j, 0.6 - 0.8j]), st.sampled_from([3, 15, 30]))
def test_against_closed_forms(name, size, direction, digits):
    f, radius, function = FUNCTIONS[name]
    found = evaluate(f, point := radius * size * direction, digits=digits)
    with gmpy2.context(precision=400):
        assert abs(found / function(mpc(point)) - 1) < mpfr(10) ** -digits


def test_kinds_of_values():
    assert type(evaluate(exp(x), F(1, 3))) is mpfr and type(evaluate(exp(x), 1j)) is mpc
    assert evaluate(exp(x), 0) == 1 and evaluate((1 - 3 * x) ** 5, F(1, 3)) == 0
    assert evaluate(1 + gen(RR()) ** 2, 3) == 10 and evaluate(x**10**9 + 2, -1) == 3
    assert abs(evaluate(1 / (1 - x), 1 - mpq(1, 10**40)) / 10**40 - 1) < 1e-15
    assert abs(evaluate(STEEP, 0.999) - (1 + 0.999 / 2**30 + 0.999**2 / 3**30)) < 1e-15
    with pytest.raises(NotInvertibleError):
        evaluate(1 / x, 0)
    with pytest.raises(TypeError, match=r"f\(g\)"):
        evaluate(exp(x), x)


@pytest.mark.parametrize(
    ("f", "point"),
    [
        (CATALAN, F(1, 4)),
        (CATALAN, 0.2500001j),
        (1 / (1 - x), -1),
        (1 / (1 + x * x), 1),
        (STEEP, 1.001),
        (MSET(z / (1 - z)), 1),
        (FUNCTIONS["harmonic"][0], 1),
        (FUNCTIONS["oscillating"][0], 0.8),
        (FUNCTIONS["lacunary"][0], 1),
        (laplace(1 / (1 - x)), 1e-9),
    ],
    ids=lambda value: "f" if hasattr(value, "ring") else None,
)
def test_outside_the_disc(f, point):
    with pytest.raises(DomainError, match=r"radius|diverges"):
        evaluate(f, point)


def test_a_point_well_inside_needs_no_poles(monkeypatch):
    monkeypatch.delattr(RationalFunction, "nearest_poles")
    assert evaluate(1 / (1 - x - x**300), 0.5) == 2


def test_digits_out_of_reach():
    for f, point, reason in (
        (CATALAN, 0.24999, "too near"),
        (exp(x).truncate(20), 3, "more terms"),
        (exp(gen(RR())), -20, "rounding"),
    ):
        with pytest.raises(UndecidedError, match=reason) as raised:
            evaluate(f, point)
        assert not isinstance(raised.value, DomainError)
