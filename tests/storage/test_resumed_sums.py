"""Infinite sums and products, given as text, go on from a checkpoint with the right terms and without the old work."""

from itertools import count

import pytest
from kills import Killed, killed_at_save

from relaxed import GF, QQ, RR, ZZ, compute, parse
from relaxed.families import accumulators, joint, members
from relaxed.storage import checkpoints, container, leftovers

WORD = GF(998244353)

TEXTS = [
    ("Sum_{k>=1} k*x^k/(1 - x^k)^2", ZZ),
    ("Sum_{k>=1} x^prime(k)/(1 + x^k/2)", QQ),
    ("Sum_{k=-oo..oo} (-1)^k*x^(k^2+k)/(1 + x^(2*k+1))", ZZ),
    ("Product_{k>=1} (1 + x^k + 3*x^(2*k))/(1 - x^k)^k", GF(7)),
    ("1/Sum_{k>=0} x^(k/2)/Product_{j=1..k} (1 + j*x)", WORD),
    ("Product_{k>=1} (1 + x^k*exp(k*x))", RR()),
    ("Sum_{k>=0} x^k*Product_{j>=k+1} (1 + k*x^j)", ZZ),
    ("A = 1 + Sum_{k>=1} x^k*A^(2*k)/(1 + k*x)", WORD),
    ("A = x + x*Sum_{k>=1} A(x^k)^2", ZZ),
    ("Sum_{k>=1} x^k/(1 - x^(2^(500*k))) + Sum_{k>=1} x^k/(1 - x - x^(2^(500*k)))", ZZ),
]


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(accumulators, "RECORDED", 4)
    monkeypatch.setattr(joint, "SUBTOTAL", 4)


def writes(build, n, path, monkeypatch):
    """How many a job makes, if it writes at every chance."""
    append, counter = container.append, count()
    with monkeypatch.context() as patch:
        patch.setattr(container, "append", lambda *arguments: (next(counter), append(*arguments))[1])
        compute(build(), n, checkpoint=path, interval=1e-9)
    path.unlink()
    return next(counter)


@pytest.fixture(autouse=True)
def no_syncing(monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)


@pytest.mark.parametrize("text, ring", TEXTS, ids=[text for text, _ in TEXTS])
def test_a_job_that_is_killed_twice_has_the_same_terms(text, ring, tmp_path, monkeypatch):
    def build():
        return parse(text, ring=ring)

    n, path = 40, tmp_path / "job"
    total = writes(build, n, path, monkeypatch)
    killed_at_save(total // 2, build(), n, path, monkeypatch)
    killed_at_save(1, build(), n + 25, path, monkeypatch)
    assert compute(build(), n + 25, checkpoint=path) == build()[: n + 25]


@pytest.mark.parametrize("text, ring", [TEXTS[0], TEXTS[3], ("Sum_{k>=1} x^(k + floor(k/3))/(1 - x^k)", ZZ)])
def test_sparse_members_are_not_made_again(text, ring, tmp_path, monkeypatch):
    put, node, made = checkpoints.Checkpoint.put_members, members.Family.node, []

    def mortal(self, total, first, make):
        put(self, total, first, make)
        if first == 200:
            raise Killed

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(checkpoints.Checkpoint, "put_members", mortal)
        compute(parse(text, ring=ring), 300, checkpoint=tmp_path / "job")
    expected = parse(text, ring=ring)[:300]
    monkeypatch.setattr(members.Family, "node", lambda f, k, *rest: made.append(k) or node(f, k, *rest))
    assert compute(parse(text, ring=ring), 300, checkpoint=tmp_path / "job") == expected
    assert made and not any(40 < k < 200 for k in made)


def resumed_work(f, n, path, monkeypatch):
    """The terms that a job's steps have at its end, and how many of them came from the file."""
    keepers, counts = set(), []
    begin, restore = checkpoints.Checkpoint.begin, leftovers.Leftovers.restore
    with monkeypatch.context() as patch:
        patch.setattr(checkpoints.Checkpoint, "begin", lambda c, length: keepers.add(c) or begin(c, length))
        patch.setattr(
            leftovers.Leftovers, "restore", lambda *given: counts.append(restore(*given)) or counts[-1]
        )
        terms = compute(f, n, checkpoint=path)
    steps = {step for _, step in keepers.pop().interior.steps()}
    return terms, sum(len(step.terms) for step in steps), sum(counts)


def test_finished_members_are_not_run_again_and_only_their_sums_are_kept(tmp_path, monkeypatch):
    text, pause = "Sum_{k>=0} x^k/Product_{j=1..k} (1 + j*x)", checkpoints.Checkpoint.pause

    monkeypatch.setattr(joint, "SUBTOTAL", 16)

    def mortal(self, total, length):
        pause(self, total, length)
        if length > 190 and len(total.parts[6].source.terms) > 80:
            raise Killed

    expected, fresh, _ = resumed_work(parse(text, ring=WORD), 200, tmp_path / "fresh", monkeypatch)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(checkpoints.Checkpoint, "pause", mortal)
        compute(parse(text, ring=WORD), 200, checkpoint=tmp_path / "job")
    terms, held, restored = resumed_work(parse(text, ring=WORD), 200, tmp_path / "job", monkeypatch)
    assert terms == expected and held - restored < 0.35 * fresh and 0 < restored < 0.3 * fresh


def test_members_on_a_cycle_keep_their_terms(tmp_path, monkeypatch):
    text, path = TEXTS[7][0], tmp_path / "job"
    total = writes(lambda: parse(text, ring=WORD), 60, path, monkeypatch)
    killed_at_save(total - 3, parse(text, ring=WORD), 60, path, monkeypatch)
    terms, held, restored = resumed_work(parse(text, ring=WORD), 60, path, monkeypatch)
    assert terms == parse(text, ring=WORD)[:60] and restored > 0.75 * held


@pytest.mark.parametrize("ring", [WORD, GF(2**127 - 1)], ids=["word", "long"])
def test_members_on_a_cycle_are_kept_in_the_middle_of_a_stretch(ring, tmp_path, monkeypatch):
    text, path, pause = TEXTS[7][0], tmp_path / "job", checkpoints.Checkpoint.pause

    def mortal(self, total, length):
        pause(self, total, length)
        if 30 < len(total.terms) < length:
            raise Killed

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(checkpoints.Checkpoint, "pause", mortal)
        compute(parse(text, ring=ring), 100, checkpoint=path)
    terms, held, restored = resumed_work(parse(text, ring=ring), 100, path, monkeypatch)
    assert terms == parse(text, ring=ring)[:100] and 0.1 * held < restored < held


def test_like_leaves_that_change_places_get_no_terms_of_each_other(tmp_path, monkeypatch):
    text = (
        "Sum_{k>=1} x^k*Sum_{j>=1} x^j*(sqrt(f((j+1)*x,x^2))*sqrt(f((j+4*k)*x,x^3))) "
        "where f(,) is Ramanujan's general theta function"
    )
    killed_at_save(12, parse(text, ring=WORD), 40, tmp_path / "job", monkeypatch)
    assert compute(parse(text, ring=WORD), 40, checkpoint=tmp_path / "job") == parse(text, ring=WORD)[:40]


@pytest.mark.filterwarnings("ignore:the text does not say")
@pytest.mark.parametrize(
    "text, n",
    [
        ("a(0) = 1; a(n) = a(n-1) + a(floor(n/2))", 100),
        ("G.f.: A(x) = Sum_{n>=0} x^n*(1 - A(x)^(2*n+2))/(1 - A(x)^2)", 9),
    ],
)
def test_a_text_that_is_solved_term_by_term_goes_on(text, n, tmp_path):
    compute(parse(text), n, checkpoint=tmp_path / "job")
    assert compute(parse(text), n + 2, checkpoint=tmp_path / "job") == parse(text)[: n + 2]
