"""What the rings with named generators over a base ring share."""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from relaxed.errors import DomainError, LimitError, NotInvertibleError
from relaxed.rings.base import Element, Ring, no_root_error
from relaxed.rings.builtin import BuiltinRing, Member
from relaxed.rings.factoring import MAX_ROOT_DEGREE, field_roots

Exponents: TypeAlias = tuple[int, ...]
Terms: TypeAlias = dict[Exponents, Element]
"""Non-zero coefficients in the base ring, by the exponents of the generators."""

_HASH_MODULUS = sys.hash_info.modulus


class Algebra(BuiltinRing):
    """A ring generated over `base` by `gens`. A generator is known by its name, in every ring that has it."""

    def __init__(self, base: Ring, names: str | Iterable[str]) -> None:
        if not isinstance(base, Ring):
            raise TypeError(f"the base must be a ring, such as ZZ or QQ, not {base!r}")
        self.base = base
        listed = names.replace(",", " ").split() if isinstance(names, str) else names
        self.names = tuple(listed) if isinstance(listed, Collection) else ()
        if not self.names or not all(isinstance(name, str) and name.isidentifier() for name in self.names):
            raise DomainError(f'expected the names of generators, such as "u v", not {names!r}')
        taken = [*generators(base), *self.names]
        if len(set(taken)) < len(taken):
            raise DomainError(f"each generator needs a name of its own; these are {' '.join(taken)}")
        self._ground: Ring = base._ground if isinstance(base, Algebra) else base
        self.characteristic = base.characteristic
        self.is_domain = base.is_domain or base.is_field
        self.is_exact = base.is_exact

    @abstractmethod
    def _from_base(self, constant: Element) -> Element:
        """The image of an element of the base."""

    @abstractmethod
    def _constant(self, a: Element) -> Element | None:
        """The element of the base that a is, if it is one."""

    @abstractmethod
    def _export(self, a: Element) -> Any:
        """An element as plain containers of elements of the base: its `Terms`, unless it is a fraction."""

    @abstractmethod
    def _import(self, exported: Any) -> Element:
        """The inverse of `_export`."""

    @cached_property
    def _generators(self) -> dict[str, Element]:
        below = {name: self._from_base(g) for name, g in generators(self.base).items()}
        return below | dict(zip(self.names, self.gens, strict=True))

    def _map(self, a: Element, target: Ring, images: Mapping[str, Element]) -> Element:
        total = target.zero
        for exponents, c in self._export(a).items():
            term = substitute(c, target, images)
            for name, exponent in zip(self.names, exponents, strict=True):
                if exponent:
                    if name not in images:
                        raise DomainError(f"{target} does not hold the {name} of {self}")
                    term = target.mul(term, target.power(images[name], exponent))
            total = target.add(total, term)
        return total

    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        constant = self.base(numerator)
        return self._from_base(
            constant if denominator == 1 else self.base.div(constant, self.base(denominator))
        )

    def _from_float(self, value: Any) -> Element:
        return self._from_base(self.base(value))

    _from_other = _from_float

    def _from_member(self, value: Any) -> Element:
        source = value.ring
        if source == self.base:
            return self._from_base(value)
        self._check_related(source)
        images = {name: g for name, g in self._generators.items() if self._shares(source, name)}
        return source._map(value, self, images)

    def _shares(self, other: Ring, name: str) -> bool:
        """Whether a name means the same here and in another ring: a variable, or a root of one polynomial."""
        mine, theirs = _layer(self, name), _layer(other, name)
        return mine is not None and theirs is not None and mine._relation() == theirs._relation()

    def _less_precise(self, lost: int) -> Ring:
        """Where a result lies that is known to `lost` degrees fewer, if this ring is modulo a degree."""
        return self

    def _relation(self) -> tuple[Element, ...] | None:
        """The minimal polynomial of the generator; None for variables."""
        return None

    def _fingerprint(self, a: Element) -> int:
        """The value of a at a point fixed by the names, so that it is the same in every ring that holds a."""
        total = 0
        for exponents, c in self._export(a).items():
            # The hash of a number is its residue, but for hash(-1).
            term = c.ring._fingerprint(c) if isinstance(c, Member) else -1 if c == -1 else hash(c)
            for name, exponent in zip(self.names, exponents, strict=True):
                term *= pow(hash(name), exponent, _HASH_MODULUS)
            total += term
        return total % _HASH_MODULUS

    def is_unit(self, a: Element) -> bool:
        return not self.is_zero(a) if self.is_field else super().is_unit(a)

    def _check_divisor(self, b: Element) -> None:
        if self.is_zero(b):
            raise NotInvertibleError("division by zero")

    def power(self, a: Element, exponent: int) -> Element:
        constant = self._constant(a)
        return (
            super().power(a, exponent)
            if constant is None
            else self._from_base(self.base.power(constant, exponent))
        )

    def root(self, a: Element, degree: int) -> Element:
        """The root that the base ring picks, where there is one; else the first of `roots`."""
        if degree == 1:
            return a
        if (constant := self._constant(a)) is not None:
            try:
                return self._from_base(self.base.root(constant, degree))
            except DomainError:
                if self._relation() is None:
                    raise no_root_error(self, a, degree) from None
        if degree > MAX_ROOT_DEGREE:
            raise LimitError(f"cannot look for a root of degree above {MAX_ROOT_DEGREE} in {self}")
        for found in self.roots([self.neg(a), *[self.zero] * (degree - 1), self.one]):
            return found
        raise no_root_error(self, a, degree)

    def roots(self, polynomial: Sequence[Element]) -> list[Element]:
        return field_roots(self, polynomial)

    def function(self, name: str, a: Element) -> Element:
        constant = self._constant(a)
        return (
            super().function(name, a)
            if constant is None
            else self._from_base(self.base.function(name, constant))
        )

    def format(self, a: Element) -> str:
        """By increasing degree, as series print."""
        terms = sorted(self._export(a).items(), key=lambda term: (sum(term[0]), [-e for e in term[0]]))
        text = ""
        for exponents, c in terms:
            powers = [n if e == 1 else f"{n}^{e}" for n, e in zip(self.names, exponents, strict=True) if e]
            term = _scaled(self.base.format(c), "*".join(powers))
            text += term if not text else f" - {term[1:]}" if term.startswith("-") else f" + {term}"
        return text or "0"


def _scaled(coefficient: str, monomial: str) -> str:
    if not monomial:
        return coefficient
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + monomial
    return f"({coefficient})*{monomial}" if " " in coefficient else f"{coefficient}*{monomial}"


def _layer(ring: Ring, name: str) -> Algebra | None:
    """The storey of a tower of rings that brings in a name."""
    while isinstance(ring, Algebra):
        if name in ring.names:
            return ring
        ring = ring.base
    return None


def generators(ring: Ring) -> dict[str, Element]:
    """The generators of a ring and of every ring under it, as its own elements, by name and lowest first."""
    return dict(ring._generators) if isinstance(ring, Algebra) else {}


def substitute(element: Element, target: Ring, images: Mapping[str, Element]) -> Element:
    """The image of an element when each generator goes to the element of `target` given for its name."""
    return element.ring._map(element, target, images) if isinstance(element, Member) else target(element)
