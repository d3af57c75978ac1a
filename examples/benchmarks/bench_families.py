"""Infinite sums and products, q-series and Dirichlet series over ZZ, on one thread. PARI is cypari2."""

from cypari2 import Pari
from harness import NTT_PRIME, best_time, mul_low_time, report

from relaxed import ZZ, dirichlet, fix, gen, infinite_product, infinite_sum, parse, set_threads
from relaxed.special import eta, euler, j_invariant, qpochhammer

x = gen(ZZ)


def rogers_ramanujan():
    return infinite_sum(lambda n: x ** (n * n) / qpochhammer(x, x, n), order=lambda n: n * n)


def mock_theta():
    return infinite_sum(lambda n: x ** (n * n) / qpochhammer(-x, x, n) ** 2, order=lambda n: n * n)


AGAINST_U = [
    (
        "A = sum of x^k (1 + x A^(k+1))^k, 300 terms",
        lambda: fix(lambda A: infinite_sum(lambda k: x**k * (1 + x * A ** (k + 1)) ** k))[:300],
        2.5,
    ),
    (
        "A = product of (1 + x^k A)^2/(1 - x^k A)^2, 300 terms",
        lambda: fix(lambda A: infinite_product(lambda k: (1 + x**k * A) ** 2 / (1 - x**k * A) ** 2))[:300],
        1,
    ),
    ("product of (1 - x^k)^24, 10^5 terms", lambda: infinite_product(lambda k: (1 - x**k) ** 24)[: 10**5], 6),
    ("sum of x^(n^2)/(x; x)_n, 10^4 terms", lambda: rogers_ramanujan()[: 10**4], 1),
    ("sum of x^(n^2)/(-x; x)_n^2, 10^4 terms", lambda: mock_theta()[: 10**4], 1),
    ("1/zeta(s), 10^6 terms", lambda: (1 / dirichlet.zeta())[1 : 10**6 + 1], 1),
]

AGAINST_PARI = [
    (
        "sum of (2n+1)! x^n / product of (1 + kx), as text, 200 terms",
        lambda: parse("Sum_{n>=0} (2*n+1)! * x^n / Product_{k=1..2*n+1} (1 + k*x)")[:200],
        "sum(n=0, 199, (2*n+1)! * x^n / prod(k=1, 2*n+1, 1 + k*x + O(x^200)))",
        0.5,
    ),
    ("euler(q)^24, 10^5 terms", lambda: (euler(x) ** 24)[: 10**5], "eta(q + O(q^10^5))^24", 0.5),
    ("eta(q)^24, 10^5 terms", lambda: (eta(x) ** 24)[: 10**5], "eta(q + O(q^10^5))^24", 0.6),
    ("j, 20000 terms", lambda: j_invariant(x)[-1:19999], "ellj(q + O(q^20001))", 0.5),
    ("10^5 partition numbers", lambda: (1 / euler(x))[: 10**5], "1 / eta(q + O(q^10^5))", 0.4),
]


def main():
    set_threads(1)
    unit, pari = mul_low_time(1 << 20, NTT_PRIME), Pari(size=1 << 30)
    for name, job, target in AGAINST_U:
        report(name, best_time(job), unit, "U", target)
    for name, job, line, target in AGAINST_PARI:
        report(name, best_time(job), best_time(lambda line=line: pari(f"Vec({line})")), "PARI", target)


if __name__ == "__main__":
    main()
