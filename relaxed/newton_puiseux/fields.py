"""Questions about a tower of fields: names, coordinates, norms, and where an element vanishes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, count
from math import prod
from operator import add, mul

from relaxed import schemes
from relaxed.errors import DomainError
from relaxed.power_series.functions import series
from relaxed.rings import (
    QQ,
    ZZ,
    Element,
    FractionField,
    NumberField,
    PolynomialRing,
    Ring,
    adjoin_parameters,
    dense,
    factor,
    generators,
    parameters,
    rational_value,
)
from relaxed.rings.generated.extensions import storeys
from relaxed.rings.linear import matrices


def ground_field(ring: Ring) -> Ring:
    """The tower in which to solve an equation over a ring: its field of fractions."""
    if isinstance(ring, PolynomialRing):
        series([], ring)._in_one_variable("the Newton polygon method")
        return adjoin_parameters(ground_field(ring.base), ring.names)
    if ring.characteristic:
        raise DomainError(
            f"the Newton polygon method needs characteristic 0, which {ring} does not have; "
            "work over QQ and reduce the result with change_ring"
        )
    if ring is ZZ or ring is QQ:
        return QQ
    if not isinstance(ring, FractionField | NumberField):
        raise DomainError(f"cannot factor exactly over {ring}; use QQ, a NumberField or a FractionField")
    return ring


def fresh_name(letter: str, taken: Collection[str], bare: bool = False) -> str:
    """The first of letter1, letter2, ... that is not taken; with `bare`, the letter itself comes first."""
    names = (f"{letter}{n or ''}" for n in count(0 if bare else 1))
    return next(name for name in names if name not in taken)


def exponent_name(field: Ring) -> str:
    return fresh_name("m", generators(field), bare=True)


def shown(field: Ring, polynomial: Sequence[Element], letter: str) -> Element:
    """A list of coefficients as an element of a polynomial ring, which prints as mathematics."""
    ring = PolynomialRing(field, fresh_name(letter, generators(field), bare=True))
    return sum((ring(c) * ring.gens[0] ** n for n, c in enumerate(polynomial) if c), ring.zero)


def value_at(field: Ring, polynomial: Sequence[Element], point: Element) -> Element:
    return schemes.horner(add, mul, [*polynomial, field.zero], point)


def without_zero_roots(polynomial: list[Element]) -> list[Element]:
    return polynomial[next(n for n, c in enumerate(polynomial) if c) :]


def rational_roots(field: Ring, polynomial: Sequence[Element]) -> tuple[list[Fraction], list[list[Element]]]:
    """The rational roots of a non-zero polynomial, in order, and monic factors that hold its other roots.

    A rational root is one of each coordinate over the foot. So only their gcd is factored, and not over the tower.
    """
    base = foot(field)
    common: list[Element] = []
    for column in zip(*(coordinates(field, c, base) for c in polynomial), strict=True):
        if part := dense.trim(base, column):
            common = dense.gcd(base, dense.monic(base, part), common)
    roots, others = [], []
    for piece, _ in factor(base, common):
        if len(piece) == 2 and (root := rational_value(base, -piece[0])) is not None:
            roots.append(root)
        else:
            others.append([field(c) for c in piece])
    if len(common) < len(polynomial):
        others.append(dense.monic(field, dense.divide(field, polynomial, [field(c) for c in common])[0]))
    return sorted(roots), others


def relative_degree(field: Ring, ground: Ring) -> int:
    """The degree of a tower over its lowest storeys, which are those of `ground`."""
    return prod(storey.degree for storey in storeys(field)[len(storeys(ground)) :])


def foot(field: Ring) -> Ring:
    """The field under all the algebraic extensions."""
    return foot(field.base) if isinstance(field, NumberField) else field


def coordinates(field: Ring, element: Element, base: Ring) -> list[Element]:
    """An element as a vector over a lower storey of its tower."""
    if field == base:
        return [element]
    assert isinstance(field, NumberField)
    return [c for part in element.coefficients() for c in coordinates(field.base, part, base)]


def is_in_foot(field: Ring, element: Element) -> bool:
    return not any(coordinates(field, element, foot(field))[1:])


def norm(field: Ring, element: Element) -> Element:
    """An element of the foot that vanishes just where some conjugate of a non-zero element does."""
    while isinstance(field, NumberField):
        f, field = list(field.polynomial), field.base
        g, element = dense.trim(field, element.coefficients()), field.one
        if len(g) == 1:
            element = g[0]
            continue
        while g:  # Euclid's algorithm for the resultant.
            element *= g[-1] ** (len(f) - 1)
            g = dense.monic(field, g)
            f, g = g, dense.divide(field, f, g)[1]
    return element


def primes(field: Ring, element: Element, names: Iterable[str]) -> Iterator[Element]:
    """The distinct irreducible factors of a rational function's numerator that hold one of some variables."""
    for name in names:
        variable = generators(field)[name]
        for piece, multiplicity in factor(field, element.numerator.coefficients(name)):
            prime = field((1 / value_at(field, piece, variable)).denominator)
            element /= prime**multiplicity
            yield prime


def zeros(field: Ring, elements: Iterable[Element]) -> list[Element]:
    """Irreducible polynomials in the parameters, away from whose zeros none of the elements vanishes."""
    if not (names := parameters(field)):
        return []
    return list(dict.fromkeys(p for e in elements for p in primes(foot(field), norm(field, e), names)))


def poles(field: Ring, elements: Iterable[Element]) -> list[Element]:
    """Irreducible polynomials in the parameters, away from whose zeros all of the elements are defined."""
    if not parameters(field):
        return []
    base = foot(field)
    denominators = dict.fromkeys(c.denominator for e in elements for c in coordinates(field, e, base))
    return zeros(base, map(base, denominators))


def involves(field: Ring, element: Element, names: Collection[str]) -> bool:
    """Whether an element is written with one of some parameters, or with a root that depends on one."""
    if isinstance(field, NumberField):
        parts = element.coefficients()
        parts += field.polynomial if any(parts[1:]) else ()
        return any(involves(field.base, part, names) for part in parts)
    return any(
        len(part.coefficients(name)) > 1
        for name in names
        for part in (element.numerator, element.denominator)
    )


def in_powers(element: Element, name: str) -> Iterable[tuple[int, Element]]:
    """The non-zero coefficients of an element of a tower that is a polynomial in one of its parameters."""
    field = element.ring
    if not isinstance(field, NumberField):
        bottom = field(element.denominator)
        return [(n, field(c) / bottom) for n, c in enumerate(element.numerator.coefficients(name)) if c]
    total: dict[int, Element] = {}
    for power, part in enumerate(element.coefficients()):
        for n, c in in_powers(part, name):
            total[n] = total.get(n, 0) + field(c) * field.gens[0] ** power
    return total.items()


def monomials(element: Element, names: Sequence[str]) -> Iterator[tuple[tuple[int, ...], Element]]:
    """The same for several parameters."""
    if not names:
        yield (), element
        return
    for power, c in in_powers(element, names[0]):
        yield from (((power, *rest), inner) for rest, inner in monomials(c, names[1:]))


def primitive_element(field: Ring, ground: Ring) -> tuple[Element, list[Element], Ring]:
    """One generator of a tower over the storeys of `ground`, its minimal polynomial, and that one's field.

    With roots a, b, c, ..., the element a + s b + s^2 c + ... will do for all but finitely many integers s.
    """
    added = storeys(field)[len(storeys(ground)) :]
    base, roots = added[0].base if added else field, [field(storey.gens[0]) for storey in added]
    candidates = (value_at(field, roots, s) if roots else field.one for s in count(1))
    pairs = ((element, _minimal_polynomial(field, element, base)) for element in candidates)
    element, polynomial = next(pair for pair in pairs if len(pair[1]) > relative_degree(field, ground))
    return element, polynomial, base


def _minimal_polynomial(field: Ring, element: Element, base: Ring) -> list[Element]:
    """The first linear relation between the powers."""
    powers = accumulate([element] * relative_degree(field, base), mul, initial=field.one)
    columns = [coordinates(field, power, base) for power in powers]
    return dense.trim(base, matrices.nullspace(base, matrices.transpose(columns))[0])
