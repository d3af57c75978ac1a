"""What `asymptotics` returns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

import gmpy2
from gmpy2 import mpc, mpfr

from relaxed.numerics.laws import Law, number
from relaxed.numerics.samples import Number, bits_for, rounded, working


@dataclass(frozen=True, repr=False)
class Estimate:
    """f[n] ~ constant n!^factorial growth^n n^exponent, along the n that are `residue` modulo `period`.

    Calling it on n gives the value of that formula, which is 0 for any other n.
    """

    constant: Number
    factorial: Fraction | Number
    growth: Number
    exponent: Fraction | Number
    period: int
    residue: int
    digits: int
    terms: int | None
    """How many terms it rests on; None if it comes from the poles of a rational function."""

    @classmethod
    def of(cls, law: Law, digits: int, terms: int | None) -> Estimate:
        """The law's precision is the working one."""
        growth, constant = law.growth_and_constant()
        numbers = (constant, law.factorial, growth, law.exponent)
        a, b, c, d = (c if isinstance(c, Fraction) else rounded(c, bits_for(digits)) for c in numbers)
        return cls(a, b, c, d, law.period, law.residue, digits, terms)

    def __call__(self, n: int) -> Number:
        bits = bits_for(self.digits)
        if n < 1 or (n - self.residue) % self.period:
            return rounded(0, bits)
        with working(bits + 64):
            size = number(self.factorial) * gmpy2.lngamma(n + 1) + number(self.exponent) * gmpy2.log(n)
            value = self.constant * self.growth ** int(n) * gmpy2.exp(size)
            # An imaginary growth gives real terms, up to its last digit.
            is_real = isinstance(value, mpc) and abs(value.imag) <= gmpy2.div_2exp(4 * n * abs(value), bits)
            return rounded(value.real if is_real else value, bits)

    def __repr__(self) -> str:
        factors = [
            _bracketed(base) if power is None else f"{_bracketed(base)}^{_bracketed(power)}"
            for base, power in self._factors()
        ]
        along = f" for n = {self.residue} mod {self.period}" * (self.period > 1)
        return f"f[n] ~ {' * '.join(factors)}{along}  ({self._source()})"

    def _repr_latex_(self) -> str:
        factors = [
            _latex(_bracketed(base)) + ("" if power is None else f"^{{{_latex(power)}}}")
            for base, power in self._factors()
        ]
        along = rf" \quad (n \equiv {self.residue} \bmod {self.period})" * (self.period > 1)
        product = r" \cdot ".join(factors)
        return rf"$f_n \sim {product}{along} \qquad \text{{({self._source()})}}$"

    def _factors(self) -> list[tuple[str, str | None]]:
        """Bases and exponents, without those that are 1."""
        factorial, growth, exponent = map(self._written, (self.factorial, self.growth, self.exponent))
        pairs = (self._written(self.constant), "1"), ("n!", factorial), (growth, "n"), ("n", exponent)
        factors = [(base, None if e == "1" else e) for base, e in pairs if base != "1" and e != "0"]
        return factors or [("1", None)]

    def _written(self, c: Fraction | Number) -> str:
        if isinstance(c, Fraction):
            return str(c)
        if isinstance(c, mpfr):
            return self._decimal(c, self.digits)
        with working(bits_for(self.digits)):
            # The digits are those of the whole number, so the smaller part has fewer.
            real, imaginary = (
                self._decimal(part, max(1, self.digits + _size(part) - _size(c))) if part else "0"
                for part in (c.real, c.imag)
            )
        return f"{imaginary}j" if real == "0" else f"{real} + {imaginary}j".replace("+ -", "- ")

    def _decimal(self, c: Number, digits: int) -> str:
        with working(bits_for(self.digits)):
            return format(c, f".{digits}g").removesuffix(".0")

    def _source(self) -> str:
        if self.terms is None:
            return f"from the poles, to {self.digits} digits"
        return f"an estimate to {self.digits} digits, from {self.terms} terms"


def _size(c: Number) -> int:
    return int(gmpy2.floor(gmpy2.log10(abs(c))))


def _bracketed(text: str) -> str:
    return f"({text})" if any(sign in text for sign in "+-/j") else text


def _latex(text: str) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text).replace("j", "i")
