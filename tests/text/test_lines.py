"""Lines in the style of the OEIS, against terms that are computed here by plain means."""

import warnings
from fractions import Fraction
from math import comb, factorial, gcd, isqrt
from random import Random

import pytest
from command import output, refusal, run

from relaxed import GF, QQ, RR, ZZ, DomainError, load, parse, save
from relaxed.text.values.estimates import Estimate

N = 12


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def fibonacci(n):
    return sum(comb(n - 1 - k, k) for k in range(n))


def parts(sizes, count=N):
    """The numbers of partitions into the given parts, where a repeated size is another colour."""
    ways = [1] + [0] * count
    for size in sizes:
        for n in range(size, count):
            ways[n] += ways[n - size]
    return ways.__getitem__


def squares(n, form=lambda a, b: a * a + b * b):
    reach = range(-2 * isqrt(n) - 1, 2 * isqrt(n) + 2)
    return sum(form(a, b) == n for a in reach for b in reach)


def is_prime(n):
    return len(divisors(n)) == 2


def totient(n):
    return sum(gcd(n, k) == 1 for k in range(1, n + 1))


def bell(n):
    return sum(comb(n - 1, k) * bell(k) for k in range(n)) if n else 1


PARTITIONS, ODD_PARTS = parts(range(1, N)), parts(range(1, N, 2))

LINES = [
    # Words
    ("Expansion of x/(1 - x - x^2) in powers of x.", fibonacci),
    ("Empirical g.f.: x/(1-x-x^2) (conjectured). - _A. Name_, Jan 01 2000 (End)", fibonacci),
    ("Conjecture: g.f. = x/(1-x-x^2). [From A. Name, Jan 1 2000]", fibonacci),
    ("G.f.: x/(1-x-x^2) - Ann Name (ann(AT)example.org), Jan 1 2000", fibonacci),
    ("O.g.f.: x/(1-x-x^k) for k=2; related to A000045.", fibonacci),
    ("The generating function A(x) satisfies the functional equation A(x) = 1 + x*A(x)^2.", catalan),
    ("(1) A(x) = 1 + x*A(x)^2.", catalan),
    ("Series reversion of y - y^2.", lambda n: n and catalan(n - 1)),
    ("G.f.: Sum_{n>=0} a(n)*x^n = 2/(1 + sqrt(1-4*x)) = 1 + x + 2*x^2 + ...", catalan),
    ("G.f.: A(x) = 1 + x*A(x)^2 = 1/(1 - x*A(x)).", catalan),
    ("Expansion of 1/sqrt(1 - 4*x^2) (even powers only).", lambda n: comb(2 * n, n)),
    ("Numerators of the coefficients in the expansion of 1/(1 - 2*x/3).", lambda n: 2**n),
    ("Denominators of expansion of exp(x).", factorial),
    ("Partial sums of 1/(1-2*x).", lambda n: 2 ** (n + 1) - 1),
    ("L.g.f.: -log(Product_{k>=1} (1 - x^k)).", lambda n: sum(divisors(n))),
    # Functions and helpers
    ("Expansion of q^(-1/24) * eta(q^2) / eta(q) in powers of q.", ODD_PARTS),
    ("Expansion of eta(q^2) / eta(q).", ODD_PARTS),
    ("Expansion of theta_3(q)^2.", squares),
    ("Expansion of phi(x)^2 = f(x, x)^2 where phi(), f() are Ramanujan theta functions.", squares),
    (
        "Expansion of 1/chi(-q) = psi(q)/f(-q^2) where chi(), psi(), f() are Ramanujan theta functions.",
        ODD_PARTS,
    ),
    (
        "Expansion of a(q) = (b(q)^3 + c(q)^3)^(1/3) where a(), b(), c() are cubic AGM theta functions.",
        lambda n: squares(n, lambda a, b: a * a + a * b + b * b),
    ),
    ("G.f.: (theta_3(Pi/4, q) - 1)/2.", lambda n: (-1) ** (isqrt(n) // 2) * (n in (4, 16))),
    ("G.f.: 1/(x; x^2)_oo.", ODD_PARTS),
    ("G.f.: hypergeom([1/2, 1], [2], 4*x) = 2F1(1/2, 1; 2; 4x).", catalan),
    ("G.f.: 2*EllipticK(4*sqrt(x))/Pi = 1/AGM(1, sqrt(1 - 16*x)).", lambda n: comb(2 * n, n) ** 2),
    ("G.f.: BesselI(0, 2*sqrt(x)).", lambda n: Fraction(1, factorial(n) ** 2)),
    ("G.f.: 2*exp(x/2)*sinh(sqrt(5)*x/2)/sqrt(5).", lambda n: Fraction(fibonacci(n), factorial(n))),
    ("G.f.: Im(1/(1 - i*x)) = x/(1 + x^2).", lambda n: [0, 1, 0, -1][n % 4]),
    (
        "G.f.: (1 + 2*exp(-3*x/2)*cos(sqrt(3)*x/2 + 2*Pi/3))*exp(x)/3.",
        lambda n: Fraction(n % 3 == 2, factorial(n)),
    ),
    ("G.f.: exp(exp(x))/e.", lambda n: Fraction(bell(n), factorial(n))),
    ("Euler transform of period 2 sequence [1, 0, ...].", ODD_PARTS),
    ("Binomial transform of n^2.", lambda n: sum(comb(n, k) * k * k for k in range(n + 1))),
    ("INVERT transform of x + x^2.", lambda n: fibonacci(n + 1)),
    ("G.f.: 1/(1 - x*c(x)), where c(x) is the g.f. of the Catalan numbers (A000108).", catalan),
    ("G.f.: C(x), where C(x) = 1 + x*C(x)^2 is the g.f. of A000108.", catalan),
    ("G.f.: 1/(b(1)*b(2)*b(5)), where b(k) = 1 - x^k.", parts([1, 2, 5])),
    ("G.f. A(x) satisfies 0 = f(x, A(x)) where f(u, v) = 1 + u*v^2 - v.", catalan),
    ("G.f.: Sum_{n>=0} b(n)*x^n, where b(n) = n if n is odd, 7 otherwise.", lambda n: n if n % 2 else 7),
    (
        "G.f.: Sum_{k>=0} (2*k-1)!!*C(k,floor(k/2))*x^k.",
        lambda n: factorial(2 * n) // 2**n // factorial(n) * comb(n, n // 2),
    ),
    (
        "G.f.: Sum_{k>=1} (sigma_2(k) + omega(k))*x^k.",
        lambda n: sum(d * d + is_prime(d) for d in divisors(n)),
    ),
    ("G.f.: Sum_{k>=1} Fibonacci(k)*Lucas(k)*x^k.", lambda n: fibonacci(2 * n)),
    # Sums and products
    ("G.f.: Sum_{m,n=-oo..oo} q^(m^2 + n^2).", squares),
    ("G.f.: 1/Sum_{n in Z} (-1)^n * x^(n*(3*n-1)/2).", PARTITIONS),
    ("G.f.: Sum_{n>=1} x^n * Sum_{d|n} d.", lambda n: sum(divisors(n))),
    (
        "G.f.: Product_{p prime} 1/(1-x^p) = Product_{k>=1} 1/(1-x^prime(k)).",
        parts(filter(is_prime, range(N))),
    ),
    ("G.f.: Product_{k>=1} 1/(1-x^phi(k)).", parts(map(totient, range(1, 50)))),
    ("G.f.: Product_{k>0, k mod 2 > 0} 1/(1-x^k).", ODD_PARTS),
    ("G.f.: Sum_{k>=0} (x^k + x^((k-c)^2)), c=40.", lambda n: 1 + (n == 0) + 2 * (n in (1, 4, 9))),
    ("G.f.: h(x^2)/h(x), where h(t) = 1/(1 - t).", lambda n: (-1) ** n),
    ("G.f.: Sum_{n>=0} x^n * Sum_{0<=k<n/2} 1.", lambda n: (n + 1) // 2),
    ("G.f.: Sum_{k>1/2} x^k.", lambda n: min(n, 1)),
    ("G.f.: Sum_{1<=i<j} x^(i+j).", lambda n: max(n - 1, 0) // 2),
    (
        "G.f.: product(1+x^j, j=1..infinity) = prod(k=1, oo, 1+x^k) = Product[1+x^k, {k, 1, Infinity}]",
        ODD_PARTS,
    ),
    ("G.f.: Product 1/(1-x^m); m=1..inf.", PARTITIONS),
    ("G.f.: sum(k>=0, t/(1-t), t=x^2^k) = Sum_{k>=0} t/(1-t), t=x^(2^k).", lambda n: (n & -n).bit_length()),
    ("G.f.: Sum_{n>=0} x^n/((1-x)*(1-2*x)*...*(1-n*x)).", bell),
    ("G.f.: x + 2*x^2 + ... + k*x^k + ...", lambda n: n),
    (
        "G.f.: 1/(1 - x/(1 - 2*x/(1 - ... - k*x/(1 - ...)))).",
        lambda n: factorial(2 * n) // 2**n // factorial(n),
    ),
    ("G.f.: 1/Q(0), where Q(k) = 1 - x*(k+1)/(1 - x*(k+1)/Q(k+1)); (continued fraction).", factorial),
    ("G.f. A(x) satisfies: 1/(1 - x) = Sum_{n>=0} (1 - 1/A(x))^n.", lambda n: 1),
    ("Dirichlet g.f.: zeta(s-1)/zeta(s).", totient),
    ("Dirichlet g.f.: zeta(s)*(2^s - 1)/2^s = Product_{p prime, p > 2} 1/(1 - p^(-s)).", lambda n: n % 2),
    ("Dirichlet g.f.: zeta(s) * Sum_{k>=1} k/k^s.", lambda n: sum(divisors(n))),
    # Recurrences
    ("a(n) = (4n - 2) a(n-1)/(n + 1); a(0) = 1", catalan),
    ("D-finite with recurrence: (n+1)*a(n) + 2*(1-2*n)*a(n-1) = 0 for n > 0. a(0) = 1.", catalan),
    ("a(0) = 1, for n > 0: a(n) = Sum_{k=1..n} a(k-1)*a(n-k).", catalan),
    ("F(n+2) = F(n+1) + F(n), F(1) = F(2) = 1", fibonacci),
    ("a(2n) = a(n), a(2n+1) = a(n) + 1, a(0) = 0", int.bit_count),
    ("a(n) = [x^n] 1/(1 - x)^(n+1)", lambda n: comb(2 * n, n)),
]


@pytest.mark.parametrize(("line", "term"), LINES)
def test_a_line_gives_its_terms(line, term):
    assert output(line, "-n", N) == ", ".join(str(term(n)) for n in range(N)) + "\n"


def test_a_condition_on_coefficients():
    """By Lagrange's theorem, [x^n] A^(n+1) / (n + 1) are the Catalan numbers for A = 1/(1 - x)."""
    text = "G.f. A(x) satisfies: [x^n] A(x)^(n+1) = binomial(2*n, n) for n>=0."
    assert output(text, "-n", 8) == "1, 1, 1, 1, 1, 1, 1, 1\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("G.f.: 1/(1-x) except for the first term.", '"except"'),
        ("Twice the expansion of 1/(1-x).", '"Twice"'),
        ("G.f.: 1/(1-x) at 2", '"at"'),
        ("Expansion of sqrt(2) in base 2.", '"base"'),
        ("G.f. for column k: x^k/(1-x).", '"column"'),
        ("G.f.: c(x), where c(x) is the g.f. of the shifted Catalan numbers.", "word"),
        ("G.f.: c(x), where c(x) is the g.f. of A000108 without its first term.", "word"),
        ("G.f.: 1/(1-x) for n>0.", "condition"),
        ("Expansion of 1/(1-t) in powers of q.", "is in t"),
        ("Expansion of phi(q).", "Ramanujan"),
        ("G.f.: 1/(1-x) = 1/(1-x) + 1/x.", "pole"),
        ("G.f.: 1/(1-x) = 1/(1-x-x^9).", "differ at term 9"),
        ("G.f.: 1/(1-x) = 1 + x + 2*x^2 + ...", "differ at term 2"),
        ("G.f.: 1 + x + 2*x^2 + ...", "general term"),
        ("G.f.: 1/((1-x)*(1-x^2)*...*(1-x^9)).", "general term"),
        ("G.f.: 1/(1-x/(1-x/(1-... (continued fraction).", "general term"),
        ("G.f.: x + 3*x^2 + ... + k*x^k + ...", "does not give"),
        ("G.f.: Q(0), where Q(k) = 1 + 1/Q(k+1).", "all its levels"),
        ("G.f.: Sum_{k>=0} x/2^k.", "grow"),
        ("G.f.: A123456(x).", "--entries"),
        ("Euler transform of period 2 sequence [1, 0, 2, ...].", "period"),
        ("Euler transform of period 0 sequence [1].", '"period"'),
        ("G.f.: sqrt(x^3) = 2*sqrt(x^3).", "differ at term 1"),
        ("a(n) = 2a(n-1); a(0) = 1; a(0) = 2", "contradicts"),
        ("a(n) = a(n-1) + 1", "from a(0) ="),
    ],
)
def test_what_could_change_the_meaning_is_refused(line, message):
    assert message in refusal(line)
    assert "--param" not in refusal(line)


@pytest.mark.parametrize(
    ("arguments", "terms", "note"),
    [
        (["G.f. satisfies A(x) = A(x^2)/(1 - x)."], "1, 1, 2, 2, 4", "taken to start 1"),
        (["G.f. satisfies x = A(x)*(1 - A(x))."], "0, 1, 1, 2, 5", "taken to start 0, 1"),
        (["E.g.f. satisfies A'(x) = A(x).", "--egf"], "1, 1, 1, 1, 1", "--starts"),
        (["E.g.f.: exp(x)."], "1, 1, 1/2, 1/6, 1/24", "--egf"),
        (["Ways to tile a strip. G.f.: 1/(1-x-x^2)."], "1, 1, 2, 3, 5", "title"),
        (["G.f.: 1/(1-x-x*y)."], "1, 1, 1, 1, 2", "triangle"),
        (["Riordan array (1/(1-x), x/(1-x))."], "1, 1, 1, 1, 2", "triangle"),
        (["G.f.: 1/(1-x-y)."], "1, 1, 1, 1, 2", "antidiagonals"),
        (["A = A^4 - 9*x", "--starts", "1"], "1, 3, -18, 180, -2187", ""),
        (["y'' = y", "--starts", "0,2", "--egf"], "0, 2, 0, 2, 0", ""),
        (["a(n) = a(n-1) + a(n-2)", "--starts", "2,1"], "2, 1, 3, 4, 7", ""),
        (["a(n) = n*a(n-1)", "--starts", "1,1,4", "--egf"], "1, 1, 4, 36, 576", ""),
        (["a(n) = 2a(n-1) = 3^n; a(0) = 1"], "1, 2, 4, 8, 16", "not checked"),
        (["G.f. satisfies A(x)^2 = 1 + 4*x, starting with [-1, -2]."], "-1, -2, 2, -4, 10", ""),
    ],
)
def test_what_is_assumed_is_said(arguments, terms, note):
    status, out, err = run(*arguments, "-n", 5, "-q")
    assert (status, out) == (0, terms + "\n")
    assert note in err if note else not err


def test_first_terms_are_checked():
    assert "wrong at term 1" in refusal("1/(1 - x)", "--starts", "1,2")
    assert "exponent 2" in refusal("C = 1 + xC^2", "--starts", "1,1,3")


def test_the_order_of_a_double_sum_is_followed_down_its_slope():
    terms = parse("Sum_{m,n=-oo..oo} x^(m^2 + m*n + n^2)")[:302]
    assert terms[298:] == [squares(n, lambda a, b: a * a + a * b + b * b) for n in range(298, 302)]


@pytest.mark.parametrize(
    "text",
    [
        "sum_{k>=1} x^k/(1 - x^k)",
        "sum_{k>=0} k!*x^k/prod_{j=1..k}(1 + j*x)",
        "prod_{k>=1, k odd} (1 - x^k)^(-sigma(k))",
        "A = 1 + sum_{k>=1} x^k*A^(2*k)",
    ],
)
def test_late_members_take_their_order_from_a_polynomial(monkeypatch, text):
    estimated, gain = [], Estimate.gain
    monkeypatch.setattr(Estimate, "gain", lambda self, tree, k: estimated.append(k) or gain(self, tree, k))
    assert len(parse(text, ring=GF(998244353))[:80]) == 80
    assert 0 < max(estimated) < 40


def test_a_divisor_whose_first_coefficient_vanishes_in_one_member():
    terms = parse("sum_{k>=1} x^k/(k - 30 + x)")[:30]
    assert terms[29] == 1 - sum(Fraction(1, (30 - k) ** (30 - k)) for k in range(1, 30))


def test_parse(tmp_path):
    assert parse("C = 1 + x*C^2")[:6] == [catalan(n) for n in range(6)]
    assert parse("A = 1 + xB; B = A^2", show="B", ring=GF(5))[:4] == [1, 2, 0, 4]
    assert parse("1/(1 - 2x)", ring=ZZ).ring is ZZ
    assert parse("sqrt(2) + Pi*x", ring=RR())[:2] == pytest.approx([2**0.5, 3.141592653589793])
    assert str(parse("1/(a - x)", params="a")[1]) == "1/a^2"
    assert parse("y'' = -y", starts=[0, 1])[:4] == [0, 1, 0, QQ(-1) / 6]
    save(parse("a(n) = (4n - 2) a(n-1)/(n + 1); a(0) = 1"), tmp_path / "saved")
    assert load(tmp_path / "saved")[50] == catalan(50)
    with pytest.warns(UserWarning, match="laplace"):
        parse("E.g.f.: exp(x)")
    with pytest.raises(DomainError, match="never closed"):
        parse("(1 + x")


PIECES = sorted(
    {piece for line, _ in LINES for piece in line.replace("(", " ( ").replace(")", " ) ").split()}
)


def test_a_damaged_line_gives_terms_or_a_message():
    random = Random(0)
    for line, _ in LINES * 2:
        start = random.randint(0, len(line))
        text = (
            line[:start] + random.choice(["", random.choice(PIECES)]) + line[start + random.randint(0, 6) :]
        )
        with warnings.catch_warnings(action="error"):
            status, out, err = run(" " + text, "-n", 3)
        assert (status == 0 and out) or (status == 1 and err.startswith("relaxed: ")), text


@pytest.mark.parametrize(
    ("text", "terms", "note"),
    [
        ("sum_{k>=0} x^(k*(k - 9*9)^2)", "2, 0, 0, 0", ""),
        ("sum_{k>=1} (x^k)^((k - 9*9)^2)", "1, 0, 0, 0", ""),
        ("prod_{k>=1} (1 + x^(1 + k*(k - 9*9)^2))", "1, 1, 0, 0", ""),
        ("sum_{k>=1} (x^k + x^(1 + k*(k - 9*9)^2))", "0, 2, 1, 1", ""),
        ("sum_{k>=1} x^abs(k - 5*5*5)", "1, 2, 2, 2", ""),
        ("sum_{k>=0} x^(2^k - 1) (1 - x^(9k + 9))^phi(k + 1)", "1, 1, 0, 1", ""),
        ("sum_{k>=0} b(k), where b(k) = x^(k*(k - 9*9)^2)", "2, 0, 0, 0", ""),
        ("prod_{k>=1} (1 + x^(9k) + x^(1 + (k - 9*9)^2))", "1, 1, 2, 2", ""),
        ("sum_{k>=0} (-x)^(k!)", "0, -2, 1, 0", ""),
        ("sum_{k>=0} x^(2^2^k)/(1 - x)", "0, 0, 1, 1", ""),
        ("sum_{k>=0} x^k/(1 - x^(2^(50k)))", "1, 2, 2, 2", ""),
        ("sum_{k>=1} x^phi(k)", "0, 2, 3, 0", "not proved"),
        ("sum_{k>=0} x^(10^6 k - k^2)", "1, 0, 0, 0", "not proved"),
        ("a(n) = n^2", "0, 0, 1, 0", "for n >= 0"),
        ("a(n) = n^2 for n >= 0", "0, 1, 4, 9", ""),
        ("A(n) = (1+n)^n; B(n) = A(n)^2", "1, 0, 1, -1/2", ""),
        ("a(n) = 2^n", "1, 2, 4, 8", ""),
        ("a(n) = 2^n*[n/2]", "0, 0, 4, 8", "floor"),
        ("a(n) = 2a(n-1) for all n in Z; a(0) = 1", "1, 2, 4, 8", ""),
        ("G.f.: 1/(1 - 2x) [Author (1998)].", "1, 2, 4, 8", ""),
        ("A(k) = 1 + k*A(k^2)", "1, 1, 0, 1", ""),
        ("A(p) = 1 + p*B(p); B(p) = A(p)^2", "1, 1, 2, 5", ""),
        ("A = 1 + x in; i = 2; n = 3", "1, 6, 0, 0", ""),
    ],
)
def test_a_doubtful_reading_is_settled_or_has_a_note(text, terms, note):
    status, out, err = run(text, "-n", 4)
    assert (status, out) == (0, f"{terms}\n")
    assert note in err if note else not err
