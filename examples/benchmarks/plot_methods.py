"""Draw the methods side by side: `python examples/benchmarks/plot_methods.py docs/methods.png`."""

import sys
from functools import partial

import matplotlib.pyplot as plt
from bench_zealous import PRIME_32, equation_job, race, system_job

PRECISIONS = [1 << k for k in range(6, 19)]
LONGEST_SECONDS = 0.3
"""A curve ends at its first time above this."""

METHODS = ["naive", "dac", "newton", "relaxed", "riccati", "recurrence", "constant"]
PANELS = {
    "One solution of order 2,\nseries coefficients": (partial(equation_job, 2), METHODS[:5]),
    "Basis of a system of 4,\nseries coefficients": (partial(system_job, 4, basis=True), METHODS[:4]),
    "One solution of order 8,\nconstant coefficients": (
        partial(equation_job, 8, length=1),
        ["newton", "relaxed", "recurrence", "constant"],
    ),
}


def curves(make_job, methods):
    """The times of each method, by precision."""
    found, running = {method: [] for method in methods}, methods
    for prec in PRECISIONS:
        for method, seconds in race(make_job(prec, PRIME_32), running).items():
            found[method].append(seconds)
        running = [method for method in running if found[method][-1] <= LONGEST_SECONDS]
    return found


if __name__ == "__main__":
    figure, panels = plt.subplots(1, len(PANELS), figsize=(11, 4.2), sharey=True, layout="constrained")
    lines = {}
    for axes, (title, (make_job, methods)) in zip(panels, PANELS.items(), strict=True):
        for method, seconds in curves(make_job, methods).items():
            number = METHODS.index(method)
            style = {"color": f"C{number}", "marker": "os^Dv<>"[number], "markersize": 4}
            (lines[method],) = axes.loglog(PRECISIONS[: len(seconds)], seconds, **style)
        axes.set(title=title, xlabel="terms N")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("seconds, modulo $2^{32} - 5$")
    figure.legend([lines[m] for m in METHODS], METHODS, loc="outside lower center", ncols=len(METHODS))
    figure.savefig(sys.argv[1], dpi=100)
