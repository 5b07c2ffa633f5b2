"""The linear program over the rest of the week, from which each day gets its allotment."""
