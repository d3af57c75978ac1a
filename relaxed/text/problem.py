"""A text as a system of equations with initial conditions, and its solution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import ceil, factorial
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.equations.functional import solve, unknown
from relaxed.power_series.functions import gen, series
from relaxed.power_series.type import Series
from relaxed.rings import Ring, generators
from relaxed.text.evaluation import MAX_ORDER, Scope, blaming
from relaxed.text.names import Head, Vocabulary, head, roles
from relaxed.text.parser import Step, parse
from relaxed.text.places import InputError, Place, Source
from relaxed.text.tokens import Token, everything, span, split, statements


class Equation(NamedTuple):
    left: list[Token]
    right: list[Token]
    place: Place


def _is_condition(equation: Equation) -> bool:
    """y'(0) = 1, or A = x + O(x^2)."""
    found = head(equation.left)
    if found is None or found.is_value:
        return found is not None
    is_recursive = any(token.text == found.name.text for token in everything(equation.right))
    return not is_recursive and any(token[:2] == ("function", "O") for token in equation.right)


def _equations(statement: list[Token]) -> Iterator[Equation]:
    """a = b = c says that each of a and b is c."""
    *lefts, right = sides = split(statement, "=")
    if not all(sides):
        raise InputError("an equals sign needs something on each side", span(statement))
    for left in lefts:
        is_reversed = (found := head(right)) and found.is_value and all(t.kind != "name" for t in left)
        yield Equation(*((right, left) if is_reversed else (left, right)), span(statement))


class Problem:
    """The statements of a text, sorted, and the role of each name."""

    def __init__(
        self,
        source: Source,
        parameters: Sequence[str] = (),
        variable: str | None = None,
        *,
        is_zero: bool = False,
    ) -> None:
        """With `is_zero`, an expression that has no equals sign is set to 0."""
        raw = statements(source)
        if not raw:
            raise InputError(f"{source.name or 'the text'} holds no equation")
        self.parameters = parameters
        self.vocabulary = Vocabulary(raw, [*parameters, *filter(None, [variable])])
        resolved = [self.vocabulary.resolve(statement) for statement in raw]
        self.expressions = [s for s in resolved if len(split(s, "=")) == 1]
        found = [equation for statement in resolved for equation in _equations(statement)]
        if is_zero:
            found += [Equation(s, [Token("number", "0", span(s))], span(s)) for s in self.expressions]
        self.conditions = [equation for equation in found if _is_condition(equation)]
        self.equations = [equation for equation in found if not _is_condition(equation)]
        self.roles = roles(resolved, len(self.equations), parameters, variable)
        self.radicands: list[tuple[Series, int, Place]] = []
        """Those of the latest solution."""
        self.definitions: dict[str, Equation] = {}
        self.implicit = [equation for equation in self.equations if not self._defines(equation)]
        self._check_counts()

    def _defines(self, equation: Equation) -> bool:
        """Whether this is the first equation of the form A = ... or A(x) = ..."""
        match head(equation.left):
            case Head(Token(text=name), 0, None | [Token(text=self.roles.variable)]):
                return name in self.roles.unknowns and self.definitions.setdefault(name, equation) is equation
        return False

    def _check_counts(self) -> None:
        names, count = self.roles.unknowns, len(self.equations)
        if len(names) < count:
            raise InputError(
                f"there are more equations than unknowns ({', '.join(names) or 'none'}); an initial condition "
                "is written as y(0) = 1, y'(0) = 1 or A = x + O(x^2)",
                (self.implicit or self.equations)[-1].place,
            )
        if len(names) > count:
            undefined = [token for name, token in names.items() if name not in self.definitions]
            token = min(
                reversed(undefined),
                key=lambda t: (t.text in self.roles.differentiated | self.roles.applied, t.text.isupper()),
            )
            word = token.place.text
            is_product = any(name in word for name in (*self.definitions, *self.roles.differentiated))
            is_word = len(word) > len(token.text) and (len(word) > 2 or self.roles.variable not in word)
            if is_word and not is_product:
                raise InputError(
                    f"{word} is no known function or name; declare it with --param, or give it an equation or a "
                    "condition that starts with it",
                    token.place,
                )
            raise InputError(
                f"{token.text} is not the variable {self.roles.variable} and has no equation; give it "
                f"one, or declare it with --param {token.text}",
                token.place,
            )

    def program(self, tokens: Sequence[Token]) -> list[Step]:
        return parse(tokens, self.roles, span(tokens))

    def constants(self, ring: Ring) -> dict[str, Any]:
        """The values of the variable and the parameters."""
        named = generators(ring)
        values = {name: series([named[name]], ring) for name in self.parameters}
        return {self.roles.variable: gen(ring, self.roles.variable), **values}

    def solution(self, ring: Ring, shown: Source | None = None, is_exponential: bool = False) -> Series:
        """The expression `shown`, else the one in the text, else the first unknown that is not just a number."""
        values = self.constants(ring)
        self.radicands = []
        scope = Scope(ring, values, is_exponential, radicands=self.radicands)
        given: dict[str, dict[Any, Any]] = {}
        order, recursive = self._order()
        for name in order:
            if name not in recursive and self._mentions(self.definitions[name].right) <= values.keys():
                values[name] = scope.run(self.program(self.definitions[name].right))
        for condition in self.conditions:
            self._impose(condition, scope, given)
        sought = [name for name in self.roles.unknowns if name not in self.definitions]

        def residuals(*unknowns: Series) -> list[Series]:
            values.update(zip(sought, unknowns, strict=True))
            values.update({name: unknown(ring) for name in order if name in recursive})
            for name in (*sought, *recursive.intersection(order)):
                values[name]._node.label = name
            for name in order:
                if name in recursive:
                    body = scope.run(self.program(self.definitions[name].right))
                    values[name].define(scope.series(body), given.get(name))
                elif name not in values:
                    values[name] = scope.run(self.program(self.definitions[name].right))
            sides = [[scope.series(scope.run(self.program(side))) for side in eq[:2]] for eq in self.implicit]
            return [left - right for left, right in sides]

        if sought:
            solve(residuals, [given.get(name, {}) for name in sought], ring=ring)
        else:
            residuals()
        return scope.series(scope.run(self.program(self._shown(shown, values))))

    def _shown(self, shown: Source | None, values: dict[str, Any]) -> list[Token]:
        expressions = self.expressions
        if len(expressions) > 1:
            raise InputError(
                "only one expression can be shown; is an equals sign missing?", span(expressions[-1])
            )
        if expressions and self.equations and not self._mentions(expressions[0]):
            raise InputError(
                "this is no equation and uses no unknown; start a title or a label with #",
                span(expressions[0]),
            )
        if shown:
            expressions = [self.vocabulary.resolve(statement) for statement in statements(shown)]
            if len(expressions) != 1:
                raise InputError("--show takes one name or expression")
        if expressions:
            return expressions[0]
        unknowns = list(self.roles.unknowns.values())
        if not unknowns:
            raise InputError("there is no equation", self.conditions[0].place)
        return [next((t for t in unknowns if not isinstance(values[t.text], mpq)), unknowns[0])]

    def _mentions(self, tokens: Sequence[Token]) -> set[str]:
        return {t.text for t in everything(tokens) if t.kind == "name" and t.text in self.roles.unknowns}

    def _order(self) -> tuple[list[str], set[str]]:
        """The definitions, each after those that it uses; and the ones to solve for, which break every cycle."""
        recursive = {condition.left[0].text for condition in self.conditions}
        finished: dict[str, None] = {}
        seen: set[str] = set()
        stack = [(name, False) for name in reversed(self.definitions)]
        while stack:
            name, is_ready = stack.pop()
            if is_ready:
                finished[name] = None
            elif name not in seen:
                seen.add(name)
                used = self._mentions(self.definitions[name].right) & self.definitions.keys()
                recursive.update(other for other in used if other in seen and other not in finished)
                if len(self.definitions[name].right) == 1:  # An error can then name it.
                    recursive.update(used and [name])
                stack += [(name, True), *((other, False) for other in sorted(used))]
        return list(finished), recursive

    def _impose(self, condition: Equation, scope: Scope, given: dict[str, dict[Any, Any]]) -> None:
        """Add the coefficients that a condition states."""
        found, place = head(condition.left), condition.place
        assert found
        name, variable = found.name.text, self.roles.variable
        if name not in self.roles.unknowns:
            raise InputError(f"{name} is no unknown, so it takes no initial condition", found.name.place)
        value = scope.run(self.program(condition.right))
        terms: dict[Any, Any]
        with blaming(place):
            f = scope.series(value)
            if not found.is_value:
                if found.order or f.prec is None or f.prec > MAX_ORDER:
                    raise InputError(
                        f"give a few first terms as in {name} = {variable} + O({variable}^2)", place
                    )
                terms = dict.fromkeys(range(ceil(f.prec)), scope.ring.zero) | dict(f.terms(f.prec))
            elif scope.run(self.program(found.argument or ())) != 0:
                if variable == "n":
                    raise InputError("for a recurrence, give the equation of its generating function", place)
                raise InputError(
                    f"a condition must be at {variable} = 0; shift the variable, or give coefficients as in "
                    f"{name} = {variable} + O({variable}^2)",
                    place,
                )
            elif any(t.text == variable for t in everything(condition.right)):
                raise InputError("an initial value is a constant", place)
            else:
                terms = {found.order: (f / factorial(found.order))[0]}
        for exponent, c in terms.items():
            if given.setdefault(name, {}).setdefault(exponent, c) != c:
                raise InputError(f"this contradicts an earlier condition on {name}", place)
