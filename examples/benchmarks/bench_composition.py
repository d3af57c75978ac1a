"""Composition and reversion, lazy and inside an equation, beside FLINT."""

import random

import flint
from harness import NTT_PRIME, best_time, mul_low_time, random_terms, report

from relaxed import GF, QQ, ZZ, exp, fix, gen, revert, series

TERMS = 1000


def digits(seed):
    rng = random.Random(seed)
    return [0, 1, *(rng.randrange(10) for _ in range(TERMS - 2))]


def self_composition(ring, length):
    x = gen(ring)
    return fix(lambda a: x + x * a(a))[:length]


def tree_function(source):
    x = gen(QQ)
    return revert(source(x * exp(-x)))[:TERMS]


def main():
    unit, field = mul_low_time(1 << 20, NTT_PRIME), GF(NTT_PRIME)
    flint.ctx.cap = TERMS

    seconds = best_time(lambda: self_composition(ZZ, TERMS))
    report("A = x + x A(A), 1000 terms over ZZ", seconds, unit, "U", 1.5)
    seconds = best_time(lambda: self_composition(field, 1 << 15))
    report("A = x + x A(A), 2^15 terms mod 998244353", seconds, unit, "U")

    t = flint.fmpq_series([0, 1])
    peer = best_time((t * (-t).exp()).reversion, repeat=1)
    seconds = best_time(lambda: tree_function(lambda f: f))
    report("revert(x exp(-x)), 1000 terms over QQ", seconds, peer, "fmpq_series", 0.12)
    seconds = best_time(lambda: tree_function(lambda f: series(f[:TERMS])))
    report("the same from a list of terms", seconds, peer, "fmpq_series")

    f, g = digits(1), digits(2)
    peer = best_time(flint.fmpz_series(f).reversion)
    seconds = best_time(lambda: revert(series(f, ZZ))[:TERMS])
    report("revert, 1000 dense digits over ZZ", seconds, peer, "fmpz_series", 0.4)
    peer = best_time(lambda: flint.fmpz_series(f)(flint.fmpz_series(g)))
    seconds = best_time(lambda: series(f, ZZ)(series(g, ZZ))[:TERMS])
    report("compose, 1000 dense digits over ZZ", seconds, peer, "fmpz_series", 0.4)

    terms = random_terms((1 << 19) + 1, NTT_PRIME)
    seconds = best_time(lambda: series(terms, field)(gen(field) + 5)[: len(terms)])
    report("f(x + 5), degree 2^19 mod 998244353", seconds, unit, "U", 1)


if __name__ == "__main__":
    main()
