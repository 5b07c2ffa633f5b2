"""Clock times and dates as people type them."""

import re
import unicodedata
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

DAY_MINUTES = 24 * 60
_FACE = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.?m?\.?)?", re.ASCII)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
NEAR_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}
_DAY_WORDS = {*NEAR_DAYS, *(day[:end] for day in WEEKDAYS for end in range(3, len(day) + 1))}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))


def plain_form(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()


def minutes_on_face(text: str) -> int | None:
    match = _FACE.fullmatch(text)
    if not match or not (match[2] or match[3]):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match[3] == "p" else 0)
    return hour * 60 + minute if minute < 60 and hour * 60 + minute <= DAY_MINUTES else None


def looks_like_time(text: str) -> bool:
    """Whether a typed word is meant as a time, even a wrong one, rather than as a name."""
    return bool(
        re.fullmatch(r"[+-]\d+\w*|\d+[:.]\d+[apm.]*|\d{3,4}|\d+[ap]m?|\d{4}-.+", plain_form(text))
    )


def is_day_word(text: str) -> bool:
    """Yesterday, today, tomorrow, or a weekday: Tue, Tues or Tuesday."""
    return plain_form(text) in _DAY_WORDS


def parse_clock_face(text: str) -> int:
    """Minutes after midnight, up to 24:00."""
    minutes = minutes_on_face(plain_form(text))
    if minutes is None:
        raise Refusal(f"{quoted(text)} is not a time of day, such as 06:00.")
    return minutes


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(plain_form(text))
    except ValueError:
        day = date.min
    if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
        raise Refusal(f"{quoted(text)} is not a date, such as 2027-01-11.")
    return day


def clock_readings(local: datetime, zone: ZoneInfo) -> list[datetime]:
    """The moments when the wall clock shows this: none or two when the clocks change."""
    moments = {local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(each for each in moments if each.astimezone(zone).replace(tzinfo=None) == local)


def parse_iso(text: str, zone: ZoneInfo) -> datetime:
    """An ISO date and time, in yard time unless it has an offset."""
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        moment = None
    if moment is None or len(text.strip()) <= 10 or not EARLIEST_YEAR <= moment.year <= LATEST_YEAR:
        raise Refusal(f"{quoted(text)} is not a time. Type 9:40, 0940, -10 or 2027-01-11T09:40.")
    moment = moment.replace(microsecond=0)
    if moment.tzinfo:
        return moment.astimezone(UTC)
    readings = clock_readings(moment, zone)
    if not readings:
        raise Refusal(f"There is no {quoted(text)}: the clocks skip it.")
    return readings[0]
