"""The nodes that act on marks, and on the variables of a series in several variables."""
