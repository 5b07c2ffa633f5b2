"""What the planner's process may ask of it without loading numba."""

import threading

# Set while machine code is made or loaded, which on a slow machine can take minutes.
COMPILING = threading.Event()
