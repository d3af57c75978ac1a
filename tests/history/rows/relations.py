"""Series that come from equations as results."""

from histories.book import Book
from histories.table import fractions, rationals, row, setting

import relaxed
from relaxed import equation, recurrence
from relaxed.relations.terms import plans, way
from relaxed.streams.planning import planner


@row("guess", over=rationals)
def guessed(d):
    p, x = d.x * d.integer(1, 3), d.x
    kind, f = d.choice(
        ("rational", (1 + p) / (1 - x - x * p)),
        ("algebraic", d.lib.sqrt(1 + p)),
        ("differential", d.lib.exp(p + x * x)),
    )
    return f if d.by_hand else relaxed.guess(f[:30], kind=kind).series


@row("recurrence", needs=fractions)
def by_recurrence(d):
    (a, b, c), k, ring = d.scalars(3), d.integer(1, 3), d.ring
    if not d.by_hand:
        return recurrence(lambda n: [n + k, -(n + 1) * a, ring.neg(b)], [c], ring=ring)

    def term(n):
        total = ring.add(ring.mul(ring.mul(a, ring(n + 1)), f[n - 1]), ring.mul(b, f[n - 2]))
        return ring.div(total, ring(n + k)) if n else c

    f = Book(ring, term)
    return f


@row("equation", over=rationals)
def proved(d):
    """A series, rebuilt from the recurrence that is proved of it."""
    f = d.known()
    if d.by_hand or not (found := equation(f, "recurrence")) or len(found.recurrence) > 20:
        return f
    lead = found.recurrence[0]
    start = max([len(found.recurrence), *(n + 1 for n in range(d.prec) if not value(lead, n))])
    return recurrence(lambda n: [value(p, n) for p in found.recurrence], f[:start], ring=d.ring).truncate(
        d.prec
    )


def value(polynomial, n):
    return sum(c * n**k for k, c in enumerate(polynomial))


def force_recurrences(patch, costs):
    patch.setitem(planner.WAYS, "relaxed.relations.terms.way.Recurrences", 0)
    patch.setattr(way, "SHORTEST_SEARCH", 1)
    patch.setattr(way, "SEARCH_SHARE", 1e9)
    patch.setattr(plans, "ALLOWANCE", 2e7)
    patch.setattr(plans, "FIRST_TERMS", 4)
    patch.setattr(plans.Plan, "_costs", lambda _, request: costs if request.is_pick else (0, 1))


@setting
def step_by_recurrences(patch):
    force_recurrences(patch, (0, 1))


@setting
def jump_by_recurrences(patch):
    force_recurrences(patch, (1, 0))
