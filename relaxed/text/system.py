"""The equations of a problem as series over a ring."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil, factorial
from typing import Any

from gmpy2 import mpq

from relaxed.equations.functional import solve, unknown
from relaxed.errors import DomainError
from relaxed.power_series.functions import gen, series
from relaxed.power_series.type import Series
from relaxed.rings import Element, generators
from relaxed.text.places import InputError
from relaxed.text.problem import Problem
from relaxed.text.statements import Condition, Equation
from relaxed.text.stepwise import Residual, Stepwise
from relaxed.text.values.evaluation import Evaluator
from relaxed.text.values.leading import DEPTH, Lead, lead
from relaxed.text.values.operations import MAX_ORDER
from relaxed.text.values.scope import World, blaming

Given = dict[str, dict[Any, Element]]
"""Coefficients of the unknowns, by name and exponent."""


class PoleError(DomainError):
    """An equation fails below the exponent 0."""


def constants(problem: Problem, world: World) -> dict[str, Any]:
    """The values of the variable and the parameters."""
    ring, variable, named = world.ring, problem.roles.variable, generators(world.ring)
    if missing := [name for name in problem.parameters if name not in named]:
        raise InputError(f"{ring} has no variable {missing[0]}; give a ring that has, or none")
    values = {name: series([named[name]], ring) for name in problem.parameters}
    if world.is_array:
        values |= {name: values[name] * gen(ring, variable) for name in problem.roles.marks}
    return {variable: gen(ring, variable), **values}


class System:
    def __init__(self, problem: Problem, world: World, target: str | None) -> None:
        """`target` is the unknown that first terms are given for, if there is one."""
        self.problem, self.target = problem, target
        self.world = replace(world, values=constants(problem, world), known={}, leads={}, radicands=[])
        self.kind = Evaluator
        if problem.line.kind == "dirichlet":
            from relaxed.text.values.zetas import DirichletEvaluator, S  # noqa: PLC0415

            self.kind, self.world.values[problem.roles.variable] = DirichletEvaluator, S
        self.sought = [name for name in problem.roles.unknowns if name not in problem.definitions]
        self.order, self.recursive = self._order()
        self.is_stepwise = False

    def _uses(self, name: str) -> set[str]:
        return self.problem.mentioned(self.problem.definitions[name].right.names)

    def _order(self) -> tuple[list[str], set[str]]:
        """The definitions, each after those that it uses; and the ones to solve for, which break every cycle."""
        definitions = self.problem.definitions
        recursive = {condition.name for condition in self.problem.conditions}
        finished: dict[str, None] = {}
        seen: set[str] = set()
        stack = [(name, False) for name in reversed(definitions)]
        while stack:
            name, is_ready = stack.pop()
            if is_ready:
                finished[name] = None
            elif name not in seen:
                seen.add(name)
                used = self._uses(name) & definitions.keys()
                recursive.update(other for other in used if other in seen and other not in finished)
                if used and definitions[name].right.operation == "name":  # An error can then name it.
                    recursive.add(name)
                stack += [(name, True), *((other, False) for other in sorted(used))]
        return list(finished), recursive & definitions.keys()

    @property
    def is_open(self) -> bool:
        """Whether anything is solved for."""
        return bool(self.sought or self.recursive)

    @property
    def has_counter(self) -> bool:
        return any(map(self.problem.counter, self.problem.implicit))

    def solve(self, starts: dict[Any, Any] | None = None, is_stepwise: bool = False) -> Evaluator:
        """A scope in which every unknown has its value. `starts` are coefficients of the target."""
        problem, world = self.problem, self.world
        scope = self.kind(world)
        for name in self.order:
            is_started = starts and name == self.target and self._uses(name)
            if name not in self.recursive and not is_started and self._uses(name) <= world.values.keys():
                world.values[name] = scope.run(problem.definitions[name].right)
        given = self._given(scope, starts or {})
        self.is_stepwise = is_stepwise or self.has_counter
        if self.is_stepwise:
            self._stepwise(given)
        else:
            self._define(world, given)
        return self.kind(replace(world, leads={}, known={}))

    def _given(self, scope: Evaluator, starts: dict[Any, Any]) -> Given:
        given: Given = {}
        for condition in self.problem.conditions:
            name = condition.name or self.target or ""
            if name not in self.problem.roles.unknowns:
                raise InputError(f"{name} is no unknown, so it takes no initial condition", condition.place)
            with blaming(condition.place):
                terms = self._stated(condition, scope)
            for exponent, c in terms.items():
                if given.setdefault(name, {}).setdefault(exponent, c) != c:
                    raise InputError(f"this contradicts an earlier condition on {name}", condition.place)
        for opening in self.problem.openings:
            if opening.left.operation == "name" and opening.left.data in (*self.sought, *self.recursive):
                with blaming(opening.place):
                    shown = scope.series(scope.run(opening.right)).terms(DEPTH)
                zeros = dict.fromkeys(
                    range(ceil(max((e for e, _ in shown), default=0))), scope.world.ring.zero
                )
                given[opening.left.data] = zeros | dict(shown) | given.get(opening.left.data, {})
        for exponent, c in starts.items() if self.target not in scope.world.values else ():
            c = scope.world.ring(c)
            if given.setdefault(self.target or "", {}).setdefault(exponent, c) != c:
                raise InputError(f"the first terms contradict a condition on {self.target}")
        self.recursive |= given.keys() & self.problem.definitions.keys()
        return given

    def _stated(self, condition: Condition, scope: Evaluator) -> dict[Any, Element]:
        """The coefficients that a condition states."""
        name, order, point, value, place = condition
        variable, f = scope.world.variable, scope.series(scope.run(value))
        if name and point is None:
            if order or f.prec is None or f.prec > MAX_ORDER:
                raise InputError(f"give a few first terms as in {name} = {variable} + O({variable}^2)", place)
            return dict.fromkeys(range(ceil(f.prec)), f.ring.zero) | dict(f.terms(f.prec))
        if point is not None and scope.run(point) != 0:
            raise InputError(
                f"a condition must be at {variable} = 0; shift the variable, or give coefficients as in "
                f"{name} = {variable} + O({variable}^2)",
                place,
            )
        if variable in value.names or order is None or abs(order) > MAX_ORDER:
            raise InputError("an initial value is a constant", place)
        is_scaled = name or (self.problem.line.kind == "exponential" and order > 0)
        return {order: (f / factorial(order) if is_scaled else f)[0]}

    def _estimate(self, world: World, given: Given) -> None:
        """How each series starts that is still to come: from its given terms, or else from its definition."""
        names = [name for name in self.problem.roles.unknowns if name not in world.values]
        trees = [side for equation in self.problem.equations for side in equation[:2]]
        trees += [rule.body for helper in self.problem.helpers.values() for rule in helper.rules]
        world.leads.update(dict.fromkeys(names, Lead()))
        if not any(tree.holds("repeated") for tree in trees):
            return
        from relaxed.text.values.estimates import Estimate  # noqa: PLC0415

        for name in (*self.sought, *self.order):
            if name not in names:
                continue
            terms = given.get(name, {})
            count = next(e for e in range(len(terms) + 1) if e not in terms)
            if count or min(terms, default=0) < 0:
                world.leads[name] = lead(series(terms, world.ring, prec=count))
            elif name in self.problem.definitions:
                scope = Estimate(replace(world, values=world.values | world.leads, known={}))
                found = scope.start_of(self.problem.definitions[name].right)
                world.leads[name] = found if found.order >= 0 or name not in self.recursive else Lead()

    def _define(self, world: World, given: Given, without: str | None = None) -> None:
        """Give the world the value of each unknown."""
        problem, values, scope = self.problem, world.values, self.kind(world)
        sought = [name for name in self.sought if name != without]
        recursive = [name for name in self.order if name in self.recursive and name != without]
        self._estimate(world, given)

        def residuals(*unknowns: Series) -> list[Series]:
            values.update(zip(sought, unknowns, strict=True))
            values.update({name: unknown(world.ring) for name in recursive})
            for name in (*sought, *recursive):
                values[name]._node.label = name
            for name in self.order:
                if name in recursive:
                    body = scope.run(problem.definitions[name].right)
                    with blaming(problem.definitions[name].place):
                        values[name].define(scope.series(body), given.get(name))
                elif name not in values:
                    values[name] = scope.run(problem.definitions[name].right)
            return [difference(scope, equation) for equation in problem.implicit if sought]

        if sought:
            solve(residuals, [given.get(name, {}) for name in sought], ring=world.ring)
        else:
            residuals()

    def _stepwise(self, given: Given) -> None:
        """One unknown is found term by term, and the others from it."""
        problem, world = self.problem, self.world
        name = self.sought[0] if self.sought else self.target
        if len(self.sought) > 1 or name is None or name not in (*self.sought, *self.recursive):
            raise InputError("with a condition on [x^n], only one unknown may lack an equation A = ...")
        equation = problem.implicit[0] if self.sought else problem.definitions[name]

        def residual(terms: Sequence[Element]) -> Residual:
            value = Series(series(terms, world.ring)._node, world.variable)
            trial = replace(world, values={**base, name: value}, known={}, leads={}, radicands=[])
            if len(problem.roles.unknowns) == 1:
                trial.orders = orders.setdefault(lead(value), {})
            self._define(trial, given, name)
            return conditions(problem, self.kind(trial), equation)

        base = dict(world.values)
        orders: dict[Lead, dict[Any, Any]] = {}
        found = series(Stepwise(world.ring, residual, given.get(name, {})), world.ring)
        world.values[name] = Series(found._node, world.variable)
        self._define(world, given, name)


def difference(scope: Evaluator, equation: Equation) -> Series:
    left, right = scope.run(equation.left), scope.run(equation.right)
    with blaming(equation.place):
        return scope.generating_function(left) - scope.generating_function(right)


def without_pole(f: Series) -> Series:
    if f.terms(0):
        raise PoleError("the two sides of the equation differ in a pole")
    return f


def conditions(problem: Problem, scope: Evaluator, equation: Equation) -> Callable[[int], Element]:
    """What an equation says, in order: for each n that it holds for, or for each exponent."""
    counter = problem.counter(equation)
    if counter is None:
        return without_pole(difference(scope, equation)).__getitem__

    def at(n: int) -> Evaluator:
        return scope.given(counter, mpq(n), counter)

    def condition(n: int) -> Element:
        holds = all(at(n).run(guard) for guard in equation.guards)
        return difference(at(n), equation)[0] if holds else scope.world.ring.zero

    return condition
