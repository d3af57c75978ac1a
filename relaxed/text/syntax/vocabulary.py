"""The names of functions, in their usual spellings. What each computes is in values/functions.py."""

from __future__ import annotations

import re

from relaxed.power_series.by_name import ELEMENTARY

ENTRY = re.compile(r"A[0-9]{6}")
"""The number of an entry of the OEIS."""

CONSTRUCTIONS = ("seq", "mset", "pset", "set", "cyc")
BOUNDS = ("size", "min_size", "max_size")
LABELLINGS = ("labelled", "unlabelled")

PREFIX = (*ELEMENTARY, "revert", "laplace", "borel")
"""The functions whose argument needs no brackets."""

BARE = (
    "pi",
    "imaginary",
    "prime",
    "catalan",
    "motzkin",
    "fibonacci",
    "lucas",
    "pell",
    "numbpart",
    "j",
    "theta2",
    "theta3",
    "theta4",
    *(f"eisenstein {k}" for k in range(2, 16, 2)),
)
"""Those that need no argument: constants, and series that are then in the variable."""

SUBSCRIPTED = {"sigma": 1, "besseli": 0, "besselj": 0, "polylog": 0, "eisenstein": 0}
"""Those that take a subscript, with its position among the arguments."""


def _spellings(*entries: str) -> dict[str, str]:
    """Each entry is a name, or a name and its synonyms joined by equals signs."""
    return {
        word: entry.partition("=")[0]
        for text in entries
        for entry in text.split()
        for word in entry.split("=")
    }


RESERVED = _spellings(
    *(*PREFIX, *CONSTRUCTIONS, *BOUNDS),
    *(f"a{name}=arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")),
    "asinh=arsinh atanh=artanh lambertw=productlog log=ln hadamard factorial sigma=sigma1 phi moebius=mobius",
    "revert=series_reversion=serreverse=inverseseries frac=dfrac=tfrac binomial=binom diff sum prod=product",
    "integral=int=integrate oo=inf=infty=infinity labelled=labeled unlabelled=unlabeled",
)
"""The words, in lower case, that are functions even inside a longer word, as in xexp(x)."""

PLAIN_RESERVED = {word: name for word, name in RESERVED.items() if name not in ("acos", "acosh")}
"""Those of the plain notation, in which acos(x) is a cos(x) if the text has an a."""

_WORDS = _spellings(
    "pi=π re im floor ceiling=ceil round abs sign=sgn=signum min max gcd lcm mod valuation gamma pochhammer",
    "prime=ithprime primepi isprime issquare issquarefree tau=numdiv omega bigomega moebius=mu=μ=moebiusmu",
    "phi=eulerphi=totient liouville fibonacci=fib lucas=lucasl pell catalan=catalannumber motzkin bell=bellb",
    "bernoulli=bernoullib harmonic=harmonicnumber numbpart=partitionsp stirling1=stirlings1 stirling2=stirlings2",
    "kronecker=jacobisymbol=kroneckersymbol rad hammingweight=wt",
    "eta=η theta2=θ2 theta3=θ3 theta4=θ4 eisenstein=eisensteine qpochhammer zeta=ζ polylog=li agm erf erfi",
    "hypergeom=hypergeometric=hypergeometricpfq=hyper=pfq hypergeometric2f1 hypergeometric1f1 hypergeometric0f1",
    "besseli besselj elliptick elliptice lambertw revert=seriesreversion=reversion diff=deriv integral=intformal",
    "euler invert weigh sum=add=suminf prod=mul=prodinf sumdiv",
)


def known_word(word: str) -> str | None:
    """The function that a whole word names."""
    return "bigomega" if word == "Omega" else _WORDS.get(word.lower().replace("_", ""))
