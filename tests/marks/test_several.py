"""Series in several variables."""

from fractions import Fraction
from math import comb, factorial, prod
from random import Random

import pytest

from relaxed import (
    GF,
    MSET,
    QQ,
    ZZ,
    DomainError,
    NotInvertibleError,
    PolynomialRing,
    UnderdeterminedError,
    Zmod,
    cos,
    diagonal,
    exp,
    fix,
    gen,
    gens,
    log,
    series,
    sin,
    solve,
    sqrt,
    unknown,
)

x, y = gens("x y")
t = gen(QQ, "t")


def test_reading():
    a, b = gens("a b", ZZ)
    f = 1 / (1 - a - b - a * b)
    assert (f[2, 3], f[-1, 3], diagonal(f)[:4], diagonal(f).ring) == (25, 0, [1, 3, 13, 63], ZZ)
    assert str(f[2]) == "a^2 + 3*a*b + b^2" and f[2] == a**2 + 3 * a * b + b**2
    assert (f - f[0] - f[1]).valuation() == 2 and f.change_ring(GF(7))[2, 3] == 4


def test_printing():
    assert str(exp(x - y).truncate(3)) == "1 + x - y + 1/2*x^2 - x*y + 1/2*y^2 + O(x, y)^3"
    assert str(1 / (1 + x * y**2)) == "1 - x*y^2 + x^2*y^4 + O(x, y)^8" and str(-x + 2 * y) == "-x + 2*y"
    assert (x * y).truncate(3)._repr_latex_() == "$x y + O(x, y)^{3}$"
    assert str(1 / (1 - sum(gens("a b c d e f g h")))).count("+") == comb(10, 2)


def test_functions():
    assert exp(x + y)[3, 4] == Fraction(1, factorial(3) * factorial(4))
    assert sin(x + y).agrees(sin(x) * cos(y) + cos(x) * sin(y), 12)
    assert log((1 + x) * (1 - y)).agrees(log(1 + x) + log(1 - y), 12) and sqrt((1 + x * y) ** 2).agrees(
        1 + x * y, 9
    )
    assert exp(t)(x * y + y).agrees(exp(x * y + y), 10) and MSET(x + y).agrees(1 / (1 - x) / (1 - y), 8)
    assert ((1 + x) ** y)[2, 1] == Fraction(-1, 2)


def test_division():
    assert ((exp(x) - exp(y)) / (x - y))[2, 1] == Fraction(1, 24) and (x / y * sin(y))[1, 2] == Fraction(
        -1, 6
    )
    with pytest.raises(NotInvertibleError, match="no power series"):
        (sin(x) / y)[0]


def test_derivatives_and_coefficients():
    f = exp(x + x * y)
    assert f.derivative(y).agrees(x * f, 10) and f.derivative("x").agrees((1 + y) * f, 10)
    assert f.coefficient(y=2).agrees(x**2 / 2 * exp(x), 10) and f.truncate(6).derivative(x).prec == 5
    assert (x**2 * y).derivative(x) == 2 * x * y


def test_integrals():
    f = exp(x + x * y)
    assert f.integral(x).agrees((f - 1) / (1 + y), 9) and f.truncate(4).integral(y).prec == 5
    burgers = fix(lambda F: y + (F * F.derivative(y)).integral(x))
    assert burgers.agrees(y / (1 - x), 8)
    assert fix(lambda F: 1 + (x * F).integral(y)).agrees(exp(x * y), 20)


@pytest.mark.parametrize("seed", range(12))
def test_substitution(seed):
    a, b, c = gens("a b c")
    options = [
        [0, x, y, x + y, x * y, y**2, sin(x), x * exp(y), x**2 + y**3],
        [0, t, t**2, sin(t), t**2 * exp(t)],
        [a + b, a * c, sin(b + c)],
    ][seed % 3]
    g, h = Random(seed).sample(options, 2)

    def formula(x, y):
        return exp(x - 2 * y) / (1 - x * y - y)

    assert formula(x, y)(g, h)[:8] == formula(x, y)(y=h, x=g)[:8] == formula(g, h)[:8]
    if seed % 3 == 0:
        assert formula(x, y)(y=h)[:8] == formula(x, h)[:8]
        cut = formula(x, y).truncate(3)(g, h)
        assert cut.prec >= 3 and cut[:] == formula(g, h)[: cut.prec]


def test_values_that_are_numbers():
    assert exp(x + y)(0, 0) == 1 and (x + y**2)(1, 2) == 5 and (1 / (1 - x * y))(x=1).agrees(1 / (1 - y), 9)
    for value in (1, 1 + y):
        with pytest.raises(DomainError, match=r"does not converge.* exponent 1 "):
            exp(x + y)(x=value)[0]


def test_equations():
    N = fix(lambda N: (x + N) * (y + N))
    assert N[4, 3] == comb(6, 3) * comb(6, 2) // 6 and solve(lambda N: (x + N) * (y + N) - N, [0]).agrees(
        N, 9
    )
    assert solve(lambda A: A**2 - 1 - x - y, [1]).agrees(sqrt(1 + x + y), 9)
    for phi in (
        lambda A: x + y + A(x**2, y**2),
        lambda A: x + y * A(x=A),
        lambda A: 1 + x * A(y, x) + x * y * A.derivative(y),
        lambda A: 1 + x * A + y * (A - A(x=0)) * A(y=x * y),
    ):
        A = fix(phi)
        assert A.agrees(phi(A), 12) and A[4]
    B = unknown(x.ring)
    B.define((x + B) * (y + B))
    assert B.agrees(N, 9)


def test_marks_in_the_coefficients():
    (u,) = PolynomialRing(ZZ, "u").gens
    f = 1 / (1 - x - u * y)
    assert f[2, 1] == 3 * u and f(u=2)[2, 1] == 6 and f.derivative(u)(u=1)[1, 2] == 6
    assert diagonal(f)[:3] == [1, 2 * u, 6 * u**2] and f(u=x).agrees(1 / (1 - x - x * y), 8)


def test_known_diagonals():
    a, b, c = gens("a b c", ZZ)
    assert diagonal(1 / (1 - a - a * b - a * c - b * c + a * b * c))[:6] == [1, 1, 7, 37, 211, 1351]
    assert diagonal(1 / (1 - a - b - c))[30] == factorial(90) // factorial(30) ** 3
    assert diagonal(exp(x + y).truncate(7))[:] == [Fraction(1, factorial(n) ** 2) for n in range(4)]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(998244353), Zmod(100)], ids=repr)
@pytest.mark.parametrize("names", ["a", "a b", "a b c"])
def test_the_diagonal_of_a_rational_function_is_that_of_its_series(ring, names):
    random, variables = Random(names), gens(names, ring)

    def polynomial():
        return sum(
            random.randint(-3, 3) * prod(random.choices(variables, k=random.randint(1, 3))) for _ in range(6)
        )

    f = (2 + polynomial()) / (polynomial() + sum(variables) - (1 if ring is ZZ else 3))
    count = len(variables)
    assert [diagonal(f)[n] for n in range(13 // count)] == [f[(n,) * count] for n in range(13 // count)]


def test_what_needs_one_variable_is_refused():
    f = exp(x + y)
    for bad in (
        lambda: f + t,
        lambda: f * series([1, 2]),
        lambda: f + gens("a b")[0],
        lambda: f(x),
        lambda: f(x=t),
        lambda: f[1, 2, 3],
        lambda: exp(PolynomialRing(QQ, "u").gens[0] * t)(u=x),
        lambda: f.derivative(x + y),
        f.derivative,
        f.integral,
        lambda: f.integral(t),
        lambda: exp(t).integral(t),
        lambda: diagonal(t),
    ):
        with pytest.raises(TypeError):
            bad()
    for bad in (lambda: f.q_derivative(2), lambda: f(z=0)):
        with pytest.raises(DomainError):
            bad()


def test_the_heat_equation_is_told_to_use_a_mark():
    s, t = gens("s t")
    with pytest.raises(UnderdeterminedError, match=r"under a derivative.* as marks"):
        solve(lambda f: f.derivative(t) - f.derivative(s).derivative(s), [1])[1]
    with pytest.raises(UnderdeterminedError, match=r"under a derivative.* as marks"):
        fix(lambda f: exp(s) + f.derivative(s).derivative(s).integral(t))[2]
    (u,) = PolynomialRing(QQ, "u").gens

    def heat(f):
        return f.derivative() - f.derivative(u).derivative(u)

    assert solve(heat, [u**4])[:4] == [u**4, 12 * u**2, 12, 0]
    with pytest.raises(UnderdeterminedError, match="give it in `initial`"):
        solve(heat)[0]
