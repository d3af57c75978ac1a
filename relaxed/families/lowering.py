"""Lowering the members of a family, so that they share whatever they have in common."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from relaxed.errors import SeriesError
from relaxed.expressions import calculus, forms
from relaxed.expressions.arithmetic import Function, Power, Product, Quotient, ScalarPower, Sum
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Lowering, Node, analyse
from relaxed.expressions.sources import Polynomial
from relaxed.expressions.termwise import Dilate
from relaxed.families import splits
from relaxed.families.splits import FEW_FACTORS, Split
from relaxed.streams.planning.planner import fill
from relaxed.streams.tasks import Task

_ARITHMETIC = (Polynomial, Sum, Product, Quotient, Power, Dilate)

_CHAINED_BITS = 64
"""A longer exponent is no step from an earlier one."""


class MemberLowering(Lowering):
    """Lowers members while the series that they belong to is being read.

    Nodes that are built alike are lowered once, so log(A), or the first factors of a product that each member
    writes out anew, cost once. An unknown starts at its first non-zero term, so that A^2 or (A - 1)^2 needs only
    earlier terms of A.
    """

    def __init__(self) -> None:
        self.below: Exponent = 0
        """The exponent being computed. An unknown is read below it only."""
        self.multiplier = splits.Multiplier()
        self._twins: dict[Any, Node] = {}
        """The first node that was built like a given node, or with a given key."""
        self._splits: dict[Node, Split] = {}
        self._observed: set[Node] = set()
        self._inverses: dict[tuple[Node, int], Split | None] = {}

    def form(self, node: Node) -> Task[Form]:
        yield from analyse(node)
        return (yield from self.split(node)).whole

    def split(self, node: Node) -> Task[Split]:
        node = self._twin(node)
        if node not in self._splits:
            self._splits[node] = yield self._lower(node)
        return self._splits[node]

    def _twin(self, root: Node) -> Node:
        twins, work = self._twins, [root]
        while root not in twins:
            node = work[-1]
            if node.is_unknown or not node.is_pure:
                twins[work.pop()] = node
            elif missing := [arg for arg in node.args if arg not in twins]:
                work += missing
            else:
                key = type(node), id(node.ring), node.data, *map(twins.__getitem__, node.args)
                work.pop()
                try:
                    twins[node] = twins.setdefault(key, node)
                except (TypeError, ValueError):  # The elements of a ring need not be hashable.
                    twins[node] = node
        return twins[root]

    def _lower(self, node: Node) -> Task[Split]:
        ring = node.ring
        if type(node) is Polynomial:
            return Split.of(ring, node.lower(ring))
        is_plain = type(node) in _ARITHMETIC and ring.is_exact and node.form is None
        if not is_plain:
            group = yield from analyse(node)
            if group.pure or not group.level or not node.is_pure or node.is_unknown:
                if not node.is_pure:
                    vars(node).setdefault("lowering", self)  # A nested family shares with this one.
                form = yield from SHARED.form(node)
                return (yield from self._read(node, form, self.below if node.is_unknown else None))
        if type(node) in _ARITHMETIC and (found := (yield from self._arithmetic(node))):
            return found
        yield from analyse(node)
        found = yield from self._read(node, (yield node.expand(self)), None)
        # A function that is analytic at c takes c + O(x^k) to its value + O(x^k).
        if type(node) in (Function, Power, ScalarPower) and found.has_constant:
            f = yield from self.split(node.args[0])
            if f.is_regular and not f.is_constant and node.data[0] not in ("acos", "acosh"):
                return Split(ring, found.c, None, found.whole, f.order)
        return found

    def _arithmetic(self, node: Node) -> Task[Split | None]:
        """None if it takes the node's own rule, which reads terms and keeps track of precision."""
        ring, args = node.ring, node.args
        if type(node) is Quotient:
            return (yield from self._quotient(*args))
        if type(node) is Power:
            return (yield from self._power(args[0], node.data[0]))
        operands = []
        for arg in args:
            operands.append((yield from self.split(arg)))
        if any(f.is_truncated for f in operands):
            return None
        if type(node) is Sum:
            return splits.combine(ring, zip(node.data, operands, strict=True))
        if type(node) is Dilate:
            return Split(ring, operands[0].c, calculus.dilate(ring, operands[0].rest, node.data[0]))
        return self.multiplier.multiply(*operands)

    def _power(self, base: Node, exponent: Exponent) -> Task[Split | None]:
        if not isinstance(exponent, int) or exponent.bit_length() > _CHAINED_BITS:
            return None
        if exponent < 0 and type(base) is Product:
            return (yield from self._inverse(base, -exponent))
        f = yield from self.split(base)
        if not f.is_regular or (not f.has_constant and f.order * exponent < self.below):
            f = yield from self._leading(base)
        return None if f.is_truncated else self.multiplier.power(f, exponent)

    def _quotient(self, top: Node, bottom: Node) -> Task[Split | None]:
        a = yield from self.split(top)
        if a.is_truncated:
            return None
        base = self._splits.get(self._twin(bottom.args[0])) if type(bottom) is Power else None
        is_shared = a.is_polynomial or _is_chain(bottom) or (base and (base.powers or base.inverse))
        if is_shared and (inverse := (yield from self._inverse(bottom, 1))):
            return self.multiplier.multiply(a, inverse)
        return splits.divide(a, (yield from self._divisor(bottom)))

    def _inverse(self, node: Node, exponent: int) -> Task[Split | None]:
        """node^-exponent. A product is divided by factor by factor, so that a longer one goes on from it."""
        node, exponent = _as_power(node, exponent)
        key = self._twin(node), exponent
        if key not in self._inverses:
            self._inverses[key] = yield self._invert(*key)
        return self._inverses[key]

    def _invert(self, node: Node, exponent: int) -> Task[Split | None]:
        multiplier = self.multiplier
        if type(node) is not Product:
            f = yield from self._divisor(node)
            return None if f.is_truncated else multiplier.power(f, -exponent)
        if exponent > FEW_FACTORS:
            inverse = yield from self._inverse(node, 1)
            return inverse and multiplier.power(inverse, exponent)
        earlier, last = sorted(node.args, key=lambda arg: not _is_chain(arg))
        if (result := (yield from self._inverse(earlier, exponent))) is None:
            return None
        last, exponent = _as_power(last, exponent)
        if type(last) is not Product:
            f = yield from self._divisor(last)
            if exponent == 1 or (f.is_polynomial and exponent <= FEW_FACTORS):
                for _ in range(exponent):
                    result = result and splits.divide(result, f)
                return result
        inverse = yield from self._inverse(last, exponent)
        return inverse and multiplier.multiply(result, inverse)

    def _divisor(self, node: Node) -> Task[Split]:
        f = yield from self.split(node)
        return f if f.is_regular else (yield from self._leading(node))

    def _leading(self, node: Node) -> Task[Split]:
        """A node from its first non-zero term on, as far as that can be read."""
        node = self._twin(node)
        f = yield from self.split(node)
        if node not in self._observed and not f.is_polynomial:
            self._splits[node] = yield from self._read(node, f.whole, self.below)
            self._observed.add(node)
        return self._splits[node]

    def _read(self, node: Node, form: Form, bound: Exponent | None) -> Task[Split]:
        """Skip the zeros below x^bound, or by default up to the constant term, and take that term apart.

        A user's function is not called for this, unless the node holds an unknown.
        """
        ring, found = node.ring, Split.of(node.ring, form)
        group = yield from analyse(node)
        if found.is_polynomial or not (group.pure or group.level):
            return found
        bound = min(self.below, forms.exponent(1, form.ram)) if bound is None else bound
        limit, zeros, terms = form.count(forms.least(bound, form.prec) or 0), 0, form.stream.terms
        with suppress(SeriesError):
            while zeros < limit:
                yield from fill(form.stream, zeros + 1)
                if not ring.is_zero(terms[zeros]):
                    break
                zeros += 1
        whole = forms.rebase(ring, form, form.shift + zeros)
        if whole.shift or form.prec is not None or zeros >= min(limit, len(terms)):
            return Split(ring, ring.zero, whole)
        return Split(ring, terms[zeros], None, whole, forms.exponent(1, form.ram))


def _as_power(node: Node, exponent: int) -> tuple[Node, int]:
    while type(node) is Power and isinstance(node.data[0], int) and 0 < node.data[0] < 1 << _CHAINED_BITS:
        node, exponent = node.args[0], exponent * node.data[0]
    return node, exponent


def _is_chain(node: Node) -> bool:
    return type(_as_power(node, 1)[0]) is Product
