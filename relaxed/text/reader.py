"""`parse`, and the rings in which a text is tried."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from relaxed.errors import NotInvertibleError, SeriesError
from relaxed.power_series.operands import as_ring
from relaxed.power_series.type import Series
from relaxed.rings import QQ, FractionField, PolynomialRing, Ring, generators
from relaxed.text.places import Source
from relaxed.text.problem import Problem, read_problem
from relaxed.text.solution import Solution, cause
from relaxed.text.solving import PROBED, Request, solution

CHECKED = 24
"""How many terms of a chain a = b = c are compared before any is shown."""


def with_parameters(ring: Ring, problem: Problem) -> Ring:
    names = [name for name in problem.parameters if name not in generators(ring)]
    return PolynomialRing(ring, names) if names else ring


def wider_ring(problem: Problem) -> Ring:
    """One that can divide by a parameter. Marks that are substituted for need polynomials."""
    if problem.roles.signatures:
        return PolynomialRing(QQ, problem.parameters, laurent=True)
    return FractionField(QQ, problem.parameters)


def solved(problem: Problem, ring: Ring, request: Request) -> Solution:
    """Over polynomials in the parameters, unless the first terms divide by one.

    The series is then over fractions; or it is read as an array, if the request allows that and it has one mark.
    """
    try:
        found = solution(problem, with_parameters(ring, problem), request._replace(is_array=False))
        if problem.parameters and ring is QQ:
            found.series.terms(min(2 * PROBED, found.series.prec or 2 * PROBED))
        return found
    except SeriesError as error:
        if not (problem.parameters and ring is QQ and isinstance(cause(error), NotInvertibleError)):
            raise
    if request.is_array and problem.parameters == problem.roles.marks and not problem.roles.signatures:
        with suppress(SeriesError):
            found = solution(problem, with_parameters(ring, problem), request)
            found.series.terms(PROBED)
            found.notes["the array is read by antidiagonals"] = None
            return found
    return solution(problem, wider_ring(problem), request._replace(is_array=False))


def parse(
    text: str,
    *,
    ring: Ring | None = None,
    params: str | Iterable[str] = (),
    show: str | None = None,
    starts: Sequence[Any] | None = None,
) -> Series:
    """The series that the `relaxed` command prints for a text: a formula, equations, or a line of the OEIS.

    `params` names parameters, `show` is another unknown or an expression, and `starts` holds first terms, which
    choose among solutions. The command's notes are warnings. The text is never run as Python.
    """
    if not isinstance(text, str) or not isinstance(show, str | None):
        raise TypeError('parse takes a text, as in parse("C = 1 + x*C^2"), and so does `show`')
    names = params.replace(",", " ").split() if isinstance(params, str) else list(params)
    if not all(isinstance(name, str) and name.isidentifier() for name in names):
        raise TypeError('`params` holds names, as in params=["a", "b"]')
    problem = read_problem(Source(text), list(dict.fromkeys(names)))
    request = Request(
        None if show is None else Source(show, "show"), starts=None if starts is None else list(starts)
    )
    found = solved(problem, QQ if ring is None else as_ring(ring), request)
    found.check(CHECKED)
    for remark in found.notes:
        warnings.warn(
            remark.replace("add --egf", "apply laplace").replace("--starts", "starts="), stacklevel=2
        )
    return found.named(found.series)
