"""Solving the program: relaxation, dive, search and proof."""
