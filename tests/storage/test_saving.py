import hashlib
import json
import os
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import relaxed as r
from relaxed import (
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    FractionField,
    NumberField,
    PolynomialRing,
    Zmod,
    fix,
    gen,
    load,
    save,
)
from relaxed.expressions import algebra
from relaxed.expressions.node import Node, walk
from relaxed.storage import container
from relaxed.storage.operations import NAMES, OPERATIONS

FORMAT_1 = Path(__file__).with_name("format-1.series")
ROOT = Path(__file__).parents[2]

RINGS = [
    ZZ,
    QQ,
    GF(998244353),
    Zmod(10**6),
    GF(2**127 - 1),
    GF(5, 3),
    RR(80),
    CC(),
    PolynomialRing(ZZ, "u v"),
    FractionField(QQ, "a"),
    NumberField([-2, 0, 1], "s"),
]


def everything():
    """With the other two parts of `whole`, it uses every operation."""
    x, marks = gen(QQ), PolynomialRing(QQ, "u")
    (u,), z = marks.gens, gen(marks)
    f = r.exp(x)
    parts = [
        r.series(range(1, 100)) * f,
        r.sqrt(f + x) / (1 + r.sin(x)),
        f.derivative().q_derivative(2).q_integral(3).integral(),
        f(2 * x**2) + r.hadamard(r.laplace(f), r.borel(f)),
        r.revert(f - 1)(r.tan(x)),
        fix(lambda T: x * r.MSET(T)),
        r.solve(lambda A: A**2 - 1 - x, [-1]),
        r.linear_ode([1, x, r.series([1, *range(2, 99)]) + fix(lambda A: x + A**2)], [1, 0]),
        r.hypergeometric([1, Fraction(1, 2)], [3], r.sin(x)),
        r.guess([1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880, 3628800, 39916800, 479001600]).series,
        r.PSET(f, min_size=2),
        r.exp(gen(ZZ) * 0) * r.sqrt(1 - 4 * gen(ZZ)),
        r.log(1 + x) / x ** Fraction(3, 2),
    ]
    return (sum(parts) + (1 + z) ** u + r.MSET(u * z * r.exp(z), size=2)).truncate(12)


def hidden_by_checks():
    """Operations that a front end leaves out where it can check a condition at once."""
    A = r.unknown()
    A.define(gen() + gen() * r.linear_ode([A, 1 + A], [1]))
    return A


def whole():
    """The file of format 1 holds this series, so it must keep its value."""
    branch = r.puiseux(lambda x, y, dy: x * dy + y - x - y**2 * x).branches[-1].series
    return everything() + hidden_by_checks() + branch


def known(f):
    return len(f._node.saved[2]) if f._node.saved else 0


def reloaded(f, folder):
    save(f, folder / "f")
    return load(folder / "f")


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_a_series_goes_on_in_every_ring(ring, tmp_path):
    def build():
        t = gen(ring, "t")
        return fix(lambda A: 1 - (ring.gens[0] if ring.gens else 3) * t * A**2)

    f = build()
    f[:12]
    for g in reloaded(f, tmp_path), pickle.loads(pickle.dumps(f)):
        assert known(g) >= 12
        assert (g.ring, g[:20], str(g)) == (ring, build()[:20], str(f))


T, U, PAIR = sympy.Symbol("t"), PolynomialRing(QQ, "u").gens[0], r.gens("x y")
EXAMPLES = [
    lambda _: r.exp(sum(PAIR)).integral(PAIR[1]),
    lambda _: r.from_sympy(sympy.gamma(1 + T), T),
    lambda x: r.special.eisenstein(4, x),
    lambda x: (
        r.special.theta(x, 2 * x**2) + r.special.qpochhammer(3, x) + r.special.euler_exponents(r.exp(x))
    ),
    lambda x: r.exp(U * x + x**2)(u=U + 1).derivative(U).coefficient(u=1),
    lambda x: r.exp(U * x)(u=r.sin(x)),
    lambda _: r.diagonal(r.exp(sum(PAIR))),
    lambda _: r.hypergeometric([2], [3], gen(RR()) - 1),
    lambda x: whole() + r.MSET(r.sin(x), max_size=100),
    lambda x: r.Series(algebra.offset(x._node, Fraction(1, 2))) * r.exp(x),
]


@pytest.mark.parametrize("read", [0, 3])
@pytest.mark.parametrize("build", EXAMPLES)
def test_every_operation_survives(build, read, tmp_path):
    f = build(gen())
    if read:
        f[read]
    assert reloaded(f, tmp_path).terms(6) == build(gen()).terms(6)


def test_that_is_every_operation():
    assert {type(node) for build in EXAMPLES for node in walk(build(gen())._node)} >= set(NAMES)


def test_every_kind_of_node_is_saved_or_calls_a_function():
    kinds, work = set(), [Node]
    while work:
        below = work.pop().__subclasses__()
        kinds.update(kind for kind in below if kind.__module__.startswith("relaxed."))
        work += below
    # A private kind is made only while lowering, and a base is never made.
    made = {kind for kind in kinds if kind.__name__[0] != "_" and not kind.__subclasses__()}
    unsaved = {kind.__name__ for kind in made if kind.is_pure and kind not in NAMES}
    assert all(name.startswith("Dirichlet") for name in unsaved)


def test_every_operation_is_documented():
    page = (ROOT / "docs" / "reference" / "file-format.md").read_text("utf-8")
    for name, operation in OPERATIONS.items():
        (row,) = (
            line for line in page.splitlines() if line.startswith("|") and f"`{name}`" in line.split("|")[1]
        )
        assert all(f"`{field}`" in row for field in operation.fields)


def test_format_1_is_read_for_good():
    f = load(FORMAT_1)
    assert known(f) > 0
    assert (f.prec, f.terms(9)) == (12, whole().terms(9))


def test_long_and_deep(tmp_path):
    x = gen(GF(998244353))
    f = 1 / (1 - x - x**2)
    terms = f[:10_000]
    assert list(reloaded(f, tmp_path)._node.saved[2][:10_000]) == terms
    for _ in range(1500):
        f = 1 + x * f
    assert reloaded(f, tmp_path)[:3] == [1, 1, 1]
    assert reloaded(r.series([7**20_000] * 100, ZZ), tmp_path)[99] == 7**20_000


def test_a_function_cannot_be_saved_but_its_terms_can(tmp_path):
    x = gen()
    for f in r.series(lambda n: n) / x**2, r.infinite_product(lambda k: 1 - x**k), r.exp(x).map(abs):
        with pytest.raises(DomainError, match="truncate"):
            save(f, tmp_path / "never")
        g = reloaded(f.truncate(9), tmp_path)
        assert (g.prec, g.terms(9)) == (9, f.terms(9))
    with pytest.raises(r.IllFoundedError):
        save(r.unknown(), tmp_path / "never")
    assert os.listdir(tmp_path) == ["f"]


def test_a_failed_save_leaves_the_old_file(tmp_path):
    def values():
        yield 1
        raise KeyboardInterrupt

    save(gen(), path := tmp_path / "f")
    with pytest.raises(KeyboardInterrupt):
        container.write(path, values())
    assert (load(path)[:2], os.listdir(tmp_path)) == ([0, 1], ["f"])
    with pytest.raises(DomainError, match="regular file"):
        save(gen(), tmp_path)


def test_a_private_file_with_a_long_name_stays_private(tmp_path):
    def values():
        assert [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()] == [0o640] * 2
        yield 1

    save(gen(), path := tmp_path / ("n" * 245))
    path.chmod(0o640)
    container.write(path, values())
    assert [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()] == [0o640]


@pytest.mark.parametrize("read", [1, 2, 5])
def test_a_composition_goes_on_from_any_term(read, tmp_path):
    def build():
        return r.hypergeometric([Fraction(1, 2)] * 2, [1], r.sin(gen()))

    f = build()
    f[:read]
    for g in reloaded(f, tmp_path), pickle.loads(pickle.dumps(f)):
        assert g[:150] == build()[:150]


def test_terms_that_were_saved_on_another_grid_are_kept():
    f = r.series(lambda n: pytest.fail("a saved term was computed again"))
    f._node.saved = 2, 2, [QQ(5), QQ(0), QQ(7)]
    assert f[:3] == [0, 5, 7]


def test_every_cut_and_every_changed_byte_is_detected(tmp_path):
    f = r.exp(gen())
    f[3]
    save(f, path := tmp_path / "f")
    data = path.read_bytes()
    for n in range(len(data)):
        for damaged in data[:n], data[:n] + bytes([data[n] ^ 1]) + data[n + 1 :]:
            path.write_bytes(damaged)
            with pytest.raises(DomainError):
                load(path)


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "f").write_bytes(FORMAT_1.read_bytes().replace(b"format 1", b"format 3"))
    with pytest.raises(DomainError, match="upgrade"):
        load(tmp_path / "f")


def test_line_ends_may_change(tmp_path):
    (tmp_path / "f").write_bytes(FORMAT_1.read_bytes().replace(b"\n", b"\r\n"))
    assert load(tmp_path / "f").terms(3) == load(FORMAT_1).terms(3)


LINES = FORMAT_1.read_bytes().splitlines(keepends=True)[:-1]
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 300)
    | st.sampled_from(["", "0", "1/0", "-1", "1/2", "sum", "QQ", 0.5]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("op"), inner),
    max_leaves=4,
)


@settings(max_examples=100)
@given(data=st.data(), value=JSON)
def test_a_wrong_field_under_a_right_checksum_is_refused_or_harmless(data, value, tmp_path):
    n = data.draw(st.integers(1, len(LINES) - 1))
    line = json.loads(LINES[n])
    line[data.draw(st.sampled_from(sorted(line)))] = value
    text = b"".join([*LINES[:n], json.dumps(line).encode() + b"\n", *LINES[n + 1 :]])
    (path := tmp_path / "f").write_bytes(text + b"sha256 %s\n" % hashlib.sha256(text).hexdigest().encode())
    try:
        f = load(path)
    except DomainError as error:
        assert "not a valid saved series" in str(error)
    else:
        assert isinstance(f, r.Series)
