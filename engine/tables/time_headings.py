"""What the heading of a column of times says besides its name: a zone, or how it is written."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import available_timezones

from haulboard.engine.model.zones import zone_named

_OFFSET = re.compile(
    r"(?<![\w/])(?:(?:utc|gmt|zulu|z)\b ?)?(?:([-+]) ?([01]?\d)(?::?([0-5]\d))?\b)?"
    r"(?![\w/.+-])(?<=\w)"
)
_PLACE = re.compile(r"[a-z]{2,}(?:/[a-z_+\d-]+)+")
_PATTERN = re.compile(r"\b(?:[dmyhsjta]{1,4}[-/.: ]+)*(?:dd|mm|yy|hh|ss|yyyy|mmm|jj|aaaa)+\b")
_LOCAL = re.compile(r"\b(?:local(?: time)?|yard time|lt)\b")
_DESCRIPTION = re.compile(
    r"\b(?:(?:12|24)[ -]?(?:h|hr|hour)s?|am/pm|date|time|datetime|timestamp|iso ?(?:8601)?|clock"
    r"|h|hrs?|hours?|decimal|actual|approx|optional|required|at|from|to|in|out|the|and|yard|mill"
    r"|gate|scale|weighbridge|landing|crane|text|uhr|zone)\b"
)
_SHORT_NAME = re.compile(r"[a-z]{1,4}t|me[s]?z|h[an][a-z]")


@dataclass(frozen=True)
class TimeHeading:
    """All that is said is in `zone`, `is_local`, `short_name` and `dotted`, or else `unknown`."""

    zone: tzinfo | None = None
    is_local: bool = False
    # Such as EST. Several zones share most of these.
    short_name: str | None = None
    # "clock" or "hours": what 6.25 means.
    dotted: str | None = None
    unknown: str = ""

    @property
    def names_a_zone(self) -> bool:
        return bool(self.zone or self.short_name)


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _take_zone(text: str) -> tuple[tzinfo | None, str]:
    for place in _PLACE.finditer(text):
        if not _PATTERN.fullmatch(place[0]) and place[0] in _zones():
            return zone_named(_zones()[place[0]]), text.replace(place[0], " ")
    for match in _OFFSET.finditer(text):
        if match[0]:
            ahead = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
            zone = timezone(-ahead if match[1] == "-" else ahead) if ahead else UTC
            return zone, f"{text[: match.start()]} {text[match.end() :]}"
    return None, text


def read_time_heading(text: str) -> TimeHeading:
    """`text` is what stands in the heading's brackets, or in a row of units."""
    text = text.lower().replace("−", "-").replace("–", "-")
    dotted = None
    if "decimal" in text:
        dotted = "hours"
    elif re.search(r"h[.,]mm", text):
        dotted = "clock"
    zone, rest = _take_zone(text)
    rest, local = _LOCAL.subn(" ", rest)
    words = re.findall(r"[\w%$]+", _DESCRIPTION.sub(" ", _PATTERN.sub(" ", rest)))
    if words and all(_SHORT_NAME.fullmatch(word) for word in words):
        # Beside an offset, a short name adds nothing.
        return TimeHeading(zone, short_name=None if zone else " ".join(words), dotted=dotted)
    return TimeHeading(zone, bool(local), dotted=dotted, unknown=" ".join(words))
