"""The part of the parser that reads functions, integrals, sums and products."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpz

from relaxed.text.places import InputError, Place
from relaxed.text.syntax import ellipses
from relaxed.text.syntax.cursor import OPERANDS, Cursor
from relaxed.text.syntax.limits import Limits
from relaxed.text.syntax.tokens import Token, everything, span, split
from relaxed.text.syntax.tree import Repeat, Tree, number
from relaxed.text.syntax.vocabulary import BARE, BOUNDS, CONSTRUCTIONS, ENTRY, LABELLINGS, PREFIX


class Calls(Cursor):
    def power(self) -> Tree:
        raise NotImplementedError

    def exponent(self, base: Token) -> Tree:
        raise NotImplementedError

    def factors(self) -> list[ellipses.Item]:
        raise NotImplementedError

    def function(self, token: Token) -> Tree:
        name = token.text
        if name == "e":
            return self.tree("call", [self.exponent(token)], token, "exp")
        if name in ("sum", "prod"):
            return self.repeated(token)
        if name == "integral" and (stop := self.differential()):
            return self.integral(token, stop)
        if name == "napier":
            return self.tree("call", [number(1, token.place)], token, "exp")
        has_argument = self.peek(2 * (self.peek().kind == "^")).kind == "group"
        if name in ("pi", "imaginary") or (not has_argument and (name in BARE or ENTRY.fullmatch(name))):
            return self.tree("call", (), token, name)
        exponent = None
        if self.take("^"):
            power = self.take("number", "group")
            digits = list(power.items or [power]) if power else []
            if [t.kind for t in digits] != ["number"]:
                raise InputError(
                    "write a power as in sin(x)^-1, and an inverse as in asin(x)", self.since(token)
                )
            exponent = self.inner(digits, token.place).whole()
        tree = self.applied(token)
        return self.tree("^", [tree, exponent], token) if exponent else tree

    def applied(self, token: Token) -> Tree:
        name, pair = token.text, (self.peek().text, self.peek(1).text)
        if name == "frac" or (name, *pair) in (("binomial", "{", "{"), ("sqrt", "[", "{")):
            a, b = (self.inner(self.group(token).items, token.place).whole() for _ in range(2))
            if name == "sqrt":
                return self.tree("^", [b, self.tree("/", [number(1, a.place), a], token)], token)
            return self.tree("/" if name == "frac" else "call", [a, b], token, name)
        if name in PREFIX and self.peek().kind != "group":
            return self.tree("call", [self.bare_argument(token)], token, name)
        group = self.group(token)
        first, *others = split(group.items, ",")
        if name in CONSTRUCTIONS:
            options = dict(self.option(argument, group.place) for argument in others)
            operands = [self.inner(first, group.place).whole(), *options.values()]
            return self.tree("construction", operands, token, (name, list(options)))
        if name in ("diff", "integral"):
            return self.calculus(token, self.inner(first, group.place).whole(), others)
        if name in ("elliptick", "elliptice") and group.text == "[":
            name += " of parameter"
        return self.tree("order" if name == "O" else "call", self.arguments(group), token, name)

    def arguments(self, group: Token) -> list[Tree]:
        """An empty pair of brackets is an empty list."""
        return [
            Tree("items", (), group.place)
            if [(t.kind, len(t.items)) for t in part] == [("group", 0)]
            else self.inner(part, group.place).whole()
            for part in split(group.items, ",", ";")
        ]

    def group(self, function: Token) -> Token:
        if function.text == "oo":
            raise InputError("only an end of a sum or product may be infinite", function.place)
        if (group := self.take("group")) is None:
            raise InputError(
                f"{function.place.text} is a reserved word, and needs its arguments in brackets",
                function.place,
            )
        return group

    def bare_argument(self, function: Token) -> Tree:
        """That of sin x, sin 2x or sin x^2."""
        first = self.peek()
        tree = self.power()
        if first.kind == "number" and self.peek().kind == "name" and function.text != "sqrt":
            tree = self.tree("*", [tree, self.power()], first)
        if self.last is first and first.kind == "number" and self.peek().kind in ("+", "-"):
            raise self.ambiguous(function, f"{function.text}(a + b)", f"{function.text}(a) + b")
        if self.peek().kind in ("name", "group") or (self.peek().kind, self.peek(1).kind) == ("/", "number"):
            raise self.ambiguous(function, f"{function.text}(a*b)", f"{function.text}(a)*b")
        return tree

    def option(self, tokens: Sequence[Token], place: Place) -> tuple[str, Tree]:
        match tokens:
            case [Token("function", name)] if name in LABELLINGS:
                return LABELLINGS[0], number(int(name == LABELLINGS[0]), place)
            case [Token("function", name), Token("="), *value] if name in BOUNDS:
                return name, self.inner(value, place).whole()
        raise InputError(
            "an option is size=k, min_size=k, max_size=k, or for CYC labelled or unlabelled",
            span(tokens) if tokens else place,
        )

    def calculus(self, token: Token, operand: Tree, others: Sequence[Sequence[Token]]) -> Tree:
        """The order may be written as x, 4 or x, x or as Maple's x$4 or Mathematica's {x, 4}."""
        words = [t.text for t in everything([t for part in others for t in part]) if t.text not in ("{", ",")]
        is_derivative = token.text == "diff"
        match words:
            case [] | [self.roles.variable] if not is_derivative:
                return self.tree("integral", [operand], token)
            case [letter, order] if is_derivative and order.isdigit() and letter.isalpha():
                return self.tree("derivative", [operand], token, (int(mpz(order, 10)), letter))
            case _ if is_derivative and len(set(words)) <= 1 and not "".join(words).isdigit():
                return self.tree("derivative", [operand], token, (len(words) or 1, min(words, default=None)))
        raise InputError(
            "write diff(f), diff(f, x, order) or integral(f), with the variable for x", self.since(token)
        )

    def differential(self) -> int | None:
        """The position of the dx that ends the integral which has just begun."""
        depth = 1
        for position in range(self.position, len(self.tokens)):
            token = self.tokens[position]
            depth += (token[:2] == ("function", "integral")) - (token.kind == "dx")
            if not depth:
                return position
        return None

    def integral(self, token: Token, stop: int) -> Tree:
        """From 0 to the variable; or with limits t=0..g, in a letter that stands for the variable."""
        letter, variable, upper = self.tokens[stop].text, self.roles.variable, None
        if has_limits := bool(self.take("_")):
            match (self.take("group") or token).items:
                case [Token("name", name), Token("="), Token("number", "0"), Token(".."), *top] if (
                    name == letter
                ):
                    upper = self.inner(top, token.place).whole()
        body = self.inner(self.tokens[self.position : stop], token.place).whole()
        self.position = stop + 1
        is_plain = not has_limits and letter == variable
        if not is_plain and not (
            upper and upper.names and (letter == variable or variable not in body.names)
        ):
            raise InputError(
                "an integral runs from 0 to the variable; write it with no limits, or as Integral_{t=0..x} f dt",
                token.place,
            )
        if letter != variable:
            body = Tree("let", [Tree("name", (), token.place, variable)], body.place, letter, [body], letter)
        tree = self.tree("integral", [body], token)
        is_whole = upper is None or (upper.operation, upper.data) == ("name", variable)
        return tree if is_whole or not upper else self.tree("compose", [tree, upper], token, [variable])

    def repeated(self, token: Token) -> Tree:
        """Its limits, and then a product."""
        is_divisor = self.position > 1 and self.tokens[self.position - 2].kind == "/"
        group = self.take("group") if self.take("_") else None
        tokens = list(group.items) if group else []
        if self.take("^") and (top := self.take(*OPERANDS)):
            tokens += [Token("..", "..", top.place), *(top.items or [top])]
        ranges = Limits(self, self.since(token)).read(tokens)
        indices, outer = {found.index for found in ranges}, self.bound
        self.bound |= indices
        items = self.factors()
        self.bound = outer
        # A last factor that is free of the index may be meant to stand outside.
        outside: list[ellipses.Item] = []
        if len(items) > 1 and not indices & items[-1][1].names and (token.text == "prod" or is_divisor):
            last = items[-1][1]
            if is_divisor or last.operation != "repeated" or last.data.domain == "range":
                raise InputError(
                    f"this is ambiguous; put brackets around the whole {token.text}, or around all that it repeats",
                    self.since(token),
                )
            outside = [items.pop()]
        tree = ellipses.continued("prod", items, outer | indices)
        for found in reversed(ranges):
            data = Repeat(token.text, found.index, found.domain)
            tree = Tree(
                "repeated", found.bounds, self.since(token), data, [tree, *found.conditions], found.index
            )
        return ellipses.folded([("*", tree), *outside])
