"""The rules that the board, the planner and the simulator share. Each lives here alone."""
