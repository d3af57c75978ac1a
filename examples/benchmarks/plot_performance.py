"""Draw time against the number of terms, beside python-flint: `python plot_performance.py FILE`."""

import sys
from functools import partial

import bench_exact as exact
from bench_streams import JOBS
from harness import NTT_PRIME, best_time, mul_low_time, no_recurrences
from matplotlib.figure import Figure

from relaxed import GF, gen, set_threads


def modular(name, n):
    return best_time(lambda: JOBS[name](gen(GF(NTT_PRIME)))[:n])


def ours(build, n):
    return best_time(partial(exact.read, build, n))


PANELS = {
    "modulo 998244353": (
        [2**k for k in range(6, 23, 2)],
        {
            "python-flint: one mul_low": lambda n: mul_low_time(n, NTT_PRIME),
            **{name: partial(modular, name) for name in JOBS},
        },
    ),
    "over ZZ": (
        [20, 50, 150, 400, 1000, 3000, 10_000],
        {
            "python-flint: one mul_low of C": partial(exact.mul_low_time, exact.catalan),
            "C = 1 + x C^2": partial(ours, exact.catalan),
            "T = x MSET(T)": partial(ours, exact.trees),
        },
    ),
    "exp(exp(x) - 1) over QQ": (
        [20, 50, 150, 400, 1000, 2000, 5000],
        {
            "python-flint: fmpq_series": partial(exact.series_time, exact.bell),
            "relaxed": partial(ours, exact.bell),
        },
    ),
}

if __name__ == "__main__":
    set_threads(1)
    figure = Figure(figsize=(12, 4), layout="constrained")
    for axes, (title, (lengths, curves)) in zip(figure.subplots(1, 3), PANELS.items(), strict=True):
        for label, seconds in curves.items():
            style = "k--" if label.startswith("python-flint") else "o-"
            with no_recurrences():
                times = [seconds(n) for n in lengths]
            axes.loglog(lengths, times, style, label=label, markersize=3)
        axes.set(title=title, xlabel="terms", ylabel="seconds")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(sys.argv[1], dpi=80)
