import json
import os
from math import comb

import pytest
from command import output, refusal

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(16)]
BFILE = "# Catalan, après Euler\n" + "".join(f"{n} {c}\n" for n, c in enumerate(CATALAN))
SYSTEM = "# Arbres étiquetés\nA = 1 + x·B\n\nB = A²  # paires\n"
EQUATION = "x*A^2 - A + 1 = 0\n"


@pytest.fixture
def saved(tmp_path):
    def write(text, encoding="utf-8"):
        (path := tmp_path / "file.txt").write_bytes(text.encode(encoding))
        return path

    return write


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(
    ("title", "end"), [("", "\n"), ("Catalan numbers (draft 2)\n", "\r\n"), ("A000108\n", "\r")]
)
def test_however_a_file_was_saved(saved, encoding, title, end):
    def written(text):
        return saved((title + text).replace("\n", end), encoding)

    assert output("-f", written(SYSTEM), "--show", "B", "-n", 4) == "1, 2, 5, 14\n"
    assert output("guess", written(BFILE)).endswith(EQUATION)


def test_a_title_is_told_from_the_start_of_a_formula(saved):
    assert output("-f", saved(f"Trees\n=====\n```text\n{SYSTEM}```"), "-n", 4) == "1, 1, 2, 5\n"
    assert output("-f", saved("B/beta\nB = x"), "-p", "beta", "-n", 2) == "0, 1/beta\n"
    assert "alpha" in refusal("-f", saved("1 - alpha\n + x"))


def test_another_code_page(saved):
    assert (
        output("-f", saved("Д = 1 + xД", "cp1251"), "--encoding", "cp1251", "--show", "Д", "-n", 2)
        == "1, 1\n"
    )
    assert "no known encoding" in refusal("-f", saved("x"), "--encoding", "nonsense")


@pytest.mark.parametrize(
    "text",
    [
        ", ".join(map(str, CATALAN)) + ", ...",
        " ".join(map(str, CATALAN)),
        "\n".join(map(str, CATALAN)),
        str(CATALAN),
        f"({str(CATALAN)[1:-1]}...)",
        json.dumps(CATALAN, indent=2),
        f"```\n{BFILE}```\n",
        ",".join(map(str, CATALAN[:9])) + ",\n" + ",".join(map(str, CATALAN[9:])),
        "n,a(n)\n" + "".join(f'"{n}","{c}"\n' for n, c in enumerate(CATALAN)),
    ],
)
def test_layouts_of_terms(saved, text):
    assert output("guess", saved(text)).endswith(EQUATION)


def test_terms_as_arguments_or_on_standard_input(saved):
    assert output("guess", *[1, -1] * 5).endswith("A = 1/(1 + x)\n")
    own = os.dup(0)
    try:
        with saved(BFILE).open("rb") as file:
            os.dup2(file.fileno(), 0)
        assert output("guess", "-").endswith(EQUATION)
    finally:
        os.dup2(own, 0)
        os.close(own)


def test_a_bfile_keeps_its_offset(saved):
    assert output("guess", saved("".join(f"{n} {2**n}\n" for n in range(1, 12)))).endswith(
        "A = 2*x/(1 - 2*x)\n"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BFILE.replace("5 42\n", ""), "line 7: the index should be 5"),
        (BFILE.replace("5 42\n", "5 42\n5 42\n"), "line 8: the index should be 6"),
        (BFILE.replace("1430", "1,430"), "line 10: a line of a b-file"),
        (BFILE.replace("1430", "1.43E+03"), "line 10: a term is an integer"),
        (BFILE.replace("0 1\n", "0 l\n", 1), "line 2"),
        ("1, 1, 2, 5, 14, 42, 132, 429, 1,430", "one number or two"),
        (BFILE.replace("0 1\n", "NaN 1\n", 1), "line 2"),
        (BFILE.replace("0 1\n", "#REF! 1\n", 1), "line 2"),
        (BFILE.replace("0 1\n", "o 1\n", 1), "a title or a faulty term"),
        (BFILE.replace("5 42", "5 (42)"), "line 7: a term is an integer"),
        (BFILE.replace("\n", " 7\n"), "line 2: a line of a b-file"),
        ("1, 1, 2, ..., 8, 13, 21, 34, 55, 89, 144, 233, 377", "a term is an integer"),
        ("1 1 1 1 1 1 1 1.000 1.000", "a term is an integer"),
        ("a = [1, 1,\n2, 3, 5, 8, 13, 21, 34, 55, 89]", "a title or a faulty term"),
        ("Nothing here\n", "no terms"),
        ("3 1 4 1 5 9 2 6 5 3 5 8 9 7 9", "no equation fits"),
    ],
)
def test_faults_in_terms(saved, text, message):
    assert message in refusal("guess", saved(text))


def test_a_fault_in_an_equation_file_names_its_line(saved):
    assert "file.txt, line 5" in refusal("-f", saved(SYSTEM + "C = 1/2x\n"))


def test_words_that_lead_in_are_no_title(tmp_path):
    (path := tmp_path / "wrapped").write_text("Trees\nSeries reversion of\nx - x^2\n")
    assert output("-f", path, "-n", 5) == "0, 1, 1, 2, 5\n"
    path.write_text("Expansion of phi(x) in powers of x\nwhere phi() is a Ramanujan theta function.\n")
    assert output("-f", path, "-n", 5) == "1, 2, 0, 0, 2\n"
