"""f(u=...), f.derivative(u) and f.coefficient(u=k): which node each builds, and over which ring.

A mark that is gone leaves the ring, except in a definition, whose series all share the ring of the unknown.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from relaxed.errors import DomainError
from relaxed.expressions import algebra, reading, sources
from relaxed.expressions.node import Node
from relaxed.marks.substitution import Substitution
from relaxed.marks.termwise import AtMarks, MarkCoefficient, MarkDerivative, VariableIntegral
from relaxed.power_series.tracing import carried, is_open, is_pending, meet, meet_scalar, scalar_node
from relaxed.rings import Element, PolynomialRing, Ring, common_ring, generators, ring_with
from relaxed.rings.builtin import Member
from relaxed.rings.coercion import join
from relaxed.rings.generated.operators import marks, used_marks, variables, without


def check_marks(ring: Ring, names: Iterable[str]) -> None:
    for name in names:
        if name not in marks(ring):
            raise DomainError(
                f"{name} is no mark of a series over {ring}; "
                + (f"use {' or '.join(marks(ring))}" if marks(ring) else "a mark comes from a PolynomialRing")
                + ", and write f(g) for the series' own variable"
            )


def may_hold(f: Node, name: str) -> bool:
    return name in marks(f.ring) or is_pending(f)


def _placeholder(f: Node, values: Iterable[Any]) -> Node:
    """A series over the ring that f and some values make, for the call that only learns an equation's ring."""
    ring = f.ring
    for value in values:
        ring = meet(ring, value.ring) if isinstance(value, Node) else meet_scalar(ring, value)
    return carried(f, ring)


def _narrowed(node: Node, ring: Ring) -> Node:
    """A node over the smaller ring that holds its terms."""
    if not is_open(node):
        return algebra.convert(node, ring)
    if any(_prec(storey) != _prec(marks(node.ring)[name]) for name, storey in marks(ring).items()):
        raise DomainError(
            f"this is known to fewer degrees than the unknown, which is over {node.ring}; "
            "in an equation, use a PolynomialRing without prec"
        )
    return node


def _prec(ring: Ring) -> int | None:
    return ring.prec if isinstance(ring, PolynomialRing) else None


def _less_precise(ring: Ring, lost: Mapping[str, int]) -> Ring:
    """The ring in which the degrees of some marks are known less far."""
    if not isinstance(ring, PolynomialRing):
        return ring
    own: PolynomialRing = ring._less_precise(sum(max(0, lost.get(name, 0)) for name in ring.names))
    return own._like(_less_precise(ring.base, lost), ring.names)


def derivative(f: Node, mark: Any) -> Node:
    """`mark` is a name, a generator, or the node of a variable."""
    if is_pending(f):
        return _placeholder(f, [] if isinstance(mark, str) else [mark])
    name = mark if isinstance(mark, str) else _name_of(mark)
    if not isinstance(mark, str) and name not in marks(f.ring) and (ring := join(f.ring, mark.ring)):
        f = carried(f, ring)
    check_marks(f.ring, [name])
    return _narrowed(MarkDerivative(f.ring, (f,), (name,)).folded(), _less_precise(f.ring, {name: 1}))


def integral(f: Node, variable: Node) -> Node:
    """The antiderivative in one of several variables."""
    f, name = _placeholder(f, [variable]), _name_of(variable)
    if name not in variables(f.ring):
        raise TypeError("integral takes a constant term, or a variable that gens gave")
    return VariableIntegral(f.ring, (f,), (name,)).folded()


def _name_of(mark: Any) -> str:
    if type(mark) is sources.Polynomial and len(mark.data) == 1:
        ring, ((exponent, mark),) = mark.ring, mark.data
        if exponent != (used_marks(ring, mark) <= set(variables(ring))):
            mark = None
    for name, generator in generators(mark.ring).items() if isinstance(mark, Member) else ():
        if mark == generator:
            return name
    raise TypeError(
        "expected a mark, or a variable that gens gave; for the series' own variable, give no argument"
    )


def coefficient(f: Node, powers: Mapping[str, Any]) -> Node:
    if not powers:
        raise TypeError("name a mark and its exponent, as in f.coefficient(u=2); that of x^n is f[n]")
    powers = {name: operator.index(k) for name, k in powers.items()}
    if is_pending(f):
        return f
    check_marks(f.ring, powers)
    ring = without(_less_precise(f.ring, powers), powers.keys() - variables(f.ring))
    return _narrowed(MarkCoefficient(f.ring, (f,), (tuple(powers), tuple(powers.values()))).folded(), ring)


def by_position(f: Node, values: Sequence[Any], named: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a call by name, where those in order are for the variables of a series in several."""
    names = variables(f.ring) or [str(n) for n in range(len(values) if is_pending(f) else 0)]
    given = {**dict(zip(names, values, strict=False)), **named}
    if not given or len(given) < len(values) + len(named) or (values and not given.keys() >= set(names)):
        if names:
            raise TypeError(
                f"give one value for each of {', '.join(names)}, or name some, as in f({names[0]}=0)"
            )
        raise TypeError(
            "call a series on one series, as in f(g), or name its marks, as in f(u=1); for both, f(u=1)(g)"
        )
    return given


def substitute(f: Node, given: Mapping[str, Any]) -> Node:
    """f with a scalar or a node for each of some marks."""
    if is_pending(f) or any(isinstance(value, Node) and is_pending(value) for value in given.values()):
        return _placeholder(f, given.values()) if is_pending(f) else _outside(f, given)
    check_marks(f.ring, given)
    values = {name: _as_node(f.ring, value) for name, value in given.items()}
    graded = variables(f.ring)
    elements = {name: _only_term(g, int(name in graded)) for name, g in values.items()}
    if all(c is not None for c in elements.values()) and (node := _termwise(f, values, elements)):
        return node
    # With series in one variable for all of its own, a series in several becomes one in that variable.
    leaves = set(graded) <= values.keys() and not all(_only_term(g, 0) is not None for g in values.values())
    ring = f.ring if is_open(f) else without(f.ring, values.keys() - (() if leaves else graded))
    values = {name: _without_unused(g, given) for name, g in values.items()}
    for g in values.values():
        ring = _union(ring, g.ring)
    if variables(ring) and not graded:
        f = carried(f, _union(ring, f.ring))
    nodes = [carried(g, ring) for g in values.values()]
    _check_degrees(f.ring, ring, dict(zip(values, nodes, strict=True)))
    return Substitution(ring, (f, *nodes), (tuple(values),))


def value(f: Node) -> Any:
    """The scalar that a series in several variables is, once each of them has a scalar value."""
    return without(f.ring, variables(f.ring))(reading.coefficient(f, 0))


def _outside(f: Node, given: Mapping[str, Any]) -> Node:
    """The placeholder for a known series at values that hold an unknown."""
    pending = next(value for value in given.values() if isinstance(value, Node) and is_pending(value))
    rest = without(f.ring, given)
    return _placeholder(carried(pending, meet(pending.ring, rest)), given.values())


def _as_node(ring: Ring, value: Any) -> Node:
    if isinstance(value, Node):
        return value
    if isinstance(value, Member):
        return scalar_node(value.ring, value)
    own = ring_with(without(ring, marks(ring)), value)
    return sources.constant(own, own(value))


def _only_term(g: Node, exponent: int) -> Element | None:
    """c, if a node is c x^exponent. With exponent 1 it must be a series in several variables."""
    if type(g) is not sources.Polynomial or any(e != exponent for e, _ in g.data):
        return None
    if not g.data:
        return g.ring.zero
    return g.data[0][1] if not exponent or variables(g.ring) else None


def _termwise(f: Node, values: Mapping[str, Node], elements: Mapping[str, Element]) -> Node | None:
    """The substitution of scalars as a map of each term, if one ring holds f as it is and the values."""
    wide: Ring | None = f.ring
    for g in values.values():
        wide = wide and join(wide, g.ring)
    if wide is None or variables(wide) != variables(f.ring):
        return None
    if any(
        name not in marks(wide) or _prec(marks(wide)[name]) != _prec(marks(f.ring)[name]) for name in values
    ):
        return None
    scalars = tuple(map(wide, elements.values()))
    _check_degrees(
        wide, wide, {name: sources.constant(wide, c) for name, c in zip(values, scalars, strict=True)}
    )
    staying = set(variables(wide)).union(*(used_marks(wide, c) for c in scalars))
    node = AtMarks(wide, (carried(f, wide),), (tuple(values), scalars)).folded()
    return _narrowed(node, without(wide, values.keys() - staying))


def _without_unused(g: Node, names: Collection[str]) -> Node:
    """A polynomial over the ring without those of some marks that it does not hold."""
    if type(g) is not sources.Polynomial:
        return g
    used = set(variables(g.ring)).union(*(used_marks(g.ring, c) for _, c in g.data))
    return algebra.convert(g, without(g.ring, set(names) - used))


def _union(ring: Ring, other: Ring) -> Ring:
    """The ring that holds both. Marks from unrelated rings are put side by side."""
    if join(ring, other) is None and type(ring) is PolynomialRing and not variables(other):
        base = _union(ring.base, other)
        names = [name for name in ring.names if name not in marks(base)]
        if type(base) is PolynomialRing and not (ring.prec or base.prec):
            return PolynomialRing(base.base, [*names, *base.names], laurent=ring.laurent or base.laurent)
        return ring._like(base, names)
    return common_ring(ring, other)


def _check_degrees(source: Ring, target: Ring, values: Mapping[str, Node]) -> None:
    """A mark modulo a degree takes only values whose powers vanish as its own do."""
    for name, g in values.items():
        storey = marks(source)[name]
        if isinstance(storey, PolynomialRing) and storey.prec is not None:
            if type(g) is not sources.Polynomial:
                raise DomainError(f"{name} is a mark of {storey}, so its value must be a polynomial")
            others = [generators(target)[other] for other in storey.names if other not in values]
            storey._check_images(target, [*others, *(c for _, c in g.data)])
