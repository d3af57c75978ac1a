"""The first terms of a series for other libraries: SymPy, python-flint, NumPy and matplotlib."""

from __future__ import annotations

from functools import partial
from typing import Any

import gmpy2

from relaxed.errors import DomainError
from relaxed.expressions import reading
from relaxed.expressions.forms import Exponent
from relaxed.expressions.node import Node
from relaxed.optional import require
from relaxed.rings import CC, RR, Element, generators
from relaxed.rings.adapter import flint_exchange

DOUBLE_BITS = 53


def to_sympy(node: Node, bound: Exponent, symbol: Any) -> Any:
    require("sympy")
    from relaxed.power_series.sympy_export import sympy_series  # noqa: PLC0415

    return sympy_series(node, bound, symbol)


def to_flint(node: Node, length: int) -> Any:
    form = reading.form_of(node)
    if form.ram > 1 or form.shift < 0:
        for exponent, _ in reading.terms(node, length):
            if exponent < 0 or exponent.denominator > 1:
                raise DomainError(f"a polynomial cannot hold the term of exponent {exponent}", exponent)
    return flint_exchange.to_polynomial(node.ring, reading.coefficients(node, range(length)))


def to_numpy(node: Node, length: int) -> Any:
    numpy, ring, form = require("numpy"), node.ring, reading.form_of(node)
    is_plain = form.ram == 1 and 0 <= form.shift < length
    room = partial(numpy.empty, dtype=numpy.int64)
    terms = reading.vector(node, length, room) if is_plain else reading.coefficients(node, range(length))
    if ring.word_modulus:
        return numpy.asarray(terms, numpy.int64)
    if isinstance(ring, RR | CC) and ring.bits <= DOUBLE_BITS:
        kind = float if isinstance(ring, RR) else complex
        with gmpy2.context():  # A term outside the range of a double rounds to nearest.
            return numpy.fromiter(map(kind, terms), kind, len(terms))
    return numpy.fromiter(terms, object, len(terms))


def plot_growth(node: Node, bound: Exponent, name: str, axes: Any, estimate: Any = None) -> Any:
    if node.ring.characteristic or generators(node.ring):
        raise DomainError(f"the elements of {node.ring} have no size to plot; use a ring of numbers")
    if estimate is not None and not callable(estimate):
        raise TypeError(f"the estimate is what asymptotics(f) returns, or a function of n, not {estimate!r}")
    axes = require("matplotlib.pyplot").subplots()[1] if axes is None else axes
    if not hasattr(axes, "plot"):
        raise TypeError(f"expected matplotlib axes, not {axes!r}; to write a file, use .figure.savefig(path)")
    terms = reading.terms(node, bound)
    axes.plot(*_points(terms), ".", label="terms")
    if estimate is not None:
        axes.plot(*_points([(e, estimate(e)) for e, _ in terms if e > 0]), "-", label="estimate")
        axes.legend()
    axes.set(xlabel="n", ylabel=f"log10 |coefficient of {name}^n|")
    return axes


def _points(terms: list[tuple[Exponent, Element]]) -> tuple[list[float], list[float]]:
    """Each exponent and log10 |c|, for a c that may lie far outside the range of a float."""
    with gmpy2.context():
        sizes = [(e, abs(c)) for e, c in ((e, CC()(c)) for e, c in terms) if c != 0]
        return [float(e) for e, _ in sizes], [float(gmpy2.log10(size)) for _, size in sizes]
