"""Every term in `Balls` contains the true one, which is computed exactly or at a far higher precision."""

import pickle
import sys
import threading
from fractions import Fraction

import flint
import pytest
from flint import acb, arb

from relaxed import (
    MSET,
    QQ,
    RR,
    Balls,
    DomainError,
    UndecidedError,
    asin,
    atan,
    cos,
    cosh,
    exp,
    fix,
    gen,
    hypergeometric,
    infinite_product,
    lambertw,
    linear_ode,
    load,
    log,
    ode,
    revert,
    save,
    series,
    sin,
    solve,
    sqrt,
    tan,
    unknown,
    zealous,
)

THIRD = Fraction(1, 3)
RINGS = [Balls(64), Balls(100, complex=True)]
both = pytest.mark.parametrize("ring", RINGS, ids=repr)


def system(x):
    A, B = unknown(x.ring), unknown(x.ring)
    A.define(THIRD + x * B + B * B / 7)
    B.define(THIRD * A * A + x)
    return A


RATIONAL = {
    "arithmetic": lambda x: (THIRD + x) ** 5 / (1 - x / 7 - x * x) - sqrt(1 + x / 3),
    "functions": lambda x: exp(x / 3) * tan(x) + log(1 + x / 3) - asin(x) * lambertw(x / 3),
    "composition": lambda x: revert(x / 3 + x * x)(sin(x)) + exp(x)(x / 3),
    "trees": lambda x: fix(lambda T: THIRD * x * MSET(T)),
    "explicit": lambda x: fix(lambda A: THIRD + x * A * A),
    "linear": lambda x: solve(lambda A: 3 * A - exp(x) - x * A(x / 3)),
    "given": lambda x: solve(lambda A: 9 * A * A - 1 - x, [THIRD]),
    "pair": lambda x: solve(lambda A, B: [3 * A + B * x - 1, A - 7 * B + x * A * B])[1],
    "ode": lambda x: ode(lambda y, dy: y * y / 3 - x * dy, [THIRD, 1], ring=x.ring),
    "implicit ode": lambda x: solve(lambda y: (3 + x) * y.derivative() - y * y, [THIRD]),
    "linear ode": lambda x: linear_ode([x / 3, 1 + x, 3], [THIRD, 2]),
    "hypergeometric": lambda x: hypergeometric([THIRD, 2], [5], sin(x)),
    "product": lambda x: infinite_product(lambda k: 1 / (1 - x**k / 3), 1),
    "zealous": lambda x: zealous.exp(sin(x / 3), 40),
}
IRRATIONAL = {
    "constants": lambda x: exp(1 + x) * sqrt(2 + x) + atan(3 + x) * lambertw(1 + x) + (2 + x) ** (THIRD + x),
    "root": lambda x: solve(lambda A: A * A - 2 - x, [RR(64).root(RR(64)(2), 2)]),
    "Kepler": lambda x: solve(lambda E: E - sin(E) * 3 / 10 - 1 - x, [1.288]),
    "slow iteration": lambda x: fix(lambda C: 1 + (Fraction(2499, 10000) + x) * C * C),
    "iteration": lambda x: fix(lambda E: cos(E) + x),
    "system": system,
    "pendulum": lambda x: ode(lambda y, dy: -sin(y), [1, 0], ring=x.ring),
}


def check(f, true, count):
    for ball, value in zip(f[:count], true[:count], strict=True):
        assert ball.contains(Balls(1000, complex=f.ring.complex)(value))
    assert all(ball.rad() < 1e-10 * (1 + abs(ball.mid())) for ball in f[:3])


@both
@pytest.mark.parametrize("name", RATIONAL)
def test_terms_contain_the_exact_ones(ring, name):
    check(RATIONAL[name](gen(ring)), RATIONAL[name](gen(QQ)), 20)


@both
@pytest.mark.parametrize("name", IRRATIONAL)
def test_terms_contain_those_of_a_high_precision(ring, name):
    check(IRRATIONAL[name](gen(ring)), IRRATIONAL[name](gen(RR(400))), 12)


@both
def test_long_products_stay_narrow(ring):
    f, true = (exp(x / (1 - x) / 3) * cosh(x) for x in (gen(ring), gen(QQ)))
    check(f, true, 200)
    assert f[199].rel_accuracy_bits() > ring.bits - 12


@both
def test_a_ball_that_holds_zero_is_neither_zero_nor_a_divisor(ring):
    x = gen(ring)
    doubt = (x + THIRD) * 3 - 1
    assert not ring.is_zero(doubt[0])
    for use in (
        lambda: (1 / doubt)[-1],
        lambda: (x / doubt[0])[1],
        lambda: sqrt(doubt)[0],
        lambda: log(doubt)[1],
        lambda: revert(doubt * x)[1],
        lambda: solve(lambda A: doubt * A - x * x)[1],
        doubt.valuation,
        lambda: doubt == 3 * x,
    ):
        with pytest.raises(UndecidedError):
            use()
    assert fix(lambda A: doubt + x * A * A)[0].rad() > 0
    assert exp(x)(ring(arb(1, 0.5)) * x)[1].contains(ring(1.5))


def test_wide_data_give_balls_for_all_their_values():
    ring = Balls()
    f = solve(lambda A: A * A - series([arb(2, 1e-3), 1], ring), [1.4])
    for c in 1.9991, 2.0009:
        pairs = zip(f[:5], sqrt(c + gen(RR(200)))[:5], strict=True)
        assert all(ball.contains(ring(value)) for ball, value in pairs)


def test_conversions_and_meetings():
    ring = Balls(20)
    assert ring(0.1).is_exact()
    assert (gen(QQ) * arb(1, 0.5)).ring == Balls()
    assert (gen(ring) * 1j).ring == (acb(1) * gen(ring)).ring == Balls(20, complex=True)
    assert Balls(20, complex=True).neg(acb(1, 2)) == acb(-1, -2)
    assert series([THIRD], ring).change_ring(RR(10))[0] == RR(10)(THIRD)
    assert str(series([1, THIRD, 0, -1.5], ring)[:4]) == "[1, [0.333333 +/- 4.93e-7], 0, -1.5]"
    with pytest.raises(TypeError, match="unrelated"):
        gen(ring) + gen(RR())
    for name, c in ("log", -1), ("asin", 2):
        with pytest.raises(DomainError, match="complex=True"):
            ring.function(name, ring(c))
    with pytest.raises(DomainError, match="finite"):
        ring(float("nan"))


def test_roots():
    ring = Balls(80)
    roots = ring.roots([ring(c) for c in (0, -THIRD, 0, 0, 0, 3)])
    assert [ball.contains(0) for ball in roots] == [False, True, False]
    assert ring.power(roots[2], 2).overlaps(ring(THIRD))
    assert roots[2].rel_accuracy_bits() > 70
    with pytest.raises(UndecidedError):
        ring.roots([ring(THIRD**2), ring(-2 * THIRD), ring.one])


def spelled(f, count):
    return [
        [part.man_exp() for c in (ball.real, ball.imag) for part in (c.mid(), c.rad())] for ball in f[:count]
    ]


@both
def test_saving_and_pickling_keep_each_ball(ring, tmp_path):
    f = fix(lambda A: exp(THIRD + gen(ring) * A))
    f[:5]
    save(f, tmp_path / "f")
    for copy in load(tmp_path / "f"), pickle.loads(pickle.dumps(f)):
        assert spelled(copy, 10) == spelled(f, 10)


def test_no_term_depends_on_flints_context_or_on_another_thread():
    def terms():
        return spelled(IRRATIONAL["constants"](gen(Balls(200))), 70)

    expected, stop, faults = terms(), threading.Event(), []

    def meddle():
        while not stop.is_set():
            flint.ctx.prec = 5
            faults.extend({flint.ctx.prec} - {5})

    thread, before, interval = threading.Thread(target=meddle), flint.ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    thread.start()
    try:
        found = terms()
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)
        flint.ctx.prec = before
    assert (found, faults) == (expected, [])
