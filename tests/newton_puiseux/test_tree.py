import pickle
from fractions import Fraction as Q
from math import inf

import pytest
from branch_checks import assert_solves, covers, parts

from relaxed import (
    GF,
    QQ,
    RR,
    ZZ,
    DomainError,
    FractionField,
    NoSolutionError,
    NumberField,
    PolynomialRing,
    PrecisionError,
    UndecidedError,
    UnderdeterminedError,
    cos,
    exp,
    gen,
    series,
    sin,
    sqrt,
)
from relaxed.newton_puiseux import puiseux

X = gen()
(R,) = NumberField([-2, 0, 1], "r").gens
(T,) = FractionField(QQ, "T").gens


def solved(F, upto=8, **options):
    branches = puiseux(F, **options).branches
    assert_solves(F, branches, upto, options.get("at", 0))
    return branches


def starting(branches, exponent):
    return [b for b in branches if b.exponents is None and b.series.valuation() == exponent]


def degree(branches):
    return sum(b.conjugates for b in branches)


def test_seven_single_terms():
    branches = solved(lambda x, y: (y**2 - 2 * x**3) * (y**2 - 2 * x**2) * (y**3 - 2 * x))
    assert degree(branches) == 7
    for branch in branches:
        [(exponent, c)] = branch.series.terms(100)
        assert c**branch.conjugates == 2 and branch.ramification == Q(exponent).denominator


def test_a_curve_with_poles():
    branches = solved(lambda x, y: x * y**4 + y**2 - x**5)
    small = [b.series.terms(9) for b in starting(branches, Q(5, 2))]
    assert small == [[(Q(5, 2), s), (Q(17, 2), Q(-s, 2))] for s in (1, -1)]
    [pole] = starting(branches, Q(-1, 2))
    assert pole.series[Q(-1, 2)] ** 2 == -1 and pole.conjugates == 2


def test_a_quintic():
    pole, small = solved(lambda x, y: y - x**2 - x**3 * y**2 + x**6 * y**5)
    w = pole.series[Q(-3, 2)]
    assert w**4 == -1 and pole.series[0] == -(w**2) / 4 and pole.conjugates == 4
    assert small.series.terms(8) == [(2, 1), (7, 1)]


def test_weierstrass():
    branches = solved(lambda x, y, dy: dy**2 - 4 * y**3 - 4)
    [pole] = starting(branches, -2)
    assert pole.series.terms(17) == [(-2, 1), (4, Q(-1, 7)), (10, Q(1, 637)), (16, Q(-1, 84721))]
    constants = [b for b in branches if not b.parameters and len(b.series.terms(9)) == 1]
    assert degree(constants) == 3 and all(b.series[0] ** 3 == -1 for b in constants)
    [family] = [b for b in branches if b.parameters]
    (c,) = family.parameters
    assert family.conditions == (c, c + 1, c**2 - c + 1)
    assert {b.status for b in branches} == {"proved"}
    assert [b.series[:3] for b in parts(family, [2])] == [[2, 6, 12], [2, -6, 12]]
    assert [b.series[:3] for b in parts(family, [-1])] == [[-1, 0, 3], [-1, 0, 0]]
    assert [b.series[:2] for b in parts(family, [0])] == [[0, 2], [0, -2]]


def test_painleve():
    pole, regular = solved(lambda x, y, dy, ddy: ddy - 6 * y**2 - x - T)
    (h,) = pole.parameters
    assert pole.series.terms(5) == [(-2, 1), (2, -T / 10), (3, Q(-1, 6)), (4, h)]
    assert regular.series[:2] == list(regular.parameters)
    assert pole.conditions == regular.conditions == ()
    special = pole.specialize({h: 0, T: 0})
    assert special.ring is QQ and special.series.terms(9) == [(-2, 1), (3, Q(-1, 6)), (8, Q(1, 264))]


def test_thomas_fermi():
    branches = solved(lambda x, y, dy, ddy: x * ddy**2 - y**3, upto=3)
    assert starting(branches, -3)[0].series == 144 / X**3
    [family] = [b for b in branches if len(b.parameters) == 2]
    plus, minus = parts(family, [1, T])
    expected = [1, 0, T, Q(4, 3), 0, 2 * T / 5, Q(1, 3), 3 * T**2 / 70]
    assert [plus.series[Q(n, 2)] for n in range(8)] == expected
    assert minus.series[Q(3, 2)] == Q(-4, 3) and plus.conjugates == 1 and plus.ramification == 2


def test_a_free_exponent():
    family, zero = solved(lambda x, y, dy, ddy: x * y * ddy - x * dy**2 + y * dy)
    c, m = family.parameters
    assert (family.exponents, family.status, family.conditions) == ((-inf, inf), "proved", (c,))
    assert zero.series == 0
    picked = family.specialize({m: Q(-7, 3), c: 5})
    assert picked.series == 5 * X ** Q(-7, 3)
    assert len(family.specialize({"m": 2}).parameters) == 1
    with pytest.raises(UnderdeterminedError, match="specialize"):
        _ = family.series
    with pytest.raises(DomainError, match="exponent"):
        family.specialize({c: 1})


def test_a_free_exponent_in_a_range():
    def F(x, y, dy, ddy):
        return x * y * ddy - x * dy**2 + y * dy - y**3

    family = next(b for b in solved(F) if b.exponents)
    assert (family.exponents, family.status) == ((-1, inf), "undecided")
    picked = family.specialize({"m": Q(1, 2)})
    assert picked.status == "proved"
    assert_solves(F, [picked])
    with pytest.raises(DomainError, match="-1 < m"):
        family.specialize({"m": -2})


def test_a_resonance_that_moves_with_a_constant():
    def F(x, y, dy, ddy):
        return x * ddy - y * dy

    family = next(b for b in solved(F) if b.exponents)
    for values in ({"m": Q(5, 2)}, {"C1": Q(3, 2)}):
        branch = family.specialize(values)
        assert branch.series.terms(3) == [(0, Q(3, 2)), (Q(5, 2), branch.parameters[0])]
        assert_solves(F, [branch])


def test_a_resonance_that_moves_with_a_parameter():
    [branch] = solved(lambda x, y, dy: x * dy - T * y - x / (1 - x))
    assert branch.resonance(3) == 3 - T
    with pytest.raises(NoSolutionError, match="logarithm"):
        branch.specialize({T: 3})
    half = branch.specialize({T: Q(5, 2)})
    assert half.series[Q(5, 2)] == half.parameters[0]
    wider = solved(lambda x, y, dy: x * dy - T * y - x)[0].specialize({T: 3})
    assert wider.series == -X / 2 + wider.parameters[0] * X**3


@pytest.mark.parametrize(
    ("F", "reason"),
    [
        (lambda x, y, dy: x * dy - y - x, "logarithm"),
        (lambda x, y, dy: x * dy - 30 * y - exp(x), "logarithm"),
        (lambda x, y: 1 + x, "does not depend on y"),
    ],
)
def test_no_solution(F, reason):
    tree = puiseux(F)
    assert tree.branches == [] and reason in str(tree)


def test_an_irrational_exponent():
    tree = puiseux(lambda x, y, dy, ddy: x**2 * ddy + x * dy - 2 * y)
    assert [b.series for b in tree.branches] == [0] and "m^2 - 2 = 0, which is irrational" in str(tree)


def test_a_rational_exponent_beside_one_in_the_field():
    # The indicial polynomial is r (m - 3) (m - r).
    tree = puiseux(lambda x, y, dy, ddy: R * (x**2 * ddy - (2 + R) * x * dy + 3 * R * y))
    family, zero = tree.branches
    assert (family.series, zero.series) == (family.parameters[0] * X**3, 0) and "m - r = 0" in str(tree)


def test_a_branch_that_lives_only_for_special_constants():
    branches = solved(lambda x, y, dy, ddy: x * ddy - dy - x * (y**2 - 2))
    [branch] = starting(branches, 0)
    assert branch.series[0] ** 2 == 2 and branch.series[2] == branch.parameters[0]


@pytest.mark.parametrize("late", [3, 41, Q(601, 2)])
def test_a_constant_that_enters_late(late):
    def F(x, y, dy):
        return x * dy - late * y - x**2 - x**2 * y**2

    [branch] = starting(puiseux(F).branches, 2)
    assert branch.series[late] == branch.parameters[0] and branch.status == "proved"
    assert_solves(F, [branch], late + 6)


def test_a_late_constant_behind_lazy_coefficients():
    [branch] = solved(lambda x, y, dy: x * dy - 100 * y - sin(x), upto=105)
    assert branch.series[100] == branch.parameters[0]


def test_a_resonance_out_of_reach():
    [near] = solved(lambda x, y, dy: x * dy - 10**9 * y - x)
    assert near.status == "proved" and len(near.parameters) == 1
    [far] = solved(lambda x, y, dy: x * dy - 10**9 * y - x / (1 - x))
    assert far.status == "undecided"


def test_a_vanishing_characteristic_polynomial():
    branches = solved(lambda x, y, dy: (x * dy - y) * y + x * (x * dy - y) + x**5)
    assert any(b.series[1] in b.parameters for b in branches)


@pytest.mark.parametrize(
    ("F", "count"),
    [
        (lambda x, y: (y**2 - x - x**2) ** 3 * y**2, 3),
        (lambda x, y: y**2 - 2 * y / (1 - x) + 1 / (1 - x) ** 2, 1),
        (lambda x, y: (y**2 - R * x - x**2) ** 2 + 0, 2),
        (lambda x, y: (y**2 - 2 * x**2) * (y - R * x), 2),
        (lambda x, y: (y - sin(x)) ** 2 * (y + 1), 2),
        (lambda x, y: y**2 - 2 * y * sin(x) + sin(x) ** 2, 1),
        (lambda x, y: (y**2 - exp(x) / (1 - x) * sqrt(x)) ** 2 * (y - 1) ** 3 + 0, 3),
        (lambda x, y: (y - sin(x)) * (y**2 - sin(x) ** 2), 2),
        (lambda x, y: (y - sin(x)) * (y - sin(x) - x**90) + 0, 2),
        (lambda x, y: (y - T * sin(x)) ** 2 * (y - cos(x) / x) + 0, 2),
        (lambda x, y: (y - R * sin(x)) * (y - cos(x)) + 0, 2),
        (lambda x, y: (y - 1 / (1 - x)) ** 2 - x**101, 2),
        (lambda x, y: (y**2 - 2 * x**2) ** 2 - 3 * x**6, 4),
        (lambda x, y: (y - x ** Q(1, 3)) * (y - sqrt(x + x**2)), 2),
    ],
)
def test_repeated_and_close_roots(F, count):
    branches = solved(F)
    assert degree(branches) == count and {b.status for b in branches} == {"proved"}


def test_a_repeated_differential_factor_with_lazy_coefficients():
    [branch] = solved(lambda x, y, dy: dy**2 - 2 * dy * cos(x) + cos(x) ** 2)
    assert branch.status == "proved" and branch.specialize([0]).series.agrees(sin(X), 20)


def test_a_repeated_differential_factor_over_an_extension():
    family, _ = solved(lambda x, y, dy: (x * dy - R * x * y) ** 2 + 0)
    assert family.status == "proved" and family.specialize([1]).series.agrees(exp(R * X), 20)
    branches = solved(lambda x, y, dy: ((1 + x) * dy - R * y**2) ** 2 * (dy - 1) + 0, upto=4)
    assert {b.status for b in branches} == {"proved"}


def test_an_algebraic_factor_of_a_lazy_differential_equation():
    branches = solved(lambda x, y, dy: ((dy - cos(x)) * (y - 1) + 0) * (y - R * x))
    assert [b.series for b in branches if not b.parameters] == [1, R * X]


def test_the_point_takes_values_too():
    [branch] = solved(lambda x, y: y - x**2, at=T)
    assert str(branch.specialize({T: 3})) == "y = 9 + 6*t + t^2  [t = x - 3]"


def test_a_formula_that_may_be_zero_is_not_divided_out():
    def F(x, y):
        return (sin(x) ** 2 + cos(x) ** 2 - 1) * (y - sin(x)) ** 2 + 0

    assert {b.status for b in puiseux(F, budget=2).branches} == {"undecided"}


def test_a_ramified_branch_prints_few_terms():
    branch = puiseux(lambda x, y: y**12 - x - x * y).branches[0]
    assert str(branch).startswith("y = x^(1/12) + 1/12*x^(1/6)") and str(branch).count("x^") == 9


def test_a_solution_that_two_factors_share():
    branches = solved(lambda x, y, dy, ddy: (dy - y) * (ddy - y) + 0)
    assert sorted(len(b.parameters) for b in branches) == [0, 1, 2]


def test_a_branch_that_ends_is_a_polynomial():
    [plus, _] = solved(lambda x, y: (y - x - x**5) ** 2 - x * (1 + x**2) ** 2)
    assert plus.series == sqrt(X) + X + X ** Q(5, 2) + X**5


def test_a_singular_solution_is_undecided():
    def F(x, y, dy):
        return ((1 - x) * dy - y) ** 2 - ((1 - x) * y - 1) ** 3

    for budget in (4, 7):
        [branch] = [b for b in solved(F, upto=3, budget=budget) if b.status == "undecided"]
        assert branch.series.prec >= budget - 1 and branch.series.agrees(1 / (1 - X), branch.series.prec)


def test_lazy_coefficients():
    plus, _ = solved(lambda x, y: sin(x) * y**2 - x)
    assert plus.series.agrees(sqrt(X / sin(X)), 60)
    [branch] = solved(lambda x, y: y / exp(x) - sin(x ** Q(3, 7)))
    terms = [(Q(3, 7), 1), (Q(9, 7), Q(-1, 6)), (Q(10, 7), 1), (Q(15, 7), Q(1, 120)), (Q(16, 7), Q(-1, 6))]
    assert branch.series.terms(Q(17, 7)) == terms


def test_a_coefficient_that_may_be_zero():
    hidden, plain = puiseux(lambda x, y: (sin(x) ** 2 + cos(x) ** 2 - 1) * y**2 + y - x, budget=2).branches
    assert (hidden.status, plain.status) == ("undecided", "proved")
    with pytest.raises(UndecidedError):
        _ = hidden.series
    with pytest.raises(UndecidedError):
        puiseux(lambda x, y: (sin(x) ** 2 + cos(x) ** 2 - 1) * (y - x))


def test_truncated_coefficients():
    plus, _ = puiseux(lambda x, y: y**2 - exp(x).truncate(5)).branches
    assert plus.series.prec == 5 and plus.series.agrees(exp(X / 2), 5)
    with pytest.raises(PrecisionError):
        plus.series[5]


@pytest.mark.parametrize("at", [1, Q(-1, 2), R, T, inf])
def test_other_points(at):
    assert degree(solved(lambda x, y: y**3 - (x**2 - 2) * y + x - 1, upto=4, at=at)) == 3
    assert solved(lambda x, y, dy, ddy: (x - 1) * ddy - y**2, upto=3, at=at)


def test_the_local_variable_is_named():
    assert str(puiseux(lambda x, y: y - x, at=2).branches) == "[y = 2 + t  [t = x - 2]]"


def test_derivatives_of_expressions():
    for at in (0, inf):
        [a, b] = (
            puiseux(F, at=at)
            for F in (lambda x, y: (x * y**2).derivative() - 1, lambda x, y, d: y**2 + 2 * x * y * d - 1)
        )
        assert str(a) == str(b)


def test_ground_fields():
    (root,) = NumberField([-T, 0, 1], "s", base=T.ring).gens
    assert [b.conjugates for b in solved(lambda x, y: y**2 - T * x**2 - x**3, ring=root.ring)] == [1, 1]
    assert [b.conjugates for b in solved(lambda x, y: y**2 - T * x**2 - x**3)] == [2]
    (u,) = PolynomialRing(ZZ, "u").gens
    [branch] = puiseux(lambda x, y: u * y - x / 2 + y**2 * 0, ring=ZZ).branches
    assert str(branch.series[1]) == "1/(2*u)"


def test_special_values_of_a_parameter():
    [branch] = solved(lambda x, y: y**2 - T * x**2 - x**3)
    assert branch.conditions == (T,)
    assert [b.series for b in parts(branch, {T: 0})] == [X ** Q(3, 2), -(X ** Q(3, 2))]
    assert [b.conjugates for b in parts(branch, {"T": 2})] == [2]
    double = solved(lambda x, y: (y - 1 / (1 - x)) ** 2 - T * x**4)[0].specialize({T: 0})
    assert double.status == "proved" and double.series.agrees(1 / (1 - X), 50)
    lazy = solved(lambda x, y: y - exp(T * x))[0].specialize({T: R})
    assert lazy.series.agrees(exp(R * X), 10) and lazy.conjugates == 1


def test_a_value_at_which_a_term_has_a_pole():
    family = starting(solved(lambda x, y, dy: 2 * y * dy - 1), 0)[0]
    assert [b.series for b in parts(family, [0])] == [sqrt(X), -sqrt(X)]


def test_constants_that_an_obstruction_ties_together():
    def F(x, y, dy, ddy, dddy):
        return x * dddy - ddy - x * (y * dy - 1)

    [tied] = starting(solved(F, upto=4), 0)
    assert tied.series[0] * tied.series[1] == 1
    with pytest.raises(NoSolutionError, match="no member"):
        tied.specialize({tied.parameters[0]: 0})


def test_a_case_that_solving_for_a_constant_would_lose():
    def F(x, y, dy, ddy, dddy, ddddy):
        return x * ddddy - dddy - x * (y * ddy - dy**2)

    branches = solved(F, upto=3)
    for start in (2 + 2 * X + X**2, 5 * X**2, 7 + 0 * X, 0 * X):
        assert any(covers(b, start, 3) for b in branches)
    assert not any(covers(b, X, 3) for b in branches)


def test_specialize_gives_a_branch():
    [family, _] = solved(lambda x, y, dy: dy - y)
    (c,) = family.parameters
    for values in ({c: 2}, {"C1": Q(2)}, [2], (QQ(2),), range(2, 3), 2):
        special = family.specialize(values)
        assert special.series.agrees(2 * exp(X), 9) and special.ring is QQ
        assert special.parameters == special.alternatives == ()
    assert family.specialize({}) is family


def test_specialize_one_constant_at_a_time():
    family = solved(lambda x, y, dy, ddy: ddy + y)[0]
    a, b = family.parameters
    assert family.specialize({a: 0}).specialize({b: 1}).series.agrees(sin(X), 9)


def test_the_zero_solution_stays_zero():
    _, zero = solved(lambda x, y, dy: dy - T * y)
    assert [b.series for b in parts(zero, {T: 1})] == [0]


def test_a_branch_that_splits_names_its_other_parts():
    family = solved(lambda x, y, dy: dy**2 - y)[0]
    whole, plus = family.specialize([2]), family.specialize([4])
    [minus] = plus.alternatives
    assert (family.conjugates, whole.conjugates, whole.alternatives) == (2, 2, ())
    assert (plus.series, minus.series) == ((2 + X / 2) ** 2, (2 - X / 2) ** 2)
    assert minus.alternatives == (plus,) and "one of 2" in str(plus)


def test_specialize_checks_its_values():
    [family, _] = solved(lambda x, y, dy: dy - y)
    assert family.specialize([0]).series == 0 and covers(family, 3 * exp(X), 9)
    with pytest.raises(DomainError, match="has C1"):
        family.specialize({"h": 1})
    with pytest.raises(DomainError, match="depends on"):
        family.specialize([family.parameters[0] + 1])
    with pytest.raises(TypeError):
        family.specialize([1, 2])
    with pytest.raises(TypeError):
        family.specialize([0.5])


def test_the_nodes():
    root = puiseux(lambda x, y: (y**2 - 2 * x**2) ** 2 - 3 * x**5).root
    assert "children" not in vars(root) and root.exponent == -inf
    [first] = root.children
    [second] = first.children
    assert (first.exponent, first.coefficient**2, first.ramification) == (1, 2, 1)
    assert (second.exponent, second.coefficient**2, second.ramification) == (Q(3, 2), Q(3, 8), 2)
    assert str(first.equation) == "y^4 + 4*a1*x*y^3 + 8*x^2*y^2 - 3*x^5"
    assert first.polygon.edges[-1].inclination == Q(3, 2)
    assert len(second.minimal_polynomial.coefficients("Z")) == 5
    assert second.minimal_polynomial(second.primitive_element) == 0
    assert second.start.terms(2) == [(1, first.coefficient), (Q(3, 2), second.coefficient)]


def test_a_long_branch_pickles():
    branch = puiseux(lambda x, y: y**3 + 2 * x**3 * y - x**7).branches[0]
    assert_solves(lambda x, y: y**3 + 2 * x**3 * y - x**7, [branch], 300)
    assert pickle.loads(pickle.dumps(branch.series)).agrees(branch.series, 320)


@pytest.mark.parametrize(
    ("F", "options", "error", "message"),
    [
        (lambda x, y: y - y, {}, DomainError, "zero"),
        (lambda x, y: 0 * sin(x) * y, {}, DomainError, "zero"),
        (lambda x, y: 0, {}, DomainError, "zero"),
        (lambda x, y: 1 / y - x, {}, DomainError, "polynomial"),
        (lambda x, y: y / y, {}, DomainError, "polynomial"),
        (lambda x, y: sin(y) - x, {}, DomainError, "polynomial"),
        (lambda x, y: y ** Q(1, 2) - x, {}, DomainError, "polynomial"),
        (lambda x, y: y.integral() - x, {}, DomainError, "polynomial"),
        (lambda x, y: y.derivative(-1) - x, {}, DomainError, "polynomial"),
        (lambda x, y: x**y - 1, {}, DomainError, "polynomial"),
        (lambda x, y: exp(x)(y), {}, DomainError, "polynomial"),
        (lambda x, y: y - x, {"ring": GF(7)}, DomainError, "characteristic 0"),
        (lambda x, y: y - series([1], GF(7)), {}, (DomainError, TypeError), "GF"),
        (lambda x, y: y - x, {"ring": RR()}, DomainError, "exactly"),
        (lambda x, y: y - 0.5, {}, TypeError, "floating"),
        (lambda x, y: y - x, {"at": 0.5}, TypeError, "floating"),
        (lambda x, y: y - X, {"at": 1}, DomainError, "argument x"),
        (lambda x, y: y - x, {"budget": 0}, DomainError, "budget"),
        (lambda x, y: y == x, {}, TypeError, "F = 0"),
        (lambda y: y, {}, TypeError, "function of x, y"),
    ],
)
def test_bad_input(F, options, error, message):
    with pytest.raises(error, match=message):
        puiseux(F, **options)
