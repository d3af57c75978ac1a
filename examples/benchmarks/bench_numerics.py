"""Numbers from series: the growth of a counting sequence, and a far term of a recurrence in floats."""

from harness import NTT_PRIME, best_time, mul_low_time, report

from relaxed import MSET, RR, ZZ, asymptotics, fix, gen, linear_ode, set_threads


def rooted_trees():
    x = gen(ZZ)
    return asymptotics(fix(lambda T: x * MSET(T)), digits=50)


def far_term():
    x = gen(RR())
    return linear_ode([x, 5 * x**3 + 3 * x**2 + 5 * x + 1, 1], [1, 2])[10**6]


def main():
    set_threads(1)
    unit = mul_low_time(1 << 20, NTT_PRIME)
    report("the asymptotics of T = x MSET(T), to 50 digits", best_time(rooted_trees), unit, "U", 3)
    report("term 10^6 of a linear equation of order 2 over RR", best_time(far_term), unit, "U", 5)


if __name__ == "__main__":
    main()
