"""Following a branch to given values of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from relaxed.errors import DomainError, NoSolutionError
from relaxed.newton_puiseux import fields
from relaxed.newton_puiseux.factors import distinct_factors
from relaxed.newton_puiseux.growth import Family, Step
from relaxed.newton_puiseux.stems import Image, Stem, mapped_source
from relaxed.power_series.operands import rational_exponent
from relaxed.rings import (
    QQ,
    Element,
    Ring,
    adjoin_parameters,
    adjoin_root,
    generators,
    parameters,
    specializations,
    substitute,
)
from relaxed.rings.coercion import join
from relaxed.rings.generated.extensions import storeys


def specialized(path: Sequence[Step], values: Mapping[str, Any]) -> list[Step]:
    """Where to go on from, given the steps from a leaf up to the root and values for some parameters.

    That is the leaf's own stem with the values put in or, if one of its terms then has a pole, the last stem
    before that term.
    """
    for step in path:
        if not values.keys() <= set(parameters(step.stem.field)):
            break
        with suppress(ZeroDivisionError):
            stems = list(_with_values(step.stem, values))
            if step.kind == "end" and not _may_gain_a_constant(step.stem):
                return [Step("end", stem) for stem in stems]
            if values.keys() - set(step.stem.constants):
                stems = [piece for stem in stems for piece in _split(stem)]
            return [Step("root", stem) for stem in stems]
        if step.kind == "case":
            raise NoSolutionError(
                f"the branch has no member at these values, as it needs {step.note}; "
                "the solutions that start with them are in other branches of the tree"
            )
    raise DomainError(
        "the equation or a term of the branch has a pole at these values; give them one at a time, in the "
        "order of `parameters`, or solve the equation again with the values in it"
    )


def _may_gain_a_constant(stem: Stem) -> bool:
    """Whether the solutions that start with some terms form one family, as under a corner of height 1."""
    return stem.floor > -inf and stem.equation.hull(stem.floor)[0].height == 1


def picked(stem: Stem, family: Family, value: Any, constant: str) -> list[Step]:
    """Where to go on from when a family's exponent is given a value."""
    m = rational_exponent(value)
    if m is None or not family.low < m < family.high:
        raise DomainError(f"the exponent must be a rational number {interval(family, 'm')}, not {value}")
    cases = [case for case, _ in stem.cases([fields.value_at(stem.field, family.polynomial, m)])]
    if family.is_linear:
        return [Step("root", replace(case, floor=family.low, end_is_listed=True)) for case in cases]
    return [Step("term", case.with_constant(m, nonzero=True, name=constant)) for case in cases]


def interval(family: Family, name: str) -> str:
    low = f"{family.low} < " if family.low > -inf else ""
    return low + name + (f" < {family.high}" if family.high < inf else "")


def _with_values(stem: Stem, values: Mapping[str, Any]) -> Iterator[Stem]:
    rings = [value.ring for value in values.values() if isinstance(getattr(value, "ring", None), Ring)]
    foreign = {name for ring in rings if join(stem.field, ring) != stem.field for name in generators(ring)}
    own = (generators(stem.field).keys() - generators(stem.problem.ground).keys()) - set(values)
    for field, images in specializations(stem.field, values):
        image = partial(substitute, target=field, images=images)
        # A condition may have a pole where the terms have none; the stem is about to be examined afresh.
        conditions = []
        for condition in stem.conditions:
            with suppress(ZeroDivisionError):
                conditions.append(image(condition))
        kept = [name for name in generators(field) if name in foreign or name.rstrip("_") not in own]
        ground = _subtower(field, [name for name in kept if name not in stem.constants or name in values])
        lowered, point = partial(_lowered, image, ground), stem.problem.point
        source = mapped_source(stem.problem.source, ground, lowered)
        if not source:
            raise DomainError("the equation is zero at these values, so every series is a solution")
        if not point.is_infinite:
            point = point._replace(at=lowered(stem.problem.ground(point.at)))
        problem = stem.problem._replace(source=source, ground=ground, point=point)
        afresh = replace(stem, conditions=(), spent=0, is_linear=False, end_is_listed=False)
        yield afresh.mapped(field, image, values, problem).assuming(conditions).tidied()


def _lowered(image: Image, field: Ring, element: Element) -> Element:
    return field(image(element))


def _subtower(field: Ring, names: Sequence[str]) -> Ring:
    """The field of some parameters and of the lowest storeys of a tower."""
    tower = adjoin_parameters(QQ, [name for name in parameters(field) if name in names])
    for storey in storeys(field):
        if storey.names[0] in names:
            tower, _ = adjoin_root(tower, [tower(c) for c in storey.polynomial], storey.names[0])
    return tower


def _split(stem: Stem) -> Iterator[Stem]:
    """A stem for each factor of an equation whose own parameters have been given values."""
    for source, is_square_free in distinct_factors(stem.problem.ground, [stem.problem.source]):
        yield stem.reread(stem.problem._replace(source=source, is_square_free=is_square_free), stem.reach)
