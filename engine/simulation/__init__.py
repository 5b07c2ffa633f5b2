"""Simulated days, to compare ways of dispatching on the same luck."""
