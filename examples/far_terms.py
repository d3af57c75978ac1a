"""The recurrence of the Motzkin numbers, proved from their equation, and two terms that it puts within reach."""

from relaxed import GF, ZZ, equation, fix, gen


def motzkin(ring):
    x = gen(ring)
    return fix(lambda M: 1 + x * M + x**2 * M**2)


print(equation(motzkin(ZZ), "differential"))

digits = motzkin(ZZ)[200_000].digits()
print(f"term 200000 is {digits[:10]}...{digits[-10:]}, of {len(digits)} digits")
print("term 100000000 modulo 998244353 is", motzkin(GF(998244353))[10**8])
