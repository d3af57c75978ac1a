import pytest

from relaxed.truncated import constant
from relaxed.truncated.linear import Equation, System
from relaxed.truncated.nonlinear import solve_by_riccati, solve_nonlinear
from relaxed.truncated.polynomials import PolyMatrix

PRECISIONS = [1, 2, 5, 19]
BLOCKS = [1, 4, 64]


@pytest.mark.parametrize("length", [0, 1, 3, 30])
@pytest.mark.parametrize(("size", "count"), [(1, 1), (2, 3), (3, 1)])
def test_systems(field, sample, size, count, length):
    for prec in PRECISIONS:
        a, b = sample.matrix(field, size, size, length), sample.matrix(field, size, count, prec // 2 % 3 * 4)
        initial = sample.matrix(field, size, count, 1).coefficient(0)
        system = System(a, b, initial, prec)
        y = system.newton()
        assert y.coefficient(0) == initial
        assert sample.agree(y.derivative(), sample.product(a, y, prec) + b, prec - 1)
        others = [system.substitute(block) for block in BLOCKS]
        others += [solve_by_riccati(system)] if size == 2 else []
        others += [constant.solve_system(system)] if length <= 1 else []
        assert all(sample.agree(y, other, prec + 1) for other in others)


@pytest.mark.parametrize("length", [1, 3, 30])
@pytest.mark.parametrize(("order", "count"), [(1, 1), (2, 3), (4, 1)])
def test_equations(field, sample, monkeypatch, order, count, length):
    monkeypatch.setattr(constant, "RECURRENCE_DEGREE", 3)
    for prec in PRECISIONS:
        coefficients = [sample.matrix(field, 1, 1, length) for _ in range(order)]
        coefficients.append(sample.unit(field, 1, length).scaled(field(2)))
        rhs, initial = sample.matrix(field, 1, count, prec), sample.matrix(field, order, count, 1)
        equation = Equation(coefficients, rhs, initial.coefficient(0), prec)
        y = derivative = equation.substitute(BLOCKS[0])
        for j, coefficient in enumerate(coefficients):
            assert j >= min(order, prec) or derivative.coefficient(0) == [equation.initial[j]]
            rhs, derivative = rhs - sample.product(coefficient, derivative, prec), derivative.derivative()
        assert not any(rhs.window(0, prec - order).data)
        others = [equation.newton(), *(equation.substitute(block) for block in BLOCKS[1:])]
        others += [constant.solve_equation(equation)] if length == 1 else []
        assert all(sample.agree(y, other, prec + 1) for other in others)


def test_constant_matrix_whose_entries_have_different_denominators(field, sample):
    a = PolyMatrix.constant(field, [list(map(field, row)) for row in [[0, 1, 0], [0, 0, 0], [0, 0, 5]]])
    system = System(a, PolyMatrix.zero(field, 3, 3), PolyMatrix.identity(field, 3).coefficient(0), 12)
    assert sample.agree(constant.solve_system(system), system.newton(), 12)


@pytest.mark.parametrize("solve", [System.newton, lambda system: system.substitute(2)])
@pytest.mark.parametrize("prec", PRECISIONS)
def test_nonlinear(field, sample, solve, prec):
    a, b = sample.matrix(field, 1, 1, prec), sample.matrix(field, 1, 1, prec)
    y = solve_nonlinear(
        lambda y, n: a.times(y.times(y, n), n) + b,
        lambda y, n: a.times(y + y, n),
        PolyMatrix.identity(field),
        prec,
        solve,
    )
    assert y.data[0] == 1
    assert sample.agree(y.derivative(), sample.product(a, sample.product(y, y, prec), prec) + b, prec - 1)
