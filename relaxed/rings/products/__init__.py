"""Products of polynomials, from which each ring takes its `multiply`."""
