import os
from itertools import pairwise

import pytest
from kills import Killed, killed_at_save

from relaxed import (
    GF,
    MSET,
    RR,
    ZZ,
    DomainError,
    FractionField,
    LimitError,
    NotInvertibleError,
    compute,
    exp,
    fix,
    gen,
    kernel,
    load,
    parse,
    save,
    series,
    tan,
)
from relaxed.storage import checkpoints, identity, jobs


def catalan():
    x = gen()
    return fix(lambda C: 1 + x * C**2)


def saved_terms(path):
    return list(load(path)._node.saved[2])


def test_compute_gives_the_slice():
    assert compute(catalan(), 100) == catalan()[:100]
    assert compute(exp(gen()) / gen() ** 3, 2) == exp(gen())[3:5]
    assert compute(catalan(), 0) == []


def test_too_many_terms_are_refused_before_the_work():
    with pytest.raises(LimitError):
        compute(series(lambda n: pytest.fail("a term was read"), GF(7)), 10**9)


def test_compute_reads_a_function_no_further_than_asked():
    calls = []
    compute(exp(series(lambda n: calls.append(n) or n)), 50)
    assert calls == list(range(50))


def test_stretches_grow_geometrically():
    ends = list(jobs.stretches(gen(GF(7)) + 1, 50_000, False, None, jobs.INTERVAL))
    assert ends[-1] == 50_000
    assert all(2 * a <= b <= 4 * a for a, b in pairwise(ends))


def test_a_checkpoint_is_kept_up_and_taken_up(tmp_path):
    path = tmp_path / "job"
    for end in jobs.stretches(catalan(), 20, False, path, 1e-9):
        assert saved_terms(path) == catalan()[:end]
    assert len(identity.resumed(catalan(), path)._node.saved[2]) == 20
    assert compute(catalan(), 60, checkpoint=path) == catalan()[:60] == saved_terms(path)[:60]
    assert compute(catalan(), 5, checkpoint=path) == catalan()[:5]
    assert len(saved_terms(path)) >= 60


def test_a_failure_keeps_the_terms_before_it(tmp_path):
    with pytest.raises(NotInvertibleError):
        compute(exp(gen(GF(101))), 200, checkpoint=tmp_path / "job")
    assert len(saved_terms(tmp_path / "job")) == 101


def test_a_checkpoint_never_overwrites_another_file(tmp_path):
    compute(catalan(), 5, checkpoint=tmp_path / "job")
    (tmp_path / "notes").write_text("mine")
    for name, message in ("job", "another series"), ("notes", "not a saved series"):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(DomainError, match=message):
            compute(exp(gen()), 5, checkpoint=tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
    with pytest.raises(FileNotFoundError):
        compute(catalan(), 5, checkpoint=tmp_path / "no" / "folder")


def test_progress_on_request(capsys, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE", 0)
    compute(catalan(), 30)
    assert capsys.readouterr().err == ""
    compute(catalan(), 30, progress=True)
    assert "/30 terms" in capsys.readouterr().err


def test_a_short_job_leaves_the_terms_of_a_longer_one(tmp_path):
    short = jobs.stretches(catalan(), 200, False, path := tmp_path / "job", jobs.INTERVAL)
    next(short)
    compute(catalan(), 1000, checkpoint=path)
    list(short)
    assert len(saved_terms(path)) >= 1000


def test_a_folder_that_cannot_be_written_is_met_before_the_work(tmp_path, monkeypatch):
    compute(catalan(), 5, checkpoint=tmp_path / "job")
    real_open = os.open

    def read_only(path, flags, *mode):
        if flags & os.O_CREAT:
            raise PermissionError(13, "Permission denied", path)
        return real_open(path, flags, *mode)

    monkeypatch.setattr(os, "open", read_only)
    with pytest.raises(PermissionError, match="job'"):
        next(jobs.stretches(catalan(), 500, False, tmp_path / "job", jobs.INTERVAL))


def trees(ring):
    x = gen(ring)
    return fix(lambda T: x * MSET(T))


@pytest.mark.parametrize("ring", [GF(998244353), GF(2**127 - 1), RR(), FractionField(GF(101), "u")], ids=str)
def test_inner_streams_are_kept_and_the_file_only_grows(ring, tmp_path, monkeypatch):
    killed_at_save(3, trees(ring), 90, path := tmp_path / "job", monkeypatch)
    before, f = path.read_bytes(), identity.resumed(trees(ring), path)
    keeper = checkpoints.Checkpoint(f, path, 1)
    assert (
        min(len(form.stream.terms) for form in keeper._inner_forms().values())
        >= len(saved_terms(path)) // 2 - 2
        > 0
    )
    assert compute(trees(ring), 90, checkpoint=path) == trees(ring)[:90]
    assert path.read_bytes().startswith(before)


@pytest.mark.skipif(not kernel.available, reason="lanes need the kernel")
@pytest.mark.parametrize(
    "build, n",
    [
        (lambda: trees(ZZ), 1500),
        (lambda: exp(tan(gen())), 1000),
        (lambda: parse("A = Sum_{k>=0} x^k*(1 + x*A^(k+1))^k"), 130),
        (lambda: parse("A = 1 + x*Sum_{k>=0} x^(k^2)*Sum_{j>=0} x^(j^2)*A^(j*k+1)"), 300),
    ],
    ids=["ZZ", "QQ", "text", "nested"],
)
def test_finished_batches_are_not_run_again(build, n, tmp_path, monkeypatch):
    put, keys = checkpoints.Checkpoint.put, []

    def noting(self, key, value):
        put(self, key, value)
        keys.append(key)
        if self.target == n and not killed:
            killed.append(True)
            raise Killed

    killed = []
    monkeypatch.setattr(checkpoints.Checkpoint, "put", noting)
    with pytest.raises(Killed):
        compute(build(), n, checkpoint=(path := tmp_path / "job"))
    unfinished, count = keys[-1], len(keys)
    assert compute(build(), n, checkpoint=path) == build()[:n]
    assert keys.count(unfinished) == 1 and unfinished[:16] in {key[:16] for key in keys[count:]}
    assert b'"batch"' not in path.read_bytes()


def test_a_cut_checkpoint_keeps_its_whole_sections_and_a_damaged_one_is_refused(tmp_path):
    compute(exp(gen()), 10, checkpoint=(path := tmp_path / "job"), interval=1e-9)
    data, counts = path.read_bytes(), []
    first = data.index(b"\n", data.index(b"sha256 ")) + 1
    for n in range(first, len(data), 7):
        path.write_bytes(data[:n])
        counts.append(len((load(path)._node.saved or (0, 1, ()))[2]))
    assert counts == sorted(counts) and counts[-1] >= 8
    assert compute(exp(gen()), 12, checkpoint=path) == saved_terms(path) == exp(gen())[:12]
    raw = data.index(b"\n", data.index(b"bytes ")) + 1
    for n in raw, data.index(b'"sizes"') + 2:
        path.write_bytes(data[:n] + bytes([data[n] ^ 1]) + data[n + 1 :])
        with pytest.raises(DomainError, match="damaged"):
            load(path)


def test_a_file_of_format_1_goes_on_even_if_the_series_is_now_built_otherwise(tmp_path):
    x, path = gen(), tmp_path / "job"
    for old in catalan(), fix(lambda C: 1 / (1 - x * C)):
        old[:40]
        save(old, path)
        with pytest.raises(DomainError, match="another series"):
            compute(catalan() + x**100, 5, checkpoint=path)
        assert compute(catalan(), 5, checkpoint=path) == old[:5]
        assert len(saved_terms(path)) >= 40
        assert compute(catalan(), 60, checkpoint=path) == old[:60]


def test_a_text_names_a_job_that_calls_functions(tmp_path):
    def job(text, calls):
        f = series(lambda n: calls.append(n) or n)
        f._node.text = text
        return f

    compute(job("n", []), 30, checkpoint=(path := tmp_path / "job"))
    assert compute(job("n", calls := []), 20, checkpoint=path) == list(range(20)) and max(calls) < 16
    assert compute(job("n", []), 50, checkpoint=path) == load(path)[:] == list(range(50))
    with pytest.raises(DomainError, match="another series"):
        compute(job("m", []), 5, checkpoint=path)
    with pytest.raises(DomainError, match="as text"):
        compute(job(None, []), 5, checkpoint=path)
