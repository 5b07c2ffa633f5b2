"""Messages to drivers: their slips, and calls as they arise."""
