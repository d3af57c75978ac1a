"""How the elements of a ring are laid out as scalars, so that its series can run on lanes of words.

A ring has a layout if it is ZZ or QQ, or is built on those or on the integers modulo a word by polynomial rings
and algebraic extensions. An element is then a vector of polynomials over that ground ring. A variable of these
polynomials is a mark, which the kernel evaluates at points. The other generators have finitely many monomials,
the basis, and a series over the ring is one stream for each of them, side by side.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import compress, product
from math import comb, prod
from operator import add
from typing import Any, TypeAlias

from relaxed.kernel.lifting import MARKS, Monomial
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.extensions import Extension
from relaxed.rings.generated.polynomials import PolynomialRing
from relaxed.rings.rationals import QQ, ZZ

MAX_RANK = 128
"""The most streams side by side. A product takes up to the square of this many."""

Piece: TypeAlias = tuple[int, Monomial, Any]
"""A position in the basis, a monomial in the marks, and their scalar, which is not zero."""

Block: TypeAlias = tuple[int, Sequence[range], Sequence[Element]]
"""A position in the basis, a box of exponents of the marks, and its scalars in lexicographic order."""


class Layout:
    """The lanes of one ring, and the way back.

    Modulo a word there are no sizes to bound, so the lowest generator is a mark too if it has a `relation`.
    If `is_graded`, the total degree stands for the first mark, so that a homogeneous term has fewer slots.
    """

    def __init__(self, ring: Ring, is_graded: bool = False, has_relation: bool = True) -> None:
        self.ring, self.is_graded = ring, is_graded
        self.layers = _layers(ring)
        self.ground: Ring = self.layers[-1].base if self.layers else ring
        self.modulus = self.ground.characteristic
        self.relation = _relation(self.layers[-1]) if self.modulus and has_relation else None
        """The lower coefficients of the power of the last mark that is their sum."""
        self.finite = [layer for layer in self.layers[: -1 if self.relation else None] if _is_finite(layer)]
        self.rank = prod(map(_rank, self.finite))
        places = [(name, layer) for layer in self.layers for name in layer.names]
        self._is_mark = [not any(layer is other for other in self.finite) for _, layer in places]
        self.marks: dict[str, Any] = dict(compress(places, self._is_mark))
        """Each by its name, with the ring that brings it in."""
        self.free_marks = set(list(self.marks)[: -1 if self.relation else None])
        self.laurent_marks = {name for name in self.free_marks if self.marks[name].laurent}
        self.width = max(len(self.marks), bool(self.modulus))
        """The length of a monomial. The kernel works modulo a word only on polynomials."""
        self.one: Monomial = (0,) * self.width

    @cached_property
    def basis(self) -> list[Monomial]:
        return [sum(parts, ()) for parts in product(*map(_monomials, self.finite))]

    @cached_property
    def _positions(self) -> dict[Monomial, int]:
        return {exponents: i for i, exponents in enumerate(self.basis)}

    @cached_property
    def units(self) -> list[Element]:
        """The basis as elements. The first is 1."""
        return [self.join([(i, [range(1)] * self.width, [self.ground.one])]) for i in range(self.rank)]

    @cached_property
    def products(self) -> list[tuple[list[tuple[int, int]], list[Piece]]]:
        """Each product of two units that is not zero, with the pairs of positions that give it."""
        pairs = defaultdict(list)
        for (i, a), (j, b) in product(enumerate(self.basis), repeat=2):
            pairs[tuple(map(add, a, b))].append((i, j))
        units = self.units
        found = [
            (same, self.split(self.ring.mul(units[same[0][0]], units[same[0][1]]))) for same in pairs.values()
        ]
        return [(same, pieces) for same, pieces in found if pieces]

    def split(self, a: Element) -> list[Piece]:
        if not self.layers:
            return [(0, (), self.scalar(a))] if a else []
        return [(*self._place(exponents), self.scalar(c)) for exponents, c in _flattened(self.layers, a)]

    def scalar(self, c: Element) -> Any:
        """An element of the ground as an `int` if it is one, and a residue as the one nearest to zero."""
        if self.modulus:
            return c - self.modulus if 2 * c > self.modulus else c
        return c if c.denominator > 1 else int(c.numerator)

    def _place(self, exponents: Monomial) -> tuple[int, Monomial]:
        if not self.finite:
            return 0, (sum(exponents), *exponents[1:]) if self.is_graded else exponents
        position = self._positions[
            tuple(e for e, is_mark in zip(exponents, self._is_mark, strict=True) if not is_mark)
        ]
        return position, tuple(compress(exponents, self._is_mark)) or self.one

    def join(self, blocks: Iterable[Block]) -> Element:
        """The element with these scalars, which lie in the ground ring."""
        monomials: list[Monomial] = []
        scalars: list[Element] = []
        for position, box, block in blocks:
            marks, fixed = iter(box), iter(self.basis[position])
            axes = [next(marks) if is_mark else (next(fixed),) for is_mark in self._is_mark]
            monomials += compress(product(*axes), block)
            scalars += filter(None, block)
        if self.is_graded:
            monomials = [(2 * m[0] - sum(m), *m[1:]) for m in monomials]
        return _nested(self.layers, monomials, scalars) if scalars else self.ring.zero


def layout_of(ring: Ring, is_graded: bool = False, has_relation: bool = True) -> Layout | None:
    """The layout of a ring, if it has one."""
    layers = _layers(ring)
    ground = layers[-1].base if layers else ring
    has_lanes = ground is ZZ or ground is QQ or (layers and ground.word_modulus)
    return _cached(ring, is_graded, has_relation) if has_lanes else None


@lru_cache(maxsize=64)
def _cached(ring: Ring, is_graded: bool, has_relation: bool) -> Layout | None:
    layout = Layout(ring, is_graded, has_relation)
    return layout if layout.rank <= MAX_RANK and layout.width <= MARKS else None


def _layers(ring: Ring) -> list[Any]:
    """The storeys of a tower, highest first."""
    return [ring, *_layers(ring.base)] if isinstance(ring, PolynomialRing | Extension) else []


def _is_finite(layer: Any) -> bool:
    return isinstance(layer, Extension) or layer.prec is not None


def _rank(layer: Any) -> int:
    return (
        layer.degree
        if isinstance(layer, Extension)
        else comb(layer.prec - 1 + len(layer.names), len(layer.names))
    )


def _monomials(layer: Any) -> list[Monomial]:
    bound = layer.degree if isinstance(layer, Extension) else layer.prec
    found: list[Monomial] = [()]
    for _ in layer.names:
        found = [(*exponents, e) for exponents in found for e in range(bound - sum(exponents))]
    return found


def _relation(layer: Any) -> list[int] | None:
    if isinstance(layer, Extension):
        return [layer.base.neg(c) for c in layer.polynomial[:-1]]
    return [0] * layer.prec if _is_finite(layer) and len(layer.names) == 1 and layer.prec < 1 << 20 else None


def _flattened(layers: Sequence[Any], a: Element) -> Iterator[tuple[Monomial, Element]]:
    for exponents, c in layers[0]._export(a).items():
        if len(layers) == 1:
            yield exponents, c
        else:
            yield from ((exponents + lower, scalar) for lower, scalar in _flattened(layers[1:], c))


def _nested(layers: Sequence[Any], monomials: list[Monomial], scalars: list[Element]) -> Element:
    if not layers:
        return scalars[0]
    if len(layers) == 1:
        return _imported(layers[0], monomials, scalars)
    count = len(layers[0].names)
    groups: dict[Monomial, tuple[list[Monomial], list[Element]]] = defaultdict(lambda: ([], []))
    for exponents, c in zip(monomials, scalars, strict=True):
        lower, own = groups[exponents[:count]]
        lower.append(exponents[count:])
        own.append(c)
    return _imported(layers[0], groups, [_nested(layers[1:], *group) for group in groups.values()])


def _imported(layer: Any, monomials: Iterable[Monomial], scalars: Sequence[Element]) -> Element:
    if isinstance(layer, PolynomialRing):
        return layer._from_columns(monomials, scalars)
    return layer._import(dict(zip(monomials, scalars, strict=True)))
