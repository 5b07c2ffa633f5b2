"""The yard's records: importing, estimating from, reporting and exporting them."""
