"""The operations of the saved format. A name and its fields never change; the class behind them may."""

from __future__ import annotations

from typing import Any, NamedTuple

from relaxed.combinatorics import divisors, polya
from relaxed.definitions.composition import Compose, Revert
from relaxed.definitions.solver import Unknown
from relaxed.equations.holonomic import Hypergeometric
from relaxed.equations.linear import Ordinary
from relaxed.equations.pullback import Pullback
from relaxed.equations.recentring import Recentred
from relaxed.expressions import arithmetic, sources, termwise
from relaxed.expressions.node import Node
from relaxed.expressions.zeta_values import ZetaValues
from relaxed.families import qseries
from relaxed.marks.diagonals import Diagonal
from relaxed.marks.substitution import Substitution
from relaxed.marks.termwise import AtMarks, MarkCoefficient, MarkDerivative, VariableIntegral
from relaxed.newton_puiseux.recursion import Recursion
from relaxed.relations.recurrences import Recurrence
from relaxed.rings import Ring
from relaxed.storage import marks
from relaxed.storage.fields import (
    ELEMENT,
    ELEMENTS,
    EXPONENT,
    FLAG,
    INTEGER,
    NATURAL,
    PAIRS,
    POSITIVE,
    RUN,
    Field,
    expect,
    list_of,
    one_of,
    optional,
    where,
)


class Operation(NamedTuple):
    kind: type[Node]
    arity: int
    fields: dict[str, Field] = {}  # noqa: RUF012
    """In the order of the node's data."""
    is_variadic: bool = False
    """Whether there may be more arguments than `arity`."""
    is_spread: bool = False
    """Whether the node's data is its one field, rather than a tuple that holds it."""
    implied: tuple[Any, ...] = ()
    """The node's further data, which is no part of its meaning."""

    def write(self, ring: Ring, data: tuple[Any, ...]) -> dict[str, Any]:
        values = (data,) if self.is_spread else data[: len(data) - len(self.implied)]
        return {
            key: field.write(ring, v) for (key, field), v in zip(self.fields.items(), values, strict=True)
        }

    def read(self, ring: Ring, arity: int, written: dict[str, Any]) -> tuple[Any, ...]:
        expect(arity == self.arity or (self.is_variadic and arity > self.arity), f"{self.arity} arguments")
        expect(written.keys() == self.fields.keys(), f"the fields {list(self.fields)}")
        values = [field.read(ring, written[key]) for key, field in self.fields.items()]
        data: tuple[Any, ...] = values[0] if self.is_spread else (*values, *self.implied)
        if self.kind in (arithmetic.Sum, Recursion):
            expect(len(values[0]) == arity, "a factor or a monomial for each argument")
        if self.kind is Recursion:
            expect(all(not any(m[len(values[1]) :]) for m in values[0]), "an operator for each power")
        return data


_FUNCTION = one_of(*"exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh lambertw".split())  # noqa: SIM905
_SUPPORT = where(PAIRS, lambda ring, pairs: not any(ring.is_zero(c) for _, c in pairs), "non-zero terms")
_LONG = where(RUN, lambda ring, terms: not all(map(ring.is_zero, terms)), "a non-zero term")
_NON_ZERO = where(ELEMENT, lambda ring, c: not ring.is_zero(c), "a non-zero element")
_POWER = where(EXPONENT, lambda _, e: e != 0, "a non-zero exponent")
_COUNT = where(NATURAL, lambda _, k: k > 0, "a positive integer")
_SHIFT = where(INTEGER, lambda _, b: abs(b) <= 1 << 14, "a shift of at most 2^14")
_MANY = where(NATURAL, lambda _, k: k > 2, "an integer above 2")
_RECURRENCE = where(list_of(ELEMENTS), lambda _, rows: rows and rows[0], "a leading polynomial")
_CONSTRUCTIONS = ("MSET", "PSET", "SET", "CYC")

OPERATIONS = {
    "polynomial": Operation(sources.Polynomial, 0, {"terms": _SUPPORT}, is_spread=True),
    "vector": Operation(sources.Vector, 0, {"terms": _LONG}),
    "sum": Operation(arithmetic.Sum, 0, {"factors": ELEMENTS}, is_variadic=True, is_spread=True),
    "product": Operation(arithmetic.Product, 2),
    "quotient": Operation(arithmetic.Quotient, 2),
    "power": Operation(arithmetic.Power, 1, {"exponent": _POWER}),
    "offset": Operation(arithmetic.Offset, 1, {"exponent": _POWER}),
    "scalar_power": Operation(arithmetic.ScalarPower, 1, {"exponent": ELEMENT}),
    "function": Operation(arithmetic.Function, 1, {"name": _FUNCTION}),
    "derivative": Operation(termwise.Derivative, 1),
    "integral": Operation(termwise.Integral, 1),
    "q_derivative": Operation(termwise.QDerivative, 1, {"q": ELEMENT}),
    "q_integral": Operation(termwise.QIntegral, 1, {"q": ELEMENT}),
    "rescale": Operation(termwise.Rescale, 1, {"q": _NON_ZERO}),
    "dilate": Operation(termwise.Dilate, 1, {"k": POSITIVE}),
    "laplace": Operation(termwise.Laplace, 1),
    "borel": Operation(termwise.Borel, 1),
    "hadamard": Operation(termwise.Hadamard, 2),
    "truncate": Operation(termwise.Truncate, 1, {"prec": EXPONENT}),
    "convert": Operation(termwise.Convert, 1),
    "compose": Operation(Compose, 2, implied=(True,)),
    "revert": Operation(Revert, 1),
    "unknown": Operation(Unknown, 1, {"explicit": FLAG, "given": PAIRS}),
    "ordinary": Operation(Ordinary, 1, {"leading": FLAG}),
    "compose_ode": Operation(Pullback, 4, {"given": NATURAL}, is_variadic=True),
    "hypergeometric": Operation(
        Hypergeometric, 0, {"rise": ELEMENTS, "fall": ELEMENTS, "degree": optional(NATURAL)}
    ),
    "recurrence": Operation(Recurrence, 0, {"first": ELEMENTS, "polynomials": _RECURRENCE}),
    "recursion": Operation(
        Recursion,
        0,
        {
            "monomials": list_of(list_of(NATURAL)),
            "operators": list_of(ELEMENTS),
            "lead": ELEMENTS,
            "first": ELEMENTS,
        },
        is_variadic=True,
    ),
    "at_marks": Operation(AtMarks, 1, {"marks": marks.NAMES, "values": ELEMENTS}),
    "mark_derivative": Operation(MarkDerivative, 1, {"mark": marks.NAME}),
    "mark_coefficient": Operation(MarkCoefficient, 1, {"marks": marks.NAMES, "exponents": marks.INTEGERS}),
    "substitute": Operation(Substitution, 2, {"marks": marks.NAMES}, is_variadic=True),
    "diagonal": Operation(Diagonal, 1),
    "raise_marks": Operation(polya.RaisedMarks, 1, {"k": _COUNT}),
    "components": Operation(polya.Components, 1, {"construction": one_of("SEQ", *_CONSTRUCTIONS)}),
    "without_constant": Operation(polya.Sized, 1),
    "constant_term": Operation(polya.ConstantTerm, 1),
    "empty_subsets": Operation(polya.EmptySubsets, 1),
    "several": Operation(polya.Several, 1, {"construction": one_of(*_CONSTRUCTIONS), "labelled": FLAG}),
    "many": Operation(
        polya.Many, 1, {"construction": one_of(*_CONSTRUCTIONS), "labelled": FLAG, "least": _MANY}
    ),
    "hypergeometric_at": Operation(Recentred, 2, {"upper": ELEMENTS, "lower": ELEMENTS}),
    "theta": Operation(qseries.RamanujanTheta, 2),
    "qpochhammer": Operation(qseries.Pochhammer, 2),
    "euler_exponents": Operation(polya.EulerExponents, 1),
    "zeta": Operation(divisors.Zeta, 0, {"a": _COUNT, "b": _SHIFT}),
    "dirichlet_product": Operation(divisors.DirichletProduct, 2),
    "zeta_values": Operation(ZetaValues, 0, {"c": ELEMENT}),
    "variable_integral": Operation(VariableIntegral, 1, {"variable": marks.NAME}),
}

NAMES = {operation.kind: name for name, operation in OPERATIONS.items()}
