from fractions import Fraction

import pytest

import relaxed
from relaxed import CC, GF, QQ, RR, ZZ, PolynomialRing, exp, fix, gen, ode, series, sin, sqrt
from relaxed.errors import DomainError, NotInvertibleError, PrecisionError

METHODS = ["auto", "relaxed", "naive", "newton", "dac"]
ODD_FUNCTIONS = ["sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "lambertw"]


def problems(x):
    catalan = fix(lambda c: 1 + x * c**2)
    return [
        (lambda y: 1 + y**2, [0]),
        (lambda y: -sin(x * y**2), [1]),
        (lambda y: x + 0 * y, [2]),
        (lambda y: catalan(x * y) / (y + x) + relaxed.log(y) * y**-3, [1]),
        (lambda y, dy: 6 * y**2 + x * dy, [1, 2]),
        (lambda y, dy, ddy: sqrt(1 + y * ddy) - dy ** Fraction(2, 3) + (1 + x) ** y, [0, 1, 3]),
        (lambda u, v, w: (u * v - w, exp(u) - 1, 1), [0, 2, 3]),
        (lambda y: (y * catalan,), [1]),
    ]


@pytest.mark.parametrize("ring", [QQ, GF(17), GF(2**32 - 5), GF(2**128 - 159)], ids=str)
@pytest.mark.parametrize("method", METHODS)
def test_agrees_with_the_lazy_solution(ring, method):
    for rhs, initial in problems(gen(ring)):
        lazy = ode(rhs, initial, ring=ring)
        for prec in (0, 1, 2, 17):
            found = ode(rhs, initial, ring=ring, prec=prec, method=method)
            pairs = zip(found, lazy, strict=True) if isinstance(lazy, tuple) else [(found, lazy)]
            assert all((f.prec, f[:]) == (prec, g[:prec]) for f, g in pairs)


@pytest.mark.parametrize("name", [*ODD_FUNCTIONS, "cos", "cosh", "exp"])
def test_the_derivative_of_each_function(name):
    def rhs(y):
        return 1 + getattr(relaxed, name)(y + y**2)

    assert ode(rhs, [0], prec=13, method="newton")[:] == ode(rhs, [0])[:13]


@pytest.mark.parametrize("name", ["asin", "acos", "atanh", "asinh", "acosh"])
def test_the_derivative_of_an_inverse_function_on_its_cut(name):
    rhs = getattr(relaxed, name)
    for start in (2, -2, 2j, -2j, 0.5):
        found, lazy = (ode(rhs, [start], ring=CC(), prec=8, method=m) for m in ("newton", "relaxed"))
        assert list(map(complex, found)) == pytest.approx(list(map(complex, lazy)))


@pytest.mark.parametrize("method", METHODS)
def test_other_rings(method):
    assert ode(lambda y: y**2, [1], ring=ZZ, prec=9, method=method)[:] == [1] * 9
    assert ode(lambda y: y - gen(ZZ) + 1, [0], prec=9, method=method)[:3] == [0, 1, 0]
    (a,) = PolynomialRing(QQ, "a").gens
    assert ode(lambda y: y**a, [1], prec=4, method=method)[:] == [1, 1, a / 2, a * (2 * a - 1) / 6]
    found = ode(lambda y: exp(-y), [0.0], ring=RR(), prec=6, method=method)
    assert list(map(float, found)) == pytest.approx([0, 1, -1 / 2, 1 / 3, -1 / 4, 1 / 5])
    for ring, index in ((ZZ, 3), (GF(5), 5)):
        with pytest.raises(NotInvertibleError) as caught:
            ode(lambda y: 1 + y**2, [0], ring=ring, prec=9, method=method)
        assert caught.value.index == index


@pytest.mark.parametrize("method", METHODS)
def test_truncated_inputs(method):
    one = series([1], prec=4)
    assert ode(lambda y, dy: one - y, [0, 0], prec=6, method=method)[4] == Fraction(-1, 24)
    with pytest.raises(PrecisionError):
        ode(lambda y, dy: one - y, [0, 0], prec=7, method=method)


x = gen()


@pytest.mark.parametrize(
    "rhs",
    [
        lambda y: 1 + y(x**2),
        lambda y: 1 + x * y.derivative(),
        lambda y: 1 + y.integral(),
        lambda y: 1 + y(y),
        lambda y: 1 + fix(lambda a: y + x * a),
        lambda y: 1 + y**2 / x,
        lambda y: 1 + sqrt(y),
    ],
)
def test_right_hand_sides_with_no_jacobian(rhs):
    with pytest.raises(DomainError, match="relaxed"):
        ode(rhs, [0], prec=8, method="dac")


def test_methods_are_checked():
    with pytest.raises(DomainError, match="no method"):
        ode(lambda y: y, [1], prec=8, method="constant")
    with pytest.raises(DomainError, match="prec"):
        ode(lambda y: y, [1], method="dac")
