import random

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relaxed import kernel
from relaxed.kernel import Program, Terms

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")


def composite(modulus, f, g, order, newest):
    whole = flint.nmod_poly(f, modulus).compose_mod(
        flint.nmod_poly(g, modulus), flint.nmod_poly([0] * len(g) + [1], modulus)
    )
    terms = [int(whole[n]) for n in range(len(g))]
    if newest:
        return terms
    diagonal = [f[n] * pow(g[1], n, modulus) for n in range(len(g))]
    return [(c - f[1] * g[n] - diagonal[n]) % modulus if n > 1 else 0 for n, c in enumerate(terms)]


@settings(max_examples=60)
@given(
    st.sampled_from([2, 12, 257, 998244353, 2**61 - 1]),
    st.sampled_from([1, 1, 1, 2, 3, 40]),
    st.booleans(),
    st.integers(0, 2**32),
)
def test_composition_whatever_is_known_ahead(modulus, order, newest, seed):
    rng = random.Random(seed)
    length = rng.choice([5, 70, 330, 600])
    f_values = [rng.randrange(modulus) for _ in range(length)]
    g_values = [rng.randrange(modulus) * (n >= order) for n in range(length)]
    expected = composite(modulus, f_values, g_values, order, newest)
    f, g, out = (Terms(modulus) for _ in range(3))
    program = Program(modulus, [("compose", out, 0, f, g, order, newest)])
    stride, (f_lead, g_lead) = rng.choice([1, 1, 7, length]), rng.choices([0, 0, 50, length], k=2)
    while len(out) < length:
        if rng.random() < stride / 500:
            out.extend(expected[len(out) : len(out) + rng.randrange(50)])
        target = min(length, len(out) + rng.randint(1, stride))
        f.extend(f_values[len(f) : (target - 1 - (order == 1 and not newest)) // order + 1 + f_lead])
        g.extend(g_values[len(g) : target - (not newest) + g_lead])
        assert program.run([target]) == -1
    assert out[:] == expected


def test_reading_too_far_raises():
    f, g, out = (Terms(7) for _ in range(3))
    f.extend([1] * 9)
    g.extend([0, 1, 1, 1])
    with pytest.raises(IndexError):
        Program(7, [("compose", out, 0, f, g, 1, True)]).run([9])
    assert out[:] == [1, 1, 2, 4]
