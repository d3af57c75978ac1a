"""Exact constants such as sqrt(2), pi and sin(a), in a field that grows as they appear."""

from relaxed.rings.constants.field import CONSTANTS, Constant, Constants

__all__ = ["CONSTANTS", "Constant", "Constants"]
