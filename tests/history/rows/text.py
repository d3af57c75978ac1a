"""Series that are read from text."""

from histories.table import rationals, row

from relaxed import parse


@row("parse", over=rationals)
def parsed(d):
    a, b, x = d.integer(1, 3), d.integer(1, 3), d.x
    text, f = d.choice(
        (f"A = 1 + {a}x A - x^{b} A", 1 / (1 - a * x + x**b)),
        (f"a(n) = {a} a(n-1)/n; a(0) = {b}", b * d.lib.exp(a * x)),
        (f"G.f.: c(x)^{b}, where c(x) = sqrt(1 + {a}*x).", d.lib.sqrt(1 + a * x) ** b),
    )
    return f if d.by_hand else parse(text, ring=d.ring)


@row("parse", over=rationals, calls_back=True)
def parsed_sum(d):
    a, x = d.integer(1, 3), d.x
    text, f = d.choice(
        (f"Sum_{{k>=0}} (k + 1) ({a}x)^k", 1 / (1 - a * x) ** 2),
        (f"Product_{{k>=0}} (1 + ({a}x)^(2^k))", 1 / (1 - a * x)),
    )
    return f if d.by_hand else parse(text, ring=d.ring)
