"""Reversion and composition, where they take another route than the plain one."""

from histories import book
from histories.table import exact, fractions, row, setting

import relaxed
from relaxed.streams import steps


@row()
def reverted_ratio(d):
    p, q = d.polynomial(), d.polynomial()
    return d.lib.revert(d.x * (1 + d.x * p) / (1 + d.x * q))


@row(needs=fractions)
def reverted_function(d):
    c = d.scalar()
    return d.lib.revert(d.x * d.lib.exp(d.x * c))


@row()
def reverted_pole(d):
    f = d.unit()
    return book.revert(d.x / f) if d.by_hand else relaxed.revert(f / d.x)


@row(over=exact)
def long_polynomial_away_from_zero(d):
    terms, g = [d.choice(-1, 1) for _ in range(35)], d.scalar() + d.x
    if not d.by_hand:
        return relaxed.series(terms, d.ring)(g)
    total = 0 * g
    for c in reversed(terms):
        total = total * g + c
    return total


@setting
def solve_short_cycles_by_blocks(patch):
    patch.setattr(steps, "SHORTEST_SOLVED", 2)
    patch.setattr(steps, "SOLVED_GROWTH", 1)
