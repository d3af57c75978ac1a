"""Quadratic arithmetic on lists, which shares no code with the library's algorithms."""

from hypothesis import strategies as st

from relaxed import GF, QQ

FIELDS = [QQ, GF(998244353), GF(10**9 + 7), GF(2**61 - 1), GF(2**127 - 1)]
fields = st.sampled_from(FIELDS)


def lists(min_size=1, max_size=12):
    return st.lists(st.integers(-9, 9), min_size=min_size, max_size=max_size)


def residues(rng, modulus, length):
    """As from `randrange`, in a fraction of its time."""
    return [c % modulus for c in map(rng.getrandbits, [modulus.bit_length() + 8] * length)]


def padded(ring, a, n):
    return [ring(c) for c in a[:n]] + [ring.zero] * (n - len(a))


def add(ring, a, b):
    return [ring.add(u, v) for u, v in zip(a, b, strict=True)]


def multiply(ring, a, b):
    out = [ring.zero] * len(a)
    for i, u in enumerate(a):
        if not ring.is_zero(u):
            for j, v in enumerate(b[: len(a) - i]):
                out[i + j] = ring.add(out[i + j], ring.mul(u, v))
    return out


def compose(ring, f, g):
    out = [ring.zero] * len(g)
    for c in reversed(f[: len(g)]):
        out = multiply(ring, out, g)
        out[0] = ring.add(out[0], c)
    return out
