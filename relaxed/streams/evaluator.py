"""The planner's `fill`, for the families."""

from relaxed.streams.planner import fill as fill
