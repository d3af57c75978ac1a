"""Algebraic equations of an expression, by elimination.

Each unknown, root and composition is a variable, with a polynomial relation that it is known to satisfy. Every
other algebraic node is a rational function of x and those. Resultants take the variables out one at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from math import lcm
from typing import Any

from relaxed.combinatorics.polya import Components
from relaxed.definitions.composition import Compose, Revert
from relaxed.equations.linear import Ordinary
from relaxed.equations.pullback import Pullback
from relaxed.errors import SeriesError
from relaxed.expressions import reading, sources
from relaxed.expressions.arithmetic import Power, Product, Quotient, Sum
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.expressions.termwise import Convert, Derivative, Dilate, Rescale
from relaxed.relations import is_supported
from relaxed.relations.values import Arithmetic, NoEquationError, Value
from relaxed.rings import QQ, ZZ, Element, Ring
from relaxed.rings.linear import univariate
from relaxed.rings.linear.resultants import VARIABLES, Multivariate
from relaxed.rings.linear.univariate import Meter, Polynomial, TooLargeError
from relaxed.streams.tasks import run

MAX_DEGREE = 64
"""Of an algebraic equation, in the series."""

MAX_DEPTH = 100

TELLING_TERMS = (16, 64, 256)
"""How many terms are read, in turn, to tell which factor of a relation vanishes."""


def composed(node: Node) -> tuple[Node, Node] | None:
    """f and g, if the node is f(g)."""
    if isinstance(node, Compose | Pullback):
        return node.args[0], node.args[1]
    if isinstance(node, Rescale):
        return node.args[0], sources.polynomial(node.ring, {1: node.data[0]})
    if isinstance(node, Dilate):
        return node.args[0], sources.polynomial(node.ring, {node.data[0]: node.ring.one})
    return None


def inner(node: Node) -> Node | None:
    """The argument of a node that only checks it, or carries it between ZZ and QQ."""
    if isinstance(node, Ordinary | Components) or (
        isinstance(node, Convert) and {node.ring, node.args[0].ring} <= {ZZ, QQ}
    ):
        return node.args[0]
    return None


def _is_implicit(node: Node) -> bool:
    return node.is_unknown and not node.data[0]


class Elimination(Arithmetic):
    """Algebraic relations between the nodes of one characteristic. Variable 0 is kept for the answer."""

    def __init__(self, p: int, meter: Meter) -> None:
        super().__init__(p, meter)
        self.nodes: dict[int, Node] = {}
        self.relations: dict[int, Multivariate] = {}
        self._values: dict[Node, Value | None] = {}
        self._minimal: dict[Node, list[Polynomial]] = {}
        self._roots_of_x: dict[int, Value] = {}
        self._depth = 0

    @contextmanager
    def deeper(self) -> Iterator[None]:
        if self._depth >= MAX_DEPTH:
            raise TooLargeError
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def value(self, node: Node) -> Value:
        if node not in self._values:
            count, known = len(self.nodes), len(self._values)
            try:
                with self.deeper():
                    self._values[node] = self._evaluate(node)
            except NoEquationError:
                # What was built on a variable that has no relation goes with it.
                if node.is_unknown:
                    self._forget(count, known)
                self._values[node] = None
        if (value := self._values[node]) is None:
            raise NoEquationError
        return value

    def _forget(self, count: int, known: int) -> None:
        self.nodes = {i: node for i, node in self.nodes.items() if i <= count}
        self.relations = {i: f for i, f in self.relations.items() if i <= count}
        self._values = dict(list(self._values.items())[:known])
        self._roots_of_x = {k: v for k, v in self._roots_of_x.items() if max(self.variables(v)) <= count}

    def variables(self, value: Value) -> set[int]:
        return self.ring.variables(value.top) | self.ring.variables(value.bottom)

    def variables_of(self, node: Node) -> set[int] | None:
        """None if the node is not known to be algebraic."""
        with suppress(NoEquationError):
            return self.variables(self.value(node))
        return None

    def linked(self, variables: set[int]) -> set[int]:
        """With all those that their relations hold."""
        if not variables <= self.relations.keys():
            raise NoEquationError
        wider = variables.union(*(self.ring.variables(self.relations[i]) for i in variables))
        # No implicit equation belongs to just one unknown.
        groups = [node.group for node in map(self.nodes.__getitem__, variables) if _is_implicit(node)]
        wider |= {
            i for i, node in self.nodes.items() if _is_implicit(node) and any(node.group is g for g in groups)
        }
        return variables if wider == variables else self.linked(wider)

    def _evaluate(self, node: Node) -> Value:
        if not is_supported(node.ring):
            raise NoEquationError
        if node.is_unknown:
            return self._variable(
                node, lambda y: self._difference(self.value(node.args[0]), y if node.data[0] else None)
            )
        if same := inner(node):
            return self.value(same)
        if pair := composed(node):
            return self._root(node, self.minimal(pair[0]), self.value(pair[1]))
        x = Value(self.ring.x, self.ring.one)
        match node:
            case sources.Polynomial():
                return self._polynomial(node.ring, dict(node.data))
            case sources.Vector():
                return self._polynomial(node.ring, dict(enumerate(node.data[0])))
            case Sum():
                total = self._constant(0)
                for c, arg in zip(node.data, node.args, strict=True):
                    total = self._sum(total, self._product(self._constant(c), self.value(arg)))
                return total
            case Product():
                return self._product(*map(self.value, node.args))
            case Quotient():
                return self._product(self.value(node.args[0]), self._power(self.value(node.args[1]), -1))
            case Power(data=(int(k),)):
                return self._power(self.value(node.args[0]), k)
            case Power(data=(e,)):
                base, root = (
                    self.value(node.args[0]),
                    Power(node.ring, node.args, (Fraction(1, e.denominator),)),
                )
                y = self._variable(root, lambda y: self._difference(self._power(y, e.denominator), base))
                return self._power(y, e.numerator)
            case Derivative():
                return self._derivative(self.value(node.args[0]))
            case Revert():
                equation = self.minimal(node.args[0])
                # The inverse of a series with a pole takes it to 1/x.
                image = self._power(x, -1) if reading.terms(node.args[0], 0) else x
                return self._variable(node, lambda y: self._at(equation, y, image).top)
            case Convert() if self.p and node.args[0].ring in (ZZ, QQ):
                equation = Elimination(0, self.meter).minimal(node.args[0])
                return self._root(
                    node, [univariate.polynomial(self.p, univariate.coefficients(c)) for c in equation], x
                )
        raise NoEquationError

    def _variable(self, node: Node, relation: Callable[[Value], Multivariate]) -> Value:
        if (i := len(self.nodes) + 1) == VARIABLES:
            raise TooLargeError
        y = Value(self.ring.gens[i], self.ring.one)
        self.nodes[i], self._values[node] = node, y
        self.relations[i] = relation(y)
        return y

    def _root(self, node: Node, equation: Sequence[Polynomial], g: Value) -> Value:
        """The node, which is a y with P(g, y) = 0."""
        if len(equation) == 2:
            top, bottom = (self._at([c], g, g) for c in (-equation[0], equation[1]))
            return self._product(top, self._power(bottom, -1))
        return self._variable(node, lambda y: self._at(equation, g, y).top)

    def _polynomial(self, ring: Ring, support: Mapping[Exponent, Element]) -> Value:
        if (ram := lcm(*(e.denominator for e in support))) == 1:
            low = int(min([0, *support]))
            return Value(
                self.ring.in_x({int(e) - low: c for e, c in support.items()}), self.ring.in_x({-low: 1})
            )
        if ram not in self._roots_of_x:
            root = sources.polynomial(ring, {Fraction(1, ram): ring.one})
            self._roots_of_x[ram] = self._variable(root, lambda y: self._power(y, ram).top - self.ring.x)
        total = self._constant(0)
        for e, c in support.items():
            whole, part = divmod(int(e * ram), ram)
            term = self._product(self._polynomial(ring, {whole: c}), self._power(self._roots_of_x[ram], part))
            total = self._sum(total, term)
        return total

    def _derivative(self, f: Value) -> Value:
        """By the chain rule, with y' = -P_x / P_y for a variable whose least equation is P."""

        def partial(variable: int) -> Value:
            top, bottom, times = *f, self.ring.product
            rise = times(top.derivative(variable), bottom) - times(top, bottom.derivative(variable))
            return Value(rise, times(bottom, bottom))

        total, x = self._sum(partial(VARIABLES), self._constant(0)), Value(self.ring.x, self.ring.one)
        for i in self.variables(f):
            equation, y = self.minimal(self.nodes[i]), Value(self.ring.gens[i], self.ring.one)
            along_x = self._at([-c.derivative() for c in equation], x, y)
            along_y = self._at([c * k for k, c in enumerate(equation)][1:], x, y)
            total = self._sum(
                total, self._product(partial(i), self._product(along_x, self._power(along_y, -1)))
            )
        return total

    def minimal(self, node: Node) -> list[Polynomial]:
        """The irreducible P with P(x, node) = 0, by powers of its second variable."""
        if node not in self._minimal:
            value = self.value(node)
            variables = self.linked(self.variables(value))
            answer = self.ring.gens[0] * value.bottom - value.top
            if variables:
                answer = self._eliminated(
                    [answer, *(self.relations[i] for i in variables)], {0: node, **self.nodes}
                )
            if answer.degrees()[0] > MAX_DEGREE:
                raise TooLargeError
            self._minimal[node] = univariate.primitive(self.ring.by_powers(0, answer)[0])
        return self._minimal[node]

    def _eliminated(self, system: list[Multivariate], nodes: Mapping[int, Node]) -> Multivariate:
        ring = self.ring
        system = [self._vanishing(f, nodes) for f in system if not f.is_zero()]
        while choices := [
            (f.degrees()[i], sum(g.degrees()[i] for g in system), len(f), i, k)
            for k, f in enumerate(system)
            for i in ring.variables(f) - {0}
        ]:
            *_, i, k = min(choices)
            pivot = system.pop(k)
            found = (ring.resultant(pivot, f, i) for f in system if f.degrees()[i])
            system = [f for f in system if not f.degrees()[i]] + [
                self._vanishing(f, nodes) for f in found if not f.is_zero()
            ]
        for f in system:
            if len(ring.factors(f)) == 1:
                return f
        raise NoEquationError

    def _vanishing(self, f: Multivariate, nodes: Mapping[int, Node]) -> Multivariate:
        """Of a polynomial that vanishes at the series, the product of the factors that their terms do not refute."""
        found = self.ring.factors(f)
        for length in TELLING_TERMS:
            if len(found) > 1:
                forms = {i: reading.form_of(nodes[i]) for i in self.ring.variables(f)}
                ram = lcm(*(form.ram for form in forms.values()))
                values: dict[int, tuple[int, list[Any]]] = {}
                for i, form in forms.items():
                    self.meter.spend(300 * length**2)
                    with suppress(SeriesError):
                        run(form.stream.require(length))
                    terms, step = form.stream.terms[:length], ram // form.ram
                    spread = [
                        0 if n % step else terms[n // step] for n in range(min(length, len(terms) * step))
                    ]
                    values[i] = form.shift * step, spread
                if all(terms for _, terms in values.values()):
                    found = [g for g in found if not self.ring.is_refuted(g, values, ram)]
        if not found:
            raise NoEquationError
        product = found[0]
        for g in found[1:]:
            product = self.ring.product(product, g)
        return product
