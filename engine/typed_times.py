"""Times and hours as people type them."""

import re
import unicodedata
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.refusal import Refusal
from haulboard.engine.text import quoted
from haulboard.engine.workday import DAY, HOUR, MINUTE, clock, day_of
from haulboard.engine.yard import DAY_MINUTES, Hours, Yard

_FACE = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.?m?\.?)?", re.ASCII)
_RELATIVE = re.compile(r"([+-])(\d{1,4})(?:m|min)?", re.ASCII)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NEAR_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
# Just after midnight, 23:50 means last night. At nine in the morning it is a slip.
_LAST_NIGHT = 6 * HOUR


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()


def _minutes_on_face(text: str) -> int | None:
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
        re.fullmatch(r"[+-]\d+\w*|\d+[:.]\d+[apm.]*|\d{3,4}|\d+[ap]m?|\d{4}-.+", _plain(text))
    )


def is_day_word(text: str) -> bool:
    """Yesterday, today, tomorrow, or a weekday: Mon or Monday."""
    word = _plain(text)
    return word in _NEAR_DAYS or any(word in (day, day[:3]) for day in _WEEKDAYS)


def parse_clock_face(text: str) -> int:
    """Minutes after midnight, up to 24:00."""
    minutes = _minutes_on_face(_plain(text))
    if minutes is None:
        raise Refusal(f"{quoted(text)} is not a time of day, such as 06:00.")
    return minutes


def parse_hours(text: str) -> Hours:
    """06:00-22:00. An end before the start is on the next day."""
    # 6h is six o'clock only here: in a report it could mean six hours from now.
    parts = re.split("[-~\u301c]| to ", re.sub(r"h\b", "h00", _plain(text)))
    ends = [_minutes_on_face(part.strip()) for part in parts]
    start, end = ends if len(ends) == 2 else (None, None)
    if start is None or end is None:
        raise Refusal(f"{quoted(text)} is not a span of hours, such as 06:00-22:00.")
    if start == end:
        raise Refusal(f"{quoted(text)} starts when it ends. For all day, write 00:00-24:00.")
    start %= DAY_MINUTES
    return Hours(start, end if end > start else end + DAY_MINUTES)


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(_plain(text))
    except ValueError:
        day = date.min
    if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
        raise Refusal(f"{quoted(text)} is not a date, such as 2027-01-11.")
    return day


def _readings(local: datetime, zone: ZoneInfo) -> list[datetime]:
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
    readings = _readings(moment, zone)
    if not readings:
        raise Refusal(f"There is no {quoted(text)}: the clocks skip it.")
    return readings[0]


def _occurrences(text: str, yard: Yard, now: datetime) -> list[datetime]:
    """Every moment near now that the text could mean, earliest first."""
    plain = _plain(text)
    if relative := _RELATIVE.fullmatch(plain):
        return [now.replace(second=0, microsecond=0) + int(relative[1] + relative[2]) * MINUTE]
    if plain == "now":
        return [now.replace(second=0, microsecond=0)]
    date_now, days = now.astimezone(yard.zone).date(), [-1, 0, 1]
    word, _, rest = plain.partition(" ")
    if is_day_word(word) and word in _NEAR_DAYS:
        plain, days = rest, [_NEAR_DAYS[word]]
    elif is_day_word(word):
        weekday = [day[:3] for day in _WEEKDAYS].index(word[:3])
        plain, days = rest, [(weekday - date_now.weekday() + 3) % 7 - 3]
    minutes = _minutes_on_face(plain)
    if minutes is None:
        return [parse_iso(text, yard.zone)]
    today = datetime.combine(date_now, time()) + minutes * MINUTE
    moments = [each for day in days for each in _readings(today + day * DAY, yard.zone)]
    if not moments:
        raise Refusal(f"There is no {quoted(text)}: the clocks skip it.")
    return moments


def parse_past(text: str, yard: Yard, now: datetime) -> datetime:
    """When something happened. A time in the future is refused."""
    moments = _occurrences(text, yard, now)
    past = [moment for moment in moments if moment <= now]
    if past and len(moments) == 1:
        return past[0]
    midnight = now.astimezone(yard.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    if past and past[-1] >= min(now - _LAST_NIGHT, day_of(yard, now).start, midnight):
        return past[-1]
    ahead = next((moment for moment in moments if moment > now), None)
    if ahead is None or (len(moments) > 1 and ahead >= midnight + DAY):
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    hint = (
        f" Or type: yesterday {clock(yard, ahead)}." if ahead - now > _LAST_NIGHT and past else ""
    )
    raise Refusal(
        f"{clock(yard, ahead, now)} is in the future: it is {clock(yard, now)} now.{hint}"
    )


def parse_coming(text: str, yard: Yard, now: datetime, *, within_hours: int = 23) -> datetime:
    """When something will happen. A clock time further off than `within_hours` has just passed."""
    moments = _occurrences(text, yard, now)
    this_minute = now.replace(second=0, microsecond=0)
    ahead = [moment for moment in moments if moment >= this_minute]
    if ahead and (len(moments) == 1 or ahead[0] - now <= within_hours * HOUR):
        return ahead[0]
    passed = max((moment for moment in moments if moment < this_minute), default=now)
    if len(moments) > 1 and now - passed > 12 * HOUR and ahead and ahead[0] - passed > DAY + HOUR:
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    raise Refusal(f"{clock(yard, passed, now)} has passed: it is {clock(yard, now)} now.")
