"""Leaves that are worked out in bulk from a little data, with no online product."""
