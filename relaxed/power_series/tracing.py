"""Where series and scalars meet, also in an equation whose ring is not known yet."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from relaxed.expressions import algebra, arithmetic, sources
from relaxed.expressions.node import Node, walk
from relaxed.expressions.termwise import Convert
from relaxed.marks import divisions
from relaxed.rings import QQ, ZZ, Element, PolynomialRing, Ring, common_ring, rational_value, ring_with
from relaxed.rings.generated.algebras import Terms
from relaxed.rings.generated.polynomials import GradedRing


class _Pending(Ring):
    """Gives way to any ring that it meets. A user's function is called once over it, only to see which that is."""

    is_field = is_domain = True

    def __call__(self, value: Any) -> Element:
        return self.convert(value)

    def convert(self, value: Any) -> Element:
        return QQ(1 if (rational := rational_value(QQ, value)) is None else rational)

    def div(self, a: Element, b: Element) -> Element:
        return QQ.div(a, b)

    def __repr__(self) -> str:
        return "a ring still to be inferred"


PENDING = _Pending()


def meet(*rings: Ring) -> Ring:
    """`common_ring`, for rings that may be pending."""
    known = [ring for ring in rings if ring is not PENDING]
    return common_ring(*known) if known else PENDING


def meet_scalar(ring: Ring, value: Any) -> Ring:
    """`ring_with`, for a ring that may be pending. A plain number does not settle it."""
    if ring is not PENDING:
        return ring_with(ring, value)
    own = getattr(value, "ring", None)
    return own if isinstance(own, Ring) and own not in (ZZ, QQ) else PENDING


def carried(node: Node, ring: Ring) -> Node:
    """A node over the ring that `meet` gave."""
    if node.ring is PENDING and ring is not PENDING:
        return Convert(ring, (node,))
    if isinstance(ring, GradedRing) and not isinstance(node.ring, GradedRing) and not _is_constant(node):
        raise TypeError(
            f"a series in one variable does not mix with those in {', '.join(ring.names)}; compose it with "
            f"one of them, as in f({ring.names[0]}), and declare an unknown with unknown({ring.names[0]}.ring)"
        )
    return divisions.convert(node, ring) if isinstance(ring, PolynomialRing) else algebra.convert(node, ring)


def _is_constant(node: Node) -> bool:
    """Whether x is nowhere in a node, as far as the call that only learns an equation's ring need know."""
    kinds = (
        arithmetic.Sum,
        arithmetic.Product,
        arithmetic.Quotient,
        arithmetic.Power,
        arithmetic.Function,
        Convert,
    )
    return is_pending(node) or all(
        all(e == 0 for e, _ in part.data) if type(part) is sources.Polynomial else type(part) in kinds
        for part in walk(node)
    )


def scalar_node(ring: Ring, value: Element) -> Node:
    """An element as a series: a constant, unless it is a polynomial in the variables of a series in several."""
    if not isinstance(ring, GradedRing):
        return sources.constant(ring, value)
    parts: dict[int, Terms] = defaultdict(dict)
    for exponents, c in value.terms():
        parts[sum(exponents)][exponents] = c
    return sources.polynomial(ring, {degree: ring._import(terms) for degree, terms in parts.items()})


def _undefined(node: Node) -> Iterator[Node]:
    if node.group and node.group.complete:
        return iter(())
    return (part for part in walk(node) if part.is_unknown and not part.args)


def is_open(node: Node) -> bool:
    """Whether a node is part of a definition: it holds an unknown that has no equation yet."""
    return any(_undefined(node))


def is_pending(node: Node) -> bool:
    """Whether a node holds an unknown whose ring is still to be inferred."""
    return node.ring is PENDING or any(unknown.ring is PENDING for unknown in _undefined(node))
