"""The solvers. By hand, each equation is written so that a term follows from the earlier ones."""

from fractions import Fraction
from math import factorial, prod

from histories import book
from histories.table import exact, exempt, fractions, rationals, row

import relaxed

exempt("SolutionSpace", "newton_polygon")


def field(ring):
    return ring.is_field and ring.is_exact and fractions(ring)


def method(d, *names):
    """The options for a lazy answer, or for a truncated one by one of these methods if it has no unknown."""
    name = d.choice(None, None, "auto", "relaxed", *names)
    return {"method": name, "prec": d.prec} if name and not d.unknowns and field(d.ring) else {}


@row("fix")
def fixed_point(d):
    c, phi = d.scalar(), d.function()
    return d.lib.fix(lambda A: c + d.x * phi(A), ring=d.ring)


@row()
def fixed_point_with_no_delay(d):
    phi, k = d.function(), d.integer(2, 3)
    options = {"order": 1} if d.by_hand else {}
    return d.lib.fix(lambda A: d.x + d.x**2 * phi(A) + A**k, ring=d.ring, **options)


@row()
def system(d):
    phi, psi, which = d.function(), d.function(), d.integer(0, 1)
    return d.lib.fix(lambda A, B: (1 + d.x * phi(A, B), A + d.x * psi(A, B)), ring=d.ring)[which]


@row()
def self_composition(d):
    c, options = d.scalar(), {"order": 1} if d.by_hand else {}
    return d.lib.fix(lambda A: d.x + d.x * c * A(A), ring=d.ring, **options)


@row("unknown")
def defined_later(d):
    phi = d.function()
    if d.by_hand:
        return book.fix(lambda A: 1 + d.x * phi(A), ring=d.ring)
    A = relaxed.unknown(d.ring)
    A.define(1 + d.x * phi(A))
    return A


@row("solve")
def implicit(d):
    g, h = d.x * d.known(), d.known()
    if d.by_hand:
        return book.fix(lambda A: g - A * A * h, ring=d.ring, order=1)
    return relaxed.solve(lambda A: A * (1 + A * h) - g, [0], ring=d.ring)


@row(needs=fractions)
def implicit_with_a_derivative(d):
    g, x, ring = d.known(), d.x, d.ring
    if d.by_hand:
        return book.fix(lambda A: (g + x * A * A).termwise(lambda n, c: ring.div(c, ring(n + 1))), ring=ring)
    return relaxed.solve(lambda A: x * A.derivative() + A - x * A * A - g, ring=ring)


@row("ode", needs=fractions)
def first_order(d):
    c, phi = d.scalar(), d.function()
    return (
        book.fix(lambda y: phi(y).integral(c), ring=d.ring)
        if d.by_hand
        else relaxed.ode(phi, [c], ring=d.ring)
    )


@row(needs=fractions)
def second_order(d):
    (a, b), g, options = d.scalars(2), d.known(), method(d, "newton", "dac", "naive")
    if d.by_hand:
        return book.fix(lambda y, dy: (dy.integral(a), (g + y * dy).integral(b)), ring=d.ring)[0]
    return relaxed.ode(lambda y, dy: g + y * dy, [a, b], ring=d.ring, **options)


@row("linear_ode", needs=fractions)
def linear_equation(d):
    (a, b), p, q, lead, rhs = d.scalars(2), d.known(), d.polynomial(), 1 + d.x * d.polynomial(), d.known()
    options = method(d, "newton", "dac", "naive", "riccati")
    if d.by_hand:
        return book.fix(
            lambda y, dy: (dy.integral(a), ((rhs - p * y - q * dy) / lead).integral(b)), ring=d.ring
        )[0]
    return relaxed.linear_ode([p, q, lead], [a, b], rhs, ring=d.ring, **options)


@row("linear_system", needs=fractions)
def linear_system(d):
    A, start = [[d.known(), d.polynomial()], [d.polynomial(), d.polynomial()]], d.scalars(2)
    which, options = d.integer(0, 1), method(d, "newton", "dac", "naive")
    if d.by_hand:
        return book.fix(
            lambda y, z: [(p * y + q * z).integral(c) for (p, q), c in zip(A, start, strict=True)],
            ring=d.ring,
        )[which]
    return relaxed.linear_system(A, start, ring=d.ring, **options)[which]


@row("singular_system", over=field)
def singular_system(d):
    a, c, name = d.x * d.known(), d.known(), d.choice("dac", "naive")
    if d.by_hand:
        return book.fix(lambda F: a * F + c - d.x**2 * F.derivative(), ring=d.ring)
    return relaxed.singular_system([[a - 1]], [c], k=2, prec=d.prec, method=name).particular[0]


@row("compose_ode", needs=fractions)
def composed_equation(d):
    (a, b), p, q, g = d.scalars(2), d.polynomial(), d.polynomial(), d.small()
    if d.by_hand:
        return book.fix(lambda y, dy: (dy.integral(a), (-p * y - q * dy).integral(b)), ring=d.ring)[0](g)
    return relaxed.compose_ode([p, q, 1], [a, b], g)


@row("hypergeometric", over=fractions)
def hypergeometric(d):
    a = [Fraction(d.integer(-5, 5), d.integer(1, 2)) for _ in range(d.integer(0, 2))]
    b, g = [Fraction(d.integer(1, 5), d.integer(1, 2)) for _ in range(d.integer(0, 2))], d.small()

    def rising(starts, n):
        return prod((c + k for c in starts for k in range(n)), start=Fraction(1))

    if d.by_hand:
        return book.series(lambda n: rising(a, n) / rising(b, n) / factorial(n), d.ring)(g)
    return relaxed.hypergeometric(a, b, g)


@row("puiseux", over=rationals)
def branch(d):
    p, q = d.polynomial(), d.polynomial()
    if d.by_hand:
        return book.fix(lambda y: 1 + d.x * (p + q * y * y), ring=d.ring)
    tree = relaxed.puiseux(lambda x, y: 1 + x * (p + q * y * y) - y)
    [found] = [
        b.series for b in tree.branches if b.ring is d.ring and b.series.valuation() == 0 and b.series[0] == 1
    ]
    return found


@row("local_basis", over=rationals)
def local_solution(d):
    p, x = d.polynomial(), d.x
    if d.by_hand:
        return book.fix(lambda y: 1 + (x * p * y).termwise(lambda n, c: c / (n * n)), ring=d.ring)
    basis = relaxed.local_basis([-p, 1, x])
    return next(solution.logs[0] for solution in basis if len(solution.logs) == 1)


@row("from_sympy", "Series.to_sympy", over=rationals)
def from_sympy(d):
    import sympy  # noqa: PLC0415

    name, p, t = d.choice("exp", "sin", "atan", "cosh"), d.x * d.polynomial(), sympy.Symbol("x")
    if d.by_hand:
        return getattr(book, name)(p) / (1 - p)
    q = p.to_sympy(6).removeO()
    return relaxed.from_sympy(getattr(sympy, name)(q) / (1 - q), t)


# The truncated building blocks


def zealous(name, by_hand, *shapes, **options):
    def build(d):
        arguments = [shape(d.x, d.known()) for shape in shapes]
        return by_hand(*arguments) if d.by_hand else getattr(relaxed.zealous, name)(*arguments, d.prec)

    build.__name__ = f"zealous_{name}"
    row(f"zealous.{name}", **options)(build)


def whole(x, f):
    return f


def small(x, f):
    return x * f


def unit(x, f):
    return 1 + x * f


zealous("multiply", lambda f, g: f * g, whole, whole)
zealous("inverse", lambda f: 1 / f, unit)
zealous("exp", book.exp, small, needs=fractions)
zealous("log", book.log, unit, needs=fractions)
zealous("sqrt", book.sqrt, unit, needs=fractions)
zealous("power", lambda f, e: f**e, unit, lambda x, f: Fraction(-2, 3), needs=fractions)
zealous("compose", lambda f, g: f(g), whole, small)
zealous("revert", book.revert, lambda x, f: x + x * x * f)


@row("zealous.matrix_inverse")
def zealous_matrix_inverse(d):
    f, g = d.x * d.known(), d.known()
    return -f / (1 - f * g) if d.by_hand else relaxed.zealous.matrix_inverse([[1, f], [g, 1]], d.prec)[0][1]


@row("zealous.pade", over=lambda ring: ring.is_field and exact(ring))
def zealous_pade(d):
    f = d.polynomial() / (1 - d.x * d.polynomial())
    if d.by_hand:
        return f
    top, bottom = relaxed.zealous.pade(f, 4, 5)
    return top / bottom
