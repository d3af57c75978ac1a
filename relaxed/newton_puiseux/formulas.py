"""A coefficient as the formula that built it, to do algebra with its parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import lcm

from relaxed.equations.points import arithmetic, is_arithmetic
from relaxed.expressions import rational, records
from relaxed.expressions.arithmetic import Power, Sum
from relaxed.expressions.forms import Exponent, exponent
from relaxed.expressions.node import Node, walk
from relaxed.expressions.sources import Polynomial, Vector
from relaxed.newton_puiseux import fields
from relaxed.power_series.functions import series
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring, adjoin_parameters, generators

MAX_ATOMS = 12
MAX_BYTES = 1 << 15
MAX_FACTORED_DEGREE = 1 << 11
"""A formula is not factored if it has more atoms, a larger part, or a higher degree in its least root of x."""

MAX_POWER = 8
"""A higher power is an atom."""


def _support(node: Node) -> Mapping[Exponent, Element] | None:
    """The terms of a leaf that lists them."""
    return rational.as_polynomial(node) if isinstance(node, Polynomial | Vector) else None


class Formulas:
    """Some series as rational functions in a root of x and in atoms: the parts, like sin(x), that are no arithmetic.

    An identity between these functions holds between the series too. The converse fails.
    """

    def __init__(self, field: Ring, given: Iterable[Series], variables: Sequence[str]) -> None:
        """`free` is the field of the functions, with more `variables`."""
        self.field, nodes = field, _above_atoms([f._node for f in given])
        supports = filter(None, map(_support, nodes))
        self._ramification = lcm(*(e.denominator for terms in supports for e in terms))
        self._names = [f"_f{n}" for n in range(MAX_ATOMS + 1)]
        self._atoms = [series({exponent(1, self._ramification): 1}, field)]
        self.free = adjoin_parameters(fields.foot(field), [*variables, *self._names])
        self._values: dict[Node, Element | None] = {}
        for node in nodes:
            value = self._evaluated(node)
            self._values[node] = None if value is None or self.free.size(value) > MAX_BYTES else value

    def value(self, f: Series) -> Element | None:
        """None if it is too large, truncated, or holds algebraic numbers."""
        return self._values[f._node] if f.prec is None else None

    def series(self, polynomial: Element) -> Series:
        """The inverse of `value`."""
        total = series([], self.field)
        for powers, c in fields.monomials(polynomial, self._names[: len(self._atoms)]):
            term = series([c], self.field)
            for atom, power in zip(self._atoms, powers, strict=True):
                term = term * atom**power if power else term
            total += term
        return total

    def _evaluated(self, node: Node) -> Element | None:
        if (terms := _support(node)) is not None:
            powers = {int(e * self._ramification): c for e, c in terms.items()}
            if not self._in_foot(powers.values()) or any(abs(n) > MAX_FACTORED_DEGREE for n in powers):
                return None
            return sum((self._scalar(c) * self._variable(0) ** n for n, c in powers.items()), self.free.zero)
        if _is_atom(node):
            return self._atom(node)
        args = [self._values[arg] for arg in node.args]
        if any(arg is None for arg in args) or (isinstance(node, Sum) and not self._in_foot(node.data)):
            return None
        return arithmetic(node, args, self._scalar)

    def _in_foot(self, scalars: Iterable[Element]) -> bool:
        return all(fields.is_in_foot(self.field, self.field(c)) for c in scalars)

    def _scalar(self, c: Element) -> Element:
        return self.free(fields.foot(self.field)(self.field(c)))

    def _variable(self, n: int) -> Element:
        return generators(self.free)[self._names[n]]

    def _atom(self, node: Node) -> Element | None:
        atom = Series(node).change_ring(self.field)
        for n, known in enumerate(self._atoms):
            if records.same_construction(known._node, atom._node):
                return self._variable(n)
        if len(self._atoms) > MAX_ATOMS:
            return None
        self._atoms.append(atom)
        return self._variable(len(self._atoms) - 1)


def _is_atom(node: Node) -> bool:
    if isinstance(node, Power):
        return not isinstance(node.data[0], int) or abs(node.data[0]) > MAX_POWER
    return not is_arithmetic(node)


def _above_atoms(roots: Sequence[Node]) -> list[Node]:
    """The nodes down to the atoms, each after its arguments."""
    nodes, wanted = list(walk(*roots, definitions=False)), set(roots)
    for node in reversed(nodes):
        if node in wanted and not _is_atom(node):
            wanted.update(node.args)
    return [node for node in nodes if node in wanted]
