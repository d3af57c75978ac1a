"""Algebraic extensions in characteristic 0, and factoring over them."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from itertools import count
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings import dense
from relaxed.rings.base import Element, Ring
from relaxed.rings.builtin import Factors
from relaxed.rings.factoring import factor
from relaxed.rings.generated.algebras import generators, substitute
from relaxed.rings.generated.extensions import Extension
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.polynomials import Polynomial
from relaxed.rings.rationals import QQ, ZZ


class NumberField(Extension):
    """`base` extended by a root, called `name`, of an irreducible polynomial listed constant term first.

    The base is QQ, a `FractionField` over QQ, or another `NumberField`.
    """

    def __init__(self, polynomial: Sequence[Any], name: str = "a", base: Ring = QQ) -> None:
        base = QQ if base is ZZ else base
        if not (base is QQ or isinstance(base, NumberField | FractionField)) or base.characteristic:
            raise DomainError(
                f"a NumberField extends QQ, a FractionField over QQ or another NumberField, not {base}; "
                "for a finite field use GF(p, k)"
            )
        if isinstance(polynomial, str) or not isinstance(polynomial, Sized):
            raise TypeError("list the minimal polynomial's coefficients, such as [-2, 0, 1] for a^2 - 2")
        super().__init__(polynomial, name, base)

    def __repr__(self) -> str:
        return f"{self.base}({self.names[0]} | {self._format_polynomial(self.polynomial)} = 0)"

    def _factor(self, polynomial: list[Element]) -> Factors:
        repeated = dense.gcd(self, polynomial, dense.derivative(self, polynomial))
        factors = []
        for f in self._split(dense.divide(self, polynomial, repeated)[0]):
            multiplicity = 1
            while not (division := dense.divide(self, repeated, f))[1]:
                repeated, multiplicity = division[0], multiplicity + 1
            factors.append((f, multiplicity))
        return factors

    def _split(self, f: list[Element]) -> list[list[Element]]:
        """The irreducible factors of a square-free monic f, by Trager's method.

        For all but finitely many s, the norm of g(t) = f(t - s a) down to the base is square-free. The
        factors of g are then its gcds with the factors of that norm.
        """
        if len(f) == 2:
            return [f]
        for s in count():
            shift = self.mul(self(s), self.gens[0])
            g = dense.translate(self, f, self.neg(shift))
            pieces = factor(self.base, self._norm(g))
            if all(multiplicity == 1 for _, multiplicity in pieces):
                break
        found = []
        for piece, _ in pieces[:-1]:
            found.append(dense.gcd(self, g, [self._from_base(c) for c in piece]))
            g = dense.divide(self, g, found[-1])[0]
        return [dense.translate(self, h, shift) for h in (*found, g)]

    def _norm(self, f: list[Element]) -> list[Element]:
        """The resultant in a of f and the minimal polynomial, up to a constant factor.

        FLINT computes it with every generator taken as a variable; the lower ones are reduced afterwards.
        """
        names = list(generators(self))
        variable = "_" + "".join(names)
        free = FractionField(QQ, [*names, variable])
        images = generators(free)

        def lift(terms: Sequence[Element], name: str) -> Any:
            powers = [free.power(images[name], n) for n in range(len(terms))]
            return free.dot([substitute(c, free, images) for c in terms], powers).numerator._data

        resultant = lift(self.polynomial, names[-1]).resultant(lift(f, variable), len(names) - 1)
        below = generators(self.base)
        return [
            substitute(c, self.base, below)
            for c in Polynomial(free._polynomials, resultant).coefficients(variable)
        ]
