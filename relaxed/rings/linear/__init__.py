"""Linear algebra over a ring."""
