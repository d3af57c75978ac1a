"""Writing the terms of a series, as plain text or as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence

from relaxed.expressions.forms import Exponent

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega"
)
_ATOM = re.compile(
    r"(?P<number>[0-9.]+)(?:e(?P<scale>[-+]?[0-9]+))?|(?P<name>[^\W\d]\w*)|\^(?P<power>-?[0-9]+)"
)
_BALL = re.compile(r"\[[^][]*\]")
_SIGN = re.compile(r"(?<![0-9.][eE])(?<![(^])[-+]")
_GROUP = r"\((?:[^()]|\([^()]*\))*\)"
_CALL = re.compile(rf"\\mathit{{(\w+)}}({_GROUP})")
_QUOTIENT = re.compile(rf"(?<![^ (])(-?)({_GROUP}|[^ ()/]+)/({_GROUP}|[^ ()/*]+)")


def following(term: str) -> str:
    """A term as it is written after another."""
    return f" - {term[1:]}" if term[0] == "-" else f" + {term}"


class Notation:
    """Plain text. A coefficient comes as its ring formats it."""

    def power(self, name: str, exponent: Exponent) -> str:
        if exponent in (0, 1):
            return name if exponent else ""
        return f"{name}^{exponent}" if exponent.denominator == 1 else f"{name}^({exponent})"

    def over_factorial(self, power: str, n: Exponent) -> str:
        return f"{power}/{n}!"

    def order(self, name: str, exponent: Exponent) -> str:
        return f"O({self.power(name, exponent) or 1})"

    def total_order(self, names: Sequence[str], degree: Exponent) -> str:
        """What is left out of a series in several variables."""
        return self.power(f"O({', '.join(names)})", degree) or "O(1)"

    def times(self, power: str, total: str) -> str:
        return f"{power}*({total})"

    def term(self, coefficient: str, power: str) -> str:
        if power and coefficient in ("1", "-1"):
            return coefficient[:-1] + power
        return self._scaled(coefficient, power, _SIGN.search(_BALL.sub("0", coefficient), 1) is not None)

    def _scaled(self, coefficient: str, power: str, is_sum: bool) -> str:
        if not power:
            return coefficient
        return f"({coefficient})*{power}" if is_sum else f"{coefficient}*{power}"


class _Latex(Notation):
    def power(self, name: str, exponent: Exponent) -> str:
        name = _latex_name(name) if name.isidentifier() else _latex(name)
        return super().power(name, exponent) if exponent in (0, 1) else f"{name}^{{{exponent}}}"

    def over_factorial(self, power: str, n: Exponent) -> str:
        return rf"\frac{{{power}}}{{{n}!}}"

    def times(self, power: str, total: str) -> str:
        return rf"{power} \left({total}\right)"

    def _scaled(self, coefficient: str, power: str, is_sum: bool) -> str:
        if not power:
            return _latex(coefficient)
        if is_sum and not _QUOTIENT.fullmatch(coefficient):
            return rf"\left({_latex(coefficient)}\right) {power}"
        return f"{_latex(coefficient)} {power}"


def _latex(text: str) -> str:
    text = _QUOTIENT.sub(_latex_fraction, _ATOM.sub(_latex_atom, text.replace("+/-", "±")))
    return _CALL.sub(_latex_call, text).replace("*", " ").replace("±", r"\pm")


def _latex_call(match: re.Match[str]) -> str:
    name, inside = match[1], _CALL.sub(_latex_call, match[2][1:-1])
    if name == "root":
        radicand, _, degree = inside.rpartition(", ")
        return rf"\sqrt[{degree}]{{{radicand}}}"
    return rf"\sqrt{{{inside}}}" if name == "sqrt" else rf"\operatorname{{{name}}}({inside})"


def _latex_atom(match: re.Match[str]) -> str:
    """It adds no blank, so that a product stays one operand of a quotient."""
    if match["scale"]:
        return rf"{match['number']}*\cdot*10^{{{int(match['scale'])}}}"
    if match["name"]:
        return _latex_name(match["name"])
    return f"^{{{match['power']}}}" if match["power"] else match[0]


def _latex_fraction(match: re.Match[str]) -> str:
    top, bottom = (part[1:-1] if part[0] == "(" else part for part in match.group(2, 3))
    return rf"{match[1]}\frac{{{top}}}{{{bottom}}}"


def _latex_name(name: str) -> str:
    stem = name.rstrip("0123456789")
    index, stem = name[len(stem) :], stem.rstrip("_") or stem
    if _GREEK.fullmatch(stem):
        stem = f"\\{stem}"
    elif len(stem) > 1:
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{index}}}" if index else stem


PLAIN = Notation()
LATEX = _Latex()
