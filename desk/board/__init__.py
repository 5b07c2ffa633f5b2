"""The read model: all that the screen and `status` show."""
