"""Series and lists of coefficients as mathematics."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import comb, floor
from typing import Any, NamedTuple, SupportsIndex, overload

from relaxed.errors import NotInvertibleError, SeriesError
from relaxed.expressions import forms, reading
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.power_series.notation import LATEX, PLAIN, Notation, following
from relaxed.rings import Element, Ring
from relaxed.rings.generated.operators import variables
from relaxed.streams.leaves import Sparse

WINDOW = 8
"""How many powers of x a series shows."""

FINE_WINDOW = 64
"""And how many fractional exponents, or monomials in several variables, at the most."""

FINEST_GRID = 1024
"""Up to this denominator of the exponents, terms that lie whole powers of x apart get the full window."""


class Coefficients(list[Element]):
    """A list that prints its items as the ring does."""

    __slots__ = ("_ring",)

    def __init__(self, terms: Iterable[Element] = (), ring: Ring | None = None) -> None:
        super().__init__(terms)
        self._ring = ring

    @overload
    def __getitem__(self, key: SupportsIndex) -> Element: ...
    @overload
    def __getitem__(self, key: slice) -> Coefficients: ...
    def __getitem__(self, key: Any) -> Any:
        found = super().__getitem__(key)
        return Coefficients(found, self._ring) if isinstance(key, slice) else found

    def __repr__(self) -> str:
        return f"[{', '.join(map(self._format, self))}]"

    def _format(self, item: Any) -> str:
        if isinstance(item, tuple):
            return f"({item[0]}, {self._format(item[1])})"
        if self._ring is not None and type(item) is type(self._ring.zero):
            return self._ring.format(item)
        return str(item)


class Window(NamedTuple):
    """The terms that a series shows, the order of what it leaves out, and why if that term fails."""

    terms: list[tuple[Exponent, Element]]
    rest: Exponent | None
    failure: SeriesError | None = None


def window(node: Node) -> Window:
    form = reading.form_of(node)
    if isinstance(form.stream, Sparse):
        terms = reading.terms(
            node, form.order + max(form.stream.support, default=0) + 1 if form.prec is None else form.prec
        )
        return Window(terms[:WINDOW], form.prec if len(terms) <= WINDOW else terms[WINDOW][0])
    order = form.order
    if order < 0 and (first := reading.first_exponent(node, min(form.count(0), FINE_WINDOW))) is not None:
        order = first
    elif -FINE_WINDOW <= form.shift < 0:
        order = 0
    bound = WINDOW if 0 <= order < WINDOW else floor(order) + WINDOW
    if count := len(variables(node.ring)):
        while bound > 3 and comb(bound - 1 + count, count) > FINE_WINDOW:
            bound -= 1
    if form.ram * WINDOW <= FINE_WINDOW:
        return _below(node, bound)
    fine = _below(node, min(bound, order + forms.exponent(FINE_WINDOW, form.ram)))
    if fine.terms and _is_spaced(fine.terms) and form.ram <= FINEST_GRID:
        wide = _below(node, fine.terms[0][0] + WINDOW)
        return wide if _is_spaced(wide.terms) else fine
    return fine


def _is_spaced(terms: Sequence[tuple[Exponent, Element]]) -> bool:
    """Whether the exponents differ by integers."""
    return all((e - terms[0][0]).denominator == 1 for e, _ in terms)


def _below(node: Node, bound: Exponent) -> Window:
    form = reading.form_of(node)
    bound = forms.exponent(bound if form.prec is None else min(bound, form.prec))
    for index in range(form.count(bound)):
        exponent = forms.exponent(form.shift + index, form.ram)
        try:
            reading.coefficient(node, exponent)
        except SeriesError as error:
            if index == 0:
                raise
            # In characteristic p, exp and its kin end where they would divide by p, and that is no fault.
            p = node.ring.characteristic
            is_end = isinstance(error, NotInvertibleError) and p and exponent % p == 0
            return Window(reading.terms(node, exponent), exponent, None if is_end else error)
    return Window(reading.terms(node, bound), bound)


def text(node: Node, name: str) -> str:
    try:
        terms, rest, failure = window(node)
    except SeriesError as error:
        return f"<series over {node.ring}: {type(error).__name__}: {error}>"
    note = f" <term {rest} fails: {type(failure).__name__}: {failure}>" if failure else ""
    return _shown(node, name, terms, rest, PLAIN) + note


def _shown(
    node: Node,
    name: str,
    terms: Sequence[tuple[Exponent, Element]],
    rest: Exponent | None,
    notation: Notation,
) -> str:
    """Terms whose exponents all share a fine fractional part, as those of eta do, have it taken out."""
    if terms and rest is not None and terms[0][0].denominator * WINDOW > FINE_WINDOW and _is_spaced(terms):
        first = terms[0][0]
        shifted = [(forms.exponent(e - first), c) for e, c in terms]
        total = written(node.ring, name, shifted, forms.exponent(rest - first), notation)
        return notation.times(notation.power(name, first), total)
    return written(node.ring, name, terms, rest, notation)


def written(
    ring: Ring,
    name: str,
    terms: Iterable[tuple[Exponent, Element]],
    rest: Exponent | None,
    notation: Notation = PLAIN,
) -> str:
    """The sum of some terms, and of O(x^rest)."""
    names = variables(ring)
    pieces = [notation.term(ring.format(c), "" if names else notation.power(name, e)) for e, c in terms]
    if rest is not None:
        pieces.append(notation.total_order(names, rest) if names else notation.order(name, rest))
    return "".join(following(piece) if i else piece for i, piece in enumerate(pieces)) or "0"


def latex(node: Node, name: str) -> str | None:
    """For a notebook, which falls back on the plain text, and so on the error, if this is None."""
    try:
        terms, rest, failure = window(node)
    except SeriesError:
        return None
    return None if failure else f"${_shown(node, name, terms, rest, LATEX)}$"
