import os
from itertools import pairwise

import pytest

from relaxed import GF, DomainError, LimitError, NotInvertibleError, exp, fix, gen, series
from relaxed.storage import compute, jobs, load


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
    assert len(jobs.resumed(catalan(), path)._node.saved[2]) == 20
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
