"""Linear algebra over a ring, and the polynomial arithmetic that finds and runs linear relations."""
