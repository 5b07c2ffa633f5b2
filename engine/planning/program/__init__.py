"""The one program: its rows, its relaxation, and the search for a whole plan."""
