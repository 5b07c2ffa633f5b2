"""A yard of short tons and miles, and the words that it should never show."""

import re
from pathlib import Path

FILE = Path(__file__).parents[1] / "fixtures" / "short-tons.toml"
MORNING = "2027-01-14T10:00"
# A key such as km_to is one word, and is not among them.
_METRIC = re.compile(r"(?i:\b(?:tonnes?|km|kilomet\w+)\b)|\d ?t\b")


def metric_lines(text):
    return [line for line in text.splitlines() if _METRIC.search(line)]
