"""The planner's way to get the terms of a series from its proved recurrence."""
