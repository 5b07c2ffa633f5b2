"""The planner: a yard, the day so far and the time go in, and a plan comes out."""
