"""Singular differential and q-differential systems."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from relaxed.equations import methods
from relaxed.errors import DomainError
from relaxed.power_series.truncation import Setting, as_list, as_natural, as_precision, as_rows, check_growth
from relaxed.power_series.type import Series
from relaxed.rings import Ring
from relaxed.truncated.gauge import solve_by_gauge
from relaxed.truncated.parameters import echelon_form
from relaxed.truncated.singular import SingularSystem

METHODS = ("auto", "naive", "newton", "dac")


@dataclass(frozen=True, eq=False)
class SolutionSpace:
    """The vectors `particular` + a combination of those in `basis`, which are independent.

    Over a field the form is canonical. With coefficients ordered by exponent and then by position, each
    vector of the basis starts with a 1, at a place where `particular` and the other vectors have 0.
    """

    particular: list[Series]
    basis: list[list[Series]]


def singular_system(
    A: Sequence[Sequence[Any]],
    C: Sequence[Any] | None = None,
    *,
    prec: int,
    k: int = 1,
    q: Any = 1,
    ring: Ring | None = None,
    method: str = "auto",
) -> SolutionSpace:
    """Every F of degree < prec with x^k δ(F) = A σ(F) + C mod x^prec, or mod x^(prec - 1) if k = 0.

    σ(F) is F(qx), and δ(F) is (F(qx) - F(x)) / ((q - 1) x), or F' if q = 1. If there is no such F,
    `NoSolutionError` has the index of the first coefficient that cannot be chosen.
    """
    rows = as_rows(A, "A")
    size, k, prec = len(rows), as_natural(k, "k"), as_precision(prec, len(rows))
    methods.check_method(method, prec, METHODS, "singular_system")
    sources = [0] * size if C is None else as_list(C, "C", size)
    setting = Setting.of([*(f for row in rows for f in row), *sources, q], ring).in_one_variable(
        "singular_system"
    )
    q = setting.scalar(q, "q")
    if setting.ring.is_zero(q):
        raise DomainError("singular_system needs a q that is not zero")
    # For k = 0, multiply the system by x.
    shift = int(k == 0)
    a, c = (
        setting.matrix(part, max(prec - shift, 0), role).window(-shift, prec)
        for part, role in ((rows, "an entry of A"), ([[f] for f in sources], "an entry of C"))
    )
    system = SingularSystem(a, c, min(k + shift, prec + 1), q, prec)
    check_growth(setting.ring, lambda n: replace(system, prec=n).substitute(), prec)
    if method == "newton" and prec:
        found = solve_by_gauge(system)
    else:
        found = system.substitute(prec if method == "naive" else None)
    columns = [found.column(j).padded(prec).data for j in range(found.columns)]
    if setting.ring.is_field:
        columns = echelon_form(setting.ring, columns[0], columns[1:])
    particular, *basis = ([f for (f,) in setting.results(c.like(data), prec)] for data in columns)
    return SolutionSpace(particular, basis)
