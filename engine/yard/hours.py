"""A span of hours, as people write it."""

import re

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import DAY_MINUTES, minutes_on_face, plain_form
from haulboard.engine.text.words import quoted
from haulboard.engine.yard.model import Hours


def parse_hours(text: str) -> Hours:
    """06:00-22:00. An end before the start is on the next day."""
    # 6h is six o'clock only here: in a report it could mean six hours from now.
    parts = re.split("[-~\u301c]| to ", re.sub(r"h\b", "h00", plain_form(text)))
    ends = [minutes_on_face(part.strip()) for part in parts]
    start, end = ends if len(ends) == 2 else (None, None)
    if start is None or end is None:
        raise Refusal(f"{quoted(text)} is not a span of hours, such as 06:00-22:00.")
    if start == end:
        raise Refusal(f"{quoted(text)} starts when it ends. For all day, write 00:00-24:00.")
    start %= DAY_MINUTES
    return Hours(start, end if end > start else end + DAY_MINUTES)
