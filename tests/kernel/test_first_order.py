import math
import random
from array import array

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schoolbook import residues

from relaxed import GF, NotInvertibleError, Zmod, exp, kernel, log, series
from relaxed.kernel import Program, Terms

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")

PRIME = 998244353


@settings(max_examples=60)
@given(st.sampled_from([2, 2**32, 1009, PRIME, 10**9 + 7, 2**63 - 25]), st.booleans(), st.integers(0, 2**32))
def test_a_solution_by_blocks_has_no_residual(modulus, has_slope, seed):
    rng = random.Random(seed)
    length = rng.choice([3, 128, 140, 700, 2049, 5000, 40_000])
    known, delay = rng.choice([0, 1, 2, 9, length // 3]), rng.choice([1, 1, 2, 50, 1500])
    head, r, a = (
        residues(rng, modulus, count)
        for count in (min(known, 2 * length // 3), *rng.choices([0, 1, 40, 1024, length], k=2))
    )
    weight, constant, slope = (rng.randrange(1, modulus) | 1 for _ in range(3))
    divisor = (constant % modulus, slope % modulus * has_slope)
    y = Terms(modulus, head)
    step = "first order", y, 0, Terms(modulus, r), (Terms(modulus, a), delay, (weight % modulus,)), divisor
    if Program(modulus, [step]).run([length]) == 0:
        assert y[:] == head and math.gcd(math.factorial(1009), modulus) > 1
        return
    right = flint.nmod_poly(r, modulus) + weight * flint.nmod_poly(
        [0] * delay + a, modulus
    ) * flint.nmod_poly(y[:], modulus)
    assert len(y) == length and y[: len(head)] == head
    assert all((divisor[0] + divisor[1] * n) * y[n] % modulus == right[n] for n in range(len(head), length))


@pytest.mark.parametrize("ring", [GF(PRIME), GF(2**61 - 1), Zmod(2**40), GF(5003)], ids=str)
def test_long_quotients_and_exponentials_go_on_online(ring):
    rng, length = random.Random(1), 6000
    top, tail = ([rng.randrange(2**61) for _ in range(count)] for count in (100, length))

    def outcome(function, stops):
        f = function(series([1, *tail], ring))
        try:
            return [f[:stop] for stop in stops][-1]
        except NotInvertibleError as error:
            return str(error)

    for function in lambda f: series(top, ring) / f, lambda f: exp(f - 1), log:
        assert outcome(function, [5000, length]) == outcome(function, [1000, 3000, length])


def test_borrowed_words_are_copied_before_they_grow():
    words = array("Q", [1, 2, 3])
    terms, room = Terms(7, words), array("Q", [0, 0])
    terms.append(4)
    terms.write(room)
    assert (terms[:], list(words), list(room)) == ([1, 2, 3, 4], [1, 2, 3], [1, 2])
    for bad in bytes(8), bytearray(7), bytearray(80):
        with pytest.raises(ValueError):
            terms.write(bad)
    with pytest.raises(ValueError):
        Terms(3, words)
