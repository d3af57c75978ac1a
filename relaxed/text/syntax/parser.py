"""Tokens to a tree, by recursive descent. Where two readings are common, it refuses."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise

from gmpy2 import mpq, mpz

from relaxed.text.places import InputError, Place
from relaxed.text.syntax import ellipses, limits
from relaxed.text.syntax.calls import Calls
from relaxed.text.syntax.cursor import OPERANDS
from relaxed.text.syntax.names import is_coefficient
from relaxed.text.syntax.roles import Roles
from relaxed.text.syntax.tokens import MAX_NESTING, Token, names_in, span, split, too_deep, unknown_word
from relaxed.text.syntax.tree import Tree


def parse(tokens: Sequence[Token], roles: Roles, place: Place, bound: Collection[str] = ()) -> Tree:
    """`place` is blamed if there are no tokens. `bound` are the letters that stand for whole numbers."""
    return _Parser(tokens, roles, place, 0, frozenset(bound)).whole()


def parse_condition(tokens: Sequence[Token], roles: Roles, place: Place) -> Tree:
    return limits.condition(_Parser(tokens, roles, place), tokens, place)


def _is_quotient_of_index(tree: Tree, roles: Roles) -> bool:
    """As in [n/2], which in a formula for terms is the floor."""
    is_quotient = tree.operation == "/" and tree.operands[1].operation == "number"
    return is_quotient and bool(tree.names) and tree.names <= {"n", *roles.indices}


def _is_bracketed_number(token: Token) -> bool:
    return token.text == "(" and [item.kind for item in token.items] == ["number"]


class _Parser(Calls):
    def whole(self) -> Tree:
        first, items = self.peek(), [("+", self.product())]
        while sign := self.take("+", "-") or (self.peek().kind == "..." and self.peek()):
            items.append((sign.kind.replace("...", "+"), self.product()))
        tree = ellipses.continued("sum", items, self.bound)
        if self.take("mod"):
            if len(items) > 1:
                raise self.ambiguous(first, "(a + b) mod c", "a + (b mod c)")
            tree = self.tree("call", [tree, self.power()], first, "mod")
        if (token := self.peek()) is not self.end:
            if token.place.text.isalpha() and token.kind != "dx":
                raise unknown_word(token.place)
            raise InputError(f"{token.place.text!r} is not expected here", token.place)
        return tree

    def factors(self) -> list[ellipses.Item]:
        first, slash = self.peek(), None
        items = [("*", self.power())]
        while (sign := self.take("*", "/")) or self.goes_on():
            if sign is None and slash:
                raise self.ambiguous(slash, "a/(b*c)", "(a/b)*c")
            if sign is None and self.peek().kind == "number":
                raise InputError("an operator is missing before this number", self.peek().place)
            if sign is None:
                self.refuse_label(first)
            slash = sign if sign and sign.kind == "/" else None
            items.append(("/" if slash else "*", self.power()))
        return items

    def goes_on(self) -> bool:
        """Whether a factor follows with no sign before it. Dots at the very end continue the sum."""
        kind = self.peek().kind
        return kind in OPERANDS or (kind == "..." and self.peek(1).kind in (*OPERANDS, "*"))

    def product(self) -> Tree:
        items = self.factors()
        return items[0][1] if len(items) == 1 else ellipses.continued("prod", items, self.bound)

    def refuse_label(self, first: Token) -> None:
        """The number of an equation, as in A = 1 + x (2), is no factor."""
        before, after = self.last, self.peek()
        for token in [before] * (before is first) + [after]:
            if _is_bracketed_number(token) and before.place.stop < after.place.start:
                raise InputError("remove this if it is a label, or write * if it is a factor", token.place)

    def power(self) -> Tree:
        """Signs, an operand with its primes and factorials, and an exponent. All recursion passes through here."""
        sign, is_negative = self.peek(), False
        while token := self.take("+", "-"):
            is_negative ^= token.kind == "-"
        first = self.peek()
        if self.depth > MAX_NESTING:
            raise too_deep(first.place)
        self.depth += 1
        tree = self.operand()
        while token := self.take("'", "!"):
            if token.kind == "'":
                tree = self.tree("derivative", [tree], first, (1, None))
                continue
            name = "double factorial" if self.take("!") else "factorial"
            if self.peek().kind == "!":
                raise self.ambiguous(first, "(n!!)!", "prod_{k=1..n} (3k - 1)")
            tree = self.tree("call", [tree], first, name)
        if self.peek().kind == "^":
            tree = self.tree("^", [tree, self.exponent(first)], first)
        self.depth -= 1
        return self.tree("negative", [tree], sign) if is_negative else tree

    def exponent(self, base: Token) -> Tree:
        is_bare = self.last is base and base.text in self.roles.unknowns
        self.take("^")
        top = self.peek()
        tree = self.power()
        last, after = self.last, self.peek()
        if is_bare and self.is_argument(base, after):
            raise self.ambiguous(base, "A(x)^2", "A^2*x")
        if is_bare and _is_bracketed_number(top) and base.text in self.roles.differentiated:
            raise InputError(
                "write a derivative with primes or as diff(y, x, 4), and a power as y^4", top.place
            )
        if last.kind == "group":
            is_floor = self.roles.is_labelled and last is top and top.text == "[" and tree.names
            return Tree("bracket", [tree], top.place) if is_floor else tree
        is_one = (tree.operands[0] if tree.operation == "negative" else tree).data == 1
        if is_one and (after.kind, self.peek(1).kind) == ("/", "number") and last.text == "1":
            self.take("/")
            raise self.ambiguous(base, "a^(1/2)", "a/2")
        is_glued = after.kind == "name" and after.place.start <= last.place.stop
        if is_glued and (base.kind == "function" or last.kind == "name" or after.text in self.roles.indices):
            raise self.ambiguous(base, "a^(b*c)", "a^b*c")
        return tree

    def operand(self) -> Tree:
        token = self.take(*OPERANDS, "...")
        if token is None:
            if self.peek().place.text.isalpha() and self.peek() is not self.end:
                raise unknown_word(self.peek().place)
            where = "after" if self.tokens and self.peek() is self.end else "at"
            raise InputError(
                f"a number, a name or a bracket is missing {where} this place", self.peek().place
            )
        match token.kind:
            case "number":
                whole, _, decimals = token.text.partition(".")
                return self.tree(
                    "number", (), token, mpq(mpz(whole + decimals, 10), mpz(10) ** len(decimals))
                )
            case "...":
                return self.tree("dots", (), token)
            case "group":
                return self.bracketed(token)
            case "name":
                return self.name(token)
            case "d/d":
                return self.derivative(token)
        return self.function(token)

    def bracketed(self, group: Token) -> Tree:
        if (
            is_coefficient(group)
            and self.peek().kind in OPERANDS
            and group.items[0].text == self.roles.variable
        ):
            if not self.roles.has_coefficients:
                note = f'"{group.place.text}" is taken as a factor; after "G.f.:" it takes a coefficient'
                return Tree("noted", [self.inner(group.items, group.place).whole()], group.place, note)
            exponent = self.inner(group.items[2:], group.place).whole()
            return self.tree("coefficient", [exponent, self.product()], group)
        parts = split(group.items, ",")
        if len(parts) == 1:
            tree = self.inner(group.items, group.place).whole()
            if group.text == "[" and self.roles.helpers and _is_quotient_of_index(tree, self.roles):
                return Tree("bracket", [tree], group.place)
            if tree.operation in ("+", "-", "*", "/", "number"):
                tree.place = group.place
            return tree
        return self.tree("items", [self.inner(part, group.place).whole() for part in parts], group)

    def derivative(self, sign: Token) -> Tree:
        """After a label it takes in the whole product, as the OEIS means it, unless brackets follow at once."""
        is_enclosed = self.peek().kind == "group" and self.peek().place.start == sign.place.stop
        if self.roles.is_labelled and not is_enclosed:
            items = self.factors()
            data = (1, sign.text)
            tree = self.tree("derivative", [ellipses.continued("prod", items, self.bound)], sign, data)
            note = f'"{tree.place.text}" is taken as the derivative of just that product'
            return (
                Tree("noted", [tree], tree.place, note)
                if len(items) > 1 or self.peek().kind in ("+", "-")
                else tree
            )
        operand = self.power()
        if self.peek().kind in ("*", "/", *OPERANDS):
            raise self.ambiguous(sign, "(f*g)'", "f'*g")
        return self.tree("derivative", [operand], sign, (1, sign.text))

    def name(self, token: Token) -> Tree:
        name, roles = token.text, self.roles
        if name in roles.constants:
            return self.function(token._replace(kind="function", text=roles.constants[name]))
        if name in roles.abbreviations:
            return self.inner(roles.abbreviations[name], token.place).whole()
        if name in roles.helpers:
            return self.tree("apply", self.arguments(self.group(token)), token, name)
        tree, order = self.tree("name", (), token, name), 0
        while self.take("'"):
            order += 1
        if order and name not in roles.unknowns:
            raise InputError(f"{name} is no unknown, so it has no derivative", self.since(token))
        tree = self.tree("derivative", [tree], token, (order, None)) if order else tree
        if (
            name not in roles.unknowns
            or name in self.bound
            or not self.is_argument(token, group := self.peek())
        ):
            return tree
        self.take("group")
        letters, arguments = roles.signatures.get(name, [roles.variable]), self.arguments(group)
        if len(arguments) != len(letters):
            raise InputError(
                f"{name} takes {len(letters)} argument{'s' * (len(letters) > 1)}; for a second variable u, "
                f"write {name}({roles.variable}, u) at least once, and two arguments wherever it has any",
                group.place,
            )
        changed = {
            letter: argument
            for letter, argument in zip(letters, arguments, strict=True)
            if (argument.operation, argument.data) != ("name", letter)
        }
        return self.tree("compose", [tree, *changed.values()], token, list(changed)) if changed else tree

    def is_argument(self, name: Token, group: Token) -> bool:
        """Whether A(...) is a composition. y(1 - y) cannot be one, since its argument has a constant term."""
        if group.kind != "group":
            return False
        summands = [part for part in split(group.items, "+", "-") if part]
        is_sum = any(a.kind not in ("^", "*", "/") and b.kind in ("+", "-") for a, b in pairwise(group.items))
        if name.text in self.roles.applied or not is_sum or len(split(group.items, ",")) > 1:
            return True
        others = [part for part in summands if [token.kind for token in part] != ["number"]]
        # In A(e^x - 1) or A(1/(1 - x) - 1) the number may cancel.
        is_plain = all(
            name.text in names_in(part) or not any(t.kind in ("function", "group") for t in part)
            for part in others
        )
        if len(others) == len(summands) - 1 and is_plain:
            return False
        a = name.text
        raise InputError(
            f"this is ambiguous; write {a}*(...) for a product, or for a composition write {a}"
            f"({self.roles.variable}) in place of the plain {a} elsewhere",
            span([name, group]),
        )
