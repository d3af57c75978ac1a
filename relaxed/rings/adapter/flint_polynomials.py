"""Polynomials in several variables over ZZ, QQ and GF(p), held by FLINT."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from gmpy2 import mpq, mpz

from relaxed import kernel
from relaxed.rings.adapter.flint_divisors import HARMLESS_DEGREE, check_cofactor, may_divide
from relaxed.rings.adapter.flint_factors import factors
from relaxed.rings.adapter.flint_sizes import HARMLESS, check_composition, check_degree, check_product
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.base import Element, Ring
from relaxed.rings.generated.algebras import Exponents, Terms
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ, ZZ

_DENSE_SLOTS = 16
"""Lists in one variable count as dense if Kronecker substitution takes at most this many slots a term."""

_CONVERSIONS: dict[Ring, tuple[Callable[[Any], Any], Callable[[Any], Element]]] = {
    ZZ: (int, lambda c: mpz(int(c))),
    QQ: (lambda c: flint.fmpq(int(c.numerator), int(c.denominator)), lambda c: mpq(int(c.p), int(c.q))),
}


def supports(base: Ring) -> bool:
    """With a composite modulus, FLINT's division aborts the process."""
    return base is ZZ or base is QQ or (type(base) is Zmod and base.is_field)


class FlintPolynomials:
    """The operations on FLINT's polynomials that their own operators do not give."""

    def __init__(self, base: Ring, variables: int) -> None:
        self.base = base
        self._to_flint, self._from_flint = _CONVERSIONS.get(base, (int, int))
        names = tuple(f"v{i}" for i in range(variables))
        self._context = self._make_context(names)
        self._zero = self._context.constant(0)
        # A list of polynomials is one polynomial with a further variable, the most significant.
        self._outer = self._make_context(("t", *names))

    def _make_context(self, names: tuple[str, ...]) -> Any:
        if modulus := self.base.characteristic:
            kind = flint.nmod_mpoly_ctx if self.base.word_modulus else flint.fmpz_mod_mpoly_ctx
            return kind.get(names, modulus=modulus)
        return (flint.fmpz_mpoly_ctx if self.base is ZZ else flint.fmpq_mpoly_ctx).get(names)

    def from_terms(self, terms: Terms) -> Any:
        return self._context.from_dict({exponents: self._to_flint(c) for exponents, c in terms.items()})

    def from_constant(self, c: Element) -> Any:
        return self._context.constant(self._to_flint(c))

    def terms(self, f: Any) -> Terms:
        return {tuple(map(int, exponents)): self._from_flint(c) for exponents, c in f.terms()}

    def coefficient(self, f: Any, exponents: Exponents) -> Element:
        return self.base.zero if min(exponents) < 0 else self._from_flint(f[exponents])

    def constant(self, f: Any) -> Element | None:
        return self._from_flint(f.leading_coefficient()) if f.is_constant() else None

    def sample(self, f: Any) -> list[Element]:
        """The first, middle and last coefficients."""
        return [self._from_flint(f.coefficient(i)) for i in {0, len(f) // 2, len(f) - 1}] if f else []

    def adams(self, f: Any, k: int) -> Any:
        return f.inflate([k] * self._context.nvars())

    def bounds(self, f: Any) -> list[Exponents]:
        """The lowest and the highest exponent of each variable in f != 0."""
        return [tuple(map(int, g.degrees())) for g in (f.term_content(), f)]

    def shifted(self, f: Any, exponents: Exponents) -> Any:
        """f times a monomial, which may have negative exponents as long as the result has none."""
        if max(exponents) > 0:
            f = f * self._context.term(exp_vec=[max(e, 0) for e in exponents])
        return f / self._context.term(exp_vec=[max(-e, 0) for e in exponents]) if min(exponents) < 0 else f

    def below(self, f: Any, degree: int) -> Any:
        """The terms of lower total degree."""
        if f.total_degree() < degree:
            return f
        if self._context.nvars() == 1:
            return f % self._context.term(exp_vec=[degree])
        t, *others = self._outer.gens()
        graded = f.compose(*(t * v for v in others)) % t**degree
        return graded.subs({0: 1}).project_to_context(self._context)

    def derivative(self, f: Any, position: int) -> Any:
        return f.derivative(position)

    def part(self, f: Any, position: int, power: int) -> Any:
        """The coefficient of a power of one variable."""
        if power < 0:
            return self._zero
        variable = self._context.gen(position)
        return (f // variable**power if power else f) % variable

    def compose(self, f: Any, values: dict[int, Any]) -> Any | None:
        """f with the variables at some positions replaced, all at once."""
        check_composition(f, values)
        constants = {i: v.leading_coefficient() for i, v in values.items() if v.is_constant()}
        if constants:
            f = f.subs(constants)
        if len(constants) == len(values):
            return f
        return f.compose(
            *(v if i in constants else values.get(i, v) for i, v in enumerate(self._context.gens()))
        )

    def times(self, f: Any, g: Any) -> Any:
        if len(f) * len(g) > HARMLESS:
            check_product(f, g)
        return f * g

    def dot(self, left: Sequence[Any], right: Sequence[Any]) -> Any:
        is_harmless = max(map(len, left), default=0) * max(map(len, right), default=0) <= HARMLESS
        return sum(map(mul if is_harmless else self.times, left, right), self._zero)

    def quotient(self, f: Any, g: Any) -> Any | None:
        """f / g, if that is exact, for g != 0."""
        if len(g) > 1 and not may_divide(f, g, self.base.characteristic):
            return None
        try:
            return f / g
        except flint.utils.flint_exceptions.DomainError:
            return None

    def gcd(self, f: Any, g: Any) -> Any:
        """FLINT finds both cofactors on the way."""
        if (
            len(f) > 1
            and len(g) > 1
            and (degree := max(f.total_degree(), g.total_degree())) >= HARMLESS_DEGREE
        ):
            check_degree(degree)
            for pair in (f, g), (g, f):
                check_cofactor(*pair, self.base.characteristic)
        return f.gcd(g)

    def product(self, a: Sequence[Any], b: Sequence[Any], start: int, stop: int) -> list[Any]:
        """A window of a product of lists. FLINT uses Kronecker substitution unless they are sparse."""
        if kernel.available and self._context.nvars() == 1:
            stride = 1 + sum(max(0, *(int(f.total_degree()) for f in side)) for side in (a, b))
            if stride * (len(a) + len(b)) <= _DENSE_SLOTS * sum(map(len, (*a, *b))):
                return self._dense_product(a, b, start, stop, stride)
        left = self._join(a)
        product = self.times(left, left if a is b else self._join(b))
        return self._split(product, start, stop)

    def _dense_product(
        self, a: Sequence[Any], b: Sequence[Any], start: int, stop: int, stride: int
    ) -> list[Any]:
        """Kronecker substitution into the base ring, whose product runs in the kernel."""
        left = self._flatten(a, stride)
        packed = self.base.multiply(
            left, left if a is b else self._flatten(b, stride), start * stride, stop * stride
        )
        monomials = [(n,) for n in range(stride)]
        rows = (zip(monomials, packed[n : n + stride], strict=True) for n in range(0, len(packed), stride))
        convert = self._to_flint
        return [self._context.from_dict({m: convert(c) for m, c in row if c}) for row in rows]

    def _flatten(self, parts: Sequence[Any], stride: int) -> list[Element]:
        slots = [self.base.zero] * (stride * len(parts))
        for offset, f in zip(range(0, len(slots), stride), parts, strict=True):
            descending = list(map(self._from_flint, f.coeffs()))
            if descending and (low := int(f.monomial(len(f) - 1)[0])) + len(f) - 1 == f.total_degree():
                slots[offset + low : offset + low + len(f)] = descending[::-1]
            else:
                for (n,), c in zip(f.monoms(), descending, strict=True):
                    slots[offset + int(n)] = c
        return slots

    def factor(self, polynomial: Sequence[Any]) -> list[tuple[list[Any], int]]:
        """The irreducible factors of positive degree of a non-zero list, read as a polynomial."""
        joined = self._join(polynomial)
        check_degree(joined.total_degree())
        return [(self._split(f, 0, int(f.degrees()[0]) + 1), count) for f, count in factors(joined)]

    def _join(self, parts: Sequence[Any]) -> Any:
        if len(parts) == 1:
            return parts[0].project_to_context(self._outer)
        half = len(parts) // 2
        return self._join(parts[:half]) + self._join(parts[half:]) * self._outer.gen(0) ** half

    def _split(self, joined: Any, start: int, stop: int) -> list[Any]:
        t = self._outer.gen(0)
        if start:
            joined, stop = joined // t**start, stop - start
        if stop == 1:
            return [joined.project_to_context(self._context)]  # This sets t to 0.
        half = stop // 2
        high, low = divmod(joined, t**half)
        return self._split(low, 0, half) + self._split(high, 0, stop - half)
