"""The SQLite store: tables and queries, in the engine's types."""
