"""Reading equations and formulas from text."""
