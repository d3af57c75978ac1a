"""Coefficient rings."""

from relaxed.rings.base import Element, Ring
from relaxed.rings.coercion import common_ring, is_scalar, rational_value, ring_with
from relaxed.rings.factoring import factor
from relaxed.rings.floats import CC, RR
from relaxed.rings.generated.algebras import generators, substitute
from relaxed.rings.generated.finite_fields import GF
from relaxed.rings.generated.fraction_fields import FractionField
from relaxed.rings.generated.number_fields import NumberField
from relaxed.rings.generated.polynomials import PolynomialRing
from relaxed.rings.generated.towers import adjoin_parameters, adjoin_root, parameters, specializations
from relaxed.rings.modular import Zmod
from relaxed.rings.rationals import QQ, ZZ

__all__ = [
    "CC",
    "GF",
    "QQ",
    "RR",
    "ZZ",
    "Element",
    "FractionField",
    "NumberField",
    "PolynomialRing",
    "Ring",
    "Zmod",
    "adjoin_parameters",
    "adjoin_root",
    "common_ring",
    "factor",
    "generators",
    "is_scalar",
    "parameters",
    "rational_value",
    "ring_with",
    "specializations",
    "substitute",
]
