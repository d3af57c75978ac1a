"""Roots over CC of polynomials that are almost real."""

import pytest
from gmpy2 import mpc, mpfr

from relaxed import CC

TINY = mpc(0, mpfr("1e-400"))


def test_a_simple_root_keeps_its_tiny_imaginary_part():
    _, root = CC().roots([TINY - 2, 0, 1])
    assert float(root.real) == 2**0.5
    assert float(root.imag / TINY.imag) == pytest.approx(-(8**-0.5))


def test_a_double_root_is_split():
    roots = CC().roots([0, 1 + TINY, -2, 1])
    assert [root.real for root in roots] == [0, 1, 1]
    assert [float(root.imag * 1e200) for root in roots] == pytest.approx([0, -(0.5**0.5), 0.5**0.5])


def test_a_double_root_is_given_once():
    assert CC().roots([-TINY, 1 + 2 * TINY, -2 - TINY, 1]) == [TINY, 1]
