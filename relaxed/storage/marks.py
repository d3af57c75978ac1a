"""The fields of the saved operations on marks, and the rings that their arguments may have."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relaxed.expressions.node import Node
from relaxed.marks.diagonals import Diagonal
from relaxed.marks.substitution import Substitution
from relaxed.marks.termwise import AtMarks, MarkCoefficient, MarkDerivative, VariableIntegral
from relaxed.rings import Ring
from relaxed.rings.generated.operators import marks, variables
from relaxed.rings.generated.polynomials import GradedRing
from relaxed.storage.fields import INTEGER, PLAIN, expect, list_of, where

NAME = where(PLAIN, lambda _, name: type(name) is str, "the name of a mark")
NAMES = where(list_of(NAME), lambda _, names: 0 < len(names) == len(set(names)), "distinct marks")
INTEGERS = list_of(INTEGER)


def own_arguments(
    kind: type[Node], ring: Ring, data: tuple[Any, ...], rings: Sequence[Ring]
) -> Sequence[Ring]:
    """Of the rings of a node's arguments, those that must be its own. It checks that the marks named exist."""
    if kind is Diagonal:
        expect(isinstance(rings[0], GradedRing) and rings[0].base == ring, "a series in several variables")
        return rings[1:]
    if kind is VariableIntegral:
        expect(data[0] in variables(ring), "one of several variables")
    if kind in (AtMarks, MarkCoefficient, MarkDerivative, Substitution):
        names = data if kind is MarkDerivative else data[0]
        values = rings[1:] if kind is Substitution else data if kind is MarkDerivative else data[1]
        expect(
            marks(rings[0]).keys() >= set(names) and len(names) == len(values), "marks of the ring, each once"
        )
    return rings[1:] if kind is Substitution else rings
