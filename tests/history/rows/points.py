"""Differential equations at another point than 0."""

from histories import book
from histories.table import fractions, row

import relaxed


@row(needs=fractions)
def ode_at_a_point(d):
    (a, c), x = d.scalars(2), d.x
    if d.by_hand:
        return book.fix(lambda y: ((x + a) * (x + a) + (x + a) * y * y).integral(c), ring=d.ring)
    return relaxed.ode(lambda y: x * x + x * y * y, [c], at=a, ring=d.ring)


@row(needs=fractions)
def linear_ode_at_a_point(d):
    (a, c), x = d.scalars(2), d.x
    if d.by_hand:
        return book.fix(lambda y: (x + a - (x + a) * (x + a) * y).integral(c), ring=d.ring)
    return relaxed.linear_ode([x * x, 1], [c], x, at=a, ring=d.ring)
