"""From the tree of a formula to a number or a series."""
