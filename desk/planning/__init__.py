"""Re-planning and simulating, and the processes that they run in."""
