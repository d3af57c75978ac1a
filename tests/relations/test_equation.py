"""A proved equation leaves no residual, and is as small as the known one."""

import pickle
from fractions import Fraction

import pytest
import sympy

from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    SEQ,
    ZZ,
    DomainError,
    NoSolutionError,
    asin,
    atan,
    borel,
    cos,
    equation,
    exp,
    fix,
    gen,
    hadamard,
    hypergeometric,
    laplace,
    linear_ode,
    linear_system,
    log,
    revert,
    series,
    sin,
    solve,
    special,
    sqrt,
    tan,
)

HALF, TERMS = Fraction(1, 2), 30


def C(x):
    return fix(lambda C: 1 + x * C**2)


def M(x):
    return fix(lambda M: 1 + x * M + x**2 * M**2)


CASES = [
    ("rational", 1, lambda x: (1 + x**5) / (x - x**2)),
    ("rational", 1, lambda x: 0 * x),
    ("rational", 1, lambda x: sqrt(1 - 4 * x) + 2 * x * C(x)),
    ("algebraic", 2, M),
    ("algebraic", 2, lambda x: SEQ(x * C(x)).derivative()),
    ("algebraic", 2, lambda x: sqrt(x + x**2)),
    ("algebraic", 2, lambda x: fix(lambda A: 1 + x * sqrt(A))),
    ("algebraic", 2, lambda x: solve(lambda A, B: (B * B - 1 - x, A - B), [[1], [1]])[0]),
    ("algebraic", 2, lambda x: solve(lambda A: (A**2 - 1 - x) * (A**2 - 4 - 2**40 * x), [1])),
    ("algebraic", 3, lambda x: revert(x + x**2 - x**3)),
    ("algebraic", 3, lambda x: revert(x**2 + x**3)),
    ("algebraic", 2, lambda x: revert(1 / x + 3 + x)),
    ("algebraic", 3, lambda x: revert(1 / x**2 + x)),
    ("algebraic", 3, lambda x: fix(lambda A, B: (1 + x * A * B, 1 + x * A * A + x * B))[0]),
    ("algebraic", 3, lambda x: fix(lambda T: 1 + gen(ZZ) * T**3).change_ring(x.ring)),
    ("algebraic", 4, lambda x: C(x) * M(-x)),
    ("algebraic", 4, lambda x: C(x)(x * M(x))),
    ("algebraic", 6, lambda x: sqrt(1 + x) * (1 + 2 * x) ** Fraction(1, 3)),
    ("differential", 1, lambda x: exp(atan(x)) / sqrt(1 - x) / exp(x**2)),
    ("differential", 2, lambda x: exp(1 - sqrt(1 - 2 * x))),
    ("differential", 2, lambda x: sin(3 * asin(x))),
    ("differential", 2, lambda x: laplace(exp(x + x**2 / 2))),
    ("differential", 2, lambda x: borel(M(x))),
    ("differential", 2, lambda x: linear_ode([-x, 0, 1], [1, 0])),
    ("differential", 3, lambda x: log(C(x))),
    ("differential", 3, lambda x: special.polylog(2, -x)),
    ("differential", 2, lambda x: special.polylog(-2, x)),
    ("differential", 3, lambda x: hadamard(C(x), M(x))),
    ("differential", 3, lambda x: sin(x) ** 2 * exp(x)),
    ("differential", 4, lambda x: C(x**2) + exp(x).integral(1)),
    ("differential", 4, lambda x: hypergeometric([HALF, HALF], [1], x * M(x))),
    ("differential", 5, lambda x: linear_system([[x, 1], [1 / (1 - x), 2]], [1, 0], [exp(x), C(x)])[0]),
]


def assert_holds(found, f):
    ring, is_algebraic = f.ring, found.kind in ("rational", "algebraic")
    parts = (
        series(c, ring) * (f**i if is_algebraic else f.derivative(i))
        for i, c in enumerate(found.coefficients)
    )
    assert not sum(parts).terms(TERMS)
    order = len(found.recurrence) - 1
    for n in range(order, order + TERMS):
        weights = [ring(sum(c * n**k for k, c in enumerate(p))) for p in found.recurrence]
        assert ring.dot(weights, [f[n - j] for j in range(order + 1)]) == 0


@pytest.mark.parametrize("ring", [QQ, GF(2**61 - 1)], ids=str)
@pytest.mark.parametrize(("kind", "size", "build"), CASES)
def test_closure(ring, kind, size, build):
    f = build(gen(ring))
    found = equation(f)
    assert found.is_proved and found.series is f and found.kind == kind
    assert len(found.coefficients) - 1 == size or (ring.characteristic and kind == "differential")
    assert_holds(pickle.loads(pickle.dumps(found)), f)
    if kind != "differential":
        assert_holds(pickle.loads(pickle.dumps(equation(f, "differential"))), f)


def test_known_recurrences():
    z = gen(ZZ)
    assert equation(M(z)).recurrence == [[2, 1], [-1, -2], [3, -3]]
    assert len(equation(fix(lambda T: 1 + z * T**10), "recurrence").recurrence) == 2
    assert str(equation(C(z), "recurrence")) == (
        "proved equation (recurrence):\n(1 + n)*a(n) + (2 - 4*n)*a(n - 1) = 0"
    )


def test_to_sympy():
    x, n, A, a = *sympy.symbols("x n"), sympy.Function("A"), sympy.Function("a")
    assert equation(C(gen(ZZ))).to_sympy() == sympy.Eq(x * A(x) ** 2 - A(x) + 1, 0)
    assert equation(exp(gen(QQ))).to_sympy() == sympy.Eq(A(x).diff(x) - A(x), 0)
    assert equation(exp(gen(QQ)), "recurrence").to_sympy() == sympy.Eq(n * a(n) - a(n - 1), 0)


@pytest.mark.parametrize(
    "build",
    [
        tan,
        lambda x: 1 / cos(x),
        lambda x: exp(exp(x) - 1),
        lambda x: fix(lambda T: x * MSET(T)),
        lambda x: fix(lambda A: x + x * A(x**2)),
        lambda x: fix(lambda A: 1 + x * A * A.derivative()),
        lambda x: series(lambda n: 1),
        lambda x: C(x).truncate(9),
        lambda x: exp(gen(RR())),
        lambda x: fix(lambda A: x + A**100),
        lambda x: sum(sin(k * x) for k in range(1, 5000)),
        lambda x: C(x) + x ** (10**9),
    ],
)
def test_none(build):
    assert equation(build(gen(QQ))) is None


def test_kinds_and_bad_input():
    x = gen(QQ)
    assert equation(C(x), "rational") is equation(exp(x), "algebraic") is None
    with pytest.raises(TypeError, match="guess"):
        equation([1, 1, 2])
    with pytest.raises(DomainError):
        equation(x, "linear")
    with pytest.raises(NoSolutionError):
        equation(solve(lambda A: A**2 + 1 + x))
