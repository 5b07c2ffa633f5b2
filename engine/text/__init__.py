"""Times, names and columns, as people type and read them."""
