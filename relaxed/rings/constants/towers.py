"""The field that some constants generate: number fields for roots, over rational functions in all the others.

A formal zero is a true zero. The converse fails where generators hide a relation, as sin(1) and cos(1) do.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from typing import Any

from relaxed import schemes
from relaxed.errors import LimitError, NotInvertibleError, UndecidedError
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.balls import Balls
from relaxed.rings.base import Element, Ring
from relaxed.rings.constants import enclosures
from relaxed.rings.factoring import factor
from relaxed.rings.floats import CC
from relaxed.rings.generated.algebras import generators, substitute
from relaxed.rings.generated.extensions import Extension, storeys
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.towers import adjoin_root, parameters
from relaxed.rings.rationals import QQ

MAX_DEGREE = 32
"""A root that would take a tower past this degree becomes a generator with a hidden relation."""

MAX_ATOMS = 512

PRECISIONS = (64, 256, 2048)
"""The bits at which a ball is tried, beyond those that the coefficients' own length may cancel."""


class Atom:
    """A function at some values, or a symbol. `detail` holds a symbol's name and what is assumed of it."""

    def __init__(self, name: str, args: Iterable[Value] = (), detail: Iterable[str] = ()) -> None:
        self.name, self.args, self.detail = name, tuple(a.shrunk() for a in args), tuple(detail)
        self.below: frozenset[Atom] = frozenset(atom for a in self.args for atom in a.tower.atoms)
        self.has_symbols: bool = name == "symbol" or any(atom.has_symbols for atom in self.below)
        self.is_root = name in ("root", "RootOf")
        is_algebraic = self.is_root and all(atom.is_root for atom in self.below)
        texts = [str(a.flat) for a in self.args]
        identity = name, self.detail, texts, [[atom.key for atom in a.tower.atoms] for a in self.args]
        self.key: bytes = hashlib.sha256(repr(identity).encode()).digest()
        stage = 0 if is_algebraic else 2 if self.is_root else 1
        self.rank = stage, len(self.below), name, self.detail, [(len(text), text) for text in texts], self.key
        """Roots of algebraic numbers come first in a tower, then all that is no root, then the other roots."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __str__(self) -> str:
        if self.name == "symbol":
            return self.detail[0]
        args = list(map(str, self.args))
        if self.name == "hyper":
            upper, lower = args[1 : int(args[0]) + 1], args[int(args[0]) + 1 : -1]
            args = [f"[{', '.join(upper)}]", f"[{', '.join(lower)}]", args[-1]]
        if self.name == "RootOf":
            args = [
                f"[{', '.join(args[1:])}]",
                f"{complex(CC()(self.args[0].ball(64, 0))):.6g}".removesuffix("+0j"),
            ]
        text = f"{self.name}({', '.join(args)})" if args else self.name
        text = f"sqrt({args[0]})" if self.name == "root" and args[1] == "2" else text
        return {"exp(1)": "e", "sqrt(-1)": "i"}.get(text, text)


@lru_cache(maxsize=1 << 12)
def _atom_ball(atom: Atom, bits: int, sample: int) -> Any:
    if atom.name == "symbol":
        return enclosures.sample(atom.detail[0], atom.detail[1:], sample)
    return enclosures.enclose(atom.name, [a.ball(bits, sample) for a in atom.args], bits)


@dataclass(frozen=True, eq=False)
class Tower:
    """`images` has each atom as an element of the field, and `named` the atom behind each generator."""

    field: Ring
    images: dict[Atom, Element]
    named: dict[str, Atom]
    hides_relations: bool = False

    @property
    def atoms(self) -> Iterable[Atom]:
        return self.images.keys()

    @cached_property
    def free(self) -> Any:
        """The rational functions in the generators, with no relation."""
        return FractionField(QQ, list(self.named) or "c")

    def take(self, value: Value) -> Element:
        """The element for a value of another tower, whose generators this one holds as far as they are used."""
        if value.tower is self:
            return value.element
        tower, element = value.taken
        if tower is not self:
            images = {name: self.images[a] for name, a in value.tower.named.items() if a in self.images}
            element = substitute(value.element, self.field, images)
            value.taken = self, element
        return element

    def _with_generators(self, atoms: Iterable[Atom]) -> Tower:
        new = {f"c{n}": atom for n, atom in enumerate(atoms, len(self.images))}
        # By name: the rings' own conversion compares whole towers, at a cost exponential in their height.
        field: Ring = FractionField(QQ, [*parameters(self.field), *new])
        for storey in storeys(self.field):
            terms = [substitute(c, field, generators(field)) for c in storey.polynomial]
            field, _ = adjoin_root(field, terms, storey.names[0])
        named = generators(field)
        images = {atom: substitute(image, field, named) for atom, image in self.images.items()}
        images |= {atom: named[name] for name, atom in new.items()}
        hides = self.hides_relations or any(atom.name != "symbol" for atom in new.values())
        return Tower(field, images, self.named | new, hides)

    def _with_root(self, atom: Atom) -> Tower:
        polynomial = self._minimal_polynomial(atom)
        if polynomial is None:
            return self._with_generators([atom])
        name = f"c{len(self.images)}"
        field, root = adjoin_root(self.field, polynomial, name)
        if not isinstance(field, Extension) or field is self.field:
            return Tower(field, self.images | {atom: root}, self.named, self.hides_relations)
        images = {other: field._from_base(image) for other, image in self.images.items()}
        return Tower(field, images | {atom: root}, self.named | {name: atom}, self.hides_relations)

    def _equation(self, atom: Atom) -> dict[int, Element]:
        """A polynomial that a root satisfies. That of a^(1/4) is t^2 - a^(1/2), if the tower has the latter."""
        if atom.name == "RootOf":
            return dict(enumerate(map(self.take, atom.args[1:])))
        base, degree = self.take(atom.args[0]), int(atom.args[1].element)
        known = [(1, base)]
        for other, image in self.images.items():
            if other.name == "root" and self.take(other.args[0]) == base:
                known.append((int(other.args[1].element), image))
        done, base = max((pair for pair in known if degree % pair[0] == 0), key=lambda pair: pair[0])
        return {0: self.field.neg(base), degree // done: self.field.one}

    def _minimal_polynomial(self, atom: Atom) -> list[Element] | None:
        """The factor of its equation that a root is proved to satisfy, if there is one."""
        field, terms = self.field, self._equation(atom)
        if max(terms) * prod(storey.degree for storey in storeys(field)) > MAX_DEGREE:
            return None
        factors = [f for f, _ in factor(field, [terms.get(n, field.zero) for n in range(max(terms) + 1)])]
        # Which factor vanishes may change with the symbols, as for sqrt(a^2).
        for bits in () if atom.has_symbols else PRECISIONS:
            if len(factors) > 1:
                factors = [f for f in factors if self._at(f, atom, bits).contains(0)]
        is_found = len(factors) == 1 and all(Value(self, c).is_finite() for c in factors[0])
        return factors[0] if is_found else None

    def _at(self, polynomial: list[Element], atom: Atom, bits: int) -> Any:
        ring, root = Balls(bits, complex=True), _atom_ball(atom, bits, 0)
        return schemes.horner(ring.add, ring.mul, [Value(self, c).ball(bits, 0) for c in polynomial], root)


GROUND = Tower(QQ, {}, {})


def tower_of(atoms: Iterable[Atom]) -> Tower:
    """The tower of some atoms and of all under them. It depends on their set alone."""
    every = {below for atom in atoms for below in (atom, *atom.below)}
    if len(every) > MAX_ATOMS:
        raise LimitError(f"an exact coefficient may hold at most {MAX_ATOMS} constants; work in RR or Balls")
    return _built(tuple(sorted(every, key=lambda atom: atom.rank)))


@lru_cache(maxsize=1 << 10)
def _built(atoms: tuple[Atom, ...]) -> Tower:
    if not atoms:
        return GROUND
    if atoms[-1].is_root:
        return _built(atoms[:-1])._with_root(atoms[-1])
    first = next(n for n, atom in enumerate(atoms) if not atom.is_root)
    return _built(atoms[:first])._with_generators(atoms[first:])


@lru_cache(maxsize=1 << 10)
def joined(first: Tower, second: Tower) -> Tower:
    return tower_of([*first.atoms, *second.atoms])


class Value:
    """An element of a tower. None of its denominators is zero."""

    def __init__(self, tower: Tower, element: Element) -> None:
        self.tower, self.element = tower, element
        self.taken = tower, element
        """The same number in the tower that took it last."""

    @classmethod
    def of(cls, atom: Atom) -> Value:
        tower = tower_of([atom])
        return cls(tower, tower.images[atom])

    @cached_property
    def flat(self) -> Any:
        """As one quotient of polynomials in the generators."""
        free = self.tower.free
        return self.element if self.tower.field == free else substitute(self.element, free, generators(free))

    @cached_property
    def used(self) -> dict[str, Atom]:
        """The generators that it holds."""
        top, bottom = self.tower.free._export(self.flat)
        columns = zip(*top, *bottom, strict=True)
        return {
            name: atom
            for (name, atom), column in zip(self.tower.named.items(), columns, strict=False)
            if any(column)
        }

    @property
    def has_symbols(self) -> bool:
        return any(atom.has_symbols for atom in self.used.values())

    def shrunk(self) -> Value:
        """The same number in the least tower."""
        tower = tower_of(self.used.values())
        return Value(tower, tower.take(self))

    def ball(self, bits: int, sample: int) -> Any:
        """An `acb` around the number, with the symbols at a sample point. It may be infinite."""
        images = {name: _atom_ball(atom, bits, sample) for name, atom in self.used.items()}
        with suppress(UndecidedError, NotInvertibleError, LimitError):
            if all(image.is_finite() for image in images.values()):
                return substitute(self.flat, Balls(bits, complex=True), images)
        return flint.acb(flint.arb(0, flint.arb.pos_inf()), flint.arb(0, flint.arb.pos_inf()))

    def balls(self, bits: int = 0, sample: int = 0) -> Iterator[Any]:
        """Ever smaller balls, from somewhat more than `bits` bits on."""
        for extra in PRECISIONS:
            yield self.ball(bits + extra, sample)
        coefficients = (c for part in self.tower.free._export(self.flat) for c in part.values())
        if (length := 16 * max(map(QQ.size, coefficients))) > PRECISIONS[-1]:
            yield self.ball(2 * bits + length, sample)

    def _always(self, test: Any) -> bool:
        samples = range(enclosures.SAMPLES if self.has_symbols else 1)
        return all(any(map(test, self.balls(0, sample))) for sample in samples)

    def is_finite(self) -> bool:
        return not self.tower.hides_relations or self._always(lambda ball: ball.is_finite())

    def is_nonzero(self) -> bool:
        """Whether that is proved. With symbols, it is so for all their values but some special ones."""
        if not self.tower.hides_relations:
            return not self.tower.field.is_zero(self.element)
        return self._always(lambda ball: not ball.contains(0))

    def __str__(self) -> str:
        return re.sub(r"c[0-9]+", lambda name: str(self.tower.named[name[0]]), str(self.flat))
