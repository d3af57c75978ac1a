"""Random equations that are built around known solutions, all of which must be found."""

from fractions import Fraction
from math import prod

from branch_checks import assert_solves, covers, residual
from hypothesis import given, settings
from hypothesis import strategies as st

from relaxed import NumberField, exp, gen, series
from relaxed.newton_puiseux import puiseux

(ROOT,) = NumberField([-2, 0, 1], "r").gens
small = st.sampled_from([1, -1, 2, -2, 3])
exponents = st.builds(Fraction, st.integers(-2, 5), st.sampled_from([1, 1, 1, 2, 3]))
polynomials = st.dictionaries(exponents, small, max_size=3).map(series)
powers = st.tuples(st.integers(0, 3), st.integers(0, 2), st.integers(0, 2), st.integers(0, 1))


@settings(max_examples=20)
@given(
    st.lists(st.tuples(polynomials, st.integers(1, 2)), min_size=1, max_size=3), polynomials, st.booleans()
)
def test_products_of_known_factors(factors, shared, is_extended):
    roots = [(shared + (p * ROOT if is_extended else p), multiplicity) for p, multiplicity in factors]
    distinct = [p for n, (p, _) in enumerate(roots) if not any(p == q for q, _ in roots[:n])]
    branches = puiseux(lambda x, y: prod((y - p) ** multiplicity for p, multiplicity in roots) + 0).branches
    assert len(branches) == len(distinct)
    assert all(any(b.series == p for b in branches) for p in distinct)


@settings(max_examples=20)
@given(st.dictionaries(st.tuples(st.integers(0, 6), st.integers(0, 4)), small, min_size=1, max_size=5))
def test_conjugates_add_up_to_the_degree(terms):
    def F(x, y):
        # By Eisenstein's criterion at x = 1 it is irreducible, so square-free.
        return y**5 + (x - 1) * (x**9 + (x - 1) * sum(c * x**i * y**j for (i, j), c in terms.items()))

    branches = puiseux(F).branches
    assert sum(b.conjugates for b in branches) == 5
    assert_solves(F, branches)


@settings(max_examples=20)
@given(st.dictionaries(powers, small, min_size=1, max_size=3), polynomials, st.booleans())
def test_differential_equations_with_a_chosen_solution(terms, polynomial, is_lazy):
    def G(x, y, dy, ddy):
        return sum(c * x**i * y**a * dy**b * ddy**d for (i, a, b, d), c in terms.items()) + x**4 * dy

    planted = polynomial * exp(gen()) if is_lazy else polynomial
    rest = residual(G, planted)

    def F(x, y, dy, ddy):
        return G(x, y, dy, ddy) - rest

    branches = puiseux(F, budget=6).branches
    assert any(covers(b, planted, 4) for b in branches)
    assert_solves(F, branches, upto=2)
