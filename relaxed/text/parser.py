"""Tokens to a program in postfix order, so that a long or deep expression runs without recursion."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from relaxed.text.functions import BOUNDS, CONSTRUCTIONS, LABELLINGS, OF_INTEGERS, OF_SERIES
from relaxed.text.names import Roles
from relaxed.text.places import InputError, Place
from relaxed.text.tokens import MAX_NESTING, Token, everything, span, split, too_deep

_OPERANDS = ("number", "name", "function", "group", "d/d")


class Step(NamedTuple):
    """An operation, which takes its operands off the stack and puts its result there."""

    operation: str
    arity: int
    place: Place
    data: Any = None


def parse(tokens: Sequence[Token], roles: Roles, place: Place) -> list[Step]:
    """The program of an expression. `place` is blamed if there are no tokens."""
    steps: list[Step] = []
    _Parser(tokens, roles, place, steps, 0).whole()
    return steps


def _mentions(tokens: Sequence[Token], name: str) -> bool:
    return any(token[:2] == ("name", name) for token in everything(tokens))


def _is_free(factor: Sequence[Token], index: str) -> bool:
    """Whether a factor lacks an index, or has its own of the same name."""
    match factor:
        case [Token("function"), Token("_"), Token(items=[Token(text=own), *_]), *_] if own == index:
            return True
    return not _mentions(factor, index)


def _is_bracketed_number(token: Token) -> bool:
    return token.text == "(" and [item.kind for item in token.items] == ["number"]


class _Parser:
    """Recursive descent on the tokens of one pair of brackets."""

    def __init__(
        self, tokens: Sequence[Token], roles: Roles, place: Place, steps: list[Step], depth: int
    ) -> None:
        self.tokens, self.roles, self.steps, self.depth = tokens, roles, steps, depth
        self.position, self.end = 0, Token("end", "", tokens[-1].place if tokens else place)

    def peek(self, ahead: int = 0) -> Token:
        position = self.position + ahead
        return self.tokens[position] if position < len(self.tokens) else self.end

    def take(self, *kinds: str) -> Token | None:
        if (token := self.peek()).kind not in kinds:
            return None
        self.position += 1
        return token

    def since(self, first: Token) -> Place:
        return first.place.to(self.tokens[self.position - 1].place)

    def emit(self, operation: str, count: int, first: Token, data: Any = None) -> None:
        self.steps.append(Step(operation, count, self.since(first), data))

    def inner(self, tokens: Sequence[Token], place: Place) -> _Parser:
        return _Parser(tokens, self.roles, place, self.steps, self.depth)

    def ambiguous(self, first: Token, one: str, other: str) -> InputError:
        return InputError(
            f"this is ambiguous; write it like {one} or like {other}", first.place.to(self.peek().place)
        )

    def whole(self) -> None:
        first = self.peek()
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.emit(sign.kind, 2, first)
        if (token := self.peek()) is not self.end:
            raise InputError(f"{token.place.text!r} is not expected here", token.place)

    def product(self) -> list[Token]:
        """Returns the tokens of the last factor, if there are several."""
        first, slash, start = self.peek(), None, None
        self.power()
        while (sign := self.take("*", "/")) or self.peek().kind in _OPERANDS:
            if sign is None and slash:
                raise self.ambiguous(slash, "a/(b*c)", "(a/b)*c")
            if sign is None and self.peek().kind == "number":
                raise InputError("an operator is missing before this number", self.peek().place)
            if sign is None:
                self.refuse_label(first)
            slash, start = sign if sign and sign.kind == "/" else None, self.position
            self.power()
            self.emit("/" if slash else "*", 2, first)
        return list(self.tokens[start : self.position]) if start else []

    def refuse_label(self, first: Token) -> None:
        """The number of an equation, as in (2) A = 1 + x or A = 1 + x (2), is no factor."""
        before, after = self.tokens[self.position - 1], self.peek()
        for token in [before] * (before is first) + [after]:
            if _is_bracketed_number(token) and before.place.stop < after.place.start:
                raise InputError("remove this if it is a label, or write * if it is a factor", token.place)

    def power(self) -> None:
        """Signs, an operand with its primes and factorials, and an exponent. All recursion passes through here."""
        sign, is_negative = self.peek(), False
        while token := self.take("+", "-"):
            is_negative ^= token.kind == "-"
        first = self.peek()
        if self.depth > MAX_NESTING:
            raise too_deep(first.place)
        self.depth += 1
        self.operand()
        while token := self.take("'", "!"):
            if token.kind == "!" and self.peek().kind == "!":
                raise self.ambiguous(first, "(n!)!", "prod_{k=1..n} (2k - 1)")
            self.emit(
                *(("derivative", 1, first, 1) if token.kind == "'" else ("integer", 1, first, "factorial"))
            )
        if self.peek().kind == "^":
            self.exponent(first)
            self.emit("^", 2, first)
        if is_negative:
            self.emit("negative", 1, sign)
        self.depth -= 1

    def exponent(self, base: Token) -> None:
        is_bare = self.tokens[self.position - 1] is base and base.text in self.roles.unknowns
        self.take("^")
        start, top = len(self.steps), self.peek()
        self.power()
        last, after = self.tokens[self.position - 1], self.peek()
        if is_bare and self.is_argument(base, after):
            raise self.ambiguous(base, "A(x)^2", "A^2*x")
        if is_bare and _is_bracketed_number(top) and base.text in self.roles.differentiated:
            raise InputError(
                "write a derivative with primes or as diff(y, x, 4), and a power as y^4", top.place
            )
        if last.kind == "group":
            return
        if (self.steps[start].data, after.kind, self.peek(1).kind) == (1, "/", "number") and last.text == "1":
            self.take("/")
            raise self.ambiguous(base, "a^(1/2)", "a/2")
        is_glued = after.kind == "name" and after.place.start <= last.place.stop
        if is_glued and (base.kind == "function" or last.kind == "name" or after.text in self.roles.indices):
            raise self.ambiguous(base, "a^(b*c)", "a^b*c")

    def operand(self) -> None:
        token = self.take(*_OPERANDS)
        if token is None:
            where = "after" if self.tokens and self.peek() is self.end else "at"
            raise InputError(
                f"a number, a name or a bracket is missing {where} this place", self.peek().place
            )
        if token.kind == "number":
            whole, _, decimals = token.text.partition(".")
            self.emit("number", 0, token, mpq(mpz(whole + decimals, 10), mpz(10) ** len(decimals)))
        elif token.kind == "group":
            self.inner(token.items, token.place).whole()
        elif token.kind == "name":
            self.name(token)
        elif token.kind == "d/d":
            self.power()
            if self.peek().kind in ("*", "/", *_OPERANDS):
                raise self.ambiguous(token, "(f*g)'", "f'*g")
            self.emit("derivative", 1, token, 1)
        elif token.text == "integral" and (stop := self.differential()):
            self.inner(self.tokens[self.position : stop], token.place).whole()
            self.position = stop + 1
            self.emit("integral", 1, token)
        elif token.text == "e":
            self.exponent(token)
            self.emit("function", 1, token, "exp")
        elif token.text in ("sum", "prod"):
            self.repeated(token)
        else:
            self.function(token)

    def differential(self) -> int | None:
        """The position of the dx that ends the integral which has just begun."""
        depth = 1
        for position in range(self.position, len(self.tokens)):
            token = self.tokens[position]
            depth += (token[:2] == ("function", "integral")) - (token.kind == "dx")
            if not depth:
                return position
        return None

    def name(self, token: Token) -> None:
        order = 0
        while self.take("'"):
            order += 1
        if order and token.text not in self.roles.unknowns:
            raise InputError(f"{token.text} is no unknown, so it has no derivative", self.since(token))
        self.emit("name", 0, token, (token.text, order))
        if token.text in self.roles.unknowns and self.is_argument(token, group := self.peek()):
            self.take("group")
            if len(split(group.items, ",")) > 1:
                raise InputError(
                    "an unknown takes one argument; declare a second variable with --param", group.place
                )
            if [item.text for item in group.items] != [self.roles.variable]:
                self.inner(group.items, group.place).whole()
                self.emit("compose", 2, token)

    def is_argument(self, name: Token, group: Token) -> bool:
        """Whether A(...) is a composition. y(1 - y) cannot be one, since its argument has a constant term."""
        if group.kind != "group":
            return False
        summands = [part for part in split(group.items, "+", "-") if part]
        is_sum = any(a.kind not in ("^", "*", "/") and b.kind in ("+", "-") for a, b in pairwise(group.items))
        if name.text in self.roles.applied or not is_sum:
            return True
        others = [part for part in summands if [token.kind for token in part] != ["number"]]
        # In A(e^x - 1) or A(1/(1 - x) - 1) the number may cancel.
        is_plain = all(
            _mentions(part, name.text) or not any(t.kind in ("function", "group") for t in part)
            for part in others
        )
        if len(others) == len(summands) - 1 and is_plain:
            return False
        a = name.text
        raise InputError(
            f"this is ambiguous; write {a}*(...) for a product, or for a composition write {a}"
            f"({self.roles.variable}) in place of the plain {a} elsewhere",
            name.place.to(group.place),
        )

    def function(self, token: Token) -> None:
        name, exponent = token.text, []
        if self.take("^"):
            power = self.take("number", "group")
            exponent = list(power.items or [power]) if power else []
            if [t.kind for t in exponent] != ["number"]:
                raise InputError(
                    "write a power as in sin(x)^-1, and an inverse as in asin(x)", self.since(token)
                )
        pair = self.peek().text, self.peek(1).text
        if name == "frac" or (name, *pair) == ("binomial", "{", "{"):
            for _ in range(2):
                self.inner(self.group(token).items, token.place).whole()
            self.emit("/" if name == "frac" else "integer", 2, token, name)
        elif (name, *pair) == ("sqrt", "[", "{"):
            degree, radicand = self.group(token), self.group(token)
            self.inner(radicand.items, token.place).whole()
            self.emit("number", 0, token, mpq(1))
            self.inner(degree.items, token.place).whole()
            self.emit("/", 2, token)
            self.emit("^", 2, token)
        elif name in OF_SERIES and OF_SERIES[name][0] == 1 and self.peek().kind != "group":
            self.bare_argument(token)
            self.emit("function", 1, token, name)
        else:
            self.call(token, split(self.group(token).items, ","))
        if exponent:
            self.inner(exponent, token.place).whole()
            self.emit("^", 2, token)

    def group(self, function: Token) -> Token:
        if function.text == "oo":
            raise InputError("only the upper end of a sum or product may be infinite", function.place)
        if (group := self.take("group")) is None:
            raise InputError(
                f"{function.text} is a reserved word, and needs its arguments in brackets", function.place
            )
        return group

    def bare_argument(self, function: Token) -> None:
        """That of sin x, sin 2x or sin x^2."""
        first = self.peek()
        self.power()
        if first.kind == "number" and self.peek().kind == "name" and function.text != "sqrt":
            self.power()
            self.emit("*", 2, first)
        if (
            self.tokens[self.position - 1] is first
            and first.kind == "number"
            and self.peek().kind in ("+", "-")
        ):
            raise self.ambiguous(function, f"{function.text}(a + b)", f"{function.text}(a) + b")
        if self.peek().kind in ("name", "group") or (self.peek().kind, self.peek(1).kind) == ("/", "number"):
            raise self.ambiguous(function, f"{function.text}(a*b)", f"{function.text}(a)*b")

    def call(self, token: Token, arguments: list[list[Token]]) -> None:
        name, place = token.text, self.since(token)
        self.inner(arguments[0], place).whole()
        if name in CONSTRUCTIONS:
            options = [self.option(argument, place) for argument in arguments[1:]]
            self.emit("construction", len(arguments), token, (name, options))
        elif name in ("diff", "integral"):
            # The order may be written as x, 4 or x, x or as Maple's x$4 or Mathematica's {x, 4}.
            rest = everything([t for argument in arguments[1:] for t in argument])
            match [t.text for t in rest if t.text not in ("{", ",")]:
                case [] | [self.roles.variable]:
                    self.emit("derivative" if name == "diff" else name, 1, token, 1)
                case [self.roles.variable, order] if name == "diff" and order.isdigit():
                    self.emit("derivative", 1, token, int(mpz(order, 10)))
                case [*letters] if name == "diff" and set(letters) == {self.roles.variable}:
                    self.emit("derivative", 1, token, len(letters))
                case _:
                    raise InputError(
                        "write diff(f), diff(f, x, order) or integral(f), with the variable for x", place
                    )
        else:
            count = (OF_SERIES.get(name) or OF_INTEGERS.get(name) or (int(name == "O"),))[0]
            if len(arguments) != count:
                raise InputError(f"{name} takes {count} argument{'s' * (count != 1)}", place)
            for argument in arguments[1:]:
                self.inner(argument, place).whole()
            self.emit(
                "integer" if name in OF_INTEGERS else "order" if name == "O" else "function",
                count,
                token,
                name,
            )

    def option(self, tokens: Sequence[Token], place: Place) -> str:
        match tokens:
            case [Token("function", name)] if name in LABELLINGS:
                self.steps.append(Step("number", 0, place, mpq(name == LABELLINGS[0])))
                return LABELLINGS[0]
            case [Token("function", name), Token("="), *value] if name in BOUNDS:
                self.inner(value, place).whole()
                return name
        raise InputError(
            "an option is size=k, min_size=k, max_size=k, or for CYC labelled or unlabelled",
            span(tokens) if tokens else place,
        )

    def repeated(self, token: Token) -> None:
        """sum_{k>=1}, sum_{k>0}, sum_{k=1..n} or sum_{k=1}^n, and then a product."""
        opening = self.position - 1
        limits = self.take("group") if self.take("_") else None
        match limits.items if limits else ():
            case [Token("name", index), Token("=" | ">=" | ">" as relation), *rest]:
                bounds = split(rest, "..")
            case _:
                index, bounds = "", []
        if self.take("^") and (top := self.take(*_OPERANDS)):
            bounds.append(list(top.items or [top]))
        if not index or len(bounds) != 1 + (relation == "="):
            raise InputError(f"write {token.text}_{{k>=1}} or {token.text}_{{k=1..n}}", self.since(token))
        if [t.text for t in bounds[-1]] == ["oo"] and relation == "=":
            bounds.pop()
        for bound in bounds:
            self.inner(bound, self.since(token)).whole()
        if index == self.roles.variable:
            raise InputError(f"{index} is the variable; give the index another letter", self.since(token))
        start, is_divisor = len(self.steps), opening > 0 and self.tokens[opening - 1].kind == "/"
        last = self.product()
        # A last factor that is free of the index may be meant to stand outside.
        if last and _is_free(last, index) and (token.text == "prod" or is_divisor):
            raise InputError(
                f"this is ambiguous; put brackets around the whole {token.text}, or around all that it repeats",
                self.since(token),
            )
        body = self.steps[start:]
        del self.steps[start:]
        self.emit("repeated", len(bounds), token, (token.text, index, relation == ">", body))
