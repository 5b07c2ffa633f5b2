"""Tables as people save them: CSV and xlsx in, and CSV, xlsx and printable text out."""
