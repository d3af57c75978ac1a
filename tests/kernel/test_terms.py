import random
from array import array

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaxed import kernel

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")

MODULUS = 2**63 - 1
BOUNDS = st.integers(-12, 12)


@given(st.lists(st.integers(0, MODULUS - 1), max_size=3), BOUNDS, BOUNDS)
def test_terms_read_like_a_list(values, start, stop):
    terms = kernel.Terms(MODULUS)
    terms.extend(values)
    terms.append(5)
    terms.extend(array("Q", values))
    model = [*values, 5, *values]
    assert len(terms) == len(model)
    assert list(terms) == terms[:] == [terms[i] for i in range(-len(model), 0)] == model
    assert terms[start:stop] == list(terms.words(start, stop)) == model[start:stop]


def test_bad_use_changes_nothing():
    terms = kernel.Terms(7)
    terms.append(1)
    for error, action in [
        (IndexError, lambda: terms[1]),
        (IndexError, lambda: terms[-2]),
        (IndexError, lambda: terms[10**30]),
        (TypeError, lambda: terms["0"]),
        (ValueError, lambda: terms[::2]),
        (ValueError, lambda: terms.append(7)),
        (ValueError, lambda: terms.extend([1, -1])),
        (TypeError, lambda: terms.extend(array("d", [1]))),
        (TypeError, lambda: terms.words(0)),
        (ValueError, lambda: kernel.Terms(1)),
        (TypeError, lambda: kernel.Terms()),
    ]:
        with pytest.raises(error):
            action()
    assert terms[: 10**30] == [1]


@pytest.mark.parametrize("modulus", [2**63, 2**64, 2**64 + 1, 3**100])
def test_terms_past_one_word(modulus):
    terms, values = kernel.Terms(modulus), [0, 1, 2**62, modulus // 2, modulus - 1]
    terms.extend(values[:-1])
    terms.append(values[-1])
    for error, action in [
        (ValueError, lambda: terms.append(modulus)),
        (ValueError, lambda: terms.extend([1, -1])),
        (ValueError, lambda: terms.append(modulus**2)),
        (TypeError, lambda: terms.append(1.0)),
        (TypeError, lambda: terms.words(0, 1)),
        (ValueError, lambda: kernel.Program(modulus + 2, [("dilate", terms, 0, terms, 2)])),
        (ValueError, lambda: kernel.Terms(kernel.MAX_MODULUS + 1)),
        (ValueError, lambda: kernel.Terms(-modulus)),
    ]:
        with pytest.raises(error):
            action()
    assert list(terms) == terms[:] == values


@given(
    st.sampled_from([2**64, 2**127 - 1, 3**100]), st.integers(0, 1500), st.integers(1, 1500), st.integers()
)
def test_a_window_of_a_wide_product(modulus, start, count, seed):
    rng = random.Random(seed)
    a, b = ([rng.randrange(modulus) for _ in range(rng.choice([3, 70, 600]))] for _ in range(2))
    b = a if count % 3 == 0 else b
    whole = flint.fmpz_poly(a) * flint.fmpz_poly(b)
    expected = [int(whole[n]) % modulus for n in range(start, start + count)]
    assert kernel.multiply_wide(modulus, a, b, start, start + count) == expected
