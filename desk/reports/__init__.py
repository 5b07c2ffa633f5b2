"""From typed words to a report in the log, with corrections and feeds."""
