"""The functions of one series by their usual names, for the readers of text and of SymPy expressions."""

from __future__ import annotations

from collections.abc import Callable

from relaxed.power_series import functions
from relaxed.power_series.type import Series

_NAMES = """
    exp log sqrt lambertw sin cos tan sec csc cot sinh cosh tanh sech csch coth asin acos atan asinh acosh atanh
"""

ELEMENTARY: dict[str, Callable[[Series], Series]] = {
    name: getattr(functions, name) for name in _NAMES.split()
}
