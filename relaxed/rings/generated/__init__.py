"""Rings with named generators over a base ring: polynomials, fractions and algebraic extensions."""
