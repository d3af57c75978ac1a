"""The constructions of the symbolic method."""

from relaxed.combinatorics.constructions import CYC, MSET, PSET, SEQ, SET

__all__ = ["CYC", "MSET", "PSET", "SEQ", "SET"]
