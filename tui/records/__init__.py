"""The screens on the yard's records: estimates, and the report."""
