"""Evaluating a tree: powers, functions and calculus."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, LimitError
from relaxed.power_series.functions import exp, log, series
from relaxed.power_series.type import Series
from relaxed.rings import QQ
from relaxed.text.syntax.tree import Tree
from relaxed.text.syntax.vocabulary import ENTRY, LABELLINGS
from relaxed.text.values import constants, functions, transforms
from relaxed.text.values.constants import WithPi
from relaxed.text.values.leading import lead
from relaxed.text.values.numbers import (
    HALF,
    MAX_EXPONENT,
    MAX_NUMBER_BITS,
    arithmetic,
    as_exponent,
    check_power,
    plain_terms,
    rational,
    simplest,
    whole,
)
from relaxed.text.values.scope import Scope

MAX_ORDER = 1000
"""The highest order of a derivative."""

MAX_COEFFICIENT = 100_000
"""The highest n in [x^n]."""


class Operations(Scope):
    foreign = "this has no meaning as a power series"

    def series(self, value: Any) -> Series:
        if isinstance(value, Series):
            return value
        if isinstance(value, WithPi):
            return self.series(value.in_ring(self.world.ring))
        if isinstance(value, mpq):
            return series([value], self.world.ring)
        if isinstance(value, list):
            raise DomainError("a list has no meaning here; write numbers with no comma inside")
        raise DomainError(self.foreign)

    def generating_function(self, value: Any) -> Series:
        """The series that has the terms of a value as its coefficients."""
        return self.series(value)

    def combine(self, sign: str, a: Any, b: Any) -> Any:
        if sign == "/" and isinstance(b, WithPi) and len(b.parts) > 1:
            b = self.series(b)
        return arithmetic(sign, a, b)

    def power(self, tree: Tree, base: Any, exponent: Any) -> Any:
        if type(exponent) is mpq and exponent.denominator == 1 and type(base) in (Series, mpq):
            check_power(base, n := int(exponent))
            if type(base) is mpq:
                return QQ.power(base, n)
            if abs(n) <= MAX_EXPONENT:
                return base**n
        if not isinstance(exponent := simplest(exponent), mpq) or isinstance(base, list):
            return self.series(base) ** self.series(exponent)
        if isinstance(base, WithPi):
            if len(base.parts) > 1:
                return self.power(tree, self.series(base), exponent)
            return WithPi.of({e * exponent: self.power(tree, c, exponent) for e, c in base.parts.items()})
        check_power(base, exponent)
        if isinstance(base, mpq):
            if exponent.denominator <= MAX_NUMBER_BITS:
                with suppress(DomainError):  # The root may still lie in the ring.
                    root = base if exponent.denominator == 1 else QQ.root(base, int(exponent.denominator))
                    return QQ.power(root, int(exponent.numerator))
            base = self.series(base)
        if max(abs(exponent.numerator), exponent.denominator) > MAX_EXPONENT:
            if not self.index:
                raise LimitError(f"the exponent of a series is limited to {MAX_EXPONENT:.0e}")
            if lead(base).order == 0:
                return exp(exponent * log(self.series(base)))
        if exponent.denominator > 1:
            self.world.radicands.append((self.series(base), int(exponent.denominator), tree.place))
        if (
            exponent.denominator == 2
            and (terms := plain_terms(base))
            and (first := rational(base, terms[0][1]))
        ) and not isinstance(root := constants.square_root(self.world.ring, first), mpq):
            return root * first ** int(exponent - HALF) * (base / first) ** as_exponent(exponent)
        return base ** as_exponent(exponent)

    def call(self, tree: Tree, *arguments: Any) -> Any:
        name, world = tree.data, self.world
        match name, arguments:
            case "pi", _:
                return constants.PI
            case "imaginary", _:
                return constants.square_root(world.ring, mpq(-1))
            case "sqrt", [value]:
                return self.power(tree, value, HALF)
            case _, [WithPi() as angle] if (
                name in constants.CIRCULAR and constants.turn_of(angle) is not None
            ):
                return constants.circular(name, world.ring, angle)
            case "elliptick" | "elliptice", _:
                world.notes["an elliptic integral is taken in the modulus k; EllipticK[m] takes m = k^2"] = (
                    None
                )
        forms = self.entry(name) if ENTRY.fullmatch(name) else functions.forms_of(name)
        if not forms:
            raise DomainError(
                f"{name} has no meaning here" + ', without "Dirichlet g.f.:"' * (name == "zeta")
            )
        if not arguments and "f" not in forms and "n" in forms:
            return self.generating(forms["n"])
        return functions.call(name, forms, list(arguments) or [self.variable()], self.series)

    def variable(self) -> Series:
        return self.series(self.world.values.get(self.world.variable))

    def generating(self, term: Any) -> Series:
        """The series of a function of whole numbers, with 0 for the first ones that it does not take."""

        def coefficient(n: int) -> Any:
            try:
                return term(n)
            except DomainError:
                if n:
                    raise
                return 0

        return series(coefficient, self.world.ring)

    def entry(self, name: str) -> functions.Forms:
        """An entry of the OEIS gives a term at a number, and its generating function at a series."""
        if forms := functions.forms_of(name):
            return forms if "f" in forms else {**forms, "f": lambda g: self.generating(forms["n"])(g)}
        if not self.world.entries:
            raise DomainError(f"the terms of {name} are not known; give a folder of entries with --entries")
        found = self.world.entries(name)
        return {"n": found.term, "nn": found.cell, "f": lambda g: found.series(self.world.ring)(g)}

    def linear(self, value: Any, operation: Any) -> Any:
        if isinstance(value, WithPi):
            return value.map(lambda part: operation(self.series(part)))
        return operation(self.series(value))

    def derivative(self, tree: Tree, value: Any) -> Any:
        order, letter = tree.data
        if order > MAX_ORDER:
            raise LimitError(f"the order of a derivative is limited to {MAX_ORDER}")
        if letter in (None, self.world.variable):
            return self.differentiated(value, order)
        if letter not in getattr(self.world.ring, "names", ()):
            raise DomainError(f"{letter} is neither the variable nor a parameter")
        for _ in range(order):
            value = self.linear(value, lambda f: f.derivative(letter))
        return value

    def differentiated(self, value: Any, order: int) -> Any:
        return self.linear(value, lambda f: f.derivative(order))

    def integral(self, _: Tree, value: Any) -> Any:
        return self.linear(value, Series.integral)

    def compose(self, tree: Tree, f: Any, *arguments: Any) -> Any:
        """The substitutions are made at once, so the one goes first that the other leaves alone."""
        variable = self.world.variable
        values = dict(zip(tree.data, map(self.series, arguments), strict=True))
        names = dict(zip(tree.data, (operand.names for operand in tree.operands[1:]), strict=True))
        g, inside = values.pop(variable, None), names.pop(variable, frozenset())
        marks = {name: _scalar(value) for name, value in values.items()}
        is_constant = not any(isinstance(value, Series) for value in marks.values())
        if g is not None and not is_constant and not inside <= {variable}:
            raise DomainError("substitute for the variable and for a mark in two steps, by naming the first")
        f = self.series(f)
        if marks and is_constant:
            f = f(**marks)
        f = f if g is None else f(g)
        return f if is_constant else f(**marks)

    def coefficient(self, _: Tree, exponent: Any, f: Any) -> Any:
        if abs(n := whole(exponent)) > MAX_COEFFICIENT:
            raise LimitError(f"the n of [x^n] is limited to {MAX_COEFFICIENT}")
        f = self.series(f)
        return simplest(series([f[n]], f.ring))

    def order(self, _: Tree, value: Any) -> Series:
        if len(terms := plain_terms(self.series(value)) or ()) != 1:
            raise DomainError("O takes a power of the variable")
        return series([], self.world.ring, prec=terms[0][0])

    def construction(self, tree: Tree, f: Any, *values: Any) -> Any:
        name, options = tree.data
        if name != "cyc" and LABELLINGS[0] in options:
            raise DomainError("only CYC has both kinds: SET is labelled, and MSET and PSET are not")
        if name == "cyc" and self.world.is_exponential and LABELLINGS[0] not in options:
            raise DomainError("with --egf this is ambiguous; write CYC(f, labelled) or CYC(f, unlabelled)")
        bounds = dict(zip(options, map(whole, values), strict=True))
        return transforms.construction(name, self.series(f), **bounds)


def _scalar(value: Series) -> Any:
    """The coefficient of a series that is plainly constant; any other series as it is."""
    match plain_terms(value):
        case []:
            return 0
        case [(0, c)]:
            return c
    return value
