"""Terms from proved recurrences, and guessing at research size."""

import random
from math import comb

from gmpy2 import mpz
from harness import NTT_PRIME, best_time, mul_low_time, no_recurrences, report

from relaxed import GF, ZZ, fix, gen, guess, linear_ode, recurrence, series


def motzkin():
    x = gen(ZZ)
    return fix(lambda M: 1 + x * M + x**2 * M**2)


def motzkin_by_splitting(n):
    """(k + 2) M(k) = (2k + 1) M(k - 1) + (3k - 3) M(k - 2), as a product tree on gmpy2."""

    def product(start, stop):
        if stop - start == 1:
            return mpz(2 * start + 1), mpz(3 * start - 3), mpz(start + 2), mpz(0), mpz(start + 2)
        middle = (start + stop) // 2
        (a, b, c, d, q), (e, f, g, h, r) = product(middle, stop), product(start, middle)
        return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h, q * r

    a, b, _, _, q = product(2, n + 1)
    return (a + b) // q


def motzkin_by_a_loop(count):
    terms = [mpz(1), mpz(1)]
    for k in range(2, count):
        terms.append(((2 * k + 1) * terms[-1] + (3 * k - 3) * terms[-2]) // (k + 2))
    return terms


def apery(ring):
    return recurrence(lambda n: [n**3, -(2 * n - 1) * (17 * n**2 - 17 * n + 5), (n - 1) ** 3], [1], ring=ring)


def in_vain():
    """Algebraic, but of so high a degree that the search runs out."""
    x = gen(GF(NTT_PRIME))
    return fix(lambda A: x + A**16 + x * A**9 + x**3 * A**3 + x**2 * A**15)[: 1 << 18]


def main():
    unit = mul_low_time(1 << 20, NTT_PRIME)
    assert motzkin()[5000] == motzkin_by_splitting(5000) == motzkin_by_a_loop(5001)[-1]
    peer = best_time(lambda: motzkin_by_splitting(10**6))
    report(
        "Motzkin number 10^6, by binary splitting", best_time(lambda: motzkin()[10**6]), peer, "by hand", 1.2
    )
    peer = best_time(lambda: motzkin_by_a_loop(40000))
    report(
        "40000 Motzkin numbers, by the recurrence", best_time(lambda: motzkin()[:40000]), peer, "by hand", 2
    )
    seconds = best_time(lambda: apery(GF(NTT_PRIME))[9 * 10**8])
    report("Apéry number 9 10^8 mod p, by giant steps", seconds, unit, "U", 2)

    sums = [sum(comb(n, k) ** 10 for k in range(n + 1)) for n in range(400)]
    assert len(guess(sums).recurrence) == 6
    report("guess on 400 sums of C(n, k)^10", best_time(lambda: guess(sums)), unit, "U", 5)
    rng = random.Random(0)
    planted = linear_ode([series([rng.randint(1, 99) for _ in range(61)]) for _ in range(7)], range(6))[:520]
    assert len(guess(planted).coefficients) == 7
    report("guess of an equation of order 6 and degree 60", best_time(lambda: guess(planted)), unit, "U", 5)

    with no_recurrences():
        peer = best_time(in_vain)
    report("2^18 terms mod p, with a search in vain", best_time(in_vain), peer, "no search", 1.1)


if __name__ == "__main__":
    main()
