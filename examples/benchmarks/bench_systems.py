"""Systems of many unknowns, from building them to reading 1000 terms."""

import random

from harness import NTT_PRIME, best_time, mul_low_time, report

from relaxed import GF, ZZ, gen, set_threads, unknown

SIZE, TERMS = 2000, 1000

SHAPES = {
    "a ring": lambda i, rng: ((i + 1) % SIZE, (i + 2) % SIZE),
    "a band": lambda i, rng: (max(i - 1, 0), min(i + 1, SIZE - 1)),
    "a random graph": lambda i, rng: ((i + 1) % SIZE, rng.randrange(SIZE)),
    "a chain of cycles": lambda i, rng: (i, min(i + 1, SIZE - 1)),
}


def solved(shape, count, ring=None, terms=TERMS):
    """The terms of the first `count` unknowns of F_i = 1 + x F_j F_k."""
    ring, rng = ring or GF(NTT_PRIME), random.Random(0)
    x, unknowns = gen(ring), [unknown(ring) for _ in range(SIZE)]
    for i, f in enumerate(unknowns):
        j, k = shape(i, rng)
        f.define(1 + x * unknowns[j] * unknowns[k])
    return [f[:terms] for f in unknowns[:count]]


def main():
    set_threads(1)
    unit = mul_low_time(1 << 20, NTT_PRIME)
    for name, shape in SHAPES.items():
        job = f"{SIZE} unknowns in {name}, {TERMS} terms"
        report(f"{job} of one", best_time(lambda shape=shape: solved(shape, 1), 2), unit, "U", 1.5)
        report(f"{job} of all", best_time(lambda shape=shape: solved(shape, SIZE), 1), unit, "U", 1.5)
    exact = best_time(lambda: solved(SHAPES["a random graph"], SIZE, ZZ, 120), 1)
    report(f"{SIZE} unknowns in a random graph, 120 terms of all over ZZ", exact, unit, "U")


if __name__ == "__main__":
    main()
