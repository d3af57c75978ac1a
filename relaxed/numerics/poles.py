"""The poles of a rational function, and the growth of its terms that they give."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from relaxed.errors import UndecidedError
from relaxed.expressions import rational
from relaxed.numerics.laws import Law
from relaxed.numerics.samples import Number, floated, plain, value_of, working
from relaxed.numerics.search import shown
from relaxed.rings import CC, QQ, dense, factor

MAX_DEGREE = 1 << 10
"""A rational function with a longer denominator is treated like any other series."""

NEARLY_ONE = 1 - 2.0**-32
"""It leaves room for the rounding in a sum of 64 bits."""


class Pole(NamedTuple):
    place: Number
    order: int


class RationalFunction:
    """x^shift times a quotient of two polynomials over QQ, in lowest terms."""

    def __init__(self, ratio: rational.Ratio) -> None:
        self.shift = int(min(ratio.numerator))
        self.top, self.bottom = ([QQ(c) for c in rational.dense(QQ, part)] for part in ratio)
        self.factors = []
        for piece, multiplicity in factor(QQ, self.bottom):
            left = multiplicity
            while left and not any((division := dense.divide(QQ, self.top, piece))[1]):
                self.top, self.bottom, left = division[0], dense.divide(QQ, self.bottom, piece)[0], left - 1
            self.factors += [(piece, left)] * bool(left)

    @classmethod
    def of(cls, ratio: rational.Ratio | None) -> RationalFunction | None:
        """None for a polynomial, and for a function that is too large or has roots of x."""
        if not ratio or not ratio.numerator or len(ratio.denominator) == 1:
            return None
        if any(e.denominator > 1 for part in ratio for e in part):
            return None
        top, bottom = (max(part) - min(part) for part in ratio)
        return cls(ratio) if bottom <= MAX_DEGREE and top <= 8 * MAX_DEGREE else None

    def value(self, point: Number) -> Number:
        return value_of(enumerate(self.top, self.shift), point) / value_of(enumerate(self.bottom), point)

    def is_plainly_inside(self, point: Number) -> bool:
        """Whether each factor's constant term outweighs its others, which shows that no pole is as near (Cauchy)."""
        with working(64):
            radius = abs(floated(point))
            return all(
                value_of(enumerate(map(abs, piece[1:]), 1), radius) < NEARLY_ONE * abs(piece[0])
                for piece, _ in self.factors
            )

    def precision(self, bits: int) -> int:
        """Beyond `bits`, enough to tell apart poles that only the last digits of the coefficients keep apart."""
        coefficients = (c for piece, _ in self.factors for c in piece)
        return int(
            2 * bits
            + 64
            + 4 * max(c.numerator.bit_length() + c.denominator.bit_length() for c in coefficients)
        )

    def nearest_poles(self, bits: int) -> list[Pole]:
        """Those whose modulus is the least, to three quarters of a precision."""
        poles = [Pole(plain(root), order) for piece, order in self.factors for root in CC(bits).roots(piece)]
        with working(bits):
            radius = min(abs(pole.place) for pole in poles)
            return [pole for pole in poles if abs(pole.place) / radius - 1 <= gmpy2.exp2(-3 * bits // 4)]

    def law(self, bits: int) -> tuple[Law, int]:
        """The law of the terms and its precision, which is doubled until cancellation has no effect on it."""
        precision, before = self.precision(bits), None
        while True:
            poles = self.nearest_poles(precision)
            order = max(pole.order for pole in poles)
            places = [pole.place for pole in poles if pole.order == order]
            with working(precision):
                constants = self._constants(order, places)
                tolerance = gmpy2.exp2(-precision // 4)
                if before and len(before) == len(constants) and _are_near(constants, before, tolerance):
                    return _law(places, constants, order, tolerance), precision
            precision, before = 2 * precision, constants

    def _constants(self, order: int, places: Sequence[Number]) -> list[Number]:
        """For each pole, the c of the share c n^(order - 1) place^-n that it has in term n."""
        slope = self.bottom
        for _ in range(order):
            slope = dense.derivative(QQ, slope)
        return [
            order
            * value_of(enumerate(self.top, self.shift), z)
            / (value_of(enumerate(slope), z) * (-z) ** order)
            for z in places
        ]


def _are_near(left: Sequence[Number], right: Sequence[Number], tolerance: Number) -> bool:
    return all(abs(a - b) < tolerance * abs(a) for a, b in zip(left, right, strict=True))


def _law(places: Sequence[Number], constants: Sequence[Number], order: int, tolerance: Number) -> Law:
    """p poles make one law if they are the p-th roots of one number, and their shares cancel on all classes but one."""
    period, radius = len(places), abs(places[0])
    turns = [radius / place for place in places]
    sums, shares = [], list(constants)
    for _ in range(period):
        sums.append(sum(shares))
        shares = list(map(mul, shares, turns))
    residues = [n for n, total in enumerate(sums) if abs(total) > tolerance * abs(constants[0])]
    powers = [turn**period for turn in turns]
    if len(residues) > 1 or not _are_near(powers, powers[:1] * period, tolerance):
        angles = ", ".join(
            sorted({shown(abs(gmpy2.phase(mpc(place))) / gmpy2.const_pi()) for place in places})[:4]
        )
        raise UndecidedError(
            f"the terms oscillate, and follow no law c g^n n^e: the function has {period} nearest poles of order "
            f"{order}, at the distance {shown(radius)} and at angles of {angles} times pi"
        )
    turn = mpfr(gmpy2.sign(powers[0].real))
    return Law(
        period,
        residues[0],
        sums[residues[0]].real,
        turn,
        Fraction(0),
        -gmpy2.log(radius),
        Fraction(order - 1),
    )
