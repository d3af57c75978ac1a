"""What a text means. Sequences named by an A-number are from the OEIS (The OEIS Foundation, CC BY-SA 4.0)."""

from random import Random

import pytest
from command import output, refusal, run
from hypothesis import given, settings
from hypothesis import strategies as st

from relaxed import QQ, exp, gen
from relaxed.text.syntax.tokens import MAX_NESTING, MAX_TEXT
from relaxed.text.values import scope

CATALAN = "1, 1, 2, 5, 14, 42"
SHIFTED = "0, 1, 1, 2, 5, 14"
SINE = "0, 1, 0, -1/6, 0, 1/120"


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("C = 1 + x*C^2", CATALAN),
        ("C == 1 + x*C**2", CATALAN),
        ("C=1+xC²", CATALAN),
        ("𝐶 = 1 + 𝑥·𝐶²", CATALAN),
        ("A(z) := 1 + zA(z)^2.", CATALAN),
        ("zA^2 − A + 1 = 0", CATALAN),
        ("Tree = 1 + s Tree^2", CATALAN),
        ("A₁ = 1 + x A_1 A1", CATALAN),
        ("# Catalan\n\nA = 1 +  # a leaf\n  x*A^2\n", CATALAN),
        ("A = 1\n  + x*A^2", CATALAN),
        ("A = 1 + xB where B = A^2", CATALAN),
        ("G.f.: (1-√(1-4x))/(2x).", CATALAN),
        (r"$\frac{1 - \sqrt{1 - 4x}}{2x}$", CATALAN),
        ("T = x + T^2; T/x", CATALAN),
        ("t = x/(1 - t)", SHIFTED),
        ("x = y - y^2; y(0) = 0", SHIFTED),
        ("A = x(1 + A)^2 - xA(2 + A) + A^2", SHIFTED),
        ("T = xSEQ(T)", SHIFTED),
        ("y'' = -y; y(0) = 0, y'(0) = 1", SINE),
        ("y″ + y = 0 with y(0) = 0 and y′(0) = 1", SINE),
        ("d²y/dt² = -y; y = t + O(t^2)", SINE),
        ("diff(y(x), x, 2) = -y(x); y(0) = 0; y'(0) = 1", SINE),
        ("s' = c\nc' = -s\ns(0) = 0\nc(0) = 1", SINE),
        ("y = x - integral(integral(y))", SINE),
        ("sinx", SINE),
        ("Sin[u]", SINE),
        ("2 sin(x/2) cos(x/2)", SINE),
        ("sin^2 x / sin x", SINE),
        ("-sin(-x)", SINE),
        ("y' = y(1 - y); y(0) = 0.5", "1/2, 1/4, 0, -1/48, 0, 1/480"),
        ("x' = x; x(0) = 1", "1, 1, 1/2, 1/6, 1/24, 1/120"),
        ("xy' = 2y; y = x^2 + O(x^3)", "0, 0, 1, 0, 0, 0"),
        ("xe^x", "0, 1, 1, 1/2, 1/6, 1/24"),
        ("-x^2 + 2^3^2 - 2^-1", "1023/2, 0, -1, 0, 0, 0"),
        ("a = 2; A = 1 + axA", "1, 2, 4, 8, 16, 32"),
        ("sum_{n>=0} n! x^n", "1, 1, 2, 6, 24, 120"),
        ("sum_{k=0}^3 binomial(3, k) x^k", "1, 3, 3, 1, 0, 0"),
        ("A = prod_{k>=1} (1 + x^k A)", "1, 1, 2, 5, 12, 30"),
        ("A = x + (A^2 + A(x^2))/2, A(0) = 0", "0, 1, 1, 1, 2, 3"),  # A001190
        ("A = x + (MSET(A) - 1 - A), A(0) = 0", "0, 1, 1, 2, 5, 12"),  # A000669
        ("A = x + x*A(A(x))", "0, 1, 1, 2, 6, 23"),  # A030266
        ("C = x + 2*x*C*C' - C^2, C(0) = 0", "0, 1, 1, 4, 27, 248"),  # A000699
        (
            "x*A' = (1 - 24*sum_{k>=1} sigma_1(k)*x^k)*A, A = x + O(x^2)",
            "0, 1, -24, 252, -1472, 4830",
        ),  # A000594
        ("G.f.: Series_Reversion(x - x^2). - _A. Name_, Jan 01 2000", SHIFTED),
        (r"\begin{align} A_{1} &= 1 + zB \\ B &= A_{1}^2 \label{eq:b} \end{align}", CATALAN),
        (r"\[ \sum\limits_{n\ge 0} \dfrac{1}{n+1} \binom{2n}{n} x^n. \]", CATALAN),
        (r"\frac{d^2y}{dt^2} = -y; y(0) = 0; y^{\prime}(0) = 1", SINE),
        (r"\int \operatorname{cos}(t) \, dt", SINE),
        (r"\sqrt[4]{1 + x}", "1, 1/4, -3/32"),
        ("{D[y[x], {x, 2}] == -y[x], y[0] == 0, y'[0] == 1}", SINE),
        ("diff(y(x), x$2) = -y(x), y(0) = 0, y'(0) = 1:", SINE),
        ("diff(-sin(x), x, x)", SINE),
        ("x/(E^x - 1)", "1, -1/2, 1/12, 0"),
        ("xE^2 - E + 1 = 0", CATALAN),
        ("A(x) = 1 + Integral A(x)^2 dx + x", "1, 2, 2, 8/3"),
        ("A(x) = x + x * d/dx A(x)^2", "0, 1, 2, 12, 112"),
        ("Sum_{k>=0} x^(2^k)", ", ".join(str(int(n.bit_count() == 1)) for n in range(200))),
        ("sum_{k>=0} x^((k - 20)^2)", "1, 2, 0, 0, 2"),
        ("A(x - A(x^4)/x^2) = x; A(0) = 0", "0, 1, 1, 2, 5, 14, 43"),
        ("-q/(1 - q)", "0, -1, -1"),
        ("prod_{k=1..2} (1 + x^k) * prod_{j=1..k} (1 + x^j)", "1, 3, 5, 7, 7, 5"),
        ("sum_{k>=0} x^k/prod_{i=1..k} (1 - x^i)", "1, 1, 2, 3, 5, 7"),
        ("sum_{k=1..100} (k! x^k + x + e^x)", "100, 201, 52, 68/3"),
        ("sum_{k=1..100} (x^k/(1 - x^k) + 1)", "100, 1, 2, 2, 3"),
        ("100!/99! + sum_{k=31..33} k!/(k - 1)! * x", "100, 96"),
        ("sum_{k>=1} phi(k) x^k/(1 - x^k)", "0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12"),
        ("sum_{k>=1} moebius(k) x^k/(1 - x^k)", "0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0"),
        ("T = x MSET(T, max_size=2)", "0, 1, 1, 2, 3, 6"),
        ("A^2 + B^2 = 2 + xB, 2A^3 + B^3 = 3 + x(A + B), A(0) = B(0) = 1", "1, 1/6, -7/72, -125/1296"),
        ("A = 1 + xB; B^2 = A; B(0) = 1", "1, 1, 1/2, 1/8"),
        ("acos(x) + bsin(x); a = 2; b = 3", "2, 3, -1"),
        ("acos(x)", "1/2*pi, -1, 0"),
        ("sum_{i=1..2} sum_{p=1..3} pi*x", "0, 18"),
        ("sum_{i=1..2} sum_{n=1..3} x^(in)", "0, 1, 2, 1"),
        ("A = [x^n] A + 1; n = 2", "1, 0, 1, 0"),
        ("a(n)^2 = 1 + n; a(0) = 1", "1, 1/2, -1/8"),
        ("A = 2\n* x = B", "0, 2"),
        ("G.f.: a = 2; A = 1 + axA", "1, 2, 4"),
        ("G.f.: A = 1 + x*e; 2e = A", "1, 1/2, 1/4"),
        ("G.f.: A = x^9 + A^2", "0, 0, 0, 0, 0, 0, 0, 0, 0, 1"),
        ("G.f.: A = 1 + xB; G.f.: B = A^2", CATALAN),
        ("G.f. of the trees satisfies A = 1 + xA^2", CATALAN),
        ("G.f.: x*A000108(x)^2 = (1 - 2x - sqrt(1 - 4x))/(2x)", "0, 1, 2, 5"),
    ],
)
def test_meaning(text, terms):
    assert output(text, "-n", terms.count(",") + 1) == terms + "\n"


@pytest.mark.parametrize("name", ["A000001", "A000108", "π", "ζ"])
@pytest.mark.parametrize("label", ["", "G.f.: "])
def test_a_known_letter_is_still_free_as_a_name(label, name):
    for text in "sum_{@>=0} x^@", "@(1 - x) - 1 = 0", "@ - x*@ = 1", "A(@) = 1 + @*A(@)":
        assert output(label + text.replace("@", name), "-n", 3) == "1, 1, 1\n"


@pytest.mark.parametrize("name", ["A000108", "mod", "if", "pi", "prime", "acos", "the", "end", "triangle"])
def test_a_known_word_is_still_free_as_a_name(name):
    assert output(f"{name}(x) = 1 + x*({name})^2", "--show", f"x*{name}", "-n", 6) == SHIFTED + "\n"
    assert output(f"{name}*x + ({name})", "-p", name, "-n", 2) == f"{name}, {name}\n"


def test_what_is_shown_may_need_more_words_than_the_text():
    assert output("A000001 - x = 0", "--show", "Fibonacci(A000001)", "-n", 6) == "0, 1, 1, 2, 3, 5\n"


@pytest.mark.parametrize(
    ("text", "message", "place"),
    [
        ("1/2x", "ambiguous", "/2x"),
        ("1/(1-x)(1+x)", "ambiguous", "/(1-x)(1+x)"),
        ("e^2x", "ambiguous", "e^2x"),
        ("(1-4x)^1/2", "ambiguous", "(1-4x)^1/2"),
        ("sin x/2", "ambiguous", "sin x/"),
        ("A = x + A(x + A)", "ambiguous", "A(x + A)"),
        ("A = 1 + xA^2(x)", "ambiguous", "xA^2(x)"),
        ("y^(4) = y; y'(0) = 1", "primes", "(4)"),
        ("sin^-1 x", "asin", "sin^"),
        ("prod_{k=1..3} (1+x^k) / (1-x)", "ambiguous", "prod_{k=1..3} (1+x^k) / (1-x)"),
        ("prod_{k>0} (1+x^k) prod_{k=1..2} (1-x^k)", "ambiguous", "prod_{k>0} (1+x^k) prod_{k=1..2} (1-x^k)"),
        ("1/sum_{k>=0} x^k * x", "ambiguous", "sum_{k>=0} x^k * x"),
        ("sum_{n=0..3} x^2n", "ambiguous", "x^2n"),
        ("sum_{x>=0} x", "another letter", "sum_{x>=0}"),
        ("A = 1 + xA(e^x - 1)", "ambiguous", "xA(e^x - 1)"),
        ("d/dx x*e^x", "ambiguous", "d/dx x*"),
        ("√1-4x", "ambiguous", "√1-"),
        ("sum^2 x", "write sum_", "sum^2"),
        ("exp2", "in brackets", "exp2"),
        ("2½x", "mixed number", "½"),
        ("A = 0,5 + xA", "0.5", "0,5"),
        ("A = 1 + A^2 x   (2.1)", "label", "(2.1)"),
        ("A = (2) A^2 x + 1", "label", "(2)"),
        ("A = 1 + xA^2, (2)", "label", "(2)"),
        ("Integral_{t=0..1} x dx", "no limits", "Integral"),
        ("rho*x", "no known", "rho"),
        ("a(n) = a(n-1) + a(n-2); a(1) = 1", "add a(0) =", "a(n-2)"),
        ("(2 + sin x)^(10^9)", "limit", "(2 + sin x)^(10^9)"),
        ("xy = sin(x)", "one name or a product", "xy"),
        ("x = t + x^2", "--var", "t"),
        ("A = 1 + qxA", "--param q", "qxA"),
        ("airy(x)", "no known function", "airy"),
        ("A = (1 + x", "never closed", "("),
        ("A = 1 + x]", "closes nothing", "]"),
        ("A = 1 + x*", "missing", "*"),
        ("1 000 x", "operator is missing", "000"),
        ("1e5 x", "power of ten", "1e5"),
        ("x @ 2", "no meaning", "@"),
        ("A = 1 + xA; A = 2", "more equations", "A = 2"),
        ("y' = y; y(1) = 1", "must be at x = 0", "y(1) = 1"),
        ("y' = y; y(0) = 1; y(0) = 2", "contradicts", "y(0) = 2"),
        ("x + 1/0", "division by zero", "1/0"),
        ("9^9^9^9", "limit", "9^9^9"),
        ("(1+x)^(9^99)", "limit", "(1+x)^(9^99)"),
        ("(2+x)^(9^9)", "limit", "(2+x)^(9^9)"),
        ("2^(9^9 + 0x)", "limit", "2^(9^9 + 0x)"),
        ("diff(e^x, x, 60000)", "limit", "diff(e^x, x, 60000)"),
        ("(10^9)!", "limit", "(10^9)!"),
        ("sum_{k=1..10^9} x^k", "limit", "sum_{k=1..10^9} x^k"),
    ],
)
def test_a_refusal_points_at_its_place(text, message, place):
    first, line, marks = refusal(text).splitlines()
    assert message in first
    assert line[marks.index("^") : len(marks)] == place


def test_python_is_never_run(tmp_path):
    refusal(f"__import__('os').mkdir('{tmp_path}/made')")
    assert not list(tmp_path.iterdir())


def test_the_numbers_in_a_finite_sum_are_limited(monkeypatch):
    monkeypatch.setattr(scope, "MAX_SUM_BITS", 10**6)
    first, line, marks = refusal("sum_{k=1..10^4} 2^(10^4) x^k").splitlines()
    assert "limit" in first
    assert line[marks.index("^") : len(marks)] == "2^(10^4)"


def test_limits_of_size_and_nesting():
    depth, many = MAX_NESTING - 1, 1050
    assert output("1/(1-x*" * depth + "1" + ")" * depth, "-n", 6) == CATALAN + "\n"
    assert output("integral(" * depth + "1" + ")" * depth, "-n", 1) == "0\n"
    assert output("+".join(["x"] * many), "-n", 2) == f"0, {many}\n"
    chain = "".join(f"A{i} = A{i + 1} + x; " for i in range(many))
    assert output(f"{chain}A{many} = 1", "-n", 2) == f"1, {many}\n"
    for text in "(" * many + "x" + ")" * many, "1^" * many + "x", "sin " * many + "x", "x+" * MAX_TEXT + "x":
        assert "limit" in refusal(text)


PIECES = [
    *"xyAk012+-*/^()[]{}'=;,_! \n²−.",
    "sin",
    "e",
    "MSET",
    "sum",
    "O",
    "..",
    ">=",
    "size",
    "diff",
    "(0)",
    *["d/dx", "int", "dx", "D", "E", "prod", "frac", "sqrt", "binom", "\\"],
]


def test_any_text_gives_terms_or_a_message():
    random = Random(0)
    characters = [chr(code) for code in (*range(0x500), *range(0x2000, 0x2300), *range(0x1D400, 0x1D800))]
    for pieces, most in [(PIECES, 12)] * 250 + [(characters, 8), (characters[:128], 8)] * 75:
        text = "".join(random.choices(pieces, k=random.randint(0, most)))
        status, out, err = run(" " + text, "-n", 3)
        assert (status == 0 and out) or (status == 1 and err.startswith("relaxed: ")), text


x = gen(QQ)


def _combine(operands):
    def binary(a, b, spelling):
        value = (
            a[1] + b[1] if "+" in spelling else a[1] - b[1] if spelling in "-−" and spelling else a[1] * b[1]
        )
        return f"({a[0]}){spelling}({b[0]})", value

    return st.one_of(
        st.builds(binary, operands, operands, st.sampled_from(["+", " + ", "-", "−", "*", "·", "", " "])),
        st.builds(
            lambda a, s: (f"[{a[0]}]{s}", a[1] ** 2), operands, st.sampled_from(["^2", "**2", "²", "^{2}"])
        ),
        operands.map(lambda a: (f"e^(x({a[0]}))", exp(x * a[1]))),
        operands.map(lambda a: (f"({a[0]})'", a[1].derivative())),
    )


@settings(max_examples=100)
@given(
    st.recursive(
        st.sampled_from([("x", x), ("2x", 2 * x), ("1 - x^2", 1 - x**2), ("½", x**0 / 2)]),
        _combine,
        max_leaves=6,
    )
)
def test_a_written_expression_is_read_back(written):
    text, value = written
    assert f"[{output(text, '-n', 4).strip()}]" == str(value[:4])
