"""The operators of the elements of polynomial rings and of the fields built on them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from relaxed.errors import DomainError, NotInvertibleError
from relaxed.rings.base import Element
from relaxed.rings.builtin import Member
from relaxed.rings.coercion import is_scalar, ring_with
from relaxed.rings.scalars import as_ratio


def _operator(method: str, reflected: bool = False) -> Callable[[Any, Any], Any]:
    def apply(self: AlgebraElement, other: Any) -> Any:
        ring = self.ring
        if not (isinstance(other, Member) and other.ring is ring):
            if not self._meets(other):
                return NotImplemented
            ring = ring_with(ring, other)
            self, other = ring(self), ring(other)
        return getattr(ring, method)(other, self) if reflected else getattr(ring, method)(self, other)

    return apply


class AlgebraElement(Member):
    """An immutable element. Its ring does the arithmetic, and alone knows what `_data` holds."""

    __slots__ = ("_data", "ring")

    def __init__(self, ring: Any, data: Any) -> None:
        self.ring = ring
        self._data = data

    def _meets(self, other: Any) -> bool:
        return is_scalar(other) or type(other) is type(self.ring._ground.zero)

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", reflected=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", reflected=True)

    def __neg__(self) -> Element:
        return self.ring.neg(self)

    def __pos__(self) -> Element:
        return self

    def __pow__(self, exponent: Any) -> Element:
        ratio = as_ratio(exponent)
        if ratio is None:
            return NotImplemented
        numerator, denominator = map(int, ratio)
        return self.ring.power(self if denominator == 1 else self.ring.root(self, denominator), numerator)

    def __bool__(self) -> bool:
        return not self.ring.is_zero(self)

    def __eq__(self, other: Any) -> Any:
        if isinstance(other, AlgebraElement) and other.ring is self.ring:
            return self._data == other._data
        if not self._meets(other):
            return NotImplemented
        try:
            ring = ring_with(self.ring, other)
            return ring(self)._data == ring(other)._data
        except (TypeError, DomainError, NotInvertibleError):
            return False

    def __hash__(self) -> int:
        constant = self.ring._constant(self)
        return hash(self.ring._fingerprint(self) if constant is None else constant)

    def __repr__(self) -> str:
        return str(self.ring.format(self))

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.ring, self.ring._export(self))


def _rebuild(ring: Any, exported: Any) -> Element:
    return ring._import(exported)
