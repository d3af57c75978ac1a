"""What each name of a text stands for: the variable, a mark, an index, a helper function or an unknown series."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from relaxed.text.places import InputError
from relaxed.text.syntax.names import VARIABLES, Head, heads, is_coefficient
from relaxed.text.syntax.spellings import RELATIONS
from relaxed.text.syntax.tokens import Token, everything, levels, names_in, neighbours, split, unknown_word
from relaxed.text.syntax.vocabulary import CONSTRUCTIONS, ENTRY, PREFIX

COUNTERS = "nkmjidpr"
"""The letters that stand for whole numbers as the argument of a name."""

MARKS = "ytuvwqxz"
"""The letters that are a second variable, if a label announces the formula and they have no equation."""

_CONSTANTS = {"i": "imaginary", "I": "imaginary", "j": "j", "e": "napier"}
_OF_SERIES = frozenset([*PREFIX, *CONSTRUCTIONS, "diff", "integral", "hadamard", "frac", "O"])

_Statements = Sequence[Sequence[Token]]


@dataclass
class Roles:
    variable: str = ""
    marks: list[str] = field(default_factory=list)
    """The further variables that were not declared."""
    unknowns: dict[str, Token] = field(default_factory=dict)
    """Each with its first appearance, in that order."""
    signatures: dict[str, list[str]] = field(default_factory=dict)
    """The arguments of those unknowns that are written with several."""
    applied: set[str] = field(default_factory=set)
    """Those that are somewhere written as A(x), or never without an argument."""
    differentiated: set[str] = field(default_factory=set)
    indices: set[str] = field(default_factory=set)
    helpers: set[str] = field(default_factory=set)
    """Sequences and other functions, which the text defines."""
    abbreviations: dict[str, Sequence[Token]] = field(default_factory=dict)
    """The names that stand for a formula in an index, as t does for x^(2^k)."""
    constants: dict[str, str] = field(default_factory=dict)
    """The letters that are known functions, for want of another meaning: i, j and e."""
    is_labelled: bool = False
    has_coefficients: bool = True
    """Whether [x^n] takes a coefficient, and is no power in brackets."""
    may_be_terms: bool = False
    """Whether the text is read as a series in a letter such as n, and could be a formula for terms."""


def _indices(statements: _Statements, has_coefficients: bool = True) -> Iterator[str]:
    for a, b in neighbours(statements):
        if a.kind == "_":
            words = (t for t in b.items if t.kind not in ("odd", "even", "is") and t.text != "prime")
            parts = split(list(words), ",", ";", "in", *RELATIONS)
            yield from (part[0].text for part in parts if [t.kind for t in part] == ["name"])
        elif has_coefficients and is_coefficient(a) and b.kind in ("name", "function", "group", "number"):
            yield from names_in(a.items[2:]) & set(COUNTERS) | {"n"}
    for statement in statements:
        if any(token.kind == "..." for token in everything(statement)):
            yield from names_in(statement) & set(COUNTERS[:4])


def _starts_with_one(group: Token) -> bool:
    """Whether it is 1 plus terms in letters, of which any power is a series."""
    plain = [part for part in split(group.items, "+", "-") if not names_in(part)]
    is_negative = any(a.kind == "-" and b.text == "1" for a, b in pairwise(group.items))
    return (
        bool(names_in([group])) and [[t.text for t in part] for part in plain] == [["1"]] and not is_negative
    )


def _counts(before: Sequence[Token], rest: Sequence[Token]) -> bool:
    """Whether the first token of `rest` stands where a whole number is meant."""
    if is_coefficient(rest[0]) or [token.kind for token in rest[1:2]] == ["!"]:
        return True
    match before:
        case [*_, Token("function", "e"), Token("^")]:
            return False
        case [*_, Token("group") as base, Token("^")] if _starts_with_one(base):
            return False
        case [*_, Token("^" | "_")] | [Token("function", "sigma"), Token("_"), _]:
            return True
        case [*_, Token("function", name)]:
            return name not in _OF_SERIES
    return False


class _Survey:
    """How each name is used."""

    def __init__(self, statements: _Statements, parameters: Collection[str]) -> None:
        self.statements, self.lefts = statements, list(heads(statements))
        self.first: dict[str, Token] = {}
        self.uses: Counter[str] = Counter()
        self.calls: dict[str, list[list[list[Token]]]] = defaultdict(list)
        self.statements_with = Counter(name for statement in statements for name in names_in(statement))
        self.primed: set[str] = set()
        for token in (token for statement in statements for token in everything(statement)):
            if token.kind == "name" and token.text not in parameters:
                self.first.setdefault(token.text, token)
                self.uses[token.text] += 1
        for level in (level for statement in statements for level in levels(statement)):
            for i, token in enumerate(level[:-1]):
                if token.kind == "name" and token.text in self.first:
                    if level[i + 1].kind == "group":
                        self.calls[token.text].append(split(level[i + 1].items, ","))
                    elif level[i + 1].kind == "'":
                        self.primed.add(token.text)
        self.bodies: dict[str, list[Token]] = {}
        for statement in statements:
            for left in heads([statement]):
                if not left.order and not left.is_value:
                    self.bodies.setdefault(left.name.text, list(split(statement, "=")[-1]))

    def is_always_applied(self, name: str) -> bool:
        return len(self.calls.get(name, ())) == self.uses[name]

    def is_recursive(self, name: str) -> bool:
        return name in names_in(self.bodies.get(name, ()))

    def is_sequence(self, name: str, indices: Collection[str]) -> bool:
        """Whether its arguments are whole numbers. A(n) = 1 + n A(n)^2 is still a series in n."""
        arguments = [argument for call in self.calls[name] for argument in call]
        letters = names_in([token for argument in arguments for token in argument]) - {name}
        has_head = any(h.name.text == name and set(h.letters or ()) & set(COUNTERS) for h in self.lefts)
        if not self.is_always_applied(name) or name in (*VARIABLES[0], "n", *indices):
            return False
        if not has_head and not ("n" in letters and letters <= set(COUNTERS)):
            return False
        is_uniform = len({tuple(t.text for t in argument) for argument in arguments}) == 1
        if is_uniform and not self.first.keys() & set(VARIABLES) and not ENTRY.fullmatch(name):
            return not self.is_recursive(name) and (name == "a" or len(self.statements) > 1)
        return has_head or name not in self.bodies

    def series_letter(self) -> str | None:
        """The n of A(n) = ..., if the text makes sense as equations for series in it: nothing needs it to be whole."""
        letters = {tuple(left.letters) for left in self.lefts if left.letters} or {("n",)}
        if [len(found) for found in letters] != [1]:
            return None
        ((letter,),) = letters
        others = self.first.keys() - self.bodies.keys() - {left.name.text for left in self.lefts}
        if letter not in COUNTERS or others - set(_indices(self.statements)) != {letter}:
            return None
        for name in self.first.keys() - others:
            for call in self.calls.get(name, ()):
                summands = filter(None, split(call[0], "+", "-"))
                if call[1:] or not all(
                    names_in(part) or [t.text for t in part] == ["0"] for part in summands
                ):
                    return None
        for level in (level for statement in self.statements for level in levels(statement)):
            for i, token in enumerate(level):
                before = [t for t in level[max(i - 3, 0) : i] if t.kind != "-"]
                if token.kind in ("mod", "...") or (
                    letter in names_in([token]) and _counts(before, level[i:])
                ):
                    return None
        return letter

    def is_macro(self, left: Head) -> bool:
        """Whether it defines a function in letters of its own, such as f(u, v), for use with other arguments."""
        name, letters = left.name.text, left.letters
        if not letters or left.order or self.is_recursive(name) or not self.is_always_applied(name):
            return False
        own = [[[letter] for letter in letters]]
        others = [call for call in self.calls[name] if [[t.text for t in part] for part in call] not in own]
        if not others or len(letters) > 1:
            return bool(others)
        inside = names_in([*left.arguments[0], *self.bodies[name]])
        is_own = self.statements_with[letters[0]] == 1
        return is_own and any(
            self.statements_with[other] > (other in inside) for other in self.first.keys() & set(VARIABLES)
        )


def roles(
    statements: _Statements,
    parameters: Collection[str],
    variable: str | None,
    *,
    is_labelled: bool = False,
    is_zero: bool = False,
    is_of_terms: bool = False,
    is_plain: bool = False,
) -> Roles:
    """Every name that has no other role is an unknown. With `is_zero`, an expression counts as an equation.

    With `is_of_terms`, a(n) = n^2 is a sequence, and without it a series in n. With `is_plain`, no letter is a
    constant.
    """
    survey = _Survey(statements, parameters)
    found = Roles(differentiated=survey.primed, is_labelled=is_labelled)
    found.has_coefficients = is_labelled or not is_plain
    found.indices = set(_indices(statements, found.has_coefficients)) - {variable}
    found.helpers = {name for name in list(survey.calls) if survey.is_sequence(name, found.indices)}
    if found.helpers and not (is_labelled or is_of_terms) and survey.series_letter():
        found.helpers, found.may_be_terms = set(), "a" in found.helpers and not survey.is_recursive("a")
    found.helpers |= {left.name.text for left in survey.lefts if survey.is_macro(left)}
    found.helpers -= {variable}
    if is_labelled and survey.is_always_applied("a") and survey.uses["a"] and "a" not in survey.bodies:
        found.helpers.add("a")
    for left in survey.lefts:
        body = survey.bodies.get(left.name.text, [])
        bound = {*_indices([body]), *survey.bodies}
        if not left.arguments and not left.order and names_in(body) & found.indices - bound:
            found.abbreviations[left.name.text] = body
    names = _free_names(survey, found)
    lefts = [left for left in survey.lefts if left.name.text in names]
    for name in names:
        for call in survey.calls.get(name, ()):
            if len(call) > 1 and (letters := Head(names[name], 0, call).letters):
                found.signatures.setdefault(name, letters)
    defined = {left.name.text for left in lefts}
    equations = sum(any(t.kind == "=" for t in statement) for statement in statements)
    for letter, function in () if is_plain else _CONSTANTS.items():
        is_free = letter in names and letter not in defined | survey.primed | {variable}
        is_used_so = survey.is_always_applied(letter) == (letter == "j")
        is_spare = is_labelled or (letter != "e" and len(names) > 1 + equations + is_zero)
        if is_free and is_used_so and is_spare and names.keys() & set(VARIABLES):
            found.constants[letter] = function
            del names[letter]
    found.variable = _variable(survey, found, names, lefts, parameters, variable, is_zero)
    names.pop(found.variable, None)
    found.marks = _marks(survey, found, names, defined, parameters)
    found.unknowns = {name: token for name, token in names.items() if name not in found.marks}
    found.applied = {
        name
        for name in found.unknowns
        if (survey.is_always_applied(name) and not is_plain)
        or any([t.text for t in call[0]] == [found.variable] for call in survey.calls.get(name, ()))
    }
    return found


def _free_names(survey: _Survey, found: Roles) -> dict[str, Token]:
    """Those that are not bound by a sum, or by the left side of a helper's definition."""
    taken = found.helpers | found.abbreviations.keys() | (found.indices - survey.bodies.keys())
    names: dict[str, Token] = {}
    for statement in survey.statements:
        own = {name for h in heads([statement]) if h.name.text in found.helpers for name in h.letters or ()}
        if (
            names_in(statement) & found.helpers
            or statement[0].kind == "if"
            or (
                not any(token.kind == "=" for token in statement)
                and any(token.kind in RELATIONS for token in statement)
            )
        ):
            own |= {"n"} - survey.bodies.keys()
        for token in everything(statement):
            if token.kind == "name" and token.text in survey.first and token.text not in taken | own:
                names.setdefault(token.text, token)
    return names


def _marks(
    survey: _Survey, found: Roles, names: dict[str, Token], defined: set[str], parameters: Collection[str]
) -> list[str]:
    marks = {name: None for letters in found.signatures.values() for name in letters}
    if found.is_labelled:
        equations = sum(
            any(t.kind == "=" for t in statement) and not any(heads([statement]))
            for statement in survey.statements
        )
        free = [name for name in names if name not in defined and name not in marks]
        spare = [name for name in free if name in MARKS and name not in survey.primed]
        if len(spare) == 1 and len(free) == equations + 1 and not parameters:
            marks[spare[0]] = None
    return [name for name in marks if name != found.variable and name not in parameters]


def _variable(
    survey: _Survey,
    found: Roles,
    names: dict[str, Token],
    lefts: Sequence[Head],
    parameters: Collection[str],
    variable: str | None,
    is_zero: bool,
) -> str:
    """The z of dy/dz, of d/dz, of an integral's dz, or of A(z) = ...; else the likeliest letter."""
    tokens = (token for statement in survey.statements for token in everything(statement))
    stated = [t for t in tokens if t.kind in ("'", "d/d", "dx") and t.text not in ("'", *found.indices)]
    defined = {left.name.text for left in lefts}
    letters = [
        name for signature in found.signatures.values() for name in signature if name not in parameters
    ]
    if letters:
        return variable or min(letters, key=lambda name: ("zx" + name).index(name))
    if variable is None:
        arguments = (left.arguments[0][0] for left in lefts if left.arguments and not left.is_value)
        stated += [token for token in arguments if token.text not in (*defined, *parameters)]
    for token in stated:
        if token.text in parameters:
            raise InputError(
                f"{token.text} is a parameter, and calculus is in the variable only", token.place
            )
        if token.text != (variable := variable or token.text):
            raise InputError(f"both {variable} and {token.text} are used as the variable", token.place)
    if variable:
        return variable
    if found.is_labelled and {"t", "z"} == names.keys() - defined - {
        name for name in names if name.isupper()
    }:
        return "z"
    certain = survey.primed | {left.name.text for left in lefts if left.is_value}
    count = sum(
        len(split(s, "=")) - 1 or is_zero for s in survey.statements if not names_in(s[:1]) & found.helpers
    )
    count -= sum(left.is_value for left in lefts)
    return _likely_variable(names, certain, defined, count, parameters)


def _likely_variable(
    names: dict[str, Token], certain: set[str], defined: set[str], equations: int, parameters: Collection[str]
) -> str:
    free = [name for name in names if name not in certain | defined and len(name) == 1]
    usual = [name for name in free if name in VARIABLES]
    if (first := VARIABLES[0]) in names and first not in certain:
        if first in free or not usual:
            return first
        free = [first, *usual]
    elif not free or (len(names) <= equations and not usual):
        unused = (name for name in VARIABLES if name not in names and name not in parameters)
        return next(unused, "_")
    else:
        for choice in (free, usual, [name for name in free if name.islower()]):
            if len(choice) == 1:
                return choice[0]
    word = names[free[-1]].place
    if len(word.text) > 2 and word.text.isalpha():
        raise unknown_word(word)
    raise InputError(
        f"the variable could be {' or '.join(free[:4])}; name it with --var, and any parameter with --param",
        word,
    )
