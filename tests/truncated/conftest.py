import random
from operator import mul

import pytest

from relaxed.rings import GF, QQ
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix

FIELDS = {
    "QQ": QQ,
    "p7": GF(101),
    "p30": GF(998244353),
    "p32": GF(2**32 - 5),
    "p63": GF(2**63 - 25),
    "p128": GF(2**128 - 159),
}


class Sampler(random.Random):
    """Random polynomial matrices, and a product of them that shares nothing with the library's."""

    def element(self, ring):
        return self.randrange(ring.characteristic) if ring.characteristic else ring(self.randint(-3, 3))

    def matrix(self, ring, rows, columns, length):
        elements = [self.element(ring) for _ in range(rows * columns * length)]
        return PolyMatrix(ring, rows, columns, vectors.vector(ring, elements))

    def unit(self, ring, size, length):
        """A matrix whose constant term is the identity."""
        return PolyMatrix.identity(ring, size).extended(1, self.matrix(ring, size, size, length - 1))

    @staticmethod
    def product(a, b, stop):
        left, right = (list(m.data) + [0] * (stop * m.width) for m in (a, b))
        rows = [[left[i * a.columns + k :: a.width] for k in range(a.columns)] for i in range(a.rows)]
        columns = [[right[k * b.columns + j :: b.width] for k in range(b.rows)] for j in range(b.columns)]
        sums = [
            sum(sum(map(mul, u, v[n::-1])) for u, v in zip(row, column, strict=True))
            for n in range(stop)
            for row in rows
            for column in columns
        ]
        return PolyMatrix(a.ring, a.rows, b.columns, vectors.vector(a.ring, map(a.ring, sums)))

    @staticmethod
    def agree(a, b, length):
        return a.padded(length).data == b.padded(length).data


@pytest.fixture(params=FIELDS)
def field(request):
    return FIELDS[request.param]


@pytest.fixture
def sample(request):
    return Sampler(request.node.name)
