"""Long numbers from their residues, and lifts that go on from a journal."""

import random
from array import array
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from math import comb, prod

import pytest
from gmpy2 import mpq, mpz
from journals import Journal

from relaxed import MSET, QQ, ZZ, PolynomialRing, exp, fix, gen, set_threads, use_executor
from relaxed.kernel.lifting import BATCH
from relaxed.streams.journal import keeping
from relaxed.streams.lifting.crt import Remainders
from relaxed.streams.lifting.job import Job
from relaxed.streams.lifting.primes import lucky_primes, supply

x, z = gen(QQ), gen(ZZ)
(u,) = PolynomialRing(ZZ, "u").gens
JOBS = {
    "integers": (lambda: fix(lambda t: z * MSET(t)), 700),
    "fractions": (lambda: exp(exp(x) - 1), 300),
    "marks": (lambda: fix(lambda a: z * (1 + 2**20 * a) * (u - a)), 50),
}


@pytest.mark.parametrize("count", [17, 48, 150])
def test_the_tree(lifting, count):
    rng, primes = random.Random(count), list(islice(lucky_primes(64, ()), count + BATCH))
    edge, starts = prod(primes[:count]) // 4, range(0, count, BATCH)
    integers = [-edge, edge, 0, -1, *(rng.randrange(-edge, edge) for _ in range(9))]
    rows = [array("I", [c % p for c in integers for p in primes[i : i + BATCH]]).tobytes() for i in starts]
    with lifting.tuned(leaf=1, longest=1):
        assert Remainders(primes[:count], rows, [0] * len(rows), len(integers)).integers() == integers


@pytest.mark.parametrize("name", JOBS)
def test_lifts_by_the_tree(lifting, name):
    build, length = JOBS[name]
    expected = build()[:length]
    with lifting.tuned(leaf=1, longest=1) as lifts:
        assert build()[:length] == expected
        assert lifts


def test_smaller_blocks_give_more_primes(lifting):
    """With blocks of 2^18 terms, the primes run out at about 6000 bits."""
    assert supply(1 << 19) < prod(lucky_primes(1 << 19, ())).bit_length() < 7000
    with lifting.eager(levels=(16, 8, 1 << 18)) as lifts:
        assert fix(lambda c: 1 + 3**500 * z * c**2)[29] == comb(58, 29) // 30 * mpz(3) ** (500 * 29)
        assert fix(lambda c: 1 + x * c**2 / 3**300)[29] == mpq(comb(58, 29) // 30, 3 ** (300 * 29))
        assert lifts[0].levels[-1] < 1 << 18


@pytest.mark.parametrize("name", JOBS)
def test_a_lift_goes_on_from_its_journal(lifting, name, monkeypatch):
    """It is stopped after every third record, and no batch that was kept is found again."""
    build, length = JOBS[name]
    expected, journal, residues = build()[:length], Journal(), Job.residues

    def new_residues(job, batches, skips):
        assert not {int.from_bytes(key[-4:], "little") for key in journal.residues()} & {*batches}
        return residues(job, batches, skips)

    monkeypatch.setattr(Job, "residues", new_residues)
    set_threads(1)
    terms, stops = None, 0
    with lifting.tuned(chunk=24), keeping(journal):
        while terms is None and stops < 20:
            journal.room = 3
            try:
                terms = build()[:length]
            except KeyboardInterrupt:
                stops += 1
        assert (terms, stops) == (expected, (len(journal) - 1) // 3)
        assert stops
        journal.room = 0
        with ThreadPoolExecutor(1) as pool, use_executor(pool):
            assert build()[:length] == expected


def test_records_of_another_job_or_length_are_not_used(lifting):
    journal = Journal()
    with keeping(journal):
        fix(lambda c: 1 + z * c**2 + z**200)[:300]
        expected = fix(lambda c: 1 + z * c**2 + z**201)[:300]
        journal.update({key: value[:-1] for key, value in journal.items()})
        assert fix(lambda c: 1 + z * c**2 + z**201)[:300] == expected
    assert journal
    assert expected == fix(lambda c: 1 + z * c**2 + z**201)[:300]
