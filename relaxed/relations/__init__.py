"""Equations as results: those that a series is found or guessed to satisfy."""
