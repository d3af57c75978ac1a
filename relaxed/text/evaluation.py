"""Running a parsed expression. A value is a rational number for as long as it can be, and then a series."""

from __future__ import annotations

import operator
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial, reduce
from math import inf
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.errors import DomainError, LimitError, NotInvertibleError, SeriesError
from relaxed.expressions.forms import Exponent
from relaxed.expressions.sources import Polynomial, polynomial
from relaxed.families.infinite import infinite_product, infinite_sum
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Element, Ring
from relaxed.text.functions import CONSTRUCTIONS, LABELLINGS, MAX_ARGUMENT, OF_INTEGERS, OF_SERIES
from relaxed.text.leading import lead
from relaxed.text.orders import Orders
from relaxed.text.parser import Step
from relaxed.text.places import InputError, Place

MAX_NUMBER_BITS = 1 << 24
"""The longest number that a text may build."""

MAX_SUM_BITS = 1 << 31
"""The most bits in all the numbers that one finite sum or product may build."""

MAX_EXPONENT = 10**30
"""The largest numerator or denominator in the exponent of a series."""

HIGH_EXPONENT = 1 << 16

MAX_ORDER = 1000
"""The highest order of a derivative."""

MAX_REPEATS = 10_000
"""The most terms of a finite sum or product, counting those of the sums around it."""

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@contextmanager
def blaming(place: Place) -> Iterator[None]:
    """Point at a place if the library refuses what stands there."""
    try:
        yield
    except SeriesError as error:
        raise InputError(str(error), place) from error


def _bits(number: Any) -> int:
    return int(max(abs(number.numerator), number.denominator).bit_length())


def _check_bits(bits: Any) -> None:
    if bits > MAX_NUMBER_BITS:
        raise LimitError(f"this number would have more than {MAX_NUMBER_BITS} bits, the limit")


def _rational_terms(value: Any) -> tuple[Any, ...]:
    """The pairs of exponent and coefficient, of a series that is plainly a polynomial over QQ."""
    is_plain = isinstance(value, Series) and value.ring is QQ and type(value._node) is Polynomial
    return value._node.data if is_plain else ()


def _check_power(base: Any, exponent: Any) -> None:
    """Refuse a power whose first coefficient is too long. A lazy base is read only for a high exponent."""
    first = base if isinstance(base, mpq) else mpq(1)
    if terms := _rational_terms(base):
        first = terms[0][1]
    elif isinstance(base, Series) and base.ring is QQ and abs(exponent) > HIGH_EXPONENT:
        with suppress(SeriesError):
            first = base[order] if (order := base.valuation()) != inf else first
    _check_bits((_bits(first) - 1) * abs(exponent))


def _whole(value: Any) -> int:
    if not isinstance(value, mpq) or value.denominator != 1:
        raise DomainError("a whole number is needed here")
    return int(value)


class Scope(NamedTuple):
    """The ring, and the value of each name."""

    ring: Ring
    values: Mapping[str, Any]
    is_exponential: bool = False
    repeats: int = 1
    lift: Callable[[Any], Any] | None = None
    """What to do to a value before it is differentiated, if not to make it a series."""
    radicands: list[tuple[Series, int, Place]] | None = None
    """Collects each series of which a root is taken, with the degree."""
    built: list[int] | None = None
    """Inside a finite sum, one item: the bits of the numbers so far."""

    def run(self, steps: Sequence[Step]) -> Any:
        stack: list[Any] = []
        for step in steps:
            operands = [stack.pop() for _ in range(step.arity)][::-1]
            with blaming(step.place):
                stack.append(self.apply(step, *operands))
                self.account(step, operands, stack[-1])
        return stack.pop()

    def account(self, step: Step, operands: Sequence[Any], result: Any) -> None:
        if isinstance(result, mpq):
            if self.built:
                self.built[0] += _bits(result)
                if self.built[0] > MAX_SUM_BITS:
                    raise LimitError(
                        f"the numbers in this sum or product pass the limit of {MAX_SUM_BITS} bits"
                    )
        elif self.radicands is not None and (step.operation == "^" or step.data == "sqrt"):
            exponent = operands[1] if step.operation == "^" else mpq(1, 2)
            if isinstance(exponent, mpq) and exponent.denominator > 1:
                self.radicands.append((self.series(operands[0]), int(exponent.denominator), step.place))

    def series(self, value: Any) -> Series:
        if isinstance(value, mpq):
            return series([value], self.ring)
        if not isinstance(value, Series):
            raise DomainError("puiseux needs a polynomial in the unknown and its derivatives")
        return value

    def derivative(self, value: Any, order: int) -> Any:
        if order > MAX_ORDER:
            raise LimitError(f"the order of a derivative is limited to {MAX_ORDER}")
        return (self.lift or self.series)(value).derivative(order)

    def apply(self, step: Step, *operands: Any) -> Any:
        match step.operation:
            case "number":
                return step.data
            case "name":
                return self.lookup(*step.data)
            case "negative":
                return -operands[0]
            case "^":
                return self.power(*operands)
            case "compose":
                f, g = operands
                return self.series(f)(self.series(g))
            case "derivative":
                return self.derivative(operands[0], step.data)
            case "integral":
                return self.series(operands[0]).integral()
            case "function":
                return OF_SERIES[step.data][1](*map(self.series, operands))
            case "integer":
                return _of_integers(step.data, [_whole(value) for value in operands])
            case "construction":
                name, options = step.data
                return self.construction(name, operands[0], dict(zip(options, operands[1:], strict=True)))
            case "order":
                node = self.series(operands[0])._node
                if type(node) is not Polynomial or len(node.data) != 1:
                    raise DomainError("O takes a power of the variable")
                return series([], self.ring, prec=node.data[0][0])
            case "repeated":
                return self.repeated(step, *map(_whole, operands))
        return _arithmetic(step.operation, *operands)

    def lookup(self, name: str, order: int) -> Any:
        if name not in self.values:
            raise DomainError(f"{name} has no value here")
        return self.derivative(self.values[name], order) if order else self.values[name]

    def power(self, base: Any, exponent: Any) -> Any:
        match _rational_terms(exponent):
            case [(0, constant)]:
                exponent = constant
        if not isinstance(exponent, mpq):
            return self.series(base) ** self.series(exponent)
        _check_power(base, exponent)
        if isinstance(base, mpq):
            if exponent.denominator <= MAX_NUMBER_BITS:
                with suppress(DomainError):  # The root may still lie in the ring.
                    root = base if exponent.denominator == 1 else QQ.root(base, int(exponent.denominator))
                    return QQ.power(root, int(exponent.numerator))
            base = self.series(base)
        if max(abs(exponent.numerator), exponent.denominator) > MAX_EXPONENT:
            raise LimitError(f"the exponent of a series is limited to {MAX_EXPONENT:.0e}")
        return base ** (
            int(exponent) if exponent.denominator == 1 else Fraction(*map(int, exponent.as_integer_ratio()))
        )

    def construction(self, name: str, f: Any, options: dict[str, Any]) -> Any:
        if name != "cyc" and LABELLINGS[0] in options:
            raise DomainError("only CYC has both kinds: SET is labelled, and MSET and PSET are not")
        if name == "cyc" and self.is_exponential and LABELLINGS[0] not in options:
            raise DomainError("with --egf this is ambiguous; write CYC(f, labelled) or CYC(f, unlabelled)")
        return CONSTRUCTIONS[name](self.series(f), **{key: _whole(value) for key, value in options.items()})

    def repeated(self, step: Step, start: int, last: int | None = None) -> Any:
        kind, index, is_strict, body = step.data
        start += is_strict
        repeats = self.repeats * (abs(start) + 1 if last is None else max(last - start + 1, 1))
        if repeats > MAX_REPEATS:
            raise LimitError(f"a sum or product is limited to {MAX_REPEATS} terms that are written out")

        built = None if last is None else self.built or [0]

        def term(k: int) -> Any:
            values: Mapping[str, Any] = ChainMap({index: mpq(k)}, self.values)  # type: ignore[arg-type]
            return self._replace(values=values, repeats=repeats, built=built).run(body)

        if last is None:
            unending = infinite_sum if kind == "sum" else infinite_product
            leads = {name: v if isinstance(v, mpq) else lead(v) for name, v in self.values.items()}

            def estimate(j: int) -> Any:
                member = _Estimate(self.ring, {**leads, index: mpq(start + j)}).run(body)
                return (lead(member) - int(kind == "prod")).order

            orders = Orders(estimate)
            order = orders if orders.grows() else lambda j: j + min(start, 0)
            return unending(
                lambda k: self.series(term(k)), start, order=lambda k: order(k - start), ring=self.ring
            )
        terms = map(term, range(start, last + 1))
        return _total(terms) if kind == "sum" else reduce(partial(_arithmetic, "*"), terms, mpq(1))


class _Estimate(Scope):
    """Runs the same steps on how each series starts."""

    def apply(self, step: Step, *operands: Any) -> Any:
        if step.operation in ("number", "name", "negative", "integer", *_ARITHMETIC):
            return super().apply(step, *operands)
        if step.operation == "^":
            base, exponent = operands
            return (
                self.power(base, exponent)
                if {type(base), type(exponent)} == {mpq}
                else lead(base) ** exponent
            )
        raise DomainError("the order of this member is not plain")

    def derivative(self, value: Any, order: int) -> Any:
        return lead(value).derivative(order)


def _total(terms: Iterable[Any]) -> Any:
    """The polynomials among the terms are gathered into one, so that no coefficient is handled twice."""
    total, ring = mpq(0), None
    support: dict[Exponent, Element] = {}
    for term in terms:
        if isinstance(term, Series) and type(term._node) is Polynomial:
            ring = term.ring
            for e, c in term._node.data:
                support[e] = ring.add(support[e], c) if e in support else c
        else:
            total = _arithmetic("+", total, term)
    if ring is None:
        return total
    gathered = Series(polynomial(ring, support))
    return gathered if isinstance(total, mpq) and not total else gathered + total


def _arithmetic(sign: str, a: Any, b: Any) -> Any:
    if sign == "/" and isinstance(b, mpq) and not b:
        raise NotInvertibleError("division by zero")
    result = _ARITHMETIC[sign](a, b)
    if isinstance(result, mpq):
        _check_bits(_bits(result))
    return result


def _of_integers(name: str, arguments: Sequence[int]) -> Any:
    if max(map(abs, arguments)) > MAX_ARGUMENT:
        raise LimitError(f"an argument of {name} is limited to {MAX_ARGUMENT}")
    if name != "binomial" and arguments[0] < 0:
        raise DomainError(f"{name} takes no negative number")
    return mpq(OF_INTEGERS[name][1](*arguments))
