"""Whether a series' definition may be run on another series in place of x."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import islice

from relaxed.definitions.progress import Solution
from relaxed.definitions.solver import Unknown
from relaxed.errors import SeriesError
from relaxed.expressions import first_terms, powers
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient, ScalarPower, Sum
from relaxed.expressions.forms import SPARSE_FACTOR
from relaxed.expressions.node import SHARED, Lowering, Node, walk
from relaxed.expressions.sources import Polynomial
from relaxed.expressions.termwise import Derivative, Integral
from relaxed.streams.tasks import Task

SUBSTITUTED_NODES = 64
"""A definition of more nodes than this costs more to run again on g than a general composition does."""

LATEST_GIVEN = 64
"""An unknown's given terms are checked before its equation stands in for it, if none comes later than this."""

_ARITHMETIC = Polynomial, Sum, Product, Quotient, Unknown
_SUBSTITUTABLE = (*_ARITHMETIC, Power, ScalarPower, Function, Derivative, Integral)


def takes(f: Node, g: Node, context: Lowering) -> Task[bool]:
    """Whether running f's definition on g gives f(g), with the same errors, reading g no further."""
    assert g.group
    is_online = context.is_inside(g) or not g.group.pure
    if context.is_inside(f) or not powers.divides_by_indices(f.ring) or not (nodes := _nodes(f)):
        return False
    if not f.ring.is_exact and any(type(node) is Derivative for node in nodes):
        return False  # The chain rule divides by g', whose zeros would be poles of the rounding errors.
    with suppress(SeriesError):
        for node in nodes:
            if (yield from _blocks(node, is_online, context.is_inside(g))):
                return False
        if not is_online:
            yield from first_terms.leading(f.ring, (yield from SHARED.form(g)), "the inner series")
        return True
    return False


def takes_inverse(f: Node) -> Task[bool]:
    """Whether f's definition, run on its inverse, gives equations that hold just as far as its own do."""
    if not (nodes := _nodes(f)) or not (powers.divides_by_indices(f.ring) or all(map(_is_arithmetic, nodes))):
        return False
    with suppress(SeriesError):
        for node in nodes:
            if node.is_unknown:
                if not (yield from _is_settled(node)):
                    return False
            elif (yield from _blocks(node, type(node) is not Derivative, True)):
                return False
        return True
    return False


def _nodes(f: Node) -> list[Node]:
    """Those of f's definition; or none, if they are too many or one of them has no chain rule."""
    nodes = list(islice(walk(f), SUBSTITUTED_NODES + 1))
    fits = len(nodes) <= SUBSTITUTED_NODES and all(type(node) in _SUBSTITUTABLE for node in nodes)
    return nodes if fits else []


def _is_arithmetic(node: Node) -> bool:
    return type(node) in _ARITHMETIC or (type(node) is Power and type(node.data[0]) is int)


def _is_settled(unknown: Node) -> Task[bool]:
    """Whether it is a power series whose later terms follow from its equations alone."""
    form = yield from SHARED.form(unknown)
    last = max((int(exponent) for exponent, _ in unknown.data[1]), default=0)
    if (form.shift, form.ram, form.prec) != (0, 1, None) or last > LATEST_GIVEN:
        return False
    yield from form.stream.require(last + 1)
    return isinstance(form.stream, Solution) and form.stream.progress.engine is not None


def _blocks(node: Node, is_online: bool, is_inside: bool) -> Task[bool]:
    form = yield from SHARED.form(node)
    if form.ram > 1 or form.prec is not None:
        return True
    match node:
        case Polynomial():
            return len(node.data) > SPARSE_FACTOR or (is_online and form.shift < 0)
        case Unknown():
            # Rounding must not depend on whether f was read before, which is when an engine is found.
            if not (is_inside or node.ring.is_exact or (yield from _is_settled(node))):
                return True
            is_plain = form.shift == 0 and form.stream.delegate() is not None
            return is_inside or not is_plain or (is_online and not node.data[0])
        case Derivative():
            return is_online
        case Integral():
            # Past a pole, the constant of integration of f and that of f(g) differ.
            return bool(
                (yield from first_terms.split(node.ring, (yield from SHARED.form(node.args[0])), 0))[0]
            )
        case Function(data=("acos" | "acosh",)):
            # At the branch point 1 they take a root, as a fractional power does below.
            argument = yield from SHARED.form(node.args[0])
            return bool((yield from first_terms.coefficient(node.ring, argument, 0)) == node.ring.one)
        case Quotient() if is_online:
            operand = node.args[1]
        case Power(data=(exponent,)) if isinstance(exponent, Fraction) or (is_online and exponent < 0):
            # The root of a leading power of g may take another branch than f did.
            operand = node.args[0]
        case _:
            return False
    return (
        yield from first_terms.leading(node.ring, (yield from SHARED.form(operand)), "an operand")
    ).shift != 0
