"""Series in files, and long computations that can be resumed."""
