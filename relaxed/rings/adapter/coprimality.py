"""Whether two sparse polynomials have a common factor, without dividing by it."""

from __future__ import annotations

from math import prod
from random import Random
from typing import Any

from gmpy2 import next_prime

from relaxed.rings.adapter.flint_sizes import check_degree
from relaxed.rings.adapter.lazy_flint import flint
from relaxed.rings.generated.algebras import Terms

_FIELD_BITS = 60


def are_coprime(characteristic: int, f: Terms, g: Terms) -> bool:
    """For polynomials over QQ or GF(p); a power of a variable does not count as a factor.

    A common factor that holds v shows in the gcd in v alone, once the other variables have random values in a
    large finite field. That is wrong about once in 2^60 / degree^2, and takes time close to the degrees.
    """
    random = Random()
    p = characteristic or int(next_prime((1 << _FIELD_BITS) + random.getrandbits(_FIELD_BITS)))
    degree = -(-_FIELD_BITS // (p.bit_length() - 1))
    field = flint.fq_default_ctx(p, degree, check_prime=False)
    point = [field([random.randrange(p) for _ in range(degree)]) for _ in next(iter(f))]

    def value(exponents: tuple[int, ...], c: Any) -> Any:
        powers = (r**e for r, e in zip(point, exponents, strict=True) if e)
        return prod(powers, start=field(int(c.numerator) * pow(int(c.denominator), -1, p) % p))

    def image(terms: Terms, variable: int) -> Any:
        low, high = (extreme(exponents[variable] for exponents in terms) for extreme in (min, max))
        check_degree(high - low)
        coefficients = [field.zero()] * (high - low + 1)
        for exponents, c in terms.items():
            coefficients[exponents[variable] - low] += c
        return flint.fq_default_poly_ctx(field)(coefficients)

    f, g = ({exponents: value(exponents, c) for exponents, c in terms.items()} for terms in (f, g))
    return all(image(f, variable).gcd(image(g, variable)).degree() == 0 for variable in range(len(point)))
