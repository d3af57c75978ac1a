"""The solvers against dense linear algebra in dimension n N."""

import pytest

from relaxed.errors import DomainError, NoSolutionError
from relaxed.rings import GF, QQ
from relaxed.rings.linear import matrices
from relaxed.truncated.gauge import continue_by_gauge, solve_by_gauge
from relaxed.truncated.parameters import echelon_form
from relaxed.truncated.polynomials import PolyMatrix
from relaxed.truncated.singular import SingularSystem
from relaxed.truncated.triangular import Substitution

CONSTANT_TERMS = {
    "scalar": [[3]],
    "zero": [[0, 0], [0, 0]],
    "resonant": [[1, 1], [0, 4]],
    "nilpotent": [[0, 1, 0], [0, 0, 1], [0, 0, 0]],
    "repeated": [[2, 0, 1], [0, 2, 0], [0, 0, 2]],
    "two chains": [[5, 0, 1], [0, 5, 2], [0, 0, -7]],
    "distinct": [[2, 1, 7], [3, 4, 1], [0, 0, -6]],
    "irrational": [[0, 2], [1, 0]],
}


def dense_space(system):
    """The particular solution and the basis in echelon form, or the first inconsistent index."""
    ring, n, prec, q = system.a.ring, system.a.rows, system.prec, system.q
    a, powers, rows = [system.a.coefficient(i) for i in range(prec)], [q**j for j in range(prec)], []
    for i in range(prec):
        for r in range(n):
            row = [-c * powers[j] for j in range(i + 1) for c in a[i - j][r]] + [0] * (n * (prec - i - 1))
            if (j := i - system.k + 1) >= 0:
                row[j * n + r] += sum(powers[:j])
            rows.append([*map(ring, row), ring.neg(system.c.coefficient(i)[r][0])])
    *basis, particular = matrices.nullspace(ring, rows) or [[0]]
    if not particular[-1]:
        return next(i for i in range(prec) if n * prec in matrices.row_reduce(ring, rows[: n * i + n])[1])
    echelon, pivots = matrices.row_reduce(ring, [[1, *particular[:-1]], *([0, *v[:-1]] for v in basis)])
    assert pivots[0] == 0
    return [row[1:] for row in echelon]


def space(solve, system):
    try:
        found = solve(system)
    except NoSolutionError as error:
        return error.index
    particular, *basis = (found.padded(system.prec).column(j).data for j in range(found.columns))
    return [list(v) for v in echelon_form(found.ring, particular, basis)]


def has_good_spectrum(system):
    ring, a, n = system.a.ring, system.a.coefficient(0), system.a.rows
    if system.k > 1 and not matrices.determinant(ring, a):
        return False
    if system.k > 1 and system.q == 1:
        eigenvalues = ring.roots(matrices.characteristic_polynomial(ring, a))
        return len(eigenvalues) == n and all(system.gammas[1 : max(system.prec - system.k + 1, 0)])

    def commutator(index):
        shift = system.gammas[index] if system.k == 1 else 0
        places = [(i, j) for i in range(n) for j in range(n)]
        return [
            [
                ring(a[l][j] * (i == m) - (system.powers[index] * a[i][m] - shift * (i == m)) * (j == l))
                for m, l in places
            ]
            for i, j in places
        ]

    return not any(matrices.nullspace(ring, commutator(index)) for index in range(1, system.prec))


IN_KERNEL, IN_PYTHON = [GF(2**32 - 5), GF(2**63 - 25)], [QQ, GF(2**128 - 159)]
CASES = [
    (ring, name, k)
    for i, name in enumerate(CONSTANT_TERMS)
    for k in (1, 2, 3)
    for ring in (GF(5), IN_KERNEL[(i + k) % 2], IN_PYTHON[(i + k) % 2])
]


@pytest.mark.parametrize(("ring", "name", "k"), CASES, ids=str)
def test_solution_spaces(sample, ring, name, k):
    a0 = PolyMatrix.constant(ring, [list(map(ring, row)) for row in CONSTANT_TERMS[name]])
    for q, prec, solvable in [
        (1, 9, True),
        (1, 6, False),
        (-1, 7, True),
        (2, 9, True),
        (2, 2, False),
        (1, 1, True),
    ]:
        a = a0.extended(1, sample.matrix(ring, a0.rows, a0.rows, prec - 1))
        c = f = sample.matrix(ring, a.rows, 1, prec)
        system = SingularSystem(a, c, k, ring(q), prec)
        if solvable:
            c = f.weighted(system.gammas).window(1 - k, prec + 1 - k) - a.times(
                f.weighted(system.powers), prec
            )
            system = SingularSystem(a, c, k, ring(q), prec)
        expected = dense_space(system)
        for block in (1, 4, prec):
            assert space(lambda s, block=block: s.substitute(block), system) == expected
        if has_good_spectrum(system):
            assert space(solve_by_gauge, system) == expected
        else:
            with pytest.raises(DomainError, match=r"index|eigenvalue|vanishes"):
                solve_by_gauge(system)


def test_gauge_steps_over_resonances(field, sample):
    a0 = PolyMatrix.constant(field, [list(map(field, row)) for row in [[0, 1], [0, 3]]])
    a = a0.extended(1, sample.matrix(field, 2, 2, 20))
    system = SingularSystem(a, PolyMatrix.zero(field, 2, 1), 1, field.one, 21)
    solution = system.substitute().column(1)
    assert sample.agree(continue_by_gauge(system, solution.window(0, 4)), solution, 21)


@pytest.mark.parametrize("ring", [GF(7), GF(2**32 - 5)], ids=str)
@pytest.mark.parametrize("name", ["zero", "nilpotent"])
def test_the_columns_of_fixed_parameters_are_used_again(sample, monkeypatch, ring, name):
    a0, prec = PolyMatrix.constant(ring, CONSTANT_TERMS[name]), 30
    a = a0.extended(1, sample.matrix(ring, a0.rows, a0.rows, prec - 1))
    system = SingularSystem(a, PolyMatrix.zero(ring, a.rows), 3, ring.one, prec)
    made, column = [], Substitution.column
    monkeypatch.setattr(Substitution, "column", lambda *given: made.append(1) or column(*given))
    assert space(lambda s: s.substitute(2), system) == dense_space(system)
    assert len(made) < prec // 2
