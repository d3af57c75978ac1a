"""`from_sympy` against the values that mpmath gives near the point."""

import math
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from sympy import I, Rational, pi

from relaxed import (
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    Balls,
    DomainError,
    FractionField,
    LimitError,
    NumberField,
    PolynomialRing,
    UndecidedError,
    exp,
    from_sympy,
    gen,
    load,
    revert,
    save,
)
from relaxed.power_series.sympy_export import sympy_element

t, a, b, c = sp.symbols("t a b c")
below = sp.Symbol("t", negative=True)
HIDDEN_ZERO = sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1
THIRD = Rational(1, 3)


def check_by_value(expr, *, symbol=t, at=0, ring=None):
    """The terms below x^3 leave an error of about x^3, at x = ±10^-12."""
    f = from_sympy(expr, symbol, at=at, ring=ring)
    with mpmath.workdps(90):
        x = mpmath.mpf(-1 if symbol.is_negative or at == -math.inf else 1) / 10**12
        ours = sum(
            mpmath.mpmathify(sympy_element(f.ring, c).evalf(60))
            * x ** (mpmath.mpf(e.numerator) / e.denominator)
            for e, c in f.terms(3)
        )
        point = 1 / x if at in (math.inf, -math.inf) else mpmath.mpmathify(sp.N(at, 90)) + x
        names = {"airyaiprime": lambda z: mpmath.airyai(z, 1)}
        assert abs(ours - sp.lambdify(symbol, expr, [names, "mpmath"])(point)) < 1e-32, expr


@pytest.mark.parametrize("name", "sqrt cbrt log asin acos atanh acosh atan asinh".split())  # noqa: SIM905
def test_each_side_of_each_cut(name):
    axis = I if name in ("atan", "asinh") else 1
    for start, step in [(2, 1), (2, I), (2, -I), (-2, 1), (-2, I), (-2, -I)]:
        check_by_value(getattr(sp, name)(axis * (start + step * t)), ring=CC(160))
    check_by_value(getattr(sp, name)(axis * (-2 + t - I * t**2)))


@pytest.mark.parametrize(
    "expr",
    [
        sp.erf(1 + t) + sp.Si(t),
        sp.erfc(t) * sp.Ei(t - 2),
        sp.airyai(t) + sp.airyaiprime(1 + t),
        sp.besseli(THIRD, t) + sp.bessely(1, 2 + t),
        sp.gamma(t - 1) + sp.gamma(Rational(5, 2) + t),
        sp.loggamma(THIRD + t) + sp.digamma(t),
        sp.polylog(3, t - 1) + sp.polylog(-2, t),
        sp.elliptic_k(t) + sp.elliptic_e(THIRD + t),
        sp.hyper([THIRD, 2], [Rational(5, 2)], t - 2),
        sp.LambertW(1 + t) + sp.acos(1 - t),
        sp.tan(pi / 2 + t**2) + sp.acoth(t),
        (2 + t) ** (pi + t) + sp.log(sp.sin(t)) - sp.log(t),
        sp.Abs(t**2 - t) + sp.floor(2 - t) + sp.Max(t, t**2),
    ],
    ids=str,
)
def test_functions(expr):
    check_by_value(expr)
    if expr.has(sp.gamma, sp.hyper, sp.tan, sp.erf):
        check_by_value(expr, ring=Balls(160, complex=True))


def test_a_root_of_a_polynomial():
    root = sp.CRootOf(a**3 - a - 1, 1)
    f = from_sympy(1 / (1 - root * t), t)
    assert f[3] == f[1] + 1
    assert sympy_element(f.ring, f[1]) == root
    assert complex(f[1]) == pytest.approx(-0.662358978622373 - 0.562279512062301j)


def test_a_negative_symbol():
    assert from_sympy(sp.sqrt(1 / below**2 + 1), below).terms(2) == [(-1, -1), (1, Fraction(-1, 2))]
    assert from_sympy(sp.sqrt(below + below**2), below).ring is QQ
    for expr in sp.sqrt(below**3 - below), sp.atan(1 / below), sp.cbrt(below**2 + I * below**3):
        check_by_value(expr, symbol=below)


def test_assumptions_of_other_symbols():
    p, n = sp.Symbol("p", positive=True), sp.Symbol("n", negative=True)
    assert str(from_sympy(sp.sqrt(p**2 + t), t)[0]) == "p"
    assert str(from_sympy(sp.sqrt(n**2 + t), t)[0]) == "-n"
    assert from_sympy(sp.sqrt(a**2 + t), t).to_sympy(1, t).removeO() == sp.sqrt(a**2)
    assert from_sympy(sp.exp(p + t), t).to_sympy(1, t).removeO() == sp.exp(p)
    with pytest.raises(UndecidedError, match="assumptions"):
        from_sympy(sp.sqrt(-1 + a * t), t)


@pytest.mark.parametrize("ring", [RR(), CC(), Balls()], ids=repr)
def test_constants_that_are_exactly_zero(ring):
    f = from_sympy(sp.cot(pi * (t + 1)), t, ring=ring).change_ring(RR())
    assert (f.valuation(), f[0]) == (-1, 0)
    assert [float(f[-1]), float(f[1])] == pytest.approx([1 / math.pi, -math.pi / 3])
    gap = sp.sqrt(2 + t) * sp.sqrt(3 + t) - sp.sqrt(6)
    assert [from_sympy(e, t, ring=ring).valuation() for e in (gap / t, 1 / gap, sp.sqrt(gap))] == [0, -1, 0.5]
    assert from_sympy(1 / (sp.sin(t / 3) - t / 3), t, ring=ring).valuation() == -3


@pytest.mark.parametrize("ring", [None, RR()], ids=repr)
def test_a_hidden_zero_is_never_a_first_term(ring):
    for expr in 1 / (HIDDEN_ZERO + t), sp.sqrt(HIDDEN_ZERO + t), sp.log(HIDDEN_ZERO + t), t / HIDDEN_ZERO:
        with pytest.raises(UndecidedError):
            from_sympy(expr, t, ring=ring)[:2]
    assert float(from_sympy(1 / (HIDDEN_ZERO + Rational(1, 10**200) + t), t, ring=ring)[0]) == 1e200


def test_exact_constants():
    def terms(f, n):
        return f.to_sympy(n, t).removeO()

    assert terms(from_sympy(sp.exp(10 + t), t), 3) == sp.expand(sp.exp(10) * (1 + t + t**2 / 2))
    s = sp.sqrt(a + b)
    expected = s * (1 + c * t / (2 * s**2) - c**2 * t**2 / (8 * s**4))
    assert sp.factor(terms(from_sympy(sp.sqrt(a + b + c * t), t), 3) - expected) == 0
    assert terms(revert(from_sympy(pi * t, t)), 3) == t / pi
    assert from_sympy(sp.besselj(7, t) / t**7, t)[:3] == [Fraction(1, 645120), 0, Fraction(-1, 20643840)]
    assert str(from_sympy(sp.gamma(1 + t), t)[:3]) == "[1, -EulerGamma, 1/2*EulerGamma^2 + 1/12*pi^2]"
    mixed = exp(from_sympy(sp.sqrt(2) * t, t) + 1) * gen(FractionField(QQ, "a"), "t")
    assert terms(mixed, 3) == sp.E * t + sp.E * sp.sqrt(2) * t**2


def test_constants_save_and_load(tmp_path):
    expr = sp.gamma(THIRD + t) * sp.sqrt(2 + a * t) + sp.sin(sp.sqrt(a) + t)
    f = from_sympy(expr, t)
    f[:2]
    save(f, tmp_path / "f")
    for copy in load(tmp_path / "f"), pickle.loads(pickle.dumps(f)):
        assert copy[:3] == f[:3]


def test_other_points():
    assert from_sympy((t**2 + t + 1) / (t**3 + t**2), t, at=sp.oo)[:5] == [0, 1, 0, 1, -1]
    f = from_sympy(sp.hyper([2], [3], t), t, at=-1.0)
    assert (f.ring, [round(float(c), 6) for c in f[:3]]) == (RR(), [0.528482, 0.321206, 0.113929])
    assert from_sympy(sp.Derivative(t**3, t) + sp.Integral(1 / t**2, (t, sp.oo, t)), t, at=math.inf).terms(
        3
    ) == [
        (-2, 3),
        (1, -1),
    ]
    assert from_sympy((2 + sp.O(t)) ** (1 + t), t).terms(1) == [(0, 2)]
    assert from_sympy(t + sp.O((t - 1) ** 2, (t, 1)), t, at=1).prec == 2
    for at in math.inf, -math.inf, Fraction(1, 2), sp.sqrt(2), I + 1:
        check_by_value(sp.sqrt(t**2 + 1) + sp.atan(t), at=at)
    with pytest.raises(DomainError, match="constant"):
        from_sympy(t, t, at=t)


def test_far_terms_of_an_entire_function_in_floats():
    true = mpmath.besselj(0, 1, derivative=60) / mpmath.factorial(60)
    assert float(from_sympy(sp.besselj(0, t), t, at=1, ring=RR())[60] / float(true)) == pytest.approx(1)


def test_logarithms_that_cancel():
    assert from_sympy(t * sp.log(t + 1) - t * sp.log(t), t, at=sp.oo)[:3] == [
        1,
        Fraction(-1, 2),
        Fraction(1, 3),
    ]


def test_symbols_beside_floats():
    f = from_sympy(0.5 * a * t / (1 - t), t)
    assert (f.ring, str(f[2])) == (PolynomialRing(RR(), "a"), "0.5*a")
    assert from_sympy(1 / (a - 0.1 * t), t).to_sympy(2, t).removeO() == 1 / a + t / (10 * a**2)
    assert from_sympy(sp.sqrt(t - 1.0), t).ring == CC()


def test_given_exact_rings():
    assert from_sympy(sp.sqrt(4 + 4 * t + t**2), t, ring=ZZ)[:3] == [2, 1, 0]
    assert from_sympy(sp.sqrt(2 + t), t, ring=GF(7))[0] ** 2 % 7 == 2
    assert str(from_sympy(sp.sqrt(2 + t), t, ring=NumberField([-2, 0, 1]))[:2]) == "[a, 1/4*a]"


@pytest.mark.parametrize(
    "expr",
    [sp.log(t), t**t, t**a, t**pi, sp.Ci(t), sp.bessely(0, t), sp.polylog(2, 1 - t), sp.asinh(1 / t)],
    ids=str,
)
def test_logarithms_and_other_powers_are_refused(expr):
    with pytest.raises(DomainError, match="local_basis"):
        from_sympy(expr, t)


def test_what_is_out_of_reach_is_named():
    with pytest.raises(LimitError, match="poles"):
        from_sympy(sp.gamma(t - 2000), t)
    with pytest.raises(DomainError, match="cannot expand"):
        from_sympy(sp.Derivative(sp.sin(t), (t, a)), t)


def test_the_advice_works():
    with pytest.raises(DomainError, match=r"ring=CC\(53\)"):
        from_sympy(sp.asin(2 + t), t, ring=RR())
    assert complex(from_sympy(sp.asin(2 + t), t, ring=CC())[0]) == pytest.approx(complex(sp.asin(2)))
    with pytest.raises(DomainError, match="nsimplify"):
        from_sympy(0.5 * t, t, ring=QQ)
    assert from_sympy(sp.nsimplify(0.5 * t, rational=True), t, ring=QQ)[1] == Fraction(1, 2)
