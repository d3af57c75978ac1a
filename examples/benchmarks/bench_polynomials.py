"""Polynomials and rational functions at their known costs."""

import math

from harness import NTT_PRIME, best_time, random_terms, report, unit_time

from relaxed import GF, gen, series

RING = GF(NTT_PRIME)


def linear_factors():
    x = gen(RING)
    return math.prod(x - root for root in random_terms(10**5, NTT_PRIME))[: 10**5 + 1]


def far_slice(degree):
    top, bottom = (random_terms(degree, NTT_PRIME, seed) for seed in (1, 2))
    return (series(top, RING) / series([1, *bottom], RING))[10**18 : 10**18 + 10**5]


def main():
    unit = unit_time()
    report("math.prod of 10^5 linear factors", best_time(linear_factors), unit, "U", 6)
    for degree in 10, 1000:
        job = f"10^5 terms from x^(10^18) of a rational function of degree {degree}"
        report(job, best_time(lambda degree=degree: far_slice(degree)), unit, "U", 0.5)
