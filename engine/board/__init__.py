"""The published plan, kept true between re-plans. Plain Python, so that a report stays quick."""
