"""A user's family of series, one for each k: calling it, placing its members on a grid, and reading them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import ceil, gcd
from typing import Any

from relaxed.errors import DomainError, IllFoundedError, PrecisionError
from relaxed.expressions import arithmetic, forms, sources
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import SHARED, Lowering, Node, analyse
from relaxed.power_series.operands import shared_name
from relaxed.power_series.tracing import carried, meet, meet_scalar
from relaxed.power_series.type import Series
from relaxed.rings import Element, Ring, is_scalar
from relaxed.streams.evaluator import fill
from relaxed.streams.leaves import Sparse
from relaxed.streams.online_product import OnlineProduct
from relaxed.streams.steps import Dilation, Linear, Product
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

_STRIDE_DEPTH = 4
"""How deep into a member the search for a common stride of its terms goes."""


class HiddenTermError(IllFoundedError):
    """A member needs the very term of an unknown that is being computed."""


class Family:
    """A function of k, called once for each k. `label` names it in an error, as in "term"."""

    def __init__(self, function: Callable[[int], Any], label: str) -> None:
        if not callable(function) or isinstance(function, Series):
            raise TypeError(
                f"`{label}` is a function of k, such as lambda k: {'k * k' if label == 'order' else 'x**k'}"
            )
        self.function, self.label = function, label
        self.values: dict[int, Any] = {}

    def __call__(self, k: int) -> Any:
        if k not in self.values:
            self.values[k] = self.function(k)
        return self.values[k]

    def __getstate__(self) -> dict[str, Any]:
        """The members may lead back to the series that is being pickled, and can be made again."""
        return {**vars(self), "values": {}}

    def node(self, k: int, ring: Ring, name: str | None) -> Node:
        """Member k over a ring."""
        value = self(k)
        try:
            needed = ring_of([value], ring)
        except TypeError as error:
            raise TypeError(f"{self.label}({k}): {error}") from None
        if needed != ring:
            raise TypeError(
                f"{self.label}({k}) is over {needed}, but the first ones are over {ring}; pass ring="
            )
        if not isinstance(value, Series):
            return sources.constant(ring, ring(value))
        shared_name(name, value._name)
        return carried(value._node, ring)


def ring_of(values: Sequence[Any], ring: Ring) -> Ring:
    """Where a ring meets some series and scalars."""
    for value in sorted(values, key=is_scalar):
        ring = meet(ring, value.ring) if isinstance(value, Series) else meet_scalar(ring, value)
    return ring


class MemberLowering(Lowering):
    """Lowers members while the series that they belong to is being read.

    An unknown, or a factor that holds one, starts at its first non-zero term, so that A^2 or (A - 1)^2 needs
    only earlier terms of A.
    """

    def __init__(self) -> None:
        self.forms: dict[Node, Form] = {}
        self.below: Exponent = 0
        """The exponent being computed. An unknown is read below it only."""

    def form(self, node: Node) -> Task[Form]:
        if node not in self.forms:
            group = yield from analyse(node)
            if group.pure or not group.level or not node.is_pure:
                return (yield from SHARED.form(node))
            if node.is_unknown:
                self.forms[node] = yield from self._trimmed(node.ring, (yield from SHARED.form(node)))
                return self.forms[node]
            for arg in node.args if isinstance(node, arithmetic.Power | arithmetic.Product) else ():
                form = yield self.form(arg)
                if arg in self.forms:
                    self.forms[arg] = yield from self._trimmed(arg.ring, form)
            self.forms[node] = yield node.expand(self)
        return self.forms[node]

    def member(self, label: str, node: Node, position: int, ram: int) -> Task[Member]:
        """A member that comes in at a position."""
        self.below = forms.exponent(position, ram)
        return Member(label, node, (yield from self.form(node)), ram)

    def _trimmed(self, ring: Ring, form: Form) -> Task[Form]:
        limit = form.count(self.below if form.prec is None else min(self.below, form.prec))
        zeros = 0
        with suppress(IllFoundedError):
            while zeros < limit:
                yield from fill(form.stream, zeros + 1)
                if not ring.is_zero(form.stream.terms[zeros]):
                    break
                zeros += 1
        return forms.rebase(ring, form, form.shift + zeros)


class Member:
    """One series of a family, read by position: the term at position n has the exponent n / ram."""

    def __init__(self, label: str, node: Node, form: Form, ram: int) -> None:
        self.label, self.ring, self.ram = label, node.ring, ram
        self.is_pure = bool(node.group and node.group.pure)
        self.form = form
        self.start = -(-form.shift * ram // form.ram)
        """The first position that may hold a term."""
        self.checked = 0
        """How many terms of the stream have been seen to lie on the grid."""

    def vanishes_below(self, bound: Exponent, promise: str) -> Task[None]:
        """Check that no term lies below x^bound; `promise` says in an error why none may."""
        form = self.form
        self._check_precision(bound, inclusive=False)
        count = form.count(bound)
        if not isinstance(form.stream, Sparse):
            yield from self._fill(count)
        index = yield from forms.first_nonzero(self.ring, form, count)
        if index is not None and index < count:
            exponent = forms.exponent(index + form.shift, form.ram)
            raise DomainError(f"{self.label} has a term of exponent {exponent}, but {promise}", exponent)
        self.start = max(self.start, ceil(bound * self.ram))

    def _fill(self, length: int) -> Task[None]:
        try:
            yield from fill(self.form.stream, length)
        except IllFoundedError as error:
            if type(error) is not IllFoundedError:
                raise
            raise HiddenTermError(
                f"{error}: {self.label} reads it from inside an infinite sum, product or fraction, where no solver "
                "looks; write the members up to that one outside, and start after it",
                error.index,
            ) from None

    def _check_precision(self, exponent: Exponent, inclusive: bool = True) -> None:
        prec = self.form.prec
        if prec is not None and (exponent > prec or (inclusive and exponent == prec)):
            raise PrecisionError(
                f"{self.label} is known below exponent {prec} only; give more of its terms", prec
            )

    def stride(self) -> int:
        """A number that divides the distance of every term from `origin`."""
        form = self.form
        if form.prec is not None or self.ram % form.ram:
            return 1
        return (_stride(form.stream, _STRIDE_DEPTH) or 1) * self.ram // form.ram

    @property
    def origin(self) -> int:
        return self.form.shift * self.ram // self.form.ram

    def read(self, n: int, goal: int) -> Task[Element]:
        """The term at position n. If no user's code would notice, terms are computed up to position `goal`."""
        form, stream = self.form, self.form.stream
        if form.prec is not None:
            self._check_precision(forms.exponent(n, self.ram))
        position, off_grid = divmod(n * form.ram, self.ram)
        index = position - form.shift
        if index >= len(stream.terms):
            if self.is_pure and form.prec is None:
                with suppress(Exception):
                    yield from fill(stream, max(goal * form.ram // self.ram - form.shift, index + index // 4))
            yield from self._fill(index + 1)
        if self.ram % form.ram:
            self._check_grid(index)
        return self.ring.zero if off_grid or index < 0 else stream.terms[index]

    def _check_grid(self, stop: int) -> None:
        form = self.form
        for index in range(self.checked, stop + 1):
            if (index + form.shift) * self.ram % form.ram and not self.ring.is_zero(form.stream.terms[index]):
                exponent = forms.exponent(index + form.shift, form.ram)
                raise DomainError(
                    f"{self.label} has a term of exponent {exponent}, off the grid of the first ones; "
                    f"substitute x**{exponent.denominator} for x",
                    exponent,
                )
            self.checked = index + 1

    def support(self) -> list[tuple[int, Element]] | None:
        """The positions and terms of a short polynomial on the grid."""
        form, stream = self.form, self.form.stream
        if form.prec is not None or self.ram % form.ram or not isinstance(stream, Sparse):
            return None
        if len(stream.support) > forms.SPARSE_FACTOR:
            return None
        return sorted(((index + form.shift) * self.ram // form.ram, c) for index, c in stream.support.items())


class Multiplier:
    """The online product of a member, from position `start` on, with a growing list."""

    def __init__(self, member: Member, start: int, row: list[Element]) -> None:
        self.member, self.start, self.row = member, start, row
        support = member.support()
        self.support = None if support is None else [(n - start, c) for n, c in support if n >= start]
        self.is_lazy = support is None
        self.terms: list[Element] = []
        self.product = OnlineProduct(member.ring, self.terms, row)

    def prepare(self, index: int, goal: int) -> Task[None]:
        """Read the member as far as `term(index)` needs, if it `is_lazy`."""
        while len(self.terms) <= index:
            self.terms.append((yield from self.member.read(self.start + len(self.terms), goal)))

    def term(self, index: int) -> Element:
        """The term at position start + index of member * row."""
        ring = self.member.ring
        if self.support is None:
            return self.product.term(index) if index >= 0 else ring.zero
        total = ring.zero
        for offset, c in self.support:
            if offset <= index:
                total = ring.add(total, ring.mul(c, self.row[index - offset]))
        return total


def _stride(stream: Stream, depth: int) -> int:
    """A number that divides the index of every non-zero term, by the way that the stream is built."""
    if isinstance(stream, Sparse):
        return gcd(*stream.support)
    if isinstance(stream, Dilation):
        return stream.factor
    if depth and (type(stream) is Product or (type(stream) is Linear and not stream.first)):
        # A cycle of streams runs out of depth, and so gives 1.
        return gcd(*(gcd(edge.offset, _stride(edge.source, depth - 1)) for edge in stream.edges))
    return 1
