"""The yard file: its keys, their checks, and drafts of it."""
