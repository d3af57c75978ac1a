"""A text as a problem: which equation defines each unknown, and which are only claims to check."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from relaxed.text.places import InputError, Source
from relaxed.text.statements import Condition, Equation, Statements, guarded
from relaxed.text.syntax.names import VARIABLES, Vocabulary, head
from relaxed.text.syntax.parser import parse
from relaxed.text.syntax.roles import roles
from relaxed.text.syntax.spellings import usual, with_limits_in_place
from relaxed.text.syntax.tokens import (
    names_in,
    no_general_term,
    plain,
    span,
    split,
    statements,
    unknown_word,
)
from relaxed.text.syntax.tree import Tree
from relaxed.text.values.transforms import FROM_ONE, OF_TERMS
from relaxed.text.words.lines import Line

_WORDY = re.compile(r"(?m)[^\W\d]{2}|[.:_\[#%]|//|A[0-9]{6}|(?<![\w'])\([0-9]+[a-zA-Z]?\)\s|^\*")
"""Every phrase and every comment holds one of these. The tables of phrases are slow to load."""

_LABEL = re.compile(r"(?i)\A\s*(?:[oe]\.)?g\.f\.:?")


def read_problem(
    source: Source, parameters: Sequence[str], variable: str | None = None, is_zero: bool = False
) -> Problem:
    """A text is read in the plain notation if that gives each name a role, so that no word is lost as a name.

    Only then do phrases have a meaning, and after them whole words such as pi, mod and A000108.
    """

    def in_plain_notation(line: Line) -> Problem | None:
        with suppress(InputError):
            found = Problem(line, parameters, variable, is_zero=is_zero, is_plain=True)
            return found if found.is_plain() else None
        return None

    line = bare = Line(source, plain(source))
    if found := in_plain_notation(line):
        return found
    try:
        if _WORDY.search(line.formulas):
            from relaxed.text.words.sentences import read_line  # noqa: PLC0415

            line = read_line(source)
            found = in_plain_notation(line) if line.is_labelled else None
        return found or Problem(line, parameters, variable, is_zero=is_zero)
    except InputError:
        # After a label too, a word of some phrase may be a name.
        bare.formulas, labels = _LABEL.subn(lambda label: " " * len(label[0]), bare.formulas, 1)
        if labels and (found := in_plain_notation(bare)):
            return found
        raise


class Problem(Statements):
    def __init__(
        self,
        line: Line,
        parameters: Sequence[str] = (),
        variable: str | None = None,
        *,
        is_zero: bool = False,
        is_of_terms: bool = False,
        is_plain: bool = False,
    ) -> None:
        """With `is_zero`, an expression that has no equals sign is set to 0.

        With `is_of_terms`, a(n) is a sequence even where it could be a series in n.
        """
        self.line = line
        raw = statements(line.source, line.formulas, is_plain)
        if not raw:
            raise InputError(f"{line.source.name or 'the text'} holds no equation")
        raw += [statement for definition in line.definitions for statement in statements(definition)]
        self.vocabulary = Vocabulary(raw, [*parameters, *filter(None, [variable])], line.aliases, is_plain)
        resolved = with_limits_in_place([usual(self.vocabulary.resolve(statement)) for statement in raw])
        counters = {name for s in resolved if (h := head(split(s, "=")[0])) for name in h.letters or ()}
        found = guarded(resolved, counters | {"n"})
        if not found:
            raise InputError("there is no equation", span(resolved[0]))
        found_roles = roles(
            [statement.tokens for statement in found],
            parameters,
            variable or self._variable_in_words(names_in([t for s in resolved for t in s])),
            is_labelled=line.is_labelled or line.is_triangle,
            is_zero=is_zero,
            is_of_terms=is_of_terms or any(statement.guards for statement in found),
            is_plain=is_plain,
        )
        super().__init__(line, found_roles, is_zero)
        if {"riordan", "exponential riordan"} & set(line.operations):
            self.roles.marks.append("y")
        self.parameters = [*parameters, *self.roles.marks]
        self.sequence: str | None = None
        """The helper that is shown, if the text is a recurrence or a formula for the terms."""
        for statement in found:
            self.add(statement)
        self.definitions: dict[str, Equation] = {}
        self.implicit: list[Equation] = []
        self.claims: list[Equation] = []
        """The equations that are not needed, and are checked."""
        self._assign()

    def is_plain(self) -> bool:
        """Whether it is just equations for series. After a label, a second formula is likelier a claim."""
        is_chain = any(
            e.is_spare
            or (e.left is self.subject and e in self.implicit and e.right.names and not self.line.is_equation)
            for e in self.equations
        )
        found = self.roles
        has_more = found.helpers or found.marks or found.abbreviations or self.claims or self.openings
        return not (has_more or (is_chain and self.line.is_labelled))

    def _variable_in_words(self, names: set[str]) -> str | None:
        """The q of "in powers of q", which is often said of x; a Dirichlet series' s; the n of a formula."""
        line = self.line
        if line.kind == "dirichlet":
            return "s"
        if line.variable and line.variable not in names and (used := names & set(VARIABLES)):
            if used | {line.variable} != {"x", "q"}:
                raise InputError(
                    f"the formula is in {min(used)}, but is to be expanded in powers of {line.variable}"
                )
            return min(used)
        is_of_terms = line.operations and line.operations[-1] in (*FROM_ONE, *OF_TERMS) and not line.kind
        return "n" if is_of_terms and "n" in names and not names & set(VARIABLES) else line.variable

    def expression(self, source: Source) -> Tree:
        """One that is given apart from the text. It is in the text's plain notation only if that knows its names."""
        if self.vocabulary.is_plain:
            with suppress(InputError):
                tree = self._expression(source, self.vocabulary)
                if tree.names <= {*self.roles.unknowns, *self.parameters, self.roles.variable}:
                    return tree
        wider = copy(self.vocabulary)
        wider.is_plain, wider.names = False, wider.names | self.roles.unknowns.keys()
        return self._expression(source, wider)

    def _expression(self, source: Source, vocabulary: Vocabulary) -> Tree:
        found = statements(source, is_plain=vocabulary.is_plain)
        if len(found) != 1:
            raise InputError("--show takes one name or expression")
        found_roles = replace(
            self.roles, has_coefficients=self.roles.has_coefficients or not vocabulary.is_plain
        )
        return parse(usual(vocabulary.resolve(found[0])), found_roles, span(found[0]))

    def calls(self, *functions: str) -> bool:
        """Whether the text calls one of these."""
        trees = [*self.expressions, *(side for equation in self.equations for side in equation[:2])]
        return any(
            part.operation == "call" and part.data in functions for tree in trees for part in tree.walk()
        )

    def mentioned(self, names: frozenset[str]) -> set[str]:
        """The unknowns among some names, and in the helpers among them."""
        found, work = set(names), list(names)
        while work:
            for rule in self.helpers[name].rules if (name := work.pop()) in self.helpers else ():
                fresh = rule.body.names - {p.letter or "" for p in rule.patterns} - found
                found |= fresh
                work += fresh
        return found & self.roles.unknowns.keys()

    def _assign(self) -> None:
        """Each unknown gets an equation: the first of the form A = ..., or else one of the others."""
        unknowns, others = self.roles.unknowns, []
        for equation in sorted(self.equations, key=lambda e: e.place.source is self.line.source):
            left = equation.left
            is_definition = left.operation == "name" and left.data in unknowns and not self.counter(equation)
            if not is_definition or self.definitions.setdefault(left.data, equation) is not equation:
                others.append(equation)
        for equation in others:
            is_needed = len(self.definitions) + len(self.implicit) < len(unknowns) and self.mentioned(
                equation.names
            )
            (self.implicit if is_needed else self.claims).append(equation)
        if len(self.definitions) + len(self.implicit) < len(unknowns):
            raise self._no_equation()
        for claim in self.claims:
            if not (claim.is_spare or self.line.is_labelled or len(self.equations) == 1):
                raise InputError(
                    f"there are more equations than unknowns ({', '.join(unknowns) or 'none'}); an initial "
                    "condition is written as y(0) = 1, y'(0) = 1 or A = x + O(x^2)",
                    claim.place,
                )
        self._choose_sequence()

    def counter(self, equation: Equation) -> str | None:
        """The n of an equation that holds for each n."""
        return min(equation.names & self.roles.indices - self.roles.unknowns.keys(), default=None)

    def _choose_sequence(self) -> None:
        own = self.helpers.get("a")
        is_series = self.expressions or self.claims or (self.line.is_labelled and self.subject)
        if own and is_series and len(own.starts) == len(own.rules) and self.roles.unknowns:
            for rule in self.helpers.pop("a").rules:
                self.conditions.append(
                    Condition("", int(rule.patterns[0].offset), None, rule.body, rule.place)
                )
        elif own and is_series and own.starts and len(own.starts) == len(own.rules):
            raise InputError(
                "a term that is given apart from the formula is not understood", own.rules[0].place
            )
        elif self.helpers and not is_series:
            first = min(
                self.helpers.values(), key=lambda h: (h.name != "a", min(r.place.start for r in h.rules))
            )
            used = frozenset[str]().union(*(equation.names for equation in self.equations))
            if len(first.rules[0].patterns) == 1 and first.name not in used:
                self.sequence = first.name

    def _no_equation(self) -> InputError:
        if self.openings and not self.implicit:
            return no_general_term(self.openings[0].place)
        found = self.roles
        undefined = [token for name, token in found.unknowns.items() if name not in self.definitions]
        token = min(
            reversed(undefined),
            key=lambda t: (t.text in found.differentiated | found.applied, t.text.isupper()),
        )
        word = token.place.text
        is_product = any(name in word for name in (*self.definitions, *found.differentiated))
        if len(word) > len(token.text) and (len(word) > 2 or found.variable not in word) and not is_product:
            return unknown_word(token.place)
        if token.text in found.applied and (self.line.is_labelled or token.text in found.signatures):
            return InputError(f'{token.text} is not defined; add "where {token.text}(x) = ..."', token.place)
        return InputError(
            f"{token.text} is not the variable {found.variable} and has no equation; give it "
            f"one, or declare it with --param {token.text}",
            token.place,
        )
