"""Jobs on which the fixed-precision arithmetic of python-flint or PARI is faster, or close."""

import flint
from cypari2 import Pari
from harness import NTT_PRIME, best_time, random_terms, report

from relaxed import GF, QQ, ZZ, exp, gen, revert, series, set_threads, sin, sqrt

OVER_QQ = [
    ("exp(exp(x) - 1)", 20, lambda x: exp(exp(x) - 1), lambda x: (x.exp() - 1).exp()),
    ("exp(exp(x) - 1)", 200, lambda x: exp(exp(x) - 1), lambda x: (x.exp() - 1).exp()),
    ("sqrt(1 + sin(x))", 200, lambda x: sqrt(1 + sin(x)), lambda x: (1 + x.sin()).sqrt()),
    ("serreverse(x*exp(-x))", 20, lambda x: revert(x * exp(-x)), lambda x: (x * (-x).exp()).reversion()),
    ("serreverse(x*exp(-x))", 200, lambda x: revert(x * exp(-x)), lambda x: (x * (-x).exp()).reversion()),
]
"""Each as PARI writes it, with a length, our job and python-flint's."""


def over_the_rationals():
    cap, pari = flint.ctx.cap, Pari(size=1 << 30)
    for name, n, ours, theirs in OVER_QQ:
        flint.ctx.cap, line = n, f"my(x = 'x + O('x^{n})); Vec({name})"
        peer = best_time(lambda n=n, job=theirs: job(flint.fmpq_series([0, 1], prec=n)).coeffs(), 9)
        seconds = best_time(lambda n=n, job=ours: job(gen(QQ))[:n], 9)
        report(f"{n} terms of {name} over QQ", seconds, peer, "fmpq_series")
        report("  the same", seconds, best_time(lambda line=line: pari(line), 9), "PARI")
    flint.ctx.cap = cap


def products():
    n = 2**15
    terms = random_terms(n, NTT_PRIME)
    peer = best_time(lambda: (p := flint.nmod_poly(terms, NTT_PRIME)).mul_low(p, n).coeffs())

    def one_by_one():
        f = series(terms.__getitem__, GF(NTT_PRIME)) ** 2
        return [f[i] for i in range(n)]

    report("the square of a function's series, 2^15 terms one by one", best_time(one_by_one), peer, "mul_low")

    n = 10**5
    peer = best_time(lambda: (flint.fmpz_poly(list(range(n))) ** 2).coeffs())
    report(
        "the square of 10^5 small integers",
        best_time(lambda: (series(range(n), ZZ) ** 2)[: 2 * n]),
        peer,
        "fmpz_poly",
    )


def main():
    try:
        set_threads(1)
        over_the_rationals()
        products()
    finally:
        set_threads(None)
