"""Series and lists whose growth is known, many of them made to mislead.

`python tests/support/planted_growth.py COUNT` tries that many, and prints each wrong or missing answer.
"""

import random
import sys
from fractions import Fraction as F
from math import comb, factorial, isqrt
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from relaxed import QQ, UndecidedError, asymptotics, exp, gen, laplace, log

BITS = 1200
x = gen(QQ)


class Truth(NamedTuple):
    """Term n is about constant n!^factorial growth^n n^exponent."""

    constant: object
    growth: object
    exponent: object
    factorial: object = 0
    period: int = 1
    residue: int = 0


class Case(NamedTuple):
    terms: object
    truth: Truth | None
    """None if it has no such law."""
    is_fair: bool = False
    """Whether a refusal is a fault."""


def real(c):
    return mpfr(mpq(c)) if isinstance(c, F | int) else c


def growth_of(rng):
    return F(rng.randint(1, 40), rng.randint(1, 9)) * rng.choice([1, 1, -1])


def singular(rng, growth=None, power=None):
    """(1 - growth x)^-power times an entire function, by Darboux's theorem."""
    growth = growth or growth_of(rng)
    power = power or rng.choice([F(k, d) for k in range(-9, 10) for d in (2, 3, 5) if k % d])
    a, b = F(rng.randint(-6, 6), 4), F(rng.randint(0, 9), 2)
    f = (1 - growth * x) ** -power * exp(a * growth * x) * (1 + b * growth * x)
    return f, Truth(gmpy2.exp(real(a)) * real(1 + b) / gmpy2.gamma(real(power)), growth, power - 1)


def listed(rng, factor, length=300, **fixed):
    """The terms of a random law times factor(n), rounded to many bits."""
    exponent = rng.choice([F(rng.randint(-12, 12), 4), mpfr(rng.uniform(-5, 5))])
    power = rng.choice([0, 0, 1, -1, F(1, 2), F(-2, 3), 2])
    truth = Truth(mpfr(rng.uniform(0.01, 100)), growth_of(rng), exponent, power)._replace(**fixed)
    return [mpfr(0)] + [formula(truth, n) * factor(mpfr(n)) for n in range(1, length)], truth


def formula(truth, n):
    size = real(truth.factorial) * gmpy2.log(gmpy2.fac(n)) + real(truth.exponent) * gmpy2.log(n)
    return truth.constant * real(truth.growth) ** n * gmpy2.exp(size)


def algebraic(rng):
    return Case(*singular(rng), True)


def with_factorials(rng):
    f, truth = singular(rng)
    return Case(laplace(f), truth._replace(factorial=1), True)


def periodic(rng):
    (f, truth), p = singular(rng), rng.randint(2, 5)
    r, growth = rng.randrange(p), gmpy2.exp(gmpy2.log(mpc(real(truth.growth))) / p)
    growth = gmpy2.rootn(real(truth.growth), p) if p % 2 else growth
    constant = truth.constant / growth**r / mpfr(p) ** real(truth.exponent)
    return Case(x**r * f(x**p), Truth(constant, growth, truth.exponent, 0, p, r), True)


def shifted(rng):
    (f, truth), k = singular(rng), rng.randint(-30, 90)
    constant = truth.constant / real(truth.growth) ** k * mpfr(1)
    return Case(
        x**k * laplace(f), truth._replace(constant=constant, factorial=1, exponent=truth.exponent - k), True
    )


def square_roots(rng):
    a, b = rng.uniform(-3, 3), rng.uniform(0, 9)
    return Case(*listed(rng, lambda n: gmpy2.exp(a / gmpy2.sqrt(n + b))), True)


def complex_growth(rng):
    growth, constant = (mpc(rng.uniform(-3, 3), rng.uniform(-3, 3)) for _ in range(2))
    return Case(*listed(rng, lambda n: 1 + mpc(1, 2) / (n + 3), growth=growth, constant=constant), True)


def rational(rng):
    growth, order = growth_of(rng), rng.randint(1, 4)
    near = 1 - F(1, 10 ** rng.choice([1, 5, 40]))
    f = (2 + growth * x) / (1 - growth * x) ** order / (1 - growth * near * x)
    return Case(f, Truth(real(3 / (1 - near)) / factorial(order - 1), growth, order - 1), True)


def weaker_on_the_circle(rng):
    f, truth = singular(rng)
    other, _ = singular(rng, -truth.growth, truth.exponent + 1 - rng.choice([1, 2, 3]))
    return Case(f + other, truth, True)


def close_second(rng):
    f, truth = singular(rng)
    gap = F(1, 10 ** rng.choice([1, 2, 3, 4, 6, 9, 13, 18]))
    other, _ = singular(rng, truth.growth * (1 - gap), rng.choice([truth.exponent + 1, None]))
    return Case(f + other, truth)


def faint_first(rng):
    f, truth = singular(rng)
    other, _ = singular(rng, truth.growth * rng.choice([F(1, 2), F(9, 10), F(99, 100), F(-9, 10)]))
    weight = F(1, 10 ** rng.choice([3, 10, 20, 30]))
    return Case(weight * f + other, truth._replace(constant=truth.constant * real(weight)))


def other_corrections(rng):
    size, power = 10 ** rng.uniform(-12, 1), rng.choice([0.01, 0.1, 1 / 3, 0.7, 1.3, 2.7, 5.1])
    logs = rng.choice([0, 0, 1, 2])
    return Case(*listed(rng, lambda n: 1 + size * gmpy2.log(n) ** logs / n ** mpfr(power)))


def slow_corrections(rng):
    size = 10 ** rng.uniform(-12, 1)
    return Case(*listed(rng, lambda n: 1 + size / gmpy2.log(n + 1)))


def nearly_a_fraction(rng):
    exponent = F(rng.randint(-7, 7), 2) + F(1, 10 ** rng.randint(3, 25))
    return Case(*listed(rng, lambda n: 1 + 1 / (n + 1), exponent=exponent))


def short_list(rng):
    f, truth = singular(rng)
    other, _ = singular(rng, truth.growth * rng.choice([F(1, 2), F(-2, 3), F(4, 5)]))
    return Case(list((f + rng.randint(0, 1) * other)[: rng.randint(9, 70)]), truth)


def rounded(rng):
    (f, truth), bits = singular(rng), rng.choice([24, 53, 100])
    return Case([mpfr(c, bits) for c in f[: rng.choice([60, 300])]], truth)


def integers(rng):
    k = rng.randint(2, 5)
    truth = Truth(gmpy2.sqrt(2 / gmpy2.const_pi()) ** k, 2**k, F(-k, 2))
    return Case([comb(n, n // 2) ** k for n in range(rng.randint(150, 300))], truth)


def logarithm(rng):
    f, truth = singular(rng)
    return Case(f * (1 + log(1 - truth.growth * x) / 10 ** rng.choice([0, 0, 4, 12])), None)


def lawless(rng):
    size, angle = mpfr(10 ** rng.uniform(-14, -0.1)), mpfr(rng.uniform(0.001, 3.14))
    factors = [
        lambda n: gmpy2.exp(size * gmpy2.sqrt(n)),
        lambda n: gmpy2.exp(-size * n ** mpfr(0.7)),
        lambda n: gmpy2.exp(size * n * n / 1000),
        lambda n: gmpy2.log(n + 1) ** size,
        lambda n: gmpy2.log(n + 1) ** (size * n),
        lambda n: 1 + size * gmpy2.cos(angle * n),
        lambda n: 1 + size * gmpy2.sin(angle * gmpy2.log(n)),
        lambda n: 1 + size * (int(n) % 7 == 3),
        lambda n: 1 + size * (isqrt(int(n)) ** 2 == n),
    ]
    return Case(listed(rng, rng.choice(factors))[0], None)


KINDS = [
    *(
        algebraic,
        with_factorials,
        periodic,
        shifted,
        square_roots,
        complex_growth,
        rational,
        weaker_on_the_circle,
    ),
    *(close_second, faint_first, other_corrections, slow_corrections, nearly_a_fraction, short_list, rounded),
    *(integers, logarithm, lawless, lawless, close_second),
]


def fault(seed):
    """What is wrong with the answer to one case; "refused" or "" if nothing is."""
    rng = random.Random(seed)
    with gmpy2.context(precision=BITS):
        case, digits = KINDS[seed % len(KINDS)](rng), rng.choice([2, 4, 8, 15, 15, 20])
        try:
            found = asymptotics(case.terms, digits=digits)
        except UndecidedError as error:
            return f"no answer: {error}" if case.is_fair else "refused"
        if case.truth is None:
            return f"an answer where there is none: {found}"
        for name, expected in case.truth._asdict().items():
            if abs(real(getattr(found, name)) - real(expected)) > abs(real(expected)) / 10**digits:
                return f"wrong {name}: {found}, not {real(expected):.25g}"
    return ""


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:]))
    outcomes = []
    for seed in seeds:
        outcomes.append(outcome := fault(seed))
        if outcome not in ("", "refused"):
            print(seed, KINDS[seed % len(KINDS)].__name__, outcome, flush=True)
    print(f"{len(seeds)} cases: {outcomes.count('')} right, {outcomes.count('refused')} refused")
