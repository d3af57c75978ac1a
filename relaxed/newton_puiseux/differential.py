"""Calling a user's function F(x, y, y', ...) on symbols, to learn the differential polynomial that it is."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import zip_longest
from typing import Any, NamedTuple, NoReturn, TypeAlias

from relaxed import schemes
from relaxed.equations import points
from relaxed.equations.tracing import arity
from relaxed.errors import DomainError, LimitError
from relaxed.expressions import rational, reading
from relaxed.newton_puiseux import text
from relaxed.newton_puiseux.expansions import settled
from relaxed.newton_puiseux.fields import ground_field
from relaxed.power_series.functions import series
from relaxed.power_series.operands import as_ring, rational_exponent, shared_name
from relaxed.power_series.type import Series
from relaxed.rings import Ring, common_ring, is_scalar, ring_with

Monomial: TypeAlias = tuple[int, ...]
"""The powers of y, y', y'', ..."""

Coefficients: TypeAlias = Mapping[Monomial, Series]

MAX_DEGREE = 1 << 12
"""The highest power to which an expression in y may be raised."""

_NOT_POLYNOMIAL = (
    "F must be a polynomial in y and its derivatives, with series in x as coefficients; "
    "clear denominators and roots, or differentiate a function of y away"
)


def weight(monomial: Monomial) -> int:
    """How many times y is differentiated in all."""
    return sum(k * power for k, power in enumerate(monomial))


class Point(NamedTuple):
    """Where the expansions are taken, and the name that the user's series give to x."""

    at: Any
    name: str | None = None

    @property
    def variable(self) -> str:
        """What to call the local variable."""
        return "t" if self.at != 0 else self.name or "x"

    @property
    def legend(self) -> list[str]:
        """The meaning of the local variable, unless it is x."""
        if self.at == 0:
            return []
        return ["t = 1/x" if self.is_infinite else text.joined(["t = x", str(-self.at)])]

    @property
    def is_infinite(self) -> bool:
        return points.is_infinite(self.at)

    def field(self, ring: Ring) -> Ring:
        """The field of a ring and of the point."""
        field = ground_field(as_ring(ring))
        for c in points.scalars_of(self.at):
            field = ground_field(ring_with(field, c))
        return field

    def x(self, field: Ring) -> Series:
        """x, as a series in the local variable."""
        return points.variable_at(self.at, field)


class DifferentialPolynomial:
    """A polynomial in y and its derivatives in the local variable, whose coefficients are series.

    A product remembers its `factors`: where coefficients are lazy they could not be found again.
    """

    __array_ufunc__ = None

    def __init__(
        self, terms: Coefficients, x: Series, factors: tuple[DifferentialPolynomial, ...] = ()
    ) -> None:
        self._terms, self._x, self._factors = terms, x, factors

    def _lift(self, other: Any) -> DifferentialPolynomial:
        if isinstance(other, DifferentialPolynomial):
            return other
        return DifferentialPolynomial({(): series([1], self._x.ring) * other}, self._x)

    def _gather(self, terms: Any, *factors: DifferentialPolynomial) -> DifferentialPolynomial:
        total: dict[Monomial, Series] = {}
        for monomial, c in terms:
            total[monomial] = total[monomial] + c if monomial in total else c
        found = dict.fromkeys(piece for factor in factors for piece in factor._factors or (factor,))
        return DifferentialPolynomial({m: settled(c) for m, c in total.items()}, self._x, tuple(found))

    def __add__(self, other: Any) -> DifferentialPolynomial:
        return self._gather([*self._terms.items(), *self._lift(other)._terms.items()])

    def __mul__(self, other: Any) -> DifferentialPolynomial:
        other = self._lift(other)
        terms = (
            (tuple(map(sum, zip_longest(m, n, fillvalue=0))), a * b)
            for m, a in self._terms.items()
            for n, b in other._terms.items()
        )
        return self._gather(terms, self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> DifferentialPolynomial:
        return self * -1

    def __pos__(self) -> DifferentialPolynomial:
        return self

    def __sub__(self, other: Any) -> DifferentialPolynomial:
        return self + -self._lift(other)

    def __rsub__(self, other: Any) -> DifferentialPolynomial:
        return self._lift(other) + -self

    def __truediv__(self, other: Any) -> DifferentialPolynomial:
        if isinstance(other, DifferentialPolynomial):
            raise DomainError(_NOT_POLYNOMIAL)
        divisor = self._lift(other)._terms[()]
        inverse: Series = 1 / divisor.change_ring(ground_field(divisor.ring))
        return self.__mul__(inverse)

    def __pow__(self, exponent: Any) -> DifferentialPolynomial:
        power = rational_exponent(exponent)
        if not isinstance(power, int) or power < 0:
            raise DomainError(_NOT_POLYNOMIAL)
        if power > MAX_DEGREE:
            raise LimitError(f"a power of y may be at most {MAX_DEGREE}")
        return schemes.power(DifferentialPolynomial.__mul__, self, power) if power else self._lift(1)

    def _refuse(self, *_: Any) -> NoReturn:
        raise DomainError(_NOT_POLYNOMIAL)

    __rtruediv__ = __rpow__ = __call__ = __bool__ = __float__ = __abs__ = integral = _refuse

    def derivative(self, k: int = 1) -> DifferentialPolynomial:
        """The k-th derivative in x."""
        if k < 0:
            raise DomainError(_NOT_POLYNOMIAL)
        result = self
        for _ in range(k):
            terms = [(monomial, c.derivative()) for monomial, c in result._terms.items()]
            for monomial, c in result._terms.items():
                for n, power in enumerate(monomial):
                    if power:
                        moved = (
                            *monomial[:n],
                            power - 1,
                            sum(monomial[n + 1 : n + 2]) + 1,
                            *monomial[n + 2 :],
                        )
                        terms.append((moved, c * power))
            result = self._gather(terms) / self._x.derivative()
        return result


class Traced(NamedTuple):
    """F and the factors that it was written with, each as a polynomial in y, x y', x^2 y'', ..."""

    field: Ring
    point: Point
    whole: Coefficients
    factors: list[Coefficients]


def trace(F: Callable[..., Any], ring: Ring, at: Any) -> Traced:
    """Call F on x, as a series in the local variable, and on y and as many derivatives as it takes."""
    count = arity(F) if callable(F) and not isinstance(F, Series) else None
    if count is None or count < 2:
        raise TypeError(
            "F is a function of x, y and each derivative up to the highest: lambda x, y, dy: dy - y"
        )
    field = Point(at).field(ring)
    x = Point(at).x(field)
    unknowns = [DifferentialPolynomial({(1,): series([1], field)}, x)]
    while len(unknowns) < count - 1:
        unknowns.append(DifferentialPolynomial(unknowns[-1].derivative()._terms, x))
    try:
        result = F(x, *unknowns)
    except TypeError as error:
        if DifferentialPolynomial.__name__ not in str(error):
            raise
        raise DomainError(_NOT_POLYNOMIAL) from error
    if isinstance(result, bool) or not (
        isinstance(result, DifferentialPolynomial | Series) or is_scalar(result)
    ):
        raise TypeError(f"F returned a {type(result).__name__}; return the left side of one equation F = 0")
    result = unknowns[0]._lift(result)
    field = ground_field(common_ring(field, *(c.ring for c in result._terms.values())))
    name = shared_name(*(c._name for c in result._terms.values()))
    if name and at != 0:
        raise DomainError(
            f"F holds a series in {name}, expanded at 0; away from 0, build it from F's argument x"
        )
    if not (whole := _euler_form(result, field)):
        raise DomainError("F is zero, so every series is a solution")
    factors = [_euler_form(factor, field) for factor in result._factors or (result,)]
    return Traced(field, Point(at, name), whole, factors)


def _is_plainly_zero(f: Series) -> bool:
    if (ratio := rational.as_ratio(f._node)) is not None:
        return not ratio.numerator
    return f.prec is None and reading.form_of(f._node).is_zero


def _euler_form(polynomial: DifferentialPolynomial, field: Ring) -> Coefficients:
    """The non-zero coefficients over a field, with x^k y^(k) for y^(k) and all monomials of one length."""
    terms = {
        monomial: Series(c._node).change_ring(field) * series({-weight(monomial): 1}, field)
        for monomial, c in polynomial._terms.items()
        if not _is_plainly_zero(c)
    }
    length = max([1, *map(len, terms)])
    return {monomial + (0,) * (length - len(monomial)): c for monomial, c in terms.items()}
