"""Ramanujan's tau function, from its product and from its Dirichlet series, and a congruence that it satisfies."""

from relaxed import ZZ, dirichlet, gen
from relaxed.special import eta, j_invariant

q = gen(ZZ, "q")
tau = eta(q) ** 24
print("Delta =", tau)
print("j =", j_invariant(q))

hecke = dirichlet.euler_product(lambda p, t: 1 / (1 - tau[p] * t + p**11 * t**2))
print("tau is determined by its values at primes:", hecke[1:500] == tau[1:500])

sigma = dirichlet.zeta() * dirichlet.zeta(1, 11)
print("tau(n) = sigma_11(n) modulo 691:", all(c % 691 == 0 for c in (hecke - sigma)[1:500]))
