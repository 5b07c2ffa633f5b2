"""The yard, its calendar and its plans, as data. No file format is in here."""
