"""Lazy formal power series that solve equations term by term."""

from importlib import import_module
from typing import TYPE_CHECKING

from relaxed.equations.functional import fix, solve, unknown
from relaxed.errors import (
    DomainError,
    IllFoundedError,
    LimitError,
    NoSolutionError,
    NotInvertibleError,
    PrecisionError,
    SeriesError,
    UndecidedError,
    UnderdeterminedError,
)
from relaxed.kernel import backend
from relaxed.limits import set_memory_limit
from relaxed.power_series.functions import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    borel,
    cos,
    cosh,
    cot,
    coth,
    csc,
    csch,
    exp,
    gen,
    hadamard,
    lambertw,
    laplace,
    log,
    revert,
    sec,
    sech,
    series,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from relaxed.power_series.several import diagonal, gens
from relaxed.power_series.type import Series
from relaxed.rings import CC, GF, QQ, RR, ZZ, FractionField, NumberField, PolynomialRing, Ring, Zmod
from relaxed.streams.lifting import set_threads, use_executor

# The rest is loaded at its first use, which keeps `import relaxed` short.
if TYPE_CHECKING:
    from relaxed import dirichlet, special, zealous
    from relaxed.combinatorics import CYC, MSET, PSET, SEQ, SET
    from relaxed.equations.differential import ode
    from relaxed.equations.holonomic import compose_ode, hypergeometric
    from relaxed.equations.linear import linear_ode, linear_system
    from relaxed.equations.singular import SolutionSpace, singular_system
    from relaxed.families.infinite import continued_fraction, infinite_product, infinite_sum
    from relaxed.interop import from_flint, from_sympy
    from relaxed.newton_puiseux import local_basis, newton_polygon, puiseux
    from relaxed.numerics.estimates import asymptotics
    from relaxed.numerics.values import evaluate
    from relaxed.relations.conjectures import guess
    from relaxed.relations.proofs import equation
    from relaxed.relations.recurrences import recurrence
    from relaxed.rings.balls import Balls
    from relaxed.storage.jobs import compute
    from relaxed.storage.saving import load, save
    from relaxed.text.reader import parse
else:
    _ON_DEMAND = {
        "combinatorics": "CYC MSET PSET SEQ SET",
        "equations.differential": "ode",
        "equations.holonomic": "compose_ode hypergeometric",
        "equations.linear": "linear_ode linear_system",
        "equations.singular": "SolutionSpace singular_system",
        "families.infinite": "continued_fraction infinite_product infinite_sum",
        "interop": "from_flint from_sympy",
        "newton_puiseux": "local_basis newton_polygon puiseux",
        "numerics.estimates": "asymptotics",
        "numerics.values": "evaluate",
        "relations.conjectures": "guess",
        "relations.proofs": "equation",
        "relations.recurrences": "recurrence",
        "rings.balls": "Balls",
        "storage.jobs": "compute",
        "storage.saving": "load save",
        "text.reader": "parse",
    }

    def __getattr__(name: str) -> object:
        if name in ("dirichlet", "special", "zealous"):
            return import_module(f"relaxed.{name}")
        for module, names in _ON_DEMAND.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"relaxed.{module}"), name))
        raise AttributeError(f"module 'relaxed' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "CC",
    "CYC",
    "GF",
    "MSET",
    "PSET",
    "QQ",
    "RR",
    "SEQ",
    "SET",
    "ZZ",
    "Balls",
    "DomainError",
    "FractionField",
    "IllFoundedError",
    "LimitError",
    "NoSolutionError",
    "NotInvertibleError",
    "NumberField",
    "PolynomialRing",
    "PrecisionError",
    "Ring",
    "Series",
    "SeriesError",
    "SolutionSpace",
    "UndecidedError",
    "UnderdeterminedError",
    "Zmod",
    "acos",
    "acosh",
    "asin",
    "asinh",
    "asymptotics",
    "atan",
    "atanh",
    "backend",
    "borel",
    "compose_ode",
    "compute",
    "continued_fraction",
    "cos",
    "cosh",
    "cot",
    "coth",
    "csc",
    "csch",
    "diagonal",
    "dirichlet",
    "equation",
    "evaluate",
    "exp",
    "fix",
    "from_flint",
    "from_sympy",
    "gen",
    "gens",
    "guess",
    "hadamard",
    "hypergeometric",
    "infinite_product",
    "infinite_sum",
    "lambertw",
    "laplace",
    "linear_ode",
    "linear_system",
    "load",
    "local_basis",
    "log",
    "newton_polygon",
    "ode",
    "parse",
    "puiseux",
    "recurrence",
    "revert",
    "save",
    "sec",
    "sech",
    "series",
    "set_memory_limit",
    "set_threads",
    "sin",
    "singular_system",
    "sinh",
    "solve",
    "special",
    "sqrt",
    "tan",
    "tanh",
    "unknown",
    "use_executor",
    "zealous",
]
