"""Decoding refuses whatever encoding could not have written."""

import hashlib
import json
from contextlib import suppress
from math import prod

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from relaxed import load
from relaxed.errors import DomainError, LimitError
from relaxed.rings import CC, GF, QQ, RR, ZZ, FractionField, PolynomialRing, Ring, allowance
from relaxed.rings.allowance import one_file
from relaxed.rings.encoding import decode_element, decode_ring, encode_element, encode_ring

RINGS = [ZZ, QQ, GF(7), GF(9), RR(), CC(), PolynomialRing(ZZ, "u"), FractionField(QQ, "s")]
leaves = st.sampled_from(
    [None, True, 0, 1, -1, 2**70, 0.5, "1", "0", "1/0", "x", "QQ", "Zmod", "RR", "GF", {}]
)
data = st.recursive(leaves, lambda inner: st.lists(inner, max_size=4), max_leaves=8)


@given(data)
def test_any_data_decodes_or_is_refused(junk):
    with suppress(DomainError, LimitError):
        assert isinstance(decode_ring(junk), Ring)
    for ring in RINGS:
        with suppress(DomainError):
            element = decode_element(ring, junk)
            assert decode_element(ring, encode_element(ring, element)) == element


@pytest.mark.parametrize(
    "bad",
    [
        ["Zmod", "1"],
        ["GF", ["Zmod", "4"], "a", ["1", "1", "1"]],
        ["NumberField", ["QQ"], "a", ["-1", "0", "1"]],
        [],
    ],
)
def test_bad_rings(bad):
    with pytest.raises(DomainError):
        decode_ring(bad)


@pytest.mark.parametrize(
    ("ring", "bad"),
    [
        (ZZ, "1/2"),
        (QQ, "1e999999999999"),
        (GF(7), "7"),
        (GF(9), ["1"]),
        (RR(), [["1", 2**40]]),
        (RINGS[-2], [[[-1], "1"]]),
        (RINGS[-1], [[], []]),
    ],
)
def test_bad_elements(ring, bad):
    with pytest.raises(DomainError):
        decode_element(ring, bad)


def test_limits():
    deep = ["ZZ"]
    for n in range(100):
        deep = ["PolynomialRing", deep, [f"u{n}"]]
    with pytest.raises(LimitError):
        decode_ring(deep)

    class Mine(Ring):
        def convert(self, value):
            return value

    with pytest.raises(TypeError, match="pickle"):
        encode_ring(PolynomialRing(Mine(), "u"))


def nested_square_roots(count):
    ring, zero, one = ["QQ"], "0", "1"

    def lifted(value, depth):
        return value if not depth else [lifted(value, depth - 1), lifted("0", depth - 1)]

    for depth, p in enumerate([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41][:count]):
        ring = ["NumberField", ring, f"a{depth}", [lifted(c, depth) for c in (str(-p), zero, one)]]
    return ring


@pytest.mark.parametrize(
    "costly",
    [
        ["Zmod", str(mpz(2) ** 216091 - 1)],
        ["PolynomialRing", ["ZZ"], [f"u{n}" for n in range(8000)]],
        ["GF", ["Zmod", "2"], "a", ["1"] * 20001],
        ["GF", ["Zmod", str(2**521 - 1)], "a", ["1"] * 500],
        ["NumberField", ["QQ"], "a", ["1"] * 5000],
    ],
    ids=["modulus", "variables", "degree", "large field", "number field"],
)
def test_a_costly_ring_is_refused_before_it_is_built(costly):
    with pytest.raises(LimitError, match="at most"):
        decode_ring(costly)


def test_large_rings_that_are_cheap_to_build_are_read(monkeypatch):
    monkeypatch.setattr(allowance, "CHECKED_DEGREE", 8)
    assert decode_ring(["Zmod", str(mpz(10) ** 50000)]).characteristic == 10**50000
    tower = decode_ring(nested_square_roots(8))
    assert tower.gens[0] ** 2 == 19
    with pytest.raises(DomainError, match="extends"):
        decode_ring(["NumberField", ["RR", 53], "a", [[["1", 0]]] * 100])


def test_the_rings_of_a_file_share_one_allowance():
    with one_file():
        field = ["NumberField", ["QQ"], "a", ["2", *["0"] * 4000, "1"]]
        assert decode_ring(field) is decode_ring(field)
        decode_ring([*field[:2], "b", field[3]])
        with pytest.raises(LimitError, match="near the limits"):
            decode_ring([*field[:2], "c", field[3]])


@pytest.mark.parametrize("base", [QQ, GF(2), GF(2**127 - 1)], ids=repr)
@pytest.mark.parametrize("degree", [5, 1000])
def test_a_fraction_is_read_only_in_lowest_terms(base, degree):
    field, polynomials = FractionField(base, "u v w"), PolynomialRing(base, "u v w")
    parts = [encode_element(polynomials, prod(1 - g**n for g in polynomials.gens)) for n in (degree, 1)]
    with pytest.raises(DomainError, match="lowest terms"):
        decode_element(field, parts)
    u, v, w = field.gens
    fraction = (u * v**degree + w**degree) / (1 - w * u**degree + v)
    assert decode_element(field, encode_element(field, fraction)) == fraction


def test_load_keeps_one_allowance_for_a_whole_file(tmp_path, monkeypatch):
    def loaded(numbers):
        header = {"variable": None, "rings": [["RR", 2**24]], "nodes": 1, "root": 0}
        node = {"op": "vector", "ring": 0, "args": [], "terms": [[[str(n), 0]] for n in numbers]}
        text = f"relaxed series, format 1\n{json.dumps(header)}\n{json.dumps(node)}\n".encode()
        (path := tmp_path / "f").write_bytes(text + f"sha256 {hashlib.sha256(text).hexdigest()}\n".encode())
        return load(path)

    monkeypatch.setattr(allowance, "MAX_PADDING", 1 << 23)
    assert loaded([1] * 4000)[3999] == 1
    with pytest.raises(LimitError, match="trailing zeros"):
        loaded(range(4000))
