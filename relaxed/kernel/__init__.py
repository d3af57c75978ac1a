"""The compiled kernel: arithmetic modulo a number. Check `available` before using the rest."""

from relaxed.kernel.extension import Vector, Words, available, backend, note_large_job
from relaxed.kernel.products import MAX_NATURAL_LIMBS, compose, multiply, multiply_naturals, multiply_wide
from relaxed.kernel.programs import MAX_MODULUS, Program, Terms

__all__ = [
    "MAX_MODULUS",
    "MAX_NATURAL_LIMBS",
    "Program",
    "Terms",
    "Vector",
    "Words",
    "available",
    "backend",
    "compose",
    "multiply",
    "multiply_naturals",
    "multiply_wide",
    "note_large_job",
]
