"""The truncated building blocks against the lazy engine."""

import random
from fractions import Fraction

import pytest

import relaxed
from relaxed import GF, QQ, RR, ZZ, PolynomialRing, Zmod, gen, series, zealous
from relaxed.errors import DomainError, LimitError, NotInvertibleError, PrecisionError

RINGS = [QQ, GF(101), GF(2**32 - 5), GF(2**128 - 159), Zmod(101 * 103), PolynomialRing(QQ, "u"), GF(101, 2)]


def sample(ring, head, length=24):
    rng = random.Random(length)
    return series([*head, *(rng.randint(-4, 4) for _ in range(length))], ring)


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_agree_with_lazy_series(ring):
    f, g = sample(ring, [1]), sample(ring, [0, -1], 30)
    for function, arguments, expected in [
        (zealous.multiply, (f, g), f * g),
        (zealous.inverse, (f,), 1 / f),
        (zealous.log, (f,), relaxed.log(f)),
        (zealous.exp, (g,), relaxed.exp(g)),
        (zealous.sqrt, (f,), relaxed.sqrt(f)),
        (zealous.power, (f, Fraction(-5, 3)), f ** Fraction(-5, 3)),
        (zealous.power, (f, 10**18), f**10**18),
        (zealous.power, (g, 3), g**3),
        (zealous.power, (g, 0), g**0),
        (zealous.compose, (f, g * g), f(g * g)),
        (zealous.compose, (g, f), g(f)),
        (zealous.revert, (g,), relaxed.revert(g)),
    ]:
        for prec in (19, 2, 1, 0):
            found = function(*arguments, prec)
            assert (found.ring, found.prec, found[:prec]) == (ring, prec, expected[:prec])


@pytest.mark.parametrize("exponent", [-1, -2, 2, Fraction(1, 2), Fraction(-3, 2), 40])
@pytest.mark.parametrize("order", [-2, 1, 4])
def test_powers_of_any_valuation(exponent, order):
    f = gen() ** order * sample(QQ, [4])
    found = zealous.power(f, exponent, 6)
    assert (found.prec, found.terms(6)) == (6, (f**exponent).terms(6))


def test_small_characteristic_needs_no_division_by_an_index():
    f = sample(GF(3), [1])
    assert (zealous.sqrt(f, 40) ** 2).agrees(f, 40)
    assert zealous.power(f, 3**20 + 1, 40).agrees(f, 40)
    with pytest.raises(NotInvertibleError) as caught:
        zealous.exp(f - 1, 40)
    assert caught.value.index == 3


def test_integers_divide_exactly_or_raise():
    x = gen(ZZ)
    assert zealous.sqrt(1 - 4 * x, 5)[:] == [1, -2, -2, -4, -10]
    assert zealous.sqrt((2 + x) ** 2, 4)[:] == [2, 1, 0, 0]
    with pytest.raises(NotInvertibleError) as caught:
        zealous.sqrt(1 + 2 * x, 5)
    assert caught.value.index == 2


def test_constant_terms_and_symbolic_exponents():
    x = gen(RR())
    assert float(zealous.log(zealous.exp(1 + x, 5), 5)[0]) == pytest.approx(1)
    (u,) = PolynomialRing(QQ, "u").gens
    assert zealous.power(1 + gen(), u, 3)[:] == [1, u, u * (u - 1) / 2]


@pytest.mark.parametrize("ring", [*RINGS, ZZ], ids=str)
def test_matrix_inverse(ring):
    x = gen(ring)
    a = [[x, sample(ring, [1])], [sample(ring, [1], 9), 3]]
    b = zealous.matrix_inverse(a, 13)
    assert all(
        (a[i][0] * b[0][j] + a[i][1] * b[1][j]).agrees(int(i == j), 13) for i in (0, 1) for j in (0, 1)
    )


def test_pade():
    x = gen(QQ, "t")
    p, q = zealous.pade(relaxed.exp(x), 2, 2)
    assert (p, q) == (1 + x / 2 + x**2 / 12, 1 - x / 2 + x**2 / 12)
    assert str(zealous.pade(0 * x, 2, 2)) == "(0, 1)"


x = gen()


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (PrecisionError, lambda: zealous.exp(x.truncate(3), 4)),
        (PrecisionError, lambda: zealous.inverse((x + x**2).truncate(5), 4)),
        (PrecisionError, lambda: zealous.sqrt(x.truncate(1), 4)),
        (DomainError, lambda: zealous.exp(1 + x, 4)),
        (DomainError, lambda: zealous.exp(1 / x, 4)),
        (DomainError, lambda: zealous.log(x, 4)),
        (DomainError, lambda: zealous.sqrt(2 + x, 4)),
        (DomainError, lambda: zealous.exp(x, -1)),
        (TypeError, lambda: zealous.exp(x, 2.0)),
        (TypeError, lambda: zealous.exp([0, 1], 2)),
        (LimitError, lambda: zealous.exp(x, 10**15)),
        (LimitError, lambda: zealous.power(2 + x, 10**18, 3)),
        (NotInvertibleError, lambda: zealous.inverse(0 * x, 4)),
        (NotInvertibleError, lambda: zealous.inverse(2 + gen(Zmod(4)), 4)),
        (NotInvertibleError, lambda: zealous.matrix_inverse([[1, 1 + x], [1, 1]], 4)),
        (DomainError, lambda: zealous.matrix_inverse([[1, x]], 4)),
        (DomainError, lambda: zealous.compose(relaxed.exp(x), 1 + x, 4)),
        (DomainError, lambda: zealous.revert(x**2, 4)),
        (DomainError, lambda: zealous.pade(1 + x**2, 1, 1)),
        (DomainError, lambda: zealous.pade(gen(Zmod(4)), 1, 1)),
        (TypeError, lambda: zealous.multiply(gen(GF(5)), gen(GF(7)), 4)),
    ],
)
def test_bad_input(error, call):
    with pytest.raises(error):
        call()


@pytest.mark.parametrize(
    "job",
    [
        lambda x, n: zealous.exp(x, n),
        lambda x, n: zealous.log(1 - 9 * x, n),
        lambda x, n: zealous.sqrt(1 - 4 * x, n),
        lambda x, n: zealous.revert(x - x**2, n),
        lambda x, n: zealous.matrix_inverse([[1, 9 * x], [x, 1]], n),
        lambda x, n: relaxed.linear_ode([1, 1], [1], prec=n, method="constant"),
        lambda x, n: relaxed.linear_system([[x]], prec=n),
        lambda x, n: relaxed.singular_system([[1]], [x], k=2, prec=n),
        lambda x, n: relaxed.ode(lambda y: 1 + y**2, [0], prec=n, method="dac"),
        lambda x, n: relaxed.hypergeometric([], [], x + x**2, prec=n, method="dac"),
    ],
)
def test_an_answer_too_large_for_memory_is_refused(job):
    with pytest.raises(LimitError, match="past the memory limit"):
        job(gen(), 10**6)


def test_a_long_answer_of_small_terms_is_not_refused():
    assert zealous.inverse((1 - gen(ZZ)) ** 2, 5000)[4999] == 5000


def test_fractions_composed_with_integers():
    x = gen()
    assert zealous.compose(relaxed.exp(x), x - 3 * x**2, 12)[:] == relaxed.exp(x - 3 * x**2)[:12]
