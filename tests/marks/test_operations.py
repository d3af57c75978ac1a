"""Values, derivatives and coefficients in the marks, against the same done to each monomial."""

import pickle
from fractions import Fraction
from math import prod
from random import Random

import pytest

from relaxed import (
    GF,
    QQ,
    ZZ,
    DomainError,
    FractionField,
    LimitError,
    NotInvertibleError,
    PolynomialRing,
    PrecisionError,
    Zmod,
    diagonal,
    exp,
    fix,
    gen,
    gens,
    load,
    save,
    series,
)

t = gen(ZZ, "t")
u, v = PolynomialRing(ZZ, "u v").gens
(w,) = PolynomialRing(ZZ, "w", laurent=True).gens
(d,) = PolynomialRing(ZZ, "d", prec=3).gens
catalan = fix(lambda C: 1 + t * C**2)
F = fix(lambda F: 1 + t * u * F + t * v * F**2)


def by_monomials(f, values, length):
    """f at a value for each mark, a monomial at a time."""
    return sum(
        c
        * gen(f.ring.base, "t") ** n
        * prod((g + 0 * t) ** k for g, k in zip(values, exponents, strict=True))
        for n in range(length)
        for exponents, c in f[n].terms()
    )[:length]


@pytest.mark.parametrize("base", [ZZ, GF(998244353), Zmod(100)], ids=repr)
@pytest.mark.parametrize("laurent", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_any_values(base, laurent, seed):
    random, ring = Random(f"{base}{seed}"), PolynomialRing(base, "u v", laurent=laurent)
    a, b = ring.gens
    f = fix(lambda f: 1 + t * (a + (1 / b if laurent else 2)) * f + t**2 * a * b * f**2)
    units = [1, -1, a, b, a * b, 1 + t, a * catalan, 1 / (1 - b * t)]
    options = [*units, a / b] if laurent else [*units, 0, 3, a + b, t, a * t**2, t * catalan, t + a]
    values = random.choice(options), random.choice(options)
    assert f(u=values[0], v=values[1])[:6] == by_monomials(f, values, 6)
    assert f(v=values[1])[:5] == by_monomials(f, (a, values[1]), 5)


@pytest.mark.parametrize("base", [ZZ, QQ, GF(3)], ids=repr)
def test_units_for_laurent_marks(base):
    a, b = PolynomialRing(base, "a b", laurent=True).gens
    f = 1 / (1 - t * (a - 1 / a + 2 * a / b + b))
    for values in [
        (1 / a, b),
        (b / a, -a),
        (-1, 1 / b),
        (b, b),
        (1 / b, 1 / b),
        (2 / a if base != ZZ else a, 1),
    ]:
        images = [a.ring(value) for value in values]
        hidden = f.map(lambda c: c)
        expected = [sum(c * images[0] ** i * images[1] ** j for (i, j), c in f[n].terms()) for n in range(6)]
        assert list(map(a.ring, hidden(a=images[0], b=images[1])[:6])) == expected


def test_a_quotient_by_a_power_of_a_polynomial():
    (w,) = PolynomialRing(QQ, "w").gens
    base = 1 - 2 * w * t + t**2
    assert (1 / base ** Fraction(1, 2))[2] == (3 * w**2 - 1) / 2
    for exponent in (Fraction(1, 2), Fraction(-4, 3), w, 1 - w):
        power = base**exponent
        assert ((w + t) / power)[:12] == ((w + t) / power.map(lambda c: c))[:12]


def test_a_long_substitution_of_a_series():
    A = fix(lambda A: t * (1 + A) * (u + A))
    assert A(u=t * catalan)[:80] == fix(lambda A: t * (1 + A) * (t * catalan + A))[:80]


def test_a_mark_that_is_gone_leaves_the_ring():
    (s,) = FractionField(QQ, "s").gens
    for f, ring in [
        (F(u=1), "ZZ[v]"),
        (F(u=v), "ZZ[v]"),
        (F(u=v * t), "ZZ[v]"),
        (F(u=u * v), "ZZ[u, v]"),
        (F(u=Fraction(1, 2), v=t), "QQ"),
        (F(u=w), "ZZ[v, 1/v, w, 1/w]"),
        (F(u=1 + d), "ZZ[d]/d^3[v]"),
        (F(u=s, v=1 / s), "QQ(s)"),
        (F.coefficient(u=1), "ZZ[v]"),
        (F.coefficient(u=1, v=2), "ZZ"),
        (F.derivative(u), "ZZ[u, v]"),
        (exp(s * t)(s=2), "QQ"),
    ]:
        assert repr(f.ring) == ring and f[3] == f.ring(f[3])
    assert F(u=w)(v=1)[2] == F[2](w, 1)


def test_derivatives_and_coefficients():
    assert F.derivative(v)[:8] == F.derivative("v")[:8] == [c.derivative(v) for c in F[:8]]
    assert F.coefficient(v=2, u=1)[:8] == [c[1, 2] for c in F[:8]]
    assert F.coefficient(u=-1)[:3] == [0] * 3 and (1 / (1 - t / w)).coefficient(w=-2)[:4] == [0, 0, 1, 0]
    tower = F.change_ring(PolynomialRing(PolynomialRing(ZZ, "u"), "v"))
    assert tower.derivative(u)[:6] == F.derivative(u)[:6]
    assert tower.coefficient(u=1)[:6] == F.coefficient(u=1)[:6] and tower(u=v, v=u)[:6] == F(u=v, v=u)[:6]


def test_a_rational_function_stays_one():
    f = t / (1 - u * t - v * t**2)
    assert f(u=1, v=1) == t / (1 - t - t**2) and f.derivative(v) == t * f**2
    assert f(u=2, v=-1)[10**12] == 10**12
    (s,) = FractionField(QQ, "s").gens
    with pytest.raises(NotInvertibleError, match="exponent 0"):
        (1 / (s - t))(s=0)[0]


def test_a_mark_may_be_named_g():
    (g,) = PolynomialRing(ZZ, "g").gens
    f = 1 + g + t
    assert f(g=0)[:2] == [1, 1] and f(0) == 1 + g and catalan(g=t**2)[:3] == [1, 0, 1]


def test_poles_fractional_exponents_and_precision():
    root = t ** Fraction(1, 2)
    assert (F / t)(u=1, v=t)[-1:5] == F(u=1, v=t)[:6]
    assert F(u=root, v=1)(t**2)[:12] == F(t**2)(u=t, v=1)[:12]
    assert F.truncate(5)(u=1).prec == F.truncate(5)(u=t).prec == F.truncate(5).derivative(u).prec == 5
    cut = (t * F)(u=catalan.truncate(3), v=1)
    assert cut.prec == 4 and cut[:] == (t * F)(u=catalan, v=1)[:4]


def test_a_value_with_a_pole_needs_a_rational_function():
    assert (1 / (1 - u * t**2))(u=1 / t, v=0)[:5] == [1] * 5 and (u * t + 1)(u=t**-3, v=0)[-2] == 1
    for f in (1 / (1 - u * t), F):
        with pytest.raises(DomainError, match="does not converge") as caught:
            f(u=1 / t)[0]
        assert caught.value.index == 1


def test_negative_powers():
    f = fix(lambda f: 1 + t * (w + 1 / w) * f)
    with pytest.raises(NotInvertibleError, match=r"exponent 1: .* at w = 0") as caught:
        f(w=0)[:5]
    assert caught.value.index == 1 and f(w=0)[0] == 1 and f(w=Fraction(2))[2] == Fraction(25, 4)
    with pytest.raises(DomainError, match=r"exponent 1 holds w\^-1"):
        f(w=t)[0]


def test_a_mark_modulo_a_degree_takes_no_number_but_zero():
    f = fix(lambda f: 1 + t * (1 + d) * f**2)
    assert f(d=0)[:5] == catalan[:5] and f(d=2 * d + d**2)[3] == 5 * (1 + d) ** 6
    assert f(d=d * t)[:8] == fix(lambda f: 1 + t * (1 + d * t) * f**2)[:8]
    assert f.derivative(d)[3] == 15 + 30 * d and f.derivative(d).ring.prec == 2
    for value in (1, t, 1 + d, u):
        with pytest.raises(DomainError, match="dropped"):
            f(d=value)
    with pytest.raises(PrecisionError):
        f.coefficient(d=3)


def test_sparse_marks_stay_sparse():
    f = fix(lambda f: 1 + t * (u**10**18 + v) * f**2)
    assert f(u=1, v=0)[:6] == catalan[:6] and f(u=u * v).coefficient(u=10**18)[1] == v**10**18
    assert f.derivative(u)(u=-1, v=0)[1] == -(10**18) and f(u=t)[3] == 5 * v**3
    for value in (2, 1 + v):
        with pytest.raises(LimitError):
            f(u=value)[1]


def test_bad_calls():
    for bad in (
        F,
        F.coefficient,
        lambda: F(1, 2),
        lambda: F(t, u=1),
        lambda: F.derivative(u * v),
        lambda: F(u=0.5),
    ):
        with pytest.raises(TypeError):
            bad()
    for bad in (lambda: F(x=1), lambda: catalan(u=1), lambda: F.coefficient(z=1), lambda: F.derivative("z")):
        with pytest.raises(DomainError, match="no mark"):
            bad()
    with pytest.raises(TypeError, match="do not mix"):
        F(u=gen(ZZ, "s"))


def test_a_substitution_is_online():
    asked = []
    g = series(lambda n: asked.append(n) or 1, ZZ)
    assert F(u=g)[5] and max(asked) <= 5


def saved_cases():
    x, y = gens("x y")
    return [
        fix(lambda M: 1 + t * u**2 * M**2 + t * u / (u - 1) * (u * M - M(u=1)))(u=1),
        fix(lambda f: 1 + t * u * f(u=u * t) * f.derivative(v) + t * v * f.coefficient(u=1) + t * u * v * f),
        F(u=catalan, v=1 / w),
        fix(lambda B: 1 + t * B((1 + d) * t) ** 2).derivative(d),
        fix(lambda A: x + y + x * A(y, x * y)),
        diagonal(exp(x + y)) + diagonal(1 / (1 - x - y)),
    ]


@pytest.mark.parametrize("case", range(6))
def test_saving_and_pickling(case, tmp_path):
    f = saved_cases()[case]
    f[:4]
    save(f, tmp_path / "f.series")
    for copy in (load(tmp_path / "f.series"), pickle.loads(pickle.dumps(f))):
        assert copy.ring == f.ring and str(copy) == str(f) and copy[:10] == saved_cases()[case][:10]
