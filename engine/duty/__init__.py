"""Drivers' hours and homes: the rules, and what follows from them for plans and real days."""
