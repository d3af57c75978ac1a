"""q-series and special functions, against their defining sums and products and against known identities."""

import pickle
from fractions import Fraction as F
from math import factorial, inf, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relaxed
from relaxed import (
    GF,
    MSET,
    QQ,
    RR,
    ZZ,
    DomainError,
    LimitError,
    NotInvertibleError,
    PolynomialRing,
    Zmod,
    fix,
    gen,
    infinite_sum,
    log,
    series,
    solve,
    special,
)
from relaxed.special import eisenstein, eta, euler, qpochhammer, theta, theta2, theta3, theta4
from relaxed.truncated import sparse

q, t = gen(ZZ, "q"), gen(QQ)
N = 13
RINGS = [ZZ, QQ, GF(2), Zmod(12), GF(998244353), PolynomialRing(ZZ, "u"), RR(200)]


def schoolbook_theta(a, b, count=7):
    return sum(a ** (n * (n + 1) // 2) * b ** (n * (n - 1) // 2) for n in range(-count, count + 1))


@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_definitions(ring):
    z = gen(ring)
    for g in (z, -z, 2 * z**2, z + z**2):
        assert euler(g)[:N] == prod(1 - g**k for k in range(1, N))[:N]
        assert theta3(g)[:N] == sum(g ** (n * n) for n in range(-6, 7))[:N]
        assert theta4(g)[:N] == sum((-1) ** abs(n) * g ** (n * n) for n in range(-6, 7))[:N]
    for a, b in [(z, -(z**3)), (3 * z, z), (2, z), (z**-1, z**3), (z / (1 - z), 1 + z), (-1, z)]:
        assert theta(a, b)[-3:N] == (z * 0 + schoolbook_theta(a, b))[-3:N]
    for a, g in [
        (z, z),
        (-z, z),
        (z, z**2),
        (-z, z**2),
        (3, z),
        (z**-2, -z),
        (1 + z, z + z**3),
        (z**2, z**5),
    ]:
        assert qpochhammer(a, g)[-3:N] == prod(1 - a * g**k for k in range(N + 6))[-3:N]


def test_finite_symbols():
    assert qpochhammer(q, q, 0)[:2] == [1, 0]
    assert qpochhammer(q, q, 3)[:8] == [1, -1, -1, 0, 1, 1, -1, 0]
    assert (qpochhammer(q**5, q, -2) * (1 - q**3) * (1 - q**4))[:9] == [1] + [0] * 8
    assert qpochhammer(t, F(1, 2), 2)[:3] == [1, F(-3, 2), F(1, 2)]
    mock = infinite_sum(lambda n: q ** (n * n) / qpochhammer(-q, q, n) ** 2, order=lambda n: n * n)
    assert mock[:8] == [1, 1, -2, 3, -3, 3, -5, 7]
    watson = infinite_sum(
        lambda n: (-1) ** (n % 2) * q ** (n * (3 * n + 1) // 2) / (1 + q**n) * 2 if n else 1, -inf
    )
    assert mock[:150] == (watson / euler(q))[:150]
    rogers = infinite_sum(lambda n: q ** (n * n) / qpochhammer(q, q, n), order=lambda n: n * n)
    assert rogers[:200] == (1 / (qpochhammer(q, q**5) * qpochhammer(q**4, q**5)))[:200]


def test_modular_forms():
    delta = eta(q) ** 24
    assert delta[:6] == [0, 1, -24, 252, -1472, 4830]
    assert delta[2 * 1009] == delta[2] * delta[1009]
    assert (1728 * delta)[:200] == (eisenstein(4, q) ** 3 - eisenstein(6, q) ** 2)[:200]
    assert special.j_invariant(q)[-1:3] == [1, 744, 196884, 21493760]
    assert special.j_invariant(q + q**2)[-1:1] == [1, 743]
    assert eisenstein(2, q)[:4] == [1, -24, -72, -96]
    assert eisenstein(12, t)[1] == F(65520, 691)
    assert (theta2(q) ** 4 + theta4(q) ** 4)[:300] == (theta3(q) ** 4)[:300]
    assert (eta(q**2) ** 5 / (eta(q) * eta(q**4)) ** 2)[:300] == theta3(q)[:300]
    assert theta2(q).terms(7) == [(F(1, 4), 2), (F(9, 4), 2), (F(25, 4), 2)]
    assert (1 / euler(q))[1000] == 24061467864032622473692149727991
    assert (eta(t) ** F(1, 2)).terms(2) == [(F(1, 48), 1), (F(49, 48), F(-1, 2))]


def test_an_offset_takes_no_more_terms():
    delta = eta(q) ** 24
    assert delta[100] == 37534859200
    assert delta._node.form.ram == 1
    assert "q^7" in repr(eta(q) / eta(q**2))


@settings(max_examples=12)
@given(
    st.lists(
        st.tuples(
            st.dictionaries(st.integers(1, 99), st.integers(-(2**20), 2**20), max_size=6), st.integers(-7, 7)
        ),
        max_size=3,
    ),
    st.sampled_from([1, 10, 1000]),
)
def test_products_of_sparse_powers(factors, passes):
    expected = prod((series({0: 1, **terms}, ZZ) ** e for terms, e in factors), start=q**0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse, "PASSES", passes)
        assert sparse.power_product(factors, 3, 100) == expected[3:100]


@pytest.mark.parametrize("exponent", [-40, -7, 5, 301])
def test_powers_of_thetas(exponent):
    for f in (euler(q), theta3(q), -theta(q, -(q**4)), euler(q**3) / theta4(q**2)):
        power = f**exponent
        assert [power[n] for n in range(50)] == (series(f[:50], ZZ) ** exponent)[:50]


@pytest.mark.parametrize("ring", [ZZ, GF(998244353)], ids=repr)
def test_an_unknown_as_the_argument(ring):
    z = gen(ring)
    for phi in (
        lambda A: 1 / euler(z * A),
        lambda A: z * theta3(A),
        lambda A: theta(z, z * A),
        lambda A: z * theta(A, 2 * A),
        lambda A: qpochhammer(z * A, z),
        lambda A: z * qpochhammer(3, A),
        lambda A: z * eisenstein(4, A),
        lambda A: z + z * special.polylog(-2, A),
        lambda A: z + special.euler_exponents(1 + z * A),
    ):
        terms = fix(phi)[:28]
        assert phi(series(terms, ring))[:28] == terms
    root = solve(lambda A: theta(A, A * z) - 1 - z, [0])[:20]
    assert schoolbook_theta(series(root, ring), z * series(root, ring))[:20] == (1 + z)[:20]


def test_euler_exponents():
    assert special.euler_exponents(theta4(q))[:7] == [0, -2, -1, -2, -1, -2, -1]
    (u,) = PolynomialRing(ZZ, "u").gens
    for a in (q / (1 - 2 * q), u * q + (1 + u**2) * q**3):
        assert special.euler_exponents(MSET(a))[:20] == a[:20]
    with pytest.raises(DomainError, match="constant term 1"):
        special.euler_exponents(2 + q)[1]


def test_bessel_functions_and_polylogarithms():
    assert (special.besselj(7, t) / t**7)[:3] == [F(1, 645120), 0, F(-1, 20643840)]
    g = t + t**2
    for n in (-3, 0, 2):
        terms = [(g / 2) ** (2 * m + abs(n)) / (factorial(m) * factorial(m + abs(n))) for m in range(8)]
        assert special.besseli(n, g)[:14] == sum(terms)[:14]
        sign = -1 if n == -3 else 1
        assert special.besselj(n, g)[:14] == sum(sign * (-1) ** m * f for m, f in enumerate(terms))[:14]
    assert special.polylog(1, g)[:12] == (-log(1 - g))[:12]
    assert special.polylog(2, t)[:4] == [0, 1, F(1, 4), F(1, 9)]
    assert special.polylog(-1, q)[:5] == [0, 1, 2, 3, 4]
    with pytest.raises(NotInvertibleError, match="QQ"):
        special.polylog(2, q)[2]


def test_truncated_arguments():
    g = (q + q**2).truncate(6)
    for function in (
        euler,
        theta3,
        lambda g: theta(g, q),
        lambda g: qpochhammer(g, q),
        lambda g: qpochhammer(q, g),
    ):
        found = function(g)
        assert 6 <= found.prec < 9
        assert found[: found.prec] == function(q + q**2 + q**6)[: found.prec]


@pytest.mark.parametrize(
    "build",
    [
        lambda: eta(t) ** 24 + theta2(t) ** 4 * special.j_invariant(t),
        lambda: theta(t + t**2, 2) + qpochhammer(2, t) + qpochhammer(t, t / (1 - t)),
        lambda: (
            special.besselj(1, t)
            + special.polylog(3, t)
            + special.euler_exponents(1 + t)
            + relaxed.acos(1 - t**2 / 2)
        ),
        lambda: fix(lambda A: theta(t, t * A)),
    ],
)
def test_saving(build, tmp_path):
    f = build()
    f[:8]
    relaxed.save(f, tmp_path / "f")
    assert relaxed.load(tmp_path / "f")[:20] == pickle.loads(pickle.dumps(f))[:20] == build()[:20]


def test_bad_arguments():
    for build in (
        lambda: euler(1 + q),
        lambda: theta(2, 1 + q),
        lambda: qpochhammer(q, 1 / q),
        lambda: euler(2),
    ):
        with pytest.raises(DomainError, match="constant term"):
            build()[3]
    with pytest.raises(DomainError, match="even"):
        eisenstein(3, q)
    with pytest.raises(TypeError, match="integer"):
        special.besselj(F(1, 2), t)
    with pytest.raises(TypeError):
        theta(q, "q")
    with pytest.raises(LimitError):
        qpochhammer(q, q, 10**9)


@pytest.mark.parametrize("construction", [MSET, relaxed.PSET])
def test_multisets_that_are_eta_quotients(construction):
    for f in (
        q / (1 - q),
        (3 * q - q**2 + 3 * q**3) / (1 - q**4),
        q / (1 - q**3),
        (t + t**2 / 2) / (1 - t**2),
    ):
        assert construction(f)[:50] == construction(series(f[:50], f.ring))[:50]
        assert construction(f, min_size=3)[:20] == construction(series(f[:20], f.ring), min_size=3)[:20]


@pytest.mark.parametrize("ring", [ZZ, GF(5)], ids=repr)
def test_finite_symbols_go_on_from_those_in_use(ring):
    x, held = gen(ring), []
    for a, q, n in [
        (x, x, 20),
        (x, x, 23),
        (-x, x, 24),
        (x, 2 * x, 25),
        (x, x, 21),
        (x**30, x, -20),
        (x, x, 23),
    ]:
        held.append(relaxed.special.qpochhammer(a, q, n))
        expected = prod(1 - a * q**k for k in range(n)) / prod(1 - a * q**k for k in range(n, 0))
        assert held[-1][:60] == (expected + 0 * x)[:60]
    assert held[1]._node is held[-1]._node
