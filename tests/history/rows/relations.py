"""Series that come from equations as results."""

from histories.table import rationals, row

import relaxed


@row("guess", over=rationals)
def guessed(d):
    p, x = d.x * d.integer(1, 3), d.x
    kind, f = d.choice(
        ("rational", (1 + p) / (1 - x - x * p)),
        ("algebraic", d.lib.sqrt(1 + p) + x),
        ("differential", d.lib.exp(p + x * x)),
    )
    return f if d.by_hand else relaxed.guess(f[:30], kind=kind).series
