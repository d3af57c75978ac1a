"""Between the arguments that a user gives and the polynomial matrices of the zealous algorithms."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from relaxed.errors import DomainError, IllFoundedError, PrecisionError, SeriesError
from relaxed.expressions import reading
from relaxed.expressions.node import Group, analyse
from relaxed.limits import byte_limit, too_large
from relaxed.power_series.functions import as_series
from relaxed.power_series.operands import as_ring, shared_name
from relaxed.power_series.tracing import PENDING, meet, meet_scalar
from relaxed.power_series.type import Series
from relaxed.power_series.vectors import from_vector, to_vector
from relaxed.rings import QQ, Element, Ring, Zmod, common_ring, ring_with
from relaxed.rings.coercion import join
from relaxed.streams import sizes
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.stream import check_length
from relaxed.streams.tasks import run
from relaxed.truncated import vectors
from relaxed.truncated.polynomials import PolyMatrix

WORD_BYTES = 8


def as_natural(value: Any, role: str) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{role} must be an integer, not {type(value).__name__}") from None
    if number < 0:
        raise DomainError(f"{role} cannot be negative, and is {number}")
    return number


def as_precision(prec: Any, entries: int = 1) -> int:
    """A number of terms, which `entries` series may have at once."""
    length = as_natural(prec, "prec")
    check_length(length)
    if length * entries * WORD_BYTES > byte_limit():
        raise too_large(f"this needs {entries} series of {length} terms", "lower prec")
    return length


def check_growth(ring: Ring, solve: Callable[[int], PolyMatrix], prec: int) -> None:
    """Refuse an answer that would not fit in memory, judging by what `solve` gives at a low precision."""
    if prec <= sizes.LARGE or isinstance(ring, Zmod):
        return
    try:
        sample = solve(sizes.SAMPLE).padded(sizes.SAMPLE)
    except SeriesError:
        return  # The real run raises it too.
    largest = [max(sample.window(n, n + 1).data, key=ring.size) for n in range(sizes.SAMPLE)]
    sizes.check_size(prec, Dense(ring, largest))


def within_memory(ring: Ring, solve: Callable[[int], PolyMatrix], prec: int) -> PolyMatrix:
    check_growth(ring, solve, prec)
    return solve(prec)


def settled(f: Series) -> Group | None:
    """What is known of a series, unless it holds an unknown that is still to be defined."""
    try:
        return None if f.ring is PENDING else run(analyse(f._node))
    except IllFoundedError:
        return None


def is_list(value: Any) -> bool:
    """Whether a value is a finite sequence, as opposed to a series or a scalar."""
    return hasattr(value, "__len__") and isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def as_list(values: Any, role: str, length: int | None = None) -> list[Any]:
    if not is_list(values):
        raise TypeError(f"{role} must be a list, not {type(values).__name__}")
    if length not in (None, len(values)):
        raise DomainError(f"{role} must have length {length}, not {len(values)}")
    return list(values)


def as_rows(values: Any, role: str, rows: int | None = None) -> list[list[Any]]:
    """A list of rows of one length, none empty; a square one unless the number of `rows` is given."""
    outer = as_list(values, role, rows)
    if not outer or not all(is_list(row) and len(row) for row in outer):
        raise DomainError(f"{role} must be a matrix: a list of rows, each a list of entries")
    columns = len(outer) if rows is None else len(outer[0])
    return [as_list(row, f"each row of {role}", columns) for row in outer]


@dataclass(frozen=True)
class Setting:
    """The ring and the variable of a problem. It is solved over `working`, which holds that ring."""

    ring: Ring
    working: Ring
    name: str | None

    @classmethod
    def of(cls, operands: Iterable[Any], ring: Ring | None = None) -> Setting:
        """Over `ring`, else that of some series and scalars, else QQ."""
        operands = list(operands)
        series = [f for f in operands if isinstance(f, Series)]
        if ring is None:
            scalars = [c for c in operands if not isinstance(c, Series)]
            ring = meet(*(f.ring for f in series))
            for c in scalars * 2:  # A fraction may come before the scalar that settles the ring.
                ring = meet_scalar(ring, c)
            if ring is PENDING and not series:
                ring = common_ring(QQ, *(ring_with(None, c) for c in scalars))
        for f in series:
            if f.ring is not QQ:
                meet(as_ring(ring), f.ring)
        return cls(as_ring(ring), ring, shared_name(*(f._name for f in series)))

    def in_one_variable(self, operation: str) -> Setting:
        if self.ring.gens:
            self.series(0)._in_one_variable(operation)
        return self

    def widened(self) -> Setting:
        """With fractions allowed on the way, for a method that divides more than its answer shows."""
        return replace(self, working=join(self.ring, QQ) or self.ring)

    def series(self, value: Any) -> Series:
        return as_series(value, self.ring).change_ring(self.ring)

    def scalar(self, value: Any, role: str) -> Element:
        if isinstance(value, Series) or is_list(value):
            raise TypeError(f"{role} takes scalars only, not a {type(value).__name__}")
        return self.working(self.ring(value))

    def polynomial(self, value: Any, length: int, role: str) -> PolyMatrix:
        """The first terms of a power series or a scalar."""
        f = self.series(value)
        check_known(f, length, role)
        form = reading.form_of(f._node)
        if isinstance(form.stream, Sparse) and form.ram == 1:
            reached = (form.shift + i + 1 for i in form.stream.support if form.shift + i < length)
            length = max(0, max(reached, default=0))
        terms = to_vector(f, length)
        return PolyMatrix.scalar(
            self.working, terms if self.working is self.ring else map(self.working, terms)
        ).trimmed()

    def matrix(self, rows: Sequence[Sequence[Any]], length: int, role: str) -> PolyMatrix:
        return PolyMatrix.from_entries([[self.polynomial(f, length, role) for f in row] for row in rows])

    def results(self, matrix: PolyMatrix, prec: int | None) -> list[list[Series]]:
        """The entries as series over the problem's ring, known below x^prec."""
        if prec is not None:
            matrix = matrix.window(0, prec)
        if matrix.ring is not self.ring:
            data = []
            try:
                for c in matrix.data:
                    data.append(self.ring(c))
            except ZeroDivisionError as error:
                raise vectors.division_error(len(data) // matrix.width, error) from None
            matrix = PolyMatrix(self.ring, matrix.rows, matrix.columns, vectors.vector(self.ring, data))
        return [
            [from_vector(self.ring, f.trimmed().data, prec, self.name) for f in row]
            for row in matrix.entries()
        ]

    def result(self, f: PolyMatrix, prec: int | None) -> Series:
        return self.results(f, prec)[0][0]

    def evaluated(self, f: Series, prec: int | None) -> Series:
        """A lazy answer as it is, or with a precision, worked out at once like a zealous one."""
        if prec is None:
            return f
        prec = as_precision(prec)
        check_known(f, prec, "what the inputs determine of the answer")
        # A single coefficient could be found without those before it.
        (reading.vector if reading.form_of(f._node).ram == 1 else reading.terms)(f._node, prec)
        return f.truncate(prec)


def check_known(f: Series, length: int, role: str) -> None:
    if (prec := f.prec) is not None and prec <= length - 1:
        raise PrecisionError(
            f"{role} is known below exponent {prec} only, and {length} terms of it are needed; "
            "give more terms, or lower prec",
            prec,
        )
