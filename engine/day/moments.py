"""Which moment a typed time means, given the time now and the working day."""

import re
from datetime import date, datetime, time, timedelta

from haulboard.engine.model.workday import DAY, HOUR, MINUTE, clock, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import (
    NEAR_DAYS,
    WEEKDAYS,
    clock_readings,
    is_day_word,
    minutes_on_face,
    parse_date,
    parse_iso,
    plain_form,
)
from haulboard.engine.text.words import quoted

_RELATIVE = re.compile(r"([+-]\d{1,4})(m|min|h)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
BARE_HOUR = re.compile(r"[01]?\d|2[0-4]", re.ASCII)
NAMED_TIMES = {"noon": "12:00", "midnight": "24:00"}
# Just after midnight, 23:50 means last night. At nine in the morning it is a slip.
_LAST_NIGHT = 6 * HOUR


def is_day(word: str) -> bool:
    """Tomorrow, Tue or 2027-01-12."""
    return is_day_word(word) or bool(_DATE.fullmatch(word))


def is_dated(text: str) -> bool:
    """Whether a typed time means the same whenever it is read that day, as -10 does not."""
    return not (_RELATIVE.fullmatch(plain_form(text)) or plain_form(text) == "now")


def _day_and_face(plain: str) -> tuple[str | None, str]:
    """The day may come before the clock time or after it."""
    words = plain.split()
    for end in (0, -1) if words else ():
        if is_day(words[end]):
            return words.pop(end), " ".join(words)
    return None, plain


def _dates(day: str, today: date, after: date | None) -> list[date]:
    """A weekday is the next one from `after`, or with none, the last one."""
    if day in NEAR_DAYS:
        return [today + NEAR_DAYS[day] * DAY]
    if not is_day_word(day):
        return [parse_date(day)]
    weekday = [name[:3] for name in WEEKDAYS].index(day[:3])
    if after is None:
        return [today - (today.weekday() - weekday) % 7 * DAY]
    first = after + (weekday - after.weekday()) % 7 * DAY
    return [first, first + 7 * DAY]


def _occurrences(
    text: str, yard: Yard, now: datetime, after: datetime | None = None, *, whole_days: bool = False
) -> tuple[list[datetime], bool]:
    """Every moment that the text could mean, earliest first, and whether it named no day."""
    plain, zone = plain_form(text), yard.zone
    if relative := _RELATIVE.fullmatch(plain):
        since = max(now, after or now).replace(second=0, microsecond=0)
        return [since + int(relative[1]) * (HOUR if relative[2] == "h" else MINUTE)], False
    if plain == "now":
        return [now.replace(second=0, microsecond=0)], False
    if whole_days and BARE_HOUR.fullmatch(plain):
        return _either_half_of_the_day(plain, yard, now, after), True
    day, face = _day_and_face(plain)
    minutes = minutes_on_face(NAMED_TIMES.get(face, face))
    if day and not face and whole_days:
        minutes = yard.day_starts
    if minutes is None:
        return [parse_iso(text, zone)], False
    near = (after or now).astimezone(zone).date()
    dates = [near - DAY, near, near + DAY]
    if day:
        dates = _dates(day, now.astimezone(zone).date(), near if after else None)
    faces = (datetime.combine(each, time()) + minutes * MINUTE for each in dates)
    moments = [moment for each in faces for moment in clock_readings(each, zone)]
    if not moments:
        raise Refusal(f"There is no {quoted(text)}: the clocks skip it.")
    return moments, day is None


def _either_half_of_the_day(
    hour: str, yard: Yard, now: datetime, after: datetime | None
) -> list[datetime]:
    """2 is 02:00 or 14:00. With a zero in front, or past 12, it is by the 24-hour clock."""
    faces = [f"{hour}:00"]
    if not hour.startswith("0") and int(hour) <= 12:
        faces.append(f"{int(hour) + 12}:00")
    return sorted(each for face in faces for each in _occurrences(face, yard, now, after)[0])


def parse_past(text: str, yard: Yard, now: datetime, *, fast: timedelta = timedelta()) -> datetime:
    """When something happened. The future is refused, but a clock that is `fast` means now."""
    moments, is_bare = _occurrences(text, yard, now)
    past = [min(moment, now) for moment in moments if moment <= now + fast]
    if past and not is_bare:
        return past[-1]
    midnight = now.astimezone(yard.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    if past and past[-1] >= min(now - _LAST_NIGHT, day_of(yard, now).start, midnight):
        return past[-1]
    ahead = next((moment for moment in moments if moment > now), None)
    if ahead is None or (is_bare and ahead >= midnight + DAY):
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    hint = (
        f" Or type: yesterday {clock(yard, ahead)}." if ahead - now > _LAST_NIGHT and past else ""
    )
    raise Refusal(
        f"{clock(yard, ahead, now)} is in the future: it is {clock(yard, now)} now.{hint}"
    )


def parse_coming(
    text: str,
    yard: Yard,
    now: datetime,
    *,
    after: datetime | None = None,
    within_hours: int = 23,
    whole_days: bool = False,
) -> datetime:
    """When something will happen. A clock time further off than `within_hours` has just passed.

    A clock time or a weekday is the next one from `after`, by default from now. With `whole_days`,
    a day alone means the start of its working day, and an hour may stand alone too.
    """
    after = after or now
    moments, is_bare = _occurrences(text, yard, now, after, whole_days=whole_days)
    this_minute = after.replace(second=0, microsecond=0)
    ahead = [moment for moment in moments if moment >= this_minute]
    if ahead and (not is_bare or ahead[0] - after <= within_hours * HOUR):
        return ahead[0]
    passed = max((moment for moment in moments if moment < this_minute), default=after)
    if is_bare and after - passed > 12 * HOUR and ahead and ahead[0] - passed > DAY + HOUR:
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    if after > now or now - after > HOUR:
        raise Refusal(f"{clock(yard, passed, now)} is before {clock(yard, after, now)}.")
    raise Refusal(f"{clock(yard, passed, now)} has passed: it is {clock(yard, now)} now.")
