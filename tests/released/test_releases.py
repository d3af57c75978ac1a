"""What a release offered, and what it saved, still works. All but format-2/ was written by 49d4ae6."""

import json
import re
import shutil
from pathlib import Path

import pytest
from command import output
from saved_cases import CASES
from surface import surface

from relaxed import GF, MSET, QQ, compute, fix, gen, load, parse

HERE = Path(__file__).parent
FILES = sorted(HERE.glob("format-1/*.series"))
RELEASED_OPERATIONS = 34


def test_signatures_only_gain_optional_parameters():
    today = surface()
    for name, released in json.loads((HERE / "surface.json").read_text()).items():
        assert name in today
        if released is not None:
            now = today[name]
            positional = [p[0] for p in released if p[1].startswith("POSITIONAL")]
            assert [p[0] for p in now[: len(positional)]] == positional, name
            kept = {p[0]: p for p in now}
            assert all(kept.pop(p[0])[: len(p)] == p for p in released), name
            assert all(len(p) == 3 or p[1].startswith("VAR") for p in kept.values()), name


@pytest.mark.parametrize("command, flags", json.loads((HERE / "flags.json").read_text()).items())
def test_the_command_keeps_its_flags(command, flags):
    assert set(flags.split()) <= set(re.findall(r"--?[a-z]+", output(*command.split(), "--help")))


def test_a_text_prints_what_it_did():
    """Among them are texts whose names are words of the OEIS, such as "mod", "pi" and A-numbers."""
    cases = json.loads((HERE / "texts.json").read_text("utf-8"))
    assert [[words, output(*words, "-n", 11)] for words, _ in cases] == cases


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_file_goes_on_past_its_terms(path):
    saved, fresh = load(path), CASES[path.stem](gen())
    assert (saved.ring, saved.prec, saved.terms(14)) == (fresh.ring, fresh.prec, fresh.terms(14))


def test_there_is_a_file_for_every_case_and_operation():
    assert {path.stem for path in FILES} == set(CASES)
    used = {op for path in FILES for op in re.findall(r'"op":"(\w+)"', path.read_text())}
    assert len(used) == RELEASED_OPERATIONS


@pytest.mark.parametrize("name, ring", [("QQ", QQ), ("word", GF(998244353))])
def test_an_unfinished_checkpoint_goes_on(name, ring, tmp_path):
    def trees():
        return fix(lambda T: gen(ring) * MSET(T))

    path = shutil.copy(HERE / "format-2" / f"trees-{name}.series", tmp_path)
    assert len(load(path)._node.saved[2]) > 8
    assert compute(trees(), 60, checkpoint=path) == load(path)[:60] == trees()[:60]


def test_an_unfinished_checkpoint_of_a_text_goes_on(tmp_path):
    path = shutil.copy(HERE / "format-2" / "divisors-text.series", tmp_path)
    expected = [sum(n % k == 0 for k in range(5, n + 1)) for n in range(400)]
    assert load(path)[:100] == expected[:100]
    assert compute(parse("Sum_{k>=5} x^k/(1 - x^k)"), 400, checkpoint=path) == expected
