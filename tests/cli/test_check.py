"""`relaxed check`, on entries that are made up here."""

import pytest
from command import output, refusal, run

TREES = """%I A900001 #1 Jan 01 2000
%S A900001 1,1,2,5,14,42,132,429,
%T A900001 1430,4862,16796,58786
%N A900001 Binary trees.
%F A900001 G.f.: (1 - sqrt(1 - 4*x))/2. - _A. Namé_, Jan 01 2000
%F A900001 G.f. A(x) satisfies:
%F A900001 (1) A(x)^2 - A(x) + x = 0.
%F A900001 E.g.f.: Integral exp(2*x)*(BesselI(0,2*x) - BesselI(1,2*x)) dx.
%F A900001 D-finite with recurrence: n*a(n) - (4*n-6)*a(n-1) = 0.
%F A900001 G.f.: 1/(1 - x*A900001(x)/x).
%F A900001 a(n) grows as 4^n does.
%K A900001 nonn
%O A900001 1,3
"""

PASCAL = """%I A900002
%S A900002 1,1,1,1,2,1,1,3,3,1,1,4,6,4,1
%N A900002 Pascal's triangle.
%F A900002 G.f.: 1/(1 - x - x*y).
%F A900002 T(n,k) = T(n-1,k) + T(n-1,k-1).
%K A900002 nonn,tabl
%O A900002 0,5
"""


def verdicts(out):
    return [line for line in out.splitlines() if not line.startswith(" ")]


def test_each_formula_gets_a_verdict(tmp_path):
    (path := tmp_path / "entries.txt").write_text(TREES + "\n" + PASCAL, "utf-8")
    assert verdicts(output("check", path)) == [
        "A900001 line 5: agrees on all 12 terms, at offset 1",
        "A900001 line 7: agrees on all 12 terms, at offset 1",
        "A900001 line 8: agrees on all 12 terms, at offset 1",
        "A900001 line 9: agrees on 11 terms, at offset 1",
        "A900001 line 10: agrees on all 12 terms, at offset 0: a(n) is its term n - 1",
        "A900001: 5 right, 0 wrong, 2 not read",
        "A900002 line 18: agrees on all 15 terms, by rows, n from 0 and k from 0 to n",
        "A900002 line 19: agrees on 6 terms, at offset 0",
        "A900002: 2 right, 0 wrong, 1 not read",
    ]
    assert 'line 11: not read: the word "grows"' in output("check", path, "--all")


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("G.f.: (1 - sqrt(1 - 4*x))/2 + x^7.", "differs first at a(7): it gives 133, not 132"),
        ("a(n) = binomial(2*n, n)/(n + 1).", "differs first at a(2): it gives 2, not 1"),
        ("G.f.: (1 - sqrt(1 - 4*x))/2 = x/(1 - x).", "differ at term 3"),
    ],
)
def test_a_wrong_formula_sets_the_status(tmp_path, formula, verdict):
    (path := tmp_path / "entry").write_text(f"{TREES}%F A900001 {formula}\n", "utf-8")
    status, out, _ = run("check", path)
    assert status == 1
    assert verdict in out


def test_the_terms_choose_among_solutions(tmp_path):
    (path := tmp_path / "entry").write_text(
        "%S 1,3,-18,180,-2187\n%F G.f. satisfies A = A^4 - 9*x.\n%O 0,2\n"
    )
    assert "agrees on all 5 terms" in output("check", path)


@pytest.mark.parametrize(
    "saved",
    [
        TREES.replace("\n", "\r\n").encode("utf-8-sig"),
        TREES.encode("utf-16"),
        TREES.replace("%F", "\x1b[1m%F\x1b[0m").encode() + b"# \xe9",
        TREES.encode("cp1252"),
        f"# Greetings\n\nSearch: id:a900001\nShowing 1-1 of 1\n\n{TREES}\n# The end\n".encode(),
        TREES.replace(" A900001 ", " ").replace("%I", "%I A900001").encode(),
        TREES.replace("*(BesselI", "*\n  (BesselI").replace("429,\n%T A900001", "429,\n").encode(),
        ("<html><pre>" + TREES.replace("\n", "<br>\n") + "</pre>").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, saved):
    (path := tmp_path / "entry").write_bytes(saved)
    assert output("check", path).endswith("A900001: 5 right, 0 wrong, 2 not read\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1, 2, 3", "no entry"),
        ("%S 1,2.5\n%O 0", "whole numbers"),
        ("%S 1,2", "%O"),
        ("%N A name\n%O 0", "%S"),
    ],
)
def test_a_damaged_entry(tmp_path, text, message):
    (path := tmp_path / "entry").write_text(text)
    assert message in refusal("check", path)


def test_a_folder_of_entries_gives_meaning_to_their_numbers(tmp_path):
    (tmp_path / "A900").mkdir()
    (tmp_path / "A900" / "A900001.seq").write_text(TREES, "utf-8")
    (tmp_path / "A900002.txt").write_text(PASCAL)
    folder = ["--entries", tmp_path]
    assert output("G.f.: 1 + B(2*x), where B(x) is the g.f. of A900001.", *folder, "-n", 4) == "1, 2, 4, 16\n"
    assert output("Sum_{k=1..4} A900001(k) A900002(4, k) x^k", *folder, "-n", 5) == "0, 4, 6, 8, 5\n"
    assert output("A900001", *folder).count(",") == 12
    assert "no file A900003" in refusal("A900003(x)", *folder)
