"""The `Series` type: a face on an expression graph."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import Any, NoReturn

from relaxed.definitions import composition
from relaxed.errors import DomainError, IllFoundedError, LimitError
from relaxed.expressions import algebra, reading, records, sources, termwise
from relaxed.expressions.node import Node
from relaxed.limits import MAX_DERIVATIVE, SEARCH_TERMS
from relaxed.marks import divisions
from relaxed.optional import require
from relaxed.power_series import comparison, exponentials, exports, marks, printing
from relaxed.power_series.operands import as_exponent, as_ring, rational_exponent, shared_name
from relaxed.power_series.printing import Coefficients
from relaxed.power_series.tracing import PENDING, carried, is_open, meet, meet_scalar, scalar_node
from relaxed.rings import Element, Ring, is_scalar
from relaxed.rings.builtin import Member
from relaxed.rings.generated.operators import variables
from relaxed.rings.generated.polynomials import GradedRing


class Series:
    """An immutable power, Laurent or Puiseux series, lazy or truncated.

    Start from `gen`, `series` or a solver; the constructor is not for users.
    """

    __slots__ = ("__weakref__", "_name", "_node")
    __array_ufunc__ = None  # So that a NumPy scalar on the left leaves the operation to the series.
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, node: Node, name: str | None = None) -> None:
        if not isinstance(node, Node):
            raise TypeError("make a series with gen() or series(), not with Series()")
        self._node, self._name = node, name

    @property
    def ring(self) -> Ring:
        """The ring of the coefficients."""
        return self._node.ring

    @property
    def prec(self) -> int | Fraction | None:
        """The exponent from which terms are unknown, or None if the series is not truncated."""
        try:
            return reading.precision(self._node)
        except IllFoundedError:
            if self._node.group:
                raise
            return None

    # Reading

    def __getitem__(self, key: Any) -> Any:
        """The coefficient of x^key, or for a slice a list over integer exponents.

        In several variables, f[i, j] is a coefficient and f[n] the part of total degree n.
        """
        if type(key) is tuple and (names := variables(self.ring)):
            if len(key) != len(names):
                raise TypeError(f"expected one exponent for each of {', '.join(names)}")
            return self[sum(map(operator.index, key))][key]
        if not isinstance(key, slice):
            return reading.coefficient(self._node, key if type(key) is int else as_exponent(key))
        start, stop, step = (
            None if part is None else operator.index(part) for part in (key.start, key.stop, key.step)
        )
        if step is not None and step < 0:
            if start is None:
                raise DomainError("a slice that runs backward needs a start")
            stop = -1 if stop is None else stop
        if stop is None:
            if (prec := self.prec) is None:
                raise LimitError("a series has no last term; give the slice an end, as in f[:10]")
            stop = ceil(prec)
        exponents = range(start or 0, stop, 1 if step is None else step)
        return Coefficients(reading.coefficients(self._node, exponents), self.ring)

    def __iter__(self) -> Iterator[Element]:
        return reading.iterate(self._node)

    def __contains__(self, value: object) -> NoReturn:
        raise TypeError("`in` would search a series without end; use a slice, as in `c in f[:100]`")

    def terms(self, upto: int | Fraction) -> list[tuple[int | Fraction, Element]]:
        """(exponent, coefficient) for each non-zero term below x^upto."""
        return Coefficients(reading.terms(self._node, as_exponent(upto)), self.ring)

    def valuation(self, limit: int = SEARCH_TERMS) -> int | Fraction | float:
        """The exponent of the first non-zero term; `math.inf` for a series that is provably zero.

        It reads up to `limit` powers of x from where the series can start, then raises `UndecidedError`.
        """
        return comparison.valuation(self._node, operator.index(limit))

    def agrees(self, g: Any, n: int | Fraction) -> bool:
        """Whether the two are equal below x^n."""
        if (operands := self._operands(g)) is None:
            raise TypeError(f"cannot compare a series with a {type(g).__name__}")
        return comparison.agree(operands[0], operands[1], as_exponent(n))

    def __eq__(self, other: object) -> bool:
        operands = self._operands(other)
        return NotImplemented if operands is None else comparison.equal(operands[0], operands[1])

    def __bool__(self) -> bool:
        return not comparison.equal(self._node, sources.constant(self.ring, self.ring.zero))

    def __repr__(self) -> str:
        return printing.text(self._node, self._name or "x")

    def _repr_latex_(self) -> str | None:
        return printing.latex(self._node, self._name or "x")

    # Arithmetic

    def _like(self, node: Node) -> Series:
        return Series(node, self._name)

    def _scalar(self, value: Any) -> tuple[Node, Element]:
        """This series and a scalar, over the ring in which they meet."""
        ring = meet_scalar(self.ring, value)
        return carried(self._node, ring), ring(value)

    def _operands(self, other: Any) -> tuple[Node, Node, str | None] | None:
        """Both operands over one ring, and their variable's name; None if the other is of a foreign type."""
        if type(other) is int:
            return self._node, sources.constant(self._node.ring, self._node.ring(other)), self._name
        if isinstance(other, Series):
            ring = meet(self.ring, other.ring)
            return carried(self._node, ring), carried(other._node, ring), shared_name(self._name, other._name)
        try:
            node, value = self._scalar(other)
        except TypeError:
            if is_scalar(other):
                raise
            return None
        return node, scalar_node(node.ring, value), self._name

    def _binary(self, other: Any, build: Callable[[Node, Node], Node]) -> Series:
        operands = self._operands(other)
        return NotImplemented if operands is None else Series(build(operands[0], operands[1]), operands[2])

    def __add__(self, other: Any) -> Series:
        return self._binary(other, divisions.add)

    def __sub__(self, other: Any) -> Series:
        return self._binary(other, divisions.subtract)

    def __rsub__(self, other: Any) -> Series:
        return self._binary(other, lambda a, b: divisions.subtract(b, a))

    def __mul__(self, other: Any) -> Series:
        return self._binary(other, divisions.multiply)

    def __truediv__(self, other: Any) -> Series:
        return self._binary(other, divisions.divide)

    def __rtruediv__(self, other: Any) -> Series:
        return self._binary(other, lambda a, b: divisions.divide(b, a))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Series:
        return self * -1

    def __pos__(self) -> Series:
        return self

    def __pow__(self, exponent: Any) -> Series:
        if isinstance(exponent, Series):
            return self._binary(exponent, exponentials.series_power)
        rounds = not self.ring.is_exact or self.ring is PENDING
        if (number := rational_exponent(exponent, floats=rounds)) is not None:
            return self._like(divisions.power(self._node, number))
        node, value = self._scalar(exponent)
        return self._like(exponentials.scalar_power(node, value))

    def __rpow__(self, base: Any) -> Series:
        return self._binary(base, lambda exponent, node: exponentials.series_power(node, exponent))

    def __xor__(self, other: Any) -> NoReturn:
        raise TypeError("a power is written ** in Python, as in x**2; ^ is one only in a text for parse")

    __rxor__ = __xor__

    def __call__(self, /, *values: Any, **named: Any) -> Any:
        """The composition f(g), or f(u=value, ...) with scalars, polynomials or series for some marks.

        A polynomial f takes any series g, or a scalar; any f takes the scalar 0. In a definition, where the
        unknown has no terms yet, f(0) is a constant series. In several variables, f(g, h) is f(x=g, y=h).
        """
        if not values and named.keys() == {"g"} and not marks.may_hold(self._node, "g"):
            values, named = (named["g"],), {}
        if len(values) == 1 and not named and not variables(self.ring):
            return self._compose(values[0])
        given = marks.by_position(self._node, values, named)
        inner = [g for g in given.values() if isinstance(g, Series)]
        node = marks.substitute(
            self._node, {k: g._node if isinstance(g, Series) else g for k, g in given.items()}
        )
        if (own := variables(self.ring)) and given.keys() >= set(own) and not inner and not is_open(node):
            return marks.value(node)
        return Series(node, shared_name(self._name, *(g._name for g in inner)))

    # The signature to show. The real one must tell f(g) from the value of a mark that is named g.
    __call__.__wrapped__ = lambda self, g=None, *others, **marks: None  # type: ignore[attr-defined]

    def _compose(self, g: Any) -> Any:
        if isinstance(g, Series):
            ring = meet(self.ring, g.ring)
            outer = (algebra.convert if variables(ring) else carried)(self._node, ring)
            return Series(composition.compose(outer, carried(g._node, ring)), g._name)
        node, point = self._scalar(g)
        if node.ring.is_zero(point) and is_open(node):
            return self._like(composition.compose(node, sources.constant(node.ring, point)))
        return composition.value_at(node, point)

    def coefficient(self, /, **powers: int) -> Series:
        """The series of the coefficients of a monomial in some marks, as in f.coefficient(u=2)."""
        return self._like(marks.coefficient(self._node, powers))

    # Calculus

    def _in_one_variable(self, operation: str) -> Series:
        if names := variables(self.ring):
            raise DomainError(
                f"{operation} is for a series in one variable, not in {', '.join(names)}; "
                "take one from gen, and the others as marks from a PolynomialRing"
            )
        return self

    def _in_which_variable(self, method: str) -> Series:
        if names := variables(self.ring):
            raise TypeError(f"say which variable is meant, as in f.{method}({names[-1]})")
        return self

    def derivative(self, k: Any = 1) -> Series:
        """The k-th derivative; or the derivative in k, if that is a mark or one of several variables."""
        if isinstance(k, str | Member | Series):
            return self._like(marks.derivative(self._node, k._node if isinstance(k, Series) else k))
        self._in_which_variable("derivative")
        if not 0 <= operator.index(k) <= MAX_DERIVATIVE:
            error = DomainError if k < 0 else LimitError
            raise error(
                f"the order of a derivative must lie between 0 and {MAX_DERIVATIVE}; see also integral()"
            )
        node = self._node
        for _ in range(k):
            node = algebra.derivative(node)
        return self._like(node)

    def integral(self, constant: Any = 0) -> Series:
        """The antiderivative with the given constant term; or that in one of several variables, from 0."""
        if isinstance(constant, Series):
            return self._like(marks.integral(self._node, constant._node))
        node, value = self._in_which_variable("integral")._scalar(constant)
        return self._like(
            algebra.add(sources.constant(node.ring, value), termwise.Integral(node.ring, (node,)))
        )

    def q_derivative(self, q: Any) -> Series:
        """(f(qx) - f(x)) / ((q - 1) x): it takes x^n to (1 + q + ... + q^(n-1)) x^(n-1)."""
        node, value = self._in_one_variable("q_derivative")._scalar(q)
        return self._like(termwise.QDerivative(node.ring, (node,), (value,)))

    def q_integral(self, q: Any) -> Series:
        """The series with no constant term whose q-derivative this is."""
        node, value = self._in_one_variable("q_integral")._scalar(q)
        return self._like(termwise.QIntegral(node.ring, (node,), (value,)))

    # Conversion

    def truncate(self, n: int | Fraction) -> Series:
        """f + O(x^n)."""
        return self._like(termwise.Truncate(self.ring, (self._node,), (as_exponent(n),)))

    def map(self, fn: Callable[[Element], Any]) -> Series:
        """The series of fn(c) over the same ring, for each coefficient c from x^0 on and each non-zero other."""
        if not callable(fn):
            raise TypeError("map takes a function of a coefficient")
        return self._like(termwise.Map(self.ring, (self._node,), (fn,)))

    def change_ring(self, R: Ring) -> Series:
        """The same coefficients in another ring. One that does not convert raises when it is read."""
        if (names := variables(self.ring)) and not variables(R):
            R = GradedRing(as_ring(R), names)
        return self._like(carried(self._node, as_ring(R)))

    def to_sympy(self, n: int | Fraction, symbol: Any = None) -> Any:
        """The terms below x^n, plus O(x^n), as a SymPy expression in `symbol` or the variable's own name."""
        return exports.to_sympy(self._node, as_exponent(n), (self._name or "x") if symbol is None else symbol)

    def _sympy_(self) -> NoReturn:
        """SymPy's own error, so that a SymPy number on the left leaves the operation to the series."""
        raise require("sympy").SympifyError("a series has no last term; convert it with f.to_sympy(n)")

    _iterable = property(_sympy_)  # SymPy asks this before it reads the terms, which it would do without end.

    def to_flint(self, n: int) -> Any:
        """The terms below x^n as a python-flint polynomial."""
        return exports.to_flint(self._node, operator.index(n))

    def to_numpy(self, n: int) -> Any:
        """f[:n] as an array: of int64 for a modulus below 2^63, of doubles where they suffice, else of objects."""
        return exports.to_numpy(self._node, operator.index(n))

    def plot_growth(self, n: int | Fraction, ax: Any = None, *, estimate: Any = None) -> Any:
        """Plot log10 of the size of each non-zero term below x^n, on new or given matplotlib axes; return them.

        An `estimate`, such as asymptotics(f), is drawn over the terms.
        """
        return exports.plot_growth(self._node, as_exponent(n), self._name or "x", ax, estimate)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (type(self), *records.flatten(self._node), self._name)

    def __copy__(self) -> Series:
        return self

    def __deepcopy__(self, memo: object) -> Series:
        return self


def _unpickle(kind: type[Series], flat: Sequence[records.Record], root: int, name: str | None) -> Series:
    return kind(records.rebuild(flat, root), name)
