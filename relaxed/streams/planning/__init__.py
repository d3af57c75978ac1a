"""The planner, what it weighs a read by, and the ways that need no package of their own."""
