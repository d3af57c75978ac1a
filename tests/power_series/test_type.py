import pickle
import re
from fractions import Fraction as F
from itertools import islice
from math import inf

import pytest

from relaxed import (
    GF,
    QQ,
    ZZ,
    FractionField,
    LimitError,
    NotInvertibleError,
    PolynomialRing,
    UndecidedError,
    cos,
    exp,
    fix,
    gen,
    log,
    ode,
    series,
    sin,
    solve,
    sqrt,
    unknown,
)
from relaxed.power_series.notation import LATEX, PLAIN

x = gen(QQ)


def test_slices():
    f = exp(x) / x
    assert f[-2:2] == [0, 1, 1, F(1, 2)] and f[-5:3:2] == [0, 0, 1, F(1, 2)] and f[1:-2:-1] == [F(1, 2), 1, 1]
    assert f[3:3] == [] and f[-9:-5] == [0] * 4 and sqrt(x**3 + x**4)[:3] == [0, 0, 0]
    assert isinstance(f[:2], list) and repr(f[:3]) == "[1, 1/2, 1/6]" and str(f[:3][1:]) == "[1/2, 1/6]"
    assert repr(sqrt(x).terms(1)) == "[(1/2, 1)]"
    with pytest.raises(LimitError):
        f[:]


@pytest.mark.parametrize(
    "f", [exp(x), x**5 * exp(x), exp(x) / x**3, exp(sqrt(x)), 1 + x, 1 / (1 - gen(GF(7)) * 3)]
)
def test_iteration(f):
    assert list(islice(f, 100)) == f[:100]


def test_sources():
    assert series(iter([1, 2]))[:4] == series((1, 2))[:4] == series(range(1, 3))[:4] == [1, 2, 0, 0]
    assert series({-1: 2, F(1, 2): 3}).terms(1) == [(-1, 2), (F(1, 2), 3)]
    assert series(range(100), GF(7))[98:102] == [0, 1, 0, 0]
    for bad in ("1 + x", None, [0.5], {1, 2}):
        with pytest.raises(TypeError):
            series(bad)


def test_printing():
    (u,) = PolynomialRing(ZZ, "u").gens
    assert (
        str(fix(lambda c: 1 + x * c**2))
        == "1 + x + 2*x^2 + 5*x^3 + 14*x^4 + 42*x^5 + 132*x^6 + 429*x^7 + O(x^8)"
    )
    assert str(sin(gen(QQ, "t"))) == "t - 1/6*t^3 + 1/120*t^5 - 1/5040*t^7 + O(t^8)"
    assert str(-1 / x + sqrt(x) + x**10**15) == "-x^-1 + x^(1/2) + x^1000000000000000"
    assert str(exp(x).truncate(2)) == "1 + x + O(x^2)" and str(x.truncate(0)) == "O(1)" and str(x - x) == "0"
    assert str(sin(x) ** 2 + cos(x) ** 2 - 1) == "O(x^8)"
    assert str((u + 1) * gen(ZZ)) in ("(u + 1)*x", "(1 + u)*x")
    assert str(exp(gen(GF(3)))) == "1 + x + 2*x^2 + O(x^3)"
    assert "DomainError" in str(log(x)) and "IllFoundedError" in str(unknown())
    assert len(repr((10**5000 * x)[:2])) > 5000


def test_equality():
    assert exp(x) == exp(x) and exp(x) != 1 + x and x != "x"
    assert (1 + x) ** 50 / (1 + x) ** 49 == 1 + x and 1 / (1 - x) != 1 / (1 - x) + x**10**9
    assert fix(lambda c: 1 + x * c**2) == fix(lambda c: 1 + x * c**2)
    assert exp(x) and not x - x and not 0 * exp(x)
    assert exp(x).truncate(3) == series([1, 1, F(1, 2)], prec=3)
    for undecided in (
        lambda: sin(x) ** 2 + cos(x) ** 2 == 1,
        lambda: exp(x).truncate(3) == exp(x),
        lambda: bool(series(lambda n: 0)),
    ):
        with pytest.raises(UndecidedError):
            undecided()


def test_valuation():
    assert (sin(x) - x).valuation() == 3 and (x - x).valuation() == inf and (1 / sin(x)).valuation() == -1
    late = series(lambda n: int(n == 600))
    with pytest.raises(UndecidedError):
        late.valuation()
    assert late.valuation(limit=1000) == 600


@pytest.mark.parametrize("ring", [QQ, GF(998244353), GF(2**89 - 1)], ids=str)
@pytest.mark.parametrize("read", [0, 70])
def test_pickling_keeps_the_definition_and_the_terms(ring, read):
    t = gen(ring, "t")
    for f in (
        exp(exp(t) - 1),
        ode(lambda y, dy: t * y**2 - dy, [0, 1]) / t**2,
        solve(lambda a: a**3 + a - 2 - t, [1]),
        fix(lambda a: t + t * a(a)),
        series(abs, ring) ** 2,
        series(range(50), ring, prec=100),
    ):
        f[:read]
        copy = pickle.loads(pickle.dumps(f))
        assert str(copy) == str(f) and copy[:90] == f[:90]
        assert len(pickle.loads(pickle.dumps(f))._node.saved[2]) >= 80


def test_an_iterator_pickles_with_what_was_drawn():
    f = series(iter([1, 2, 3, 4]))
    assert f[1] == 2
    assert [g[:5] for g in pickle.loads(pickle.dumps((f, f + 0)))] == [[1, 2, 3, 4, 0]] * 2


def test_printing_shows_the_term_that_fails():
    (q,) = FractionField(QQ, "q").gens
    f = series(lambda n: (1 - q) / (1 - q ** (n + 1)))
    assert str(f) == "1 + O(x) <term 1 fails: DomainError: 1/(1 + q) does not lie in QQ; use the ring QQ(q)>"
    assert f._repr_latex_() is None
    assert "term 3 fails: NotInvertibleError" in str((1 + x**3 / 2).change_ring(ZZ))


def test_sympy_refuses_a_series_at_once():
    sympy = pytest.importorskip("sympy")
    f = exp(x)
    for use in (sympy.sympify, sympy.exp, sympy.Matrix, lambda f: sympy.Matrix([[f, f]])):
        for given in (f, [f, f]):
            with pytest.raises(sympy.SympifyError, match="to_sympy"):
                use(given)
    assert (sympy.Rational(1, 2) * f)[1] == F(1, 2)


def test_the_advice_on_a_division_works():
    (u,) = PolynomialRing(ZZ, "u").gens
    for divisor in (u, 1 + u, 2):
        with pytest.raises(NotInvertibleError) as caught:
            u.ring.one / divisor
        ring = eval(re.findall(r'\w+\(QQ, "u"\)', str(caught.value))[-1])
        assert ring.one / ring(divisor) * ring(divisor) == 1


def test_a_fine_power_is_taken_out_of_a_printed_series():
    f = x ** F(-1, 24) / (1 + x)
    assert str(f) == "x^(-1/24)*(1 - x + x^2 - x^3 + x^4 - x^5 + x^6 - x^7 + O(x^8))"
    assert str(f.truncate(1)) == "x^(-1/24)*(1 - x + O(x^(25/24)))" and str(f**24).endswith("O(x^7)")
    assert str(f + x).startswith("x^(-1/24) - x^(23/24) + x + ")


@pytest.mark.parametrize(
    ("coefficient", "plain", "latex"),
    [
        ("[0.3 +/- 0.01]", "[0.3 +/- 0.01]*x", r"[0.3 \pm 0.01] x"),
        ("1e-5", "1e-5*x", r"1 \cdot 10^{-5} x"),
        ("w^-2", "w^-2*x", "w^{-2} x"),
        (
            "sqrt(2)*root(sin(1), 3)",
            "sqrt(2)*root(sin(1), 3)*x",
            r"\sqrt{2} \sqrt[3]{\operatorname{sin}(1)} x",
        ),
    ],
)
def test_the_notation_of_a_coefficient(coefficient, plain, latex):
    assert (PLAIN.term(coefficient, "x"), LATEX.term(coefficient, "x")) == (plain, latex)
