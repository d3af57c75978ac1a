import subprocess
import sys
from fractions import Fraction
from math import factorial, log10
from pathlib import Path

import flint
import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

import relaxed
from relaxed import (
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    Balls,
    DomainError,
    FractionField,
    NumberField,
    PolynomialRing,
    Zmod,
    exp,
    gen,
    laplace,
    log,
    series,
    sqrt,
    unknown,
)
from relaxed.interop import from_flint, from_sympy
from relaxed.rings.constants import CONSTANTS

t, a = sp.symbols("t a")
x = gen()


@pytest.mark.parametrize(
    "expr",
    [
        sp.exp(sp.sin(t)) / (1 - t),
        sp.cot(t) + sp.sec(t) * sp.asinh(t),
        sp.sqrt(t + t**2) + sp.log(1 + t),
        (1 + t) ** t + sp.LambertW(t),
        (1 + t) ** a + 1 / (a - t),
        sp.hyper([1, a], [3], 2 * t),
        sp.Integral(sp.exp(-(a**2)), (a, 0, t)) + sp.Derivative(sp.tan(t), t, 2),
    ],
    ids=str,
)
def test_from_sympy_agrees_with_sympy(expr):
    ours = from_sympy(expr, t).to_sympy(4)
    assert ours.getO() == sp.O(t**4)
    assert sp.expand(ours.removeO() - sp.series(expr.doit(), t, 0, 4).removeO()) == 0


def test_from_sympy_in_other_rings():
    assert from_sympy(1 / (1 - 3 * t), t, ring=GF(7))[:4] == [1, 3, 2, 6]
    assert from_sympy(sp.exp(t / 2.0 + sp.pi), t)[1] == pytest.approx(float(sp.exp(sp.pi)) / 2)
    assert from_sympy(sp.exp(sp.I * t), t, ring=CC(100))[1] == 1j
    assert from_sympy(sp.exp(sp.I * t), t, ring=NumberField([1, 0, 1], "i"))[2] == Fraction(-1, 2)
    assert from_sympy(1 + t + sp.O(t**3), t).prec == 3
    assert str(from_sympy(2, t) + gen(QQ, "t")) == "2 + t"


@pytest.mark.parametrize(
    "expr",
    [
        sp.zeta(t),
        sp.exp(1 / t),
        sp.Function("exp")(t),
        sp.Symbol("t", positive=True),
        sp.O(t, (t, sp.oo)),
        sp.nan,
    ],
)
def test_from_sympy_refuses_what_it_cannot_expand(expr):
    with pytest.raises(DomainError):
        from_sympy(expr, t)


def test_from_sympy_takes_no_text():
    with pytest.raises(TypeError):
        from_sympy("t + 1", t)


def test_to_sympy_in_every_ring():
    s = NumberField([-2, 0, 1], "a")
    assert (s.gens[0] * gen(s)).to_sympy(2, t) == a * t + sp.O(t**2)
    assert series([8], GF(7)).to_sympy(1, "t") == 1 + sp.O(t)
    assert series([0.5 + 2j], CC()).to_sympy(1).removeO() == 0.5 + 2.0 * sp.I
    assert series([7**6000]).to_sympy(1).removeO() == 7**6000
    with pytest.raises(DomainError, match="another symbol"):
        (s.gens[0] * gen(s)).to_sympy(2, a)


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(7), Zmod(12), GF(2**127 - 1), Zmod(2**64), GF(3, 4)], ids=str)
def test_flint_round_trip(ring):
    c = ring.gens[0] if ring.gens else Fraction(1, 3) if ring is QQ else -5
    f = 1 / (1 - c * gen(ring))
    square = from_flint(f.to_flint(6) ** 2)
    assert (square.ring, square[:6], square[11]) == (ring, (f * f)[:6], 0)
    assert from_flint(f.to_flint(0))[:2] == [0, 0]


def test_flint_types_and_refusals():
    assert exp(x).to_flint(3) == flint.fmpq_poly([2, 2, 1], 2)
    assert gen(GF(7)).to_flint(3) == flint.nmod_poly([0, 1], 7)
    assert from_flint(flint.fq_default_poly_ctx(5, 1)([1, 7]))[:2] == [1, 2]
    for f in 1 / x, sqrt(x), gen(RR()):
        with pytest.raises(DomainError):
            f.to_flint(3)
    with pytest.raises(TypeError):
        from_flint([1, 2])


def test_numpy_in():
    f = series(np.array([2**62, 3], dtype=np.int64), ZZ)
    assert (np.int64(4) * f ** np.int8(2))[np.int32(0)] == 2**126
    assert series(np.array([-1, 9]), GF(7))[: np.int64(2)] == [6, 2]
    assert series(np.array([0.5]), RR())[0] == 0.5


@pytest.mark.parametrize(
    ("ring", "dtype"),
    [(GF(2**61 - 1), np.int64), (QQ, object), (RR(), float), (CC(), complex), (RR(99), object)],
)
def test_numpy_out(ring, dtype):
    z = gen(ring)
    for f in 1 / (1 + z), z**9 / (1 + z), 1 / (z + z**2):
        for n in 0, 5, 12:
            array = f.to_numpy(n)
            assert (array.dtype, array.tolist(), array.flags.writeable) == (dtype, f[:n], True)


def test_growth_plot():
    axes = laplace(x / (1 - x)).plot_growth(300, Figure().subplots())
    exponents, sizes = axes.lines[0].get_data()
    assert list(exponents) == list(range(1, 300))
    assert sizes[-1] == pytest.approx(log10(factorial(299)))
    with pytest.raises(DomainError):
        gen(GF(7)).plot_growth(5)


def test_an_estimate_is_drawn_over_the_terms():
    for ring in QQ, Balls(), CONSTANTS:
        f = 1 / (1 - 100 * gen(ring) ** 2)
        terms, estimate = f.plot_growth(9, Figure().subplots(), estimate=lambda n: 10 ** (n + 1)).lines
        assert terms.get_ydata() == pytest.approx([0, 2, 4, 6, 8])
        assert estimate.get_xydata().tolist() == [[n, pytest.approx(n + 1)] for n in (2, 4, 6, 8)]


def test_latex():
    (u,), (alpha, b) = PolynomialRing(QQ, "u1").gens, FractionField(QQ, "alpha b").gens
    assert log(1 + x).truncate(3)._repr_latex_() == r"$x - \frac{1}{2} x^{2} + O(x^{3})$"
    assert (1 / sqrt(x))._repr_latex_() == "$x^{-1/2}$"
    assert ((1 - u**10 / 2) * x)._repr_latex_() == r"$\left(1 - \frac{1}{2} u_{1}^{10}\right) x$"
    assert ((1 + alpha) / (2 * b**2) * x)._repr_latex_() == r"$\frac{1 + \alpha}{2 b^{2}} x$"
    assert (2 * alpha / b * x)._repr_latex_() == r"$\frac{2 \alpha}{b} x$"
    assert series([2.0**-70], RR())._repr_latex_().endswith(r" \cdot 10^{-22}$")
    assert unknown()._repr_latex_() is None


@pytest.mark.parametrize(
    ("module", "extra", "method"),
    [
        ("sympy", "sympy", "to_sympy"),
        ("numpy", "numpy", "to_numpy"),
        ("matplotlib.pyplot", "plot", "plot_growth"),
    ],
)
def test_a_missing_package_names_its_extra(module, extra, method, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"relaxed-series\[{extra}\]"):
        getattr(x, method)(3)


def test_no_optional_package_is_imported_unasked():
    code = "import sys, relaxed.cli.main, relaxed.interop\n"
    code += "print(*{'sympy', 'numpy', 'matplotlib', 'tqdm'} & {*sys.modules})"
    folder = Path(relaxed.__file__).parent.parent
    assert subprocess.check_output([sys.executable, "-c", code], cwd=folder).strip() == b""


def test_sympy_keeps_its_own_meaning():
    t, u = sp.Symbol("t"), sp.Dummy("u")
    root = (t - 8) ** sp.Rational(1, 3)
    with pytest.raises(DomainError, match="leave out the ring"):
        relaxed.from_sympy(root, t, ring=QQ)
    assert complex(relaxed.from_sympy(root, t, ring=CC())[0]) == pytest.approx(complex(root.subs(t, 0)))
    assert relaxed.from_sympy(sp.Poly(1 + 2 * t, t), t)[:3] == [1, 2, 0]
    assert str(relaxed.from_sympy(u * t, t)[1]) == str(u)


def test_a_plot_takes_axes_and_no_path():
    with pytest.raises(TypeError, match="savefig"):
        gen().plot_growth(3, "growth.png")
