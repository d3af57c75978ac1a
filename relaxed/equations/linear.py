"""Linear differential equations and systems at an ordinary point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import factorial, inf
from typing import Any

from relaxed.definitions.solver import Unknown
from relaxed.equations import methods, points
from relaxed.equations.differential import integrate
from relaxed.equations.functional import define
from relaxed.errors import DomainError
from relaxed.expressions import algebra, first_terms, reading
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Truncate
from relaxed.power_series.functions import series
from relaxed.power_series.truncation import (
    Setting,
    as_list,
    as_precision,
    as_rows,
    check_growth,
    check_known,
    is_list,
    settled,
)
from relaxed.power_series.type import Series
from relaxed.power_series.vectors import polynomial_degree
from relaxed.rings import ZZ, Ring
from relaxed.rings.linear import matrices
from relaxed.rings.linear.matrices import Rows
from relaxed.streams.tasks import Task
from relaxed.truncated import constant
from relaxed.truncated.linear import Equation, System
from relaxed.truncated.nonlinear import solve_by_riccati
from relaxed.truncated.polynomials import PolyMatrix


def linear_ode(
    coeffs: Sequence[Any],
    initial: Sequence[Any] | None = None,
    rhs: Any = 0,
    *,
    at: Any = 0,
    ring: Ring | None = None,
    prec: int | None = None,
    method: str = "auto",
) -> Any:
    """The y with sum of coeffs[i] y^(i) = rhs whose values y(0), y'(0), ... are `initial`.

    With no `initial`, the list of the solutions whose values are the unit vectors. The last coefficient must
    not vanish at 0. Without `prec` the answer is lazy; with it, any method may be named. With `at`, that
    point takes the place of 0, and the answer is a series in x - at, or in 1/x at `math.inf`.
    """
    methods.check_method(method, prec, methods.LINEAR, "linear_ode")
    coeffs = as_list(coeffs, "coeffs")
    order = len(coeffs) - 1
    if order < 1:
        raise DomainError("coeffs needs at least two entries: those of y and of y'")
    values = _identity(order) if initial is None else [[c] for c in as_list(initial, "initial", order)]
    setting = _setting([*coeffs, rhs, *points.scalars_of(at)], values, ring, prec, method)
    values = [[setting.scalar(c, "initial") for c in row] for row in values]
    operands = _moved([setting.series(f) for f in (*coeffs, rhs)], at)
    operands = [_ordinary(f, i == order) for i, f in enumerate(operands)]
    found = None
    if prec is not None:
        prec = as_precision(prec, order * len(values[0]))
        _check(setting, operands, prec, prec - order)
    if prec is not None and method != "relaxed":
        *terms, forcing = (setting.polynomial(f, max(prec - order, 0), "a coefficient") for f in operands)
        terms[-1] = terms[-1] if prec > order else PolyMatrix.identity(setting.working)
        equation = Equation(terms, PolyMatrix.from_entries([[forcing] * len(values[0])]), values, prec)
        found = _solve(equation, method, operands[:-1])
    if found is None:
        lazy = (_lazy_equation(setting, operands, column) for column in matrices.transpose(values))
        solutions = [setting.evaluated(f, prec) for f in lazy]
    else:
        (solutions,) = setting.results(found, prec)
    return solutions if initial is None else solutions[0]


def linear_system(
    A: Sequence[Sequence[Any]],
    initial: Sequence[Any] | None = None,
    b: Sequence[Any] | None = None,
    *,
    ring: Ring | None = None,
    prec: int | None = None,
    method: str = "auto",
) -> list[Any]:
    """The y with y' = A y + b and y(0) = `initial`: a list for a vector, and a list of rows for a matrix.

    No `initial` means the identity matrix. With a matrix, b is one of the same shape, or a vector that is
    added to each column. Without `prec` the answer is lazy; with it, any method may be named.
    """
    methods.check_method(method, prec, methods.LINEAR, "linear_system")
    rows = as_rows(A, "A")
    size = len(rows)
    is_vector = initial is not None and not any(map(is_list, as_list(initial, "initial")))
    values = _identity(size) if initial is None else _as_columns(initial, "initial", size, 1)
    count = len(values[0])
    sources = _as_columns([0] * size if b is None else b, "b", size, count)
    if len(sources[0]) != count:
        raise DomainError(f"b must be a vector, or a matrix of {count} columns like the solution")
    setting = _setting([f for row in rows + sources for f in row], values, ring, prec, method)
    values = [[setting.scalar(c, "initial") for c in row] for row in values]
    matrix, forcing = (
        [[_ordinary(setting.series(f)) for f in row] for row in part] for part in (rows, sources)
    )
    found = None
    if prec is not None:
        prec = as_precision(prec, size * count)
        _check(setting, [f for row in matrix + forcing for f in row], prec, prec - 1)
    if prec is not None and method != "relaxed":
        a, c = (setting.matrix(part, max(prec - 1, 0), "a coefficient") for part in (matrix, forcing))
        found = _solve(System(a, c, values, prec), method, [f for row in matrix for f in row])
    if found is None:
        pairs = zip(matrices.transpose(forcing), matrices.transpose(values), strict=True)
        columns = [_lazy_system(setting, matrix, *pair) for pair in pairs]
        solutions = [[setting.evaluated(f, prec) for f in row] for row in matrices.transpose(columns)]
    else:
        solutions = setting.results(found, prec)
    return [row[0] for row in solutions] if is_vector else solutions


def _moved(operands: list[Series], at: Any) -> list[Series]:
    """The coefficients and the right-hand side in the local variable of a point."""
    if at == 0:
        return operands
    ring = operands[0].ring
    *given, rhs = (points.expanded_at(f, points.variable_at(at, ring)) for f in operands)
    if not points.is_infinite(at):
        return [*given, rhs]
    coefficients = [series([], ring)] * len(given)
    for k, a in enumerate(given):
        for j, factor in enumerate(points.derivative_at_infinity(k, ring)):
            coefficients[j] += a * factor
    lowest = coefficients[-1].valuation()
    scale = series({0 if lowest == inf else -lowest: 1}, ring)
    return [f * scale for f in (*coefficients, rhs)]


def _identity(size: int) -> list[list[Any]]:
    return [[int(i == j) for j in range(size)] for i in range(size)]


def _as_columns(values: Any, role: str, size: int, count: int) -> list[list[Any]]:
    """A matrix as it is, or `count` copies of a vector."""
    entries = as_list(values, role, size)
    return as_rows(entries, role, size) if any(map(is_list, entries)) else [[c] * count for c in entries]


def _setting(operands: list[Any], values: Rows, ring: Ring | None, prec: int | None, method: str) -> Setting:
    setting = Setting.of([*operands, *(c for row in values for c in row)], ring)
    setting = setting.in_one_variable("a linear differential equation")
    return setting if prec is None or method in methods.LAZY + methods.SUBSTITUTIONS else setting.widened()


def _check(setting: Setting, operands: Sequence[Series], prec: int, length: int) -> None:
    methods.check_divisions(setting.ring, prec)
    for f in operands:
        check_known(f, length, "a coefficient or the right-hand side")


class Ordinary(Node):
    """Its argument, once seen to make 0 an ordinary point. data: (whether it is the leading coefficient,)."""

    def lower(self, ring: Ring, form: Form) -> Task[Form]:
        (is_leading,) = self.data
        low, _ = yield from first_terms.split(ring, form, int(is_leading))
        if min(low, default=0) < 0 or (is_leading and not low and (form.prec is None or form.prec > 0)):
            fault = "a coefficient has a pole" if low else "the leading coefficient vanishes"
            raise DomainError(
                f"{fault} at the point of expansion, so that is a singular point; "
                "use solve, local_basis or singular_system",
                0,
            )
        return form


def _ordinary(f: Series, is_leading: bool = False) -> Series:
    """Check a coefficient now if no one can tell that it was read, else when the solution is."""
    guard = Ordinary(f.ring, (f._node,), (is_leading,))
    if (group := settled(f)) and group.pure:
        reading.form_of(guard)
        return f
    return Series(guard, f._name)


def _lazy_equation(setting: Setting, operands: Sequence[Series], values: Sequence[Any]) -> Series:
    *lower, leading, rhs = (f._node for f in operands)
    if setting.ring is ZZ and (y := _integer_equation(operands, values)):
        return Series(y, setting.name)
    unknowns: list[Node] = [Unknown(setting.ring) for _ in values]
    highest = algebra.divide(algebra.subtract(rhs, _dot(lower, unknowns)), leading)
    integrate(unknowns, [*unknowns[1:], highest], values)
    return Series(unknowns[0], setting.name)


def _integer_equation(operands: Sequence[Series], values: Sequence[Any]) -> Node | None:
    """The solution over ZZ by one division a term, so that an inexact one is reported in y, not in y' or y''.

    None unless the coefficients are polynomials and the first terms are integers.
    """
    if any(polynomial_degree(f) is None for f in operands) or any(
        c % factorial(j) for j, c in enumerate(values)
    ):
        return None
    *coefficients, rhs = (f._node for f in operands)
    derivatives: list[Node] = [Unknown(ZZ)]
    for _ in values:
        derivatives.append(algebra.derivative(derivatives[-1]))
    given: dict[Exponent, Any] = {j: c // factorial(j) for j, c in enumerate(values)}
    define(derivatives[0], algebra.subtract(_dot(coefficients, derivatives), rhs), given, explicit=False)
    return derivatives[0]


def _lazy_system(
    setting: Setting, matrix: Sequence[Sequence[Series]], forcing: Sequence[Series], values: Sequence[Any]
) -> list[Series]:
    unknowns: list[Node] = [Unknown(setting.ring) for _ in values]
    slopes = [
        algebra.add(_dot([f._node for f in row], unknowns), source._node)
        for row, source in zip(matrix, forcing, strict=True)
    ]
    integrate(unknowns, slopes, values)
    return [Series(node, setting.name) for node in unknowns]


def _dot(factors: Sequence[Node], unknowns: Sequence[Node]) -> Node:
    ring = unknowns[0].ring
    return algebra.linear(ring, *((ring.one, p) for p in map(algebra.multiply, factors, unknowns)))


def _solve(problem: System | Equation, method: str, coefficients: Sequence[Series]) -> PolyMatrix | None:
    """Run a zealous method. None if the method is "auto", and the lazy engine is faster than them all."""
    if method == "recurrence" and not all(map(_is_polynomial, coefficients)):
        raise DomainError('method "recurrence" needs polynomial coefficients; use "dac" or "newton"')
    if method == "constant" and problem.length > 1:
        raise DomainError(
            'method "constant" needs constant coefficients; use "recurrence", "dac" or "newton"'
        )
    if method == "riccati" and len(problem.initial) != 2:
        raise DomainError(f'method "riccati" needs order 2, not {len(problem.initial)}; use "newton"')
    if method == "auto" and (method := methods.choose(problem)) == "relaxed":
        return None
    check_growth(problem.ring, lambda n: replace(problem, prec=n).substitute(), problem.prec)
    match method, problem:
        case "newton", _:
            return problem.newton()
        case "dac", _:
            return problem.substitute()
        case "constant", System() as system:
            return constant.solve_system(system)
        case "constant", Equation() as equation:
            return constant.solve_equation(equation)
        case "riccati", System() as system:
            return solve_by_riccati(system)
        case "riccati", Equation() as equation:
            return solve_by_riccati(equation.companion()).row(0)
    # On polynomials, the method of undetermined coefficients is their recurrence.
    return problem.substitute(problem.prec)


def _is_polynomial(f: Series) -> bool:
    return polynomial_degree(Series(f._node.args[0]) if type(f._node) is Truncate else f) is not None
