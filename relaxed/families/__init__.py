"""Infinite sums, products and continued fractions."""
