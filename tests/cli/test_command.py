import csv
import json
import os
import re
import shlex
import signal
import sys
import time
from math import comb
from pathlib import Path

import pytest
from command import output, refusal, run, start

from relaxed import GF, MSET, fix, gen, load

P = 998244353
MAPS = "M = 1 + x u^2 M(x,u)^2 + x u (u M(x,u) - M(x,1))/(u - 1)"
posix = pytest.mark.skipif(sys.platform == "win32", reason="signals and terminals")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["y' = 1 + y^2; y(0) = 0", "-n", 8, "--egf"], "0, 1, 0, 2, 0, 16, 0, 272"),
        (["y' = y", "y(0) = 2", "-n", 3], "2, 2, 1"),
        (["1", "+", "x", "-n", 3], "1, 1, 0"),
        (["-log(1-x)", "-n", 3], "0, 1, 1/2"),
        (["A = 1 + xB; B = A^2", "--show", "B", "-n", 4], "1, 2, 5, 14"),
        (["A = 1 + xA; A^2", "--show", "A", "-n", 2], "1, 1"),
        (["sqrt(4 + x)", "--mod", 7, "-n", 3], "2, 2, 6"),
        (["3*sqrt(1 + x/9)", "--mod", 5, "-n", 3], "3, 1, 4"),
        (["sqrt(2 + x)", "--mod", 7, "-n", 2], "3, 6"),
        (["A = 1 + xA", "--show", "xA'", "-n", 4], "0, 1, 2, 3"),
        (["x = t + x^2", "--var", "t", "-n", 4], "0, 1, 1, 2"),
        (["A = x(1 + A)(y + A)", "--param", "y", "-n", 3], "0, y, y + y^2"),
        (["y' = ay; y(0) = b", "-p", "a,b", "-n", 3], "b, a*b, 1/2*a^2*b"),
        (["1/(alpha - x)", "-p", "alpha", "-n", 2], "1/alpha, 1/alpha^2"),
        (["1/(1 + x)", "--mod", "10^9+7", "-n", 2], "1, 1000000006"),
        (["T = x*MSET(T)", "--mod", 2, "-n", 10], "0, 1, 1, 0, 0, 1, 0, 0, 1, 0"),
        (["y' = 1 + y^2; y(0) = 0", "--egf", "--mod", 5, "-n", 10], "0, 1, 0, 2, 0, 1, 0, 2, 0, 1"),
        (["CYC(x, labelled)", "--egf", "-n", 5], "0, 1, 1, 2, 6"),
        (["1/(1 + x + O(x^3))"], "1, -1, 1"),
        (["log(1 - x)", "--format", "series", "-n", 3], "-x - 1/2*x^2 + O(x^3)"),
        (["e^(2t)", "--format", "series", "--egf", "-n", 3], "1 + 2*t + 4*t^2/2! + O(t^3)"),
        (["log(1 + x)", "--format", "latex", "-n", 3], r"x - \frac{1}{2} x^{2} + O(x^{3})"),
        (["1/x + 2", "--format", "bfile", "-n", 3], "-1 1\n0 2\n1 0"),
        (["sqrt(x + x^2)", "--format", "bfile", "-n", 4], "0 0\n1/2 1\n1 0\n3/2 1/2"),
        (["x", "-n", 0], ""),
        (["1/(1 - x - x^2)", "--term", "10^18", "--mod", 10], "1"),
        (["a(n) = (4n - 2) a(n-1)/(n + 1); a(0) = 1", "--term", 300], str(comb(600, 300) // 301)),
        (["a(n) = (4n - 2) a(n-1)/(n + 1); a(0) = 1", "--mod", 5, "-n", 7], "1, 1, 2, 0, 4, 2, 2"),
        (["e^(2x)", "--egf", "--term", 10], "1024"),
        (["1/x", "--term", -1], "1"),
        (["A = 1 + x(1 + u)A", "-p", "u", "--format", "triangle", "-n", 3], "1\n1, 1\n1, 2, 1"),
        ([MAPS, "--format", "triangle", "-n", 3], "1\n0, 1, 1\n0, 2, 2, 3, 2"),
        ([MAPS, "--show", "M(x,1)", "-n", 5], "1, 2, 9, 54, 378"),
        (["B(x,u) = 1 + x B(xu,u)^2", "-n", 4], "1, 1, 2*u, u^2 + 4*u^3"),
        (["eta(q)", "--format", "bfile", "-n", 2], "1/24 1\n25/24 -1"),
        (["exp(1 + x)", "-n", 3], "e, e, 1/2*e"),
        (["x", "--memory", "1.5G", "-n", 2], "0, 1"),
        (["x^10/(1 - x)", "-n", 3], "0, 0, 0"),
        (["x^10/(1 - x) + O(x^3)"], "0, 0, 0"),
        (["x^(-10^20)/(1 - x)", "-n", 2], "1, 1"),
    ],
)
def test_options(arguments, expected):
    assert output(*arguments) == expected + "\n"


def test_json_and_csv_parse():
    assert json.loads(output("e^z/z", "--format", "json", "-n", 3)) == {
        "variable": "z",
        "start": "-1",
        "step": "1",
        "terms": ["1", "1", "1/2"],
    }
    assert json.loads(output("x", "--format", "json", "-n", 0))["terms"] == []
    rows = csv.reader(output("1/(1 - 2x)", "--format", "csv", "-n", 100).splitlines())
    assert list(rows) == [["n", "coefficient"], *([str(n), str(2**n)] for n in range(100))]


def test_a_list_says_where_it_starts_unless_that_is_0():
    assert run("1/x + 2", "-n", 2) == (0, "1, 2\n", "relaxed: the exponents start at -1 and go up by 1\n")
    assert run("1 + x", "-n", 2).err == ""


@pytest.mark.parametrize(
    ("text", "reached", "other"),
    [
        ("A(x) = A(x^3)/(1-x-x^2)", "0, 0, 0, 0", "1, 1, 2, 4"),
        ("A = A^4 - 9*x", "0, -9, 0, 0", "1, 3, -18, 180"),
        ("A = x + B^2; B = A", "0, 1, 1, 2", "1, -1, -1, -2"),
    ],
)
def test_a_note_says_how_to_choose_another_solution(text, reached, other):
    status, out, err = run(text, "-n", 4, "-q")
    assert (status, out, err.count("\n")) == (0, reached + "\n", 1)
    assert run(text + "; " + re.search('"(.*?)"', err)[1], "-n", 4) == (0, other + "\n", "")
    assert run("C = 1 + xC^2").err == ""


def test_long_output_and_long_numbers():
    z = gen(GF(P))
    lines = output("T = x*MSET(T)", "-n", 5000, "--mod", P, "--format", "bfile").splitlines()
    assert lines == [f"{n} {c}" for n, c in enumerate(fix(lambda T: z * MSET(T))[:5000])]
    digits = "7" * 6000
    assert output(digits, "-n", 1) == output(digits, "-n", 1, "--mod", "10^7000") == digits + "\n"


def test_terms_before_a_failure_are_shown():
    status, out, err = run("exp(x)", "--mod", 5)
    assert (status, out) == (1, "1, 1, 3, 1, 4\n")
    assert "exponent 5" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "--help"),
        (["y' = y"], "y(0) = 1"),
        (["x", "-n", "1/2"], "whole number"),
        (["x", "--mod", 1], "at least 2"),
        (["x", "--param", "1a"], "names"),
        (["A = x", "--show", "Z"], "Z has no value"),
        (["sqrt(9 + x)", "--mod", 5], "root is ambiguous"),
        (["A = 1 + x(7 + A)^(1/3)", "--mod", 7], "root is ambiguous"),
        (["dy/dt = y; y(0) = 1", "--var", "x"], "both x and t"),
        (["dy/da = y; y(0) = 1", "-p", "a"], "a is a parameter"),
        (["puiseux", "w^2 = xz", "-p", "x"], "rename"),
        (["CYC(x)", "--egf"], "labelled"),
        (["asin(x)", "-p", "a"], "a*sin"),
        (["-f", "missing.txt"], "missing.txt"),
        (["x", "-n", "10^9"], "limit"),
        (["C = 1 + xC^2", "-n", 10000, "--memory", "1M"], "--memory"),
        (["x", "--memory", "16"], "such as 512M"),
        (["x", "--format", "triangle"], "one parameter"),
        (["puiseux", "y^2 = 1 + x", "-n", "10^5000"], "limit"),
        (["SEQ(x, size=-10^5000)"], "size"),
        (["C = 1 + xC^2", "-n", "10^7"], "GiB"),
    ],
)
def test_refusals(arguments, message):
    assert message in refusal(*arguments)
    assert run(*arguments).out == ""


def test_an_endless_stream_ends_quietly_with_its_reader_and_loads_nothing_heavy():
    heavy = {f"relaxed.{name}" for name in ("special", "dirichlet", "text.words.phrases", "text.entries")}
    tell = f"import atexit, sys; atexit.register(lambda: sys.stderr.writelines({heavy} & set(sys.modules)))"
    with start("C = 1 + xC^2", "-n", "inf", "--format", "bfile", setup=tell) as process:
        lines = [process.stdout.readline() for _ in range(50)]
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")
    assert lines[-1].split() == [b"49", b"%d" % (comb(98, 49) // 50)]


@posix
@pytest.mark.parametrize(
    ("descriptor", "arguments", "status"), [(0, ["-f", "-"], 1), (1, ["x"], 0), (2, ["x"], 0)]
)
def test_a_closed_standard_stream(descriptor, arguments, status):
    with start(*arguments, preexec_fn=lambda: os.close(descriptor)) as process:
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == status


@posix
def test_progress_shows_on_a_terminal_and_an_interrupt_is_quiet():
    screen, terminal = os.openpty()
    pytest.importorskip("termios").tcsetwinsize(terminal, (24, 80))
    at_once = "import relaxed.storage.jobs as jobs; assert jobs.PATIENCE; jobs.PATIENCE = 0.01"
    # Tests that are run in the background would hand down an ignored SIGINT.
    at_once += "; import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with (
        open(os.devnull, "w") as sink,
        start("A = x + xA(A)", "-n", "inf", setup=at_once, stdout=sink, stderr=terminal) as process,
    ):
        shown = b""
        try:
            while b" terms [" not in shown:
                shown += os.read(screen, 1000)
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    os.close(screen)
    os.close(terminal)


def test_a_killed_job_goes_on_from_its_checkpoint(tmp_path):
    path = tmp_path / "job"
    job = ["T = x*MSET(T)", "--mod", P, "--checkpoint", path]

    def saved_terms():
        (copy := tmp_path / "copy").write_bytes(path.read_bytes())
        return len((load(copy)._node.saved or [()])[-1])

    with open(os.devnull, "w") as sink, start(*job, "-n", "inf", "--interval", 0.001, stdout=sink) as process:
        try:
            while not path.exists() or saved_terms() <= 100:
                assert process.poll() is None
                time.sleep(0.005)
        finally:
            process.kill()
    assert saved_terms() > 100
    assert output(*job, "-n", 3000) == output(*job[:3], "-n", 3000)
    assert "another series" in refusal("T = x*SEQ(T)", *job[1:])


def test_a_checkpoint_follows_a_change_of_ring(tmp_path):
    job = ["1/(1 - x) + x^3/(a - x)", "-p", "a", "--checkpoint", tmp_path / "job"]
    assert output(*job, "-n", 2) == "1, 1\n"
    assert output(*job, "-n", 4) == output(*job, "-n", 4) == "1, 1, 1, (1 + a)/a\n"


def test_an_infinite_sum_takes_a_checkpoint(tmp_path):
    job = ["sum_{k>=1} x^k/(1 - x^k)", "--checkpoint", tmp_path / "job"]
    assert output(*job, "-n", 30) == output(job[0], "-n", 30)
    assert output(*job, "-n", 70) == output(job[0], "-n", 70)
    assert "another series" in refusal(*job, "--egf")
    assert "another series" in refusal("sum_{k>=1} x^k/(1 + x^k)", *job[1:])


MANUAL = "".join(
    block
    for page in ("command-line.md", "oeis.md")
    for block in re.findall(
        r"(?s)```console\n(.*?)```", (Path(__file__).parents[2] / "docs" / page).read_text("utf-8")
    )
)


@pytest.mark.parametrize(("line", "expected"), re.findall(r"(?m)^\$ relaxed (.*)\n((?:[^$`].*\n)*)", MANUAL))
def test_the_manual(line, expected):
    assert output(*shlex.split(line)) == expected


def test_asymptotics_of_a_file_of_terms(tmp_path):
    (path := tmp_path / "b.txt").write_text("".join(f"{n} {n * 3**n}\n" for n in range(1, 60)))
    assert "3^n * n" in output("asymptotics", path)
    assert "write x^2 for x" in refusal("asymptotics", "sqrt(x + x^2)")
