"""Long runs of recurrences over RR and CC round exactly as single terms do."""

import pytest

from relaxed import CC, RR, NotInvertibleError, gen, hypergeometric, linear_ode, solve
from relaxed.streams import schedule

RECURRENCES = {
    "ode": lambda x: linear_ode([x, 5 * x**3 + 3 * x**2 + 5 * x + 1, 1], [1, 2]),
    "fractions": lambda x: solve(lambda y: (0.3 - x) * y.derivative(2) + 0.7 * x * y - x**90, [1, 0.1]),
    "zeros": lambda x: linear_ode([x, 0, -1], [1, 0]),
    "quotient": lambda x: (1 + x**70) / (x * x - 3),
    "long quotient": lambda x: 1 / (1 - x / 3 + x**2 / 7 - x**3 + x**5 / 9),
}


@pytest.mark.parametrize("ring", [RR(), RR(9), RR(200), CC()], ids=str)
@pytest.mark.parametrize("name", RECURRENCES)
def test_the_same_bits(name, ring, monkeypatch):
    x, piped, run = gen(ring), [], schedule._run_piped
    x = x * (1 + 0.3j) if ring == CC() and "quotient" in name else x
    monkeypatch.setattr(schedule, "STRETCH", 40)
    monkeypatch.setattr(schedule, "_run_piped", lambda *job: piped.append(run(*job)) or piped[-1])
    found = RECURRENCES[name](x)[:200]
    monkeypatch.setattr(schedule, "SHORT_STRETCH", 1000)
    assert list(map(repr, found)) == list(map(repr, RECURRENCES[name](x)[:200])) and any(piped)


def test_a_division_by_zero_is_met_at_its_term():
    with pytest.raises(NotInvertibleError) as raised:
        hypergeometric([1], [-1500], gen(RR()))[2000]
    assert raised.value.index == 1501
