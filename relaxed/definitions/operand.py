"""What a user's function of a coefficient is given in place of an undetermined one."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NoReturn

from relaxed.rings import Element, Ring


def _operator(method: str, reflected: bool = False) -> Callable[[Operand, Any], Operand]:
    def apply(self: Operand, other: Any) -> Operand:
        operands = self._value, Operand.element(self._ring, other)
        return Operand(self._ring, getattr(self._ring, method)(*(operands[::-1] if reflected else operands)))

    return apply


class Operand:
    """An element that allows arithmetic and nothing else, so that no branch can depend on its value."""

    __slots__ = ("_ring", "_value")

    def __init__(self, ring: Ring, value: Element) -> None:
        self._ring, self._value = ring, value

    @staticmethod
    def element(ring: Ring, value: Any) -> Element:
        return value._value if isinstance(value, Operand) else ring(value)

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", reflected=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", reflected=True)

    def __neg__(self) -> Operand:
        return Operand(self._ring, self._ring.neg(self._value))

    def __pos__(self) -> Operand:
        return self

    def __pow__(self, exponent: Any) -> Operand:
        return Operand(self._ring, self._ring.power(self._value, operator.index(exponent)))

    def _refuse(self, *_: Any) -> NoReturn:
        raise TypeError("the coefficient is not determined yet")

    __bool__ = __eq__ = __hash__ = __str__ = _refuse
