"""The `puiseux` command: every solution of one equation, poles and fractional exponents included."""

from __future__ import annotations

import re
from argparse import Namespace
from typing import Any

from relaxed.newton_puiseux import puiseux
from relaxed.newton_puiseux.branches import Branch
from relaxed.power_series import printing
from relaxed.power_series.type import Series
from relaxed.rings import QQ, FractionField
from relaxed.text.places import InputError
from relaxed.text.problem import Problem
from relaxed.text.system import constants
from relaxed.text.values.evaluation import Evaluator
from relaxed.text.values.scope import World, blaming


class _Polynomials(Evaluator):
    """Its values are polynomials in the unknown and its derivatives."""

    foreign = "puiseux needs a polynomial in the unknown and its derivatives"

    def differentiated(self, value: Any, order: int) -> Any:
        """As such a polynomial, a series is differentiated in x rather than in the local variable."""
        return (value + 0 * self.bound["unknown"]).derivative(order)


def describe(problem: Problem, options: Namespace) -> str:
    if problem.conditions or len(problem.equations) != 1 or len(problem.roles.unknowns) != 1:
        places = [e.place for e in problem.equations] + [c.place for c in problem.conditions]
        raise InputError("puiseux takes one equation, and no initial condition", *places[-1:])
    (equation,), (name,), variable = problem.equations, problem.roles.unknowns, problem.roles.variable
    sides = equation.left, equation.right
    ring = FractionField(QQ, problem.parameters) if problem.parameters else QQ

    def difference(x: Series, y: Any) -> Any:
        world = World(ring, {}, variable, problem.helpers)
        world.values = {**constants(problem, world), variable: x, name: y}
        left, right = map(_Polynomials(world, {"unknown": y}).run, sides)
        return left - right

    if options.at != 0 and "t" in (variable, name, *problem.parameters):
        raise InputError("with --at, t is the local variable; rename yours")
    for step in (step for side in sides for step in side.walk()):
        if options.at != 0 and step.operation in ("integral", "compose", "construction", "repeated", "order"):
            raise InputError("this has no meaning away from 0", step.place)
    with blaming(equation.place):
        tree = puiseux(difference, ring=ring, at=options.at)
    for old, new in ("x", variable), ("y", name):
        if old in problem.parameters and (old == "x" or options.tree):
            raise InputError(f"puiseux keeps the letter {old} for the role of {new}; rename that parameter")
    names = {old: new for old, new in (("x", variable), ("y", name)) if old not in problem.parameters}

    def renamed(text: str) -> str:
        return re.sub(r"\b[xy]\b", lambda match: names.get(match[0], match[0]), text)

    if options.tree:
        return renamed(str(tree))
    local = "x" if options.at == 0 else "t"
    lines = [f"{name} = {renamed(_value(branch, local, options.below))}" for branch in tree.branches]
    return "\n".join(lines) or "no Puiseux series solves this equation; --tree shows why"


def _value(branch: Branch, variable: str, bound: int | None) -> str:
    """What the branch prints after `y =`, with the terms below a bound in place of the usual ones."""
    value, gap, notes = str(branch).partition(" = ")[2].partition("  [")
    if bound is not None and branch.exponents is None and "O(" in value:
        f = branch.series
        stop = bound if f.prec is None else min(bound, f.prec)
        value = printing.written(f.ring, variable, f.terms(stop), stop)
    return value + gap + notes
