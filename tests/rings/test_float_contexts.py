"""No value over RR or CC depends on gmpy2's context, on `flint.ctx` or on another thread."""

import pickle
import sys
import threading

import flint
import gmpy2
import pytest

from relaxed import CC, RR, exp, fix, gen, lambertw, linear_system, load, save, sin, solve, sqrt, zealous

TRAPS = dict.fromkeys(["trap_inexact", "trap_underflow", "trap_overflow", "trap_erange"], True)
CONTEXTS = {
    "single": lambda: gmpy2.ieee(32),
    "double": lambda: gmpy2.ieee(64),
    "up": lambda: gmpy2.context(round=gmpy2.RoundUp),
    "traps": lambda: gmpy2.context(precision=10, **TRAPS),
}
TINY = gmpy2.mpfr("1e-400")
TILTED = gmpy2.mpc(TINY, 3 * TINY)


def everything(ring, path):
    y = gen(ring)
    c = ring(TILTED if isinstance(ring, CC) else TINY)
    saved = exp(y * c) + exp(y)
    saved[:200]
    save(saved, path)
    found = [
        exp(y) * sin(y),
        load(path),
        pickle.loads(pickle.dumps(saved)),
    ]
    short = [
        sqrt(2 + y) * lambertw(1 + y),
        fix(lambda A: 1 + c * y + (0.125 + y) * A * A),
        solve(lambda A: A * A - c * (2 + y), [ring.root(ring.add(c, c), 2)]),
        *linear_system([[c, y * c], [1, 2 * y]], [1, 2], prec=8, method="newton"),
        zealous.exp(y * c, 8),
    ]
    terms = [f[:200] for f in found] + [f[:8] for f in short]
    return [*terms, list(map(str, terms)), saved.to_numpy(200).tolist(), saved.to_sympy(3)]


@pytest.mark.parametrize("ring", [RR(200), CC()], ids=repr)
def test_any_context_of_gmpy2_gives_the_same_terms(ring, tmp_path):
    expected = everything(ring, tmp_path / "f")
    assert expected[1][190] != 0
    for name, context in CONTEXTS.items():
        with context(), flint.ctx.workprec(7):
            found = everything(ring, tmp_path / "f")
        assert found == expected, name


def test_roots_in_two_threads_leave_each_other_and_flint_alone():
    expected = {bits: RR(bits).roots([-2, 0, 1]) for bits in (20, 2000)}
    faults, before, interval = [], flint.ctx.prec, sys.getswitchinterval()

    def work(bits):
        for _ in range(300):
            if RR(bits).roots([-2, 0, 1]) != expected[bits] or flint.ctx.prec != before:
                faults.append(bits)

    threads = [threading.Thread(target=work, args=(bits,)) for bits in expected]
    sys.setswitchinterval(1e-6)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert (faults, flint.ctx.prec) == ([], before)
    assert expected[2000][1] == RR(2000).root(RR(2000)(2), 2)
