from fractions import Fraction as F
from math import comb, factorial

import pytest
import schoolbook
from hypothesis import given
from hypothesis import strategies as st
from schoolbook import fields, lists

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    LimitError,
    NotInvertibleError,
    NumberField,
    PolynomialRing,
    PrecisionError,
    UndecidedError,
    Zmod,
    borel,
    cos,
    exp,
    fix,
    gen,
    hadamard,
    laplace,
    log,
    revert,
    series,
    sin,
    sqrt,
)

x, z = gen(QQ), gen(ZZ)
N = 40


def either(ring, terms, lazy):
    """The same polynomial as a list, or hidden behind an iterator."""
    return series(iter(terms) if lazy else terms, ring)


@given(fields, lists(1, N), lists(1, N), st.booleans(), st.booleans())
def test_ring_operations(ring, a, b, lazy_a, lazy_b):
    b = [3, *b]
    f, g = either(ring, a, lazy_a), either(ring, b, lazy_b)
    a, b = schoolbook.padded(ring, a, N), schoolbook.padded(ring, b, N)
    assert (f + g)[:N] == schoolbook.add(ring, a, b)
    assert (f * g)[:N] == schoolbook.multiply(ring, a, b)
    assert schoolbook.multiply(ring, (f / g)[:N], b) == a
    assert (-(f - g) + f)[:N] == b


@given(
    st.sampled_from([QQ, GF(7), GF(998244353), GF(2**89 - 1)]),
    lists(),
    st.integers(-20, 20),
    st.sampled_from([1, 2, 3, 5]),
    st.booleans(),
)
def test_rational_powers(ring, tail, a, b, lazy):
    f = either(ring, [1, *tail], lazy)
    root = (f ** F(a, b))[:N]
    left = right = schoolbook.padded(ring, [1], N)
    for _ in range(b):
        left = schoolbook.multiply(ring, left, root)
    for _ in range(abs(a)):
        left, right = (
            schoolbook.multiply(ring, side, f[:N]) if use else side
            for side, use in ((left, a < 0), (right, a > 0))
        )
    assert left == right


def test_inputs_on_which_other_systems_have_failed():
    top, bottom = series(lambda n: n), series(lambda n: n * n)
    str(1 / bottom)
    assert (top / bottom)[:5] == [1, -2, 2, -2, 2]
    assert (1 / series(lambda n: int(n > 0), ZZ)).terms(9) == [(-1, 1), (0, -1)]
    r = sqrt(1 - 4 * z)
    assert ((1 - r) / (3 - r))[:8] == [0, 1, 0, 1, 2, 6, 18, 57]
    assert ((cos(x) - 1 / cos(x)) ** -3)[-6:1:2] == [-1, F(1, 2), F(11, 120), F(-347, 15120)]
    assert (2 * series(lambda n: 2, Zmod(4)))[:9] == [0] * 9
    assert sqrt(4 + x)[:4] == [2, F(1, 4), F(-1, 64), F(1, 512)]
    assert laplace(exp(1 - exp(x)))[:9] == [1, -1, 0, 1, 1, -2, -9, -9, 50]
    assert (1 / ((1 - z) * (1 - z**2) * (1 - z**5) * (1 - z**10)))[100000] == 1667116705001
    with pytest.raises(UndecidedError):
        (1 / (sin(x) ** 2 + cos(x) ** 2 - 1))[0]


def test_roots_that_the_ring_lacks():
    with pytest.raises(DomainError, match="2"):
        sqrt(2 + x)[0]
    field = NumberField([-2, 0, 1], "a")
    (a,) = field.gens
    assert sqrt(2 + gen(field))[:3] == [a, a / 4, -a / 32]


def test_fractional_exponents():
    f = sin(x ** F(3, 7)) * exp(x)
    expected = [(3, 1), (9, F(-1, 6)), (10, 1), (15, F(1, 120)), (16, F(-1, 6))]
    assert f.terms(F(17, 7)) == [(F(e, 7), c) for e, c in expected]
    assert f[F(10, 7)] == 1 and f[F(1, 2)] == 0 and f.valuation() == F(3, 7)
    assert (sqrt(x + x**2) ** 2).agrees(x + x**2, 9)
    assert f.integral().derivative().agrees(f, 4)
    assert exp(x)(sqrt(x))[:3] == [1, F(1, 2), F(1, 24)]


def test_exact_division_over_the_integers():
    f = series([2, 4, 5, 6], ZZ) / 2
    with pytest.raises(NotInvertibleError) as error:
        f[2]
    assert error.value.index == 2 and f[:2] == [1, 2]
    assert (z * F(1, 2)).ring == QQ and (z + x).ring == QQ


def test_characteristic_p():
    f = exp(gen(GF(7)))
    assert f[6] == 6
    with pytest.raises(NotInvertibleError) as error:
        f[7]
    assert error.value.index == 7
    assert ((1 + gen(GF(7))) ** 7**20).terms(100) == [(0, 1)]


def test_huge_exponents():
    big = 10**18
    assert (x**big)[big] == 1 and (1 + x**big)[big - 1 : big + 2] == [0, 1, 0]
    assert (exp(x) * x**big)[big + 2] == F(1, 2) and (exp(x) + x**big)[2] == F(1, 2)
    assert ((1 + x) ** big)[3] == comb(big, 3) and (exp(x) ** big)[2] == F(big**2, 2)
    assert (series(lambda n: n) ** big)[5] == 0 and (1 / (1 - x**big))[:3] == [1, 0, 0]
    for read in (
        lambda: exp(x)[10**15],
        lambda: ((2 + x) ** big)[0],
        lambda: exp(x)[: 10**7],
        lambda: (1 / (1 - z - z**2))[10**15],
        lambda: x[: 10**15],
        lambda: (1 / (1 - z - z**2))[: 10**6],
    ):
        with pytest.raises(LimitError):
            read()


@given(st.sampled_from([ZZ, Zmod(10**9), GF(998244353)]), lists(), lists(), st.integers(4200, 4300))
def test_far_terms(ring, top, bottom, n):
    def build():
        t = gen(ring)
        return (series(top, ring) / series([1, *bottom], ring)).derivative()(-t) / t + t**2

    assert build()[n] == build()[: n + 1][n]


@given(st.sampled_from([ZZ, GF(7), GF(998244353)]), lists(), lists(), lists(1, 60))
def test_far_terms_of_a_linear_system(ring, p, q, r):
    def build():
        t, (u, v, w) = gen(ring), (series(terms, ring) for terms in (p, q, r))
        return fix(lambda a, b: (w + t * u * b + t**3 * a, t * a * v + t * b))[1]

    f = build()
    assert f[4500] == build()[:4501][4500] and len(f._node.form.stream.terms) < 1000


def test_a_request_is_refused_if_an_inner_series_would_not_fit():
    for f, n in ((laplace(exp(exp(x) - 1)), 10**7), (fix(lambda a: 1 + x * a(2 * x)), 16000)):
        with pytest.raises(LimitError):
            f[n]


def test_a_far_term_stores_nothing():
    t = gen(GF(998244353))
    f = 1 / (1 - 3 * t)
    assert f[10**18] == pow(3, 10**18, 998244353) and len(f._node.form.stream.terms) < 100


def test_series_and_symbolic_exponents():
    assert ((1 + x) ** x).agrees(exp(x * log(1 + x)), 9)
    (a,) = PolynomialRing(QQ, "a").gens
    assert ((1 + x) ** a)[2] == a * (a - 1) / 2
    assert (
        abs(((4 + gen(RR())) ** 0.5)[1] - 0.25) < 1e-15
        and abs((2 ** gen(RR()))[1] - 0.6931471805599453) < 1e-15
    )


def test_rings_that_do_not_meet():
    for build in (
        lambda: x + gen(GF(7)),
        lambda: x * 0.5,
        lambda: x**0.5,
        lambda: x + "1",
        lambda: x + gen(QQ, "t"),
        lambda: x[0.5],
    ):
        with pytest.raises(TypeError):
            build()


def test_calculus():
    f = exp(x) / x**2
    assert f.derivative(2)[-4:0] == [6, 2, 0, 0]
    with pytest.raises(DomainError):
        f.integral()[0]
    assert (f - 1 / x).integral(5)[-1:2] == [-1, 5, F(1, 2)]
    assert borel(laplace(sin(x))).agrees(sin(x), 9) and laplace(x**3 / (1 - x))[5] == factorial(5)
    assert hadamard(exp(x), x**2 / (1 - 2 * x))[:4] == [0, 0, F(1, 2), F(1, 3)]
    assert exp(x).map(lambda c: c + 1)[:3] == [2, 2, F(3, 2)] and (x**2).map(lambda c: c + 1)[-1:4] == [
        0,
        1,
        1,
        2,
        1,
    ]
    assert exp(x).change_ring(GF(7))[:4] == [1, 1, 4, 6]


@pytest.mark.parametrize("q", [2, -3, F(1, 2)])
def test_q_calculus(q):
    f = (exp(x) - 1) / x**3 + x**7
    assert f.q_derivative(q).agrees((f(q * x) - f) / ((q - 1) * x), 9)
    assert f.q_derivative(q).q_integral(q).agrees(f - f[0], 9)
    assert f.q_derivative(1).agrees(f.derivative(), 9)


def test_precision_is_tracked():
    f = series([0, 0, 1, 2, 3], prec=5)
    results = [
        f + 1,
        f * f,
        f * sin(x),
        1 / f,
        sqrt(f),
        f**3,
        f.derivative(),
        f.integral(),
        exp(f),
        f(x**2),
        exp(x) / f,
    ]
    assert [g.prec for g in results] == [5, 7, 6, 1, 4, 9, 4, 6, 5, 10, 1]
    assert exp(x).prec is None and (0 * f).prec is None
    assert list(f) == f[:] == [0, 0, 1, 2, 3]
    for read in (
        lambda: f[5],
        lambda: f[:6],
        lambda: f.terms(6),
        lambda: (1 / f.truncate(2))[0],
        lambda: f.agrees(f, 6),
    ):
        with pytest.raises(PrecisionError):
            read()


@given(lists(3, 8), lists(3, 8), lists(4, 4), lists(4, 4))
def test_known_terms_do_not_depend_on_unknown_ones(a, b, more_a, more_b):
    b = [*b, 1]
    for operation in (
        lambda f, g: f * g,
        lambda f, g: f / g,
        lambda f, g: f**3 + g**-2,
        lambda f, g: f(x * g),
    ):
        rough = operation(series(a, prec=len(a)), series(b, prec=len(b)))
        assert rough.agrees(operation(series(a + more_a), series(b + more_b)), rough.prec)


def test_a_cancelled_pole_needs_no_inverse():
    catalan = (1 - sqrt(1 - 4 * z)) / (2 * z)
    assert catalan(2 * z)[:4] == [1, 2, 8, 40] and catalan.q_derivative(3)[:3] == [1, 8, 65]
    with pytest.raises(NotInvertibleError):
        (catalan / z)(2 * z)[0]


def test_integer_exponents_on_a_finer_grid():
    f = cos(sqrt(x))
    assert f(-x)[:3] == [1, F(1, 2), F(1, 24)] and laplace(f)[2] == F(1, 12) and revert(1 - f)[1] == 2
    with pytest.raises(DomainError):
        laplace(sqrt(x))[F(1, 2)]


def test_cancelled_leading_zeros_are_found():
    assert ((exp(x) - 1) ** 10**18)[10**18 + 1] == F(10**18, 2)
    assert series(lambda n: 1 // (3 - n))(cos(x) - 1)[:6] == [0, 0, 0, 0, F(1, 4), 0]


def test_lifting_residues_is_term_by_term():
    f = (1 / (1 - gen(Zmod(7)))).change_ring(ZZ)
    assert f[5000] == 1 and f[:4] == [1] * 4 and Zmod(n=7) is GF(7)
    assert (1 / (1 - 8 * gen(Zmod(49)))).change_ring(R=GF(7)).agrees(g=1 / (1 - gen(GF(7))), n=9)


def test_a_negative_power_with_rounding():
    assert abs(((1 - gen(RR())) ** -12)[1000] / comb(1011, 11) - 1) < 1e-12


def test_a_caret_is_told_from_a_power():
    for mistake in (lambda x: 1 + x ^ 2, lambda x: 2 ^ x):
        with pytest.raises(TypeError, match=r"x\*\*2"):
            mistake(gen())
