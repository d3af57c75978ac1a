"""Recognising a linear recurrence with polynomial coefficients, for which the library has fast ways."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from relaxed.rings import QQ, FractionField, rational_value
from relaxed.text.syntax.tree import Tree, affine
from relaxed.text.values.helpers import Helper

MAX_DEGREE, MAX_START = 200, 10_000

_Combination = dict[int | None, Any]
"""The rational function of n that multiplies a(n + j), by j; and under None, the rest."""


def _combination(tree: Tree, name: str, letter: str, values: Mapping[str, Any]) -> _Combination | None:
    field = FractionField(QQ, "n")
    found: dict[Tree, _Combination] = {}
    arguments = {
        inner for part in tree.walk() if part.operation == "apply" for inner in part.operands[0].walk()
    }
    for part in reversed([part for part in tree.walk() if part not in arguments]):
        if part.operation == "apply":
            line = affine(part.operands[0], letter)
            if part.data != name or not line or line[0] != 1 or line[1] % 1:
                return None
            found[part] = {int(line[1]): field.one}
            continue
        operands: list[_Combination] = [*(found[operand] for operand in part.operands), {}, {}]
        a, b = operands[:2]
        if part.operation == "*" and a.keys() == {None}:
            a, b = b, a
        scalar = b[None] if b.keys() == {None} else None
        match part.operation:
            case "number":
                found[part] = {None: field(part.data)}
            case "name" if part.data == letter or isinstance(values.get(part.data), mpq):
                found[part] = {None: field.gens[0] if part.data == letter else field(values[part.data])}
            case "+" | "-" as sign:
                found[part] = a | {j: a.get(j, 0) + (c if sign == "+" else -c) for j, c in b.items()}
            case "negative":
                found[part] = {j: -c for j, c in a.items()}
            case "*" | "/" as sign if scalar:
                found[part] = {j: c * scalar if sign == "*" else c / scalar for j, c in a.items()}
            case "^" if a.keys() == {None} and scalar is not None:
                exponent = rational_value(field, scalar)
                if exponent is None or exponent % 1 or abs(exponent) * field.size(a[None]) > MAX_DEGREE**2:
                    return None
                found[part] = {None: a[None] ** int(exponent)}
            case _:
                return None
    return found[tree]


def _least(guard: Tree, letter: str) -> int | None:
    """The first n, if the condition is n > c or n >= c."""
    if guard.operation != "compare" or guard.data not in ([">"], [">="]):
        return None
    match [affine(side, letter) for side in guard.operands]:
        case [(1, 0), (0, c)] if c % 1 == 0:
            return int(c + (guard.data == [">"]))
    return None


def linear_recurrence(helper: Helper, values: Mapping[str, Any]) -> tuple[list[list[Any]], int] | None:
    """The c_j(n), as lists, such that the sum of c_j(n) a(n - j) is 0; and the n from which that is the only rule."""
    *_, rule = helper.rules
    letter, slope, offset = rule.patterns[0]
    if len(helper.rules) != len(helper.starts) + 1 or not letter or slope != 1 or offset % 1:
        return None
    terms, firsts = (
        _combination(rule.body, helper.name, letter, values),
        [_least(g, letter) for g in rule.guards],
    )
    if not terms or terms.pop(None, 0) or None in firsts:
        return None
    top, field = int(offset), FractionField(QQ, "n")
    if not rule.is_implicit:
        terms[top] = (terms.get(top) or field.zero) - 1
    shifts: list[int] = [j for j in terms if j is not None]
    order = top - min(shifts, default=top)
    start = max(max(helper.starts, default=0) + 1, min(helper.starts, default=0) + order, top)
    start = max([start, *(top + (first or 0) for first in firsts)])
    if not order or max(shifts) > top or max(start, order) > MAX_START or min(helper.starts, default=0) < 0:
        return None
    for j in shifts:
        denominator = terms[j].denominator
        terms = {i: c * denominator for i, c in terms.items()}
    polynomials = [field(terms.get(shift, 0)).numerator for shift in range(top, top - order - 1, -1)]
    return [
        p(p.ring.gens[0] - top).coefficients() if p.degree() > 0 else p.coefficients() for p in polynomials
    ], start
