"""Stock, orders and each day's allotment of wood: all that needs no solver."""
