"""Stock, orders and the quotas that they set: all that needs no solver."""
