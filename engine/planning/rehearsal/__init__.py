"""Judging a board by playing the rest of the day, many times over."""
