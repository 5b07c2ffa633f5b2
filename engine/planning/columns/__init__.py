"""The two kinds of column: single trips, and whole truck-days."""
