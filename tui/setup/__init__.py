"""Setting up a yard, and changing it, with no editor."""
