from array import array

import pytest

from relaxed import kernel, set_threads

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")


@pytest.mark.parametrize("threads", [1, 3])
def test_a_long_product_on_threads(threads):
    modulus, n = 998244353, 2**20
    ones, naturals = array("Q", [1]) * n, array("Q", range(n))
    set_threads(threads)
    try:
        product = kernel.multiply(modulus, ones, naturals, 0, n)
    finally:
        set_threads(None)
    assert all(product[k] == k * (k + 1) // 2 % modulus for k in range(0, n, 997))
