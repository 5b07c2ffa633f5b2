"""The trucks' positions: how they come in, what is kept of them, and the reports that they make."""
