"""The way to python-flint: loading it, guarding its traps, and carrying values to and fro."""
