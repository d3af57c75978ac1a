"""The rules for what acts on the marks of each term: values, derivatives, coefficients and exact divisions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import add, neg, sub
from typing import Any, NamedTuple

from gmpy2 import mpq

from relaxed.errors import SeriesError
from relaxed.kernel.lifting import DEGREE_LIMIT, Kind, Monomial
from relaxed.rings import Element
from relaxed.rings.generated.operators import Differentiation, Evaluation, Extraction
from relaxed.rings.lanes import Layout
from relaxed.streams.lifting.rules import NoProofError, Rules
from relaxed.streams.weights import Weight

_MOST_STEPS = 1 << 12
"""How many steps of long division the search for a divisor's binomials may take."""


class Divisor(NamedTuple):
    """A polynomial in the index; times a unit with this `inverse`, or times a monomial and some 1 - sign m."""

    scalars: tuple[Any, ...]
    inverse: Element | None = None
    monomial: Monomial | None = None
    binomials: Sequence[tuple[int, Monomial]] = ()


def factor(
    layout: Layout, w: Weight, action: Sequence[tuple[int, int, Monomial, tuple[Any, ...]]]
) -> Divisor:
    """The divisor w in that form, if it has one. Its `action` on the unit 1 gives its pieces."""
    pieces = [(k, monomial, weight) for i, k, monomial, weight in action if not i]
    if not pieces:
        raise NoProofError
    if len(pieces) == 1 and pieces[0][:2] == (0, layout.one):
        return Divisor(pieces[0][2])
    ring, element = layout.ring, w[-1]
    try:
        scalars = tuple(_ratio(layout, c, pieces[0][2][-1]) for c in pieces[0][2])
        if any(ring.mul(ring(c), element) != own for c, own in zip(scalars, w, strict=True)):
            raise NoProofError
        if (layout.finite or layout.relation) and ring.is_unit(element):
            return Divisor(scalars, ring.div(ring.one, element))
        if not ring.is_domain or any(k or (layout.relation and m[-1]) for k, m, _ in pieces):
            raise NoProofError
        _, lowest, leading = min(pieces)
        rest = {tuple(map(sub, m, lowest)): _ratio(layout, own[-1], leading[-1]) for _, m, own in pieces}
    except SeriesError:
        raise NoProofError from None
    return Divisor(leading, None, lowest, _binomials(rest))


def _ratio(layout: Layout, a: Any, b: Any) -> Any:
    ground = layout.ground
    if not layout.modulus and not b:
        raise NoProofError
    return layout.scalar(ground.div(ground(a), ground(b)) if layout.modulus else mpq(a, b))


def _binomials(polynomial: dict[Monomial, Any]) -> list[tuple[int, Monomial]]:
    """The factors of a polynomial that starts with 1. Its second term shows the least of them."""
    found, steps = [], _MOST_STEPS
    while len(polynomial) > 1:
        monomial = sorted(polynomial)[1]
        sign, rest, polynomial = -1 if polynomial[monomial] > 0 else 1, polynomial, {}
        while rest:
            if not (steps := steps - 1):
                raise NoProofError
            lowest = min(rest)
            c = polynomial[lowest] = rest.pop(lowest)
            higher = tuple(map(add, lowest, monomial))
            if total := rest.pop(higher, 0) + sign * c:
                rest[higher] = total
        found.append((sign, monomial))
    return found


def divide(rules: Rules, layout: Layout, divisor: Divisor, step: int, length: int) -> int:
    """The quotient by the monomial and the binomials. The kernel refuses the lift if it is not in the ring."""
    assert divisor.monomial is not None
    for sign, monomial in divisor.binomials:
        step = rules.image(Kind.DIVIDE, step, length, monomial, table=(sign,))
    step = _shifted(rules, step, length, tuple(map(neg, divisor.monomial)))
    return _without_poles(rules, layout, step, length, layout.free_marks - layout.laurent_marks)


def _monomial(layout: Layout, exponents: Mapping[str, int], default: int = 0) -> Monomial:
    """The marks that are named must be free: a quotient of the ring by a relation has no such operations."""
    if not exponents.keys() <= layout.free_marks:
        raise NoProofError
    return tuple(exponents.get(name, default) for name in layout.marks)


def _shifted(rules: Rules, step: int, length: int, monomial: Monomial) -> int:
    return rules.sum(length, [(step, 0, monomial, (1,))]) if any(monomial) else step


def _without_poles(
    rules: Rules, layout: Layout, step: int, length: int, names: Iterable[str], is_checked: bool = True
) -> int:
    low = _monomial(layout, dict.fromkeys(names, 0), -DEGREE_LIMIT)
    return rules.image(Kind.SELECT, step, length, low, (DEGREE_LIMIT,) * layout.width, parameter=is_checked)


def _extracted(rules: Rules, layout: Layout, powers: Mapping[str, int], step: int, length: int) -> int:
    ends = (_monomial(layout, powers, default) for default in (-DEGREE_LIMIT, DEGREE_LIMIT))
    step = rules.image(Kind.SELECT, step, length, *ends)
    return _shifted(rules, step, length, tuple(map(neg, _monomial(layout, powers))))


def operate(rules: Rules, layout: Layout, operation: object, step: int, length: int) -> int:
    """The rules of a `Marked` step."""
    if not layout.marks:
        raise NoProofError
    if isinstance(operation, Extraction):
        return _extracted(rules, layout, operation.powers, step, length)
    if isinstance(operation, Differentiation):
        mark = _monomial(layout, {operation.name: 1})
        step = _shifted(rules, rules.image(Kind.SLOPE, step, length, mark), length, tuple(map(neg, mark)))
        if operation.name in layout.laurent_marks:
            return step
        return _without_poles(rules, layout, step, length, [operation.name], is_checked=False)
    if isinstance(operation, Evaluation):
        return _evaluated(rules, layout, operation.values, step, length)
    raise NoProofError


def _evaluated(rules: Rules, layout: Layout, values: Mapping[str, Element], step: int, length: int) -> int:
    """Each value is 0, or an integer times a monomial in the free marks."""
    images = {name: (1, tuple(int(name == other) for other in layout.marks)) for name in layout.marks}
    zeros = []
    for name, value in values.items():
        pieces = layout.split(value)
        if name not in layout.free_marks or len(pieces) > 1:
            raise NoProofError
        if not pieces:
            zeros.append(name)
            continue
        ((position, monomial, scalar),) = pieces
        used = [other for other, exponent in zip(layout.marks, monomial, strict=True) if exponent]
        leaves_ring = name in layout.laurent_marks and not layout.laurent_marks.issuperset(used)
        if position or type(scalar) is not int or leaves_ring or not layout.free_marks.issuperset(used):
            raise NoProofError
        images[name] = scalar, monomial
    if zeros:
        if layout.laurent_marks.intersection(zeros):
            step = _without_poles(rules, layout, step, length, zeros)
        step = _extracted(rules, layout, dict.fromkeys(zeros, 0), step, length)
        if len(zeros) == len(values):
            return step
    scalars, monomials = zip(*images.values(), strict=True)
    return rules.image(Kind.SUBSTITUTE, step, length, *monomials, table=scalars)
