import random
from itertools import combinations, permutations
from math import prod

import pytest

from relaxed.errors import NotInvertibleError
from relaxed.rings import GF, QQ, ZZ, Zmod
from relaxed.rings.linear import matrices

FIELDS = [QQ, GF(3), GF(2**32 - 5), GF(2**127 - 1)]
SIZES = [1, 2, 3, matrices.FLINT_ROWS]


def random_matrix(ring, rows, columns, seed=0):
    rng = random.Random(f"{rows} {columns} {seed}")
    return [[ring(rng.randint(-9, 9)) for _ in range(columns)] for _ in range(rows)]


def plain_product(ring, a, b):
    return [[ring(sum(u * b[k][j] for k, u in enumerate(row))) for j in range(len(b[0]))] for row in a]


def leibniz(ring, a):
    def sign(order):
        return (-1) ** sum(i > j for i, j in combinations(order, 2))

    return ring(sum(sign(s) * prod(a[i][j] for i, j in enumerate(s)) for s in permutations(range(len(a)))))


@pytest.mark.parametrize("ring", [*FIELDS, ZZ, Zmod(12)], ids=str)
@pytest.mark.parametrize("size", SIZES)
def test_product_determinant_and_solve(ring, size):
    for seed in range(4):
        a, x = random_matrix(ring, size, size, seed), random_matrix(ring, size, size + 1, seed)
        b, determinant = plain_product(ring, a, x), leibniz(ring, a)
        assert matrices.product(ring, a, x) == b
        assert matrices.determinant(ring, a) == determinant
        if ring.is_unit(determinant) or (ring is ZZ and determinant):
            assert matrices.solve(ring, a, b) == x
        else:
            with pytest.raises(NotInvertibleError):
                matrices.solve(ring, a, b)


@pytest.mark.parametrize("ring", [*FIELDS, ZZ], ids=str)
@pytest.mark.parametrize("size", SIZES)
def test_characteristic_polynomial(ring, size):
    a = random_matrix(ring, size, size)
    polynomial = matrices.characteristic_polynomial(ring, a)
    for t in range(size + 1):
        shifted = [[t * (i == j) - c for j, c in enumerate(row)] for i, row in enumerate(a)]
        assert ring(sum(c * t**i for i, c in enumerate(polynomial))) == leibniz(ring, shifted)


@pytest.mark.parametrize("ring", FIELDS, ids=str)
@pytest.mark.parametrize("size", SIZES)
def test_nullspace(ring, size):
    a = plain_product(ring, random_matrix(ring, size + 1, size), random_matrix(ring, size, size + 3))
    basis = matrices.nullspace(ring, a)
    assert len(basis) == size + 3 - len(matrices.row_reduce(ring, matrices.transpose(a))[1])
    assert not any(map(any, plain_product(ring, a, matrices.transpose(basis))))
    assert len(matrices.row_reduce(ring, basis)[1]) == len(basis)


def test_an_inverse_needs_no_unit_entry():
    ring, a = Zmod(6), [[2, 3], [3, 2]]
    assert plain_product(ring, a, matrices.inverse(ring, a)) == matrices.identity(ring, 2)
    with pytest.raises(NotInvertibleError):
        matrices.row_reduce(ring, a)
