"""The exact constants, against the same arithmetic in CC."""

import json
import operator
import pickle
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import (
    CC,
    QQ,
    DomainError,
    LimitError,
    NotInvertibleError,
    UndecidedError,
    exp,
    fix,
    gen,
    solve,
    sqrt,
)
from relaxed.rings.constants import CONSTANTS as K
from relaxed.rings.encoding import decode_element, encode_element

C = CC(300)
leaves = st.sampled_from([2, 3, -1, 6, -8, Fraction(1, 2), Fraction(-2, 3)])
trees = st.recursive(
    leaves,
    lambda inner: (
        st.tuples(st.sampled_from(["add", "sub", "mul", "div"]), inner, inner)
        | st.tuples(st.sampled_from([2, 2, 3, "exp", "sin", "atan"]), inner)
    ),
    max_leaves=5,
)


def value(ring, tree):
    if not isinstance(tree, tuple):
        return ring(tree)
    name, *args = tree[0], *(value(ring, branch) for branch in tree[1:])
    if isinstance(name, int):
        return K.special("root", *args, name) if ring is K else ring.root(*args, name)
    return getattr(ring, name)(*args) if len(args) == 2 else ring.function(name, *args)


@given(trees)
def test_values_agree_with_floats_and_survive_saving(tree):
    with suppress(NotInvertibleError, UndecidedError):
        a = value(K, tree)
        assert complex(a) == pytest.approx(complex(value(C, tree)))
        assert (
            decode_element(K, json.loads(json.dumps(encode_element(K, a))))
            == a
            == pickle.loads(pickle.dumps(a))
        )


def test_identities():
    root, pi, i = (lambda a, n=2: K.special("root", a, n)), K.special("pi"), K.root(K(-1), 2)
    e, log = K.function("exp", K.one), lambda a: K.function("log", K(a))
    assert root(2) * root(3) == root(6) == root(24) / 2
    assert root(3 + 2 * root(2)) == 1 + root(2)
    assert root(-2) * root(-3) == -root(6)
    assert root(-8, 3) == 1 + root(3) * i
    assert (K.root(K(-8), 3), root(pi**2), root(K.symbol("a"), 4) ** 2) == (-2, pi, root(K.symbol("a")))
    assert K.function("exp", log(12) / 2 + i * pi + 3) == -2 * root(3) * e**3
    assert (log(e), K.function("cos", 3 * pi), 4 * K.function("atan", K.one)) == (1, -1, pi)
    assert K.special("zeta", 4, Fraction(1, 2)) == pi**4 / 6
    assert str(1 / (pi + root(2))) == "(sqrt(2) - pi)/(2 - pi^2)"


def test_a_hidden_relation_gives_no_zero_denominator():
    sine, cosine = (K.function(name, K.one) for name in ("sin", "cos"))
    disguised = K.root(1 - sine**2, 2)
    assert float(1 / disguised) == pytest.approx(1 / float(cosine))
    for divisor in disguised - cosine, disguised + cosine, K.root(K.symbol("a") ** 2, 2) - K.symbol("a"):
        with pytest.raises(UndecidedError):
            operator.truediv(1, divisor)
    with pytest.raises(UndecidedError):
        (gen(K) + disguised - cosine).valuation()


def test_equations_bring_their_own_constants():
    x = gen(K)
    assert str(fix(lambda E: 1 + x * exp(E))[:3]) == "[1, e, e^2]"
    assert solve(lambda A: A * A - 2 - x, [K.root(K(2), 2)])[:6] == sqrt(2 + x)[:6]
    with pytest.raises(DomainError):
        sqrt(2 + x).change_ring(QQ)[0]


@pytest.mark.parametrize(
    "bad",
    [
        [[["open", [], []]], [[[1], "1"]], [[[0], "1"]]],
        [[["symbol", [], []]], [[[1], "1"]], [[[0], "1"]]],
        [[["root", [encode_element(K, K(2))] * 3, []]], [[[1], "1"]], [[[0], "1"]]],
        [[["root", [encode_element(K, K(c)) for c in (2, -2)], []]], [[[1], "1"]], [[[0], "1"]]],
        [[["root", [encode_element(K, K(2))] * 2, []]], [[[10**18], "1"]], [[[0], "1"]]],
        [[["log", [encode_element(K, K(0))], []]], [[[1], "1"]], [[[0], "1"]]],
        [[], [[[], "1"]], []],
    ],
)
def test_bad_data(bad):
    with pytest.raises((DomainError, LimitError)):
        decode_element(K, bad)
