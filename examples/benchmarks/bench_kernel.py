"""Moduli of several words, and dense series modulo one word, beside FLINT."""

import flint
from harness import NTT_PRIME, best_time, mul_low_time, random_terms, report

from relaxed import GF, Zmod, exp, fix, gen, series

WIDE = {"2^64": 2**64, "2^127 - 1": 2**127 - 1, "2^255 - 19": 2**255 - 19}


def wide_modulus(label, modulus, n=1 << 17):
    x, polynomials = gen(Zmod(modulus)), flint.fmpz_mod_poly_ctx(modulus)
    a, b = (polynomials(random_terms(n, modulus, seed)) for seed in (1, 2))
    seconds = best_time(lambda: fix(lambda t: x + t**2 + x * t(x**2))[:n])
    peer = best_time(lambda: a.mul_low(b, n))
    report(f"A = x + A^2 + x A(x^2), 2^17 terms mod {label}", seconds, peer, "mul_low", 1.2)


def dense(name, function, first_terms, target, n=1 << 20):
    """Each run has operands of its own, built before the clock starts."""
    lists = [[first, *random_terms(n - 1, NTT_PRIME, seed)] for seed, first in enumerate(first_terms)]
    operands = [[series(terms, GF(NTT_PRIME)) for terms in lists] for _ in range(3)]
    seconds = best_time(lambda: function(*operands.pop()).to_numpy(n))
    report(
        f"{name}, 2^20 dense terms mod 998244353, to NumPy", seconds, mul_low_time(n, NTT_PRIME), "U", target
    )


def main():
    for label, modulus in WIDE.items():
        wide_modulus(label, modulus)
    dense("product", lambda f, g: f * g, [1, 2], 0.06)
    dense("inverse", lambda f: 1 / f, [1], 0.11)
    dense("exp", exp, [0], 0.11)


if __name__ == "__main__":
    main()
