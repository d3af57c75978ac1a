"""The exponential of a dense series in `Balls(256)`, beside python-flint's `arb_series`: its time and its radii."""

import random
from fractions import Fraction

import flint
from harness import best_time, report

from relaxed import Balls, exp, series

LENGTH = 2000


def main():
    ring, rng = Balls(256), random.Random(0)
    cap, flint.ctx.cap = flint.ctx.cap, LENGTH
    for name, term in [
        ("random digits", lambda n: rng.randint(-9, 9)),
        ("1/n^2", lambda n: Fraction(1, n * n)),
    ]:
        terms = [ring(term(n) if n else 0) for n in range(LENGTH)]

        def ours(terms=terms):
            return exp(series(terms, ring))[:LENGTH]

        def theirs(terms=terms):
            with flint.ctx.workprec(ring.bits):
                return flint.arb_series(terms, prec=LENGTH).exp().coeffs()

        report(
            f"exp of {name}, 2000 terms in Balls(256)", best_time(ours), best_time(theirs), "arb_series", 5
        )
        widest = max(float(a.rad() / b.rad()) for a, b in zip(ours(), theirs(), strict=True) if b.rad() > 0)
        print(
            f"    radii at most {widest:.3g} times as wide  target 2^20: {'met' if widest <= 2**20 else 'MISSED'}"
        )
    flint.ctx.cap = cap


if __name__ == "__main__":
    main()
