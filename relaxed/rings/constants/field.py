"""The ring of exact constants. Each element lies in a tower of its own, and two meet in the tower of both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

from gmpy2 import mpq

from relaxed.errors import DomainError, NotInvertibleError, UndecidedError
from relaxed.rings.balls import Balls
from relaxed.rings.base import Element, Ring
from relaxed.rings.builtin import BuiltinRing, Member
from relaxed.rings.constants import identities
from relaxed.rings.constants.enclosures import ARITIES
from relaxed.rings.constants.towers import GROUND, Atom, Tower, Value, joined
from relaxed.rings.factoring import factor, in_order, nonzero_polynomial
from relaxed.rings.floats import CC, RR
from relaxed.rings.generated.algebras import Terms, generators, substitute
from relaxed.rings.generated.elements import AlgebraElement
from relaxed.rings.generated.extensions import Extension
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.rationals import QQ
from relaxed.rings.scalars import brief

MAX_ROOT_DEGREE = 1 << 62


class Constant(AlgebraElement):
    """An exact number, or an expression in symbols. `==` knows the relations among roots, and no others."""

    __slots__ = ()

    def __eq__(self, other: Any) -> Any:
        if not self._meets(other):
            return NotImplemented
        try:
            return CONSTANTS.is_zero(CONSTANTS.sub(self, CONSTANTS(other)))
        except (TypeError, DomainError):
            return False

    def __hash__(self) -> int:
        """An irrational number may be written in many ways."""
        return hash(CONSTANTS._constant(self))

    def __complex__(self) -> complex:
        return complex(CC()(self))

    def __float__(self) -> float:
        return float(RR()(self))


def _wrapped(tower: Tower, element: Element) -> Constant:
    """A rational number leaves its tower, which keeps the towers of later results small."""
    below = element
    while isinstance(below, Member):
        below = below.ring._constant(below)
    return Constant(CONSTANTS, Value(tower, element) if below is None else Value(GROUND, below))


def _shared(*lists: Sequence[Element]) -> tuple[Tower, list[list[Element]]]:
    """The least tower that holds some lists of constants, and their elements there."""
    towers = dict.fromkeys(a._data.tower for terms in lists for a in terms)
    tower = reduce(joined, towers) if towers else GROUND
    return tower, [[tower.take(a._data) for a in terms] for terms in lists]


def _binary(method: str, a: Element, b: Element) -> Element:
    tower, (pair,) = _shared((a, b))
    return _wrapped(tower, getattr(tower.field, method)(*pair))


class Constants(BuiltinRing):
    """The rationals with roots, pi, symbols, and the values of named functions at any of these.

    A result is never wrong, but may be zero without looking so. A ball must therefore prove a divisor, or the
    first term of a series, non-zero.
    """

    is_field = is_domain = True
    block_cutoff = 16
    _ground = QQ

    def _arguments(self) -> tuple[Any, ...]:
        return ()

    def __reduce__(self) -> str:
        return "CONSTANTS"

    def __repr__(self) -> str:
        return "the exact constants"

    def _join(self, other: Ring) -> Ring | None:
        if isinstance(other, RR | CC | Balls):
            return other
        return self if other is QQ or (isinstance(other, FractionField) and other.base is QQ) else None

    # Making constants

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        return Constant(self, Value(GROUND, mpq(numerator, denominator)))

    def _from_member(self, value: Any) -> Element:
        """Variables become symbols. The generator of a number field does not say which root it is."""
        ring = value.ring
        while hasattr(ring, "base") and not isinstance(ring, Extension):
            ring = ring.base
        if isinstance(ring, Extension) or ring.characteristic:
            return super()._from_member(value)
        return substitute(value, self, {name: self.symbol(name) for name in generators(value.ring)})

    def symbol(self, name: str, *facts: str) -> Constant:
        """`facts` are SymPy's assumptions, such as "positive", or "!zero" for one that is false."""
        return Constant(self, Value.of(Atom("symbol", (), (name, *facts))))

    def generator(self, name: str, *args: Any) -> Constant:
        """A function's value as it stands, with no identity applied."""
        numbers = [self(a) for a in args]
        if len(args) not in ARITIES.get(name, ()) or not _fits(name, list(map(self._constant, numbers))):
            raise DomainError(f"{brief(f'{name}{args}')} is not among {self}")
        if name == "root":
            self._check_nonzero(numbers[0])
        atom = Atom(name, [a._data for a in numbers])
        if (name == "RootOf" and atom.has_symbols) or not (value := Value.of(atom)).is_finite():
            raise UndecidedError(f"{brief(str(atom))} may be infinite; simplify its argument")
        return _wrapped(value.tower, value.element)

    def special(self, name: str, *args: Any) -> Constant:
        """A function's value by its name in SymPy, such as special("pi") or special("zeta", 3)."""
        found: Constant = identities.simplified(self, name, [self(a) for a in args])
        return found

    def function(self, name: str, a: Element) -> Element:
        return self.special("LambertW" if name == "lambertw" else name, a)

    def root(self, a: Element, degree: int) -> Element:
        """The root that QQ has, if any, and else the principal one."""
        if (number := self._constant(a)) is not None:
            try:
                return self(QQ.root(number, degree))
            except DomainError:
                pass
        return self.special("root", a, degree)

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        """Those of a polynomial whose factors have degree 1 or 2."""
        terms = nonzero_polynomial(self, polynomial)
        self._check_nonzero(terms[-1])
        tower, (elements,) = _shared(terms)
        found = []
        for f, _ in factor(tower.field, elements):
            if len(f) > 3:
                raise DomainError(
                    f"a root of degree {len(f) - 1} is not among {self}; use a NumberField or CC"
                )
            c, b = (_wrapped(tower, term) for term in f[:2])
            if not (c._data.is_finite() and b._data.is_finite()):
                raise _undecided("a denominator in a factor of the polynomial")
            found += [-c] if len(f) == 2 else [(s * self.root(b * b - 4 * c, 2) - b) / 2 for s in (1, -1)]
        return in_order(self, found)

    # Arithmetic

    def add(self, a: Element, b: Element) -> Element:
        return _binary("add", a, b)

    def sub(self, a: Element, b: Element) -> Element:
        return _binary("sub", a, b)

    def mul(self, a: Element, b: Element) -> Element:
        return _binary("mul", a, b)

    def neg(self, a: Element) -> Element:
        return _wrapped(a._data.tower, a._data.tower.field.neg(a._data.element))

    def div(self, a: Element, b: Element) -> Element:
        if self.is_zero(b):
            raise NotInvertibleError("division by zero")
        self._check_nonzero(b)
        value = b._data.shrunk() if b._data.tower is not GROUND else b._data
        field = value.tower.field
        inverse = _wrapped(value.tower, field.div(field.one, value.element))
        # Roots are taken out of a denominator by their conjugates, and one of those may be zero.
        if isinstance(field, Extension) and not inverse._data.is_finite():
            raise _undecided(f"a conjugate of {brief(str(b))}")
        return self.mul(a, inverse)

    def is_zero(self, a: Element) -> bool:
        return a._data.tower is GROUND and not a._data.element

    def is_unit(self, a: Element) -> bool:
        return bool(a._data.is_nonzero())

    def _check_nonzero(self, a: Element) -> None:
        if not a._data.is_nonzero():
            raise _undecided(brief(str(a)))

    def power(self, a: Element, exponent: int) -> Element:
        value = (a if exponent >= 0 else self.div(self.one, a))._data
        return _wrapped(value.tower, value.tower.field.power(value.element, abs(exponent)))

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        tower, sides = _shared(left, right)
        return _wrapped(tower, tower.field.dot(*sides))

    def multiply(self, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
        tower, (left, right) = _shared(a, b)
        return [_wrapped(tower, c) for c in tower.field.multiply(left, right, start, stop)]

    def size(self, a: Element) -> int:
        return int(a._data.tower.field.size(a._data.element))

    def format(self, a: Element) -> str:
        return str(a._data.element if a._data.tower is GROUND else a._data.shrunk())

    # Reading constants

    def _constant(self, a: Element) -> Element | None:
        return a._data.element if a._data.tower is GROUND else None

    def _fingerprint(self, a: Element) -> int:
        """For the hash of a polynomial over this ring. That of -1 alone is not its residue."""
        return -1 if a == -1 else hash(a)

    def _enclose(self, a: Element, bits: int) -> Any:
        """An `acb` around a number, with each part good to `bits` bits unless it may be zero."""
        if a._data.has_symbols:
            raise DomainError(f"{brief(str(a))} holds a symbol, so it is no number")
        for ball in a._data.balls(bits):
            if all(part.rel_accuracy_bits() > bits for part in (ball.real, ball.imag)):
                break
        if not (ball.rel_accuracy_bits() > bits or ball.rel_one_accuracy_bits() > 2 * bits):
            raise UndecidedError(f"{brief(str(a))} could not be evaluated to {bits} bits")
        return ball

    def _map(self, a: Element, target: Ring, images: Mapping[str, Element] = {}) -> Element:
        """The image in another ring. Symbols go to its generators of the same names, and roots to its roots."""
        value, named = a._data, generators(target) | dict(images)
        if value.tower is GROUND:
            return target(value.element)
        ground = getattr(target, "_ground", target)
        if isinstance(ground, RR | CC | Balls) and not value.has_symbols:
            return target(ground(a))

        def image(atom: Atom) -> Element:
            if atom.name == "symbol" and atom.detail[0] in named:
                return named[atom.detail[0]]
            if atom.is_root and target.is_exact:
                first, *others = (Constant(self, b) for b in atom.args)
                if atom.name == "root":
                    roots = [target.root(self._map(first, target), int(atom.args[1].element))]
                else:
                    roots = target.roots([self._map(c, target) for c in others])
                # A rational root, as -2 of -8 or a of a^2, is not the principal one, which is no generator then.
                if roots and (target.characteristic or _is_irrational(roots[0])):
                    return roots[0]
            if atom.has_symbols or not isinstance(ground, RR | CC | Balls):
                raise DomainError(f"{target} does not hold {brief(str(atom))}")
            return self._map(Constant(self, Value.of(atom)), target)

        return substitute(value.flat, target, {name: image(atom) for name, atom in value.used.items()})

    def _export(self, a: Element) -> Any:
        """The generators, each as (name, arguments, detail), and the terms of two polynomials in them."""
        value = a._data.shrunk()
        atoms = [
            (atom.name, [Constant(self, b) for b in atom.args], atom.detail) for atom in value.used.values()
        ]
        columns = [n for n, name in enumerate(value.tower.named) if name in value.used]
        parts = value.tower.free._export(value.flat)
        return atoms, *({tuple(e[n] for n in columns): c for e, c in part.items()} for part in parts)

    def _import(self, exported: Any) -> Element:
        atoms, *parts = exported
        made = [
            self.symbol(*detail) if name == "symbol" else self.generator(name, *args)
            for name, args, detail in atoms
        ]
        tower, (images,) = _shared(made)
        field = tower.field

        def polynomial(terms: Terms) -> Element:
            monomials = [reduce(field.mul, map(field.power, images, e), field.one) for e in terms]
            return _wrapped(tower, field.dot(list(map(field, terms.values())), monomials))

        return self.div(*map(polynomial, parts))


def _is_irrational(a: Element) -> bool:
    """Whether an element of a ring with generators lies in a number field and in no ring under it."""
    while isinstance(a, Member):
        ring, a = a.ring, a.ring._constant(a)
        if a is None:
            return isinstance(ring, Extension)
    return False


def _fits(name: str, numbers: list[Any]) -> bool:
    """Whether the arguments that are counts or integer coefficients are such."""
    whole = [int(n) if n is not None and n.denominator == 1 else None for n in numbers]
    if name == "root":
        return whole[1] is not None and 1 < whole[1] < MAX_ROOT_DEGREE
    if name == "hyper":
        return whole[0] in range(len(whole) - 1)
    return name != "RootOf" or (None not in whole[1:] and whole[-1] != 0)


def _undecided(what: str) -> UndecidedError:
    return UndecidedError(
        f"{what} may be zero: it is too small to tell from 0, and no identity shows that it is; "
        "simplify the expression first"
    )


CONSTANTS = Constants()
