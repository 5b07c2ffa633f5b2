"""The weighbridge: its tickets, read into the live day."""
