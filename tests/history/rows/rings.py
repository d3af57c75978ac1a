"""The rings, and the cutoffs that choose how terms are computed."""

import sys

from histories.table import exempt, ring, setting

from relaxed import CC, GF, QQ, RR, ZZ, FractionField, NumberField, PolynomialRing, Zmod
from relaxed.streams.lifting.tuning import TUNING

ring(ZZ, "ZZ", length=120, weight=6)
ring(QQ, "QQ", length=60, weight=6)
ring(GF(998244353), "GF", length=140, weight=4)
ring(GF(2**61 - 1), length=110)
ring(GF(2**127 - 1), length=110)
ring(GF(13))
ring(Zmod(2**64), "Zmod", length=110)
ring(Zmod(360))
ring(GF(2, 3), length=24)
ring(GF(2**31 - 1, 2), length=20)
ring(NumberField([-2, 0, 1], "a"), "NumberField", length=12)
ring(PolynomialRing(ZZ, "u"), "PolynomialRing", length=12)
ring(PolynomialRing(QQ, "u v"), length=8)
ring(PolynomialRing(GF(998244353), "u"), length=12)
ring(FractionField(QQ, "s"), "FractionField", length=8)
ring(RR(300), "RR", length=40)
ring(CC(300), "CC", length=20)

exempt("Ring", "backend", "set_threads", "use_executor", "save", "load", "compute")


@setting
def always_lift(patch):
    cutoffs = {"shortest": 6, "sample": 3, "eagerness": 1e12, "levels": (2, 2, 8), "chunk": 5}
    for name, value in cutoffs.items():
        patch.setattr(TUNING, name, value)


@setting
def never_lift(patch):
    patch.setattr(TUNING, "shortest", sys.maxsize)
