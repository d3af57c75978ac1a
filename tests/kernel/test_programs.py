import math
import random
import signal
import threading
from functools import cache
from operator import mul

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schoolbook import residues

from relaxed import kernel
from relaxed.kernel import Program, Terms

pytestmark = pytest.mark.skipif(not kernel.available, reason="needs the compiled kernel")

PRIME = 998244353
WORDS = [
    2,
    6,
    257,
    7681,
    PRIME,
    10**9 + 7,
    2**30,
    2**31 + 11,
    2**32 - 1,
    2**32,
    2**61 - 1,
    2**62 + 1,
    2**63 - 25,
]
WIDE = [
    2**63,
    2**64 - 59,
    2**64,
    2**64 + 1,
    2**100,
    2**127 - 1,
    2**128 - 1,
    2**128,
    2**191 + 2**128 - 1,
    2**255 - 19,
]
MODULI = st.sampled_from([*WORDS, *WIDE, 10**200])
BLOCK_SIZES = st.sampled_from([None, (32, 2, 256), (32, 4, 2048), (32, 32, 32), (64, 4, 128), (128, 2, 512)])
SEEDS = st.integers(0, 2**32)
ONE = (1,)


def filled(modulus, values=()):
    terms = Terms(modulus)
    terms.extend(values)
    return terms


def random_factor(rng, modulus, length):
    shape = rng.choice(["dense", "dense", "largest", "polynomial", "gaps"])
    values = [modulus - 1] * length if shape == "largest" else residues(rng, modulus, length)
    if shape == "polynomial":
        degree = rng.choice([0, 1, 2, 4, 9, 30, 100])
        values[degree:] = [0] * len(values[degree:])
    for _ in range(4 if shape == "gaps" else 0):
        start = rng.choice([0, rng.randrange(length)])
        stop = min(length, start + rng.randrange(length // 2 + 1))
        values[start:stop] = [0] * (stop - start)
    return values


def product(modulus, a, b):
    whole = flint.fmpz_poly(a).mul_low(flint.fmpz_poly(b), len(a))
    return [int(whole[n]) % modulus for n in range(len(a))]


@settings(max_examples=250)
@given(MODULI, BLOCK_SIZES, SEEDS)
def test_product_whatever_is_known_ahead(modulus, block_sizes, seed):
    rng = random.Random(seed)
    length = rng.choice([40, 300, 300, 1200, 2500])
    a_values, b_values = (random_factor(rng, modulus, length) for _ in range(2))
    a, b, out = (Terms(modulus) for _ in range(3))
    if rng.random() < 0.3:
        b, b_values = a, a_values
    expected = product(modulus, a_values, b_values)
    program = Program(modulus, [("product", out, 0, a, b)], block_sizes)
    stride, leads = rng.choice([1, 7, 90, length]), [rng.choice([0, 0, 50, length]) for _ in range(2)]
    while len(out) < length:
        if rng.random() < stride / 500:
            out.extend(expected[len(out) : len(out) + rng.randrange(200)])
        target = min(length, len(out) + rng.randint(1, stride))
        for terms, values, lead in zip((a, b), (a_values, b_values), leads, strict=True):
            terms.extend(values[len(terms) : target + lead])
        assert program.run([target]) == -1
        assert len(out) == target
    assert out[:] == expected


def value_at(polynomial, n):
    return polynomial[0] + n * value_at(polynomial[1:], n) if polynomial else 0


@cache
def divisors_past_one(n):
    return [k for k in range(2, n + 1) if n % k == 0]


def naive_term(modulus, n, kind, *arguments):
    """Term n of a step whose inputs are lists, as a numerator and a denominator."""
    match kind, *arguments:
        case "linear", parts, divisor:
            return sum(value_at(P, n) * s[n - k] for s, k, P in parts if n >= k), value_at(divisor, n)
        case "product", a, b:
            return sum(map(mul, a, b[n::-1])), 1
        case "termwise", a, b, divide:
            return (a[n], b[n]) if divide else (a[n] * b[n], 1)
        case "dilate", s, k:
            return 0 if n % k else s[n // k], 1
        case "divisors", s, w:
            return sum(w[k] * s[n // k] for k in divisors_past_one(n)), 1


def random_steps(rng, modulus, given, outputs):
    """A valid program on any vectors: a step reads earlier ones up to n, and any with a delay."""

    def polynomial():
        return tuple(
            rng.choice([1, modulus - 1, rng.randrange(modulus)])
            for _ in range(rng.choice([0, 1, 1, 1, 2, 4, 9]))
        )

    steps = []
    for position, out in enumerate(outputs):
        a, b = (rng.choice([given, *outputs[:position]]) for _ in range(2))
        parts = [
            (rng.choice(outputs), rng.choice([1, 2, 40, 270, 2**61]), polynomial())
            for _ in range(rng.randrange(4))
        ]
        parts += [(a, 0, polynomial()), (given, -3, polynomial())][: rng.randrange(3)]
        linear = ("linear", parts, rng.choice([ONE, ONE, (0, 1), polynomial()]))
        others = [
            ("product", a, b),
            ("termwise", a, b, rng.random() < 0.5),
            ("divisors", rng.choice(outputs), given),
        ]
        kind, *arguments = rng.choice([linear, linear, linear, ("dilate", a, rng.choice([1, 2, 5])), *others])
        steps.append((kind, out, 0, *arguments))
    return steps


@settings(max_examples=150)
@given(MODULI, BLOCK_SIZES, SEEDS)
def test_random_programs(modulus, block_sizes, seed):
    rng = random.Random(seed)
    length, count = rng.choice([20, 150, 150, 600]), rng.randint(1, 6)
    values = random_factor(rng, modulus, length + 3)
    models, outputs = [[] for _ in range(count)], [Terms(modulus) for _ in range(count)]
    naive_steps, non_units = random_steps(random.Random(seed), modulus, values, models), []
    for n in range(length):
        for position, (kind, out, _, *arguments) in enumerate(naive_steps):
            numerator, denominator = naive_term(modulus, n, kind, *arguments)
            if math.gcd(denominator, modulus) == 1:
                out.append(numerator * pow(denominator, -1, modulus) % modulus)
            else:
                non_units.append((position, n))
                out.append(1)

    steps = random_steps(random.Random(seed), modulus, filled(modulus, values), outputs)
    program, stops = Program(modulus, steps, block_sizes), []
    for target in [*sorted(rng.sample(range(length), rng.choice([0, 3, 20]))), length]:
        while (stuck := program.run([target] * count)) >= 0:
            stops.append((stuck, len(outputs[stuck])))
            outputs[stuck].append(1)
    assert [out[:] for out in outputs] == models
    assert stops == non_units


@given(SEEDS, BLOCK_SIZES)
def test_products_share_a_factor_at_different_lags(seed, block_sizes):
    rng, length = random.Random(seed), 1100
    values = random_factor(rng, PRIME, length)
    copy, square, cube, fourth = (Terms(PRIME) for _ in range(4))
    first, second, third = sorted(rng.choice([0, 1, 15, 40, 600, 2**61]) for _ in range(3))
    steps = [
        ("linear", copy, -5, [(filled(PRIME, values), 0, ONE)], ONE),
        ("product", square, first, copy, copy),
        ("product", cube, second, copy, square),
        ("product", fourth, third, cube, copy),
    ]
    assert Program(PRIME, steps, block_sizes).run([length, length, length - 1, length - 70]) == -1
    expected = product(PRIME, values, values)
    assert fourth[:] == product(PRIME, expected, expected)[:-70]
    assert len(cube) == length - 1


def test_divisor_sums_need_only_half_the_source():
    source, weights, out = filled(PRIME), filled(PRIME), filled(PRIME)
    program, length = Program(PRIME, [("divisors", out, 0, source, weights)]), 70_000
    for n in range(length):
        source.extend(range(len(source), n // 2 + 1))
        weights.append(1)
        program.run([n + 1])
    expected = [0] * length
    for d in range(1, length):
        for n in range(2 * d, length, d):
            expected[n] += d
    assert out[:] == expected


def catalan_program(modulus):
    catalan, square = filled(modulus, [1]), Terms(modulus)
    steps = [("linear", catalan, 0, [(square, 1, ONE)], ONE), ("product", square, 0, catalan, catalan)]
    return Program(modulus, steps), catalan


def assert_catalan(modulus, terms):
    c = terms[:]
    assert all(((n + 2) * c[n + 1] - (4 * n + 2) * c[n]) % modulus == 0 for n in range(len(c) - 1))


@pytest.mark.parametrize("modulus", [PRIME, 10**9 + 7, 2**63 - 25, 2**64 - 59])
def test_long_run(modulus):
    program, catalan = catalan_program(modulus)
    for target in 70_001, 70_002, 300_000:  # The first run is long enough to free its spectra.
        program.run([target] * 2)
    assert len(catalan) == 300_000
    assert_catalan(modulus, catalan)


@pytest.mark.parametrize("modulus", [kernel.MAX_MODULUS, kernel.MAX_MODULUS - 1], ids=["even", "odd"])
def test_the_widest_modulus(modulus):
    ones, square, quotient = filled(modulus, [modulus - 1] * 200), Terms(modulus), Terms(modulus)
    units = filled(modulus, [pow(11, 5000, modulus)] * 3)
    steps = [("product", square, 0, ones, ones), ("termwise", quotient, 0, square, units, True)]
    assert Program(modulus, steps).run([200, 3]) == -1
    assert square[:] == list(range(1, 201))
    assert [c * units[0] % modulus for c in quotient] == [1, 2, 3]


@pytest.fixture
def on_cpu_timer():
    def start(handler):
        signal.signal(signal.SIGVTALRM, lambda *_: handler())
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)

    yield start
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


@pytest.mark.parametrize("modulus", [2**61 - 1, 2**64])
def test_an_interrupted_run_goes_on(on_cpu_timer, modulus):
    far = [1 << 25] * 2
    program, catalan = catalan_program(modulus)

    def interrupt():
        for meddle in (lambda: catalan.append(0), lambda: program.run(far)):
            with pytest.raises(RuntimeError):
                meddle()
        raise KeyboardInterrupt

    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            on_cpu_timer(interrupt)
            program.run(far)
    assert 1 < len(catalan) < far[0]
    program.run([len(catalan) + 150_000] * 2)
    assert_catalan(modulus, catalan)


def test_other_threads_run_meanwhile():
    program, catalan = catalan_program(2**61 - 1)
    length, seen = 1 << 19, set()
    worker = threading.Thread(target=program.run, args=([length] * 2,))
    worker.start()
    while worker.is_alive():
        seen.add(len(catalan))
        worker.join(0.001)
    assert seen - {1, length}


def test_a_long_chain_of_steps():
    chain = [filled(PRIME, [1, 2, 3]), *(Terms(PRIME) for _ in range(20_000))]
    steps = [("linear", chain[i + 1], 2 * i, [(chain[i], 0, (2,))], ONE) for i in range(len(chain) - 1)]
    assert Program(PRIME, steps).run([3] * len(steps)) == -1
    assert chain[-1][:] == [k * pow(2, len(steps), PRIME) % PRIME for k in (1, 2, 3)]


@pytest.mark.parametrize("kind", ["linear", "product", "termwise", "dilate", "divisors"])
@pytest.mark.parametrize("modulus", [7, 2**70])
def test_reading_too_far_raises(kind, modulus):
    short, out = filled(modulus, [1] * 100), Terms(modulus)
    special = {"linear": ([(short, 0, ONE)], ONE), "termwise": (short, short, True), "dilate": (short, 1)}
    with pytest.raises(IndexError):
        Program(modulus, [(kind, out, 0, *special.get(kind, (short, short)))]).run([500])
    assert len(out) == 100


def test_bad_programs():
    a, out = filled(7, [1]), Terms(7)
    step = ("product", out, 0, a, a)
    for error, steps, targets in [
        (ValueError, [("quotient", out, 0, a, a)], [1]),
        (TypeError, [()], [1]),
        (TypeError, [("product", out, 0, a, [1])], [1]),
        (ValueError, [("product", out, 0, a, Terms(5))], [1]),
        (OverflowError, [("product", out, 2**62, a, a)], [1]),
        (ValueError, [("linear", out, 0, [(a, 0, (7,))], ONE)], [1]),
        (ValueError, [("dilate", out, 0, a, 0)], [1]),
        (ValueError, [step, step], [1, 1]),
        (ValueError, [step], []),
        (MemoryError, [step], [10**15]),
        (MemoryError, [("linear", out, 0, [], ONE)], [10**15]),
    ]:
        with pytest.raises(error):
            Program(7, steps).run(targets)
    with pytest.raises(ValueError):
        Program(7, [step], (48, 2, 64))
    assert len(out) == 0
