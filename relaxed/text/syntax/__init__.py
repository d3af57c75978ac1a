"""From the characters of a formula to its tree."""
