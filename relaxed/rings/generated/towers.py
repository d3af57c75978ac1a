"""Building fields from fields: adjoining roots and parameters, and giving parameters values.

A tower is QQ or a `FractionField` over it, under any number of `NumberField`s. A larger tower converts the
elements of a smaller one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from relaxed.errors import DomainError
from relaxed.rings.base import Element, Ring
from relaxed.rings.builtin import Member
from relaxed.rings.coercion import common_ring, join, ring_with
from relaxed.rings.factoring import factor
from relaxed.rings.generated.algebras import generators, substitute
from relaxed.rings.generated.extensions import Extension, storeys
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.number_fields import NumberField
from relaxed.rings.rationals import QQ


def parameters(field: Ring) -> tuple[str, ...]:
    """The names of the variables at the foot of a tower."""
    while isinstance(field, Extension):
        field = field.base
    return field.names if isinstance(field, FractionField) else ()


def adjoin_parameters(field: Ring, names: Sequence[str]) -> Ring:
    """The tower with more variables at its foot. `generators` gives them by name."""
    wanted = dict.fromkeys([*parameters(field), *names])
    return common_ring(field, FractionField(QQ, wanted)) if wanted else field


def adjoin_root(field: Ring, polynomial: Sequence[Element], name: str) -> tuple[Ring, Element]:
    """A field that holds a root of a monic irreducible polynomial, as `factor` returns it, and that root."""
    if len(polynomial) == 2:
        return field, field.neg(polynomial[0])
    extension = NumberField._trusted(polynomial, name, field)
    return extension, extension.gens[0]


def specializations(field: Ring, values: Mapping[str, Any]) -> list[tuple[Ring, dict[str, Element]]]:
    """Each way to give values to some parameters, as the `target` and `images` that `substitute` takes.

    A minimal polynomial that holds a parameter may split, and each of its factors gives one way. A value is
    a number, an element of another tower, or one of this tower that does not depend on those parameters.
    """
    if unknown := values.keys() - set(parameters(field)):
        raise DomainError(f"{field} has no parameter {min(unknown)}")
    foreign = [v.ring for v in values.values() if isinstance(v, Member) and join(field, v.ring) != field]
    start: Ring = QQ
    for ring in foreign:
        start = (
            common_ring(start, ring) if ring.is_field else adjoin_parameters(start, list(generators(ring)))
        )
    for value in values.values():
        ring_with(field if isinstance(value, Member) and value.ring not in foreign else start, value)
    kept = [name for name in parameters(field) if name not in values]
    start = adjoin_parameters(start, kept)
    images = {name: generators(start)[name] for name in kept}
    for name, value in values.items():
        if isinstance(value, Member) and value.ring in foreign:
            images[name] = start(value)
    return list(_climb(storeys(field), start, images, values))


def _climb(
    ahead: list[Extension], target: Ring, images: dict[str, Element], values: Mapping[str, Any]
) -> Iterator[tuple[Ring, dict[str, Element]]]:
    images = {name: target(image) for name, image in images.items()}
    for name in values.keys() - images.keys():
        with suppress(DomainError):  # The value may hold a generator that lies ahead.
            images[name] = substitute(values[name], target, images)
    if not ahead:
        if missing := values.keys() - images.keys():
            raise DomainError(f"the value of {min(missing)} depends on a parameter that is being replaced")
        yield target, images
        return
    name = fresh = ahead[0].names[0]
    while fresh in generators(target):
        fresh += "_"
    for piece, _ in factor(target, [substitute(c, target, images) for c in ahead[0].polynomial]):
        larger, root = adjoin_root(target, piece, fresh)
        yield from _climb(ahead[1:], larger, images | {name: root}, values)
