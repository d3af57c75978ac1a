"""What the built-in rings share: identity by value, conversion, and inclusion in one another."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, TypeAlias

from relaxed.errors import DomainError
from relaxed.rings.base import Element, Ring, float_error
from relaxed.rings.scalars import as_ratio, brief, is_float

Factors: TypeAlias = list[tuple[list[Element], int]]
"""Polynomials, constant term first, each with its multiplicity."""


class Member:
    """An element that knows its ring."""

    __slots__ = ()
    ring: Any


class BuiltinRing(Ring):
    """A ring that is determined by its class and by the arguments that built it."""

    @abstractmethod
    def _arguments(self) -> tuple[Any, ...]:
        """The arguments that build this ring again."""

    @abstractmethod
    def _from_ratio(self, numerator: Any, denominator: Any) -> Element:
        """The image of a fraction in lowest terms."""

    def _from_float(self, value: Any) -> Element:
        raise float_error(self, value)

    def _from_member(self, value: Any) -> Element:
        """The image of an element of another ring. By default it must be a constant, and is taken down."""
        self._check_related(value.ring)
        constant = value.ring._constant(value)
        if constant is None:
            raise DomainError(f"{brief(str(value))} does not lie in {self}; use the ring {value.ring}")
        return self(constant)

    def _check_related(self, source: Ring) -> None:
        if source.characteristic not in (0, self.characteristic):
            raise TypeError(f"{source} and {self} are unrelated rings")

    def _join(self, other: Ring) -> Ring | None:
        """The least ring built like this one that holds it and `other` (which is not ZZ), if there is one."""
        return None

    def convert(self, value: Any) -> Element:
        if isinstance(value, Member):
            return value if value.ring == self else self._from_member(value)
        if (ratio := as_ratio(value)) is not None:
            return self._from_ratio(*ratio)
        if is_float(value):
            return self._from_float(value)
        return self._from_other(value)

    def _from_other(self, value: Any) -> Element:
        raise TypeError(f"cannot convert a {type(value).__name__} to an element of {self}")

    def _factor(self, polynomial: list[Element]) -> Factors:
        """In a field, the irreducible factors of a monic polynomial of degree at least 2."""
        raise DomainError(f"cannot factor a polynomial over {self}")

    def __call__(self, value: Any) -> Element:
        return self.convert(value)

    def __eq__(self, other: Any) -> bool:
        return self is other or (type(self) is type(other) and self._arguments() == other._arguments())

    def __hash__(self) -> int:
        return hash((type(self).__name__, self._arguments()))

    def __reduce__(self) -> str | tuple[Any, ...]:
        return type(self), self._arguments()

    def neg(self, a: Element) -> Element:
        return -a

    def is_zero(self, a: Element) -> bool:
        return not a
