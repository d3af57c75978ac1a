"""A stem: the solutions that start with given terms. It is what a node of the tree knows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from math import inf, lcm
from typing import NamedTuple

from relaxed.expressions import rational, reading, termwise
from relaxed.expressions.forms import Exponent
from relaxed.newton_puiseux import fields
from relaxed.newton_puiseux.differential import Coefficients, Point
from relaxed.newton_puiseux.equation import Corner, Equation, multiplier, shifted
from relaxed.newton_puiseux.expansions import Bound, Expansion, common_step
from relaxed.newton_puiseux.recursion import along, dilated, recursive_solution, times_power
from relaxed.power_series.type import Series
from relaxed.rings import (
    Element,
    Ring,
    adjoin_parameters,
    adjoin_root,
    factor,
    generators,
    parameters,
    specializations,
    substitute,
)
from relaxed.rings.generated.extensions import storeys

FIRST_REACH = 8
"""How many powers of x of a lazy coefficient are read at first."""

Image = Callable[[Element], Element]


class Problem(NamedTuple):
    """An equation in the local variable, and how hard to work on it."""

    source: Coefficients
    ground: Ring
    point: Point
    budget: int
    is_square_free: bool = False


class Tail(NamedTuple):
    """The rest of a solution, whose exponents are start, start + step, ..."""

    series: Series
    start: Exponent
    step: Exponent


@dataclass
class Shift:
    """An equation with some terms to be added to y. The work is put off until it is needed."""

    original: Equation
    terms: Expansion

    @classmethod
    def of(cls, problem: Problem, terms: Expansion, reach: int) -> Shift:
        return cls(Equation.of(problem.ground, problem.source, reach, problem.point.variable), terms)

    @cached_property
    def equation(self) -> Equation:
        return self.original.shifted(self.terms)


@dataclass(frozen=True)
class Stem:
    """The solutions start + y of a problem in which y has only exponents above `floor`.

    It stands for every value of its free `constants` at which no condition vanishes, and all that it holds
    is defined at those values.
    """

    problem: Problem
    start: Expansion
    shift: Shift
    floor: Bound = -inf
    constants: tuple[str, ...] = ()
    conditions: tuple[Element, ...] = ()
    resonance: tuple[Element, ...] = ()
    """A polynomial in m that depends on parameters, and is taken to have no rational root that matters."""
    retired: tuple[str, ...] = ()
    """The names of constants that have been given values."""
    spent: int = 0
    reach: int = FIRST_REACH
    is_linear: bool = False
    """Whether an ancestor has already reached the corner of height 1."""
    end_is_listed: bool = False
    """Whether the solution y = 0 is already reported, for all values of the constants."""

    @classmethod
    def root(cls, problem: Problem) -> Stem:
        start = Expansion(problem.ground, {})
        return cls(problem, start, Shift.of(problem, start, FIRST_REACH))

    @property
    def equation(self) -> Equation:
        """The equation for y."""
        return self.shift.equation

    @property
    def field(self) -> Ring:
        return self.start.field

    @property
    def ramification(self) -> int:
        return lcm(*(e.denominator for e in self.start.terms))

    def name(self, letter: str) -> str:
        """A name for a new constant or root."""
        return fields.fresh_name(letter, [*generators(self.field), *self.retired])

    def reread(self, problem: Problem, reach: int) -> Stem:
        """The same terms, for another problem or with more terms of the lazy coefficients."""
        return replace(self, problem=problem, shift=Shift.of(problem, self.start, reach), reach=reach)

    def assuming(self, conditions: Iterable[Element]) -> Stem:
        added = dict.fromkeys(map(self.field, (*self.conditions, *conditions)))
        names = parameters(self.field)
        return replace(self, conditions=tuple(c for c in added if fields.involves(self.field, c, names)))

    def tidied(self) -> Stem:
        """With no condition that is 0, and each that holds no root in irreducible factors."""
        conditions = []
        for c in filter(None, self.conditions):
            conditions += fields.zeros(self.field, [c]) if fields.is_in_foot(self.field, c) else [c]
        return replace(self, conditions=()).assuming(conditions)

    def extended(self, terms: Expansion) -> Stem:
        """With more terms, perhaps over a larger field."""
        field = terms.field
        start = self.start.map(field, field) + terms
        shift = Shift(self.equation, terms)
        if field is not self.field:
            # Moving a shifted equation to another field costs more than shifting a shorter one again.
            shift = min(shift, Shift.of(self.problem, start, self.reach), key=lambda s: s.original.size)
        return replace(
            self,
            start=start,
            shift=shift,
            floor=max(terms.terms),
            conditions=tuple(map(field, self.conditions)),
            resonance=tuple(map(field, self.resonance)),
            end_is_listed=False,
        )

    def with_root(self, exponent: Exponent, polynomial: Sequence[Element]) -> Stem:
        """With a term whose coefficient is a root of a monic irreducible polynomial."""
        field, root = adjoin_root(self.field, polynomial, self.name("a"))
        return self.extended(Expansion(field, {exponent: root}))

    def with_constant(self, exponent: Exponent, nonzero: bool, name: str | None = None) -> Stem:
        """With a term whose coefficient is a new free constant."""
        name = name or self.name("C")
        field = adjoin_parameters(self.field, [name])
        constant = generators(field)[name]
        stem = replace(
            self.extended(Expansion(field, {exponent: constant})), constants=(*self.constants, name)
        )
        return stem.assuming([constant] if nonzero else [])

    def mapped(self, field: Ring, image: Image, names: Iterable[str], problem: Problem) -> Stem:
        """With values for some parameters, and the problem that they make. A condition that fails becomes 0."""
        given, start = tuple(names), self.start.map(field, image)
        return replace(
            self,
            problem=problem,
            start=start,
            shift=Shift.of(problem, start, self.reach),
            constants=tuple(name for name in self.constants if name not in given),
            conditions=tuple(map(image, self.conditions)),
            resonance=(),
            retired=self.retired + given,
        )

    def tail(self, corner: Corner) -> Tail:
        """The solution y that a corner of height 1 determines, as far as its indicial polynomial has no root.

        With y = x^start v(x^step), for `start` the inclination below the corner, the equation divided by
        x^(abscissa + start) is recursive in v. The step is as large as the exponents allow.
        """
        field, start, equation = self.field, corner.high, self.equation
        offsets = {monomial: (sum(monomial) - 1) * start - corner.abscissa for monomial in equation.terms}
        if equation.is_exact:
            step = common_step(e + offsets[m] for m, c in equation.terms.items() for e in c.terms) or 1
            coefficients = {m: c.moved(offsets[m], step).series() for m, c in equation.terms.items()}
        else:
            source = {m: c.change_ring(field) for m, c in self.problem.source.items()}
            grids = [reading.form_of(c._node).ram for c in source.values()]
            step = Fraction(1, lcm(self.ramification, start.denominator, *grids))
            lazy = shifted(
                source, [v.series() if v else None for v in self.start.euler_derivatives(equation.order)]
            )
            coefficients = {m: dilated(times_power(lazy[m], offsets[m]), 1 / step) for m in offsets}
        operators = [
            along(field, multiplier((0,) * k + (1,)), start, step) for k in range(equation.order + 1)
        ]
        lead = along(field, equation.indicial(corner.abscissa, 1), start, step)
        solution = recursive_solution(field, coefficients, operators, lead)
        return Tail(times_power(dilated(solution, step), start), start, step)

    def cases(self, equations: Sequence[Element]) -> Iterator[tuple[Stem, dict[str, Element]]]:
        """Stems for all the values of the constants at which some elements vanish, each with its values.

        An irreducible equation is solved for one constant, which becomes algebraic over the others. The
        denominators that this brings in are assumed non-zero, and their own zeros are further cases.
        """
        equations = [equation for equation in equations if equation]
        if not equations:
            yield self, {}
            return
        stem = self
        for prime in fields.zeros(self.field, equations[:1]):
            doubts: list[Element] = []
            for field, images, name in stem._solutions(prime):
                image = partial(substitute, target=field, images=images)
                try:
                    special = stem.mapped(field, image, [name], stem.problem)
                    rest = [image(e) for e in equations]
                except ZeroDivisionError:  # Only where a condition fails.
                    continue
                if all(special.conditions) and not rest[0]:
                    written = [*images.values(), *(field(c) for s in storeys(field) for c in s.polynomial)]
                    doubts += (denominators := fields.poles(field, written))
                    for case, values in special.tidied().assuming(denominators).cases(rest):
                        yield case, {name: images[name]} | values
            for doubt in dict.fromkeys(doubts):
                yield from stem.cases([self.field(doubt), self.field(prime), *equations])
                stem = stem.assuming([doubt])
            stem = self.assuming([*(c for c in stem.conditions if c not in doubts), prime])

    def _solutions(self, prime: Element) -> Iterator[tuple[Ring, dict[str, Element], str]]:
        """Each way to make an irreducible polynomial vanish by a value for one constant, and its name."""
        ways = [(prime.numerator.coefficients(name), name) for name in reversed(self.constants)]
        if not (ways := [way for way in ways if len(way[0]) > 1]) or prime in self.conditions:
            return
        polynomial, name = min(ways, key=lambda way: len(way[0]))
        ground = self.problem.ground
        base = adjoin_parameters(ground, [other for other in self.constants if other != name])
        for piece, _ in factor(base, [base(prime.ring(c)) for c in polynomial]):
            _, root = adjoin_root(base, piece, self.name("a"))
            try:
                found = specializations(self.field, {name: root if len(piece) > 2 else self.field(root)})
            except ZeroDivisionError:  # Only where a condition fails.
                continue
            for field, images in found:
                if all(images[known] == generators(field).get(known) for known in generators(ground)):
                    yield field, images, name


def mapped_source(source: Coefficients, field: Ring, image: Image) -> Coefficients:
    """The coefficients under a map into another field, without those that become zero."""
    result = {}
    for monomial, c in source.items():
        if (terms := rational.as_polynomial(c._node)) is None:
            result[monomial] = Series(termwise.Map(field, (c._node,), (image,)))
        elif polynomial := Expansion(c.ring, terms).map(field, image):
            result[monomial] = polynomial.series()
    return result
